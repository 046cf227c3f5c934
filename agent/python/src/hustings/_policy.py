"""A trained policy, which takes a seat as any other agent does."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._game import Round, Strategy, Vector
from ._spaces import Array, Coding


class Policy(Strategy):
    """A trained policy, as an agent for play() or run(), or as a rival in an environment.

    Args:
        policy: a function from an observation to an action, or a model with Stable-Baselines3's
            predict(). A model gets all the copies of a vector environment at once.
        version: that of the environment in which it was trained: 0 or 1.
        max_investment: likewise.
    """

    def __init__(
        self, policy: Callable[[Array], ArrayLike] | Any, *, version: int, max_investment: float | None = None
    ) -> None:
        if not callable(policy) and not hasattr(policy, "predict"):
            raise TypeError("a policy is a function of an observation, or has a method predict()")
        self._policy, self._coding = policy, Coding(version, max_investment)

    def _act(self, observations: Array) -> ArrayLike:
        if hasattr(self._policy, "predict"):
            return np.asarray(self._policy.predict(observations, deterministic=True)[0])
        return np.array([self._policy(observation) for observation in observations])

    def move(self, round: Round) -> Vector:
        """Return the policy's investments."""
        return self._coding.investments(round, np.asarray(self._act(self._coding.observe(round)[None]))[0])

"""One seat as RL libraries like to see it: flat, bounded arrays of float32."""

import dataclasses
from typing import Any, TypeAlias

import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from ._game import End, HustingsError, Round, Vector

Array: TypeAlias = NDArray[np.float32]


class Coding:
    """Translates between a seat's rounds and investments, and observations and actions."""

    def __init__(self, round: Round, max_investment: float | None) -> None:
        match = round.match
        if max_investment is not None and not 0 < max_investment < np.inf:
            raise ValueError(f"max_investment must be above 0 and finite, but is {max_investment}")
        # An action of 0 is an eighth of the most, which by default spreads the budget evenly.
        self._most = max_investment or 8 * match.budget / (match.rounds * match.individuals)
        # Reach and price are seen in units of the mean value, or large values would all look like 1.
        mean_value = float(round.reach.mean())
        self._unit = 1.0 if abs(mean_value - 1) < 1e-9 else mean_value
        self.action_space = spaces.Box(-1, 1, (match.individuals,), np.float32)
        self.observation_space = spaces.Box(0, 1, self.observe(round, None).shape, np.float32)

    def investments(self, round: Round, action: ArrayLike) -> Vector:
        """Turn any action into a move that the rules allow."""
        values = np.asarray(action, np.float64)
        if values.shape != self.action_space.shape or np.isnan(values).any():
            raise ValueError(
                f"an action is {round.match.individuals} numbers from -1 to 1, but got {action!r}"
            )
        wished = np.minimum(self._most * ((np.clip(values, -1, 1) + 1) / 2) ** 3, round.match.cap)
        cost = float(wished.sum())
        return wished * (round.remaining / cost) if cost > round.remaining else wished

    def observe(self, round: Round, end: End | None) -> Array:
        """Lay a round out. After the end there is no new one, so the last is shown as over."""
        match, last = round.match, end.last if end else round.last
        remaining = round.remaining - (last.spent if end and last else 0)
        parts: list[ArrayLike] = [
            _squash(round.reach / self._unit),
            round.opinions,
            _squash(last.others if last else np.zeros(match.individuals)),
            [
                0 if end else round.rounds_left / match.rounds,
                remaining / match.budget if match.budget else 0,
                round.price / (self._unit + round.price),
            ],
        ]
        if round.all_opinions is not None:
            parts.append(np.delete(round.all_opinions, match.seat, axis=1).ravel())
        if round.totals is not None:
            parts.append(_squash(round.totals - 1))
        return np.clip(np.concatenate(parts), 0, 1).astype(np.float32)

    def outcome(self, round: Round, end: End | None) -> tuple[Array, float, dict[str, Any]]:
        """Return the observation, reward and info after a step."""
        last = end.last if end else round.last
        if last is None or last.status != "accepted":
            raise HustingsError(f"the coordinator did not take the move: {last}")
        info: dict[str, Any] = {"spent": last.spent}
        if end and end.result:
            info["result"] = dataclasses.asdict(end.result)
        return self.observe(round, end), last.utility, info


def _squash(values: Vector) -> Vector:
    return values / (1 + values)

"""Play hustings: write a function from a Round to investments, and hand it to play().

Study it with run(), solve(), sweep(), challenge() and load(), which need the extra `lab`.
"""

from ._challenge import Challenge
from ._client import play
from ._engine import HustingsWarning
from ._game import (
    Distribution,
    End,
    HustingsError,
    Match,
    Move,
    Names,
    Network,
    Outcome,
    Result,
    Round,
    Seat,
    Strategy,
    Vector,
)
from ._lab import challenge, load, run, solve, sweep
from ._results import Equilibrium, MatchResult
from ._scenario import InputError

__all__ = [
    "Challenge",
    "Distribution",
    "End",
    "Equilibrium",
    "HustingsError",
    "HustingsWarning",
    "InputError",
    "Match",
    "MatchResult",
    "Move",
    "Names",
    "Network",
    "Outcome",
    "Result",
    "Round",
    "Seat",
    "Strategy",
    "Vector",
    "challenge",
    "load",
    "play",
    "run",
    "solve",
    "sweep",
]

"""Play hustings: write a function from a Round to investments, and hand it to play().

Study it with run(), solve(), sweep() and load(), which need the extra `lab`.
"""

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
from ._lab import load, run, solve, sweep
from ._results import Equilibrium, MatchResult
from ._scenario import InputError

__all__ = [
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
    "load",
    "play",
    "run",
    "solve",
    "sweep",
]

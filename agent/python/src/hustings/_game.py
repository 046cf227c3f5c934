"""What a seat sees, and what it answers."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Vector: TypeAlias = NDArray[np.float64]


class HustingsError(Exception):
    """A fault of the ticket, the link or the coordinator."""


@dataclass(frozen=True)
class Seat:
    """What is known of an influencer before the match."""

    budget: float
    cap: float  #: inf for none
    initial_price: float  #: only with private prices
    step_size: float  #: only with private prices


@dataclass(frozen=True, eq=False)
class Distribution:
    """How rounds are drawn. One of profiles, matrices and dirichlet is not None."""

    durations: Vector
    duration_weights: Vector
    profiles: Vector | None  #: [profile, seat]; each individual draws one
    matrices: Vector | None  #: [matrix, individual, seat]; each round draws one
    weights: Vector | None  #: the probability of each profile or matrix
    dirichlet: Vector | None
    transitions: Vector | None  #: [from, to], if opinions follow a Markov chain


@dataclass(frozen=True, eq=False)
class Network:
    """The opinion of listeners[k] moves toward that of speakers[k] at the rate weights[k]."""

    listeners: NDArray[np.intp]
    speakers: NDArray[np.intp]
    weights: Vector
    values: Vector | None = None  #: what each individual's opinion is worth; None if all are 1
    stubbornness: Vector | None = None  #: how hard each is pulled back to its own; None if all are 0


@dataclass(frozen=True)
class Names:
    """Names for display."""

    influencers: tuple[str, ...]
    individuals: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Match:
    """What a seat knows before the first round."""

    id: str
    seat: int  #: from 0: this seat's place in every array of seats
    name: str
    individuals: int  #: n
    influencers: int  #: m, this seat included
    rounds: int  #: K
    information: Literal["full", "partial", "mediated"]
    price_mode: Literal["relayed", "sum", "authority", "private"]
    budget: float  #: for the whole match; may be 0
    cap: float  #: the most for one individual in one round; inf for none
    initial_price: float  #: θ0
    step_size: float  #: η
    params: dict[str, Any]  #: from the scenario
    seed: int  #: for the strategy's own randomness
    deadline: float | None  #: seconds per move
    time_bank: float  #: extra seconds for the whole match
    seats: tuple[Seat, ...]  #: all seats, in full information or with private prices
    distribution: Distribution | None  #: if the scenario reveals it
    network: Network | None  #: likewise
    names: Names | None  #: likewise
    carry_over: float = 0.0  #: the share of a round's final opinions that the next starts from


@dataclass(frozen=True, eq=False)
class Outcome:
    """How a round went for this seat."""

    round: int
    status: str  #: "accepted", or how it was missed: "late", "over_cap", "declined"…
    detail: str
    spent: float
    utility: float
    others: Vector  #: S, what the rivals together put on each individual
    elapsed: float  #: seconds


@dataclass(frozen=True, eq=False)
class Round:
    """What a seat sees of one round. Whatever the match's modes withhold is None."""

    match: Match
    number: int  #: from 1
    replay: bool  #: it is settled already, and the answer will be dropped
    duration: float
    reach: Vector  #: ρ, per individual; sums to their values, by default n; cannot be written to
    opinions: Vector  #: x, each individual's opinion of this seat
    all_opinions: Vector | None  #: [individual, seat], in full information
    totals: Vector | None  #: G = 1 + Σb at the current prices, in mediated information
    remaining: float  #: of the budget
    all_remaining: Vector | None  #: per seat, in full information
    price: float  #: this seat's θ
    prices: Vector | None  #: per seat, with relayed or authority prices
    price_sum: float | None  #: Θ, over this seat and the rivals that do not sit out
    price_count: int | None  #: the seats in price_sum
    sitting_out: NDArray[np.bool_] | None  #: per seat: it has stopped investing
    time_left: float | None  #: seconds to the deadline
    bank_left: float | None
    last: Outcome | None  #: None in round 1

    @property
    def rounds_left(self) -> int:
        """The rounds still to be played, this one included."""
        return self.match.rounds - self.number + 1


@dataclass(frozen=True, eq=False)
class Move:
    """An answer with more than investments: a price, a note, or the cause of making no move."""

    investments: ArrayLike = ()
    next_price: float | None = None  #: None leaves the price to the coordinator
    note: str = ""  #: for replays, and never for a rival; cut to 4 KiB
    declined: str = ""  #: why there is no move; the round is missed at once, and only the note counts


@dataclass(frozen=True)
class Result:
    """How a match went for this seat. Utilities and regret are per round."""

    utility: float
    nash_utility: float | None
    regret: float  #: what the best response in hindsight would have added, with the rivals' moves held fixed
    spent: float
    missed: int


@dataclass(frozen=True, eq=False)
class End:
    """The close of a match."""

    last: Outcome | None
    result: Result | None  #: None if the match was abandoned
    abandoned: str  #: why, if it was


class Strategy:
    """A strategy that remembers things. Override move, and the others if you need them.

    It needs no way to save or load: an agent that is started again is shown all earlier
    rounds first. Take randomness from Match.seed, and it ends up exactly where it was.
    """

    def start(self, match: Match) -> None:
        """Begin a match. The same object may be started again for another."""

    def move(self, round: Round) -> ArrayLike | Move:
        """Return one investment per individual. This is called once per round, in order."""
        raise NotImplementedError(f"{type(self).__name__} needs a method move(self, round)")

    def end(self, end: End) -> None:
        """Hear how a match ended."""

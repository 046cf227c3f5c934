"""Plays a strategy's matches, through lost connections."""

import logging
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import grpc
from numpy.typing import ArrayLike

from ._connection import Stream, Ticket
from ._game import End, HustingsError, Move, Outcome, Round, Strategy
from ._wire import Reader, read_end, write_move

_log = logging.getLogger("hustings")

_TRANSIENT = {
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.INTERNAL,
    grpc.StatusCode.UNKNOWN,
    grpc.StatusCode.DEADLINE_EXCEEDED,
}


def play(
    strategy: Strategy | Callable[[Round], ArrayLike | Move],
    ticket: str | os.PathLike[str] | None = None,
    *,
    name: str | None = None,
    version: str | None = None,
    patience: float | None = None,
) -> list[End]:
    """Join a coordinator, play until it has no more matches, and return how each ended.

    Args:
        strategy: a Strategy, or a function from a Round to investments.
        ticket: a ticket's line or its file. The default is HUSTINGS_TICKET.
        name: what the host sees this agent called. The default is the script's name.
        version: this agent's own version. On a ladder, a new one starts a new score. The
            default is HUSTINGS_VERSION, or else none.
        patience: for how many seconds to keep trying a coordinator that is away. The
            default is HUSTINGS_PATIENCE, or else a minute at first and then an hour.

    Raises:
        HustingsError: if the match cannot go on. The strategy's own exceptions pass through.
    """
    found, player = Ticket.find(ticket), _Player(strategy)
    name = name or Path(sys.argv[0]).name or "python"
    version = os.environ.get("HUSTINGS_VERSION", "") if version is None else str(version)
    if patience is None:
        patience = float(os.environ.get("HUSTINGS_PATIENCE") or 0) or None
    allowed, lost, pause = 60.0 if patience is None else patience, time.monotonic(), 0.0
    while True:
        heard, fault = _converse(found, name, version, player)
        if fault is None:
            return player.ends
        if fault.code() not in _TRANSIENT:
            raise HustingsError(f"the coordinator closed the stream: {fault.details()}")
        if heard:
            allowed, lost, pause = 3600.0 if patience is None else patience, time.monotonic(), 0.0
        if time.monotonic() - lost >= allowed:
            raise HustingsError(f"gave up on the coordinator at {found.address}: {fault.details()}")
        if pause == 0:
            _log.warning("cannot reach the coordinator at %s; trying for up to %g s", found.address, allowed)
        pause = min(1.5 * pause + 0.01, 1.0)
        time.sleep(pause)


def _converse(ticket: Ticket, name: str, version: str, player: "_Player") -> tuple[bool, Any]:
    """Play over one stream. Return whether anything came, and the error that ended it."""
    heard = False
    with ticket.channel() as channel:
        match = player.reader.match.id if player.reader else ""
        stream = Stream(channel, ticket, name=name, version=version, match=match, known_round=player.known)
        try:
            while True:
                # Only this is guarded: a strategy may make gRPC calls of its own.
                try:
                    response = next(stream.responses, None)
                except grpc.RpcError as fault:
                    return heard, fault
                if response is None:
                    return heard, None
                heard = True
                if (request := player.handle(response)) is not None:
                    stream.send(request)
                if response.end.final:
                    return heard, None
        finally:
            stream.close()


class _Player:
    """What outlives a stream: the strategy, and how far it has come."""

    def __init__(self, strategy: Any) -> None:
        if isinstance(strategy, type):
            raise TypeError(f"play() needs an object, not its class: play({strategy.__name__}())")
        self._strategy = strategy
        self._move = getattr(strategy, "move", strategy)
        if not callable(self._move):
            raise TypeError("play() needs a function of a Round, or an object with a method move(round)")
        self.reader: Reader | None = None
        self.known = 0  # the last round that the strategy was asked about
        self.ends: list[End] = []
        self._answer: Any = None
        self._ended = False
        self._misses = 0

    def handle(self, response: Any) -> Any:
        """Take a message, and return the request to send, if any."""
        kind = response.WhichOneof("message")
        if kind == "welcome":
            self._welcome(response.welcome)
        elif kind == "round" and self.reader:
            round = self.reader.round(response.round)
            if round.number > self.known:
                self._note_miss(None if round.replay else round.last)
                self._answer, self.known = write_move(round, self._move(round)), round.number
            return None if round.replay else self._answer
        elif kind == "end" and not self._ended:
            self._end(read_end(response.end))
        return None

    def _welcome(self, welcome: Any) -> None:
        if self.reader and self.reader.match.id == welcome.match and welcome.known_round:
            return
        self.reader, self.known, self._ended, self._misses = Reader(welcome), 0, False, 0
        self._answer = None
        if hasattr(self._strategy, "start"):
            self._strategy.start(self.reader.match)

    def _end(self, end: End) -> None:
        self._ended = True
        self._note_miss(end.last)
        if end.abandoned:
            _log.warning("the match was abandoned: %r", end.abandoned)
        if hasattr(self._strategy, "end"):
            self._strategy.end(end)
        self.ends.append(end)

    def _note_miss(self, last: Outcome | None) -> None:
        if not last or last.status == "accepted":
            return
        self._misses += 1
        if self._misses > 3:
            return
        cause = last.detail
        if last.status == "wrong_length" and self._answer and self._answer.move.round == last.round:
            # That is what a coordinator that knows nothing of declining calls a declined move.
            cause = self._answer.move.declined or cause
        _log.warning("round %d was missed after %.3g s: %r", last.round, last.elapsed, cause)

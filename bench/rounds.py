"""Rounds a second, beside bare gRPC and dm_env_rpc."""

import os
import shutil
from functools import partial
from pathlib import Path

from measure import PROBE, Run, heading, hustings, in_turn, peer, require, row, run
from scenarios import paper

TURNS = 9


def stored(scenario: Path) -> Run:
    """Play over gRPC into a new database."""
    shutil.rmtree("store", ignore_errors=True)
    os.mkdir("store")
    played = hustings("run", scenario, "--db", "store/hustings.db")
    require(not any(seat["missed"] for seat in played["influencers"]), "a round was missed")
    return played


def rates(runs: list[Run], rounds: int) -> list[float]:
    return [rounds / one["play_seconds"] for one in runs]


def sweep(cores: int = 1) -> Run:
    shutil.rmtree("sweep", ignore_errors=True)
    return hustings(
        "sweep", paper(100), "--seeds", 10_000, "--jobs", cores, "--out", "sweep", GOMAXPROCS=str(cores)
    )


def many() -> None:
    """One coordinator with 64 matches, and a process for each seat that plays it in all of them."""
    heading("rounds a second, in all")

    def play(scenario: Path, matches: int, *db: str) -> Run:
        shutil.rmtree("store", ignore_errors=True)
        os.mkdir("store")
        return run(PROBE, "many", scenario, matches, *db)

    for matches, rounds in (64, 1000), (1, 10_000):
        ours = partial(play, scenario := paper(rounds), matches)
        sides = (
            partial(ours, "store/hustings.db"),
            ours,
            partial(run, PROBE, "echo", scenario, "tuned", matches),
        )
        kept, unkept, echo = (rates(side, matches * rounds) for side in in_turn(5, *sides))
        row(f"{matches} at once, stored; tuned gRPC", "/s", kept, echo)
        row(f"{matches} at once, not stored; tuned gRPC", "/s", unkept, echo)


def measure() -> None:
    heading("rounds a second")
    for seats, rounds in (3, 10_000), (9, 4_000), (100, 500):
        scenario = paper(rounds, seats)
        echo = partial(run, PROBE, "echo", scenario)
        default, ours, tuned = in_turn(
            TURNS, partial(echo, "default"), partial(stored, scenario), partial(echo, "tuned")
        )
        row(f"{seats} seats, stored; bare gRPC", "/s", rates(ours, rounds), rates(default, rounds))
        row(
            f"{seats} seats, stored; bare gRPC, tuned as hustings is",
            "/s",
            rates(ours, rounds),
            rates(tuned, rounds),
        )

    scenario = paper(3000)
    ours, theirs = in_turn(5, partial(stored, scenario), partial(peer, "dm_game.py", scenario))
    for seat, utility in zip(ours[0]["influencers"], theirs[0]["utilities"], strict=True):
        require(
            abs(utility / seat["utility"] - 1) < 0.03, "dm_env_rpc's game is not the same"
        )  # its draws are its own
    row("3 seats, stored; dm_env_rpc, not stored", "/s", rates(ours, 3000), rates(theirs, 3000))

    echo = partial(run, PROBE, "echo", paper(10_000))
    default, ours, tuned = in_turn(5, partial(echo, "default"), sweep, partial(echo, "tuned"))
    swept = [1_000_000 / one.seconds for one in ours]
    row("a whole sweep, on one core; bare gRPC", "/s", swept, rates(default, 10_000))
    row("a whole sweep, on one core; bare gRPC, tuned", "/s", swept, rates(tuned, 10_000))

    two, one_core = (
        [1_000_000 / one.seconds for one in side] for side in in_turn(TURNS, partial(sweep, 2), sweep)
    )
    row("a whole sweep, on two cores; on one", "/s", two, one_core)

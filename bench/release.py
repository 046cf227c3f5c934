"""This build beside the released program."""

import os
import shutil
import subprocess
from functools import cache, partial
from pathlib import Path

from measure import HERE, HUSTINGS, Run, heading, in_turn, require, row, run
from scenarios import PROFILES, large, paper

RELEASE = "4c04824"
ROUNDS, TURNS = 20, 3


@cache
def source_of(commit: str) -> Path:
    """A commit's files, from git history."""
    source = Path(commit).resolve()
    source.mkdir()
    archive = subprocess.run(
        ["git", "archive", "--output", source / "source.tar", commit], cwd=HERE.parent, check=False
    )
    advice = "fetch it, or give RELEASED=FILE" if commit == RELEASE else "fetch it"
    require(archive.returncode == 0, f"this clone has no commit {commit}; {advice}")
    subprocess.run(["tar", "-xf", "source.tar"], cwd=source, check=True)
    return source


@cache
def program_of(commit: str) -> Path:
    subprocess.run(["go", "build", "-o", "program", "./cmd/hustings"], cwd=source_of(commit), check=True)
    return source_of(commit) / "program"


def released() -> Path:
    """The program that RELEASED names, or else one built from git history."""
    if given := os.environ.get("RELEASED"):
        require(os.access(given, os.X_OK), f"RELEASED is {given}, which is not a program")
        return Path(given)
    return program_of(RELEASE)


def play(program: Path, scenario: Path) -> Run:
    shutil.rmtree("store", ignore_errors=True)
    os.mkdir("store")
    played = run(program, "run", scenario, "--db", "store/hustings.db", "--json", "--quiet")
    require(not any(seat["missed"] for seat in played["influencers"]), "a round was missed")
    return played


def ledger(played: Run) -> list[float]:
    return [seat[key] for seat in played["influencers"] for key in ("utility", "spent")]


def large_match() -> None:
    scenario = large(1_000_000, ROUNDS, PROFILES)
    ours, theirs = in_turn(TURNS, *(partial(play, program, scenario) for program in (HUSTINGS, released())))
    for a, b in zip(ledger(ours[0]), ledger(theirs[0]), strict=True):
        require(abs(a - b) <= 1e-9 * abs(b), f"the two programs played differently: {a} and {b}")
    heading(f"large: 1e6 individuals × {ROUNDS} rounds, 3 agents, stored", theirs=RELEASE)
    row("a round", "ms", *([1000 * r["play_seconds"] / ROUNDS for r in runs] for runs in (ours, theirs)))
    row("from the command to the results", "s", *([r.seconds for r in runs] for runs in (ours, theirs)))
    row("memory of the largest process", "MB", *([r.megabytes for r in runs] for runs in (ours, theirs)))


def sweep(program: Path) -> Run:
    shutil.rmtree("sweep", ignore_errors=True)
    return run(program, "sweep", paper(100), "--seeds", 10_000, "--out", "sweep", "--json", "--quiet")


def small_matches() -> None:
    heading("small: paper-3, from the command to the results", theirs=RELEASE)
    for what, work in (
        ("100 rounds, stored", partial(play, scenario=paper(100))),
        ("10,000 rounds, stored", partial(play, scenario=paper(10_000))),
        ("a sweep of 10,000 seeds", sweep),
    ):
        sides = in_turn(15, partial(work, HUSTINGS), partial(work, released()))
        row(what, "s", *([r.seconds for r in runs] for runs in sides))

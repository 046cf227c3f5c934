"""Steps a second of the Python environments, beside CartPole's."""

import sys
from functools import partial

from measure import HERE, HUSTINGS, heading, in_turn, row, run


def measure() -> None:
    heading("steps a second, beside CartPole-v1")
    steps = partial(run, sys.executable, HERE / "peers/steps.py", HUSTINGS_BINARY=str(HUSTINGS))
    for what, name, copies, count in (
        ("one copy of paper-3", "Hustings-v0", 0, 10_000),
        ("1,024 copies", "Hustings-v0", 1024, 404),
        ("1,024 copies, v1", "Hustings-v1", 1024, 404),
    ):
        sides = (
            partial(steps, f"hustings.gym:{name}", copies, count),
            partial(steps, "CartPole-v1", copies, 10 * count),
        )
        ours, theirs = in_turn(5, *sides)
        row(what, "/s", [r["rate"] for r in ours], [r["rate"] for r in theirs])

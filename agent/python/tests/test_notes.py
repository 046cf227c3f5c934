import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, seat, sh

from hustings import Move
from hustings.zoo import parallel_env

PYTHON = """
import hustings
def move(r):
    return [
        hustings.Move(0 * r.reach + 0.25, note="why\\nso"),
        hustings.Move(declined="no answer", note="tried"),
        hustings.Move(0 * r.reach + 0.25, note="half \\ud83d"),
        hustings.Move(0 * r.reach + 0.25, note="é" * 3_000_000),
        hustings.Move(declined=TimeoutError()),
    ][r.number - 1]
hustings.play(move)
"""

NODE = """
import { play } from "CLIENT";
const investments = [0.25, 0.25, 0.25, 0.25];
const moves = [
  { investments, note: "why\\nso" },
  { declined: "no answer", note: "tried" },
  { investments, note: "half \\ud83d" },
  { investments, note: "é".repeat(3e6) },
  { declined: { TimeoutError: true } },
];
await play(() => ({ round }) => moves[round - 1]);
""".replace("CLIENT", (ROOT / "agent/node/client.js").as_uri())


@pytest.mark.parametrize(
    ("program", "file", "source"),
    [
        pytest.param(sys.executable, "a.py", PYTHON, id="python"),
        pytest.param(
            "node",
            "a.mjs",
            NODE,
            id="node",
            marks=pytest.mark.skipif(not shutil.which("node"), reason="there is no Node"),
        ),
    ],
)
def test_an_agent_leaves_notes_and_declines(program, file, source):
    Path(file).write_text(source, encoding="utf-8")
    log = sh("hustings", "run", "--rounds", "5", "--set", "deadline=1m", *seat("red", program, file)).stderr
    assert "red missed round 2: no answer" in log
    assert "TimeoutError" in log
    history = json.loads(sh("hustings", "export", "last", "--format", "json").stdout)["history"]
    assert [r["outcomes"][0] for r in history] == ["accepted", "declined", "accepted", "accepted", "declined"]
    notes = [r["notes"][0] for r in history if "notes" in r]
    assert notes == ["why\nso", "tried", "half \ufffd", "é" * 2046 + "…"]


def test_a_rival_that_declines_in_an_environment_misses_the_round():
    class Declines:
        def move(self, round):
            return Move(declined="no answer") if round.number == 2 else Move(np.full(4, 1 / 16), note="why")

        def end(self, end):
            self.result = end.result

    rival = Declines()
    env = parallel_env(seats=["red"], rivals={"blue": rival}, settings={"rounds": 3})
    env.reset(seed=2)
    while env.agents:
        env.step({"red": np.zeros(4)})
    assert (rival.result.missed, rival.result.spent) == (1, 0.5)

"""The script of the lesson in which every seat learns."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / "examples/learners.py"


def test_learners_start_as_greedy_and_then_lower_epsilon():
    done = subprocess.run([sys.executable, SCRIPT, "--turns", "1"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    greedy = float(re.search(r"greedy in every seat: ε = (\S+)", done.stdout)[1])
    before, after = map(float, re.findall(r"(?m)^ +\d+ +(\S+)", done.stdout))
    assert before == pytest.approx(greedy, abs=0.005)
    assert after < before
    assert Path("learners.png").read_bytes().startswith(b"\x89PNG")

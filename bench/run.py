"""Runs the benchmarks that are named, or all of them, and prints Markdown tables."""

import os
import sys
import tempfile

import arena
import challenges
import distance
import environments
import lasting
import lines
import reach
import release
import rounds
import size
import solver
import sweeps
from measure import require

groups = {
    "rounds": rounds.measure,
    "many": rounds.many,
    "lines": lines.measure,
    "solver": solver.measure,
    "reach": reach.measure,
    "lasting": lasting.measure,
    "size": size.measure,
    "sweeps": sweeps.measure,
    "distance": distance.measure,
    "large": release.large_match,
    "small": release.small_matches,
    "environments": environments.measure,
    "arena": arena.measure,
    "challenges": challenges.measure,
}
require(set(sys.argv[1:]) <= set(groups), f"the benchmarks are: {', '.join(groups)}")
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for name in sys.argv[1:] or groups:
        groups[name]()

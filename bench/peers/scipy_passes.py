"""Times a pass forward for the opinions and one back for the lasting reach, with expm_multiply.

Nobody invests, so there are no cells to solve. As in hustings, the last column is left out,
since rows sum to 1.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

game = json.loads(Path(sys.argv[1]).read_text())
n, c, durations = len(game["reach"]), game["carry_over"], game["durations"]
listens = sparse.csr_array((game["weights"], (game["listeners"], game["speakers"])), shape=(n, n))
rates = listens - sparse.diags_array(listens.sum(axis=1))
forward = {t: sparse.csr_array(t * rates) for t in set(durations)}
backward = {t: sparse.csr_array(t * rates.T) for t in set(durations)}
draws = np.ascontiguousarray(np.reshape(game["draws"], (len(durations), n, -1))[:, :, :-1])

start = time.perf_counter()
x, w = draws[0], np.zeros(n)
for t, draw in zip(durations, draws[1:], strict=False):
    x = (1 - c) * draw + c * expm_multiply(forward[t], x)
for t in reversed(durations):
    w = expm_multiply(backward[t], 1 + c * w)
seconds = time.perf_counter() - start

opinions = np.reshape(game["opinions"], (n, -1))[:, :-1]
difference = max(np.abs(x - opinions).max(), np.abs(w - game["reach"]).max() / w.max())
print(json.dumps({"seconds": seconds, "difference": difference}))

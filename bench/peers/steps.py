"""Times an environment with random actions, resets included.

Usage: steps.py NAME COPIES STEPS, where 0 copies is a single environment.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import gymnasium

sys.path.insert(0, str(Path(__file__).parents[2] / "agent/python/src"))

name, copies, steps = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
env: Any = gymnasium.make_vec(name, copies, "vector_entry_point") if copies else gymnasium.make(name)
env.action_space.seed(1)
actions = [env.action_space.sample() for _ in range(97)]
env.reset(seed=1)
start = time.perf_counter()
for step in range(steps):
    _, _, over, cut, _ = env.step(actions[step % 97])
    if not copies and (over or cut):
        env.reset()
print(json.dumps({"rate": steps * max(copies, 1) / (time.perf_counter() - start)}))
env.close()

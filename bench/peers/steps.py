"""Times an environment with random actions, resets included.

Usage: steps.py NAME COPIES STEPS [OPTIONS], where 0 copies is a single environment, and OPTIONS is a JSON
object of arguments for it. PYTHONPATH says which package of hustings is timed.
"""

import json
import resource
import sys
import time
from typing import Any

import gymnasium

name, copies, steps = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
options = json.loads(sys.argv[4]) if sys.argv[4:] else {}
env: Any
if copies:
    env = gymnasium.make_vec(name, copies, "vector_entry_point", **options)
else:
    env = gymnasium.make(name, **options)
env.action_space.seed(1)
actions = [env.action_space.sample() for _ in range(97)]
env.reset(seed=1)
start, cpu_start = time.perf_counter(), time.process_time()
for step in range(steps):
    _, _, over, cut, _ = env.step(actions[step % 97])
    if not copies and (over or cut):
        env.reset()
seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
env.close()  # which ends the engine. All of its time counts, even that of its start and the first reset.
engine = resource.getrusage(resource.RUSAGE_CHILDREN)
cpu_seconds += engine.ru_utime + engine.ru_stime
total = steps * max(copies, 1)
print(json.dumps({"rate": total / seconds, "cpu_rate": total / cpu_seconds}))

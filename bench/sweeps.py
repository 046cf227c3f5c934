"""A sweep's peak memory and CPU time, beside itself with ten times the seeds or the points."""

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import HUSTINGS, require

SIZES = (10_000, 100_000)
SWEEP = ("sweep", "paper-3", "--rounds", 5)

Cost = tuple[float, float]  # megabytes, and seconds of CPU


def start(*arguments: object, log: int | None = None) -> "subprocess.Popen[str]":
    words = [str(word) for word in (HUSTINGS, *arguments)]
    return subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=log, text=True)


def finish(process: "subprocess.Popen[str]") -> Cost:
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    require(process.returncode == 0, f"{process.args!r} failed")
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), usage.ru_utime + usage.ru_stime


def cost(*arguments: object) -> Cost:
    return finish(start(*arguments, "--quiet"))


def seeds(size: int) -> dict[str, Cost]:
    sweep = (*SWEEP, "--seeds", size, "--out", f"seeds-{size}")
    costs = {"seeds": cost(*sweep)}
    with Path(f"seeds-{size}/matches.jsonl").open("r+b") as journal:
        journal.truncate(journal.seek(0, 2) // 2)
    costs["seeds, resumed from half"] = cost(*sweep)
    costs["seeds, merged into a new folder"] = cost("merge", f"seeds-{size}", "--out", f"merged-{size}")
    return costs


def queued(size: int) -> dict[str, Cost]:
    options = ("--seeds", size, "--out", f"queued-{size}", "--listen", "127.0.0.1:0", "--log-json")
    sweep = start(*SWEEP, *options, log=subprocess.PIPE)
    log = sweep.stderr or iter(())
    join = next(filter(None, (json.loads(line).get("command") for line in log)), "")
    require(join != "", "the sweep opened no queue")
    with ThreadPoolExecutor() as pool:
        pool.submit(list, log)
        worker = cost(*shlex.split(join)[1:])
        return {"seeds, through the queue: the sweep": finish(sweep), "and its worker": worker}


def points(size: int) -> dict[str, Cost]:
    grid = Path(f"grid-{size}.yaml")
    axes = {f"influencers.{seat}.budget_per_round": count for seat, count in enumerate((100, size // 100))}
    grid.write_text(json.dumps({key: [(100 + i) / 2000 for i in range(n)] for key, n in axes.items()}))
    return {"points": cost(*SWEEP, "--vary", grid, "--seeds", 1, "--out", f"points-{size}")}


def measure() -> None:
    print(f"\n| {SIZES[0]:,} and {SIZES[1]:,} | MB | MB | ratio | CPU s | CPU s | ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|", flush=True)
    kinds: list[Callable[[int], dict[str, Cost]]] = [seeds, queued, points]
    for kind in kinds:
        small, large = (kind(size) for size in SIZES)
        for what, (memory, cpu) in small.items():
            more, longer = large[what]
            print(
                f"| {what} | {memory:.0f} | {more:.0f} | {more / memory:.2f} "
                f"| {cpu:.2f} | {longer:.1f} | {longer / cpu:.1f} |",
                flush=True,
            )

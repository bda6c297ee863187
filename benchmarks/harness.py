"""Measure time and memory, and set them against a peer and a target."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from typing import NamedTuple

MODEL_A_AR = [0.4, -1.3, 0.5, -0.6, 0.2]
MODEL_A_MA = [-1.7, 0.5, 0.5, -0.3, 0.04, 0.002]

# ru_maxrss would start from the parent's peak, so Linux's own counter is read instead.
_CHILD = """
import re, resource, sys, time
def peak():
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
{setup}
before, began = peak(), time.perf_counter()
{statement}
print(time.perf_counter() - began, peak(), peak() - before)
"""


class Row(NamedTuple):
    task: str
    ours: str
    peer: str = ""
    theirs: str = ""
    ratio: str = ""
    target: str = ""


class Cost(NamedTuple):
    """Seconds, the process's peak bytes, and how far the statement raised that peak."""

    seconds: float
    peak: int
    added: int

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {self.peak / 1e6:,.0f} MB"


def best_time(work: Callable[[], object], seconds: float = 1.0) -> float:
    """Return the quickest of as many calls as fit in ``seconds``, and at least one."""
    best, end = float("inf"), time.perf_counter() + seconds
    while True:
        began = time.perf_counter()
        work()
        now = time.perf_counter()
        best = min(best, now - began)
        if now > end:
            return best


def best_times(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """Time short tasks in turns, so that a busy moment does not favour one of them."""
    timed = [[best_time(work, 0.3) for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*timed, strict=True)]


def in_fresh_process(setup: str, statement: str, timeout: float = 900) -> Cost | None:
    """Return the cost of a statement with cold caches, or None if it runs out of time."""
    command = [sys.executable, "-c", _CHILD.format(setup=setup, statement=statement)]
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, timeout=timeout, check=True)
    except subprocess.TimeoutExpired:
        return None
    seconds, peak, added = done.stdout.split()[-3:]
    return Cost(float(seconds), int(peak), int(added))


def cost_of(setup: str, statement: str) -> Cost:
    """Return the cost of a statement that must finish."""
    cost = in_fresh_process(setup, statement)
    if cost is None:
        raise TimeoutError(statement)
    return cost


def duration(seconds: float) -> str:
    for scale, unit in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")):
        if seconds >= 0.9995 * scale:
            return f"{figure(seconds / scale)} {unit}"
    return f"{figure(seconds * 1e9)} ns"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def verdict(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else '**missed**'}"


def compare(
    task: str,
    ours: float,
    peer: str,
    theirs: float,
    *,
    faster: float | None = None,
    within: float | None = None,
) -> Row:
    """Return a row of two times. A target is to be ``faster`` times faster, or ``within`` times."""
    if ours <= theirs:
        ratio = f"{figure(theirs / ours)}× faster"
    else:
        ratio = f"{figure(ours / theirs)}× the time"
    target = ""
    if faster is not None:
        target = verdict(f"{faster:,g}× faster", theirs >= faster * ours)
    elif within is not None:
        target = verdict(f"at most {within:g}× the time", ours <= within * theirs)
    return Row(task, duration(ours), peer, duration(theirs), ratio, target)


def scaling(task: str, small: Cost, large: Cost, baseline: str) -> Row:
    """Return how time and added memory grow from a small case to a large one."""

    def shown(cost: Cost) -> str:
        return f"{duration(cost.seconds)}, +{cost.added / 1e6:,.0f} MB"

    ratio = f"{figure(large.seconds / small.seconds)}× the time"
    if small.added > 2e6:
        ratio += f", {figure(large.added / small.added)}× the memory"
    return Row(task, shown(large), baseline, shown(small), ratio)


def machine() -> str:
    packages = ("sympy", "python-flint", "numpy", "numba", "statsmodels")
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    return (
        f"Measured on {platform.system()} {platform.machine()} with {os.cpu_count()} cores: "
        f"Python {platform.python_version()}, {versions}."
    )

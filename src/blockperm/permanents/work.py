"""Limits on work and memory, and the running of long work on threads."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from blockperm.matrix.runtime import progress

# Costs are estimates in nanoseconds of one core. They are formulas, not timings, so the same
# matrix gets the same method on every machine.
MAX_COST = 3e11
MAX_BYTES = 6e8
CHUNK_COST = 2e7


class Plan(NamedTuple):
    """A way to compute one part's excess, and what it would cost."""

    method: str
    cost: float
    run: Callable[[], float]


def thread_count() -> int:
    """The cores that this process may use, capped by OMP_NUM_THREADS (which Snakemake sets)."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    cap = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, int(cap))) if cap.isdecimal() else cores


def chunked_sum(term: Callable[[int, int], float], size: int, cost: float, label: str) -> float:
    """Add `term(start, stop)` over chunks of `range(size)`, on threads if the work is long.

    The chunks depend on `cost` alone, so the bits of the sum do not depend on the threads.
    """
    if cost < CHUNK_COST / 10:
        return float(term(0, size))
    pieces = min(size, max(4, math.ceil(cost / CHUNK_COST)))
    edges: Sequence[int] = [size * piece // pieces for piece in range(pieces + 1)]
    pool = ThreadPoolExecutor(thread_count())
    try:
        return math.fsum(progress(pool.map(term, edges, edges[1:]), label, pieces, long=True))
    finally:
        pool.shutdown(cancel_futures=True)

"""Work on blocks of series, spread over the cores. The blocks never depend on their number."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Block = TypeVar("Block")
Result = TypeVar("Result")

ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
_CELLS_AT_ONCE = 120_000


def row_blocks(n_series: int, n_days: int) -> list[slice]:
    """Few enough rows at a time for temporary arrays to stay in the processor's cache."""
    size = max(_CELLS_AT_ONCE // max(n_days, 1), 1)
    return [slice(first, first + size) for first in range(0, n_series, size)]


def n_threads() -> int:
    """One for each core, unless OMP_NUM_THREADS asks for fewer."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(min(cores or 1, int(asked) if asked.isdecimal() else 8), 1)


def in_parallel(work: Callable[[Block], Result], blocks: Iterable[Block]) -> list[Result]:
    blocks = list(blocks)
    if (threads := min(n_threads(), len(blocks))) < 2:
        return [work(block) for block in blocks]
    with ThreadPoolExecutor(threads) as executor:
        return list(executor.map(work, blocks))

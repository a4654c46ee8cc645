"""A panel cut into small blocks of series that share a calendar and a span, run on threads."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats, Panel

BLOCK_SIZE = 128
_BLOCK_DAYS = 2048  # Longer series go in smaller blocks, which keeps a block in the CPU's cache.
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Block:
    rows: NDArray[np.intp]  # in the panel
    start: int
    demand: Floats  # (series, days), without the padding
    events: Floats  # (channels, days + horizon)
    categories: list[str | None]

    @property
    def past_events(self) -> Floats:
        return self.events[:, : self.demand.shape[1]]


def equal_rows(keys: NDArray[np.generic]) -> list[NDArray[np.intp]]:
    """The positions of each distinct entry along the first axis, in order of first appearance."""
    groups: dict[bytes, list[int]] = {}
    for position, key in enumerate(keys):
        groups.setdefault(key.tobytes(), []).append(position)
    return [np.array(positions) for positions in groups.values()]


def map_blocks(
    work: Callable[[Block], Result], panel: Panel
) -> tuple[list[Result], dict[int, str]]:
    """Apply ``work`` to every usable series. Also returns the unusable rows, with the reason."""
    categories = panel.labels.get("category")
    failures: dict[int, str] = {}

    def run(rows: NDArray[np.intp]) -> list[Result]:
        start = int(panel.start[rows[0]])
        demand = np.ascontiguousarray(panel.demand[rows, start:], dtype=np.float64)
        events = panel.calendar.patterns[panel.calendar.pattern_of[rows[0]], :, start:]
        usable, reason = np.asarray(np.isfinite(demand).all(axis=1)), "the demand is not finite"
        if not demand.size:
            usable[:], reason = False, "no training days"
        elif not np.isfinite(events).all():
            usable[:], reason = False, "the calendar is not finite"
        failures.update(dict.fromkeys(rows[~usable].tolist(), reason))
        if not usable.any():
            return []
        if not usable.all():
            rows, demand = rows[usable], demand[usable]
        names = [None] * len(rows) if categories is None else categories[rows].tolist()
        return [work(Block(rows, start, demand, events.astype(np.float64), names))]

    tasks, size = [], max(8, BLOCK_SIZE // max(1, panel.n_days // _BLOCK_DAYS))
    for rows in equal_rows(np.column_stack([panel.calendar.pattern_of, panel.start])):
        if categories is not None:  # Series of one category often share an operator too.
            rows = rows[np.argsort(categories[rows], kind="stable")]
        tasks += [rows[i : i + size] for i in range(0, len(rows), size)]
    threads = min(numba.config.NUMBA_NUM_THREADS, len(tasks))  # type: ignore[attr-defined]
    # On any other thread, the caller is already spreading the work over the cores.
    if threads > 1 and threading.current_thread() is threading.main_thread():
        with ThreadPoolExecutor(threads) as executor:
            results = list(executor.map(run, tasks))
    else:
        results = [run(rows) for rows in tasks]
    return [result for found in results for result in found], dict(sorted(failures.items()))

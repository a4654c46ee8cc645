"""Newton steps on a window of the shocks, which finish where coordinate descent crawls."""

from __future__ import annotations

import math

import numpy as np
from numba import njit, uint64

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.solvers.gram import Gram, Indices, left
from cd.solvers.layouts import subtract

_DAMPING = 1e-9  # keeps a step finite when columns are parallel

_compiled = njit(nogil=True, error_model="numpy", fastmath={"contract", "reassoc"})


@kept_on_disk
@_compiled
def _factorise(
    gram: Gram, free: Indices, begin: int, size: int, start: Indices, root: Floats
) -> None:
    """Rows begin..size-1 of the Cholesky factor of the free columns, with inverted diagonal."""
    entries, first = gram.entries, gram.first
    for i in range(begin, size):
        j = free[i]
        low = start[i - 1] if i else 0
        while free[low] < first[j]:
            low += 1
        start[i], row = low, gram.row_at[j] - left(first[j])
        for k in range(low, i + 1):
            entry = total = entries[uint64(row + free[uint64(k)])]
            shift = low - start[uint64(k)]
            for q in range(k - low):
                total -= root[uint64(i), uint64(q)] * root[uint64(k), uint64(q + shift)]
            if k < i:
                root[uint64(i), uint64(k - low)] = total * root[uint64(k), uint64(k - low + shift)]
            else:
                root[i, i - low] = 1 / math.sqrt(abs(total) + _DAMPING * entry)


@kept_on_disk
@_compiled
def newton(
    gram: Gram, window: Indices, limit: float, slack: float, x: Floats, pull: Floats
) -> None:
    """Minimise over a window's non-zero shocks with their signs held; drop any that reach 0."""
    free, start = np.empty(len(window), np.intp), np.empty(len(window), np.intp)
    excess, step, before = np.empty(len(window)), np.empty(len(window)), np.empty(len(window))
    root = np.empty((len(window), min(len(window), gram.width)))
    size, dropped, worst = int(np.int64(0)), int(np.int64(0)), 0.0
    for i in range(len(window)):
        j = window[i]
        before[i] = x[j]
        if x[j] != 0.0:
            free[size], excess[size] = j, pull[j] - math.copysign(limit, x[j])
            worst = max(worst, abs(excess[size]))
            size += 1
    while worst > slack and dropped >= 0:
        _factorise(gram, free, dropped, size, start, root)
        for i in range(size):
            total, low = excess[i], start[i]
            for q in range(i - low):
                total -= root[i, uint64(q)] * step[uint64(low + q)]
            step[i] = total * root[i, i - low]
        length, dropped = 1.0, -1
        for i in range(size - 1, -1, -1):
            low = start[i]
            step[i] = move = step[i] * root[i, i - low]
            for q in range(i - low):
                step[uint64(low + q)] -= root[i, uint64(q)] * move
            if move * x[free[i]] < 0 and abs(x[free[i]]) < length * abs(move):
                length, dropped = abs(x[free[i]] / move), i
        for i in range(size):
            x[free[i]] += length * step[i]
            excess[i] *= 1 - length
        if dropped >= 0:
            x[free[dropped]] = 0.0
            size -= 1
            for i in range(dropped, size):
                free[i], excess[i] = free[i + 1], excess[i + 1]
    entries, row_at, first, _, _, width = gram
    for i in range(len(window)):
        j = window[i]
        if x[j] != before[i]:
            subtract(pull, left(first[j]), x[j] - before[i], entries, row_at[j], width)

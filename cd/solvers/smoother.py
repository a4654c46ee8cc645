"""The smoother S = (I + smooth L'L)^-1, which gives the best baseline for any shocks.

Applying it takes two recurrences, forward and back. Each is unrolled into a small matrix for every
block of days, so a block waits once for the one before it, instead of each day for the last.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba import njit, uint64
from numpy.typing import NDArray
from scipy.linalg import cholesky_banded

from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.runtime.vectors import WIDTH, aligned_empty, lane, load, padded, splat, store
from cd.solvers.problem import penalty_bands

_NEGLIGIBLE = 1e-10  # where the smoother's weights are cut off
_MATRIX = (WIDTH + 2) * WIDTH  # a block's response to each of its days, then to the two before


class Smoother(NamedTuple):
    matrices: Floats  # for each distinct block, the forward one and then the backward one
    matrix_of: NDArray[np.intp]  # block -> where its pair starts
    reach: int  # the days beyond which its weights are negligible


@lru_cache(maxsize=32)
def smoother_for(n_days: int, smooth: float, orders: tuple[int, ...]) -> Smoother:
    bands = penalty_bands(n_days, smooth, orders).copy()
    bands[0] += 1.0
    root = cholesky_banded(bands, lower=True)
    # I + smooth L'L = U' D U: 1 / D and U's two upper bands, by column.
    factor = np.zeros((3, padded(n_days) + 2))
    factor[0, :n_days] = root[0] ** -2.0
    for k in (1, 2):
        factor[k, k:n_days] = (root[k] / root[0])[: max(n_days - k, 0)]
    reach = math.ceil(math.log(_NEGLIGIBLE) / math.log(_decay(smooth, orders)))
    return Smoother(*_unroll(factor), min(reach, n_days))


@lru_cache(maxsize=32)
def _decay(smooth: float, orders: tuple[int, ...]) -> float:
    """The factor by which the smoother's weights fall with each day of distance."""
    symbol = [smooth * (2 in orders), smooth * (1 in orders), 1.0]  # in u = 2 - z - 1/z
    return max(float(np.abs(np.roots([1, u - 2, 1])).min()) for u in np.roots(symbol))


@kept_on_disk
@njit(nogil=True)
def _unroll(factor: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Away from the ends the factor repeats, and those blocks share their matrices."""
    matrix_of = np.empty(factor.shape[1] // WIDTH, np.intp)
    matrices, at = aligned_empty(len(matrix_of) * 2 * _MATRIX), -2 * _MATRIX
    for block in range(len(matrix_of)):
        day, repeats = block * WIDTH, block > 0
        for band in range(3):
            for t in range(day, day + WIDTH + 2):
                repeats = repeats and factor[band, t] == factor[band, t - WIDTH]
        at += 0 if repeats else 2 * _MATRIX
        matrix_of[block] = at
        for source in range(0 if repeats else WIDTH + 2):
            near, far = 1.0 * (source == WIDTH), 1.0 * (source == WIDTH + 1)
            for k in range(WIDTH):
                t = day + k
                near, far = (k == source) - factor[2, t] * far - factor[1, t] * near, near
                matrices[at + source * WIDTH + k] = near
            near, far = 1.0 * (source == WIDTH), 1.0 * (source == WIDTH + 1)
            for k in range(WIDTH - 1, -1, -1):
                t = day + k
                ahead = (k == source) * factor[0, t] - factor[2, t + 2] * far
                near, far = ahead - factor[1, t + 1] * near, near
                matrices[at + _MATRIX + source * WIDTH + k] = near
    return matrices, matrix_of


@kept_on_disk
@njit(nogil=True, fastmath={"contract"})
def smooth(smoother: Smoother, values: Floats, out: Floats, begin: int, end: int, low: int) -> None:
    """S of values that are zero before block ``begin``, into the blocks low..end-1 of ``out``."""
    matrices, matrix_of, _ = smoother
    for block in range(low, begin):
        store(out, block * WIDTH, splat(0.0))
    near = far = 0.0
    for block in range(begin, end):
        at, day = matrix_of[uint64(block)], block * WIDTH
        new = load(matrices, at) * values[uint64(day)]
        for k in range(1, WIDTH):
            new = new + load(matrices, at + k * WIDTH) * values[uint64(day + k)]
        at += WIDTH * WIDTH
        new = new + load(matrices, at + WIDTH) * far + load(matrices, at) * near
        near, far = lane(new, WIDTH - 1), lane(new, WIDTH - 2)
        store(out, day, new)
    near = far = 0.0
    for block in range(end - 1, low - 1, -1):
        at, day = matrix_of[uint64(block)] + _MATRIX, block * WIDTH
        new = load(matrices, at) * out[uint64(day)]
        for k in range(1, WIDTH):
            new = new + load(matrices, at + k * WIDTH) * out[uint64(day + k)]
        at += WIDTH * WIDTH
        new = new + load(matrices, at + WIDTH) * far + load(matrices, at) * near
        near, far = lane(new, 0), lane(new, 1)
        store(out, day, new)

"""Compiled vector code gives what the same source gives in NumPy."""

import numpy as np
from numba import njit

from cd.runtime.vectors import (
    WIDTH,
    above,
    aligned_zeros,
    lane,
    larger,
    load,
    magnitude,
    splat,
    store,
    total,
)


def _every_operation(numbers, out):
    a, b = load(numbers, 1), load(numbers, 11)
    store(out, 3, larger(a * b - 0.5, magnitude(2.0 / a + b)) / splat(3.0))
    return lane(a - b, 5), above(b, 0.25), total(a)


def test_every_operation_matches_numpy():
    numbers, outs = np.random.default_rng(0).normal(size=20), np.zeros((2, 12))
    compiled = njit(_every_operation)(numbers, outs[0])
    plain = _every_operation(numbers, outs[1])
    np.testing.assert_array_equal(outs[0], outs[1])
    np.testing.assert_allclose(compiled, plain, rtol=1e-14)
    assert np.count_nonzero(outs[0]) == WIDTH


def test_aligned_arrays_start_on_a_cache_line():
    arrays = [aligned_zeros(size) for size in range(1, 20)]
    assert [(a.ctypes.data % 64, len(a), a.any()) for a in arrays] == [
        (0, size, False) for size in range(1, 20)
    ]

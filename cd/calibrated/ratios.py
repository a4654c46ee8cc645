"""Sold over due on some occasion, shrunk toward 1 unless its repeats agree that it stands out.

Arrays start with two halves: the odd and the even repeats. Results start with three folds: from
all repeats, and for use on each half, from the other half alone.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]


def by_fold(halves: Array) -> Array:
    return np.stack([halves[0] + halves[1], halves[1], halves[0]])


def shrunk_ratio(count: Array, due: Array, variance: Array | float) -> Array:
    """The posterior mean under a gamma prior with mean 1."""
    return (1 + variance * count) / (1 + variance * due)


def standout_variance(count: Array, due: Array, n_tests: int) -> Array:
    """A prior variance of the ratio's own size where both halves are far out on one side."""
    z = 2 * (np.sqrt(count) - np.sqrt(due))
    bar = 1.5 + 0.2 * float(np.log(n_tests))
    agreed = np.maximum(np.minimum(z[0], z[1]), -np.maximum(z[0], z[1])) / bar - 0.75
    variance, far = np.zeros_like(agreed), agreed > 0
    count, due = count[:, far], due[:, far]
    size = np.abs((count - due) / (due + 1e-9)).min(axis=0)
    variance[far] = np.minimum(size, 100) ** 2 * np.minimum(agreed[far], 1)
    return variance

"""The operator as compiled code reads it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy import sparse

from cd.compiled import kept_on_disk
from cd.panel import Floats

_VECTOR = 16  # numbers that one turn of a vectorised sum takes


class Columns(NamedTuple):
    """The operator's non-empty columns: only their days can carry a shock."""

    days: NDArray[np.intp]
    pointers: NDArray[np.uint32]  # Unsigned, so that compiled code skips negative-index checks.
    rows: NDArray[np.uint32]
    values: Floats

    @classmethod
    def of(cls, operator: sparse.csc_array) -> Columns:
        days = np.flatnonzero(np.diff(operator.indptr))
        pointers = np.append(operator.indptr[days], operator.nnz).astype(np.uint32)
        return cls(days, pointers, operator.indices.astype(np.uint32), operator.data)


class Band(NamedTuple):
    """Column j is weights[j] from row top[j] down, padded with zeros to whole vectors."""

    days: NDArray[np.intp]
    top: NDArray[np.intp]
    weights: Floats
    span: int  # the greatest distance between the days of two columns that overlap

    @classmethod
    def of(cls, columns: Columns) -> Band:
        days, pointers, rows, _ = columns
        top, bottom = rows[pointers[:-1]].astype(np.intp), rows[pointers[1:] - 1]
        span = int((days - top).max(initial=0) + (bottom - days).max(initial=0))
        weights = np.zeros((len(days), (span // _VECTOR + 1) * _VECTOR))
        _spread(columns, weights)
        return cls(days, top, weights, span)


@kept_on_disk
@njit(nogil=True)
def _spread(columns: Columns, weights: Floats) -> None:
    _, pointers, rows, values = columns
    for j in range(len(weights)):
        for entry in range(pointers[j], pointers[j + 1]):
            weights[j, rows[entry] - rows[pointers[j]]] = values[entry]

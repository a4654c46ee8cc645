"""The banded operator that turns shocks into demand."""

from __future__ import annotations

import numpy as np
from numba import njit, uint64
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from cd.compiled import kept_on_disk
from cd.errors import InputError
from cd.options import check_option
from cd.panel import Floats

GATINGS = ("source", "receiving")
OPERATORS = ("causal", "identity", "non_causal")


def build_operator(
    events: ArrayLike, kernels: ArrayLike, gating: str = "source", form: str = "causal"
) -> sparse.csc_array:
    """The (days, days) operator of events (channels, days) and kernels (channels, lags).

    Entry [t, t - k] sums kernel[k] over the channels that are on at the source day t - k, or at
    the receiving day t. ``non_causal`` mirrors the kernels to negative lags as well; ``identity``
    ignores events and kernels, and so allows a shock on any day.
    """
    check_option("gating", gating, GATINGS)
    check_option("operator", form, OPERATORS)
    active = np.ascontiguousarray(np.atleast_2d(np.asarray(events)) > 0)
    n_days = active.shape[1]
    if form == "identity":
        return sparse.eye_array(n_days, format="csc")
    weights = np.array(kernels, dtype=np.float64, ndmin=2, order="C")
    if len(weights) != len(active):
        raise InputError(f"{len(active)} channels but {len(weights)} kernels: give one for each")
    if not np.isfinite(weights).all():
        raise InputError("a kernel is not finite: replace a failed fit, by the impulse for example")
    lead = weights.shape[1] - 1 if form == "non_causal" else 0
    weights = np.concatenate([weights[:, lead:0:-1], weights], axis=1)
    room = min(int(active.sum()), n_days) * weights.shape[1]
    values, rows = np.empty(room), np.empty(room, np.int32)
    pointers = np.zeros(n_days + 1, np.int32)
    size = _fill(active, weights, lead, gating == "source", values, rows, pointers)
    return sparse.csc_array((values[:size], rows[:size], pointers), shape=(n_days, n_days))


def apply_operator(operator: sparse.csc_array, shocks: Floats) -> Floats:
    """The response (series, days) to shocks (series, days)."""
    response = np.zeros(shocks.shape)
    _scatter(
        operator.data, operator.indices, operator.indptr, np.ascontiguousarray(shocks), response
    )
    return response


@kept_on_disk
@njit(nogil=True)
def _fill(
    active: NDArray[np.bool_],
    weights: Floats,
    lead: int,
    at_source: bool,
    values: Floats,
    rows: NDArray[np.int32],
    pointers: NDArray[np.int32],
) -> int:
    n_channels, n_days = active.shape
    column, size = np.zeros(weights.shape[1]), 0
    for day in range(n_days):
        top, touched = day - lead, False
        low, high = max(-top, 0), min(len(column), n_days - top)
        for channel in range(n_channels):
            if not at_source:
                touched = True
                for k in range(low, high):
                    gate = active[channel, uint64(top + k)]
                    column[uint64(k)] += weights[channel, uint64(k)] * gate
            elif active[channel, day]:
                touched = True
                for k in range(low, high):
                    column[uint64(k)] += weights[channel, uint64(k)]
        for k in range(low, high if touched else low):
            value, column[uint64(k)] = column[uint64(k)], 0.0
            if value != 0.0:
                values[uint64(size)], rows[uint64(size)] = value, top + k
                size += 1
        pointers[day + 1] = size
    return size


@kept_on_disk
@njit(nogil=True)
def _scatter(
    values: Floats,
    rows: NDArray[np.int32],
    pointers: NDArray[np.int32],
    shocks: Floats,
    response: Floats,
) -> None:
    for series in range(len(shocks)):
        for day in range(shocks.shape[1]):
            if shocks[series, day] != 0.0:
                for entry in range(pointers[day], pointers[day + 1]):
                    response[series, rows[entry]] += values[entry] * shocks[series, day]

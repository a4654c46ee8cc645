"""The banded operator that turns shocks into demand."""

from __future__ import annotations

from copy import copy
from functools import lru_cache

import numpy as np
from numba import njit, uint64
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from cd.errors import InputError
from cd.options import check_option
from cd.panel import Floats
from cd.runtime.compiled import kept_on_disk
from cd.runtime.vectors import WIDTH, load, store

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
    active = np.greater(np.array(events, copy=None, ndmin=2), 0, order="C")
    n_days = active.shape[1]
    if form == "identity":
        return sparse.eye_array(n_days, format="csc")
    weights = np.array(kernels, dtype=np.float64, ndmin=2, order="C")
    if len(weights) != len(active):
        raise InputError(f"{len(active)} channels but {len(weights)} kernels: give one for each")
    if not np.isfinite(weights).all():
        raise InputError("a kernel is not finite: replace a failed fit, by the impulse for example")
    lead = weights.shape[1] - 1 if form == "non_causal" else 0
    if lead:
        weights = np.concatenate([weights[:, lead:0:-1], weights], axis=1)
    # The constructor's checks would take longer than the filling.
    operator = copy(_blank(n_days))
    operator.data, operator.indices, operator.indptr = _fill(
        active, weights, lead, gating == "source"
    )
    operator.has_canonical_format = True
    return operator


@lru_cache(maxsize=32)
def _blank(n_days: int) -> sparse.csc_array:
    return sparse.csc_array((n_days, n_days))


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
    active: NDArray[np.bool_], weights: Floats, lead: int, at_source: bool
) -> tuple[Floats, NDArray[np.int32], NDArray[np.int32]]:
    """The values, rows and column pointers."""
    (n_channels, n_days), n_lags = active.shape, weights.shape[1]
    n_on = np.zeros(n_days, np.int32)
    for channel in range(n_channels):
        for day in range(n_days):
            n_on[day] += active[channel, day]
    room = WIDTH
    for day in range(n_days):
        room += n_lags * (n_on[day] > 0)
    values, rows = np.empty(room), np.empty(room, np.int32)
    pointers, size = np.zeros(n_days + 1, np.int32), 0
    # The last column that was summed, without its zeros: the next is often the same.
    column, lags, count, summed = np.zeros(n_lags + WIDTH), np.empty(n_lags, np.int32), 0, -1
    for day in range(n_days):
        if n_on[day] or not at_source:
            top = day - lead
            low, high = max(-top, 0), min(n_lags, n_days - top)
            is_whole = at_source and high - low == n_lags
            repeats = is_whole and summed >= 0
            for channel in range(n_channels if repeats else 0):
                repeats &= active[channel, day] == active[channel, summed]
            if not repeats:
                count, summed = 0, day if is_whole else -1
                for k in range(low, high):
                    value, gate = 0.0, uint64(day if at_source else top + k)
                    for channel in range(n_channels):
                        value += weights[channel, uint64(k)] * active[channel, gate]
                    column[uint64(count)], lags[uint64(count)] = value, k
                    count += value != 0.0
            for k in range(0, count, WIDTH):
                store(values, size + k, load(column, k))
            for k in range(count):
                rows[uint64(size + k)] = top + lags[k]
            size += count
        pointers[day + 1] = size
    return values[:size], rows[:size], pointers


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
            shock = shocks[series, day]
            if shock != 0.0:
                for entry in range(pointers[day], pointers[day + 1]):
                    response[series, uint64(rows[uint64(entry)])] += values[uint64(entry)] * shock

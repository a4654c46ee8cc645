"""One run of the model, as the order-up-to levels and the demand that orders are based on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from cd.panel import Floats, Panel
from cd.planner.forecasting.models import Outlook, run_model
from cd.planner.notes import Notes
from cd.planner.orders.paths import LEVELS, Demand

_MOST_LEVELS = 16
_CELLS_WITH_PATHS = 2_000_000
_CELLS_AT_ONCE = 10_000_000


def as_of(panel: Panel, origin: int, horizon: int) -> Panel:
    """The first ``origin`` steps' sales, and the calendar for a horizon after them."""
    unseen = np.zeros((len(panel), horizon), panel.demand.dtype)
    return replace(panel, demand=np.hstack([panel.demand[:, :origin], unseen])).split(horizon)[0]


def _of_sums(outlook: Outlook, levels: list[float], steps: NDArray[np.intp]) -> Floats:
    """(series, levels): the quantiles of each series' demand over its first ``steps``."""
    assert outlook.cumulative_quantiles is not None
    rows, size = np.arange(len(steps)), max(_CELLS_AT_ONCE // outlook.values.size, 1)
    parts = [
        outlook.cumulative_quantiles(levels[first : first + size])[:, rows, steps - 1]
        for first in range(0, len(levels), size)
    ]
    return np.concatenate(parts).T


def shared_level(service_level: Floats) -> list[float]:
    """The level to ask of the model, with the longest cover, before calling ``covering``."""
    return [float(service_level[0])]


def covering(outlook: Outlook, cover: NDArray[np.intp], service_level: Floats) -> Floats:
    """Each series' own quantile of demand over its own cover. NaN if the model gives none."""
    if not outlook.over_lead_time:
        return np.full(len(cover), np.nan)
    levels, position = np.unique(service_level, return_inverse=True)
    if len(levels) == 1 and cover.min() == cover.max():
        return outlook.over_lead_time[float(levels[0])]
    rows = np.arange(len(cover))
    if len(levels) <= _MOST_LEVELS:
        return np.asarray(_of_sums(outlook, levels.tolist(), cover)[rows, position])
    scores = ndtri(levels)
    evenly = np.linspace(scores[0], scores[-1], _MOST_LEVELS)
    knots = np.unique(np.searchsorted(scores, evenly).clip(0, len(levels) - 1))
    table = _of_sums(outlook, levels[knots].tolist(), cover)
    place = np.interp(scores, scores[knots], np.arange(len(knots)))[position]
    below = np.minimum(place.astype(np.intp), len(knots) - 2)
    share = place - below
    return np.asarray((1 - share) * table[rows, below] + share * table[rows, below + 1])


def demand_of(outlook: Outlook, panel: Panel, reach: NDArray[np.intp], steps: int) -> Demand:
    """The first ``steps`` of an outlook. It has paths only if that has quantiles at ``LEVELS``."""
    mean = outlook.values[:, :steps]
    whole = np.array([not (np.abs(row - np.rint(row)) > 0).any() for row in panel.demand])
    if not set(LEVELS) <= set(outlook.daily):
        return Demand(mean, np.empty((*mean.shape, 0), np.float32), np.zeros(len(mean)), whole)
    quantiles = np.empty((len(panel), steps, len(LEVELS)), np.float32)
    for at, level in enumerate(LEVELS):
        quantiles[:, :, at] = outlook.daily[level][:, :steps]
    summed = _of_sums(outlook, list(LEVELS), reach).astype(np.float32)
    return Demand.matched(mean, quantiles, summed, reach, whole)


def path_levels(panel: Panel, reach: int) -> tuple[float, ...]:
    """The quantiles to ask for. For a long, large forecast they would take too much memory."""
    too_many = len(panel) * panel.horizon > _CELLS_WITH_PATHS and panel.horizon > 2 * reach
    return () if too_many else LEVELS


def demand_with_paths(outlook: Outlook, panel: Panel, reach: NDArray[np.intp]) -> Demand:
    """An outlook without the quantiles for paths is replaced by one that ends with the reach."""
    steps = int(reach.max())
    if not path_levels(panel, steps):
        outlook = run_model("calibrated", as_of(panel, panel.n_days, steps), Notes(), LEVELS)
    return demand_of(outlook, panel, reach, steps)

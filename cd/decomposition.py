"""Everything that CD finds for a panel."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numba import njit

from cd.blocks import Block
from cd.forecaster import Forecast
from cd.panel import Floats, Panel
from cd.runtime.compiled import kept_on_disk
from cd.solvers import Solution
from cd.streams import SMALLEST_SHOCK

_OF_THE_FIT = ("nonzeros", "smoothness", "reconstruction_rmse")
_OF_THE_SOLVER = ("objective", "gap", "iterations", "converged")
_DIAGNOSTICS = (*_OF_THE_FIT, *_OF_THE_SOLVER, "fallback", "kernel_support")


@dataclass(frozen=True, eq=False)
class Decomposition:
    """The parts of the past and of the forecast. Padding days are 0; a failed series is NaN."""

    baseline: Floats  # (series, days)
    shocks: Floats  # (series, days)
    response: Floats  # (series, days): the operator applied to the shocks
    kernels: Mapping[str, Floats]  # channel -> (series, lags)
    stream_a: Floats  # (series, horizon)
    stream_b: Mapping[str, Floats]  # channel -> (series, horizon)
    forecast: Forecast  # the sum of the streams, with the solver's certificate and the failures

    @property
    def fit(self) -> Floats:
        return self.baseline + self.response

    @property
    def diagnostics(self) -> Mapping[str, Floats]:
        """For each series: objective, gap, iterations, converged, nonzeros, and so on."""
        return self.forecast.diagnostics


def blank_decomposition(history: Panel, n_lags: int, keep_days: bool) -> Decomposition:
    """All NaN. Without ``keep_days`` the past has no columns, which keeps a catalog small."""

    def blank(*shape: int) -> Floats:
        return np.full((len(history), *shape), np.nan)

    n_days, horizon = history.n_days if keep_days else 0, history.horizon
    return Decomposition(
        baseline=blank(n_days),
        shocks=blank(n_days),
        response=blank(n_days),
        kernels={name: blank(n_lags) for name in history.calendar.channels},
        stream_a=blank(horizon),
        stream_b={name: blank(horizon) for name in history.calendar.channels},
        forecast=Forecast(blank(horizon), blank(), {name: blank() for name in _DIAGNOSTICS}),
    )


def record(
    out: Decomposition,
    block: Block,
    solution: Solution,
    response: Floats,
    kernels: Floats,
    stream_a: Floats,
    stream_b: Floats,
) -> None:
    """Write a block's results into its rows."""
    rows, baseline, shocks = block.rows, solution.baseline, solution.shocks
    if out.baseline.size:
        for whole, part in (
            (out.baseline, baseline),
            (out.shocks, shocks),
            (out.response, response),
        ):
            whole[rows, : block.start] = 0.0
            whole[rows, block.start :] = part
    for channel, name in enumerate(out.kernels):
        out.kernels[name][rows] = kernels[channel]
        out.stream_b[name][rows] = stream_b[:, channel]
    out.stream_a[rows] = stream_a
    out.forecast.values[rows] = sum(stream_b.swapaxes(0, 1), stream_a)

    described = np.empty((1 + len(_OF_THE_FIT), len(rows)))
    _describe(block.demand, baseline, shocks, response, SMALLEST_SHOCK, described)
    out.forecast.fit_sd[rows] = described[0]
    for name, values in zip(_OF_THE_FIT, described[1:], strict=True):
        out.diagnostics[name][rows] = values
    for name in _OF_THE_SOLVER:
        out.diagnostics[name][rows] = getattr(solution, name)


@kept_on_disk
@njit(nogil=True, fastmath={"reassoc"})
def _describe(
    demand: Floats, baseline: Floats, shocks: Floats, response: Floats, floor: float, out: Floats
) -> None:
    """The fit's SD, then _OF_THE_FIT. Compiled: NumPy's temporaries cost as much as the solve."""
    n_days = demand.shape[1]
    for i in range(len(demand)):
        mean = spread = nonzeros = roughness = error = 0.0
        for t in range(n_days):
            mean += baseline[i, t] + response[i, t]
        mean /= n_days
        for t in range(n_days):
            fit = baseline[i, t] + response[i, t]
            spread += (fit - mean) ** 2
            nonzeros += abs(shocks[i, t]) > floor
            error += (demand[i, t] - fit) ** 2
        for t in range(n_days - 1):
            roughness += (baseline[i, t + 1] - baseline[i, t]) ** 2
        out[0, i], out[1, i] = math.sqrt(spread / n_days), nonzeros
        out[2, i], out[3, i] = math.sqrt(roughness), math.sqrt(error / n_days)

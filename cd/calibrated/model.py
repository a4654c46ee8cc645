"""Calibrated CD as a forecaster."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from cd.calibrated.fit import Fit, total
from cd.calibrated.result import CalibratedForecast
from cd.calibrated.settings import Settings
from cd.calibrated.uncertainty.calibration import calibrate
from cd.calibrated.uncertainty.distribution import DemandDistribution
from cd.errors import InputError
from cd.forecaster import Forecast, Forecaster
from cd.panel import Floats, Panel


@dataclass(frozen=True)
class CalibratedCD(Settings, Forecaster):
    """A smooth baseline for each series, times pooled calendar factors, plus sparse shocks."""

    joint: ClassVar[bool] = True
    needs_prices: ClassVar[bool] = True

    def forecast(self, history: Panel) -> Forecast:
        result = self.explain(history, quantiles=())
        return Forecast(result.values, result.fit_sd, result.diagnostics)

    def explain(
        self,
        history: Panel,
        quantiles: Sequence[float] = (0.05, 0.5, 0.95),
        lead_time: int = 7,
        fitted: bool = False,
    ) -> CalibratedForecast:
        """The forecast with its parts and quantiles; ``fitted`` adds the training days' parts."""
        self._check(history, quantiles, lead_time)
        levels = tuple(float(level) for level in quantiles)
        # Series that end on different dates are fitted apart: none may learn from its own future.
        dates, alignment = np.unique(history.first_date, return_inverse=True)
        groups = [np.flatnonzero(alignment == position) for position in range(len(dates))]
        # The model spreads its own work, and so adds in the same order on any number of cores.
        with threadpool_limits(1, "blas"):
            if len(dates) == 1:
                return self._explain_aligned(history, levels, lead_time, fitted)
            results = [
                self._explain_aligned(history.take(g), levels, lead_time, fitted) for g in groups
            ]
        return _joined(results, np.concatenate(groups))

    def _explain_aligned(
        self, history: Panel, levels: tuple[float, ...], lead_time: int, fitted: bool
    ) -> CalibratedForecast:
        fit = Fit(history, self, sampled=bool(levels))
        parts = fit.parts()
        values = total(parts)
        daily, over_lead_time = np.empty((0, *values.shape)), np.empty((0, len(values)))
        distribution = calibrate(fit, values, parts.get("peaks", 0), lead_time) if levels else None
        if distribution:
            daily = distribution.step_quantiles(levels)
            over_lead_time = distribution.total(lead_time).quantiles(np.array(levels)).T
        return CalibratedForecast(
            values=values,
            parts=parts,
            fitted_parts=fit.fitted_parts() if fitted else None,
            quantiles=levels,
            daily_quantiles=daily,
            lead_time=lead_time,
            lead_time_quantiles=over_lead_time,
            rule=fit.rule,
            fit_sd=fit.fit_sd,
            diagnostics={"fallback": (~fit.modelled).astype(np.float64), **fit.data.counts},
            cumulative_quantiles=distribution.cumulative_quantiles if distribution else None,
            flags={
                "new": fit.new,
                "stopped": fit.stopped,
                "outlier": np.isin(np.arange(len(history)), fit.bulk[0]),
            },
            bulk_orders=np.column_stack(fit.bulk),
            borrowed_from=fit.newcomers.source,
            distribution=distribution,
            lost_sales=fit.lost_sales,
        )

    def _check(self, history: Panel, quantiles: Sequence[float], lead_time: int) -> None:
        if not len(history) or not history.n_days:
            raise InputError(
                "Calibrated CD: the history is empty. Give a series with a day of sales."
            )
        if not all(0 < level < 1 for level in quantiles):
            raise InputError(
                f"Calibrated CD: the quantiles are {list(quantiles)}. "
                "Give levels between 0 and 1, such as 0.95."
            )
        if not isinstance(lead_time, int | np.integer) or lead_time < 1:
            raise InputError(
                f"Calibrated CD: the lead time is {lead_time!r}. Give a whole number from 1."
            )
        for name in self.groups:
            if name not in history.labels:
                raise InputError(
                    f"Calibrated CD: groups names '{name}', which is not a label of these series. "
                    f"Their labels are: {', '.join(history.labels) or 'none'}."
                )


def _joined(results: Sequence[CalibratedForecast], series: NDArray[np.intp]) -> CalibratedForecast:
    """``series`` lists the history's rows in the order in which the results hold them."""
    order = np.argsort(series)
    firsts = np.cumsum([0, *(len(result.values) for result in results[:-1])])
    bulk = np.concatenate(
        [r.bulk_orders + np.array([first, 0]) for r, first in zip(results, firsts, strict=True)]
    )
    each = [result.distribution for result in results if result.distribution]
    distribution = DemandDistribution.joined(each, order) if each else None
    lost = [result.lost_sales for result in results if result.lost_sales is not None]

    def rows(arrays: Sequence[NDArray[Any]], axis: int = 0) -> NDArray[Any]:
        return np.concatenate(arrays, axis).take(order, axis)

    def by_name(mappings: Sequence[Mapping[str, Floats]]) -> dict[str, Floats]:
        """A part that a group lacks is 0 there. The longest mapping goes first, for its order."""
        names = dict.fromkeys(name for m in sorted(mappings, key=len)[::-1] for name in m)
        return {
            name: rows([m.get(name, np.zeros_like(next(iter(m.values())))) for m in mappings])
            for name in names
        }

    parts = by_name([result.parts for result in results])
    fitted = [result.fitted_parts for result in results if result.fitted_parts is not None]
    return replace(
        results[0],
        values=total(parts),
        parts=parts,
        fitted_parts=by_name(fitted) if fitted else None,
        daily_quantiles=rows([result.daily_quantiles for result in results], axis=1),
        lead_time_quantiles=rows([result.lead_time_quantiles for result in results], axis=1),
        rule=rows([result.rule for result in results]),
        fit_sd=rows([result.fit_sd for result in results]),
        diagnostics=by_name([result.diagnostics for result in results]),
        cumulative_quantiles=distribution.cumulative_quantiles if distribution else None,
        flags={name: rows([r.flags[name] for r in results]) for name in results[0].flags},
        bulk_orders=np.column_stack([series[bulk[:, 0]], bulk[:, 1]]),
        borrowed_from=rows([result.borrowed_from for result in results]),
        distribution=distribution,
        lost_sales=rows(lost) if lost else None,
    )

"""One fit, for series that share their dates: factors, then shocks, then the levels ahead."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.correction import DAYS_READ, log_correction
from cd.calibrated.factors import bounded_exp, fit_factors
from cd.calibrated.level import blend_levels
from cd.calibrated.observations import Grid, observe, row_blocks
from cd.calibrated.origins import Origins, Outcomes, Situations
from cd.calibrated.pooling import Tier, make_tiers
from cd.calibrated.season import season_factor
from cd.calibrated.settings import Settings
from cd.calibrated.simple import MODEL, simple_forecasts
from cd.calibrated.smoothing import smooth_and_shocks
from cd.panel import Floats, Panel


class Fit:
    """``levels`` is (series, origins, stretches): the forecast before factors, at every origin."""

    def __init__(self, history: Panel, settings: Settings) -> None:
        self.history, self.settings = history, settings
        self.data = observe(history)
        self.rule, self.simple_level = simple_forecasts(history, self.data)
        self.modelled = self.rule == MODEL
        self.data.supplied[~self.modelled] = False  # They are no evidence on their groups either.
        self._dropped_day = self.data.drop_first_sale(self.modelled)[:, None]
        tiers = make_tiers(history, settings.groups)
        self.factors = fit_factors(history, self.data, tiers, settings)
        self.origins = Origins.choose(
            len(history), history.n_days, history.horizon, history.step_days
        )
        self.exposure = np.empty_like(self.data.sales)  # the factors' product, 0 if not seen
        self.fit_sd = np.zeros(len(history))
        self.known = Situations.empty(len(history), self.origins)
        # Fading sums at each origin. Their ratio is a series' variance over its mean.
        self.squared_errors, self.explained = np.empty((2, *self.known.age.shape))
        outcomes, kept, fitted = self._read_history()
        items = Tier.by(history, ["item"]) if "item" in history.labels else None
        self.levels = blend_levels(self.known, outcomes, items)
        self._blended = self.levels[:, 0].astype(np.float64)
        if settings.yearly:
            self.levels *= season_factor(outcomes, self.levels, tiers)
        self._correction: Floats | None = None
        if settings.group_correction and history.step_days == 1:
            recent = self.exposure[:, history.n_days - kept.shape[1] :]
            self._correction = log_correction(
                tiers, outcomes, self.known.age, self.levels, kept, fitted, recent, history.horizon
            )

    def parts(self) -> dict[str, Floats]:
        """The forecast's parts, each (series, horizon)."""
        history, ahead = self.history, slice(self.history.n_days, None)
        join = self.origins.interpolation(history.horizon)
        modelled = self.modelled[:, None]
        baseline = np.where(modelled, self._blended[:, :1], self.simple_level[:, None])
        levels = {
            "baseline": np.repeat(baseline, history.horizon, axis=1),
            "trend": (self._blended - baseline) @ join * modelled,
            "season": (self.levels[:, 0] - self._blended) @ join * modelled,
        }
        if not levels["season"].any():  # It needs over a year of history.
            del levels["season"]
        blocks = [
            self._with_factors({name: level[rows] for name, level in levels.items()}, rows, ahead)
            for rows in row_blocks(len(history), history.calendar.n_days)
        ]
        return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}

    def fitted_parts(self) -> dict[str, Floats]:
        """The training days' parts, each (series, days). What they leave of demand is noise."""
        parts: dict[str, Floats] = {}
        history, past = self.history, slice(self.history.n_days)
        for rows in row_blocks(*history.demand.shape):
            baseline, shocks = self._smooth(rows)
            modelled = self.modelled[rows, None]
            begun = np.arange(history.n_days) >= history.start[rows, None]
            dropped = np.arange(history.n_days) == self._dropped_day[rows]
            selling = np.logical_or.accumulate(self.data.seen[rows] | dropped, axis=1)
            level = np.where(modelled, baseline, self.simple_level[rows, None]) * selling
            block = self._with_factors({"baseline": level}, rows, past)
            returns = begun & (history.demand[rows] < 0)
            block["shocks"] = np.where(returns, history.demand[rows] - total(block), shocks)
            for name, values in block.items():
                if name not in parts:
                    parts[name] = np.empty(history.demand.shape)
                parts[name][rows] = values
        return parts

    def _read_history(self) -> tuple[Outcomes, Grid, Grid]:
        """Sets the exposure, and sums up what came before and after each origin.

        Also gives the latest days' sales, less any mistyped quantity, and their fit.
        """
        sales, origins, n_days = self.data.sales, self.origins, self.history.n_days
        shape = (len(sales), len(origins.days), len(origins.centres))
        sold, offered = np.empty(shape, np.float32), np.empty(shape, np.float32)
        latest = np.empty((2, len(sales), min(n_days, DAYS_READ)), np.float32)
        for rows in row_blocks(len(sales), n_days // 4):
            exposure = self.factors.product(rows)[:, :n_days] * self.data.seen[rows]
            self.exposure[rows] = exposure
            baseline, shocks = self._smooth(rows)
            kept = sales[rows] - shocks
            self.known.fill(rows, origins, self.data, kept, exposure)
            # Shocks belong in the expected demand, but a mistyped quantity must not.
            plausible = kept + np.minimum(shocks, kept)
            sold[rows], offered[rows] = (
                origins.stretch_sums(plausible),
                origins.stretch_sums(exposure),
            )
            flat = self.simple_level[rows, None].astype(np.float32) * self.data.seen[rows]
            mean = np.where(self.modelled[rows, None], baseline * exposure, flat)
            self.squared_errors[rows] = origins.slow_sums((plausible - mean) ** 2)
            in_stock = mean * self.data.supplied[rows]
            latest[:, rows] = plausible[:, -DAYS_READ:], in_stock[:, -DAYS_READ:]
            self.explained[rows] = origins.slow_sums(mean)
            begun = np.arange(n_days) >= np.minimum(self.history.start[rows, None], n_days - 1)
            begun &= np.arange(n_days) != self._dropped_day[rows]
            self.fit_sd[rows] = np.std(mean + shocks, axis=1, where=begun) * self.modelled[rows]
        sale_size = self.factors.sale_size.astype(np.float64)
        return Outcomes(origins, sold, offered, sale_size), latest[0], latest[1]

    def _smooth(self, rows: slice) -> tuple[Grid, Grid]:
        return smooth_and_shocks(
            self.data.sales[rows] * self.data.supplied[rows],
            self.exposure[rows] * self.data.supplied[rows],
            self.settings.baseline_memory_days / self.history.step_days,
            self.settings.shock_threshold,
        )

    def _with_factors(
        self, levels: Mapping[str, Floats], rows: slice, days: slice
    ) -> dict[str, Floats]:
        """Adds each factor as a part: they share their joint effect in proportion to their logs."""
        logs = {
            name: log[:, days].astype(np.float64) * self.modelled[rows, None]
            for name, log in self.factors.logs(rows).items()
        }
        if self._correction is not None and days.stop is None:
            logs["correction"] = self._correction[rows] * self.modelled[rows, None]
        level = total(levels)
        joint = sum(logs.values(), np.zeros_like(level))
        share = np.divide(
            bounded_exp(joint) - 1, joint, out=np.ones_like(level), where=np.abs(joint) > 1e-9
        )
        parts = {**levels, **{name: level * share * log for name, log in logs.items()}}
        if self.history.closed is not None:
            closed: NDArray[np.bool_] = self.history.closed[rows, days]
            parts["closed"] = np.where(closed, -total(parts), 0.0)
        return parts


def total(parts: Mapping[str, Floats]) -> Floats:
    """Added in their own order, so that ``sum(parts.values())`` gives the very same numbers."""
    return np.asarray(sum(parts.values()))

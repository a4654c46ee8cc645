"""One fit, for series that share their dates: factors, then shocks, then the levels ahead."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cd.calibrated.bulk import BulkLoading, bulk_orders
from cd.calibrated.censoring import estimate_demand, short_of_stock, with_empty_shelves_masked
from cd.calibrated.closures import with_closures
from cd.calibrated.factors.fitting import Factors
from cd.calibrated.factors.regression import bounded_exp
from cd.calibrated.level import correction
from cd.calibrated.level.cold_start import MODEL, choose_rules, cold_start
from cd.calibrated.level.combination import combine_levels
from cd.calibrated.level.correction import Totals
from cd.calibrated.level.intermittent import Intermittency
from cd.calibrated.level.states import LevelStates
from cd.calibrated.observations import (
    GAP_SURPRISE,
    Grid,
    Mask,
    count_true,
    first_true,
    observe,
)
from cd.calibrated.origins import Origins, Outcomes, running_totals
from cd.calibrated.peaks import recurring_peaks
from cd.calibrated.settings import Settings
from cd.calibrated.smoothing import find_shocks, leave_one_out_level, smooth_and_shocks
from cd.calibrated.tiers import make_tiers
from cd.panel import Floats, Panel
from cd.runtime.threads import in_parallel, row_blocks

_SAMPLED_CELLS = 2_000_000
_STOPPED_DAYS = 14


class Fit:
    """``levels`` is (series, origins, stretches): the forecast before factors, at every origin.

    With ``sampled``, some series get errors on days that the factors did not see, for quantiles.
    """

    def __init__(self, history: Panel, settings: Settings, sampled: bool) -> None:
        history, closing = with_closures(with_empty_shelves_masked(history))
        self.history, self.settings = history, settings
        self._memory = settings.baseline_memory(history.step_days)
        data = observe(history)
        self.peaks = peaks = recurring_peaks(history, data, settings)
        past = peaks.steps < history.n_days
        data.hide(peaks.series[past], peaks.steps[past])
        self.bulk = bulk_orders(history, data)
        data.hide(*self.bulk)
        tiers = make_tiers(history, settings.groups)
        if history.in_stock is not None:
            data = estimate_demand(history, data, tiers, settings, closing)
        self.data = data
        n_series, n_days = history.demand.shape
        self.origins = origins = Origins.choose(
            n_series, n_days, history.horizon, history.step_days
        )
        self.sparse = Intermittency(history, data, origins)
        self.rule = choose_rules(history, data)
        self.rule[peaks.series] = MODEL
        self.modelled = self.rule == MODEL
        data.supplied[~self.modelled] = False  # They are no evidence on their groups either.
        self._dropped_day = data.drop_first_sale(self.modelled, history.step_days)[:, None]
        candidates = np.random.default_rng(0).permutation(np.flatnonzero(self.modelled))
        most = min(_SAMPLED_CELLS // history.n_days, 8000) * sampled
        self.sample = np.sort(candidates[:most])
        self.factors = Factors(history, data, tiers, settings, closing, self.sample)

        self._loading = BulkLoading(history, self.bulk)
        self.known = LevelStates(n_series, origins)
        shape = (n_series, len(origins.days), len(origins.centres))
        self.outcomes = Outcomes(origins, np.empty(shape, np.float32), np.empty(shape, np.float32))
        self.fit_sd = np.zeros(n_series)
        season = self.factors.season
        self._seasonal = np.zeros(n_series, bool) if season is None else season.strong
        stores, departments = (
            Totals.of(tier, self.factors.sale_size) for tier in correction.correcting_tiers(tiers)
        )
        weekdays = self._read_all(stores)
        peers = tiers[max(len(tiers) - 2, 0)]
        self.sparse.fit()
        self._combined = combine_levels(
            self.known, self.sparse, self.outcomes, peers, self._seasonal
        )
        now = self._combined[:, 0].mean(axis=1, dtype=np.float64)
        self.newcomers = cold_start(self.rule, tiers, self.sparse, now)
        self.levels = self._combined
        self._correction: Floats | None = None
        if settings.group_correction:
            self._correct(stores, departments, weekdays)
        loading = self._loading.factors().astype(np.float32)
        self.levels = self.levels * loading[:, None, None]
        self._combined = self._combined[:, :1] * loading[:, None, None]
        self.newcomers.level[:] *= loading

    @property
    def new(self) -> Mask:
        """Series that have yet to start, or whose first sale is recent and late in the file."""
        demand = self.history.demand
        first_sales = [first_true(demand[rows] > 0) for rows in row_blocks(*demand.shape)]
        age = self.history.n_days - np.concatenate(first_sales)
        young = (age < self.origins.launch_steps) & (age < self.history.n_days / 2)
        return np.asarray(young & (self.rule != "no_sales"))

    @property
    def stopped(self) -> Mask:
        """Series whose current run of zeros is too long for chance, and is no season."""
        last = self.history.demand[:, -max(_STOPPED_DAYS // self.history.step_days, 2) :]
        quiet = ~(last > 0).any(axis=1) & self.modelled
        return np.asarray(quiet & (self.known.surprise[:, 0] > GAP_SURPRISE))

    @property
    def lost_sales(self) -> Grid | None:
        """(series, past steps): the demand that is estimated to have met an empty shelf."""
        history, data = self.history, self.data
        if data.censored is None:
            return None
        lost = np.where(data.censored, data.demand - history.demand, 0).clip(0).astype(np.float32)
        gaps = short_of_stock(history) & np.isnan(history.demand)
        for rows in row_blocks(*gaps.shape):
            if gaps[rows].any():
                lost[rows] += total(self._fitted(rows)[0]).clip(0) * gaps[rows]
        return lost

    def parts(self) -> dict[str, Floats]:
        """The forecast's parts, each (series, horizon)."""
        history, ahead = self.history, slice(self.history.n_days, self.history.calendar.n_days)
        join, modelled = self.origins.interpolation(history.horizon), self.modelled[:, None]
        combined = self._combined[:, 0].astype(np.float64)
        baseline = np.where(modelled, combined[:, :1], self.newcomers.level[:, None])
        levels = {
            "baseline": np.repeat(baseline, history.horizon, axis=1),
            "trend": ((combined @ join).clip(0) - baseline) * modelled,
        }
        blocks = in_parallel(
            lambda rows: self._with_factors({n: v[rows] for n, v in levels.items()}, rows, ahead),
            row_blocks(len(history), history.calendar.n_days // 2),
        )
        return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}

    def fitted_parts(self) -> dict[str, Floats]:
        """The training days' parts, each (series, days). What they leave of demand is noise."""
        parts: dict[str, Floats] = {}
        history = self.history
        bulk = np.zeros(history.demand.shape, bool)
        bulk[self.bulk] = True
        for rows in row_blocks(*history.demand.shape):
            block, shocks = self._fitted(rows)
            begun = np.arange(history.n_days) >= history.start[rows, None]
            set_aside = bulk[rows] | begun & (history.demand[rows] < 0)
            block["shocks"] = np.where(set_aside, history.demand[rows] - total(block), shocks)
            for name, values in block.items():
                if name not in parts:
                    parts[name] = np.empty(history.demand.shape)
                parts[name][rows] = values
        return parts

    def _fitted(self, rows: slice) -> tuple[dict[str, Floats], Grid]:
        """The parts of the training days' mean, and their shocks."""
        data, n_days = self.data, self.history.n_days
        baseline, shocks = smooth_and_shocks(
            data.sales(rows) * data.supplied[rows],
            self.factors.exposure[rows] * data.supplied[rows],
            self._memory,
            self.settings.shock_threshold,
        )
        dropped = np.arange(n_days) == self._dropped_day[rows]
        selling = np.logical_or.accumulate(data.seen[rows] | dropped, axis=1)
        level = np.where(self.modelled[rows, None], baseline, self.newcomers.level[rows, None])
        return self._with_factors({"baseline": level * selling}, rows, slice(n_days)), shocks

    def _read_all(self, stores: Totals) -> Floats:
        """Returns each store's weekday correction, so that the last days need not be kept."""
        history = self.history
        weeks = min(history.n_days, correction.DAYS_READ) // 7 * (history.step_days == 1)
        latest = np.empty((2, len(history), 7 * weeks), np.float32)
        blocks = row_blocks(len(history), history.n_days // 2)
        in_parallel(lambda rows: self._read(rows, latest), blocks)
        if not weeks or not self.settings.group_correction:
            return np.zeros((len(stores.tier), history.horizon))
        return correction.weekday_correction(stores, latest[0], latest[1], history.horizon)

    def _read(self, rows: slice, latest: Grid) -> None:
        """Sums up what came before and after each origin.

        ``latest`` gets the last days' sales, less any mistyped quantity, and their fit.
        """
        data, origins, n_days = self.data, self.origins, self.history.n_days
        sales, exposure = data.sales(rows), self.factors.exposure[rows]
        supplied, threshold = (
            data.supplied[rows] | ~self.modelled[rows, None],
            self.settings.shock_threshold,
        )
        in_stock = exposure * supplied
        shocks = find_shocks(sales, in_stock, self._memory, threshold)
        kept = sales - shocks
        mean = leave_one_out_level(kept, in_stock, self._memory) * in_stock
        # Shocks belong in the expected demand, but a mistyped quantity must not.
        plausible = kept + np.minimum(shocks, kept)
        exposed = self.known.fill(
            rows, data, kept, exposure, (plausible, mean), self._seasonal[rows]
        )
        self._loading.read(rows, (shocks - kept).clip(0))
        self.sparse.read(rows, plausible, data.seen[rows], exposure)
        outcome, season = plausible, self.factors.season
        if season is not None and not (fair := season.out_of_sample(rows)).all():
            outcome, exposed = plausible * fair, running_totals(exposure * fair)
        self.outcomes.sold[rows] = origins.stretch_sums(running_totals(outcome))
        self.outcomes.exposure[rows] = origins.stretch_sums(exposed)
        recent = slice(n_days - latest.shape[2], None)
        latest[0, rows], latest[1, rows] = plausible[:, recent], mean[:, recent]
        begun = np.arange(n_days) >= np.minimum(self.history.start[rows, None], n_days - 1)
        begun &= (np.arange(n_days) != self._dropped_day[rows]) | ~self.modelled[rows, None]
        count = count_true(begun).clip(1)
        fit = mean + shocks
        fit = (fit - (fit.sum(axis=1) / count).astype(np.float32)[:, None]) * begun
        self.fit_sd[rows] = np.sqrt(np.einsum("nt,nt->n", fit, fit) / count) * self.modelled[rows]

    def _correct(self, stores: Totals, departments: Totals, weekdays: Floats) -> None:
        logs = correction.level_correction(
            stores, departments, self.known, self.outcomes, self.levels
        )
        self.levels = self._combined * np.exp(logs)[departments.tier.group_of]
        ahead = logs[:, 0] @ self.origins.interpolation(self.history.horizon)
        self._correction = ahead[departments.tier.group_of] + weekdays[stores.tier.group_of]

    def _with_factors(
        self, levels: Mapping[str, Floats], rows: slice, days: slice
    ) -> dict[str, Floats]:
        """Adds each factor as a part: they share their joint effect in proportion to their logs."""
        logs = {name: log.astype(np.float64) for name, log in self.factors.logs(rows, days).items()}
        if self._correction is not None and days.start:
            logs["correction"] = self._correction[rows] * self.modelled[rows, None]
        level = total(levels)
        joint = sum(logs.values(), np.zeros_like(level))
        share = np.divide(
            bounded_exp(joint) - 1, joint, out=np.ones_like(level), where=np.abs(joint) > 1e-9
        )
        parts = {**levels, **{name: level * share * log for name, log in logs.items()}}
        if len(self.peaks.series):
            parts["peaks"] = self.peaks.above(total(parts), rows, days, len(self.history))
        if self.history.closed is not None:
            parts["closed"] = np.where(self.history.closed[rows, days], -total(parts), 0.0)
        return parts


def total(parts: Mapping[str, Floats]) -> Floats:
    """Added in their own order, so that ``sum(parts.values())`` gives the very same numbers."""
    return np.asarray(sum(parts.values()))

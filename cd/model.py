"""Contextual Deconvolution from end to end: kernels, decomposition and two-stream forecast."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cd.blocks import Block, equal_rows, map_blocks
from cd.decomposition import Decomposition, blank_decomposition, record
from cd.detrending import HUBER_THRESHOLDS, detrend
from cd.errors import InputError
from cd.forecaster import Forecast, Forecaster
from cd.kernels import (
    KERNEL_FAMILIES,
    Estimates,
    Outcome,
    event_starts,
    event_window_kernels,
    fit_family,
    ridge_kernels,
)
from cd.operator import GATINGS, OPERATORS, apply_operator, build_operator
from cd.options import check_count, check_option, check_positive
from cd.panel import Floats, Panel
from cd.pooling import FAILED_FITS, POOL_STATISTICS, POOLINGS, PooledKernels, pool_kernels
from cd.solvers import SOLVERS, solve
from cd.streams import SHOCK_RULES, STREAM_A, extend_baseline, inject_events

_OPTIONS = {
    "huber_threshold": HUBER_THRESHOLDS,
    "kernel_estimator": ("event_windows", "ridge"),
    "kernel_family": KERNEL_FAMILIES,
    "pooling": POOLINGS,
    "pool_statistic": POOL_STATISTICS,
    "failed_fits": FAILED_FITS,
    "gating": GATINGS,
    "operator": OPERATORS,
    "solver": SOLVERS,
    "shock_rule": SHOCK_RULES,
    "stream_a": STREAM_A,
}
_LEAST = {"min_events": 1, "max_lag": 0, "pre_event_window": 1, "steps": 0, "trend_window": 1}
_EVENT_WINDOW_FIT_LAG = 7
_SEASON = {1: 7, 7: 52}  # days a step -> steps a season


@dataclass(frozen=True)
class ContextualDeconvolution(Forecaster):
    """The defaults are the method as the paper states it. See docs/paper/method.md."""

    batch_size: ClassVar[int] = 1024
    unused_in_learning: ClassVar[tuple[str, ...]] = (
        *("pooling", "solver", "steps"),
        *("stream_a", "trend_window"),
    )

    huber_threshold: str = "standard"
    kernel_estimator: str = "ridge"
    kernel_family: str = "doe"
    kernel_channels: Sequence[str] | None = None
    pooling: str = "global"
    pool_statistic: str = "median"
    failed_fits: str = "skip"
    min_events: int = 2
    max_lag: int = 14
    pre_event_window: int = 30
    gating: str = "source"
    operator: str = "causal"
    solver: str = "exact"
    steps: int = 100
    tolerance: float = 1e-8
    lambda_smooth: float = 10.0
    lambda_sparse: float = 8.0
    lambda_kernel: float = 1.0
    shock_rule: str = "channel_mean"
    stream_a: str = "linear"
    trend_window: int = 30
    kernels: PooledKernels | None = None  # set by learn() or with_kernels()

    def __post_init__(self) -> None:
        for name, valid in _OPTIONS.items():
            check_option(name, getattr(self, name), valid)
        for name, least in _LEAST.items():
            check_count(name, getattr(self, name), least)
        for name in ("tolerance", "lambda_smooth", "lambda_sparse", "lambda_kernel"):
            check_positive(name, getattr(self, name))
        if (names := self.kernel_channels) is not None:
            if isinstance(names, str) or not isinstance(names, Sequence):
                raise InputError(f"kernel_channels is {names!r}: give a list of channel names")
            object.__setattr__(self, "kernel_channels", tuple(names))

    @property
    def runs_in_threads(self) -> bool:
        """Whole blocks go through compiled code, which frees the GIL and always ends."""
        in_blocks = self.pooling in ("global", "category")
        is_plain = type(self) is ContextualDeconvolution
        return is_plain and in_blocks and self.solver in ("exact", "fixed_steps")

    def with_kernels(
        self,
        overall: Mapping[str, ArrayLike],
        by_category: Mapping[str, Mapping[str, ArrayLike]] | None = None,
    ) -> ContextualDeconvolution:
        """A copy that takes these kernels (by channel) as its pooled ones, also after learn()."""
        return replace(self, kernels=PooledKernels.from_given(overall, by_category or {}))

    def learn(self, pool: Panel) -> ContextualDeconvolution:
        """A copy that carries the kernels pooled over these series, by category and overall."""
        if self.kernels is not None and self.kernels.given:
            return self
        names, learned = pool.calendar.channels, self._learned_channels(pool)
        if not learned:
            return replace(self, kernels=PooledKernels())
        blocks, failures = map_blocks(
            lambda block: (block.categories, self._own_kernels(block, names, learned)), pool
        )
        estimates = {
            name: Estimates(
                np.vstack([np.empty((0, self.max_lag + 1))] + [b[name].kernels for _, b in blocks]),
                np.hstack([np.empty(0, int)] + [b[name].outcome for _, b in blocks]),
            )
            for name in learned
        }
        categories = [category for found, _ in blocks for category in found]
        pooled = pool_kernels(
            estimates, categories, self.pool_statistic, self.failed_fits, len(failures)
        )
        return replace(self, kernels=pooled)

    def forecast(self, history: Panel) -> Forecast:
        """An unlearned model first learns its kernels from ``history``."""
        return self._run(history, keep_days=False).forecast

    def decompose(self, history: Panel) -> Decomposition:
        """The forecast together with its parts, and the parts of the past."""
        return self._run(history, keep_days=True)

    def _learned_channels(self, panel: Panel) -> tuple[str, ...]:
        names = panel.calendar.channels
        if self.kernel_family == "impulse" or self.operator == "identity" or not names:
            return ()
        if self.kernel_channels is None:
            return names if self.kernel_estimator == "ridge" else names[:1]
        for name in self.kernel_channels:
            check_option("an entry of kernel_channels", name, names)
        return tuple(name for name in names if name in self.kernel_channels)

    def _own_kernels(
        self, block: Block, names: Sequence[str], learned: Sequence[str]
    ) -> dict[str, Estimates]:
        trend = detrend(block.demand, self.huber_threshold, self.lambda_smooth)
        residuals, events = block.demand - trend.values, block.past_events
        positions = [names.index(name) for name in learned]
        if self.kernel_estimator == "ridge":
            every = ridge_kernels(
                residuals, events, self.max_lag, self.lambda_kernel, self.min_events
            )
            found, fit_lag = [every[position] for position in positions], self.max_lag
        else:
            settings = (self.max_lag, self.pre_event_window, self.min_events)
            found = [event_window_kernels(residuals, events[p], *settings) for p in positions]
            fit_lag = _EVENT_WINDOW_FIT_LAG
        return {
            name: replace(one, kernels=fit_family(one.kernels, self.kernel_family, fit_lag).curves)
            for name, one in zip(learned, found, strict=True)
        }

    def _assign_kernels(
        self, block: Block, names: Sequence[str], pooled: PooledKernels, n_lags: int
    ) -> tuple[Floats, NDArray[np.bool_]]:
        """The kernels (series, channels, lags), and which series got a stand-in."""
        kernels = np.zeros((len(block.rows), len(names), n_lags))
        kernels[:, :, 0] = 1.0
        fallback = np.zeros(len(block.rows), np.bool_)
        learned = [name for name in names if name in pooled.channels]
        needs_own = learned and self.pooling in ("sku", "adaptive")
        own = self._own_kernels(block, names, learned) if needs_own else {}
        alike = equal_rows(block.rows if own else np.array(block.categories, str)[:, None])
        for name in learned:
            channel = names.index(name)
            n_events = len(event_starts(block.past_events[channel]))
            for rows in alike:
                i = rows[0]
                fitted = name in own and own[name].outcome[i] == Outcome.FITTED
                its_own = own[name].kernels[i] if fitted else None
                kernel, stand_in = pooled.choose(
                    self.pooling, name, block.categories[i], its_own, n_events
                )
                kernels[rows, channel, : len(kernel)] = kernel
                fallback[rows] |= stand_in
        return kernels, fallback

    def _run(self, history: Panel, keep_days: bool) -> Decomposition:
        pooled = self.kernels or self.learn(history).kernels
        assert pooled is not None
        names = history.calendar.channels
        for name in pooled.channels if pooled.given else ():
            check_option("the channel of a given kernel", name, names)
        n_lags = max(self.max_lag + 1, pooled.n_lags)
        out = blank_decomposition(history, n_lags, keep_days)
        out.diagnostics["kernel_support"][:] = pooled.support
        period = _SEASON.get(history.step_days, 1)

        def work(block: Block) -> None:
            kernels, fallback = self._assign_kernels(block, names, pooled, n_lags)
            out.diagnostics["fallback"][block.rows] = fallback
            for same in equal_rows(kernels):
                chosen = slice(None) if len(same) == len(kernels) else same  # spares a copy
                part = replace(block, rows=block.rows[chosen], demand=block.demand[chosen])
                self._fit(part, kernels[same[0]], period, out)

        _, failures = map_blocks(work, history)
        for row in np.flatnonzero(~np.isfinite(out.diagnostics["objective"])).tolist():
            failures.setdefault(row, f"the {self.solver} solver found no finite solution")
        out.forecast.values[list(failures)] = np.nan
        return replace(out, forecast=replace(out.forecast, failures=failures))

    def _fit(self, block: Block, kernels: Floats, period: int, out: Decomposition) -> None:
        """Solve and forecast series that share one operator, into their rows of ``out``."""
        operator = build_operator(block.past_events, kernels, self.gating, self.operator)
        solution = solve(
            block.demand,
            operator,
            self.solver,
            lambda_smooth=self.lambda_smooth,
            lambda_sparse=self.lambda_sparse,
            tolerance=self.tolerance,
            steps=self.steps,
        )
        baseline, shocks = solution.baseline, solution.shocks
        horizon = out.stream_a.shape[1]
        stream_a = extend_baseline(baseline, horizon, self.stream_a, self.trend_window, period)
        stream_b = inject_events(
            baseline, shocks, block.events, kernels, self.shock_rule, self.gating, self.operator
        )
        record(out, block, solution, apply_operator(operator, shocks), kernels, stream_a, stream_b)

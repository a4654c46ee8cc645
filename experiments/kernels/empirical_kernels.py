"""Each series' response to an event before any parametric fit, and its summary by category."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cd.blocks import Block, map_blocks
from cd.detrending import detrend
from cd.kernels import event_window_kernels, ridge_kernels
from cd.model import ContextualDeconvolution
from cd.options import check_option
from cd.panel import Floats, Rows
from experiments.harness.data.samples import Basis, Sample
from experiments.harness.study import Study

GLOBAL = "global"


@dataclass(frozen=True, eq=False)
class EmpiricalKernels:
    """``kernels`` is (series, lags): 1 at lag 0, or a row of NaN where none could be estimated."""

    kernels: Floats
    categories: NDArray[np.str_]  # in lower case
    channel: str
    sample: Sample

    @property
    def basis(self) -> Basis:
        basis = replace(self.sample.basis, size=len(self.kernels))
        missing = len(self.sample) - len(self.fitted())
        left_out = f" {missing:,} had too few usable events or no clear effect, and are left out."
        return replace(basis, note=basis.note + left_out) if missing else basis

    def take(self, rows: Rows) -> EmpiricalKernels:
        """Some of the rows, as a bootstrap needs them."""
        return replace(self, kernels=self.kernels[rows], categories=self.categories[rows])

    def only_fitted(self) -> EmpiricalKernels:
        """So that a verdict knows how few series a summary may rest on."""
        return self.take(np.flatnonzero(~np.isnan(self.kernels[:, 0])))

    def members(self, group: str = GLOBAL) -> NDArray[np.bool_]:
        """Which series belong to a category; all do to ``GLOBAL``."""
        return (self.categories == group) | (group == GLOBAL)

    def fitted(self, group: str = GLOBAL) -> Floats:
        return self.kernels[self.members(group) & ~np.isnan(self.kernels[:, 0])]

    def median(self, group: str = GLOBAL) -> Floats:
        """Lag by lag; NaN where no series of the group has a kernel."""
        kernels = self.fitted(group)
        return np.median(kernels, axis=0) if len(kernels) else np.full(kernels.shape[1], np.nan)


def empirical_kernels(
    study: Study,
    sample: Sample,
    max_lag: int | None = None,
    min_events: int | None = None,
    channel: str | None = None,
) -> EmpiricalKernels:
    """From the training days, with CD's settings unless given, for the first channel by default.

    The estimator is the protocol's: ``study.switched({"kernel_estimator": ...})`` picks the other.
    """
    given = {"max_lag": max_lag, "min_events": min_events}
    model = study.method("cd", **{k: v for k, v in given.items() if v is not None}).forecaster
    assert isinstance(model, ContextualDeconvolution)
    history = sample.history
    names = history.calendar.channels
    channel = next(iter(names), "") if channel is None else channel
    check_option("the channel of a kernel", channel, names)
    kernels = np.full((len(history), model.max_lag + 1), np.nan)

    def estimate(block: Block) -> None:
        kernels[block.rows] = _estimate(model, block, names.index(channel))

    map_blocks(estimate, history)
    categories = history.labels.get("category", np.full(len(history), ""))
    return EmpiricalKernels(kernels, np.char.lower(categories), channel, sample)


def _estimate(model: ContextualDeconvolution, block: Block, channel: int) -> Floats:
    trend = detrend(block.demand, model.huber_threshold, model.lambda_smooth)
    residuals, events = block.demand - trend.values, block.past_events
    if model.kernel_estimator == "ridge":
        every = ridge_kernels(
            residuals, events, model.max_lag, model.lambda_kernel, model.min_events
        )
        return every[channel].kernels
    return event_window_kernels(
        residuals, events[channel], model.max_lag, model.pre_event_window, model.min_events
    ).kernels


def energy_within(kernel: Floats, lag: int) -> float:
    """The share of the kernel's sum of squares that lies in lags 0 to ``lag``."""
    return float(np.sum(kernel[: lag + 1] ** 2) / np.sum(kernel**2))


def carry_over_lag(kernel: Floats, threshold: float = 0.1) -> float:
    """The last lag of the unbroken run from 0 that is at least this share of lag 0 in size."""
    if np.isnan(kernel).any():
        return np.nan
    return float(np.cumprod(np.abs(kernel) >= threshold * abs(kernel[0])).sum() - 1)

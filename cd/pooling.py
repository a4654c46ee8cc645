"""Kernels shared across series, and the rule that hands each series one of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from cd.errors import InputError
from cd.kernels import Estimates, Outcome
from cd.panel import Floats

POOLINGS = ("sku", "category", "global", "adaptive")
POOL_STATISTICS = ("median", "trimmed_mean")
FAILED_FITS = ("skip", "impulse")
_RICH_HISTORY, _MODERATE_HISTORY = 10, 3  # events
_TRIMMED = 0.1  # of the series, at each end

Kernel = tuple[float, ...]
_IMPULSE: Kernel = (1.0,)


@dataclass(frozen=True)
class PooledKernels:
    """Plain data. A channel or category in which no series could be fitted has no entry."""

    channels: tuple[str, ...] = ()  # those that should get a kernel; the rest get the impulse
    overall: dict[str, Kernel] = field(default_factory=dict)  # channel -> kernel
    by_category: dict[str, dict[str, Kernel]] = field(default_factory=dict)  # category -> channel
    counts: dict[str, dict[str, int]] = field(default_factory=dict)  # channel -> outcome -> series
    given: bool = False  # supplied by the caller, so never learned anew

    @classmethod
    def from_given(
        cls, overall: Mapping[str, ArrayLike], by_category: Mapping[str, Mapping[str, ArrayLike]]
    ) -> PooledKernels:
        categories = {str(name): _checked(by_category[name]) for name in sorted(by_category)}
        channels = sorted(set(overall).union(*categories.values()))
        return cls(tuple(channels), _checked(overall), categories, given=True)

    @property
    def n_lags(self) -> int:
        """The length of the longest kernel."""
        levels = (self.overall, *self.by_category.values())
        return max((len(kernel) for level in levels for kernel in level.values()), default=1)

    @property
    def support(self) -> int:
        """The fewest series behind any learned overall kernel; 0 if there is no such kernel."""
        fitted = [self.counts[name]["fitted"] for name in self.overall if name in self.counts]
        return min(fitted, default=0)

    def choose(
        self, pooling: str, channel: str, category: str | None, own: Floats | None, n_events: int
    ) -> tuple[Floats, bool]:
        """A series' kernel, and whether it had to stand in for the one that was asked for."""
        overall = self.overall.get(channel)
        of_category = None if category is None else self.by_category.get(category, {}).get(channel)
        ranked: list[Floats | Kernel | None]
        if pooling == "sku":
            ranked = [own, overall]
        elif pooling == "global" or (pooling == "adaptive" and n_events < _MODERATE_HISTORY):
            ranked = [overall]
        elif pooling == "category" or n_events < _RICH_HISTORY:
            ranked = [of_category, overall]
        elif own is None:
            ranked = [None, of_category, overall]
        else:
            ranked = [_shrunk(own, of_category, n_events), _shrunk(own, overall, n_events), own]
        kernel = next(kernel for kernel in (*ranked, _IMPULSE) if kernel is not None)
        return np.asarray(kernel), ranked[0] is None


def pool_kernels(
    estimates: Mapping[str, Estimates],
    categories: Sequence[str | None],
    statistic: str = "median",
    failed_fits: str = "skip",
    unusable: int = 0,
) -> PooledKernels:
    """Pool each channel's per-series kernels lag by lag, within each category and over all."""
    labels = np.array(categories, dtype=object)
    names = sorted({name for name in categories if name is not None})
    pooled = PooledKernels(tuple(estimates))
    for channel, found in estimates.items():
        pooled.counts[channel] = {
            **{outcome.name.lower(): int((found.outcome == outcome).sum()) for outcome in Outcome},
            "unusable": unusable,
        }
        kept, kernels = found.outcome == Outcome.FITTED, found.kernels
        if failed_fits == "impulse":
            kernels = np.where(kept[:, None], kernels, np.eye(1, kernels.shape[1]))
            kept = np.ones_like(kept)
        if kept.any():
            pooled.overall[channel] = _centre(kernels[kept], statistic)
        for name in names:
            if (members := kept & (labels == name)).any():
                kernel = _centre(kernels[members], statistic)
                pooled.by_category.setdefault(name, {})[channel] = kernel
    return pooled


def _centre(kernels: Floats, statistic: str) -> Kernel:
    if statistic == "median":
        return tuple(np.median(kernels, axis=0).tolist())
    cut = int(_TRIMMED * len(kernels))  # Sorted, so that the order of the series does not matter.
    return tuple(np.sort(kernels, axis=0)[cut : len(kernels) - cut].mean(axis=0).tolist())


def _shrunk(own: Floats, target: Kernel | None, n_events: int) -> Floats | None:
    """The pooled kernel counts for as many events as it takes to be given an own kernel."""
    if target is None:
        return None
    weight = n_events / (n_events + _RICH_HISTORY)
    blend = np.zeros(max(len(own), len(target)))
    blend[: len(own)] += weight * own
    blend[: len(target)] += (1 - weight) * np.array(target)
    return blend


def _checked(kernels: Mapping[str, ArrayLike]) -> dict[str, Kernel]:
    checked = {}
    for channel in sorted(kernels):
        values = np.asarray(kernels[channel], dtype=np.float64)
        if values.ndim != 1 or not values.size or not np.isfinite(values).all():
            raise InputError(f"the kernel of {channel!r} must be finite numbers, one for each lag")
        checked[channel] = tuple(values.tolist())
    return checked

"""Generated series whose baseline, shocks and kernel are known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from cd.errors import InputError
from cd.kernels import family_curves
from cd.operator import build_operator
from cd.options import check_count
from cd.panel import Calendar, Floats, Panel
from experiments.harness.data.samples import SYNTHETIC, Dataset, Sample

CHANNELS = PROMOTION, SNAP = ("promotion", "snap")
MAX_LAG = 14
# Stratum -> the range of its level, and its slope.
_AUTHORS_STRATA = {"high": (80, 150, 0.03), "medium": (40, 80, 0.02), "low": (10, 40, 0.01)}
_FIRST_START, _QUIET_END = 20, 30  # days without a promotion's start, at the two ends


@dataclass(frozen=True)
class Doe:
    """A difference of exponentials. The defaults are the authors'."""

    alpha: float = 1.0
    beta: float = 0.6
    tau1: float = 2.0
    tau2: float = 5.0

    def curve(self) -> Floats:
        """Scaled to 1 at lag 0, as every estimate is."""
        return family_curves("doe", MAX_LAG, **asdict(self))


DEFAULT_KERNEL = Doe()


@dataclass(frozen=True, eq=False)
class Series:
    demand: Floats
    expected: Floats  # the demand without its noise
    baseline: Floats
    shocks: Floats
    events: Floats  # (channels, days), in the order of CHANNELS
    kernel: Doe = DEFAULT_KERNEL


def _seasonal_baseline(days: int, level: float, slope: float) -> Floats:
    t = np.arange(days)
    week, year = np.cos(2 * np.pi * (t % 7) / 7), np.sin(2 * np.pi * (t // 30 % 12) / 12)
    return level + 5 + slope * t - 8 * week + 12 * year


def authors_series(
    stream: np.random.RandomState,
    days: int = 730,
    promotions: int = 12,
    noise_sd: float = 4.0,
    level: float = 100.0,
    slope: float = 0.02,
    kernel: Doe = DEFAULT_KERNEL,
) -> Series:
    """The authors' generator, draw for draw. A response stops when its promotion ends."""
    check_count("the days of a synthetic series", days, _FIRST_START + _QUIET_END + 1)
    check_count("the number of promotions", promotions, 0)
    events, shocks = np.zeros((2, days)), np.zeros(days)
    for _ in range(promotions):
        start = stream.randint(_FIRST_START, days - _QUIET_END)
        duration, depth = stream.randint(3, 8), stream.uniform(0.05, 0.5)
        events[0, start : start + duration] = 1
        shocks[start] = 96 * (2 * depth) ** 0.6 * (1.4 if start % 7 in (4, 5) else 1)
    spacing = max(days // 24, 14)
    snap_days = np.arange(spacing, days, spacing)
    events[1, snap_days], shocks[snap_days] = 1, stream.uniform(15, 25, len(snap_days))

    baseline = _seasonal_baseline(days, level, slope)
    kernels = [(kernel.alpha - kernel.beta) * kernel.curve(), family_curves("impulse", MAX_LAG)]
    expected = baseline + build_operator(events, kernels, "receiving") @ shocks
    demand = np.maximum(expected + stream.normal(0, noise_sd, days), 0)
    return Series(demand, expected, baseline, shocks, events, kernel)


def authors_strata(size: int = 30, seed: int = 42) -> dict[str, list[Series]]:
    """The authors' stratified set: ``size`` series in all, dealt to three strata in turn."""
    check_count("the size of the stratified set", size, len(_AUTHORS_STRATA))
    strata: dict[str, list[Series]] = {name: [] for name in _AUTHORS_STRATA}
    stream = np.random.RandomState(seed)
    for i in range(size):
        name = list(strata)[i % len(strata)]
        lowest, highest, slope = _AUTHORS_STRATA[name]
        rate, fast, slow = (6, (2.0, 3.5), (5.0, 8.0)) if i % 2 else (24, (1.5, 2.5), (3.5, 5.5))
        level, promotions = stream.uniform(lowest, highest), stream.poisson(rate)
        kernel = Doe(tau1=stream.uniform(*fast), tau2=stream.uniform(*slow))
        # The next series' parameters continue this one's stream.
        stream = np.random.RandomState(seed + i)
        series = authors_series(stream, 730, promotions, level=level, slope=slope, kernel=kernel)
        strata[name].append(series)
    return strata


def spaced_days(generator: np.random.Generator, days: int, count: int, gap: int) -> np.ndarray:
    """Random days in order, at least ``gap`` apart and that far from the last day."""
    check_count("the number of events", count, 1)
    if count * gap > days:
        raise InputError(f"{count} events, {gap} days apart, do not fit in {days} days.")
    return np.sort(generator.integers(0, days - count * gap + 1, count)) + gap * np.arange(count)


def one_day_events(baseline: Floats, shocks: Floats) -> tuple[Floats, Floats]:
    """The calendar of these shocks, and the expected demand under the paper's forward model."""
    events = np.array([shocks != 0], dtype=np.float64)
    return events, baseline + build_operator(events, DEFAULT_KERNEL.curve()) @ shocks


def poisson_series(
    generator: np.random.Generator, mean: float, days: int, promotions: int, lift: Sequence[float]
) -> Series:
    """Ours, from the text: Poisson counts, with one-day promotions whose responses never overlap.

    The baseline has the authors' shape. ``lift`` is the range of a shock, as a multiple of it.
    """
    baseline, shocks = _seasonal_baseline(days, 100.0, 0.02), np.zeros(days)
    starts = spaced_days(generator, days, promotions, MAX_LAG + 1)
    shocks[starts] = baseline[starts] * generator.uniform(lift[0], lift[1], promotions)
    events, expected = one_day_events(baseline, shocks)
    expected = np.maximum(expected, 0)
    scale = mean / expected.mean()
    demand = generator.poisson(scale * expected).astype(np.float64)
    return Series(demand, scale * expected, scale * baseline, scale * shocks, events)


def as_panel(series: Sequence[Series]) -> Panel:
    if not series:
        raise InputError("A synthetic study needs at least one series.")
    events = np.stack([one.events for one in series], axis=1)
    calendar = Calendar.per_series(dict(zip(CHANNELS, events, strict=False)))
    return Panel.from_arrays([one.demand for one in series], calendar)


def as_sample(series: Sequence[Series], horizon: int, is_papers: bool = False) -> Sample:
    """For ``study.evaluate``. Captions and scores name its data as synthetic."""
    panel = as_panel(series)
    dataset = Dataset(SYNTHETIC, panel, lambda: panel, simulated=False, complete=True)
    return Sample(dataset, np.arange(len(panel)), horizon, is_papers)

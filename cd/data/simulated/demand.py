"""The demand model that both simulated layouts share."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cd.errors import InputError
from cd.panel import Floats

ROWS_AT_ONCE = 2000
MIN_DAYS = 100
_WEEKDAY_EFFECT = np.array([-0.05, -0.13, -0.15, -0.13, 0.0, 0.24, 0.22])  # Monday first
_CARRY_OVER = (1.0, 0.3, 0.1, -0.05, -0.05)  # an event's effect by lag: an echo, then a dip
_LATE_LAUNCH_SHARE = 0.35
_GAMMA_SHAPE = 4.0  # of the day-to-day noise in the rate, which overdisperses the counts


def seeded_generator(n_series: int, n_days: int, seed: int) -> np.random.Generator:
    if n_series < 1 or n_days < MIN_DAYS or seed < 0:
        raise InputError(
            f"Cannot simulate {n_series} series of {n_days} days with seed {seed}. "
            f"Ask for at least 1 series and {MIN_DAYS} days, with a seed of 0 or more."
        )
    return np.random.default_rng(seed)


def weekdays(dates: NDArray[np.datetime64]) -> NDArray[np.int64]:
    """0 for Monday to 6 for Sunday."""
    return (dates.astype(np.int64) + 3) % 7


def month_days(dates: NDArray[np.datetime64]) -> NDArray[np.str_]:
    """Dates without their year, like 12-25."""
    return np.array([str(date)[5:] for date in dates])


def launch_days(rng: np.random.Generator, n_series: int, n_days: int) -> NDArray[np.int64]:
    late = rng.random(n_series) < _LATE_LAUNCH_SHARE
    return np.where(late, rng.integers(1, n_days // 2, n_series), 0)


def draw_units(
    rng: np.random.Generator,
    level: Floats,
    dates: NDArray[np.datetime64],
    event_effect: Floats,
    on_sale: NDArray[np.bool_],
) -> NDArray[np.int32]:
    """Negative binomial counts (series, days). Effects add on the logarithm of the rate."""
    n_series, n_days = on_sale.shape
    log_rate = np.cumsum(rng.normal(0, 0.012, (n_series, n_days)), axis=1)
    log_rate += rng.uniform(0.4, 1.4, (n_series, 1)) * _WEEKDAY_EFFECT[weekdays(dates)]
    angle = 2 * np.pi * np.arange(n_days) / 365.25
    for wave in (np.sin(angle), np.cos(angle)):
        log_rate += rng.normal(0, 0.1, (n_series, 1)) * wave
    for lag, weight in enumerate(_CARRY_OVER):
        log_rate[:, lag:] += weight * event_effect[:, : n_days - lag]
    rate = level[:, None] * np.exp(log_rate) * on_sale
    return rng.poisson(rng.gamma(_GAMMA_SHAPE, rate / _GAMMA_SHAPE)).astype(np.int32)

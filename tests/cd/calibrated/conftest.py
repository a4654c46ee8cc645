"""Simulated panels with known effects."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from cd.panel import Calendar, Panel

WEEK = np.array([0.8, 0.8, 0.9, 0.9, 1.0, 1.4, 1.2])


@dataclass
class Shop:
    history: Panel
    actual: np.ndarray
    mean: np.ndarray  # the true mean over the horizon
    level: np.ndarray


def _shop(n_series=60, n_days=400, horizon=28, seed=0, lift=2.0, after=0.8, elasticity=-1.5):
    """Weekdays, each series' own promotions with a dip the day after, a holiday, price cuts."""
    random, total = np.random.default_rng(seed), n_days + horizon
    days, shape = np.arange(total), (n_series, total)
    level = np.exp(random.uniform(0, 3, n_series))
    promo = random.random(shape) < 0.06
    fair = days % 100 == 10
    prices = np.where(random.random((n_series, total // 7 + 1)) < 0.15, 1.6, 2.0)[:, days // 7]
    mean = level[:, None] * WEEK[days % 7] * lift**promo * after ** np.roll(promo, 1, axis=1)
    mean = mean * 1.5**fair * (prices / 2) ** elasticity
    labels = {"store": np.arange(n_series) % 3, "item": np.arange(n_series) // 3}
    panel = replace(
        Panel.from_arrays(random.poisson(mean), Calendar.per_series({"promo": promo}), labels),
        holidays=Calendar.shared({"Fair": fair}, n_series),
        prices=prices.astype(np.float32),
    )
    return Shop(*panel.split(horizon), mean[:, n_days:], level)


@pytest.fixture(scope="session")
def make_shop():
    return _shop


@pytest.fixture(scope="session")
def shop():
    return _shop()


@pytest.fixture(scope="session")
def plain():
    """A history with nothing but demand."""

    def build(demand, horizon=14, **fields):
        demand = np.atleast_2d(np.asarray(demand, dtype=float))
        calendar = Calendar.empty(len(demand), demand.shape[1] + horizon)
        return replace(Panel.from_arrays(demand, calendar), **fields)

    return build

"""Simulated shops that shut without saying so."""

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

from cd.calibrated import CalibratedCD
from cd.calibrated.closures import with_closures
from cd.panel import Calendar

DAYS = pd.date_range("2021-01-04", "2025-12-31")
FROM_EASTER = (DAYS - pd.to_datetime([easter(year) for year in DAYS.year])).days.to_numpy()
THANKSGIVING = (DAYS.month == 11) & (DAYS.day_of_week == 3) & ((DAYS.day - 1) // 7 == 3)


def between(first, last):
    return (DAYS.strftime("%m-%d") >= first) & (DAYS.strftime("%m-%d") <= last)


def days_from(named, length):
    return np.convolve(named, np.ones(length))[: len(DAYS)] > 0


@pytest.fixture(scope="module")
def history_of(plain):
    def build(mean, first, origin, named=None, seed=0, **fields):
        """The history from ``first`` to ``origin``, and the true mean of the next four weeks."""
        start, end = DAYS.get_loc(first), DAYS.get_loc(origin)
        days, past = slice(start, end + 28), slice(start, end)
        fields["first_date"] = np.full(len(mean), np.datetime64(first))
        if named:
            fields["holidays"] = Calendar.shared(
                {n: on[days] for n, on in named.items()}, len(mean)
            )
        demand = np.random.default_rng(seed).poisson(mean[:, past])
        return plain(demand, 28, **fields), mean[:, end : end + 28]

    return build


SHUTDOWNS = {
    "two days": (between("12-25", "12-26"), "2024-12-12", {}),
    "four days": (between("12-24", "12-27"), "2024-12-12", {}),
    "a fortnight": (between("08-01", "08-14"), "2025-07-25", {}),
    "Easter": (
        (FROM_EASTER >= -2) & (FROM_EASTER <= 1),
        "2025-04-08",
        {"Easter": FROM_EASTER == 0},
    ),
    "Thanksgiving": (days_from(THANKSGIVING, 4), "2023-11-13", {"Thanksgiving": THANKSGIVING}),
    "unnamed Thanksgiving": (days_from(THANKSGIVING, 4), "2023-11-13", {}),
}


@pytest.mark.parametrize("sundays", [1, 0])
@pytest.mark.parametrize("n_series", [1, 10])
@pytest.mark.parametrize("kind", SHUTDOWNS)
def test_a_yearly_shutdown_is_forecast_and_bends_no_other_day(history_of, kind, n_series, sundays):
    shut, origin, named = SHUTDOWNS[kind]
    mean = np.tile(50 * ~shut * np.where(DAYS.day_of_week == 6, sundays, 1), (n_series, 1))
    history, truth = history_of(mean, "2021-01-04", origin, named)
    values = CalibratedCD().forecast(history).values
    assert values.mean(axis=0) == pytest.approx(truth[0], abs=10 if n_series == 1 else 5)


def test_a_day_of_the_shutdown_that_once_fell_on_a_shut_sunday_is_closed_too(history_of):
    mean = np.tile(50 * ~between("12-24", "12-27") * (DAYS.day_of_week < 6), (5, 1))
    history, truth = history_of(mean, "2022-03-01", "2024-12-12")
    assert CalibratedCD().forecast(history).values.mean(axis=0) == pytest.approx(truth[0], abs=7)


def test_named_days_need_to_have_been_shut_only_once(history_of):
    named = {f"day {offset}": offset == FROM_EASTER for offset in range(-2, 2)}
    mean = np.tile(50 * ~SHUTDOWNS["Easter"][0], (5, 1))
    history, truth = history_of(mean, "2024-01-01", "2025-04-08", named)
    assert CalibratedCD().forecast(history).values.mean(axis=0) == pytest.approx(truth[0], abs=7)


def test_one_store_shuts_and_the_other_does_not(history_of):
    store = np.repeat(["North", "South"], 4)
    mean = 20 * ~((store == "North")[:, None] & between("08-01", "08-05"))
    history, truth = history_of(mean, "2022-01-01", "2025-07-25", labels={"branch": store})
    closed = with_closures(history)[0].closed
    np.testing.assert_array_equal(closed[:, -28:], truth == 0)


@pytest.mark.parametrize(
    "shut",
    [
        between("08-01", "08-05") & (DAYS.year == 2024),
        np.where(DAYS.year == 2023, between("07-29", "08-05"), between("08-03", "08-09")),
        DAYS.day_of_week >= 5,
    ],
    ids=["once", "twice, overlapping", "every weekend"],
)
def test_shut_days_that_do_not_recur_each_year_close_nothing(history_of, shut):
    history, _ = history_of(np.tile(20 * ~shut, (5, 1)), "2023-01-01", "2025-07-25")
    assert with_closures(history)[0].closed is None


def test_chance_zeros_close_nothing(history_of):
    rates = np.geomspace(0.05, 5, 400)[:, None] * np.ones(len(DAYS))
    stores = {"store": np.arange(len(rates)).astype(str)}
    named = {"Easter": FROM_EASTER == 0, "Thanksgiving": THANKSGIVING}
    history, _ = history_of(rates, "2023-01-01", "2025-07-25", named, labels=stores)
    assert with_closures(history)[0].closed is None


def test_a_temperature_of_zero_on_the_one_shut_day_closes_no_other(plain):
    random = np.random.default_rng(0)
    temperature, demand = random.integers(1, 20, 205).astype(float), random.poisson(50, (10, 200))
    temperature[[150, 202]] = demand[:, 150] = 0
    history = plain(demand, 5, measures=Calendar.shared({"temperature": temperature}, 10))
    assert CalibratedCD().forecast(history).values == pytest.approx(50, rel=0.15)

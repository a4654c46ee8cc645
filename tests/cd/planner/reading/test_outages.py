"""Simulated shelves whose time without stock is known by construction."""

import numpy as np
import pandas as pd
import pytest

from cd.errors import InputError


def shelves(freq="D", n_steps=60):
    """A share out of stock in quarters, and sales that fall with it."""
    random = np.random.default_rng(n_steps)
    dates = pd.date_range("2024-01-01", periods=n_steps, freq=freq)
    frame = pd.MultiIndex.from_product([["A", "B"], dates]).to_frame(False, ["sku", "date"])
    out = random.choice([0, 0.25, 0.5, 1], len(frame), p=[0.6, 0.15, 0.15, 0.1])
    return frame.assign(units=random.poisson(40 * (1 - out))), out


def outages(result):
    (driver,) = result.history.drivers.values()
    assert driver.kind in ("stockout", "in_stock")
    return driver.values.ravel()


SPELLINGS = {
    "in_stock": lambda out: 1 - out,
    "out_of_stock": lambda out: out,
    "In stock": lambda out: [f"{1 - share:.0%}" for share in out],
    "Available": lambda out: 100 - 100 * out,
    "OOS %": lambda out: 100 * out,
    "hours_out": lambda out: 12 * out,
    "Out of stock (hours)": lambda out: 16 * out,
    "minutes_in_stock": lambda out: 600 - 600 * out,
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_time_without_stock_becomes_a_share(read, name):
    frame, out = shelves()
    frame[name] = SPELLINGS[name](out)
    for source in (frame, frame.to_csv(index=False, sep=";", decimal=",")):
        result = read(source)
        np.testing.assert_allclose(outages(result), out, atol=1e-6)
        assert ("--open-hours" in result.notes) == ("hours" in name or "minutes" in name)


@pytest.mark.parametrize("freq", ["W", "MS"])
def test_days_without_stock_are_a_share_of_their_week_or_month(read, freq):
    frame, out = shelves(freq)
    frame["days_out_of_stock"] = out * (7 if freq == "W" else frame["date"].dt.days_in_month)
    np.testing.assert_allclose(outages(read(frame)), out, atol=1e-6)


def test_a_length_of_day_that_the_file_does_not_show_is_asked_for(read):
    frame, out = shelves()
    frame, out = frame.assign(units=frame["units"].mask(out == 1, 40)), out % 1
    frame["hours_out"] = 16 * out
    assert "check:   'hours_out' holds hours" in (result := read(frame)).notes
    assert (outages(result) == (out > 0)).all()
    np.testing.assert_allclose(outages(read(frame, open_hours=16)), out)
    with pytest.raises(InputError, match="not between 0 and 6"):
        read(frame, open_hours=6, stockout_col="hours_out")


def test_days_added_up_to_weeks_give_their_mean_share(read):
    frame, out = shelves(n_steps=56)
    result = read(frame.assign(in_stock=1 - out), freq="weekly")
    np.testing.assert_allclose(outages(result), out.reshape(-1, 7).mean(axis=1), atol=1e-6)


def stocked(seed=0, n_days=90):
    """Deliveries of 60 every 10 days, against a demand of 8 a day."""
    rows, level = [], 0
    for day, demand in enumerate(np.random.default_rng(seed).poisson(8, n_days)):
        opening = level + 60 * (day % 10 == 0)
        level = max(opening - demand, 0)
        rows.append((pd.Timestamp("2024-01-01") + pd.Timedelta(days=day), opening, level))
    frame = pd.DataFrame(rows, columns=["date", "opening", "closing"])
    return frame[["date"]].assign(units=frame["opening"] - frame["closing"]), frame


@pytest.mark.parametrize("moment", ["opening", "closing"])
def test_a_stock_column_at_0_is_an_empty_shelf(read, moment):
    frame, levels = stocked()
    frame["stock"] = levels[moment]
    for source in (frame, frame[::-1], frame[(frame["units"] > 0) | (frame.index == 89)]):
        assert (outages(read(source)) == (levels["closing"] == 0)).all()


def test_a_count_that_does_not_limit_sales_marks_nothing(read):
    frame, _ = stocked()
    frame["units"] = np.random.default_rng(0).poisson(1, len(frame))
    falling = 20 - frame["units"].cumsum()
    for stock in (0, falling, falling.clip(lower=0)):
        assert not read(frame.assign(stock=stock)).history.drivers

"""Situations that a planner would see at a glance, over several steps, sizes and seeds."""

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

from cd.planner import DemandPlanner

pytestmark = pytest.mark.slow

FREQUENCIES = {"daily": "D", "weekly": "W-MON", "monthly": "MS"}


def dates(step, first, last):
    return pd.date_range(first, last, freq=FREQUENCIES[step])


def planned(days, means, origin, seed=0, columns=None, options=None, **plan):
    """The planner, and each item's forecast beside its true mean. Sales are Poisson."""
    random = np.random.default_rng(seed)
    frames = [
        pd.DataFrame({"ds": days, "unique_id": item, "mean": mean, **(columns or {})})
        for item, mean in means.items()
    ]
    table = pd.concat(frames, ignore_index=True)
    table["y"] = np.where(table["ds"] < origin, random.poisson(table["mean"]), np.nan)
    planner = DemandPlanner(**options or {}).fit(table.drop(columns="mean"))
    result = planner.plan(int((days >= origin).sum()), **plan)
    forecast = result.forecast.merge(table[["unique_id", "ds", "mean"]])
    return planner, forecast.set_index(["unique_id", "ds"]), result.stock.set_index("unique_id")


def ratio(forecast, item):
    return forecast.loc[item, "forecast"].sum() / forecast.loc[item, "mean"].sum()


def said(planner):
    return "\n".join(map(str, planner.notes))


@pytest.mark.parametrize("step", FREQUENCIES)
@pytest.mark.parametrize(
    ("years", "size", "months"), [(3, 30, [12]), (2, 8, [6, 7, 8]), (5, 4, [3, 4])]
)
def test_an_item_that_sells_for_part_of_each_year(step, years, size, months):
    origin = pd.Timestamp(2025, months[0], 1)
    days = dates(
        step, origin - pd.DateOffset(years=years, months=2), origin + pd.Timedelta(days=27)
    )
    size *= {"daily": 1, "weekly": 7, "monthly": 30}[step]
    means = {"seasonal": size * days.month.isin(months), "flat": np.full(len(days), size)}
    planner, forecast, stock = planned(days, means, origin, seed=years)
    assert ratio(forecast, "seasonal") == pytest.approx(1, abs=0.22)
    assert ratio(forecast, "flat") == pytest.approx(1, abs=0.13)
    assert "discontinued" not in said(planner) and not stock["flag"].any()


@pytest.mark.parametrize("step", FREQUENCIES)
def test_an_items_own_season_stays_out_of_its_neighbours(step):
    days = dates(step, "2021-06-01", "2025-01-20")
    size = {"daily": 15, "weekly": 100, "monthly": 400}[step]
    means = {f"flat{k}": np.full(len(days), size) for k in range(6)}
    means["stollen"] = size * (0.2 + 6 * np.exp(-(((days.day_of_year - 340) / 18) ** 2)))
    _, forecast, _ = planned(days, means, "2024-11-01")
    assert ratio(forecast, "stollen") == pytest.approx(1, abs=0.15)
    flat = forecast.drop("stollen")
    assert flat["forecast"].sum() / flat["mean"].sum() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("n_items", [1, 20])
def test_a_date_that_stands_out_each_year_needs_no_calendar(n_items):
    days = dates("daily", "2022-03-01", "2025-01-06")
    mean = 40 * np.select([days.day_of_year == 1, days.strftime("%m%d") == "1225"], [3, 0], 1)
    _, forecast, _ = planned(days, dict.fromkeys(map(str, range(n_items)), mean), "2024-12-10")
    daily = forecast.groupby("ds")["forecast"].mean()
    assert daily["2024-12-25"] < 5 and daily["2025-01-01"] == pytest.approx(120, rel=0.2)
    assert daily["2024-12-27"] == pytest.approx(40, rel=0.2)


@pytest.mark.parametrize("step", ["daily", "weekly"])
@pytest.mark.parametrize("length", [28, 42, 56, 84, 140])
def test_a_long_first_promotion_does_not_become_the_baseline(step, length):
    days, origin = dates(step, "2024-01-01", "2024-12-01"), pd.Timestamp("2024-11-04")
    promo = (days < origin) & (days >= origin - pd.Timedelta(days=length))
    mean = {"daily": 20, "weekly": 140}[step] * np.where(promo, 3, 1)
    _, forecast, _ = planned(days, {"jam": mean}, origin, length, {"promo": promo.astype(int)})
    assert ratio(forecast, "jam") == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("step", ["daily", "weekly"])
@pytest.mark.parametrize(("length", "lift"), [(10, 3), (30, 3), (45, 0.4), (70, 2)])
def test_a_named_period_that_moves_each_year(step, length, lift):
    starts = pd.Timestamp("2022-04-04") + pd.to_timedelta(350 * np.arange(4), "D")
    days = dates(step, "2022-01-01", starts[-1] + pd.Timedelta(days=length - 1))
    on = np.any([(days >= s) & (days < s + pd.Timedelta(days=length)) for s in starts], axis=0)
    mean = {"daily": 20, "weekly": 140}[step] * np.where(on, lift, 1)
    columns = {"event": np.where(on, "Fast", "")}
    _, forecast, _ = planned(days, {"dates": mean}, starts[-1], length, columns)
    assert ratio(forecast, "dates") == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("step", "first", "last", "lift", "neighbours"),
    [
        ("daily", -14, -1, 4, 0),
        ("daily", -10, -1, 3, 8),
        ("daily", -28, -1, 2, 1),
        ("daily", 2, 12, 0.4, 0),
        ("weekly", -21, -1, 3, 2),
    ],
)
def test_the_weeks_around_a_holiday_are_learnt(step, first, last, lift, neighbours):
    sunday = pd.Timestamp(easter(2025))
    days = dates(step, "2021-01-01", sunday + pd.Timedelta(days=last))
    from_easter = (days - pd.to_datetime([easter(year) for year in days.year])).days
    size = {"daily": 12, "weekly": 84}[step]
    means = {f"flat{k}": np.full(len(days), size) for k in range(neighbours)}
    means["egg"] = size * np.where((from_easter >= first) & (from_easter <= last), lift, 1)
    origin = sunday + pd.Timedelta(days=first)
    _, forecast, _ = planned(days, means, origin, options={"holidays": "DE"})
    assert ratio(forecast, "egg") == pytest.approx(1, abs=0.22)
    assert not neighbours or ratio(forecast, "flat0") == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("country", ["US", "GB", "CA", "AU"])
def test_a_day_off_in_lieu_is_not_the_holiday(country):
    days = dates("daily", "2020-01-01", "2022-12-28")
    key = days.strftime("%m%d")
    mean = np.select([key == "1224", key == "1225", key == "1226"], [300, 0, 70], 100)
    _, forecast, _ = planned(
        days, dict.fromkeys("ab", mean), "2022-12-11", options={"holidays": country}
    )
    daily = forecast.groupby("ds")["forecast"].mean()
    assert daily["2022-12-24":"2022-12-27"].tolist() == pytest.approx(
        [300, 0, 70, 100], rel=0.2, abs=12
    )


@pytest.mark.parametrize("step", FREQUENCIES)
@pytest.mark.parametrize(
    ("n_steps", "ago", "size", "order"), [(100, 1, 35, 2000), (14, 2, 10, 150), (40, 3, 2, 60)]
)
def test_one_bulk_order_is_set_aside_and_named(step, n_steps, ago, size, order):
    days = pd.date_range("2016-01-04", periods=n_steps, freq=FREQUENCIES[step])
    table = pd.DataFrame({"ds": days, "y": np.random.default_rng(ago).poisson(size, n_steps)})
    usual = DemandPlanner().fit(table).plan(4, lead_time=2)
    table.loc[n_steps - ago, "y"] = order
    planner = DemandPlanner().fit(table)
    plan = planner.plan(4, lead_time=2)
    assert plan.forecast["forecast"].sum() == pytest.approx(
        usual.forecast["forecast"].sum(), rel=0.25
    )
    assert plan.stock["order_up_to"][0] == pytest.approx(usual.stock["order_up_to"][0], rel=0.3)
    assert f"sold {order:,} on {days[-ago].date()}" in said(planner)
    assert plan.stock["flag"][0] == "outlier"


@pytest.mark.parametrize(
    ("step", "ago", "before", "after"),
    [
        *[("daily", ago, *levels) for ago in (14, 19, 45, 100) for levels in ((20, 60), (60, 20))],
        ("daily", 28, 5, 15),
        ("daily", 21, 200, 130),
        ("weekly", 4, 140, 420),
        ("weekly", 6, 300, 100),
        ("monthly", 3, 200, 500),
    ],
)
def test_a_plain_step_in_level_is_followed(step, ago, before, after):
    n_steps, ahead = {"daily": (300, 28), "weekly": (80, 4), "monthly": (36, 3)}[step]
    days = pd.date_range("2020-01-06", periods=n_steps + ahead, freq=FREQUENCIES[step])
    means = {"moved": np.where(np.arange(len(days)) < n_steps - ago, before, after)}
    means["flat"] = np.full(len(days), before)
    _, forecast, _ = planned(days, means, days[n_steps], ago)
    assert ratio(forecast, "moved") == pytest.approx(1, abs=0.15)
    assert ratio(forecast, "flat") == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("step", "ago"), [("daily", 15), ("daily", 90), ("weekly", 4), ("monthly", 3)]
)
def test_an_item_that_stopped_is_flagged_and_a_slow_one_is_not(step, ago):
    days = pd.date_range("2015-01-05", periods=124, freq=FREQUENCIES[step])
    position = np.arange(len(days))
    means = {
        "stopped": 20 * (position < 120 - ago),
        "slow": np.full(124, 0.1),
        "flat": np.full(124, 20),
    }
    planner, forecast, stock = planned(days, means, days[120])
    assert stock.index[stock["flag"] == "stopped"].tolist() == ["stopped"]
    assert "may be discontinued: 'stopped'" in said(planner)
    assert forecast.loc["stopped", "forecast"].mean() < 8


@pytest.mark.parametrize("step", FREQUENCIES)
def test_a_first_sale_goes_on_as_the_files_other_first_sales_did(step):
    days = pd.date_range("2018-01-01", periods=60, freq=FREQUENCIES[step])
    once = pd.DataFrame({"ds": days[1::2], "unique_id": [f"r{k:02}" for k in range(30)], "y": 12})
    table = pd.concat([once, pd.DataFrame({"ds": days, "unique_id": "steady", "y": 5})])
    totals = DemandPlanner().fit(table).predict(4).groupby("unique_id")["forecast"].sum()
    assert totals["r29"] < 6 and totals.drop("steady").sum() < 15


@pytest.mark.parametrize("step", FREQUENCIES)
def test_a_launch_is_forecast_from_its_category(step):
    days, random = (
        pd.date_range("2018-01-01", periods=64, freq=FREQUENCIES[step]),
        np.random.default_rng(0),
    )
    frames = [
        pd.DataFrame(
            {"ds": days[:60], "sku": f"{name}{k}", "category": name, "y": random.poisson(size, 60)}
        )
        for name, size in (("mugs", 12), ("pens", 90))
        for k in range(3)
    ]
    frames.append(pd.DataFrame({"ds": days[60:], "sku": "new", "category": "mugs", "y": np.nan}))
    planner = DemandPlanner().fit(pd.concat(frames))
    plan = planner.plan(4)
    new, old = (plan.forecast[plan.forecast["unique_id"] == item] for item in ("new", "mugs0"))
    assert new["forecast"].mean() == pytest.approx(12, rel=0.2) and set(new["rule"]) == {"new_item"}
    assert (new["q95"] - new["q05"]).mean() > 1.3 * (old["q95"] - old["q05"]).mean()
    assert "taken from the items of its 'category'" in said(planner)
    assert plan.stock.set_index("unique_id")["flag"]["new"] == "new"


@pytest.mark.parametrize("step", FREQUENCIES)
@pytest.mark.parametrize("name", ["temperature", "open", "event"])
def test_a_known_measurement_is_used_whatever_its_name(step, name):
    days = pd.date_range("2018-01-01", periods=110, freq=FREQUENCIES[step])
    degrees = np.random.default_rng(1).normal(5, 7, 110).round(1)
    means = {"ice": 200 * np.exp(0.04 * degrees), "soup": 200 * np.exp(-0.03 * degrees)}
    _, forecast, _ = planned(days, means, days[100], 0, {name: degrees}, {"known_cols": [name]})
    assert (forecast["forecast"] / forecast["mean"] - 1).abs().mean() < 0.07
    assert forecast[f"part_{name}"].abs().mean() > 10


def test_days_open_in_a_week_scale_its_sales():
    days = pd.date_range("2022-01-03", periods=84, freq="W-MON")
    open_days = np.r_[
        np.random.default_rng(0).choice([0, 4, 5, 6], 80, p=[0.05, 0.1, 0.15, 0.7]), 6, 3, 0, 5
    ]
    means = dict.fromkeys("abc", 100 * open_days)
    _, forecast, _ = planned(
        days, means, days[80], 0, {"open": open_days}, {"known_cols": ["open"]}
    )
    assert forecast.loc["a", "forecast"].tolist() == pytest.approx([600, 300, 0, 500], rel=0.1)


def test_a_total_far_from_the_past_is_checked_and_its_series_named():
    days = dates("daily", "2024-01-01", "2024-07-28")
    promo = (days.day == 5) | (days >= "2024-07-01")
    means = {"jam": np.where(promo, 80, 10), "salt": np.full(len(days), 10)}
    planner, _, _ = planned(days, means, "2024-07-01", 0, {"promo": promo.astype(int)})
    assert (
        "is far from recent sales" in said(planner)
        and "the gap is in 'jam'\n" in said(planner) + "\n"
    )
    steady, _, _ = planned(days, {"salt": means["salt"]}, "2024-07-01")
    assert "is far from" not in said(steady)


@pytest.mark.parametrize("months", [[12], [11, 12]])
def test_two_short_seasons_of_monthly_sales_are_enough(months):
    days = dates("monthly", "2022-01-01", "2024-12-01")
    _, forecast, _ = planned(days, {"tree": 200 * days.month.isin(months)}, "2024-11-01")
    assert ratio(forecast, "tree") == pytest.approx(1, abs=0.2)


def test_a_peak_seen_once_is_not_dropped_as_a_bulk_order_when_its_time_comes_again():
    days = dates("monthly", "2023-01-01", "2024-12-01")
    planner, forecast, _ = planned(days, {"a": np.where(days.month == 12, 250, 50)}, "2024-12-01")
    assert forecast["forecast"].sum() > 65 and "bulk order" not in said(planner)


@pytest.mark.parametrize(
    ("n_weeks", "orders", "n_items"),
    [
        (104, {-1: 2000, -53: 800}, 1),
        (60, {-1: 900, -2: 2000}, 1),
        (60, {-1: 2000}, 3),
        (4, {-1: 2000}, 1),
    ],
)
def test_bulk_orders_do_not_hide_behind_each_other(n_weeks, orders, n_items):
    days = pd.date_range("2022-01-03", periods=n_weeks + 4, freq="W-MON")
    means = {f"i{k}": np.full(len(days), 35) for k in range(10)}
    for k in range(n_items):
        means[f"i{k}"][n_weeks + np.array(list(orders))] = list(orders.values())
    _, forecast, stock = planned(days, means, days[n_weeks])
    assert ratio(forecast, "i0") == pytest.approx(1, abs=0.25)
    assert stock.loc["i0", "flag"] == "outlier"


def test_one_promotion_without_stock_does_not_close_the_next():
    days = dates("daily", "2024-01-01", "2024-07-07")
    promo = (days >= "2024-07-01") | ((days >= "2024-03-01") & (days <= "2024-03-03"))
    mean = np.where(promo & (days < "2024-07-01"), 0, 20)
    _, forecast, _ = planned(days, {"a": mean}, "2024-07-01", 0, {"promo": promo.astype(int)})
    assert "part_closed" not in forecast and (forecast["forecast"] > 0).all()


def test_fewer_days_open_than_ever_before_still_scale_the_sales():
    days = pd.date_range("2022-01-03", periods=84, freq="W-MON")
    open_days = np.r_[np.random.default_rng(0).choice([5, 6, 7], 80), 7, 0, 3, 7]
    columns, options = {"days_open": open_days}, {"known_cols": ["days_open"]}
    _, forecast, _ = planned(days, {"a": 100 * open_days}, days[80], 0, columns, options)
    assert forecast["forecast"].tolist() == pytest.approx([700, 0, 300, 700], abs=100)


def test_a_measure_known_only_on_days_with_a_sale_does_not_foretell_them():
    random, days = np.random.default_rng(0), dates("daily", "2024-01-01", "2024-11-23")
    frames = [
        pd.DataFrame(
            {
                "ds": days,
                "sku": sku,
                "y": random.poisson(0.5, 328),
                "temp": random.normal(10, 5, 328),
            }
        )
        for sku in "abcdef"
    ]
    table = pd.concat(frames)
    table["y"] = table["y"].where(table["ds"] < days[300])
    forecast = DemandPlanner(known_cols=["temp"]).fit(table[table["y"] != 0]).predict(28)
    assert forecast["forecast"].mean() == pytest.approx(0.5, rel=0.2)


def test_a_launch_sells_nothing_before_its_first_row():
    days = dates("daily", "2024-01-01", "2024-03-28")
    old = pd.DataFrame({"ds": days[:60], "sku": "old", "y": 12.0})
    new = pd.DataFrame({"ds": days[74:], "sku": "new", "y": np.nan})
    forecast = DemandPlanner().fit(pd.concat([old, new])).predict(28).set_index("unique_id")
    assert forecast.loc["new", "forecast"].tolist() == pytest.approx([0] * 14 + [12] * 14, rel=0.05)


def test_an_item_with_one_season_behind_it_is_named_when_that_time_returns():
    days = dates("daily", "2023-06-01", "2024-12-20")
    means = {"wreath": 30 * (days.month == 12), "soap": np.full(len(days), 10)}
    planner, _, _ = planned(days, means, "2024-12-01")
    assert "plan by hand if it returns: 'wreath'" in said(planner)


def test_a_yearly_shutdown_in_a_log_of_sales_is_forecast_and_named():
    days = dates("daily", "2022-03-01", "2024-12-15")
    days = days[(days.month != 12) | ~days.day.isin([24, 25, 26, 27])]
    log = pd.DataFrame({"ds": days.repeat(2), "unique_id": ["a", "b"] * len(days), "y": 30})
    planner = DemandPlanner().fit(log)
    daily = planner.plan(14).forecast.groupby("ds")["forecast"].mean()
    assert daily.tolist() == pytest.approx([30] * 8 + [0] * 4 + [30] * 2, abs=1)
    assert "is 0 on '2024-12-24', '2024-12-25', '2024-12-26', '2024-12-27'" in said(planner)

import numpy as np
import pandas as pd
import pytest

from cd.planner import DemandPlanner
from cd.planner.forecasting.shelves import settle_quiet_series, with_stock_outs
from cd.planner.notes import Notes


def shop(quiet, freq="D", steps=200, rate=20):
    """A sells nothing in the last ``quiet`` steps. B goes on."""
    random, dates = (
        np.random.default_rng(quiet),
        pd.date_range("2022-01-01", periods=steps, freq=freq),
    )
    units = random.poisson(rate, (2, steps))
    units[0, steps - quiet :] = 0
    return pd.DataFrame(
        {"sku": np.repeat(["A", "B"], steps), "date": np.tile(dates, 2), "units": units.ravel()}
    )


def planned(sales, **stock):
    planner = DemandPlanner().fit(sales)
    plan = planner.plan(stock=pd.DataFrame({"sku": ["A", "B"], "on_hand": [0, 50], **stock}))
    checks = "\n".join(note.text for note in planner.notes if note.kind == "check")
    return plan, plan.forecast["forecast"][plan.forecast["unique_id"] == "A"].mean(), checks


def test_a_sell_out_keeps_its_sales_and_an_empty_step_is_a_gap():
    sales = shop(0, steps=30).assign(in_stock=1.0)
    sales.loc[10:12, ["units", "in_stock"]] = [[0, 0], [4, 0], [6, 0.25]]
    panel = DemandPlanner().fit(sales)._panel(1, None)
    np.testing.assert_array_equal(panel.demand[0, 10:13], [np.nan, 4, 6])
    np.testing.assert_array_equal(panel.in_stock[0, 9:14], [1, 0, np.nan, 0.25, 1])


@pytest.mark.parametrize(
    ("freq", "steps", "quiet"), [("D", 200, 4), ("D", 200, 35), ("7D", 60, 5), ("MS", 30, 2)]
)
def test_zeros_with_no_stock_are_an_empty_shelf(freq, steps, quiet):
    plan, rate, checks = planned(shop(quiet, freq, steps))
    assert rate == pytest.approx(20, rel=0.15)
    assert "empty shelf" in checks and "discontinued" not in checks and "far from" not in checks
    assert set(plan.lost_sales["unique_id"]) == {"A"}
    assert plan.lost_sales.query("sold == 0")["lost_sales"].sum() == pytest.approx(
        20 * quiet, rel=0.2
    )


@pytest.mark.parametrize(
    ("quiet", "stock", "check"),
    [(90, {}, "for too long"), (30, {"ended": [1, 0]}, ""), (30, {"on_hand": 50}, "discontinued")],
)
def test_a_dead_item_is_no_empty_shelf(quiet, stock, check):
    plan, rate, checks = planned(shop(quiet), **stock)
    assert rate < 10 and plan.lost_sales.empty
    assert check in checks and "empty shelf" not in checks


def test_an_item_on_order_is_not_dead():
    assert planned(shop(90), on_order=[100, 0])[1] == pytest.approx(20, rel=0.15)


@pytest.mark.parametrize(("quiet", "is_empty"), [(60, True), (120, False)])
def test_a_stock_column_shows_the_same(quiet, is_empty):
    sales = shop(quiet)
    forecast = DemandPlanner().fit(sales.assign(on_hand=9 * (sales["units"] > 0))).predict()
    assert (forecast["forecast"][:28].mean() > 17) == is_empty


@pytest.mark.slow
def test_neither_chance_nor_the_off_season_is_an_empty_shelf():
    seasonal = shop(30, steps=760)
    seasonal.loc[(seasonal.index % 364 >= 2) & (seasonal.index % 364 < 90), "units"] = 0
    for sales in (shop(5, rate=0.3), seasonal):
        plan, _, checks = planned(sales)
        assert "empty shelf" not in checks and plan.lost_sales.empty


@pytest.mark.parametrize("rate", [0.01, 0.1, 0.5])
@pytest.mark.parametrize("only_sales", [False, True])
def test_slow_sellers_with_a_short_past_are_seldom_taken_for_empty_shelves(read, rate, only_sales):
    units = np.random.default_rng(0).poisson(rate, (1000, 21))
    dates = np.tile(pd.date_range("2024-01-01", periods=21), 1000)
    sales = pd.DataFrame({"unique_id": np.arange(1000).repeat(21), "ds": dates, "y": units.ravel()})
    history = read(sales[sales["y"] > 0] if only_sales else sales).history
    every = np.ones(len(history.ids), dtype=bool)
    settled = settle_quiet_series(history, every, ~every, ~every, Notes())
    empty = np.isnan(with_stock_outs(settled, Notes())[0][:, -1])
    assert empty.sum() <= 0.01 * units.any(axis=1).sum()


@pytest.mark.slow
def test_a_backtest_sees_neither_todays_stock_nor_later_stock_outs():
    def forecasts(sales, **given):
        series = DemandPlanner().fit(sales).backtest(7, folds=1, **given).series
        return series["forecast"].tolist()

    sales = shop(20)
    assert forecasts(sales) == forecasts(sales, stock=pd.DataFrame({"sku": ["A"], "on_hand": 0}))
    dead = shop(95).assign(out_of_stock=lambda rows: (rows["units"] == 0) * 1)
    revived = dead.copy()
    revived.loc[199, ["units", "out_of_stock"]] = 20, 0
    dead.loc[199, "out_of_stock"] = 0
    assert forecasts(dead) == forecasts(revived)

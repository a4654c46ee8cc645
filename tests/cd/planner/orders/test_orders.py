"""From stock tables and open orders to an order list, through the public calls."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cd.errors import InputError
from cd.planner import DemandPlanner
from cd.planner.command.cli import main

PRECISION = 1e-4  # of a series' size, between machines and row orders
COSTS = {"holding_cost": 0.2, "shortage_cost": 1.0}


def steady(freq="D", steps=120, ids=("A", "B"), rate=10, **columns):
    dates = pd.date_range(end="2024-12-01", periods=steps, freq=freq)
    frame = pd.MultiIndex.from_product([ids, dates], names=["sku", "date"]).to_frame(index=False)
    return frame.assign(units=np.random.default_rng(0).poisson(rate, len(frame)), **columns)


@pytest.fixture(scope="module")
def daily():
    return DemandPlanner().fit(steady())


@pytest.fixture(scope="module")
def weekly():
    return DemandPlanner().fit(steady("W", rate=100))


def stock_of(planner, stock, **settings):
    stock = pd.DataFrame(stock) if isinstance(stock, dict) else stock
    return planner.plan(stock=stock, **settings).stock.set_index("unique_id")


def test_an_order_covers_the_lead_time_and_the_review_period(daily):
    plain = daily.plan(lead_time=10).stock
    assert "order_quantity" not in plain
    table = {"sku": ["A", "B"], "on_hand": [30, 500], "on_order": [20, 0]}
    stock = stock_of(daily, table, lead_time=3, review_period=7)
    assert stock["order_up_to"].tolist() == plain["order_up_to"].tolist()
    assert stock["order_quantity"].tolist() == [round(plain["order_up_to"][0] - 50), 0]
    assert stock["days_of_cover"].tolist() == pytest.approx([3, 50], rel=0.2)
    assert stock["arrival"].tolist() == [pd.Timestamp("2024-12-05")] * 2


def test_each_item_has_its_own_terms(daily):
    table = {"sku": ["A", "B"], "on_hand": 0, "lead_time": [None, 40], "service_level": ["80%", 99]}
    stock = stock_of(daily, table | {"pack_size": [12, None], "moq": [None, 900]}, lead_time=4)
    for row, lead_time, level in ((0, 4, 0.8), (1, 40, 0.99)):
        alone = daily.plan(40, lead_time=lead_time, service_level=level).stock
        assert stock["order_up_to"].iloc[row] == pytest.approx(alone["order_up_to"][row], rel=0.04)
    assert stock["order_quantity"].tolist() == [48, 900]


def test_many_service_levels_give_rising_safety_stock():
    ids = [f"S{number:02}" for number in range(40)]
    sales = steady(ids=ids).assign(units=np.tile(steady(ids=["A"])["units"], 40))
    table = {"sku": ids, "on_hand": 0, "service_level": np.linspace(0.6, 0.99, 40)}
    stock = stock_of(DemandPlanner().fit(sales), table)
    safety = stock["safety_stock"]
    assert safety.diff().min() > -PRECISION * stock["lead_time_demand"].max()
    assert safety.iloc[-1] > 3 * safety.iloc[0]


def test_lost_sales_are_not_made_up_and_due_dates_count(weekly):
    due = pd.DataFrame({"unique_id": ["B"], "ds": ["2024-12-15"], "quantity": [160]})
    table = {"unique_id": ["A", "B"], "on_hand": 0, **COSTS}
    stock = stock_of(weekly, table, lead_time=2, review_period=1, open_orders=due)
    assert stock["order_quantity"].tolist() == pytest.approx([110, 54], abs=10)
    assert stock["order_rule"].tolist() == ["cost", "cost"]
    both = table | {"on_order": [0, 160]}
    assert stock_of(weekly, both, lead_time=2, review_period=1, open_orders=due).equals(stock)
    earlier = due.assign(ds="2024-12-08")
    sooner = stock_of(weekly, table, lead_time=2, review_period=1, open_orders=earlier)
    assert sooner["order_quantity"]["B"] == pytest.approx(110, abs=10)


def test_a_delivery_cannot_meet_earlier_demand():
    planner = DemandPlanner().fit(steady().assign(units=10))
    due = pd.DataFrame({"sku": ["A", "B"], "ds": ["2024-12-17", "2024-12-05"], "quantity": 500})
    table = {"sku": ["A", "B"], "on_hand": [30, 100]}
    stock = stock_of(planner, table, lead_time=2, review_period=14, open_orders=due)
    assert stock["order_quantity"].tolist() == [120, 0]


def test_dead_stock_gets_no_lot_and_a_long_lot_gets_a_check(said):
    sales = steady(steps=240, ids=("dead", "slow", "usual"))
    step = np.arange(len(sales)) % 240
    sales.loc[(sales["sku"] == "dead") & (step > 190), "units"] = 0
    sales.loc[sales["sku"] == "slow", "units"] = (np.arange(240) % 11 == 7).astype(int)
    planner = DemandPlanner().fit(sales)
    stock = stock_of(planner, {"sku": ["dead", "slow", "usual"], "on_hand": 0, "min_order": 500})
    assert stock["order_quantity"].tolist() == [0, 500, 500]
    assert "large lot: 'dead'\n" in said(planner) + "\n"
    assert "months of cover: 'slow'\n" in said(planner) + "\n"


def test_months_have_their_own_defaults_and_dates():
    planner = DemandPlanner().fit(steady("MS", 48, rate=30))
    plan = planner.plan(stock=pd.DataFrame({"sku": ["A", "B"], "on_hand": 60, "LT days": [31, 45]}))
    assert plan.forecast["ds"].nunique() == 3
    assert plan.stock["lead_time_months"].tolist() == [1, 2]
    assert plan.stock["arrival"].astype(str).tolist() == ["2025-02-01", "2025-03-01"]
    assert plan.stock["last_sale"].astype(str).tolist() == ["2024-12-01"] * 2
    assert plan.stock["days_of_cover"].tolist() == pytest.approx([61, 61], rel=0.2)
    result = planner.backtest(folds=1)
    assert set(result.series["origin"].astype(str)) == {"2024-10-01"}
    last_year = result.series.set_index(["method", "unique_id"])["forecast"]
    assert last_year["Same month last year", "A"] == steady("MS", 48, rate=30)["units"][33:36].sum()


def test_open_orders_count_only_within_the_cover(daily, said):
    due = pd.DataFrame(
        {"sku": ["A", "B"], "ds": ["2024-12-03", "2025-06-01"], "quantity": [10, 70]}
    )
    stock = stock_of(
        daily, {"sku": ["A", "B"], "on_hand": 0, "on_order": [10, 75]}, open_orders=due
    )
    assert (stock["order_up_to"] - stock["order_quantity"]).round().tolist() == [10, 5]
    assert "due after the time" in said(daily)
    assert "without a due date" in said(daily)


@pytest.mark.parametrize(
    "settings",
    [{"review_period": -1}, {"order_gain": 0}, {"holding_cost": np.nan}, {"lead_time": 0}],
)
def test_faulty_terms_are_refused(daily, settings):
    with pytest.raises(InputError, match="must be"):
        daily.plan(**settings)


def test_stock_columns_in_the_sales_survive_saving(tmp_path, said):
    sales = steady(lead_time=3, on_hand=np.arange(240), pack_size="a few").sample(
        frac=1, random_state=0
    )
    DemandPlanner().fit(sales).save(tmp_path / "saved")
    planner = DemandPlanner.load(tmp_path / "saved")
    stock = planner.plan().stock
    assert stock[["on_hand", "lead_time_days"]].to_numpy().tolist() == [[119, 3], [239, 3]]
    assert "column 'pack_size' is not used" in said(planner)
    assert planner.plan(lead_time=5).stock["lead_time_days"].tolist() == [5, 5]
    assert "on_hand" not in DemandPlanner(ignore_cols="on_hand").fit(sales).plan().stock


@pytest.mark.skipif("CD_CASES_DIR" not in os.environ, reason="CD_CASES_DIR is not set")
def test_the_case_of_stock_columns():
    stock = DemandPlanner().fit(Path(os.environ["CD_CASES_DIR"], "stock-columns.csv")).plan().stock
    assert stock["order_up_to"].tolist() == pytest.approx([308, 39], rel=0.2)
    assert stock["order_quantity"].tolist() == pytest.approx([218, 27], rel=0.2)


def test_the_papers_model_gives_cover_but_no_order():
    stock = stock_of(DemandPlanner("paper").fit(steady()), {"sku": ["A", "B"], "on_hand": 50})
    assert stock["order_rule"].tolist() == ["unknown"] * 2
    assert stock["days_of_cover"].notna().all()


@pytest.mark.slow
def test_the_replay_matches_a_count_by_hand():
    """At 30 a week, the cover rule's level is 120, which leaves 30 at each week's end."""
    planner = DemandPlanner().fit(steady("W", 60, ids=["A"]).assign(units=30))
    orders = planner.backtest(4, folds=2, lead_time=2, review_period=1, **COSTS).orders
    ours, rule = orders.to_dict("records")
    assert (rule["fill_rate"], rule["mean_stock"], rule["cost"]) == pytest.approx((1, 30, 36))
    assert ours["fill_rate"] == 1
    assert ours["cost"] < rule["cost"] / 2


def test_the_replay_does_not_see_a_jump_coming():
    sales = steady("W", 60, ids=["A"]).assign(units=[30] * 59 + [3000])
    orders = DemandPlanner().fit(sales).backtest(4, folds=1, review_period=1).orders
    assert (orders["units_lost"] > 2900).all()


@pytest.mark.parametrize("together", [0.0, 0.3])
def test_totals_add_up_and_widen_when_series_move_together(together):
    random = np.random.default_rng(3)
    sales = steady(steps=400, ids=[f"S{number:02}" for number in range(40)])
    rate = 20 * np.tile(np.exp(together * random.normal(size=400)), 40)
    sales = sales.assign(units=random.poisson(rate), category=np.repeat(["x", "y"], 8000))
    plan = DemandPlanner().fit(sales).plan(7)
    totals = plan.totals.set_index(["group_by", "group"]).sort_index()
    members = plan.forecast[plan.forecast["unique_id"] < "S20"].groupby("ds")["forecast"].sum()
    group = totals.loc["category", "x"]
    assert group["forecast"].tolist() == pytest.approx(members.tolist())
    assert totals.loc["all", "all"]["forecast"].sum() == pytest.approx(
        plan.forecast["forecast"].sum()
    )
    truth = random.poisson(400 * np.exp(together * random.normal(size=100_000)))
    width = np.diff(np.quantile(truth, [0.05, 0.95]))[0]
    assert (group["q95"] - group["q05"]).mean() == pytest.approx(width, rel=0.25)


@pytest.mark.slow
def test_the_commands_write_orders_totals_and_the_replay(tmp_path, capsys):
    steady().to_csv(tmp_path / "sales.csv", index=False)
    (tmp_path / "shelf.csv").write_text("sku,on hand\nA,0\nB,900\n")
    (tmp_path / "due.csv").write_text("sku,due date,qty\nA,2024-12-03,5\n")
    shared = [tmp_path / "sales.csv", "--stock", tmp_path / "shelf.csv", "--out", tmp_path / "out"]
    shared += ["--review-period", 7, "--holding-cost", 0.01, "--shortage-cost", 1]
    assert main(list(map(str, ["forecast", *shared, "--open-orders", tmp_path / "due.csv"]))) == 0
    for stock in (
        pd.read_csv(tmp_path / "out/stock.csv"),
        pd.read_excel(tmp_path / "out/plan.xlsx", "stock", engine="openpyxl"),
    ):
        assert stock["order_quantity"].tolist() == pytest.approx([80, 0], abs=15)
        assert stock["on_order"].tolist() == [5, 0]
    assert len(pd.read_csv(tmp_path / "out/totals.csv")) == 28
    assert main(list(map(str, ["backtest", *shared, "--folds", 1]))) == 0
    assert "Cover rule" in capsys.readouterr().out
    assert len(pd.read_csv(tmp_path / "out/backtest_orders.csv")) == 2

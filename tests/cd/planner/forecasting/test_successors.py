import numpy as np
import pandas as pd
import pytest

from cd.errors import InputError
from cd.planner import DemandPlanner


def plan_of(sales, replaced_by, on_hand=0):
    planner = DemandPlanner().fit(sales)
    stock = {"unique_id": list(replaced_by), "replaced_by": list(replaced_by.values())}
    plan = planner.plan(stock=pd.DataFrame(stock).assign(on_hand=on_hand))
    return plan, plan.forecast.groupby("unique_id")["forecast"].sum(), str(planner.notes)


@pytest.mark.parametrize(
    "changes", [["2024-05-10"], ["2024-03-01", "2024-05-15"], ["2024-03-01", "2025-01-01"]]
)
def test_the_last_of_a_chain_is_planned_as_if_it_had_always_sold(sales, changes):
    version = np.searchsorted(pd.to_datetime(changes), sales["ds"]).astype(str)
    names = [f"A{number}" for number in range(len(changes) + 1)]
    renamed = sales.assign(
        unique_id=sales["unique_id"].replace("A", np.nan).fillna("A" + pd.Series(version))
    )
    plan, totals, notes = plan_of(renamed, dict(zip(names, [*names[1:], None], strict=True)))
    unchanged, expected, _ = plan_of(sales, {"A": None})
    assert totals[names[-1]] == pytest.approx(expected["A"], rel=0.02)
    assert not totals[names[:-1]].any() and "simple forecast" not in notes
    assert plan.orders["unique_id"].tolist() == names[-1:]
    assert plan.orders["quantity"][0] == pytest.approx(unchanged.orders["quantity"][0], rel=0.05)
    assert set(plan.stock.set_index("unique_id")["rule"][names[:-1]]) == {"replaced"}


def test_two_items_merge_and_their_leftover_stock_is_named(sales):
    before = plan_of(sales, {"A": None})[1]
    _, after, notes = plan_of(sales, {"A": None, "B": "A", "C": "A"}, on_hand=[0, 30, 0])
    assert after["A"] == pytest.approx(before.sum(), rel=0.1)
    assert "not counted in the order for the successor: 'B'" in notes


def test_a_successor_that_has_just_arrived_fills_the_old_items_empty_shelf(sales):
    sales.loc[(sales["unique_id"] == "A") & (sales["ds"] > "2024-04-25"), "y"] = 0
    _, totals, notes = plan_of(sales, {"A": "NEW", "NEW": None}, on_hand=[0, 40])
    assert totals["NEW"] == pytest.approx(28 * 20, rel=0.15) and "empty shelf" in notes


def test_a_loop_is_refused(sales):
    with pytest.raises(InputError, match="'B', 'C' replace each other"):
        plan_of(sales, {"A": "B", "B": "C", "C": "B"})

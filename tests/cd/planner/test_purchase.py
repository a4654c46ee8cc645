import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cd.planner import DemandPlanner
from cd.planner.command.cli import main
from cd.planner.output.folder import plan_workbook
from cd.planner.purchase import by_supplier, supplier_checks

COLUMNS = "supplier unique_id description quantity packs unit_cost value arrival reason"


@pytest.fixture
def stock():
    return pd.DataFrame(
        {
            "unique_id": ["A", "B", "C"],
            "description": ["=Tea", "Jam", "Oats"],
            "supplier": ["Leaf", "Mill", "leaf"],
            "on_hand": [0, 20, 900],
            "pack_size": [12, None, None],
            "unit_cost": [0.125, 3, 1],
            "min_order_value": [None, 10, 500],
        }
    )


def test_the_order_has_a_line_for_each_item_and_a_total_for_each_supplier(sales, stock, said):
    planner = DemandPlanner().fit(sales)
    plan = planner.plan(stock=stock)
    lines, (a, b, _) = plan.orders, plan.stock["order_quantity"]
    assert list(lines) == COLUMNS.split()
    assert lines.iloc[0, :7].tolist() == ["Leaf", "A", "=Tea", a, a // 12, 0.125, a / 8]
    assert lines["unique_id"].tolist() == ["A", "B"] and np.isnan(lines["packs"][1])
    assert set(lines["arrival"].astype(str)) == {"2024-05-27"}
    assert "out of stock" in lines["reason"][0] and "runs out" in lines["reason"][1]
    totals = plan.suppliers[["supplier", "value", "shortfall"]].to_numpy().tolist()
    assert totals == [["Leaf", a / 8, 500 - a / 8], ["Mill", 3 * b, 0]]
    assert f"1 supplier: 'Leaf' ({a / 8:.2f} against 500.00)" in said(planner)


def test_a_total_that_lacks_a_cost_is_not_called_short():
    lines = {"supplier": list("aabb"), "unique_id": list("1234"), "quantity": 1.0}
    minimums = pd.DataFrame({"supplier": list("abc"), "min_order_value": 50.0})
    _, totals = by_supplier(pd.DataFrame(lines).assign(value=[9, None, 60, None]), minimums)
    np.testing.assert_array_equal(totals["shortfall"], [np.nan, 0, 0])
    (check,) = supplier_checks(totals)
    assert check.text.endswith("without a unit cost for each line: 'a'")


@pytest.mark.slow
@given(st.lists(st.text(min_size=1, max_size=40), min_size=1, max_size=4))
@example(
    ["Orders", "history", "'", "a/b", "a:b", "x" * 40, "x" * 41, "😀" * 20, "O'Neil!", "=1", ""]
)
def test_any_supplier_gets_a_sheet_that_excel_allows(names):
    lines = pd.DataFrame({"supplier": names, "unique_id": "A", "quantity": 2.0, "value": 3.0})
    lines = lines.assign(description="", reason="")
    lines, totals = by_supplier(lines, lines[["supplier"]].assign(min_order_value=np.nan))
    content = plan_workbook({"orders": lines, "suppliers": totals}, [])
    sheets = openpyxl.load_workbook(io.BytesIO(content)).worksheets[3:]
    assert [sheet.cell(sheet.max_row, 4).value for sheet in sheets] == totals["value"].tolist()
    for sheet, name in zip(sheets, totals["supplier"], strict=True):
        assert len(sheet.title.encode("utf-16-le")) <= 62 and sheet.title.lower() != "history"
        assert sheet.title == sheet.title.strip("'") and sheet["A2"].data_type != "f"
        assert not name.isprintable() or (sheet["A2"].value or "") == name


@pytest.mark.slow
@pytest.mark.parametrize("figure", [0, 300])
def test_the_plan_follows_an_override(sales, stock, figure):
    planner = DemandPlanner().fit(sales)
    future = pd.DataFrame({"unique_id": ["A"], "ds": "2024-05-21", "override": figure})
    before, after = (planner.plan(future=f, stock=stock) for f in (None, future))
    day, change = after.forecast.loc[1], figure - before.forecast["forecast"][1]
    assert day["forecast"] == pytest.approx(figure) and day["part_override"] == pytest.approx(
        change
    )
    assert day["q05"] <= figure <= day["q95"] <= 2 * figure + 15
    assert np.count_nonzero(after.forecast["part_override"]) == 1
    assert (after.totals["forecast"] - before.totals["forecast"]).sum() == pytest.approx(change)
    assert after.totals["q05"][1] < after.totals["forecast"][1] < after.totals["q95"][1]
    ordered = after.orders["quantity"][0] - before.orders["quantity"][0]
    assert ordered == pytest.approx(change, rel=0.4, abs=12)
    assert "override" in after.orders["reason"][0]


@pytest.mark.slow
def test_no_earlier_order_stays_and_no_users_file_goes(sales, stock, tmp_path, monkeypatch, capsys):
    def run(*flags):
        return main(["forecast", "orders.csv", *flags])

    monkeypatch.chdir(tmp_path)
    sales.to_csv("orders.csv", index=False)
    stock.to_csv("low.csv", index=False)
    stock.assign(on_hand=900).to_csv("full.csv", index=False)
    assert run("--stock", "low.csv") == 0
    assert pd.read_csv("plan/orders.csv")["description"].tolist() == ["'=Tea", "Jam"]
    assert run("--stock", "full.csv") == 0 and pd.read_csv("plan/orders.csv").empty
    assert run() == 0 and not list(tmp_path.glob("plan/[os][ru]*.csv"))
    assert run("--out", ".") == 0 and run("--out", ".", "--stock", "low.csv") == 2
    assert "not from an earlier plan" in capsys.readouterr().err
    assert len(pd.read_csv("orders.csv")) == len(sales)


@pytest.mark.slow
def test_a_minimum_holds_for_all_partitions_together(sales, scheduler, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sales.rename(columns={"unique_id": "store"}).assign(sku="X").to_csv("sales.csv", index=False)
    stock = pd.DataFrame({"store": list("ABC"), "sku": "X", "supplier": ["One", "One", "Two"]})
    stock.assign(on_hand=1, unit_cost=1, min_order_value=210).to_csv("stock.csv", index=False)
    flags = ["--stock", "stock.csv", "--partition-by", "store", "--scheduler", scheduler]
    assert main(["forecast", "sales.csv", *flags]) == 0
    lines, totals = pd.read_csv("plan/orders.csv"), pd.read_csv("plan/suppliers.csv")
    assert lines["value"].max() < 210 < totals["value"][0] == lines["value"][:2].sum()
    checks = [
        line for line in (tmp_path / "plan/notes.txt").open() if "minimum order value" in line
    ]
    assert len(checks) == 1 and "1 supplier: 'Two'" in checks[0]

"""Small simulated files, each with a fault once met in a real export, and their right results.

The files are not in the repository: CD_CASES_DIR names their folder.
"""

import os
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from cd.planner import DemandPlanner
from cd.planner.command.cli import main

pytestmark = pytest.mark.slow


class Run:
    def __init__(self, command, out, capsys):
        self._out, self._capsys = out, capsys
        self.status = main(["forecast", *shlex.split(command), "--out", str(out)])
        self.said = "".join(capsys.readouterr())

    def __repr__(self):
        totals = self.totals().round().to_dict() if not self.status else ""
        orders = self.table("stock").filter(regex="order|on_hand") if not self.status else ""
        return f"status {self.status}\n{self.said}\n{totals}\n{orders}"

    def table(self, name):
        assert self.status == 0, self.said
        if name == "forecast" and not (self._out / "forecast.csv").exists():
            return pd.read_parquet(self._out / "forecast").set_index("unique_id")
        return pd.read_csv(
            self._out / f"{name}.csv", dtype={"unique_id": str}, index_col="unique_id"
        )

    def totals(self, first="", last="9999"):
        rows = self.table("forecast")
        return rows["forecast"][rows["ds"].astype(str).between(first, last)].groupby(level=0).sum()

    def has(self, pattern, kind="check"):
        return bool(re.search(f"(?im)^{kind}:.*({pattern})", self.said))

    def advised(self):
        """The run of the command that this one suggests."""
        (command,) = re.findall(r"cd-plan forecast (.*)", self.said)
        return Run(command, self._out, self._capsys)


def near(value, share=0.15):
    return value * (1 - share), value * (1 + share)


def within(found, expected):
    """``expected`` is a pair of bounds, or a figure to within 3%."""
    low, high = expected if isinstance(expected, tuple) else near(expected, 0.03)
    return low <= found <= high


def total(expected, series=None, dates=()):
    return lambda run: (
        within(run.totals(*dates).sum(), expected) and series in (None, len(run.totals()))
    )


def totals(*expected, dates=()):
    """Of each series, from the smallest to the largest."""
    return lambda run: (
        len(found := sorted(run.totals(*dates))) == len(expected)
        and all(map(within, found, expected))
    )


def item(name, expected, dates=()):
    return lambda run: within(run.totals(*dates)[name], expected)


def column(name, *expected):
    """The first series' values in stock.csv, or a dictionary of them by id."""

    def holds(run):
        found = run.table("stock")[name]
        if isinstance(expected[0], dict):
            return all(within(found[series], value) for series, value in expected[0].items())
        return all(map(within, found, expected))

    return holds


def orders(*expected):
    return column("order_quantity", *expected)


def tea(expected):
    return orders({"TEA-01": expected})


def flagged(flag, count):
    return lambda run: run.table("stock")["flag"].astype(str).str.contains(flag).sum() == count


def note(pattern, kind="check"):
    return lambda run: run.has(pattern, kind)


def refused(pattern):
    return lambda run: run.status == 2 and bool(re.search(pattern, run.said, re.IGNORECASE))


def either(*results):
    return lambda run: any(result(run) for result in results)


def day(date):
    return date, date


LEDGER = total((750, 930), 2)
NOTHING = orders({"TEA-01": 0, "JAM-02": 0})
FORECASTS_AND_READING = {
    "part-year.csv": [
        item("WREATH", near(840, 0.25)),
        item("SOAP", near(280, 0.1)),
        flagged("stopped", 0),
    ],
    "first-promotion.csv": [total(near(560))],
    "long-event.csv": [total(near(1680))],
    "easter-run-up.csv --holidays DE": [total(near(700, 0.25))],
    "observed-holiday.csv --holidays US": [
        total(near(900, 0.2), dates=day("2022-12-24")),
        total(near(210, 0.2), dates=day("2022-12-26")),
    ],
    "bulk-order.csv": [total(near(140, 0.25)), column("order_up_to", (0, 99)), note("2,000")],
    "sold-once.csv": [item("RARE-LAST", (0, 24)), total((0, 300))],
    "level-steps.csv": [item("UP21", near(1680)), item("DOWN21", near(560)), flagged("stopped", 2)],
    "launch.csv": [item("MUG-NEW", near(336, 0.25)), note("new_item", "assumed")],
    "monthly.csv --horizon 3": [totals(near(6, 0.25), near(90, 0.25))],
    "till-log.csv": [totals(84, 140), note("count", r"\w+")],
    "web-shop.csv": [totals((6, 12), 56, 84)],
    "line-discounts.csv": [total(near(112))],
    "cancelled.csv": [total(near(196, 0.05)), note("cancel", "dropped")],
    "product-line.csv": [lambda run: len(run.totals()) == 4],
    "column-per-product.csv": [totals(56, 112, 196)],
    "year-week.csv": [total(near(280))],
    "numbered-weeks.xlsx": [refused("--first-date")],
    "numbered-weeks.xlsx --first-date 2024-01-01": [totals(near(12, 0.25), near(12, 0.25))],
    "bracketed-headers.csv": [totals(56, 140)],
    "portuguese.csv": [total(168)],
    "stray-byte.csv": [total(112)],
    "old-excel.xls": [total(112)],
    "week-ending.csv --holidays US --horizon 6": [note("--week-date", "assumed")],
    "week-ending.csv --holidays US --horizon 6 --week-date end": [
        total((240, 400), dates=day("2024-11-29"))
    ],
    "money.csv": [note("money"), lambda run: "in sales" in run.said],
    "merged-promotion.xlsx --horizon 14": [
        lambda run: within(run.table("forecast")["forecast"].nlargest(7).mean(), near(40))
    ],
    "formulas-unsaved.xlsx --horizon 14": [refused("save")],
    "stock-columns.csv": [
        column("order_up_to", near(308, 0.1), near(39)),
        orders(near(218), near(27)),
    ],
}
SHOPS = {
    "ledger-negative.csv": [either(refused("sign"), LEDGER)],
    "ledger-in-out.csv": [LEDGER],
    "ledger-purchases.csv": [LEDGER],
    "day-book.xlsx": [either(refused("--"), LEDGER)],
    "quantity-arabic.csv": [total((640, 870), 3)],
    "item-korean.csv": [total((640, 870), 3)],
    "no-header.csv": [total((340, 470), 6)],
    "renamed-listing.csv": [total((110, 165), 2)],
    "plant-and-store.csv": [total((750, 930), 4)],
    "months-over-measures.xlsx": [total((1300, 1580), 3)],
    "impossible-date.csv": [LEDGER, note("date")],
    "one-number-column.csv": [total((500, 620))],
    "recent-sales-figure.csv": [either(note(r"\(389 in"), lambda run: not run.has("total of"))],
    "stockout-in-stock-column.csv": [item("TEA-01", (480, 640)), tea((150, 190))],
    "stockout-unmarked.csv --stock stockout-unmarked-stock.csv": [
        item("TEA-01", (480, 640)),
        tea((150, 190)),
        note("stock-out"),
    ],
    "yearly-day.csv": [total((510, 690), dates=day("2025-11-11")), total(near(1140))],
    "standing-order.csv": [total((190, 270))],
    "cannibal.csv": [item("COLA-B", (65, 110), ("2025-06-30", "2025-07-06"))],
    "steady.csv --stock stock-inbound.csv": [NOTHING],
    "steady.csv --stock stock-committed.csv": [tea(near(157, 0.06))],
    "steady.csv --stock stock-backorders.csv": [tea(near(287, 0.06))],
    "steady.csv --stock stock-expired-lots.csv": [tea(near(127, 0.06))],
    "steady.csv --stock stock-damaged.csv": [tea(near(127, 0.06))],
    "steady.csv --stock stock-dated-lots.csv": [tea(0)],
    "steady.csv --stock stock-in-cases.csv": [orders(0, 0, 0)],
    "steady.csv --stock stock-working-days.csv": [tea((590, 680))],
    "steady.csv --stock stock-business-days-cell.csv": [tea((590, 680))],
    "steady.csv --stock stock-min-max.csv": [orders({"TEA-01": (10, 24), "JAM-02": (7, 21)})],
    "dead-item.csv --stock dead-item-stock.csv": [orders({"OLD-09": 0})],
    "steady.csv --stock stock-later-than-sales.csv": [note("after the last|old")],
    "steady.csv --stock stock-header-saldo.csv": [tea(near(127, 0.06))],
    "steady.csv --stock stock-header-estoque-total.csv": [tea(near(127, 0.06))],
    "steady.csv --stock stock-week-label.csv": [tea(near(127, 0.06))],
    "steady.csv --stock stock-low.csv --open-orders orders-undated.csv": [NOTHING, note("date")],
    "steady.csv --stock stock-supplier-minimum.csv": [
        note("Leafworks.* against 500"),
        lambda run: run.table("orders")["description"]["TEA-01"] == "Green tea 100 g",
    ],
    "successor.csv --stock successor-stock.csv": [orders({"MUG-V1": 0}), item("MUG-V2", near(560))],
    "kit.csv --stock kit-stock.csv": [note("kit|component")],
    "stores.csv --stock stores-depot-stock.csv": [note("depot")],
    "stores.csv --stock stores-depot-stock.csv --id-col sku": [
        orders({"JAM-02": near(60, 0.2), "TEA-01": 0})
    ],
    "steady.csv --stock stock-shelf-life.csv": [tea((1, 105))],
    "steady.csv --stock stock-lead-time-spread.csv": [tea(near(447, 0.1))],
    "steady.csv --future override.csv": [item("TEA-01", 300, day("2025-07-01"))],
}
PLAN = "sales.csv --review-period 7 --stock"
LATE = "--stock late_stock.csv --open-orders late_orders.csv"
NO_UNITS = either(refused("--"), lambda run: orders(40, 40)(run) and run.has(""))
ORDERS = {
    f"sales.csv {LATE} --lead-time 2 --review-period 14": [orders((120, 140))],
    f"{PLAN} stock.csv --open-orders orders_status.csv": [orders(40)],
    f"{PLAN} stock.csv --open-orders orders_cancelled_column.csv": [orders(40)],
    f"{PLAN} stock_value_first.csv": [orders(40, 115)],
    f"{PLAN} stock_pack_grams.csv": [NO_UNITS],
    f"{PLAN} stock_moq_money.csv": [NO_UNITS],
    f"{PLAN} stock_cases.csv": [column("on_hand", 120), orders(24)],
    f"{PLAN} lead_hours.csv": [column("lead_time_days", 2)],
    "weekly.csv --review-period 1 --stock lead_d.csv": [column("lead_time_weeks", 2)],
    f"{PLAN} lead_weken.csv": [column("lead_time_days", 21)],
    f"{PLAN} lead_working_days.csv": [column("lead_time_days", 28)],
    f"{PLAN} stock_two_warehouses.csv": [column("on_hand", 300)],
    f"{PLAN} stock_old.csv": [note("out of date|before the last")],
    "sales_utf8.csv --stock stock_cp1251.csv --encoding cp1251": [
        column("on_hand", (25, 100), (25, 100))
    ],
    "woocommerce_orders.csv": [
        either(refused("basket|several"), lambda run: len(run.totals()) == 3)
    ],
    "amazon_de_transactions.csv": [lambda run: sold("amazon_de_transactions.csv") == 156],
    "odoo_import_compatible.csv": [lambda run: sold("odoo_import_compatible.csv") == 156],
    "square_no_sku.csv": [
        either(
            note("Price Point", "assumed"),
            lambda run: sum("Shirt" in name for name in run.totals().index) == 2,
        )
    ],
    f"{PLAN} amazon_inventory.txt": [orders(0, 0)],
    f"{PLAN} shopify_inventory.csv": [column("on_hand", 40), orders(100)],
    f"{PLAN} shopify_not_stocked.csv": [column("on_hand", 40, 25)],
    f"{PLAN} woocommerce_products.csv": [
        either(refused("stock"), lambda run: "\nOrder " not in run.said)
    ],
    "odoo_sales.csv --stock odoo_stock.csv": [column("on_hand", 5, 5, 5)],
    "mixed_decimals --partition-by store": [total(near(190))],
    "with_workbook --partition-by store": [
        either(note("2024-12.xlsx"), lambda run: not run.totals(last="2024-12-15").any())
    ],
    "mistyped_date.csv --partition-by store": [refused("date")],
    "header_case --partition-by store": [lambda run: run.totals().all() and not run.has("")],
    "new_store.csv --partition-by store": [
        either(lambda run: run.status and "future" in run.said, note("new_item", r"\w+"))
    ],
    "recategorised.csv --partition-by category": [
        either(refused("'B'"), lambda run: len(run.totals()) == 3)
    ],
    "dash_column.csv": [lambda run: (run.advised() if run.status else run).status == 0],
}
CASES = {".": FORECASTS_AND_READING, "shops": SHOPS, "orders": ORDERS}


def sold(file):
    return DemandPlanner().fit(file).decompose()["y"].sum()


@pytest.fixture(scope="module")
def cases():
    if not os.environ.get("CD_CASES_DIR"):
        pytest.skip("needs the folder of small cases: set CD_CASES_DIR")
    return Path(os.environ["CD_CASES_DIR"]).resolve()


@pytest.mark.parametrize(
    ("folder", "command"), [(f, command) for f in CASES for command in CASES[f]]
)
def test_a_case_has_its_right_result(
    cases, folder, command, request, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(cases / folder)
    cluster = (
        f" --scheduler {request.getfixturevalue('scheduler')}" if "--partition" in command else ""
    )
    run = Run(command + cluster, tmp_path, capsys)
    assert all(result(run) for result in CASES[folder][command]), str(run)

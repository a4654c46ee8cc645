"""A stock list gives what can be sold and what is coming, or says what it could not tell."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cd.errors import InputError
from cd.planner import DemandPlanner
from cd.planner.notes import Notes
from cd.planner.options import ReadOptions
from cd.planner.reading.open_orders import read_open_orders
from cd.planner.reading.sales import read_sales
from cd.planner.reading.stock_list import read_stock
from cd.planner.unsettled import UnsettledError

NAN = float("nan")


def selling(freq="D", target="units", **keys):
    """Ten a step of each series, up to Sunday 2025-06-29."""
    levels = (keys or {"sku": ["A", "B"]}) | {
        "date": pd.date_range(end="2025-06-29", periods=30, freq=freq)
    }
    frame = pd.MultiIndex.from_product(levels.values(), names=list(levels)).to_frame(index=False)
    return frame.assign(**{target: 10})


def history_of(*arguments, **keys):
    return read_sales(selling(*arguments, **keys), ReadOptions(), Notes())


DAILY, WEEKLY = history_of(), history_of("W")
STORES = history_of(store=["N", "S"], sku=["A", "B"])


@pytest.fixture
def reads(tmp_path):
    """Gives what was read, and the checks. A bar parts the rows."""

    def reads(text, history=DAILY, reader=read_stock, encoded="utf-8", **options):
        (path := tmp_path / "list.csv").write_bytes(text.replace("|", "\n").encode(encoded))
        result = reader(path, history, ReadOptions(**options), notes := Notes())
        return result, "\n".join(note.text for note in notes if note.kind == "check")

    return reads


def same(values):
    return pytest.approx(values, nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        "SKU,On hand,Committed,Available|A,100,60,40|B,25,0,25",
        "sku,ONHANDQTY,Qty reserved,Damaged units|A,100,50,10|B,25,,",
        "sku,Stock (EUR),Stock (units)|A,1250.00,40|B,312.50,25",
        "sku,On hand (cases),Units per case|A,4,10|B,5,5",
        "sku,qty,case pack|A,4 cases,10|B,25 pcs,5",
        "Código;Produto;Saldo|A;Chá;40|B;Doce;25",
        "Art.-Nr.;Lagerbestand;Reservierte Menge;Sperrbestand|A;47;5;2|B;25;0;0",
        "商品编码,库存数量,可用库存|A,50,40|B,25,25",
        "sku,warehouse,on_hand,date|A,E,9,2025-06-27|A,E,30,2025-06-29|A,W,10,2025-06-28|B,E,25,2025-06-29",
        "SKU,Qty,Place,Week|A,30,Shop,Week 26|A,10,Back,Week 26|B,25,Shop,Week 26",
        "sku,Location,Available,On hand|A,Shop,40,40|B,Shop,25,25|A,Depot,not stocked,not stocked",
        "Handle,Title,SKU,HS Code,COO,High Street,Leeds|a,Tee,A,,,30,10|b,Cap,B,,,25,not stocked",
        "Type,SKU,In stock?,Stock,Regular price|simple,A,1,40,20|simple,B,1,25,15",
        "default_code,qty_available,outgoing_qty|A,45,5|B,25,0",
        "Product,Quantity On Hand,Unit of Measure|[A] Tee,40,Units|[B] Cap,25,Units",
        "sku,mfn-fulfillable-quantity,afn-fulfillable-quantity,afn-total-quantity|A,,40,90|B,25,0,0",
    ],
)
def test_sellable_stock_needs_no_flag_and_no_check(reads, text):
    stock, checks = reads(text)
    assert (stock["on_hand"].tolist(), checks) == ([40, 25], "")


@pytest.mark.parametrize(
    ("text", "check"),
    [
        ("sku,stock status,qty|A,Sellable,40|A,Damaged,300|B,Sellable,25", "300 units cannot be"),
        ("sku,kind,qty|A,Good,40|A,Quarantine,7|B,Good,25", "7 units cannot be"),
        ("sku,blocked,qty|A,no,40|A,yes,7|B,no,25", "7 units cannot be"),
        ("sku,location,qty|A,WH/Stock,40|A,Partners/Vendors,-99|A,Scrap,2|B,WH,25", "2 units"),
        ("sku,status,qty|A,Z7,40|B,Sellable,25", "'Z7' in 'status'"),
        (
            "sku,lot,expiry,qty|A,1,2025-06-29,9|A,2,2026-01-31,40|B,3,,25",
            "9 units in list.csv exp",
        ),
        ("sku,lot,Exp date,qty|A,1,05/2025,9|A,2,06/2025,40|B,3,12/2026,25", "before it sells"),
        ("sku,lot,date,qty|A,1,2025-05-02,30|A,2,2025-06-02,10|B,3,2025-06-01,25", "lots with"),
        ("sku,on_hand,date|A,40,2025-04-29|B,25,2025-06-29", "may be out of date: 'A'"),
        ("sku,on_hand,date|A,40,2025-08-15|B,25,2025-08-15", "the sales are old"),
        ("sku,on_hand,Zusatz|A,40,7|B,25,3", "'Zusatz' are not used"),
        ("sku,Birgðir,Verð|A,40,1.25|B,25,2.1", "'Birgðir' is taken as on_hand"),
        ("sku,on_hand|A,30|A,10|B,25", "no place or lot"),
        ("sku,on_hand,uom|A,40,kg|B,25,pcs", "'kg' in 'uom'"),
        ("sku,on_hand|A,40 rolls|B,25", "'40 rolls' is taken to be"),
        ("sku,In Stock,Committed,Ordered,Available|A,50,10,99,139|B,25,0,0,25", "'Ordered'"),
        ("sku,Stock level,Availability|A,40,55|B,25,5", "do not fit together"),
        ("sku;on_hand;cost|A;40;1.250|B;25;3", "column 'cost' is not used"),
        ("sku,date,qty|A,2025-06-28,3|A,2025-06-29,40|B,2025-06-29,25", "movements"),
        ("sku,on_hand,component|A,40,|B,25,A", "kits"),
        ("sku,lot,qty|A,1,40|,2,5|B,3,25", "its row has no 'sku'"),
    ],
)
def test_what_is_left_out_or_guessed_gets_a_check(reads, text, check):
    stock, checks = reads(text)
    assert stock["on_hand"].tolist() == [40, 25]
    assert check in checks


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("inbound-working,inbound-shipped", "5,20", {"on_order": 25}),
        ("inbound-quantity,inbound-working,inbound-shipped", "25,5,20", {"on_order": 25}),
        ("Opening stock,Incoming,Outgoing", "10,50,20", {}),
        ("Back ordered", "50", {"on_hand": -10}),
        ("status", "In transit", {"on_hand": 0, "on_order": 40}),
        ("status", "Discontinued", {"ended": 1}),
        ("active", "no", {"ended": 1}),
        ("Lead time (hours)", "48", {"lead_time": 2}),
        ("Levertijd (weken)", "3", {"lead_time": 21}),
        ("Lead time (working days)", "20", {"lead_time": 28}),
        ("lead time", "20 business days", {"lead_time": 28}),
        ("lead time", "2-3 weeks", {"lead_time": 21}),
        ("lead time,lead time unit", "2,weeks", {"lead_time": 14}),
        ("lead_time_std,Shelf life (weeks)", "1.5,2", {"lead_time_sd": 1.5, "shelf_life": 14}),
        ("Min Qty,Max Qty", "300,600", {}),
        ("Min Qty", "300", {"min_order": 300}),
        ("MOQ", "$500", {"min_order_value": 500}),
        ("pack size", "500 g", {}),
        (
            "MOQ (cases),case size,Case cost",
            "2,6,9",
            {"min_order": 12, "pack_size": 6, "unit_cost": 1.5},
        ),
        ("Service level,Weekly holding cost", "98%,7", {"service_level": 0.98, "holding_cost": 1}),
    ],
)
def test_terms_are_read_in_their_units(reads, columns, cells, expected):
    stock, _ = reads(f"sku,on_hand,{columns}|A,40,{cells}")
    assert {role: values[0] for role, values in stock.items()} == same({"on_hand": 40} | expected)


def test_a_time_without_a_unit_is_in_steps(reads):
    assert reads("sku,Lead time (d)|A,14", WEEKLY)[0]["lead_time"][0] == 2
    stock, checks = reads("sku,LT|A,14", WEEKLY)
    assert stock["lead_time"][0] == 14 and "'LT' is in weeks" in checks
    stock, checks = reads("sku,LT|A,14", WEEKLY, stock_col={"lead_time:days": "LT"})
    assert (stock["lead_time"][0], checks) == (2, "")


def test_stock_in_cases_stays_so_where_the_sales_are_too(reads):
    sales = read_sales(selling(target="Cases"), ReadOptions(target_col="Cases"), Notes())
    assert reads("sku,Stock (cases),case pack|A,4,10", sales)[0]["on_hand"][0] == 4


def test_named_columns_are_taken_as_they_stand(reads):
    text = "Nr,On hand,Committed,Available,x|A,100,60,40,3|B,25,0,25,4"
    assert reads(text, stock_col="on_hand=On hand")[0]["on_hand"].tolist() == [100, 25]
    roles = {
        "id": "Nr",
        "on_hand": ["on hand", "x"],
        "committed": "Committed",
        "unused": "Available",
    }
    stock, checks = reads(text, stock_col=roles)
    assert (stock["on_hand"].tolist(), checks) == ([43, 29], "")
    stock, checks = reads("sku,status,qty|A,Z7,9|A,Z1,40", stock_where="status!=Z7")
    assert (stock["on_hand"][0], checks) == (40, "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sku,on_hand|A,1|B,lots", "row 3, column 'on_hand': 'lots' is not a number"),
        ("sku,lead_time|A,1|B,-2", "'-2' is negative"),
        ("sku,lead_time|A,1|B,9999", "over the limit"),
        ("sku,lead_time|A,1|B,2 moons", "unit of time that is not known"),
        ("sku,service level|A,1|B,0.9", "between 0.001 and 0.999"),
        ("sku,holding cost|A,20%|B,1", "is a percentage"),
        ("sku,ended|A,maybe|B,no", "neither yes nor no"),
        ("sku,moq|A,1|A,2", "differs from a later row"),
        ("sku,On hand (cases)|A,1|B,2", "in cases"),
        ("sku,aa,bb|A,1,5|B,2,3", "--stock-col on_hand=COLUMN"),
        ("sku;on_hand|A;1.250|B;25", "--stock-decimal"),
    ],
)
def test_a_refusal_has_choices_that_lift_it(reads, text, message):
    with pytest.raises(UnsettledError, match=message) as refusal:
        reads(text)
    assert refusal.value.lifted and reads(text, **refusal.value.choices)[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("sku,colour|A,red|B,blue", {}, "column of stock on hand"),
        ("sku,on_hand|X,1|Y,2", {}, "no row matches"),
        ("sku,x|A,1", {"stock_col": "onhand=x"}, "is no role"),
        ("sku,x|A,1", {"stock_col": "on_hand=y"}, "no column 'y'"),
        ("sku,x|A,1", {"stock_col": "on_hand:days=x"}, "is no unit"),
        ("sku,x|A,1", {"stock_col": "x"}, "takes ROLE=COLUMN"),
    ],
)
def test_what_no_choice_can_lift_is_refused(reads, text, options, message):
    with pytest.raises(InputError, match=message):
        reads(text, **options)


def test_each_file_has_its_own_encoding(reads):
    milk, text = history_of(sku=["Молоко", "Хлеб"]), "sku,on_hand|Молоко,40|Хлеб,25"
    for encoded, options in (
        ("cp1251", {"stock_encoding": "cp1251", "encoding": "cp1252"}),
        ("cp1251", {"encoding": "cp1251"}),
        ("utf-8", {"encoding": "cp1251"}),
    ):
        assert reads(text, milk, encoded=encoded, **options)[0]["on_hand"].tolist() == [40, 25]


def test_ids_match_as_spreadsheets_and_odoo_spell_them(reads):
    sales = history_of(sku=["007", "[T-1] Tee", "b-1"])
    stock, checks = reads("Ref,on_hand|7,1|T-1,2|B-1,3|GHOST,9|Total,15", sales)
    assert stock["on_hand"].tolist() == [1, 2, 3]
    assert "'GHOST'" in checks and "Total" not in checks


def test_terms_may_be_by_item_but_units_must_be_by_series(reads):
    assert reads("sku,lead_time|A,3", STORES)[0]["lead_time"].tolist() == same([3, NAN, 3, NAN])
    with pytest.raises(InputError, match=r"several series.*--id-col 'sku'"):
        reads("sku,on_hand|A,3", STORES)
    stock, checks = reads("Shop,Item,SOH|S,B,4|Depot,B,900", STORES)
    assert stock["on_hand"].tolist() == same([NAN, NAN, NAN, 4]) and "depot" in checks


def test_a_successor_that_has_not_sold_becomes_a_series_of_the_same_store(reads):
    text = "store,sku,on_hand,replaced by,vendor|S,A,1,C,Acme|S,C,2,D,|S,D,3,,Bolt|N,A,4,b,"
    stock, checks = reads(text, STORES)
    assert (stock.history.ids[4:].tolist(), checks) == (["S|C", "S|D"], "")
    assert stock.texts["replaced_by"].tolist() == ["N|B", "", "S|C", "", "S|D", ""]
    assert stock.texts["supplier"].tolist() == ["", "", "Acme", "", "", "Bolt"]
    assert stock["on_hand"].tolist() == same([4, NAN, 1, NAN, 2, 3])
    assert not stock.history.demand[4:].any() and STORES.demand.all()


LOT = st.tuples(
    st.sampled_from("AB"),
    st.sampled_from(["East", "West"]),
    st.sampled_from(["Available", "Damaged", "In transit"]),
    st.sampled_from(["2025-01-31", "2027-01-31"]),
    st.integers(0, 500),
)


@pytest.mark.slow
@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.lists(LOT, min_size=1, max_size=12), st.permutations(range(6)))
def test_the_position_is_the_sum_of_the_good_lots(lots, order):
    frame = pd.DataFrame(lots, columns=["Item", "Warehouse", "Condition", "Best before", "Qty"])
    frame["Batch"] = [f"L{number}" for number in range(len(lots))]
    stock = read_stock(frame.iloc[:, list(order)], DAILY, ReadOptions(), Notes())
    for at, item in enumerate("AB"):
        own = [lot for lot in lots if lot[0] == item]
        good = sum(n for _, _, state, day, n in own if state == "Available" and day > "2026")
        coming = sum(n for _, _, state, _, n in own if state == "In transit")
        assert stock["on_hand"][at] == same(good if own else NAN)
        assert np.nan_to_num(stock.get("on_order", [0, 0]))[at] == coming


def test_the_sales_may_have_the_same_columns(said):
    sales = selling().assign(lead_time=3, on_hand=np.arange(60), pack_size="a few")
    planner = DemandPlanner().fit(sales.sample(frac=1, random_state=0))
    stock = planner._fitted().stock
    assert (stock["on_hand"].tolist(), stock["lead_time"].tolist()) == ([29, 59], [3, 3])
    assert "column 'pack_size' is not used" in said(planner)
    assert "on_hand" not in DemandPlanner(ignore_cols="on_hand").fit(sales)._fitted().stock


@pytest.mark.parametrize(
    ("columns", "rows", "check"),
    [
        *(
            ("quantity,status", f"30,Open|A,2025-07-02,99,{over}", "")
            for over in ("Fully Received", "Complete", "Rejected", "cancel", "RFQ", "Anulada")
        ),
        ("quantity,status", "30,To be delivered|A,2025-07-02,99,Pending approval", ""),
        ("quantity,status", "30,Not received", ""),
        ("quantity,status", "30,Z7", "'Z7' in 'status' count as coming"),
        ("quantity,status", "30,Partially received", "how much is still to come"),
        ("quantity,cancelled", "30,no|A,2025-07-02,99,yes", ""),
        ("quantity,Deletion indicator", "30,|A,2025-07-02,99,L", ""),
        ("Qty ordered,Qty received,Qty cancelled", "60,20,10", ""),
        ("Order qty,Still to be delivered (qty),Received", "60,30,20", ""),
        ("quantity,Date received", "30,|A,2025-06-02,99,2025-06-03", ""),
        ("Qty (cases),Case pack", "5,6", ""),
        ("quantity", "30|A,2024-07-02,99", "over 90 days ago"),
        ("quantity", "30|A,2025-07-03,", "gives no quantity"),
        ("Qty,Open balance", "30,450", "'Open balance' are not used"),
        ("quantity,Zusatz", "30,7", "'Zusatz' are not used"),
    ],
)
def test_only_what_is_really_coming_is_on_order(reads, columns, rows, check):
    coming, checks = reads(f"sku,ETA,{columns}|A,2025-07-02,{rows}", reader=read_open_orders)
    assert (coming.quantities.tolist(), coming.steps.tolist()) == ([30], [2])
    assert check in checks if check else not checks


def test_an_orders_first_line_speaks_for_the_others(reads):
    text = "Order Reference,Expected Arrival,Status,Order Lines/Product,Order Lines/Quantity|"
    text += "P1,2025-07-02,Purchase Order,[A] Tee,30|,,,[B] Cap,12|"
    text += "P2,2025-07-04,RFQ,[A] Tee,9|,,,[B] Cap,9"
    coming, _ = reads(text, reader=read_open_orders)
    assert (coming.quantities.tolist(), coming.steps.tolist()) == ([30, 12], [2, 2])


def test_undated_and_overdue_orders_count_with_a_check(reads):
    text = "PO Date,Delivery Date,SKU,Quantity|25/06/2025,,A,30"
    coming, checks = reads(text, reader=read_open_orders)
    assert coming.steps.tolist() == same([NAN]) and "without a due date" in checks
    coming, checks = reads(f"{text}|01/06/2025,10/06/2025,B,5", reader=read_open_orders)
    assert coming.steps.tolist() == same([NAN, 0]) and "due before the forecast" in checks
    for text in ("sku,ds,quantity", "sku,ds,quantity,status|A,2025-07-02,5,Closed", "sku,qty|Z,5"):
        assert not len(reads(text, reader=read_open_orders)[0].series)


@pytest.mark.slow
def test_one_workbook_serves_as_all_three_inputs(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "shop.xlsx") as book:
        selling().to_excel(book, sheet_name="Sales", index=False)
        pd.DataFrame({"sku": ["A"], "on hand": 40}).to_excel(book, sheet_name="Shelf", index=False)
        orders = pd.DataFrame({"sku": ["B"], "ETA": "2025-07-02", "qty": 30})
        orders.to_excel(book, sheet_name="POs", index=False)
    assert read_stock(path, DAILY, ReadOptions(), Notes())["on_hand"].tolist() == same([40, NAN])
    assert read_open_orders(path, DAILY, ReadOptions(), Notes()).quantities.tolist() == [30]

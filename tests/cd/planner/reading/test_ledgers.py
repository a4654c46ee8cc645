"""Simulated stock ledgers and till logs, whose issues are known by construction."""

# ruff: noqa: E501

import numpy as np
import pandas as pd
import pytest

from cd.errors import InputError
from cd.planner.unsettled import UnsettledError

NAMES = ("Bolt", "Cable", "Glue", "Tape")


def movements(kinds="sr", seed=0):
    """Sales (s), receipts (r), returns (b), and transfers out (t) and in (T). Each day sells."""
    random, rows, balance = np.random.default_rng(seed), [], [100] * 4
    for day in pd.date_range("2024-03-01", periods=50):
        events = [("r", [item]) for item in range(4) if (day.day_of_year + item) % 10 == 0]
        events += [("s", random.permutation(4)[: random.integers(1, 4)]) for _ in range(3)]
        events += [(kind, [day.day % 4]) for kind in "btT" if day.day % 7 == 0]
        for hour, (kind, items) in enumerate(event for event in events if event[0] in kinds):
            order, customer = 7000 + len(rows), int(random.integers(20))
            for item in items:
                q = {"s": int(random.integers(2, 9)), "r": 75, "b": 1}.get(kind, 20)
                signed, price = -q if kind in "st" else q, 1500 + 700 * item
                balance[item] += signed
                rows.append(
                    {"kind": kind, "t": day + pd.Timedelta(hours=8 + hour), "o": order}
                    | {"name": NAMES[item], "n": 8800 + item, "c": f"P{customer}", "cn": customer}
                    | {"q": q, "signed": signed, "p": price, "m": price * q, "left": balance[item]}
                    | {"qi": q if signed > 0 else "", "qo": q if signed < 0 else ""}
                    | {"each": len(rows) % 53}
                )
    return pd.DataFrame(rows)


def written(rows, header, shape, labels):
    lines = (shape.format(label=labels[row["kind"]], **row) for row in rows.to_dict("records"))
    return "\n".join([header, *lines])


def assert_issues(result, rows):
    """Sales less returns, for each item and day."""
    net = -rows["signed"] * rows["kind"].isin(["s", "b"])
    expected = net.groupby([rows["name"], rows["t"].dt.date]).sum().unstack(fill_value=0)
    np.testing.assert_array_equal(result.history.demand, expected.clip(lower=0))


def kinds(**labels):
    return labels or {"s": ""}


# The header, a line's shape, and the label of each kind of row.
EXPORTS = {
    "SAP list": ("Material;Plant;Movement Type;Posting Date;Qty in unit of entry", "{n};1;{label};{t:%d.%m.%Y};{signed}", kinds(s=261, r=101, b=262, t=311, T=311)),
    "SAP table": ("BWART,MATNR,WERKS,MENGE,BUDAT", "{label},{n},1,{q},{t:%Y%m%d}", kinds(s=601, r=101, b=651, t=311)),
    "own codes with a sign": ("Material,Tipo de movimento,Data,Qtd", "{n},{label},{t},{signed}", kinds(s="Z61", r="Z01", t="Z11", T="Z11")),
    "a sign alone": ("Ημερομηνία,Περιγραφή,Μεταβολή", "{t},{name},{signed}", kinds(s="", r="")),
    "only issues": ("date,item,qty", "{t},{name},{signed}", kinds()),
    "entry types": ("Posting Date,Entry Type,Item No.,Quantity", "{t},{label},{n},{signed}", kinds(s="Sale", r="Purchase", t="Transfer", T="Transfer")),
    "vouchers": ("Date,Party Name,Voucher Type,Stock Item,Billed Qty", "{t},{c},{label},{name},{q} {name}s", kinds(s="GST Sales", r="Purchase", b="Credit Note", t="Stock Journal")),
    "stock moves": ("Date,Product,To,Quantity", "{t},{name},{label},{q}", kinds(s="Partners/Customers", r="WH/Stock")),
    "letters": ("fecha,articulo,tipo,cantidad", "{t},{name},{label},{q}", kinds(s="S", r="E")),
    "a shape alone": ("date,item,movement,qty", "{t},{name},{label},{q}", kinds(s="Otto", r="Tulo")),
    "document numbers": ("date,ref,item,qty", "{t},WH/{label}/{o},{name},{q}", kinds(s="OUT", r="IN")),
    "Chinese": ("日期,业务类型,存货编码,数量", "{t},{label},{n},{q}", kinds(s="销售出库", r="采购入库", b="销售退货", t="调拨出库")),
    "Korean": ("일자,품목명,구분,수량", "{t},{name},{label},{q}", kinds(s="출고", r="입고")),
    "Indonesian": ("tanggal,nama barang,status,jumlah", "{t},{name},{label},{q}", kinds(s="Barang Keluar", r="Barang Masuk")),
    "one word that is not known": ("date,item,type,qty", "{t},{name},{label},{q}", kinds(s="Kitchen", r="Received")),
    "a line number called item": ("Item,Material,Date,Qty", "1,{n},{t},{signed}", kinds()),
    "stock in and stock out": ("Date,Item,Stock In,Stock Out,Balance", "{t},{name},{qi},{qo},{left}", kinds(s="", r="")),
    "purchased and sold": ("Date,Item,Opening,Purchased,Sold", "{t},{name},{left},{qi},{qo}", kinds(s="", r="")),
    "in and out": ("Date,Item,Qty In,Qty Out", "{t},{name},{qi},{qo}", kinds(s="", r="")),
    "in and out in unknown words": ("Pvm,Nimike,Sisään,Ulos", "{t},{name},{qi},{qo}", kinds(s="", r="")),
    "two header rows": ("Date,Item,Inwards,,Outwards,\n,,Quantity,Value,Quantity,Value", "{t},{name},{qi},,{qo},{m}", kinds(s="", r="")),
    "German refunds": ("Datum,Typ,SKU,Menge", "{t},{label},{n},{q}", kinds(s="Bestellung", b="Erstattung", t="Übertrag")),
    "unknown script": ("दिनांक,ग्राहक,वस्तु,दर,नग,रकम", "{t:%Y-%m-%d},{c},{name},{p},{q},{m}", kinds()),
    "no header": ("", "{o},{t:%Y-%m-%d},{c},{name},{q}", kinds()),
    "a customer on few days": ("Kun,Kuka,Mikä,Hinta,Kpl,Yht", "{t:%Y-%m-%d},P{each},{name},{p},{q},{m}", kinds()),
    "a total shows the price": ("Datum;Kund;Benämning;Antal;Belopp", "{t:%Y-%m-%d};{c};{name};{q};{m}", kinds()),
    "numbers alone": ("", "{o},{t:%Y-%m-%d},{cn},{n},{q},{p},{m}", kinds()),
    "a name is a customer's": ("Date,Name,Flavour,Qty,Price", "{t},{c},{name},{q},{p}", kinds()),
    "amount is a count": ("date,client,item,amount", "{t},{c},{name},{q}", kinds()),
}  # fmt: skip


@pytest.mark.parametrize("export", EXPORTS)
def test_demand_is_the_issues_and_needs_no_flag(read, export):
    header, shape, labels = EXPORTS[export]
    rows = movements(labels, seed=len(export))
    assert_issues(read(written(rows, header, shape, labels)), rows)


@pytest.mark.parametrize(
    ("header", "shape", "labels"),
    [
        ("date,item,flag,qty", "{t},{name},{label},{q}", kinds(s="a", r="b")),
        ("date,item,ref,qty", "{t},{name},{label}-{o},{q}", kinds(s="SO", r="PO")),
        ("date,item,type,qty", "{t},{name},{label},{q}", kinds(s="Kitchen", r="Received", t="Bar")),
        ("date,item,movement,qty", "{t},{name},{label},{q}", kinds(s="a", b="b")),
    ],
)
def test_an_unclear_direction_is_refused_with_the_flag_that_reads_it(read, header, shape, labels):
    rows = movements(labels)
    content = written(rows, header, shape, labels)
    with pytest.raises(UnsettledError, match="--where") as refusal:
        read(content)
    assert_issues(read(content, **refusal.value.choices), rows[rows["kind"] == "s"])
    assert read(content, ignore_cols=header.split(",")[2]).history.demand.sum() == rows["q"].sum()


def test_an_unclear_sign_is_refused(read):
    rows = movements("s")
    frame = rows[["t", "name"]].assign(qty=rows["q"] * np.resize([1, -1], len(rows)))
    with pytest.raises(UnsettledError, match="--sales-sign"):
        read(frame)
    for sign, factor in (("positive", 1), ("negative", -1)):
        sold = (factor * frame["qty"]).clip(lower=0).sum()
        assert read(frame, sales_sign=sign).history.demand.sum() == sold


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("Order Type", ["Dine In", "Take Out", "Delivery"]),
        ("Payment Type", ["Invoice", "Transfer", "Cash"]),
        ("Status", ["Received", "Shipped", "Returned"]),
        ("Sale Type", ["Cash Sale", "Credit Sale", "Wholesale"]),
        ("Channel", ["Trade", "Shop", "Shop"]),
    ],
)
def test_kinds_of_sale_are_no_directions(read, name, labels):
    rows = movements("s")
    rows["signed"] *= np.where((np.arange(len(rows)) % 3 == 0) & (name == "Channel"), 3, 1)
    frame = rows[["t", "name"]].assign(qty=-rows["signed"], **{name: np.resize(labels, len(rows))})
    assert_issues(read(frame), rows)


def test_a_ledgers_last_receipt_counts_in_its_stock(read):
    rows = movements()
    content = written(rows, "date,item,type,qty,on hand", "{t},{name},{label},{q},{left}", kinds(s="Out", r="In"))  # fmt: skip
    history = read(content + "\n2024-04-19 23:00,Bolt,In,500,777").history
    assert history.stock["on_hand"][0] == 777
    assert history.demand.sum() == rows["q"][rows["kind"] == "s"].sum()


def test_transfers_that_outweigh_the_issues_are_flagged(read):
    labels = kinds(s="Transfer", r="Purchase", t="Sale")
    content = written(movements(labels), "date,item,type,qty", "{t},{name},{label},{q}", labels)
    assert "check:   'Transfer' in 'type' move more" in read(content).notes


def test_where_keeps_or_leaves_out_rows(read, sales):
    assert read(sales, where=["unique_id=a", "Unique ID=B"]).history.ids.tolist() == ["A", "B"]
    assert read(sales, where="unique_id!=A").history.ids.tolist() == ["B", "C"]
    for wrong, said in (("unique_id=Z", "holds 'A', 'B', 'C'"), ("shop=A", "names no column")):
        with pytest.raises(InputError, match=said):
            read(sales, where=wrong)


def test_a_basket_in_one_cell_becomes_its_lines(read):
    rows = movements("s")
    lines = rows["q"].astype(str) + "\u00d7 " + rows["name"] + ", large"
    orders = lines.groupby(rows["t"]).agg(", ".join).reset_index(name="Product(s)")
    assert_issues(read(orders.assign(**{"Items sold": 9})), rows)


def test_a_renamed_item_goes_by_its_code_and_variants_stay_apart(read):
    rows = movements("s")
    frame = rows[["t"]].assign(qty=rows["q"], **{"Item Name": rows["name"]})
    renamed = frame.assign(**{"Listing ID": rows["n"]})
    renamed.loc[200:, "Item Name"] += " for summer"
    assert_issues(read(renamed), rows)
    assert_issues(read(frame.assign(**{"Item Name": "Kit", "Variant": rows["name"]})), rows)


def test_a_place_with_one_value_gives_way_to_one_with_several(read, sales):
    both = pd.concat([sales.assign(Centro=plant) for plant in "NS"]).assign(store="W1")
    assert read(both.rename(columns={"unique_id": "sku"})).history.keys == ("Centro", "sku")


@pytest.mark.parametrize("measures", [("Qty", "Value"), ("Выручка", "Количество", "Маржа")])
def test_months_over_measures(read, measures):
    months = pd.date_range("2024-01-01", periods=5, freq="MS").strftime("%b %Y")
    upper = "".join(f",{month}" + "," * (len(measures) - 1) for month in months)
    cells = (
        at + 1 if name in ("Qty", "Количество") else 99.5 for at in range(5) for name in measures
    )
    result = read(f"{upper}\nsku,{','.join(measures * 5)}\nA,{','.join(map(str, cells))}\n")
    assert (result["A"], result.first_date) == ([1, 2, 3, 4, 5], "2024-01-01")


def test_a_few_impossible_dates_are_left_out_and_named(read, sales):
    content = sales.to_csv(index=False)
    result = read(content + "A,2024-02-30,9,0\n")
    assert result["A"] == read(content)["A"]
    assert "check:   sales.csv, row 422, column 'ds': '2024-02-30' is not a date" in result.notes
    with pytest.raises(InputError, match="is not a date"):
        read(content + "A,2024-02-30,9,0\n" * 9)


def test_an_item_in_two_units_is_flagged(read, sales):
    assert "more than one 'UoM'" in read(sales.assign(UoM=["box", "each"] * 210)).notes
    assert "more than one" not in read(sales.assign(UoM=sales["unique_id"])).notes

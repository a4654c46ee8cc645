"""Simulated sales under the headers and habits of well-known exports and public data sets."""

# ruff: noqa: E501

import numpy as np
import pandas as pd
import pytest

from cd.errors import InputError
from cd.planner.command.cli import main

ITEMS = ("Bread", "Tea", "Jam")
FIRST = pd.Timestamp("2023-11-06")


def order_lines(seed, n_days=45):
    """Orders of one to three lines. One in five is cancelled, but none on the first or last day."""
    random, lines, order = np.random.default_rng(seed), [], 1000
    for day in np.repeat(np.arange(n_days), random.integers(2, 6, n_days)):
        order += 1
        t = FIRST + pd.Timedelta(days=int(day), minutes=int(random.integers(480, 1080)))
        shared = {"o": order, "t": t, "late": t + pd.Timedelta(days=int(random.integers(1, 6)))}
        shared |= {"c": random.integers(100, 140), "shop": random.choice(["N", "S"])}
        shared["off"] = 0 < day < n_days - 1 and random.random() < 0.2
        for line, at in enumerate(random.permutation(3)[: random.integers(1, 4)], 1):
            q, p = int(random.geometric(0.55)), 10.45 + 7 * at
            item = {"item": ITEMS[at], "sku": f"K{at}", "n": 10 + at, "line": line}
            lines.append(shared | item | {"q": q, "p": p, "m": round(q * p, 2)})
    return pd.DataFrame(lines).assign(d=lambda frame: random.choice([0, 0.2], len(frame)))


def written(lines, header, shape):
    """In a shape, <...> is on an order's first line alone, and [a|b] is b if it was cancelled."""
    rows = []
    for line in lines.to_dict("records"):
        text = shape
        for opening, closing in ("[]", "<>"):
            while opening in text:
                before, _, rest = text.partition(opening)
                inner, _, after = rest.partition(closing)
                kept = (
                    inner * (line["line"] == 1) if opening == "<" else inner.split("|")[line["off"]]
                )
                text = before + kept + after
        rows.append(text.format(**line))
    return "\n".join([header, *rows])


# The header, a line's shape, what names a series, and what is summed (None: rows).
LOGS = {
    "gift wholesaler": (
        "InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country",
        "{o},{sku},{item},{q},{t:%m/%d/%Y %H:%M},{p},{c},France", "sku", "q",
    ),
    "office supplies": (
        "Row ID,Order ID,Order Date,Ship Date,Customer Name,State,Product ID,Category,"
        "Product Name,Sales,Quantity,Discount",
        "{o}{line},CA-{o},{t:%m/%d/%Y},{late:%m/%d/%Y},C{c},Ohio,{sku},Food,{item},{m},{q},{d}",
        "sku", "q",
    ),
    "the same without units": (
        "Order ID,Ship Date,Order Date,Product ID,Sales",
        "CA-{o},{late:%d/%m/%Y},{t:%d/%m/%Y},{sku},{m}", "sku", "m",
    ),
    "supermarket": (
        "Invoice ID,Branch,City,Gender,Product line,Unit price,Quantity,Tax 5%,Total,Date,Time",
        "750-{o}-{line},{shop},Yangon,Male,{item},{p},{q},0.5,{m},{t:%m/%d/%Y},{t:%H:%M}",
        ["shop", "item"], "q",
    ),
    "bakery till": (
        "TransactionNo,Items,DateTime,Daypart", "{o},{item},{t},Morning", "item", None,
    ),
    "french bakery": (
        ",date,time,ticket_number,article,Quantity,unit_price",
        '{o}{line},{t:%Y-%m-%d},{t:%H:%M},{o}.0,{item},{q}.0,"0,90 €"', "item", "q",
    ),
    "coffee chain": (
        "transaction_id,transaction_date,transaction_time,transaction_qty,store_id,product_id,"
        "unit_price,product_category",
        "{o},{t:%m/%d/%y},{t:%H:%M:%S},{q},{shop},{n},{p},Coffee", ["shop", "n"], "q",
    ),
    "vending machine": (
        "date,datetime,cash_type,card,money,coffee_name",
        "{t:%Y-%m-%d},{t}.520,card,ANON-{c},{p},{item}", "item", None,
    ),
    "pizzeria": (
        "pizza_id,order_id,quantity,order_date,order_time,total_price,pizza_size,pizza_name",
        "{o}{line},{o},{q},{t:%d-%m-%Y},{t:%H:%M:%S},{m},{shop},{item}", "item", "q",
    ),
    "grocery members": (
        "Member_number,Date,itemDescription", "{c},{t:%d-%m-%Y},{item}", "item", None,
    ),
    "fashion": (
        "t_dat,customer_id,article_id,price,sales_channel_id",
        "{t:%Y-%m-%d},x{c},{n},0.05,{line}", "n", None,
    ),
    "marketplace items": (
        "order_id,order_item_id,product_id,seller_id,shipping_limit_date,price,freight_value",
        "a{o},{line},{sku},s{c},{t},{p},{m}", "sku", None,
    ),
    "marketplace orders": (
        "order_id,order_status,order_approved_at,order_purchase_timestamp,"
        "order_delivered_carrier_date,order_estimated_delivery_date",
        "a{o},[delivered|canceled],{t:%Y-%m-%d},{t},{late},{late:%Y-%m-%d}", None, None,
    ),
    "bicycles": (
        "OrderDate,StockDate,OrderNumber,ProductKey,CustomerKey,OrderLineItem,OrderQuantity",
        "{t:%m/%d/%Y},{late:%m/%d/2003},SO{o},{n},{c},{line},{q}", "n", "q",
    ),
    "model cars": (
        "ORDERNUMBER,QUANTITYORDERED,PRICEEACH,ORDERLINENUMBER,SALES,ORDERDATE,STATUS,MONTH_ID,"
        "YEAR_ID,PRODUCTLINE,PRODUCTCODE",
        "{o},{q},{p},{line},{m},{t:%m/%d/%Y} 0:00,[Shipped|Cancelled],{t:%m},{t:%Y},Cars,{sku}",
        "sku", "q",
    ),
    "software shops": (
        "date,date_block_num,shop_id,item_id,item_price,item_cnt_day",
        "{t:%d.%m.%Y},0,{shop},{n},{p},{q}.0", ["shop", "n"], "q",
    ),
    "chocolate": (
        "Sales Person,Country,Product,Date,Amount,Boxes Shipped",
        'P{c},UK,{item},{t:%d-%b-%y},"${m} ",{q}', "item", "q",
    ),
    "amount means units": (
        "TRANSACTION_DT,CUSTOMER_ID,PRODUCT_ID,AMOUNT,ASSET,SALES_PRICE",
        "{t:%m/%d/%Y},{c},{n},{q},{c},{m}", "n", "q",
    ),
    "supply chain": (
        "Type,shipping date (DateOrders),order date (DateOrders),Order Id,Order Item Quantity,"
        "Sales,Order Status,Product Name",
        "[PAYMENT|TRANSFER],{late},{t},{o},{q},{m},[COMPLETE|CANCELED],{item}", "item", "q",
    ),
    "Shopify": (
        "Name,Financial Status,Paid at,Created at,Lineitem quantity,Lineitem name,Lineitem price,"
        "Lineitem sku,Cancelled at,Location,Id",
        "#{o},<paid>,<{late} -0500>,{t} -0500,{q},{item},{p},{sku},<[|{late}]>,<[|Depot]>,<{o}>",
        "sku", "q",
    ),
    "Shopify without SKUs": (
        "Name,Financial Status,Created at,Lineitem quantity,Lineitem name,Lineitem sku,Location",
        "#{o},<[paid|voided]>,{t} +0100,{q},{item},,<{shop}>", ["shop", "item"], "q",
    ),
    "WooCommerce": (
        "Order Number,Order Status,Order Date,SKU,Item #,Item Name,Quantity (- Refund),Item Cost",
        "{o},[Completed|wc-failed],{t:%Y-%m-%d %H:%M},,{line},{item},{q},{p}", "item", "q",
    ),
    "Square": (
        "Date,Time,Time Zone,Category,Item,Qty,SKU,Gross Sales,Discounts,Transaction ID,"
        "Event Type,Location,Count",
        "{t:%m/%d/%y},{t:%H:%M:%S},Eastern,None,{item},{q}.0,<{sku}>,${m},$0.00,T{o},Payment,{shop},1",
        ["shop", "sku"], "q",
    ),
    "Amazon orders": (
        "amazon-order-id\tpurchase-date\tlast-updated-date\torder-status\tproduct-name\tsku\tasin"
        "\tquantity\titem-price",
        "1-{o}\t{t:%Y-%m-%dT%H:%M:%S}+00:00\t{late}\t[Shipped|Cancelled]\t{item}\t{sku}\tB{n}\t{q}\t{m}",
        "sku", "q",
    ),
    "Amazon payments": (
        '"All amounts in USD"\n"date/time",settlement id,type,order id,sku,description,quantity',
        '"{t:%b %d, %Y %I:%M:%S %p} PST",7,[Order|Adjustment],1-{o},{sku},{item},{q}', "sku", "q",
    ),
    "Amazon seller": (
        "index,Order ID,Date,Status,Style,SKU,Category,Courier Status,Qty,Amount,promotion-ids",
        "{o}{line},4-{o},{t:%m-%d-%y},[Shipped|Cancelled],S,{sku},Set,[Shipped|],{q},{m},", "sku", "q",
    ),
    "Odoo": (
        "Order Reference,Order Date,Customer,Status,Order Lines/Product,Order Lines/Quantity",
        "<S{o}>,<{t}>,<C{c}>,<[Sales Order|Quotation]>,{item},{q}.00", "item", "q",
    ),
    "Odoo fields": (
        "name,date_order,state,order_line/product_id,order_line/product_uom_qty",
        "<S{o}>,<{t}>,<[sale|cancel]>,{item},{q}", "item", "q",
    ),
    "Power BI": (
        "Sales[Region],Sales[Date],Items[Name],Sales[Qty]", "X,{t},{item},{q}", "item", "q",
    ),
    "database": ("s.day,s.product,s.units,s.stage", "{t},{item},{q},[Done|Cancelled]", "item", "q"),
    "two tills": ("Date,Till,Item,Total", "{t},{line},{item},{m}", "item", None),
    "Turkish": ("Tarih;Ürün Adı;Adet;Tutar", "{t:%d.%m.%Y};{item};{q};{m}", "item", "q"),
    "Indonesian": (
        "tanggal,nama.pembeli,nama.barang,kuantum,nominal", "{t:%d/%m/%Y},T{c},{item},{q},{m}",
        "item", "q",
    ),
    "Chinese": (
        "销售日期,扫码销售时间,单品编码,销量(千克),订单状态",
        "{t:%Y/%m/%d},{t:%H:%M},{n},{q},[完成|已取消]", "n", "q",
    ),
    "Japanese": ("日付,商品名,販売数,売上", "{t.year}年{t.month}月{t.day}日,{item},{q},{m}", "item", "q"),
    "Polish": ("Data sprzedaży;Nazwa towaru;Ilość", "{t:%d.%m.%Y};{item};{q}", "item", "q"),
    "unknown words": ("Mikor,Mit,Mennyi,Ára", "{t},{item},{q},{p}", "item", "q"),
    "no header": ("", "{t:%Y-%m-%d},{item},{q}", "item", "q"),
    "Unix time": ("timestamp,sku,qty", "{unix},{sku},{q}", "sku", "q"),
}  # fmt: skip


@pytest.mark.parametrize("export", LOGS)
def test_a_log_needs_no_flag(read, export):
    header, shape, keys, amount = LOGS[export]
    lines = order_lines(len(export)).assign(one=1, all="all")
    lines["unix"] = lines["t"].map(lambda t: int(t.timestamp()))
    result = read(written(lines, header, shape))
    sold = lines[~lines["off"]] if "|" in shape else lines
    ids = sold[np.atleast_1d(keys or "all")].astype(str).agg("|".join, axis=1)
    expected = sold.pivot_table(amount or "one", ids, sold["t"].dt.date, "sum", fill_value=0)
    expected = expected.reindex(columns=pd.date_range(FIRST, periods=45).date, fill_value=0)
    assert result.history.ids.tolist() == expected.index.tolist()
    np.testing.assert_allclose(result.history.demand, expected)
    assert result.history.money == (amount == "m")
    assert ("rows are counted" in result.notes) == (amount is None)
    assert all(driver.kind == "price" for driver in result.history.drivers.values())


def test_cancelled_units_are_counted_or_kept(read):
    lines = order_lines(0)
    content = written(lines, "date,sku,qty,status", "{t},{sku},{q},[Not cancelled|Canceled]")
    assert f"({lines['q'][lines['off']].sum()} units) with 'Canceled'" in read(content).notes
    assert read(content, keep_cancelled=True).history.demand.sum() == lines["q"].sum()


def test_refunds_written_as_positive_lines_are_returns(read):
    content = "date,type,sku,qty\n2024-01-01,Order,A,5\n2024-01-01,Refund,A,2\n"
    assert read(content)["A"] == [3]


def test_a_receipt_number_is_not_taken_for_units_in_silence(read):
    content = written(order_lines(0), "Date,Transaction,Item", "{t},{o},{item}")
    assert "check:   'Transaction' looks like" in read(content, target_col="Transaction").notes


def test_a_logs_slips_are_left_out_and_counted(read):
    lines = order_lines(0, 120)
    content = written(lines, "order,date,sku,qty", "{o},{t},{sku},{q}")
    result = read(content.replace("qty", "qty\n1,NA,K0,9\n2,2019-01-01,K0,9\n3,2024-01-01,,9"))
    assert result.history.demand.sum() == lines["q"].sum()
    assert result.notes.count("are left out") == 3


def test_a_column_known_only_with_a_sale_is_no_calendar(read):
    random = np.random.default_rng(0)
    index = pd.MultiIndex.from_product([range(20), pd.date_range(FIRST, periods=90)])
    frame = index.to_frame(False, ["sku", "date"]).assign(qty=random.poisson(0.4, 1800))
    frame["discount"] = np.where(frame["qty"], random.choice([0, 0.2], 1800), np.nan)
    frame["promo"] = frame["date"].dt.day < 8
    sold = frame[frame["qty"] > 0]
    for source in (frame, frame.fillna(0), sold):
        drivers = read(source).history.drivers
        assert list(drivers) == ["promo"]
        assert (drivers["promo"].values == frame["promo"].to_numpy().reshape(20, 90)).all()
    assert "check:   'discount' is known only" in read(sold, known_cols="discount").notes


def grid(freq, n_steps=30):
    sold = np.random.default_rng(n_steps).integers(1, 19, (3, n_steps))
    return pd.DataFrame(sold, list(ITEMS), pd.date_range("2022-01-01", periods=n_steps, freq=freq))


def long(sold, header, shape):
    cells = sold.stack().items()
    rows = (
        shape.format(item=item, t=t, q=q, n=ITEMS.index(item), x=q * 7 % 11 + 0.5)
        for (item, t), q in cells
    )
    return "\n".join([header, *rows])


TOTALS = {
    "year and month": (
        "MS", "YEAR,MONTH,SUPPLIER,ITEM CODE,ITEM TYPE,RETAIL SALES,RETAIL TRANSFERS,WAREHOUSE SALES",
        "{t.year},{t.month},S,{item},WINE,{q},{x},3",
    ),
    "month names": ("MS", "Make,Year,Month,Quantity,Pct", "{item},{t.year},{t:%B},{q},{x}"),
    "three parts": ("D", "Jahr;Monat;Tag;Artikel;Menge", "{t.year};{t.month};{t.day};{item};{q}"),
    "year and week": ("W-MON", "Year,Week,sku,units", "{t:%G},{t:%V},{item},{q}"),
    "spans": ("W-MON", "week,sku,units", "{t:%Y-%m-%d}/2030-01-01,{item},{q}"),
    "fruit": (
        "W-SUN", ",Date,AveragePrice,Total Volume,4046,4225,Total Bags,year,region",
        "{t:%U},{t:%Y-%m-%d},{x},{q},1,2,3,{t.year},{item}",
    ),
    "unknown words": ("D", "Päev,Kaup,Hind,Kogus", "{t:%d.%m.%Y},{item},{x},{q}"),
    "pivot outline": ("D", "sku,date,Sum of Qty", None),
}  # fmt: skip


@pytest.mark.parametrize("export", TOTALS)
def test_a_table_of_totals_needs_no_flag(read, export):
    freq, header, shape = TOTALS[export]
    sold = grid(freq)
    content = long(sold, header, shape or "{item},{t:%Y-%m-%d},{q}")
    for item in () if shape else ITEMS:
        content = content.replace(f"\n{item},", "\n,").replace("\n,2022-01-01", "\n{},2022-01-01")
    result = read(content.format(*ITEMS))
    assert {item: result[item] for item in ITEMS} == sold.T.to_dict("list")
    assert result.first_date == str(sold.columns[0].date())


def test_two_unusual_columns_name_a_series_together(read):
    frame = grid("W").stack().rename_axis(["region", "Date"]).reset_index(name="Total Volume")
    both = pd.concat([frame.assign(type=kind) for kind in ("organic", "plain")])
    assert len(read(both).history.ids) == 6


@pytest.mark.parametrize("freq", ["D", "W", "ME", "h"])
def test_a_column_for_each_product(read, freq):
    sold = grid(freq, 48)
    frame = sold.T.rename_axis("datum").reset_index()
    frame = frame.assign(Total=sold.sum().to_numpy(), Year=2022, Hour=248, Temperature=3.5)
    result = read(
        frame.assign(**{"Weekday Name": frame["datum"].dt.day_name()}).to_csv(index=False)
    )
    expected = sold.T.resample("D").sum() if freq == "h" else sold.T
    assert {item: result[item] for item in result.history.ids} == expected.to_dict("list")


def test_products_may_have_words_of_other_roles_in_their_names(read):
    names = ["Gift boxes", "Hand cream", "Key lime pie", "Stock cubes", "Sun lotion"]
    frame = pd.DataFrame(3, pd.date_range(FIRST, periods=9), [*names, "on hand", "Fuel price"])
    assert read(frame.rename_axis("date")).history.ids.tolist() == names


def test_a_row_for_each_order_and_a_column_for_each_product(read):
    lines = order_lines(1).assign(item=lambda frame: frame["item"] + (frame["c"] % 3).astype(str))
    frame = lines.pivot_table("q", ["t", "o"], "item", "sum").reset_index().drop(columns="o")
    result = read(frame.assign(total=23_800, area=np.arange(len(frame)).astype(str) + " street"))
    sums = dict(zip(result.history.ids, result.history.demand.sum(axis=1), strict=True))
    assert sums == lines.groupby("item")["q"].sum().to_dict()


def test_products_with_a_promotion_column_each(read):
    sold = grid("D").T
    frame = sold.add_prefix("QTY_").join((sold > 9).astype(int).add_prefix("PROMO_"))
    history = read(frame.rename_axis("DATE")).history
    assert history.ids.tolist() == ["QTY_Bread", "QTY_Jam", "QTY_Tea"]
    assert (history.drivers["PROMO"].values == (history.demand > 9)).all()


@pytest.mark.parametrize(("stem", "unit"), [("W", "week"), ("d_", "day"), ("Month ", "month")])
def test_numbered_periods_need_their_first_date(read, stem, unit):
    sold = grid("D", 14).set_axis([f"{stem}{at}" for at in range(14)], axis=1)
    wide = sold.assign(MIN=0, **{f"Normalized {at}": 0.5 for at in range(14)})
    tall = sold.stack().rename_axis(["sku", "period"]).reset_index(name="units")
    for frame in (wide.rename_axis("Product_Code"), tall):
        with pytest.raises(InputError, match="--first-date"):
            read(frame)
        result = read(frame, first_date="2023-05-01")
        assert (result["Tea"], result.history.unit) == (sold.loc["Tea"].tolist(), unit)
        assert result.first_date == "2023-05-01"


def test_a_year_on_each_row_and_a_column_for_each_month(read):
    result = read("sku,Año,ene,feb,mar,abr,Total\nA,2024,1,2,3,4,10\n")
    assert (result["A"], result.first_date) == ([1, 2, 3, 4], "2024-01-01")


def test_months_that_the_export_lacks_are_unknown(read):
    sold = pd.concat([grid("MS"), grid("MS").rename(index=str.upper).add_suffix("2", axis=0)])
    frame = sold.drop(columns=sold.columns[5:8]).stack().rename_axis(["sku", "date"])
    frame = frame.reset_index(name="units")
    assert np.isnan(read(frame)["Tea"][5:8]).all()
    assert read(frame, missing_rows="zero")["Tea"][5:8] == [0, 0, 0]


def test_unlikely_zeros_are_flagged_and_can_be_masked(read, sales):
    frame = sales.assign(y=sales["y"] + 100).drop(index=range(20, 25))
    assert "--missing-rows unknown" in read(frame).notes
    assert np.isnan(read(frame, missing_rows="unknown")["A"]).sum() == 5


@pytest.mark.parametrize(
    ("name", "cell", "money"),
    [
        ("Weekly_Sales", "24924.51", True),
        ("Revenue", "1200", True),
        ("Sales (EUR)", "12", True),
        ("sales", "$5", True),
        ("sales", "12", False),
        ("Quantity", "250.75", False),
    ],
)
def test_money_is_told_from_units(read, name, cell, money):
    content = f"Store,Date,{name}\n1,2024-01-01,{cell}\n1,2024-01-02,{cell}\n"
    assert read(content).history.money == ("like money" in read(content).notes) == money
    assert not read(content, sales_in="units").history.money


def test_one_message_gives_the_whole_command(read, tmp_path, capsys):
    rows = "".join(f"Молоко;0{day}/04/2024;1.250;{day}\nСыр;0{day}/04/2024;7;3\n" for day in "123")
    path = tmp_path / "shop.csv"
    path.write_bytes(f"sku;date;units;qty\n{rows}".encode("cp1251"))
    assert main(["forecast", str(path), "--horizon", "2"]) == 2
    command = capsys.readouterr().err.splitlines()[-1].split()
    assert command[:5] == ["cd-plan", "forecast", str(path), "--horizon", "2"]
    names = [flag[2:].replace("-", "_") for flag in command[5::2]]
    assert sorted(names) == ["date_order", "decimal", "encoding", "target_col"]
    result = read(path, **dict(zip(names, command[6::2], strict=True)))
    assert sorted(result.history.demand.tolist()) == [[7] * 3, [1250] * 3]
    assert result.first_date == "2024-04-01"


def test_a_fault_in_a_wide_table_is_placed_in_its_own_column(read):
    content = (
        "date,Tea,Jam\n,m3,kg\n2024-01-01,1,2\n2024-01-02,3,4\n2024-01-03,5,6\n2024-01-04,7,8\n"
    )
    assert read(content)["Jam"] == [2, 4, 6, 8]
    with pytest.raises(InputError, match="row 5, column 'Jam': 'six'"):
        read(content.replace("6", "six"))


def test_unreadable_names_and_statuses_are_not_passed_over(read):
    for header in ("item name", "status"):
        content = f"order,date,sku,qty,{header}\n1,2024-01-01,A,1,x\n2,2024-01-01,,1,Отменён\n"
        with pytest.raises(InputError, match="--encoding cp1251"):
            read(content.encode("cp1251"))

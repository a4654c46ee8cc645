"""A file saved another way reads as the clean one, or is refused with the cause and the flag."""

import gzip
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cd.errors import InputError
from cd.planner import limits
from cd.planner.reading.cells.numbers import read_cell

CLEAN = "sku,date,units\nCafé,2024-01-30,1\nCafé,2024-01-31,1250.5\nCafé,2024-02-01,3\n"
SEMICOLONS = CLEAN.replace(",", ";")
ROWS = [
    ["Café", date(2024, 1, 30), 1],
    ["Café", datetime(2024, 1, 31, 18, 5), 1250.5],
    ["Café", "2024-02-01", "3"],
]


def dated(*dates):
    return "sku,date,units\n" + "".join(
        f'Café,"{day}",{units}\n' for day, units in zip(dates, (1, 1250.5, 3), strict=True)
    )


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "gzip": gzip.compress(CLEAN.encode()),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=;\n" + SEMICOLONS,
    "decimal comma": SEMICOLONS.replace("1250.5", "1.250,5"),
    "thousands space": SEMICOLONS.replace("1250.5", "1\u00a0250,5"),
    "thousands comma": CLEAN.replace("1250.5", '"1,250.5"'),
    "unit in the cell": CLEAN.replace("1250.5", "1250.5 kg"),
    "titles": "Sales by date, all shops\nDate:,2024-02-02\n\n" + CLEAN,
    "other names": CLEAN.replace("sku,date,units", " Item No. ,ORDER DATE,Qty (pcs)"),
    "unnamed id column": CLEAN.replace("sku", "Artikel").replace("date", "when"),
    "empty rows": CLEAN.replace(",1\n", ",1\n\n  \n,,\n"),
    "units row": CLEAN.replace("units\n", "units\n,,pcs\n"),
    "repeated header": CLEAN.replace(",1\n", ",1\nsku,date,units\n"),
    "totals and footer": CLEAN + "Grand Total,,1254.5\n(3 rows affected)\n",
    "bare total": CLEAN + ",,1254.5\n",
    "dated totals": CLEAN + CLEAN.partition("\n")[2].replace("Café", "Total"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "wide": "sku,2024-01-29,2024-01-30,2024-01-31,2024-02-01,Total\nCafé,,1,1250.5,3,1254.5\n",
    "day first": dated("30/01/2024", "31/01/2024", "01/02/2024"),
    "month first": dated("1/30/24 0:00", "1/31/24 1:30 PM", "2/1/24 0:00"),
    "dots": dated("30.01.24", "31.01.24", "01.02.24"),
    "month names": dated("30-Jan-24", "January 31, 2024", "Thu, 1 Feb 2024"),
    "compact": dated(20240130, 20240131, 20240201),
    "serial": dated(45321, 45322.75, 45323),
    "zoned": dated("2024-01-30T23:30-08:00", "2024-01-31 00:10:00+09:00", "2024-02-01T12:00:00Z"),
}


def assert_clean(result):
    assert result.history.ids.tolist() == ["Café"]
    assert (result["Café"], result.first_date) == ([1, 1250.5, 3], "2024-01-30")


@pytest.mark.parametrize("way", SAVED)
def test_a_file_saved_another_way_reads_the_same(read, way):
    assert_clean(read(SAVED[way]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("sku,date,units\n", "no rows below"),
        ("sku,date,units\n\n,,\n", "no rows below"),
        (CLEAN.replace("1250.5", "1,250.5"), "row 3 has more values"),
        (CLEAN + CLEAN.partition("\n")[2] * 30 + "a,b,c,d,e,f\n", "row 95 has more values"),
        (CLEAN.replace("1250.5", '"1250.5'), "row 3 opens a quote"),
        (CLEAN.replace("1250.5", "#DIV/0!"), "row 3, column 'units': '#DIV/0!' is not a number"),
        (CLEAN.replace("1250.5", "1.2k"), "'1.2k' is not a number"),
        (CLEAN.replace("1250.5", "4006381333931"), "row 3.*too large"),
        (CLEAN.replace("1250.5", "2 kg").replace(",3", ",3 g"), "row 4.*mixes units"),
        (CLEAN.replace("01-31", "02-31"), "row 3, column 'date': '2024-02-31' is not a date"),
        (CLEAN.replace("2024-01-31", ""), "row 3, column 'date': the empty cell"),
        (CLEAN.replace("Café,2024-01-31", ",2024-01-31"), "row 3, column 'sku'"),
        (dated("30/01/2024", "01/31/2024", "29/01/2024"), "row 3.*not a date with the day first"),
        ("date,units,qty\n2024-01-01,1,2\n", "--target-col"),
        ("id," + ",".join(f"d_{n}" for n in range(20)) + "\na" + ",1" * 20, "--first-date"),
        ("sku,units\nA,1\n", "no column of dates"),
        (CLEAN.encode().replace("é".encode(), b"\xe9", 1) + "ééé".encode(), "line 2: byte 0xE9"),
        (b"\xd0\xcf\x11\xe0junk", "damaged, has a password"),
        (b"PK\x03\x04junk", "damaged"),
        (b"PAR1junk", "damaged Parquet"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "Cannot read"),
        ('{"sku": 1}', "not a CSV"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=message) as caught:
        read(content)
    assert "sales.csv" in str(caught.value)


def test_ambiguous_dates_need_the_flag(read):
    content = dated("03/04/2024", "03/05/2024", "03/06/2024")
    with pytest.raises(InputError, match=r"row 2.*'03/04/2024' is ambiguous.*--date-order mdy"):
        read(content)
    assert read(content, date_order="mdy").first_date == "2024-03-04"


def test_dates_that_a_spreadsheet_half_converted_are_refused(read):
    days = ["2024-10-01", "2024-11-01", "2024-12-01", "13/01/2024", "14/01/2024"]
    with pytest.raises(InputError, match="swapped"):
        read("date,units\n" + "".join(f"{day},1\n" for day in days))


def test_an_ambiguous_number_needs_the_flag_or_another_column(read):
    content = SEMICOLONS.replace("1250.5", "1.250")
    with pytest.raises(InputError, match=r"'1\.250' is ambiguous.*--decimal"):
        read(content)
    assert read(content, decimal=".")["Café"] == [1, 1.25, 3]
    priced = content.replace("\n", ";2,50 €\n").replace("units;2,50 €", "units;price")
    assert read(priced)["Café"] == [1, 1250, 3]
    assert read(priced).history.drivers["price"].values.tolist() == [[2.5] * 3]


def test_an_unmarked_code_page_needs_the_flag(read):
    content = CLEAN.replace("Café", "Молоко").encode("cp1251")
    with pytest.raises(InputError, match="--encoding cp1251 reads 'Молоко'"):
        read(content)
    assert read(content, encoding="cp1251").history.ids.tolist() == ["Молоко"]


@given(st.integers(-(10**10), 10**10), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_amount_survives_any_notation(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert read_cell(text).by_mark[marks[1]] == cents / 100


@pytest.mark.parametrize(
    ("text", "value"), [("$1,200.50", 1200.5), ("(3)", -3), ("3-", -3), ("-$2", -2), (" - ", 0)]
)
def test_accounting_notation(text, value):
    assert read_cell(text).by_mark["."] == value


def workbook(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def test_a_workbook_is_searched_for_the_sheet_with_sales(read, tmp_path):
    path = tmp_path / "sales.xlsx"
    data = [["Report"], [], ["sku", "date", "units"], *ROWS]
    workbook(path, {"Notes": [["Ask Finance"]], "Items": [["sku", "qty"], ["a", 1]], "Data": data})
    assert_clean(read(path))
    assert "ignored: sheet 'Notes', 'Items'" in read(path).notes


def test_several_sheets_with_sales_must_be_chosen(read, tmp_path):
    path, header = tmp_path / "sales.xlsx", ["sku", "date", "units"]
    workbook(
        path, {"Jan": [header, *ROWS[:2]], "Feb": [header, ROWS[2]], "Bad": [header, [1, 2, 3]]}
    )
    with pytest.raises(InputError, match=r"'Jan', 'Feb'.*--sheet"):
        read(path)
    assert_clean(read(path, sheet=["jan", "Feb"]))
    with pytest.raises(InputError, match="sheet 'Bad', row 2"):
        read(path, sheet=["Jan", "Bad"])


def test_a_workbook_id_keeps_the_zeros_that_it_shows(read, tmp_path):
    path = tmp_path / "sales.xlsx"
    book = workbook(path, {"Data": [["sku", "date", "units"], [23181, date(2024, 1, 1), 1.234]]})
    book["Data"]["A2"].number_format = "0000000000"
    book.save(path)
    assert read(path)["0000023181"] == [1.234]


def test_parquet_and_indexed_frames(read, tmp_path):
    days = [date(2024, 1, 30), date(2024, 1, 31), date(2024, 2, 1)]
    frame = pd.DataFrame({"sku": "Café", "date": days, "units": [1, 1250.5, 3]})
    frame.to_parquet(tmp_path / "sales.parquet")
    assert_clean(read(tmp_path / "sales.parquet"))
    indexed = frame.astype({"sku": "category", "units": "Float64"}).set_index(["sku", "date"])
    assert_clean(read(indexed))


def test_yes_no_flags_names_and_discounts(read):
    cells = ["Yes", "no", "TRUE", "nein", "BOGO", "none", "20%", "0"]
    lines = [f"2024-01-{day + 1:02},1,{cell}" for day, cell in enumerate(cells)]
    result = read("date,units,promo\n" + "\n".join(lines))
    assert (result.history.drivers["promo"].values != 0).tolist() == [[True, False] * 4]
    assert "'BOGO' in 'promo'" in result.notes


@pytest.mark.parametrize(
    ("limit", "message"),
    [("FILE_BYTES", "Bytes in"), ("ROWS", "Lines in"), ("SERIES", "Series in"), ("CELLS", "times")],
)
def test_limits_are_stated_and_enforced(read, monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=f"{message}.*the limit is 1\\."):
        read(CLEAN + "Tea,2024-01-31,1\n")


def test_a_huge_grid_is_refused_before_it_is_allocated(read):
    days = pd.Timestamp("1960-01-01") + pd.to_timedelta(np.arange(20_000), "D")
    with pytest.raises(InputError, match="20,000 series times 20,000 dates"):
        read(pd.DataFrame({"sku": np.arange(20_000), "date": days, "units": 1}))

"""Workbooks, archives and files at the size limits."""

import gzip
import os
import zipfile
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from cd.errors import InputError
from cd.planner import limits

DAYS = [date(2024, 1, 1) + timedelta(at) for at in range(6)]
TEXT = "date,sku,units\n" + "".join(f"{day},A,{day.day}\n" for day in DAYS)
SOLD = [1, 2, 3, 4, 5, 6]


@pytest.fixture
def saved(tmp_path):
    """A workbook of six days, with some cells set and some merged."""

    def saved(cells=(), merged=(), prepare=lambda book: None):
        book = openpyxl.Workbook()
        prepare(book)
        for row in [["date", "sku", "units", "promo"], *([day, "A", day.day] for day in DAYS)]:
            book.active.append(row)
        for place, value in dict(cells).items():
            book.active[place] = value
        for span in merged:
            book.active.merge_cells(span)
        book.save(tmp_path / "sales.xlsx")
        return tmp_path / "sales.xlsx"

    return saved


def test_a_merged_cell_holds_for_all_its_rows_but_sales_are_not_copied(read, saved):
    result = read(saved({"D3": 1}, ["D3:D5", "B2:B7"]))
    assert (result.history.drivers["promo"].values > 0).tolist() == [[0, 1, 1, 1, 0, 0]]
    assert result["A"] == SOLD
    with pytest.raises(InputError, match="cell C3: a merged cell"):
        read(saved(merged=["C3:C4"]))


def test_formulas_without_values_are_refused_where_they_are_used(read, saved, tmp_path):
    with pytest.raises(InputError, match=r"cell D3: the formula has no saved value.*save it"):
        read(saved({"D3": "=1+0"}))
    assert (
        read(saved({"E1": "memo", "E2": "=C2*2", "A8": "Total", "C8": "=SUM(C2:C7)"}))["A"] == SOLD
    )
    for value in (0, 7):  # Some libraries save 0 for a formula that they have not worked out.
        with xlsxwriter.Workbook(tmp_path / "other.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["date", "units"])
            for row, day in enumerate(DAYS, 1):
                sheet.write(row, 0, str(day))
                sheet.write_formula(row, 1, "=3+4", None, value)
        if value:
            assert read(tmp_path / "other.xlsx")["all"] == [7] * 6
        else:
            with pytest.raises(InputError, match="cell B2"):
                read(tmp_path / "other.xlsx")


def test_a_spreadsheet_error_is_not_an_empty_cell(read, saved):
    with pytest.raises(InputError, match=r"row 4.*'#DIV/0!' is not a number"):
        read(saved({"C4": "#DIV/0!"}))


def test_dates_that_count_from_1904(read, tmp_path):
    for cells in (DAYS, [(day - date(1904, 1, 1)).days for day in DAYS]):
        book = openpyxl.Workbook()
        book.epoch = CALENDAR_MAC_1904
        for row in [["date", "units"], *zip(cells, SOLD, strict=True)]:
            book.active.append(row)
        book.save(tmp_path / "mac.xlsx")
        assert read(tmp_path / "mac.xlsx").first_date == "2024-01-01"


def test_sheets_for_periods_are_stacked_without_their_overlap(read, tmp_path):
    frame = pd.DataFrame({"date": DAYS, "units": SOLD})
    with pd.ExcelWriter(tmp_path / "years.xlsx") as book:
        frame[:4].to_excel(book, sheet_name="Year 2023-2024", index=False)
        frame[2:].to_excel(book, sheet_name="Year 2024-2025", index=False)
    assert read(tmp_path / "years.xlsx")["all"] == SOLD


def test_an_open_document_sheet_with_a_merged_cell(read, tmp_path):
    def text(value, more=""):
        return f'<table:table-cell office:value-type="string"{more}><text:p>{value}</text:p></table:table-cell>'  # noqa: E501

    items = [text("A", ' table:number-rows-spanned="6"'), *["<table:covered-table-cell/>"] * 5]
    rows = [text("date") + text("sku") + text("units")]
    rows += [text(day) + item + text(day.day) for day, item in zip(DAYS, items, strict=True)]
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(tmp_path / "sales.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><table:table table:name="Sales">'
            + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
            + "</table:table></office:document-content>",
        )
    assert read(tmp_path / "sales.ods")["A"] == SOLD


@pytest.mark.skipif(not os.environ.get("CD_CASES_DIR"), reason="CD_CASES_DIR is not set")
def test_the_old_workbook_format(read):
    assert read(Path(os.environ["CD_CASES_DIR"], "old-excel.xls"))["K1"] == [4] * 90


def test_a_zip_with_one_table_or_several(read, tmp_path):
    path = tmp_path / "export.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("data/sales.csv", "__MACOSX/._sales.csv", "README.txt"):
            archive.writestr(name, TEXT)
    assert read(path)["A"] == SOLD
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("stores.csv", "store\n1\n")
    with pytest.raises(InputError, match=r"--sheet data/sales\.csv"):
        read(path)
    assert read(path, sheet="sales.csv")["A"] == SOLD


@pytest.mark.parametrize(
    ("encoding", "header", "item"),
    [
        ("gbk", "日期,商品,数量", "牛奶"),
        ("cp932", "日付,商品名,数量", "お茶"),
        ("cp1251", "Дата,Товар,Количество", "Сыр"),
        ("cp1254", "Tarih,Ürün Adı,Satış", "Şeker"),
    ],
)
def test_the_header_settles_the_code_page(read, encoding, header, item):
    result = read(TEXT.replace("date,sku,units", header).replace("A,", f"{item},").encode(encoding))
    assert result[item] == SOLD
    assert f"read as {encoding}" in result.notes


@pytest.mark.parametrize("byte", [b"\x84", b"\x81", b"\xff\x9d"])
def test_a_stray_byte_matters_only_in_a_used_column(read, byte):
    content = TEXT.replace("\n", ",Road\n").encode().replace(b"3,Road", b"3,R" + byte + b"d")
    assert read(content)["A"] == SOLD
    with pytest.raises(InputError, match=r"line 4.*--encoding"):
        read(content, group_cols="Road")


def test_a_styled_cell_in_the_far_corner_costs_nothing(read, saved):
    book = openpyxl.load_workbook(path := saved())
    book.active["XFD1"].font = book.active["XFD1048576"].font = Font(bold=True)
    book.save(path)
    assert read(path)["A"] == SOLD


def test_a_value_in_the_far_corner_is_refused(read, saved):
    with pytest.raises(InputError, match="far outside the table"):
        read(saved({"XFD1048576": 1}))


def test_a_packed_file_is_refused_before_it_fills_the_memory(read, monkeypatch):
    monkeypatch.setattr(limits, "memory_bytes", lambda: 3_000_000)
    with pytest.raises(InputError, match=r"Unpacked bytes.*a third of the memory"):
        read(gzip.compress(TEXT.encode() * 10_000))


def test_a_huge_cell_is_not_blamed_on_a_quote(read):
    content = TEXT.replace("\n", ",memo\n")
    assert read(content.replace("3,memo", "3," + "x" * 200_000))["A"] == SOLD
    with pytest.raises(InputError, match=r"Bytes in line 4.*very long cell"):
        read(content.replace("3,memo", "3," + "x" * 5_000_000))


def test_too_many_columns_are_refused(read):
    with pytest.raises(InputError, match=r"Columns in sales\.csv: 30,003"):
        read(TEXT.replace("\n", ",1" * 30_000 + "\n"))

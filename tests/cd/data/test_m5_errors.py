import gzip
import re
import zipfile

import pandas as pd
import pytest

from cd.data.m5 import has_m5, load_m5
from cd.errors import InputError

EVALUATION, VALIDATION = "sales_train_evaluation.csv", "sales_train_validation.csv"
CALENDAR, PRICES = "calendar.csv", "sell_prices.csv"


def assert_refused(source, file, pattern, channels=("event", "snap", "sporting", "price_cut")):
    with pytest.raises(InputError, match=f"{re.escape(file)}.*{pattern}"):
        load_m5(source, channels)


@pytest.mark.parametrize(
    ("file", "line", "column", "value", "problem"),
    [
        (EVALUATION, 20, "d_17", "many", "'many' is not a number"),
        (EVALUATION, 21, "d_300", "", "the cell is blank"),
        (EVALUATION, 2, "d_1", "inf", "'inf' is not a number of units"),
        (EVALUATION, 9, "d_5", "-2", "'-2.0' is not a number of units"),
        (EVALUATION, 9, "cat_id", "", "the cell is blank"),
        (VALIDATION, 19, "d_272", "777", "sold 777 here but"),
        (CALENDAR, 30, "date", "26/02/2011", "is not a date"),
        (CALENDAR, 30, "date", "2011-03-30", "is not the day after"),
        (CALENDAR, 30, "d", "d_77", "breaks the sequence"),
        (CALENDAR, 30, "snap_TX", "2", "is not 0 or 1"),
        (PRICES, 700, "sell_price", "$3", "is not a number"),
        (PRICES, 700, "sell_price", "0", "is not a positive price"),
    ],
)
def test_bad_cell(m5, set_cell, small_blocks, file, line, column, value, problem):
    set_cell(m5 / file, line, column, value)
    assert_refused(m5, file, f"line {line}, column {column}: .*{problem}")


def twice(table):
    return pd.concat([table, table[:1]])


@pytest.mark.parametrize(
    ("file", "change", "problem"),
    [
        (EVALUATION, lambda t: t.drop(columns="store_id"), "no column store_id"),
        (EVALUATION, lambda t: t.drop(columns="d_50"), "gap at d_50"),
        (EVALUATION, lambda t: t.iloc[:, :6], "no day columns"),
        (EVALUATION, lambda t: t.rename(columns={"d_2": "d_1"}), "'d_1' appears 2 times"),
        (EVALUATION, twice, "line 26: series FOODS_1_001_CA_1 appears a second time"),
        (EVALUATION, lambda t: t[:0], "no rows"),
        (EVALUATION, lambda t: t[:-1], "may be truncated"),
        (EVALUATION, lambda t: t.iloc[:, :100], "Download both files again"),
        (VALIDATION, lambda t: t[:-3], "lacks 3 series"),
        (VALIDATION, twice, "line 26: series FOODS_1_001_CA_1 is repeated"),
        (CALENDAR, lambda t: t[:299], r"too short: it covers d_1\.\.d_299"),
        (CALENDAR, lambda t: t[1:], r"too short: it covers d_2\.\."),
        (CALENDAR, lambda t: t.drop(columns="event_name_1"), "no column event_name_1"),
        (CALENDAR, lambda t: t.assign(snap_WI="0"), "'snap' .from snap_WI. is all zero"),
        (CALENDAR, lambda t: t.assign(event_name_1="", event_name_2=""), "'event' .*all zero"),
        (CALENDAR, lambda t: t.replace("Sporting", "Cultural"), "'sporting' .*all zero"),
        (PRICES, lambda t: t.assign(sell_price="2"), "'price_cut' is all zero"),
        (PRICES, lambda t: t[:400], "no price for .* series with sales"),
        (PRICES, twice, "appears a second time"),
    ],
)
def test_bad_table(m5, edit, file, change, problem):
    edit(m5 / file, change)
    assert_refused(m5, file, problem)


def test_validation_check_sees_a_longer_last_number(m5, set_cell):
    set_cell(m5 / VALIDATION, 5, "d_272", "1")
    set_cell(m5 / EVALUATION, 5, "d_272", "12")
    assert_refused(m5, VALIDATION, "sold 1 here but 12")


def test_unknown_state(m5, set_cell):
    set_cell(m5 / EVALUATION, 2, "state_id", "NY")
    assert_refused(m5, EVALUATION, "FOODS_1_001_CA_1 .*unknown state 'NY'.*snap_NY")


@pytest.mark.parametrize("file", [EVALUATION, VALIDATION])
@pytest.mark.parametrize("packing", ["plain", "gz", "zip"])
def test_truncated_file(m5, file, packing):
    content = (m5 / file).read_bytes()
    for path in (m5 / file, m5 / VALIDATION):
        path.unlink(missing_ok=True)
    path = m5 / {"plain": file, "gz": f"{file}.gz", "zip": "m5.zip"}[packing]
    if packing == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(file, content)
    else:
        path.write_bytes(gzip.compress(content) if packing == "gz" else content)
    path.write_bytes(path.read_bytes()[:-200])
    assert_refused(m5, path.name, "truncated.*again")


def test_line_numbers_count_empty_lines(m5):
    lines = (m5 / EVALUATION).read_text().splitlines()
    (m5 / EVALUATION).write_text("\n".join([*lines[:3], "", "", lines[3][:80]]))
    assert_refused(m5, EVALUATION, r"line 6: \d+ cells where the header has 306")


@pytest.mark.parametrize(
    ("content", "problem"), [(b"", "empty"), ("id,d_1\n".encode("utf-16"), "UTF-8")]
)
def test_not_a_table(m5, content, problem):
    (m5 / EVALUATION).write_bytes(content)
    assert_refused(m5, EVALUATION, problem)


def test_missing_folder_or_file(m5, tmp_path):
    assert not has_m5(tmp_path / "nowhere") and not has_m5(tmp_path)
    assert_refused(tmp_path / "nowhere", "nowhere", "does not exist.*data.download=true")
    assert_refused(m5 / CALENDAR, CALENDAR, "neither a folder nor a zip")
    (m5 / PRICES).unlink()
    assert len(load_m5(m5)) == 24
    assert_refused(m5, str(m5), f"has no {PRICES}")


def test_incomplete_or_damaged_data_is_not_taken_for_no_data(m5, tmp_path):
    for name in (EVALUATION, VALIDATION):
        (m5 / name).unlink()
    assert has_m5(m5)
    assert_refused(m5, str(m5), f"has no {EVALUATION}")
    (tmp_path / "m5.zip").write_bytes(b"PK")
    assert has_m5(tmp_path)


def test_unknown_or_repeated_channel(m5):
    assert_refused(m5, "'snpa'", "event, snap, national", ["snpa"])
    assert_refused(m5, "'snap'", "more than once", ["snap", "snap"])

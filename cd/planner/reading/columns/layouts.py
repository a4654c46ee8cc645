"""Tables with a column for each date or for each product, turned into a row for each."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes, counted, listed
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.names import numbered_run
from cd.planner.reading.cells.spellings import looks_like_date, month_number
from cd.planner.reading.cells.table import Column, Table
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.keys import PRODUCT, named_item
from cd.planner.reading.columns.picker import Picker
from cd.planner.reading.columns.target import amounts, hinted, in_and_out, is_money_name
from cd.planner.reading.files.header import JOINER, date_headers

_ALSO_PRODUCTS = frozenset(("boxes", "cases", "pieces", "pcs", "count"))  # as in 'Gift boxes'
_PERIOD_NAMES = {"daily": "day", "weekly": "week", "monthly": "month", None: "period"}


def dates_to_rows(table: Table, options: ReadOptions, notes: Notes) -> Table:
    """As in a pivot table, an empty cell is no row."""
    if options.layout:
        return table
    if measures := _measures_by_date(list(table.columns)):
        dates = next(iter(measures.values()))
        notes.add("read", f"a wide layout: {listed(measures)} for {counted(len(dates), 'date')}")
        blocks = {measure: list(names) for measure, names in measures.items()}
        return _stacked(table, "ds", dates, blocks, keep_empty=False)
    label, periods = _period_columns(table, options)
    if not periods:
        return table
    notes.add("read", f"a wide layout: {counted(len(periods), 'column')} became {label!r} and 'y'")
    return _stacked(table, label, periods, {"y": list(periods)}, keep_empty=False)


def _measures_by_date(names: list[str]) -> dict[str, dict[str, str]]:
    """Under a header of two rows, such as 'Jan 2024 / Qty': each measure's columns and dates."""
    measures: dict[str, dict[str, str]] = {}
    for name in (name for name in names if JOINER in name):
        date, measure = sorted(name.split(JOINER, 1), key=looks_like_date, reverse=True)
        if looks_like_date(date):
            measures.setdefault(measure, {})[name] = date
    dates = max((list(block.values()) for block in measures.values()), key=len, default=[])
    whole = {name: block for name, block in measures.items() if list(block.values()) == dates}
    return whole if len(dates) > 1 else {}


def _period_columns(table: Table, options: ReadOptions) -> tuple[str, dict[str, str]]:
    """A name for what the headers hold, and each one's date or number."""
    names = list(table.columns)
    if dates := date_headers(names):
        return "ds", {name: name for name in dates}
    stem, run = numbered_run(names)
    months = [name for name in names if month_number(name)]
    if len(months) >= 4 and (np.diff([month_number(name) for name in months]) % 12 == 1).all():
        label, periods = "month", {name: name for name in months}
    elif stem in words.PERIODS or (len(run) >= 12 and stem != "column"):
        label = _PERIOD_NAMES[words.PERIODS.get(stem)]
        periods = {name: str(number) for name, number in run.items()}
    else:
        return "", {}
    others = table.select([name for name in names if name not in periods])
    picker = Picker(others, ReadOptions())
    dated = picker.best(words.DATE) or picker.find(options.time_col or "")
    # Beside a column of dates, 'Store 1', 'Store 2', ... are series.
    if dated or (stem not in words.PERIODS and not months and picker.dated()):
        return "", {}
    return label, periods


def products_to_rows(table: Table, options: ReadOptions, notes: Notes) -> Table:
    picker = Picker(table, options)
    named = picker.present([options.target_col]) or options.count_rows
    if options.layout == "long" or named or PRODUCT in table.columns:
        return table
    if not options.layout:
        has_ids = options.id_col and all(map(picker.find, options.id_col))
        if has_ids or picker.best(words.QUANTITY) or named_item(picker) or in_and_out(picker):
            return table
    date = picker.date()
    picker.free = [name for name in picker.free if name != date]
    products, plain_rows = _product_columns(picker), _has_plain_rows(picker, date)
    if not options.layout and not (
        len(products) > 1 and (plain_rows or _are_sparse(table, products))
    ):
        return table
    if not products:
        raise picker.missing("column of numbers for a product", "Leave out --layout.")
    notes.add(
        "read" if options.layout else "assumed",
        f"a wide layout: {counted(len(products), 'column')} are each a product's sales "
        f"({listed(products)}). If only one holds sales, name it with --target-col.",
    )
    # Where a sale of nothing is written as 0, an empty cell is unknown, or in the future.
    keep_empty = plain_rows and (
        bool(picker.drivers()) or any("0" in table.columns[name].texts(300) for name in products)
    )
    labels = {name: name for name in products}
    blocks = {"y": products} | _companions(picker, products)
    return _stacked(table, PRODUCT, labels, blocks, keep_empty)


def _product_columns(picker: Picker) -> list[str]:
    names = [name for name in amounts(picker) if not words.TOTAL.fullmatch(name)]
    for hint in (clues.UNITS, clues.SALES):
        if some := hinted(picker, hint - _ALSO_PRODUCTS, names):
            return some
    products = [name for name in names if not is_money_name(picker, name)]
    # 'date, revenue, visits, clicks' is one series with two other columns.
    return products if len(products) > 3 or len(products) == len(names) else []


def _has_plain_rows(picker: Picker, date: str) -> bool:
    """True if there is a row for each date, or each date and place, with no item in it."""
    columns = picker.table.columns
    clocks = [name for name in picker.free if picker.words_in(name) & {"time", "hour"}]
    place = picker.best(words.PLACE)
    keys = [*clocks[:1], *([place] if place else [])]
    if clues.repeats(picker.table.take(columns[date].where(bool)), date, keys) > 0.1:
        return False
    if not any(clues.holds_times(columns[name]) for name in (date, *clocks[:1])):
        return True
    others = [n for n in picker.free if n != place and not picker.words_in(n) <= clues.CALENDAR]
    return all(clues.numbers_in(columns[name]) or not picker.has_values(name) for name in others)


def _are_sparse(table: Table, products: list[str]) -> bool:
    """True of a row for each order, which has few of the many products."""
    unsold = [table.columns[name].where(lambda text: text in ("", "0")) for name in products[:50]]
    return len(products) > 3 and float(np.mean(unsold)) > 0.5


def _companions(picker: Picker, products: list[str]) -> dict[str, list[str]]:
    """'PROMO_A' and 'PROMO_B' beside 'QTY_A' and 'QTY_B'."""

    def split(name: str) -> tuple[str, str]:
        first, rest = [*re.split(r"[\W_]+", name, maxsplit=1), ""][:2]
        return first, rest

    usual = words.PROMOTION.union(*words.PRICE)
    blocks: dict[str, dict[str, str]] = {}
    for name in picker.free:
        first, rest = split(name)
        if words.plain(first) in usual:
            blocks.setdefault(first, {})[rest] = name
    rests = [split(name)[1] for name in products]
    whole = {first: block for first, block in blocks.items() if set(rests) <= set(block)}
    return {first: [block[rest] for rest in rests] for first, block in whole.items() if all(rests)}


def _stacked(
    table: Table,
    label: str,
    headers: dict[str, str],
    blocks: dict[str, list[str]],
    keep_empty: bool,
) -> Table:
    """Each block of columns becomes one, and what the ``headers`` stand for becomes ``label``."""
    limits.enforce(
        len(table) * len(headers), limits.ROWS, f"Cells in {table.source}", limits.PARTITION
    )
    stacked = {name: _end_to_end(name, [table.usable(n) for n in blocks[name]]) for name in blocks}
    stating = [stacked["y"]] if "y" in stacked else stacked.values()
    filled = np.any([column.where(lambda text: keep_empty or text) for column in stating], axis=0)
    kept = np.flatnonzero(filled).astype(np.int32)
    header_of, row_of = np.divmod(kept, len(table))
    gone = {label, *blocks, *(name for block in blocks.values() for name in block)}
    columns = {name: c.take(row_of) for name, c in table.columns.items() if name not in gone}
    columns[label] = Column(label, pd.Index(headers.values()), header_of).take(slice(None))
    columns |= {name: column.take(kept) for name, column in stacked.items()}
    if not len(kept):
        raise InputError(f"{table.source} has no values below {listed(headers)}. Export it again.")
    places = [table.merged[name] for name in headers if name in table.merged]
    merged = {"y": places[0]} if places else {}
    return replace(
        table,
        columns=columns,
        row_numbers=table.row_numbers[row_of],
        merged=merged,
        headed_by=label,
    )


def _end_to_end(name: str, columns: list[Column]) -> Column:
    values = [value for column in columns for value in column.values.tolist()]
    distinct = Column.of(name, pd.Series(values, dtype=object).infer_objects())
    offsets = np.cumsum([0, *(len(column.values) for column in columns)])
    codes = [
        distinct.codes[at + column.codes] for at, column in zip(offsets, columns, strict=False)
    ]
    return replace(distinct, codes=np.concatenate(codes))

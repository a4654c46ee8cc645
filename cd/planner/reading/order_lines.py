"""Order and till logs: fields on an order's first line alone, blank SKUs, cancelled orders."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.table import Codes, Column, Mask, Table
from cd.planner.reading.columns.drivers import switch
from cd.planner.reading.columns.picker import Picker
from cd.planner.reading.columns.roles import Roles
from cd.planner.reading.files.sheets import UNSAVED

_STATUS = re.compile(
    "status|state$|statut|[eé]tat$|estado|situacao|stato|durum|статус|状态|状態|ステータス|ステタス"
)
_CANCEL = "cancel|void|storn|annul|anul|iptal|batal|отмен|取消|キャンセル"
_CANCELLED = re.compile(
    f"^(?!not|non|partial|nicht).*?(?<!a)({_CANCEL})(?!.*(request|reject|denied))"
    "|^(wc)?(failed|declined|trash|(checkout|auto)?draft|quotation(sent)?)$"
)
_CANCEL_COLUMN = re.compile(
    f"(is|order|date)?(?:{_CANCEL})(l?ed|l?ation|o|iert|ado|e)?(at|on|date|flag)?"
)
_ODOO_STATES = frozenset(("", "draft", "sent", "sale", "done", "cancel"))  # 'sent': a quotation
VARIANT = words.word_set("pricepointname variation variationname variant varianttitle variantname")


def status_columns(table: Table, roles: Roles, options: ReadOptions) -> list[str]:
    """The columns that mark some rows as cancelled, or that may do so in another export."""
    picker, used, found = Picker(table, options), roles.used(), []
    for name in (name for name in picker.free if name not in used):
        if _CANCEL_COLUMN.fullmatch(picker.key[name]):
            found.append(name)
        elif _is_status(table.columns[name], picker.key[name]):
            found.append(table.usable(name).name)  # What cannot be read may be a cancellation.
    return found


def _is_status(column: Column, key: str) -> bool:
    """By its name or its values. A 'state' with many values is a region."""
    if _STATUS.search(key):
        return len(column.values) <= (8 if key.endswith("state") else 40)
    few = len(column.values) <= 12
    return few and any(text.casefold() in ("cancelled", "canceled") for text in column.texts())


def _cancelled(column: Column, key: str) -> Mask:
    if _CANCEL_COLUMN.fullmatch(key):  # A yes, or the date of the cancellation.
        return column.where(lambda text: switch(text) is not False and text[:4] != "0000")
    unconfirmed = ("sent",) if {"sale"} <= set(column.texts()) <= _ODOO_STATES else ()
    return column.where(lambda text: text in unconfirmed or _CANCELLED.search(words.plain(text)))


def carry_down(table: Table, roles: Roles, statuses: list[str], notes: Notes) -> Table:
    """What only the first line of an order, or of a pivot table's block, states holds for all."""
    places = [key for key in roles.keys[:-1] if roles.order] if roles.log else []
    names = [roles.date, *places, *statuses] if roles.order else [roles.date, *roles.keys]
    names = [name for name in names if "" in table.columns[name].texts()]
    if not names:
        return table
    lines = _lines(table, roles)
    carried = []
    for name in names:
        column = table.columns[name]
        filled = column.where(bool)
        source = (
            _first_of_order(table, roles, filled)
            if roles.order
            else _head_of_block(table, roles, name, lines)
        )
        rows = lines & ~filled & (source >= 0)
        if rows.any():
            codes = np.where(rows, column.codes[source], column.codes)
            carried.append(replace(column, codes=codes).take(slice(None)))
    if carried:
        what = "an order's lines" if roles.order else "the empty cells below"
        notes.add("filled", f"{listed(column.name for column in carried)} down {what}")
    return table.with_columns(*carried)


def _lines(table: Table, roles: Roles) -> Mask:
    """The rows that state a sale, and are not a total."""
    stating = [roles.target] if roles.target else roles.keys or [roles.date]
    lines = np.any([table.columns[name].where(bool) for name in stating], axis=0)
    for name in filter(None, (next(iter(table.columns)), roles.order, roles.date, *roles.keys)):
        lines &= ~table.columns[name].where(words.TOTAL.fullmatch)
    labels = [table.columns[name].where(bool) for name in (roles.date, *roles.keys)]
    return np.asarray(lines & np.any(labels, axis=0))


def _last_where(rows: Mask) -> Codes:
    return np.maximum.accumulate(np.where(rows, np.arange(len(rows)), -1))


def _first_of_order(table: Table, roles: Roles, filled: Mask) -> Codes:
    """For each row, its order's first row if that is filled, or else -1."""
    assert roles.order
    orders = table.columns[roles.order]
    named = orders.where(bool)
    begins = named & (np.diff(orders.codes, prepend=-1) != 0)
    begins |= ~named & table.columns[roles.date].where(bool)
    first = _last_where(begins)
    return np.where(filled[first], first, -1)


def _head_of_block(table: Table, roles: Roles, name: str, lines: Mask) -> Codes:
    """A block's label is written once, so it differs from the last, and most cells are empty."""
    column = table.columns[name]
    filled = column.where(bool)
    heads, empty = column.codes[filled & lines], int((lines & ~filled).sum())
    outermost = name != roles.date and name == roles.keys[0]
    differ = len(heads) == len(set(heads)) if outermost else bool(np.diff(heads).all())
    is_outline = differ and empty > max(2, 0.3 * int(lines.sum()))
    return _last_where(filled) if is_outline else np.full(len(table), -1)


def name_variants(table: Table, roles: Roles, options: ReadOptions, notes: Notes) -> Table:
    """Where an item goes by its name, its small and its large size must not share one."""
    picker = Picker(table, options)
    variant = picker.best([VARIANT])
    if not variant or not roles.keys or variant in roles.used():
        return table
    name: str | None = roles.keys[-1]
    if not any(picker.key[roles.keys[-1]] in tier for tier in words.ITEM_NAME):
        name = picker.best(words.ITEM_NAME) if "" in table.columns[roles.keys[-1]].texts() else None
    if not name:
        return table
    names, variants = (_row_texts(table.columns[column]) for column in (name, variant))
    if not (several := (variants.groupby(names).transform("nunique") > 1) & (variants != "")).any():
        return table
    names[several] += " (" + variants[several] + ")"
    notes.add(
        "assumed",
        f"each {quoted(variant)} is an item of its own, such as {quoted(names[several].iloc[0])} "
        "(--ignore-cols joins them)",
    )
    return table.with_columns(Column.of(name, names))


def _row_texts(column: Column) -> pd.Series:
    return pd.Series(np.array(column.texts(), dtype=object)[column.codes])


def name_blank_items(table: Table, roles: Roles, options: ReadOptions, notes: Notes) -> Table:
    """A line without a SKU takes that of other lines with its name, or else goes by the name."""
    if not roles.keys or "" not in (item := table.columns[roles.keys[-1]]).texts():
        return table
    picker = Picker(table, options)
    picker.free = [name for name in picker.free if name not in (*roles.keys, roles.order)]
    if not (name := picker.best(words.ITEM_NAME)):
        return table
    skus, names = _row_texts(item), _row_texts(table.columns[name])
    blank = (skus == "") & (names != "")
    known = skus[skus != ""].groupby(names).agg(["first", "nunique"])
    if not blank.any() or (known["nunique"] > 1).mean() > 0.5:  # Such as a customer's name.
        return table
    if any("\ufffd" in text or text == UNSAVED for text in set(names[blank])):
        table.usable(name)
    only = known["first"][known["nunique"] == 1]
    skus[blank] = names[blank].map(only).fillna(names[blank])
    what = counted(int(blank.sum()), "row")
    notes.add("assumed", f"{what} without a {quoted(item.name)} go by their {quoted(name)}")
    return table.with_columns(Column.of(item.name, skus))


def drop_incomplete(table: Table, roles: Roles, notes: Notes) -> Table:
    """Logs have lines for fees and tips, and slips. Many such rows are an error later on."""
    keep = np.ones(len(table), dtype=bool)
    tests = [(roles.date, 0.05, lambda text: not any(map(str.isdigit, text)))]
    tests += [
        (key, 0.3 if key == roles.keys[-1] else 0.02, lambda text: not text) for key in roles.keys
    ]
    for name, most, is_empty in tests if roles.log else ():
        rows = table.columns[name].where(is_empty) & keep
        if rows.any() and rows.mean() <= most and len(table) >= 20:
            what, first = counted(int(rows.sum()), "row"), table.place(int(rows.argmax()))
            notes.add("check", f"{what} without a {quoted(name)} are left out (first: {first})")
            keep &= ~rows
    return table.take(keep)


def standing_sales(
    table: Table, statuses: list[str], sales: Floats, options: ReadOptions, notes: Notes
) -> Mask:
    """The rows that are not cancelled."""
    keep = np.ones(len(table), dtype=bool)
    picker = Picker(table, options)
    for name in () if options.keep_cancelled else statuses:
        column = table.columns[name]
        if (rows := _cancelled(column, picker.key[name]) & keep).any():
            units = counted(np.nansum(sales[rows]), "unit")
            notes.add(
                "dropped",
                f"{counted(int(rows.sum()), 'row')} ({units}) with "
                f"{listed(column.take(rows).texts(4), 3)} in {quoted(name)}; --keep-cancelled "
                "keeps them",
            )
            keep &= ~rows
    return keep

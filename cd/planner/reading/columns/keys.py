"""The columns that say which series a row belongs to, and which order."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from cd.planner.notes import listed, quoted
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.picker import Picker

PRODUCT = "product"  # The column that a column for each product is turned into.
_LOOKED_AT = 12


def order_column(picker: Picker) -> str | None:
    """Shopify and Odoo call it 'Name', beside columns for the order's lines."""
    names = picker.all_in(words.ORDER)
    if any(words.plain(name).startswith(("lineitem", "orderline")) for name in picker.key):
        names = picker.all_in(frozenset({"name"})) + names
    return names[0] if names else None


def is_log(picker: Picker, date: str, keys: list[str], order: str | None) -> bool:
    table = picker.table
    clocks = [name for name in picker.free if picker.words_in(name) <= clues.CALENDAR]
    timed = any(clues.holds_times(table.columns[name]) for name in (date, *clocks[:_LOOKED_AT]))
    return bool(order) or timed or clues.repeats(table, date, keys) > 0.05


def named_item(picker: Picker, order: str | None = None) -> str | None:
    """'Item #' and 'order_item_id' number the lines of an order."""
    for tier in (*words.SERIES, *words.ITEM):
        names = [name for name in picker.all_in(tier) if name != order]
        names = [name for name in names if not (order and _numbers_lines(picker, name))]
        if names:
            return names[0]
    return None


def _numbers_lines(picker: Picker, name: str) -> bool:
    numbers = name.endswith("#") and clues.numbers_in(picker.table.columns[name])
    return bool(numbers and numbers.values[numbers.shares.argmax()] == 1)


def choose_keys(picker: Picker, date: str, target: str | None, order: str | None) -> list[str]:
    table, options = picker.table, picker.options
    if options.id_col:
        implied = PRODUCT if options.layout == "products" else None
        return picker.present([*options.id_col, implied])
    if series := picker.best(words.SERIES):
        return [series]
    item = named_item(picker, order)
    if not item and (ids := picker.all_in(frozenset({"id"}))):
        numbers_rows = len(table.columns[ids[0]].values) > max(1, 0.9 * len(table))
        item = None if numbers_rows else ids[0]
    place = _place(picker, date, order)
    places = [place] if place else []
    if item:
        return [*places, item]
    # With no item column, the category is the thing sold.
    keys = [*places, *picker.all_in(words.GROUP)]
    taken = {target, order, *keys, *picker.drivers()}
    others = [name for name in picker.free if name not in taken and _may_be_key(picker, name)]
    found = [] if order else _telling_apart(picker, date, keys, others, target)
    if not found and is_log(picker, date, keys, order):
        # Headers in other words than the commonest may have one for the item too.
        foreign = not target or picker.key[target] in words.UNITS[-1] | words.SALES[-1]
        found = _thing_sold(picker, others, by_values=foreign and keys == places)
        if not found and keys == places and (likely := _thing_sold(picker, others, True)):
            flags = " ".join(map(quoted, keys + likely))
            picker.assumed.append(
                f"no column names the item. If {listed(likely)} does, pass --id-col {flags}."
            )
        keys = places if found else keys
    if found:
        picker.assumed.append(f"{listed(found)} names the series (--id-col chooses)")
    return keys + found


def _place(picker: Picker, date: str, order: str | None) -> str | None:
    """A web shop's order has a location only now and then, which cannot part the series."""
    place = picker.best(words.PLACE)
    if not place or not order:
        return place
    orders = picker.table.columns[order]
    placed, dated = (picker.table.columns[name].where(bool) for name in (place, date))
    has_place = np.bincount(orders.codes, placed)[orders.codes] > 0
    if has_place[dated].mean() > 0.99:
        return place
    picker.assumed.append(f"all places together, as some orders have no {listed([place])}")
    return None


def _may_be_key(picker: Picker, name: str) -> bool:
    column, named = picker.table.columns[name], picker.words_in(name)
    timely = (named and named <= clues.CALENDAR) or picker.key[name] in words.PERIODS
    if timely or len(column.values) < 2:
        return False
    return not (
        clues.describes_stock(name) or clues.holds_times(column) or clues.holds_dates(column)
    )


def _telling_apart(
    picker: Picker, date: str, keys: list[str], others: list[str], target: str | None
) -> list[str]:
    """The one or two columns that make each row of a date unique: an id by another name."""
    table = picker.table
    if clues.repeats(table, date, keys) < 0.25:
        return []
    sizes = {name: len(table.columns[name].values) for name in others}
    few = [name for name in others if sizes[name] <= len(table) / 4]
    # An id recurs from date to date, which a column of sales or prices need not.
    on_a_date = np.bincount(table.columns[date].codes).max()
    recurring = [name for name in few if sizes[name] <= 2 * on_a_date]
    worded = [name for name in few if not clues.numbers_in(table.columns[name])]
    singles = dict.fromkeys(worded + (few if target else recurring))
    coded = [
        name for name in recurring if name in worded or picker.words_in(name) & clues.IDENTIFIER
    ]
    trials = [
        *((name,) for name in list(singles)[: 3 * _LOOKED_AT]),
        *combinations(coded[:_LOOKED_AT], 2),
    ]
    for names in trials:
        dense = len(names) == 1 or sizes[names[0]] * sizes[names[1]] <= 50 * on_a_date
        if dense and clues.repeats(table, date, [*keys, *names]) < 0.01:
            return list(names)
    return []


def _thing_sold(picker: Picker, others: list[str], by_values: bool) -> list[str]:
    """In a log, a column like 'pizza_name' or 'menu item', or else the most varied text."""
    columns, ruled_out = picker.table.columns, clues.NOT_AN_ITEM | clues.NOT_SOLD | clues.UNITS
    names = [
        name
        for name in others
        if len(columns[name].values) <= len(picker.table) / 2
        and not picker.words_in(name) & (ruled_out | {"order", "line", "total"})
        and not words.MONEY_WORD.search(picker.key[name])
    ]
    worded = [name for name in names if not clues.numbers_in(columns[name])]
    coded = [name for name in names if picker.words_in(name) & clues.IDENTIFIER]
    for hint, among in ((clues.ITEM, worded + coded), ({"name"}, worded)):
        if hinted := [name for name in among if picker.words_in(name) & hint]:
            return [max(hinted, key=lambda name: len(columns[name].values))]
    if not (by_values and worded):
        return []
    return [max(worded, key=lambda name: len(columns[name].values))]

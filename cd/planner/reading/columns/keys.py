"""The columns that say which series a row belongs to, and which order."""

from __future__ import annotations

import re
from itertools import combinations

import numpy as np

from cd.planner.notes import listed, quoted
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.movement_words import DIRECTION_HEADERS, Movement, movements_of
from cd.planner.reading.cells.names import mentions
from cd.planner.reading.cells.table import Column, Table
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.evidence import Evidence
from cd.planner.reading.columns.picker import Picker

PRODUCT = "product"  # The column that a column for each product is turned into.
_LOOKED_AT = 12
_ENGLISH = re.compile("^y$|unit|qty|quantity|sales|sold|demand|pieces")
_ANY_NAME = frozenset(("name", "description"))  # of an item, or of a customer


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
    columns = picker.table.columns
    names = [name for tier in (*words.SERIES, *words.ITEM) for name in picker.all_in(tier)]
    names = [name for name in names if name != order]
    most = max((len(columns[name].values) for name in names), default=0)

    def numbers_lines(name: str) -> bool:
        """As 'Item #' does, or SAP's 'Item' beside its 'Material'."""
        rivalled = picker.key[name] == "item" and len(columns[name].values) < most
        numbers = (rivalled or (order and name.endswith("#"))) and clues.numbers_in(columns[name])
        return bool(numbers and numbers.values[numbers.shares.argmax()] == 1)

    return next((name for name in names if not numbers_lines(name)), None)


def choose_keys(
    picker: Picker, date: str, target: str | None, order: str | None, evidence: Evidence
) -> list[str]:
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
    if item and not (picker.key[item] in _ANY_NAME and _names_buyers(picker, item, evidence)):
        return [*places, _lasting_code(picker, item, evidence) or item]
    # With no item column, the category is the thing sold.
    keys = [*places, *picker.all_in(words.GROUP)]
    taken = {target, order, item, *keys, *picker.drivers()}
    others = [name for name in picker.free if name not in taken and _may_be_key(picker, name)]
    found = [] if order else _telling_apart(picker, date, keys, others, target)
    # Customers tell a day's rows apart too, but each has a row on few of the days.
    sparse = len(found) == 1 and len(others) > 1 and _density(table, date, found) < 0.2
    if sparse or (not found and is_log(picker, date, keys, order)):
        # Where the other headers are in English, that of an item would have been known.
        foreign = not (target and _ENGLISH.search(picker.key[target]))
        by_values = sparse or (foreign and keys == places)
        if (thing := _thing_sold(picker, others, keys, by_values, evidence)) and [thing] != found:
            return [*places, thing]
    if found:
        picker.assumed.append(f"{listed(found)} names the series (--id-col chooses)")
        return keys + found
    return [*places, item] if item else keys


def _density(table: Table, date: str, keys: list[str]) -> float:
    n_series = int(clues.joint_codes(table, keys).max()) + 1
    return len(table) / n_series / len(table.columns[date].values)


def _names_buyers(picker: Picker, name: str, evidence: Evidence) -> bool:
    others = [other for other in picker.free if other != name and _may_be_key(picker, other)]
    texts = [other for other in others if not clues.numbers_in(picker.table.columns[other])]
    if not texts or evidence.has_a_price(name):
        return False
    return evidence.is_of_the_order(name) or any(map(evidence.has_a_price, texts[:_LOOKED_AT]))


def _lasting_code(picker: Picker, item: str, evidence: Evidence) -> str | None:
    """An item that goes by its title would be cut in two when the title changes."""
    if not any(picker.key[item] in tier for tier in words.ITEM_NAME):
        return None
    for name in picker.free:
        coded = picker.says(name, clues.IDENTIFIER) and not clues.names_another_role(name)
        if coded and picker.key[name] not in words.GROUP and evidence.outlasts(name, item):
            picker.assumed.append(
                f"{quoted(name)} names the item, as its {quoted(item)} changes (--id-col chooses)"
            )
            return name
    return None


def _place(picker: Picker, date: str, order: str | None) -> str | None:
    """A web shop's order has a location only now and then, which cannot part the series."""
    columns, named = picker.table.columns, [n for tier in words.PLACE for n in picker.all_in(tier)]
    place = next(iter(named), None)
    if place and place != picker.table.parted_by and len({*columns[place].texts(9)} - {""}) < 2:
        filled = (name for name in named if columns[name].where(bool).mean() > 0.98)
        place = next((name for name in filled if len({*columns[name].texts(9)} - {""}) > 1), place)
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
    if timely or len(column.values) < 2 or _gives_direction(column):
        return False
    return not (
        clues.describes_stock(name) or clues.holds_times(column) or clues.holds_dates(column)
    )


def _gives_direction(column: Column) -> bool:
    if len(column.values) > 12:
        return False
    movements = set(movements_of(column.texts(), coded=False))
    return (
        mentions(column.name, DIRECTION_HEADERS) or {Movement.ISSUE, Movement.RECEIPT} <= movements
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


def _thing_sold(
    picker: Picker, others: list[str], keys: list[str], by_values: bool, evidence: Evidence
) -> str | None:
    """In a log, a column like 'pizza_name' or 'menu item', or else one that behaves as items do."""
    columns = picker.table.columns
    ruled_out = clues.NOT_AN_ITEM | clues.NOT_SOLD | clues.UNITS | {"order", "line", "total"}
    names = [
        name
        for name in others
        if len(columns[name].values) <= len(picker.table) / 2
        and not (picker.says(name, ruled_out) or words.MONEY_WORD.search(picker.key[name]))
    ][: 3 * _LOOKED_AT]
    names.sort(key=lambda name: -len(columns[name].values))
    numbers = {name: found for name in names if (found := clues.numbers_in(columns[name]))}
    worded = [name for name in names if name not in numbers]
    coded = [n for n in numbers if picker.says(n, clues.IDENTIFIER) or numbers[n].like_codes]
    coded = [name for name in coded if name not in evidence.product]
    of_lines = [name for name in worded if not evidence.is_of_the_order(name)]
    for fitting in (
        [name for name in worded + coded if picker.says(name, clues.ITEM)],
        [name for name in worded + coded if evidence.has_a_price(name)],
        [name for name in of_lines or worded if "name" in picker.words_in(name)],
    ):
        if fitting:
            name = max(fitting, key=lambda name: (name in worded, len(columns[name].values)))
            picker.assumed.append(f"{quoted(name)} names the series (--id-col chooses)")
            return name
    if not (likely := of_lines or worded or coded):
        return None
    # In an account book, the particulars are the item of some rows and the party of others.
    particulars = picker.key[likely[0]] == "particulars"
    if not (by_values or particulars):
        flags = " ".join(map(quoted, [*keys, likely[0]]))
        said = picker.assumed if keys else picker.doubts
        said.append(
            f"no column names the item. If {listed(likely[:1])} does, pass --id-col {flags}."
        )
        return None
    rivals = [name for name in likely[1:] if evidence.is_fixed_by(name, likely[:1]) < 0.95]
    said = picker.doubts if rivals or particulars or not of_lines else picker.assumed
    but = f", not {listed(rivals, 3)}" if rivals else ""
    said.append(f"{quoted(likely[0])} names the series{but} (--id-col chooses)")
    return likely[0]

"""The column of units sold: by its name, by a word in its name, or by its values."""

from __future__ import annotations

import numpy as np

from cd.planner.notes import listed, quoted
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.picker import Picker

_OTHER_ROLES = (
    frozenset()
    .union(*words.PRICE, *words.CLOSED, *words.OPEN, *words.STOCKOUT, *words.IN_STOCK, *words.PLACE)
    .union(
        *words.ITEM,
        *words.DATE,
        words.GROUP,
        words.PROMOTION,
        words.EVENT,
        words.ORDER,
        words.YEAR,
        words.PERIODS,
    )
)


def named_target(picker: Picker) -> str | None:
    """The column that the user or its header names. Units win over sales that are money."""
    if picker.options.target_col or picker.options.count_rows:
        return picker.find(picker.options.target_col or "")
    for tier in words.QUANTITY:
        names = [name for name in picker.all_in(tier) if _is_numeric(picker, name)]
        if len(names) > 1:
            names = _that_differ(picker, names)
        if len(names) > 1:
            raise picker.tie(names, "--target-col")
        if names and tier in words.SALES and (units := hinted(picker, clues.UNITS)):
            sales, counts = (
                clues.numbers_in(picker.table.columns[n]) for n in (names[0], units[0])
            )
            if (
                sales
                and counts
                and (not sales.whole or sales.values.mean() > 3 * counts.values.mean())
            ):
                return _assume(picker, [units[0], *names])
        if names:
            return names[0]
    return None


def _is_numeric(picker: Picker, name: str) -> bool:
    return name in picker.table.flaws or bool(clues.numbers_in(picker.table.columns[name]))


def _that_differ(picker: Picker, names: list[str]) -> list[str]:
    """Without copies, and without a constant beside a column that varies."""
    columns = picker.table.columns
    names = [name for name in names if len(columns[name].values) > 1] or names
    first = columns[names[0]]
    return names[:1] + [
        name
        for name in names[1:]
        if not np.array_equal(columns[name].codes, first.codes)
        or columns[name].texts() != first.texts()
    ]


def amounts(picker: Picker) -> list[str]:
    """The free columns of numbers that no word marks as something other than sales."""

    def possible(name: str) -> bool:
        named, key = picker.words_in(name), picker.key[name]
        marks = tuple(named & clues.IDENTIFIER)  # 'Receipt no' is a number, 'Key lime pie' is not.
        marked = key.endswith(marks) or named & {"id", "line", "unnamed", "idx", "index"}
        numbering = marked and ("id" in named or not named & (clues.UNITS | clues.SALES))
        ruled_out = named & clues.NOT_SOLD or named <= clues.NOT_SOLD_ALONE or key in _OTHER_ROLES
        return not (
            numbering
            or clues.describes_stock(name)
            or (ruled_out and key not in ("count", "column"))
        )

    def numeric(name: str) -> bool:
        found = clues.numbers_in(picker.table.columns[name])
        return not found.worded if found else name in picker.table.flaws

    return [name for name in picker.free if possible(name) and numeric(name)]


def is_money_name(picker: Picker, name: str) -> bool:
    key = picker.key[name]
    return (
        bool(words.MONEY_WORD.search(key) or picker.words_in(name) & {"total", "spent", "nominal"})
        and not picker.words_in(name) & clues.UNITS
    )


def hinted(picker: Picker, hint: frozenset[str], among: list[str] | None = None) -> list[str]:
    """Columns such as 'transaction_qty' or 'Retail sales'."""
    names = amounts(picker) if among is None else among
    return [
        name for name in names if picker.words_in(name) & hint and not is_money_name(picker, name)
    ]


def choose_target(picker: Picker, keys: list[str], log: bool) -> str | None:
    """For a table with no usual name for it. None means that each row is a unit."""
    table = picker.table
    usual = frozenset().union(*words.UNITS)
    if empty := [name for name in picker.free if picker.key[name] in usual]:
        if picker.has_values(empty[0]):
            return empty[0]  # Reading it reports the first cell that is no number.
        raise picker.missing(
            f"values in its column {quoted(empty[0])}",
            "Export it again, choose another with --target-col, or pass --count-rows.",
        )
    names = [name for name in amounts(picker) if name not in keys]
    numbers = {name: found for name in names if (found := clues.numbers_in(table.columns[name]))}
    if units := hinted(picker, clues.UNITS, names):
        return _assume(picker, sorted(units, key=lambda n: n in numbers and not numbers[n].whole))
    if sales := hinted(picker, clues.SALES, names):
        return _assume(picker, sales)
    if log:
        lines = [name for name, found in numbers.items() if found.like_line_quantities]
        return _assume(picker, lines) if lines else None
    varied = [name for name in numbers if not _counts_up(numbers[name])] or list(numbers)
    sizes = {len(table.columns[key].values) for key in keys} | {1}
    varied.sort(
        key=lambda name: (
            len(table.columns[name].values) <= max(sizes),
            not is_money_name(picker, name) and not numbers[name].whole,
            is_money_name(picker, name),
        )
    )
    if varied:
        return _assume(picker, varied)
    if keys and not any(
        picker.has_values(n) and _is_numeric(picker, n) for n in picker.free if n not in keys
    ):
        return None
    raise picker.missing(
        "column of units sold",
        "Choose it with --target-col, or pass --count-rows if each row is one unit.",
    )


def _counts_up(numbers: clues.Numbers) -> bool:
    return len(numbers.values) > 5 and bool((np.diff(numbers.values) == 1).all())


def _assume(picker: Picker, names: list[str]) -> str:
    rivals = f", not {listed(names[1:], 3)}" if names[1:] else ""
    picker.assumed.append(f"{quoted(names[0])} holds the sales{rivals} (--target-col chooses)")
    return names[0]

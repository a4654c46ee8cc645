"""The column of units sold: by its name, by a word in its name, or by its values."""

from __future__ import annotations

import numpy as np

from cd.planner.notes import listed, quoted
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.movement_words import Movement, movement_of
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.evidence import Evidence
from cd.planner.reading.columns.picker import Picker
from cd.planner.unsettled import UnsettledError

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
_USUAL = frozenset().union(*words.QUANTITY)
_NO_MOVEMENT = clues.NOT_SOLD - {"stok", "inventory"} | clues.IDENTIFIER | clues.CALENDAR - {"of"}
_PERIOD_WORDS = frozenset(words.PERIODS) - {"d", "w", "m"}


def in_and_out(picker: Picker) -> tuple[str, str] | None:
    """A ledger's columns for receipts and for issues, such as 'Qty in' and 'Qty out'."""
    sides: dict[Movement, list[str]] = {}
    for name in picker.table.columns:
        priced = is_money_name(picker, name) or picker.says(name, _NO_MOVEMENT)
        wanted = name in picker.free or name == picker.find(picker.options.target_col or "")
        # 'Stock out' is a flag, unless it counts.
        counts = picker.key[name] == "stockout" and len(picker.table.columns[name].values) > 3
        if wanted and not priced and (counts or picker.key[name] not in _OTHER_ROLES):
            side = movement_of(name)
            if side is not Movement.UNKNOWN and _is_numeric(picker, name):
                sides.setdefault(side, []).append(name)
    inward = sides.get(Movement.RECEIPT, []) + sides.get(Movement.EITHER, [])
    if not (inward and Movement.ISSUE in sides):
        return None
    # An opening balance is on every row, and receipts are rare.
    received = min(inward, key=lambda name: picker.table.columns[name].where(bool).sum())
    return received, max(sides[Movement.ISSUE], key=lambda name: picker.says(name, clues.UNITS))


def named_target(picker: Picker) -> str | None:
    """The column that the user or its header names. Units win over sales that are money."""
    if picker.options.target_col or picker.options.count_rows:
        return picker.find(picker.options.target_col or "")
    issues = (in_and_out(picker) or ("", ""))[1]
    for tier in words.QUANTITY:
        names = [name for name in picker.all_in(tier) if _is_numeric(picker, name)]
        if issues and not (picker.key[issues] in _USUAL or picker.says(issues, clues.SALES)):
            names = [name for name in names if picker.key[name] not in words.QUANTITY_WORDS]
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
    if issues:
        picker.assumed.append(f"a stock ledger, whose demand is {quoted(issues)} (--target-col)")
    return issues or None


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
        others = clues.NOT_SOLD - {"per"} if named & _PERIOD_WORDS else clues.NOT_SOLD
        ruled_out = picker.says(name, others) or named <= clues.NOT_SOLD_ALONE
        ruled_out = ruled_out or key in _OTHER_ROLES
        return not (
            numbering
            or clues.describes_stock(name)
            or (ruled_out and key not in ("count", "column"))
        )

    def numeric(name: str) -> bool:
        found = clues.numbers_in(picker.table.columns[name])
        if not found:
            return name in picker.table.flaws
        return not found.worded or picker.says(name, words.QUANTITY_WORDS)  # '22 Nos', not '330 ml'

    return [name for name in picker.free if possible(name) and numeric(name)]


def is_money_name(picker: Picker, name: str) -> bool:
    key = picker.key[name]
    return bool(
        words.MONEY_WORD.search(key) or picker.words_in(name) & {"total", "spent", "nominal"}
    ) and not picker.says(name, clues.UNITS)


def hinted(picker: Picker, hint: frozenset[str], among: list[str] | None = None) -> list[str]:
    """Columns such as 'transaction_qty' or 'Retail sales'."""
    names = amounts(picker) if among is None else among
    return [name for name in names if picker.says(name, hint) and not is_money_name(picker, name)]


def choose_target(picker: Picker, keys: list[str], log: bool, evidence: Evidence) -> str | None:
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
    if factors := [name for name in evidence.product[:2] if name in numbers]:
        return _factor_that_counts(picker, factors, keys, evidence)
    if log:
        return _line_quantity(picker, numbers, keys, evidence)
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
        return _assume(picker, varied, in_doubt=len(varied) > 1)
    numeric = [n for n in picker.free if picker.has_values(n) and _is_numeric(picker, n)]
    if not (numeric := [name for name in numeric if name not in keys]) and keys:
        return None
    problem = picker.missing(
        "column of units sold",
        "Choose it with --target-col, or pass --count-rows if each row is one unit.",
    )
    raise UnsettledError(problem, {"target_col": numeric[0]} if numeric else {"count_rows": True})


def _factor_that_counts(
    picker: Picker, factors: list[str], keys: list[str], evidence: Evidence
) -> str | None:
    """Of a quantity and a price, the price is the one that stays with the item, or the larger."""

    def like_a_price(name: str) -> tuple[bool, bool, float]:
        found = clues.numbers_in(picker.table.columns[name])
        assert found
        return evidence.is_fixed_by(name, keys) > 0.6, not found.whole, found.median

    name = min(factors, key=like_a_price)
    other, total = (column for column in evidence.product if column != name)
    picker.assumed.append(
        f"{quoted(name)} holds the sales, as it times {quoted(other)} gives {quoted(total)} "
        "(--target-col chooses)"
    )
    return name


def _line_quantity(
    picker: Picker, numbers: dict[str, clues.Numbers], keys: list[str], evidence: Evidence
) -> str | None:
    """In a log, the numbers that belong neither to the item nor to the order."""
    free = [
        name
        for name, found in numbers.items()
        if len(found.values) > 1 and not (found.like_codes or _counts_up(found))
        if not (evidence.numbers_lines(name) or evidence.is_of_the_order(name))
        if evidence.is_fixed_by(name, keys) < 0.8
    ]
    usual = [name for name, found in numbers.items() if found.like_line_quantities]
    if usual := [name for name in usual if not evidence.numbers_lines(name)]:
        return _assume(picker, usual, in_doubt=len(usual) > 1)
    # 'Amount' often counts units, unless it has cents or is large.
    small = [name for name in free if numbers[name].whole and numbers[name].median < 10]
    free = [name for name in free if name in small or not is_money_name(picker, name)]
    filled = {name: numbers[name].shares[numbers[name].values != 0].sum() for name in free}
    free.sort(key=lambda name: (not numbers[name].whole, filled[name] < 0.5, numbers[name].median))
    return _assume(picker, free, in_doubt=free[1:] != [] or not small) if free else None


def _counts_up(numbers: clues.Numbers) -> bool:
    return len(numbers.values) > 5 and bool((np.diff(numbers.values) == 1).all())


def _assume(picker: Picker, names: list[str], in_doubt: bool = False) -> str:
    rivals = f", not {listed(names[1:], 3)}" if names[1:] else ""
    said = picker.doubts if in_doubt else picker.assumed
    said.append(f"{quoted(names[0])} holds the sales{rivals} (--target-col chooses)")
    return names[0]

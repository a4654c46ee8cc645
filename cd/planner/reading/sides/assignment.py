"""Giving columns their roles by their headers and values, and accounting for the rest."""

from __future__ import annotations

import re

from cd.planner.notes import listed, quoted
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.meanings import UNKNOWN
from cd.planner.reading.cells.spellings import day_of, looks_like_date
from cd.planner.reading.cells.table import Column
from cd.planner.reading.cells.vocabulary import DASHES, MISSING
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.drivers import switch
from cd.planner.reading.columns.schemas import DOUBTFUL, ORDERS, Role
from cd.planner.reading.sides.side import UNUSED, Side

# Numbers with one of these in their header cannot be units of stock, or terms.
_HARMLESS = {"price", "cost", "value", "money", "trait", "percent", "flag", "date", "forecast"}
_NAMING = frozenset({"store", "plant"}).union(*words.ITEM)
_Rank = tuple[int, int, bool]


def is_empty(column: Column) -> bool:
    return all(text.casefold() in MISSING for text in column.texts(20))


def _suits(role: Role, column: Column) -> bool:
    if is_empty(column):
        return True
    texts = [text for text in column.texts(300) if text.casefold() not in MISSING]
    if role.name == "status":
        return not clues.holds_dates(column)
    if role.kind == "text":
        return role.name not in ("unit", "description") or not clues.numbers_in(column)
    if role.kind == "date":
        # The label of a count may be 'Week 26', or just 26.
        labels = role.name == "date" and all(re.search(r"\d", text) for text in texts)
        return (
            labels
            or clues.holds_dates(column, numbers_too=role.name != "placed")
            or any(map(looks_like_date, texts))
        )
    numbers = any(re.match(r"\D{0,4}\d", text) for text in texts) or set(texts) <= DASHES
    return numbers and not (role.kind != "time" and clues.holds_dates(column))


def assign_roles(side: Side) -> None:
    """The best-named free column gets each role that the user has not given to another."""
    claims: dict[str, dict[str, _Rank]] = {}
    for name in side.free():
        column = side.table.columns[name]
        suited = [pair for pair in side.schema.suited(side.header(name)) if _suits(pair[0], column)]
        if is_empty(column):
            side.empty[name] = suited[0][0].name if suited and suited[0][1][0] < DOUBTFUL else ""
        elif suited:
            role, (tier, place) = min(suited, key=lambda pair: pair[1][0] > DOUBTFUL)
            overall = bool(side.meant(name) & {"closing", "total"})
            claims.setdefault(role.name, {})[name] = (tier, place, not overall)
    for role in side.schema.roles:
        if role.name in claims and not side.all(role.name):
            side.roles |= dict.fromkeys(_winners(side, role, claims[role.name]), role.name)


def _winners(side: Side, role: Role, ranks: dict[str, _Rank]) -> list[str]:
    best = min(ranks.values())
    if role.many:
        return [name for name, rank in ranks.items() if rank[0] == best[0]]
    tied = [name for name, rank in ranks.items() if rank == best]
    if role.kind == "amount" and all(side.meant(name) & {"channel", "place"} for name in tied):
        return tied  # A column for each warehouse, or Amazon's own stock and the merchant's.
    return [] if best[0] > DOUBTFUL and tied[1:] else tied[:1]


def release(side: Side, *roles: str, saying: set[str] | None = None) -> None:
    """Takes back roles that the headers gave, where the rest of the table speaks against them."""
    for name, role in list(side.roles.items()):
        if role in roles and name not in side.named and (not saying or saying & side.meant(name)):
            del side.roles[name]


def guess_amount(side: Side, role: str, what: str, needed: bool = True) -> None:
    """Where no header tells, the only column of numbers that could be the amount is taken.

    Unless the amount is ``needed``, that takes a header with a word for it.
    """
    numbers = {n: found for n in side.free() if (found := clues.numbers_in(side.table.columns[n]))}
    amounts = [name for name in numbers if _holds_amounts(side, name)]
    worded = [name for name in amounts if side.schema[role].rank(side.header(name))]
    unknown = [name for name in amounts if side.meant(name) <= {UNKNOWN, "total", "place"}]
    likely = worded or (unknown if needed else [])
    likely = [name for name in likely if numbers[name].whole] or likely
    if dated := [name for name in numbers if day_of(name)]:  # A column for each count.
        likely = worded or [max(dated, key=lambda name: str(day_of(name)))]
    if len(likely) == 1:
        side.roles[likely[0]] = role
    elif worded or needed:
        places = worded if role == "on_hand" else []  # 'Stock Berlin' and 'Stock Hamburg'
        raise side.missing(
            f"sure column of {what}", role, places or (likely or amounts or [*numbers])[:1]
        )


def _holds_amounts(side: Side, name: str) -> bool:
    column, meant = side.table.columns[name], side.meant(name)
    numbers = clues.numbers_in(column)
    if not numbers or meant & _HARMLESS or ("id" in meant and "qty" not in meant):
        return False
    if words.plain(side.header(name)) in _NAMING:
        return False
    counts_rows = len(numbers.values) > 3 and (numbers.values[1:] - numbers.values[:-1] == 1).all()
    return not (counts_rows or numbers.values.min() > 1e7)


def account(side: Side) -> None:
    """Says what each column was taken for, and asks for a check of whatever was a guess."""
    source, used = side.table.source, {n: r for n, r in side.roles.items() if r != UNUSED}
    parts = [
        f"{'series' if role == 'id' else role.replace('_', ' ')} = "
        + " + ".join(map(quoted, side.all(role)))
        for role in dict.fromkeys(used.values())
    ]
    side.notes.add("read", f"in {source}, {'; '.join(parts)}")
    keep_roles(side)
    for name, role in used.items():
        if role == "id" or name in side.named or side.schema[role].kind == "text":
            continue
        rank = side.schema[role].rank(side.header(name))
        if not rank or rank[0] >= DOUBTFUL:
            side.check(
                f"{quoted(name)} is taken as {role}, which its header does not make sure. Confirm "
                f"it with {side.advice(role, name)}, or give it another role, or '{UNUSED}'."
            )
    if unused := [name for name in side.table.columns if name not in used]:
        side.notes.add("ignored", f"column {listed(unused, 30)} of {source}")
    if doubtful := [name for name in side.free() if _may_matter(side, name)]:
        side.check(
            f"the values in {listed(doubtful, 30)} are not used. If an order depends on one, give "
            f"it a role with {side.advice('ROLE')}; the role '{UNUSED}' ends this check."
        )


def keep_roles(side: Side) -> None:
    """For the settings file. A column that is empty or headed by a date may differ next week."""
    given = dict.fromkeys(side.empty, "auto") | side.roles | side.named
    roles = {n: "auto" if day_of(n) else given.get(n, UNUSED) for n in side.table.columns}
    side.notes.account(side.schema.flag, roles)


def _may_matter(side: Side, name: str) -> bool:
    """True of amounts, and of dates and flags under a header that is not understood."""
    column, meant = side.table.columns[name], side.meant(name)
    if clues.holds_dates(column):
        return meant <= {UNKNOWN, "date"} and not side.one("due")
    if all(switch(text) is not None for text in column.texts(5)) and not clues.numbers_in(column):
        return meant == {UNKNOWN} and side.schema is ORDERS  # It may say that an order is over.
    summed_up = side.one("available") and "channel" in meant and meant & {"total", "place"}
    return _holds_amounts(side, name) and not summed_up

"""From a stock list's table to rows in units and steps, each with the id of its series."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner.notes import Notes, counted, quoted
from cd.planner.reading.cells.meanings import UNKNOWN, ideas
from cd.planner.reading.cells.table import Mask
from cd.planner.reading.cells.vocabulary import DASHES, MISSING
from cd.planner.reading.columns import clues
from cd.planner.reading.matching import Keys, Pairs, drop_nameless, find_keys, match, pair_up
from cd.planner.reading.sides import position, states, values
from cd.planner.reading.sides.assignment import account, assign_roles, guess_amount, release
from cd.planner.reading.sides.dates import days_of
from cd.planner.reading.sides.side import Rows, Side
from cd.planner.reading.sides.successors import Texts, with_successors
from cd.planner.reading.sides.terms import TERMS, read_terms

TEXTS = ("supplier", "description", "replaced_by")
_HELD = ("on_hand", "available")


def stock_rows(side: Side) -> Rows:
    keys = find_keys(side)
    _settle_roles(side)
    drop_nameless(side, keys)
    _add_successors(side, keys)
    pairs = match(side, keys)
    position.find_snapshot_date(side, pairs)
    account(side)
    days, order = position.count_days(side)
    if position.dates_are_of_lots(side, pairs, order):
        days = order = np.full(len(days), np.nan)
    pairs = position.latest_rows(side, pairs, order)
    current = np.isin(np.arange(len(side.table)), pairs.rows)
    side.table = side.table.take(current)
    pairs = Pairs(np.cumsum(current)[pairs.rows] - 1, pairs.series)

    packs = values.pack_sizes(side)
    figures = read_terms(side, packs) | {"day": days[current]}
    figures["on_hand"], figures["on_order"] = position.sellable_and_coming(side, pairs, packs)
    if name := side.one("expiry"):
        figures["expiry"] = days_of(side, name, last=True)
    frame = pd.DataFrame(figures)
    _apply_statuses(side, frame)
    frame = frame.dropna(axis="columns", how="all")
    frame = frame.assign(**{role: _texts(side, role) for role in TEXTS if side.one(role)})
    frame = frame.iloc[pairs.rows].reset_index(drop=True)
    _note_differing_terms(side, frame, pairs)
    return Rows(side.table.source, frame.assign(id=side.history.ids[pairs.series]))


def _settle_roles(side: Side) -> None:
    """What each header says, unless the rest of the table speaks against it."""
    taken_as_it_is = any(map(side.all, _HELD))
    if not taken_as_it_is:
        side.named |= (known := _vendors_columns(side))
        side.roles |= known
    assign_roles(side)
    headers = [side.meant(name) for name in side.table.columns]
    anywhere = frozenset[str]().union(*headers)
    opening = any("opening" in meant and "date" not in meant for meant in headers)
    if taken_as_it_is:
        release(side, *position.AMOUNTS[:-1])
    if opening or ("outgoing" in anywhere and not anywhere & {"hand", "available"}):
        # A report of movements: what came in or was damaged is already in its balance.
        release(side, "unsellable")
        release(side, "committed", "on_order", saying={"outgoing", "incoming", "ordered"})
    if side.one("available") and (name := side.one("on_hand")):
        if "channel" in anywhere or _is_flag(side, name):
            release(side, "on_hand")
        elif _is_flag(side, str(side.one("available"))):
            release(side, "available")
    if "max" in anywhere and (name := side.one("min_order")) and "order" not in side.meant(name):
        release(side, "min_order")  # Beside a maximum, a minimum is a reorder point.
    _release_unreadable(side, "description", "supplier", "unit_cost")
    states.find_by_values(side, states.of_stock, {"out", "inbound"})
    found = {*side.roles.values()}
    if not {*_HELD} & {*found, *side.empty.values()}:
        # A list of terms or of suppliers need have no stock.
        terms = found & {*TERMS, "on_order"} - {"unit_cost"}
        rest = [name for name in side.free() if clues.numbers_in(side.table.columns[name])]
        needed = not terms and bool(
            rest or not found & {"unit_cost", "supplier", "replaced_by", "status"}
        )
        guess_amount(side, "on_hand", "stock on hand", needed)


def _release_unreadable(side: Side, *roles: str) -> None:
    """No order's size depends on these, so a fault in one does not stop the plan."""
    for role in roles:
        if (name := side.one(role)) and name not in side.named:
            try:
                side.table.usable(name)
                if side.schema[role].kind != "text":
                    values.numbers(replace(side, notes=Notes()), name)
            except InputError as error:
                side.notes.add("check", f"column {quoted(name)} is not used. {error}")
                release(side, role)
                side.empty[name] = role


def _vendors_columns(side: Side) -> dict[str, str]:
    """The roles that no reading of the words would find."""
    free = side.free()
    if "qty_available" in free and {"virtual_available", "free_qty", "outgoing_qty"} & {*free}:
        return {"qty_available": "on_hand"}  # Odoo's name for it.
    if "Handle" in free and "COO" in free and "Location" not in side.table.columns:
        # Shopify's short export has a column of available units for each location.
        return dict.fromkeys(free[free.index("COO") + 1 :], "available")
    return {}


def _is_flag(side: Side, name: str) -> bool:
    numbers = clues.numbers_in(side.table.columns[name])
    only_bits = numbers is not None and set(numbers.values) <= {0, 1}
    return only_bits and side.meant(name) in ({"available"}, {"instock"}) and len(side.table) > 4


def _texts(side: Side, role: str) -> Texts:
    column = side.table.usable(str(side.one(role)))
    blank = MISSING | DASHES | ({"0", "no", "false"} if role == "replaced_by" else set())
    return np.array(["" if t.casefold() in blank else t for t in column.texts()])[column.codes]


def _add_successors(side: Side, keys: Keys) -> None:
    """A successor's own row may name a successor in turn."""
    known = 0
    while side.one("replaced_by") and known < len(side.history.ids):
        known, items = len(side.history.ids), _texts(side, "replaced_by")
        pairs = pair_up(side, keys, Notes())
        pairs = pairs.where(items[pairs.rows] != "")
        side.history, _ = with_successors(side.history, pairs.series, items[pairs.rows])


def _apply_statuses(side: Side, frame: pd.DataFrame) -> None:
    found = [states.states(side, n, states.of_stock, "sellable") for n in side.all("status")]

    def having(*some: str) -> Mask:
        return np.any([np.zeros(len(frame), bool), *(np.isin(one, some) for one in found)], axis=0)

    held = frame["on_hand"].to_numpy() > 0
    out = having("out") | position.in_unsellable_place(side)
    inbound = held & having("inbound") & ~out
    for rows, fate in ((held & out, "cannot be sold"), (inbound, "are on their way")):
        if rows.any():
            what = counted(frame["on_hand"][rows].sum(), "unit")
            first = side.table.place(int(rows.argmax()))
            side.check(f"{what} {fate}, by the status or the place of their row (first: {first}).")
    frame.loc[inbound, "on_order"] = frame[["on_order", "on_hand"]].sum(axis=1)
    frame.loc[out | inbound, "on_hand"] *= 0
    if having("ended").any():
        stated = frame.get("ended", np.where(having("sellable", UNKNOWN), 0, np.nan))
        frame["ended"] = np.where(having("ended"), 1, stated)
    types = [side.table.columns[name] for name in side.free() if "type" in side.meant(name)]
    if side.one("component") or any("kit" in ideas(t) for c in types for t in c.texts(50)):
        side.check(
            "there are kits. They are not broken down, so the orders for their components leave "
            "out what goes into kits. Add the kits' sales to those of the components."
        )


def _note_differing_terms(side: Side, frame: pd.DataFrame, pairs: Pairs) -> None:
    """Lots and warehouses may well differ. In a list of terms alone, a second row is a slip."""
    for role in (*TERMS, "supplier", "replaced_by"):
        if role not in frame or role == "unit_cost":
            continue
        stated = frame[role].replace("", np.nan)
        differs = (
            stated.notna() & (stated != stated.groupby(pairs.series).transform("last"))
        ).to_numpy()
        if not differs.any():
            continue
        name = str(side.one(role) or side.one("status") or side.one("min_order"))
        rows = np.isin(np.arange(len(side.table)), pairs.rows[differs])
        series = side.history.ids[pairs.series[differs][0]]
        error = side.table.error(name, rows, f"differs from a later row for {quoted(series)}.")
        if "on_hand" not in frame and name not in side.named and role in TERMS:
            raise side.unsettled(f"{error} Keep one value, or confirm the column.", role, name)
        which = {"max": "largest", "min": "smallest"}.get(TERMS.get(role, ""), "last")
        outcome = "It has not ended." if role == "ended" else f"The {which} is used."
        side.notes.add("check", f"{error} {outcome}")

"""What each row of a stock list can sell, what it has coming, and which rows are today's."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner.notes import counted, listed, quoted
from cd.planner.reading.cells.meanings import UNKNOWN, ideas
from cd.planner.reading.cells.spellings import looks_like_date
from cd.planner.reading.cells.table import Codes, Mask
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.schemas import role_in_sales
from cd.planner.reading.matching import Pairs, refuse_shared
from cd.planner.reading.sides import values
from cd.planner.reading.sides.assignment import keep_roles
from cd.planner.reading.sides.dates import days_of
from cd.planner.reading.sides.side import UNUSED, Side

_OUTSIDE = re.compile(r"(Partners?( Locations)?|Virtual Locations)/")
AMOUNTS = ("on_hand", "available", "committed", "unsellable", "back_orders", "on_order")


def sellable_and_coming(side: Side, pairs: Pairs, packs: Floats) -> tuple[Floats, Floats]:
    """Available units are net of all claims. Units on hand have the claims taken off."""
    figures = {role: values.units(side, role, packs) for role in AMOUNTS}
    for role, figure in figures.items():
        if name := side.one(role):
            refuse_shared(side, name, np.abs(figure) > 0, pairs)
    held, available, coming = figures["on_hand"], figures["available"], figures["on_order"]
    committed, unsellable, owed = (np.nan_to_num(figures[role]) for role in AMOUNTS[2:5])
    net, both = held - committed - unsellable, ~np.isnan(held + available)
    # Some systems count damaged units, or those on order, as available.
    extras = (unsellable, np.nan_to_num(coming), unsellable + np.nan_to_num(coming))
    gross = any(x[both].any() and np.allclose(available[both], (net + x)[both]) for x in extras)
    if gross or not _trusts_available(side, available[both], net[both], held[both]):
        available = np.where(both, np.nan, available)
    source, claims = side.table.source, side.all("committed") + side.all("unsellable")
    if (~np.isnan(available)).any() and (claims or side.one("on_hand")):
        used = listed(side.all("available"))
        side.notes.add("read", f"in {source}, {used} is what can be sold")
    if claims and (np.isnan(available) & ~np.isnan(held)).any():
        side.notes.add("netted", f"{listed(claims, 9)} against the stock on hand in {source}")
    sellable = np.where(np.isnan(available), net, available)
    if owed.any():
        side.notes.add("netted", f"customers' back orders, {listed(side.all('back_orders'))}")
    return np.where(sellable < 0, np.minimum(sellable, -owed), sellable - owed), coming


def _trusts_available(side: Side, available: Floats, net: Floats, held: Floats) -> bool:
    """What is available cannot be more than what is on hand, and is seldom much less."""
    name, other = str(side.one("available")), str(side.one("on_hand"))
    more = (available > np.maximum(held, 0)).any()
    if not (more or available.sum() < net.sum() / 2) or name in side.named:
        return True
    trusted = not (more and role_in_sales(side.header(other)))
    used, left = (name, other) if trusted else (other, name)
    side.check(
        f"{quoted(name)} and {quoted(other)} do not fit together, and {quoted(used)} is used. For "
        f"the other, pass {side.advice('on_hand', left)}."
    )
    if not trusted:
        side.roles[name] = UNUSED
        keep_roles(side)
    return trusted


def in_unsellable_place(side: Side) -> Mask:
    """Such as 'Quarantine', or the places by which Odoo balances its books."""
    rows = np.zeros(len(side.table), dtype=bool)
    for name in side.all("place"):
        rows |= side.table.columns[name].where(
            lambda text: "spoiled" in ideas(text) or _OUTSIDE.match(text)
        )
    return rows


def count_days(side: Side) -> tuple[Floats, Floats]:
    """Each row's date, and a number that orders the rows in time even if it is only 'Week 26'."""
    nothing = np.full(len(side.table), np.nan)
    if not (name := side.one("date")):
        return nothing, nothing
    column = side.table.columns[name]
    labels = [re.fullmatch(r"\D*(\d{1,4})\D*", text) for text in column.texts()]
    if all(
        found or not text for found, text in zip(labels, column.texts(), strict=True)
    ) and not any(map(looks_like_date, column.texts(20))):
        order = np.array([float(found[1]) if found else np.nan for found in labels])[column.codes]
        if year := side.one("year"):
            order += 100 * clues.row_numbers(side.table.columns[year])
        elif np.nanmax(order, initial=0) > np.nanmin(order, initial=np.inf):
            last = quoted(column.cell(int(np.nanargmax(order))))
            side.check(f"{last} is taken as the latest {quoted(name)}, as no year is given.")
        return nothing, order
    days = days_of(side, name, last=True)
    return days, days


def find_snapshot_date(side: Side, pairs: Pairs) -> None:
    """Under any header, a date on which most items are listed again is that of a count."""
    if side.one("date") or len(np.unique(pairs.series)) > len(pairs.series) / 2:
        return
    for name in side.free():
        column = side.table.columns[name]
        unexplained = side.meant(name) <= {UNKNOWN, "date", "last", "stock", "snapshot"}
        if unexplained and clues.holds_dates(column) and len(column.values) > 1:
            cells = len(set(zip(pairs.series, column.codes[pairs.rows], strict=True)))
            if cells >= 0.8 * len(column.values) * len(np.unique(pairs.series)):
                side.roles[name] = "date"
                return


def _groups(side: Side, pairs: Pairs, *roles: str) -> Codes:
    names = [name for role in roles for name in side.all(role)]
    joint = clues.joint_codes(side.table, names)[pairs.rows]
    return pd.factorize(joint * len(side.history.ids) + pairs.series)[0]


def dates_are_of_lots(side: Side, pairs: Pairs, order: Floats) -> bool:
    """Where a series has several dates but no lot has, each is the day on which its lot came."""
    when = pd.Series(order[pairs.rows])
    of_series, of_lot = (
        when.groupby(_groups(side, pairs, "place", *lot)).nunique().max() > 1
        for lot in ((), ("lot", "expiry"))
    )
    if of_series and not of_lot:
        side.check(
            f"lots with different dates in {quoted(side.one('date'))} are added up. If each date "
            f"is a new count of all the stock, pass {side.advice('unused')} for the lots' columns."
        )
    return bool(of_series and not of_lot)


def latest_rows(side: Side, pairs: Pairs, order: Floats) -> Pairs:
    """Each place's latest count of a series."""
    when, places = pd.Series(order[pairs.rows]), _groups(side, pairs, "place")
    older = (when < when.groupby(places).transform("max")).to_numpy()
    if older.any():
        what, date = counted(int(older.sum()), "row"), quoted(side.one("date"))
        side.notes.add("dropped", f"{what} of {side.table.source} before the latest {date}")
        sparse = when.groupby(places).nunique().mean() < 0.8 * when.nunique()
        amount = side.one("on_hand")
        if amount and amount not in side.named and side.meant(amount) <= {"qty"}:
            side.check(
                f"{quoted(amount)} is taken as a count of the stock on each {date}. If the rows "
                "are movements or receipts, give a list of balances instead."
            )
        if sparse and not side.one("place"):
            side.check(
                f"only the latest {date} of each series and place counts. If the older rows are "
                f"lots or other warehouses, name that column with {side.advice('lot')} or "
                f"{side.advice('place')}, or pass {side.advice('unused', str(side.one('date')))}."
            )
    pairs = pairs.where(~older)
    if side.one("on_hand") or side.one("available"):
        parted = _groups(side, pairs, "place", "lot", "expiry", "status", "unit")
        _note_repeats(side, pairs, pd.Index(parted).duplicated())
    return pairs


def _note_repeats(side: Side, pairs: Pairs, repeated: Mask) -> None:
    if repeated.any():
        ids = dict.fromkeys(side.history.ids[pairs.series[repeated]])
        side.check(
            f"several rows of {counted(len(ids), 'series')} are added up, though no place or lot "
            f"tells them apart: {listed(ids)}. Name such a column with {side.advice('place')}, or "
            f"if they are counts at different times, with {side.advice('date')}."
        )

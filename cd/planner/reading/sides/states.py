"""What a status says: whether a lot can be sold, and whether an order is still coming."""

from __future__ import annotations

import shlex
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cd.planner.notes import listed, quoted
from cd.planner.reading.cells.meanings import UNKNOWN, Ideas, ideas
from cd.planner.reading.cells.vocabulary import DASHES, MISSING
from cd.planner.reading.columns.drivers import switch
from cd.planner.reading.sides.side import Side, picked_by

_SELLABLE = {"available", "instock", "hand", "active", "fine", "reorder", "backorder", "closing"}
_SELLABLE |= {"expiry", "stock"}
_AWAITED = {"open", "confirmed", "ordered", "coming", "incoming", "backorder", "active", "due"}
_AWAITED |= {"order", "fine", "shipped"}


def of_stock(meant: Ideas) -> str:
    if "not" in meant:
        if meant & {"spoiled", "committed", "ended", "retired"}:
            return "sellable"
        return "out" if "available" in meant else "ended" if "active" in meant else UNKNOWN
    for state, signs in (
        ("out", {"spoiled", "committed"}),
        ("inbound", {"transit", "incoming"}),
        ("ended", {"ended", "retired"}),
        ("sellable", _SELLABLE),
    ):
        if meant & signs:
            return state
    return UNKNOWN


def of_order(meant: Ideas) -> str:
    over = meant & {"received", "closed", "cancelled", "draft"}
    if "not" in meant:
        return (
            "coming"
            if over or "delivery" in meant
            else "over"
            if meant == {"not", "open"}
            else UNKNOWN
        )
    if "partial" in meant and not meant & {"cancelled", "draft"}:
        return "partial"
    if "open" in meant and over == {"received"}:  # 'To be delivered'
        return "coming"
    return "over" if over else "coming" if meant & _AWAITED else UNKNOWN


def states(
    side: Side, name: str, judge: Callable[[Ideas], str], taken_as: str = ""
) -> NDArray[np.str_]:
    """Each row's state, or "" for an empty cell. A yes says what the header says.

    With ``taken_as``, a check names the statuses that are not known.
    """
    column, header = side.table.usable(name), side.meant(name) - {UNKNOWN, "stock", "order"}
    is_flag = "status" not in header or all(switch(text) is not None for text in column.texts())
    found = []
    for text in column.texts():
        on = switch(text) if is_flag and judge(header) != UNKNOWN else None
        if on is None and "flag" in header and len(text) == 1:  # SAP marks with X, L or S.
            on = True
        if text.casefold() in MISSING | DASHES:
            found.append("")
        else:
            found.append(judge(ideas(text) if on is None else header if on else header | {"not"}))
    odd = [text for text, state in zip(column.texts(), found, strict=True) if state == UNKNOWN]
    if odd and taken_as and not picked_by(side, name):
        side.check(
            f"rows with {listed(odd, 20)} in {quoted(name)} count as {taken_as}, because that "
            f"status is not known. To leave some out, pass --{side.schema.flag}-where "
            f"{shlex.quote(f'{name}!={odd[0]}')}."
        )
    return np.array(found, dtype=str)[column.codes]


def find_by_values(side: Side, judge: Callable[[Ideas], str], telling: set[str]) -> None:
    """A column of a few words, most of them statuses, is one whatever its header."""
    for name in side.free():
        texts = list(filter(None, side.table.columns[name].texts(13)))
        if len(texts) > 12 or side.meant(name) & {"invoice", "item", "name", "description"}:
            continue
        found = [judge(ideas(text)) for text in texts if UNKNOWN not in ideas(text)]
        if telling.intersection(found) and 2 * (len(found) - found.count(UNKNOWN)) >= len(texts):
            side.roles[name] = "status"

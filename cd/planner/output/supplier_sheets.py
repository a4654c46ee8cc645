"""A workbook sheet for each supplier's order."""

from __future__ import annotations

import re
from collections.abc import Iterable

import pandas as pd

from cd.planner.output.exports import Sheet
from cd.planner.purchase import NO_SUPPLIER, standing

MOST_SHEETS = 1_000
_LONGEST_NAME = 31  # UTF-16 units
_FORBIDDEN = re.compile(r"[\[\]:*?/\\]")


def supplier_sheets(
    orders: pd.DataFrame, suppliers: pd.DataFrame, taken: Iterable[str]
) -> dict[str, Sheet]:
    """There are none if no supplier is named."""
    used, sheets = {name.casefold() for name in (*taken, "History")}, {}  # Excel keeps that one.
    if not orders["supplier"].any():
        return {}
    lines = dict(list(orders.groupby("supplier")))
    for total in suppliers[suppliers["lines"] > 0].head(MOST_SHEETS).to_dict("records"):
        name = sheet_name(total["supplier"] or NO_SUPPLIER, used)
        used.add(name.casefold())
        footer = {"description": "Total", "value": total["value"], "reason": standing(total)}
        sheets[name] = Sheet(lines[total["supplier"]], footer)
    return sheets


def sheet_name(text: str, used: set[str]) -> str:
    """As much of a text as Excel allows in a sheet's name, with a number if it is in use."""
    allowed = "".join(c if c.isprintable() else " " for c in _FORBIDDEN.sub(" ", text))
    units, number = " ".join(allowed.split()).strip("' ").encode("utf-16-le"), 1
    while True:
        ending = f" ({number})" * (number > 1)
        start = units[: 2 * (_LONGEST_NAME - len(ending))].decode("utf-16-le", "ignore")
        name = (start.rstrip("' ") or "Supplier") + ending
        if name.casefold() not in used:
            return name
        number += 1

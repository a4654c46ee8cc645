"""Whether the sales are units or an amount of money."""

from __future__ import annotations

import re

import numpy as np

from cd.panel import Floats
from cd.planner.notes import Notes, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.names import header_keys
from cd.planner.reading.cells.numbers import CURRENCY, CURRENCY_CODE
from cd.planner.reading.cells.table import Table
from cd.planner.reading.cells.vocabulary import MONEY_WORD, ORDER, UNITS_WORD
from cd.planner.reading.columns.roles import Roles


def is_money(table: Table, roles: Roles, sales: Floats, options: ReadOptions, notes: Notes) -> bool:
    name = roles.target
    if options.sales_in or not name:
        return options.sales_in == "money"
    spelled, sold = header_keys(table.columns)[name], sales[sales > 0][:100_000]
    in_doubt = bool(len(sold)) and spelled != "y" and not UNITS_WORD.search(spelled)
    texts = " ".join([name, *table.columns[name].texts(20)])
    if re.search(rf"{CURRENCY}|(?<![A-Z])(?:{CURRENCY_CODE})(?![A-Z])", texts):
        sign = "it names a currency"
    elif not in_doubt:
        return False
    elif _has_cents(sold) and (roles.log or sold.mean() >= 20):  # Weights are mostly small.
        sign = "its values have cents"
    elif roles.order and np.median(sold) >= 20 and spelled not in ORDER:
        sign = "too much for a line of an order"
    elif MONEY_WORD.search(spelled) and (
        spelled not in ("amount", "value") or np.median(sold) >= 10
    ):
        sign = "going by its name"
    else:
        if np.median(sold) >= 300 or np.mean(sold % 1 > 0) > 0.3:
            notes.add(
                "assumed", f"{quoted(name)} counts units. If it is money, pass --sales-in money."
            )
        return False
    notes.add(
        "check",
        f"{quoted(name)} looks like money, not units ({sign}), so the forecast and the stock "
        "levels are in money too. Choose a column of units with --target-col, or pass "
        "--sales-in units if it is one.",
    )
    return True


def _has_cents(sold: Floats) -> bool:
    """Many are fractions, and mostly of two decimals, where a weight has three."""
    cents = 100 * sold[sold % 1 > 0]
    whole = np.abs(cents - np.round(cents)) <= 2e-7 * cents  # as near as a float32 gets
    return bool(len(cents) > 0.3 * len(sold) and whole.mean() > 0.5)

"""Whether the sales are units or an amount of money."""

from __future__ import annotations

import re

import numpy as np

from cd.panel import Floats
from cd.planner.notes import Notes, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.names import header_keys
from cd.planner.reading.numbers import CURRENCY, CURRENCY_CODE
from cd.planner.reading.table import Table
from cd.planner.reading.vocabulary import MONEY_WORD, UNITS_WORD


def is_money(
    table: Table, name: str | None, sales: Floats, options: ReadOptions, notes: Notes
) -> bool:
    if options.sales_in:
        return options.sales_in == "money"
    if not name:
        return False
    texts = " ".join([name, *table.columns[name].texts(20)])
    spelled = header_keys(table.columns)[name]
    in_units = UNITS_WORD.search(spelled)
    # An 'amount' of 1, 2 or 3 is a count.
    few = spelled in ("amount", "value") and not (sales % 1 > 0).any() and np.nanmedian(sales) < 10
    if re.search(rf"{CURRENCY}|(?<![A-Z])(?:{CURRENCY_CODE})(?![A-Z])", texts):
        sign = "it names a currency"
    elif not in_units and spelled != "y" and _has_cents(sales):
        sign = "its values have cents"
    elif not in_units and not few and MONEY_WORD.search(spelled):
        sign = "going by its name"
    else:
        if not in_units and spelled != "y" and np.nanmedian(sales) >= 1000:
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


def _has_cents(sales: Floats) -> bool:
    """Weights have decimals too, but are mostly small."""
    sample = sales[sales > 0][:100_000]
    return bool(len(sample) and np.mean(sample % 1 != 0) > 0.3 and np.mean(sample) >= 20)

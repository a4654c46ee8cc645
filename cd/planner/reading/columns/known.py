"""What a column named in --known-cols holds, judged by its values."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.panel import Floats
from cd.planner.notes import Notes, quoted
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.numbers import is_number, read_numbers
from cd.planner.reading.cells.table import Codes, Table
from cd.planner.reading.columns.drivers import agreement_with_sales, read_driver, switch

STOPPAGES = {
    "closed": words.CLOSED,
    "open": words.OPEN,
    "stockout": words.STOCKOUT,
    "in_stock": words.IN_STOCK,
}
_CODES = re.compile(r"(id|type|code|name|campaign)$")
_SAMPLE = 2_000


def known_kind(table: Table, name: str, decimal: str | None, sales: Floats | None) -> str:
    """A kind of Driver. ``sales`` has a value for each row, NaN where it is not known."""
    column, spelled = table.columns[name], words.plain(name)
    stoppage = next((kind for kind, tiers in STOPPAGES.items() if spelled in tiers[0]), None)
    numeric = pd.api.types.is_numeric_dtype(column.values)
    texts = [] if numeric and len(column.values) > 3 else column.texts(_SAMPLE)
    worded = [text for text in texts if switch(text) is None and not is_number(text)]
    if texts and all(switch(text) is not None or text in worded for text in texts):
        if stoppage and _nothing_sells(table, name, stoppage, sales):
            return stoppage
        return "event" if len(worded) > 1 and spelled not in words.PROMOTION else "promotion"
    if worded or any(switch(text) and not is_number(text) for text in texts):
        if spelled in words.PROMOTION or words.DISCOUNT_WORD.search(spelled):
            return "promotion"
        # A few words among many numbers are slips, which reading them as a measure reports.
        return "event" if 4 * len(worded) > len(texts) else "measure"
    values = read_numbers(table, name, decimal, Notes(), largest=np.inf)
    return "promotion" if _holds_depths(spelled, values, texts) else "measure"


def _nothing_sells(table: Table, name: str, kind: str, sales: Floats | None) -> bool:
    try:
        stopped = read_driver(table, name, kind, None, Notes())[0] > 0
    except InputError:
        return False
    if sales is None:
        return True
    during, besides = (np.nan_to_num(sales[rows]) for rows in (stopped, ~stopped))
    return bool(during.sum() * len(besides) <= 0.02 * besides.sum() * len(during))


def _holds_depths(spelled: str, values: Floats, texts: list[str]) -> bool:
    sizes = pd.unique(values[np.isfinite(values) & (values != 0)])
    if not len(sizes) or (sizes == 1).all():
        return True
    promotional = spelled in words.PROMOTION or bool(words.DISCOUNT_WORD.search(spelled))
    if promotional and _CODES.search(spelled):
        return True
    off = float(np.mean(np.isnan(values) | (values == 0)))
    if promotional and sizes.max() < 0:
        sizes = -sizes
    if sizes.min() < 0 or sizes.max() > 100:
        return False
    fractions = sizes.max() <= 1 or any(text.endswith("%") for text in texts)
    round_percents = not (sizes % 5).any() and sizes.max() <= 90
    if not promotional:
        return bool(np.mean(values == 0) > 0.3 and (fractions or round_percents))
    days = not (sizes % 1).any() and sizes.max() <= 31 and not round_percents
    return off > 0.05 and not (days and (sizes.max() <= 7 or spelled in words.PROMO_FLAG))


def check_foreseeable(
    table: Table, name: str, values: Floats, sales: Floats, series: Codes, notes: Notes
) -> None:
    """Takings are worked out from the sales. A count of days open also follows them, honestly."""
    agreement = agreement_with_sales(values, sales, series)
    outcome = words.OUTCOME.search(words.plain(name))
    if agreement > 0.999 and (outcome or len(table.columns[name].values) > 32):
        raise InputError(
            f"{table.source}: {quoted(name)} is in proportion to the sales, so it is known only "
            "after the sale, and cannot inform a forecast. Take it out of --known-cols."
        )
    if outcome:
        notes.add(
            "check",
            f"{quoted(name)} is used as known in advance. If it is known only after the sale, "
            "take it out of --known-cols, or backtests will flatter the forecast.",
        )

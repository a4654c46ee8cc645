"""The purchase order: a line for each item to order, and a total for each supplier."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.planner.forecasting.models import Outlook
from cd.planner.forecasting.today import Today, stated
from cd.planner.notes import Note, counted, listed, quoted
from cd.planner.orders.terms import Terms
from cd.planner.plan import with_ids
from cd.planner.precision import in_full, readable, rounded
from cd.planner.reading.stock_list import StockList

RISKY = 0.25  # the chance of a stock-out from which a series counts as running out
NO_SUPPLIER = "No supplier"
_MOST_NAMED = 5
_SIZED_BY = {
    "min_order": "raised to the minimum order",
    "pack_size": "in whole packs",
    "shelf_life": "capped by shelf life",
}


def purchase_order(
    stock: StockList, table: pd.DataFrame, terms: Terms, causes: Mapping[str, NDArray[np.bool_]]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """``table`` is the plan's stock table. ``causes`` are words for the reasons of some series."""
    table, unstated = rounded(table), np.full(len(table), "")
    supplier, description = (stock.texts.get(n, unstated) for n in ("supplier", "description"))
    rows = np.flatnonzero(table["order_quantity"] > 0)
    quantity, pack = table["order_quantity"].to_numpy()[rows], terms.pack_size[rows]
    unit_cost = stated(stock, "unit_cost")[rows]
    reasons = [
        "; ".join([_need(line), *(words for words, holds in causes.items() if holds[row])])
        for row, line in zip(rows, table.iloc[rows].to_dict("records"), strict=True)
    ]
    columns = {
        "description": pd.array(description[rows], dtype="str"),
        "quantity": quantity,
        "packs": (quantity / np.where(pack > 0, pack, np.nan)).round(2),
        "unit_cost": unit_cost,
        "value": (quantity * unit_cost).round(2),
        "arrival": table["arrival"].to_numpy()[rows],
        "reason": pd.array(reasons, dtype="str"),
    }
    lines = with_ids(stock.history, rows, columns)
    lines = lines.rename(columns={"supplier": "key_supplier"})
    lines.insert(0, "supplier", pd.Series(supplier[rows], dtype="str"))
    minimums = pd.DataFrame({"supplier": pd.array(supplier, dtype="str")})
    return by_supplier(lines, minimums.assign(min_order_value=stated(stock, "min_order_value")))


def order_causes(
    sized_by: NDArray[np.str_], today: Today, outlook: Outlook, terms: Terms
) -> dict[str, NDArray[np.bool_]]:
    """What shaped each series' order, beside its need."""
    causes = {
        "takes over a replaced item": np.isin(np.arange(len(sized_by)), today.heirs[today.replaced])
    }
    if (change := outlook.parts.get("override")) is not None:
        covered = np.arange(change.shape[1]) < terms.reach[:, None]
        causes["follows an override"] = np.asarray(change.any(axis=1, where=covered))
    return causes | {words: sized_by == rule for rule, words in _SIZED_BY.items()}


def _need(line: Mapping[Any, Any]) -> str:
    if line["on_hand"] < 0:
        return f"{in_full(-line['on_hand'])} on back order"
    if line["on_hand"] == 0:
        return "out of stock"
    if line["stockout_risk"] >= 0.99:
        return "runs out before delivery"
    if line["stockout_risk"] >= RISKY:
        return f"{line['stockout_risk']:.0%} risk of running out"
    if line["order_rule"] == "cost":
        return "least expected cost"
    coming = f" and {in_full(line['on_order'])} on order" * (line["on_order"] > 0)
    return f"{in_full(line['on_hand'])} on hand{coming}, {readable(line['order_up_to'])} needed"


def by_supplier(lines: pd.DataFrame, minimums: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The lines in order of supplier, and a row for each supplier in ``minimums``.

    Names that differ only in case or spacing are one supplier, whose largest minimum holds.
    """
    names = sorted(set(minimums["supplier"]))
    usual = {_folded(name): name for name in reversed(names)}
    spelling = {name: usual[_folded(name)] for name in names}
    lines, minimums = (
        frame.assign(supplier=frame["supplier"].map(spelling).astype("str"))
        for frame in (lines, minimums)
    )
    lines = lines.sort_values(["supplier", "unique_id"], ignore_index=True)
    minimum = minimums.groupby("supplier")["min_order_value"].max()
    counts = lines.assign(lines=1, lines_without_cost=lines["value"].isna())
    summed = counts.groupby("supplier")[["lines", "quantity", "value", "lines_without_cost"]].sum()
    totals = summed.reindex(minimum.index, fill_value=0)
    priced = totals["lines_without_cost"] < totals["lines"].clip(lower=1)
    totals["value"] = totals["value"].round(2).where(priced)
    totals["min_order_value"] = minimum
    totals["shortfall"] = (minimum - totals["value"].fillna(0)).round(2).clip(lower=0)
    totals.loc[totals["lines"] == 0, "shortfall"] *= 0
    unknown = (totals["lines_without_cost"] > 0) & (totals["shortfall"] > 0)
    totals.loc[unknown, "shortfall"] = np.nan
    return lines, totals.reset_index()


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def money(amount: float, most_decimals: int = 2) -> str:
    return (
        "–"
        if np.isnan(amount)
        else re.sub(r"(\.\d{2,}?)0*$", r"\1", f"{amount:,.{most_decimals}f}")
    )


def standing(total: Mapping[Any, Any]) -> str:
    """What keeps a supplier's order from being sent as it is, if anything."""
    said = []
    if total["shortfall"] > 0:
        minimum = money(total["min_order_value"])
        said.append(f"{money(total['shortfall'])} under the minimum order value of {minimum}")
    if 0 < total["lines_without_cost"] < total["lines"]:
        said.append(f"without {counted(total['lines_without_cost'], 'line')} with no unit cost")
    if total["min_order_value"] > 0 and np.isnan(total["shortfall"]):
        said.append(f"not checked against the minimum of {money(total['min_order_value'])}")
    return "; ".join(said)


def supplier_checks(suppliers: pd.DataFrame) -> Sequence[Note]:
    if suppliers.empty:
        return []
    notes, short = [], suppliers[suppliers["shortfall"] > 0]
    if len(short):
        named = ", ".join(
            f"{quoted(one['supplier'] or NO_SUPPLIER)} ({money(one['value'])} against "
            f"{money(one['min_order_value'])})"
            for one in short.head(_MOST_NAMED).to_dict("records")
        )
        notes.append(
            f"the order is under the minimum order value of {counted(len(short), 'supplier')}: "
            f"{named}{', ...' * (len(short) > _MOST_NAMED)}. Add to it, or wait for the next one."
        )
    unchecked = (suppliers["min_order_value"] > 0) & suppliers["shortfall"].isna()
    if unchecked.any():
        names = listed(name or NO_SUPPLIER for name in suppliers["supplier"][unchecked])
        notes.append(
            f"the minimum order value of {counted(int(unchecked.sum()), 'supplier')} cannot be "
            f"checked without a unit cost for each line: {names}"
        )
    return [Note("check", text) for text in notes]

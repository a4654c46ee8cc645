"""From a History to the Panel that a forecaster sees, stating each assumption on the way."""

from __future__ import annotations

import hashlib
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.panel import Calendar, Floats, Panel
from cd.planner.forecasting.named_days import named_days
from cd.planner.forecasting.shelves import with_stock_outs
from cd.planner.history import UNSIZED, History
from cd.planner.notes import Notes, counted, listed, quoted

Grid = NDArray[np.float32]
_RUN_UP_DAYS = 42  # Named days this far past the horizon can be felt within it.
_NO_PROMOTIONS = "the forecast assumes no promotions"
_CODE_COLUMN = re.compile(r"(id|type|code|name|campaign)$", re.IGNORECASE)


def build_panel(history: History, horizon: int, country: str | None, notes: Notes) -> Panel:
    n_series, past = history.demand.shape
    total = past + horizon
    (demand, in_stock), closed, prices = with_stock_outs(history, notes), None, None
    channels: dict[str, Grid] = {}
    measures: dict[str, Grid] = {}
    # Prices come last, because they depend on the promotions.
    for name, driver in sorted(history.drivers.items(), key=lambda item: item[1].kind == "price"):
        values = driver.widened(total)
        if driver.kind == "promotion":
            _note_unplanned(name, values[:, past:], history, _NO_PROMOTIONS, notes)
            channels[name] = _depths(name, values, history, notes)
        elif driver.kind == "measure":
            _note_unplanned(name, values[:, past:], history, "its usual value is assumed", notes)
            measures[name] = values
        elif driver.kind == "price":
            _note_unplanned(name, values[:, past:], history, "the last regular price holds", notes)
            prices = _carry_prices(name, values, channels, history, notes)
        elif driver.kind in ("closed", "open"):
            closed = values > 0 if closed is None else closed | (values > 0)
            _note_closed(values > 0, history, notes)
    if horizon and not channels and not measures:
        notes.add("assumed", "no promotions: there is no column for them, past or future")
    # A short history has no earlier run-up to learn from.
    run_up = _RUN_UP_DAYS // history.step_days * (past * history.step_days > 2 * _RUN_UP_DAYS)
    return Panel(
        ids=history.ids,
        demand=demand,
        calendar=merged_calendar(channels) if channels else Calendar.empty(n_series, total),
        start=history.start,
        first_date=history.first_day.astype("datetime64[D]"),
        labels={name: history.labels[name] for name in history.groups},
        holidays=named_days(history, total + run_up, country, notes),
        prices=prices,
        closed=closed,
        step_days=history.step_days,
        measures=merged_calendar(measures) if measures else None,
        in_stock=in_stock,
    )


def overrides(history: History, horizon: int) -> Floats | None:
    """The planner's own figures for the coming steps; NaN where there is none."""
    for driver in history.drivers.values():
        if driver.kind == "override":
            figures = driver.widened(history.n_steps + horizon)[:, history.n_steps :]
            return None if np.isnan(figures).all() else figures.astype(np.float64)
    return None


def merged_calendar(channels: dict[str, Grid]) -> Calendar:
    """Series with equal values share one pattern, so that the models can treat them together."""
    rows = zip(*channels.values(), strict=True)
    digests = [hashlib.blake2b(np.concatenate(row).tobytes()).digest() for row in rows]
    pattern_of = pd.factorize(np.array(digests, dtype=object))[0]
    examples = np.unique(pattern_of, return_index=True)[1]
    patterns = np.stack([values[examples] for values in channels.values()], axis=1)
    return Calendar(tuple(channels), patterns.astype(np.float32, copy=False), pattern_of)


def _begun(history: History, n_steps: int) -> NDArray[np.bool_]:
    return np.arange(n_steps) >= history.start[:, None]


def _note_unplanned(name: str, future: Grid, history: History, rule: str, notes: Notes) -> None:
    unplanned = np.isnan(future)
    if not unplanned.any():
        return
    if unplanned.all():
        text = (
            f"no future values of {quoted(name)}, so {rule}. To plan them, add rows with "
            "empty sales, or a second file with --future."
        )
    else:
        rows = unplanned.any(axis=1)
        text = (
            f"no future value of {quoted(name)} for {counted(int(unplanned.sum()), history.unit)} "
            f"in {counted(int(rows.sum()), 'series')} ({listed(history.ids[rows], 3)}): "
            f"there, {rule}"
        )
    notes.add("assumed", text)


def _depths(name: str, values: Grid, history: History, notes: Notes) -> Grid:
    """0 when off. When on: the discount as a fraction if the past has discounts, otherwise 1."""
    values = np.nan_to_num(values, copy=False)
    past = values[:, : history.n_steps]
    on = values != 0
    if not past.any() and on.any():
        notes.add("check", f"{quoted(name)} is never on in the past, so its effect is unknown")
    elif (past != 0)[_begun(history, history.n_steps)].all():
        notes.add("check", f"{quoted(name)} is always on in the past, so its effect is unknown")
    sizes = np.unique(past[past > 0])
    if not (sizes != 1).any():
        return on.astype(np.float32)
    numbered = sizes[-1] > 1 and np.array_equal(sizes, np.arange(len(sizes)) + 1)
    if sizes[-1] > 100 or numbered or _CODE_COLUMN.search(name):
        notes.add("assumed", f"any number but 0 in {quoted(name)} means 'on promotion'")
        return on.astype(np.float32)
    in_percent = sizes[-1] > 1
    unsized = (values == UNSIZED) | ((values == 1) & (not in_percent))
    values[(values > 1) | ((values == 1) & in_percent)] /= 100
    depths = past[(past > 0) & ~unsized[:, : history.n_steps]]
    values[unsized] = depths.mean()
    notes.add("read", f"{quoted(name)} as a depth, from {depths.min():.0%} to {depths.max():.0%}")
    if unsized.any():
        what = counted(int(unsized.sum()), f"promoted {history.unit}")
        notes.add("filled", f"{what} without a depth, with the mean of {depths.mean():.0%}")
    return np.minimum(values, 1)


def _carry_prices(
    name: str, values: Grid, promotions: dict[str, Grid], history: History, notes: Notes
) -> Grid:
    """To a forecaster NaN means 'not on sale', so a step without a price keeps the last one."""
    past, begun = history.n_steps, _begun(history, values.shape[1])
    prices = pd.DataFrame(values).ffill(axis=1).bfill(axis=1).to_numpy(np.float32, copy=True)
    if promotions:  # A promotion's price ends with the promotion.
        promoted = np.any(list(promotions.values()), axis=0)
        regular = pd.DataFrame(np.where(promoted, np.nan, values)).ffill(axis=1).to_numpy()
        np.copyto(prices, regular, where=np.isnan(values) & ~np.isnan(regular))
    if carried := int((np.isnan(values) & ~np.isnan(prices) & begun)[:, :past].sum()):
        what = counted(carried, f"past {history.unit}")
        notes.add("filled", f"{what} without a {quoted(name)}, with the last regular one")
    if (unpriced := np.isnan(prices[:, 0])).any():
        what = counted(int(unpriced.sum()), "series")
        notes.add("assumed", f"a constant price for {what} with no {quoted(name)} at all")
        prices[unpriced] = 1
    prices[~begun] = np.nan
    return prices


def _note_closed(closed: NDArray[np.bool_], history: History, notes: Notes) -> None:
    past, unit = closed[:, : history.n_steps] & _begun(history, history.n_steps), history.unit
    notes.add(
        "masked",
        f"{counted(int(past.sum()), f'closed {unit}')} in the past, counted per series; "
        f"{int(closed[:, history.n_steps :].sum()):,} in the future are forecast as 0",
    )
    if sold := int((past & (history.demand > 0)).sum()):
        notes.add("check", f"{counted(sold, f'closed {unit}')} had sales, which are not used")

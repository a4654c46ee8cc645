"""A researcher's own table of sales, made into a data set that can take M5's place."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cd.blocks import equal_rows
from cd.data.steps import UNITS
from cd.errors import InputError
from cd.panel import Calendar, Panel
from cd.planner.forecasting.assembly import build_panel
from cd.planner.history import History
from cd.planner.notes import Note, Notes, counted, listed, quoted
from cd.planner.options import LISTS, PAIRS, ReadOptions
from cd.planner.reading.sales import read_sales
from experiments.harness.data.samples import NO_CATEGORY, TABLE, Dataset, Unsuitable
from experiments.harness.data.table_hints import OPTIONS, as_overrides, refusal
from experiments.harness.settings.config import unknown

TRAINING_STEPS = 79  # The boosted baselines need 28 lags and 51 rows.
_LEAST_KNOWN = 0.5  # of the test window
_FILL_WINDOW = 28


@dataclass(frozen=True, eq=False)
class SalesTable:
    name: str
    panel: Panel  # its demand is NaN where unknown
    notes: list[Note]

    def dataset(self, horizon: int) -> Dataset:
        """The series that every method can be trained and scored on, with a note on the rest."""
        if horizon < 1:
            raise InputError(f"horizon is {horizon}; it must be at least 1.")
        panel, unit = self.panel, UNITS[self.panel.step_days]
        steps, known = np.arange(panel.n_days), ~np.isnan(panel.demand)
        known &= steps >= panel.start[:, None]
        start = np.where(known.any(axis=1), known.argmax(axis=1), panel.n_days)
        spans, needed = panel.n_days - start, TRAINING_STEPS + 2 * horizon
        if not (is_long := spans >= needed).any():
            raise Unsuitable(self._too_short(int(spans.max()), needed, unit))
        if not (usable := is_long & (known[:, -horizon:].mean(axis=1) >= _LEAST_KNOWN)).any():
            raise Unsuitable(
                f"every series of {self.name} that is long enough has unknown sales in most of its "
                f"last {counted(horizon, unit)}. Try an earlier data.table_options.end"
            )
        kept = replace(panel, start=start).take(np.flatnonzero(usable))
        filled = (~known & (steps >= start[:, None]))[usable]
        counts = {
            f"Series with under {needed} {unit}s, left out": np.sum(~is_long),
            "Series with a mostly unknown test window, left out": np.sum(is_long & ~usable),
            f"Unknown {unit}s, filled from earlier ones and left out of accuracy": filled.sum(),
        }
        note = f"A step is a {unit}: read every count of days as {unit}s. " * (unit != "day")
        note += "".join(f"{what}: {count:,}. " for what, count in counts.items() if count)
        priced = _filled(kept)
        plain, name = replace(priced, prices=None), f"{TABLE}{self.name}"
        return Dataset(
            name, plain, lambda: priced, simulated=False, complete=False, note=note, known=~filled
        )

    def _too_short(self, longest: int, needed: int, unit: str) -> str:
        fitting = (longest - TRAINING_STEPS) // 2
        return (
            f"the longest series of {self.name} has {counted(longest, unit)}, and the comparison "
            f"needs {needed}: {TRAINING_STEPS} to train on, and the horizon twice"
            + (f". Set horizon={fitting} or less" if fitting > 0 else "")
        )


def read_table(path: Path, settings: Mapping[str, Any], key: str = "data.table") -> SalesTable:
    for name in settings:
        if name not in OPTIONS:
            raise unknown("key of data.table_options", name, OPTIONS)
    given = {name: _as_option(name, value) for name, value in settings.items() if value is not None}
    country, notes = given.pop("country", None), Notes()
    try:
        options = ReadOptions(**given)
        history = read_sales(path, options, notes)
        panel = build_panel(_without_closures(history, notes), 0, country, notes)
    except InputError as error:
        mend = "\nTo give data.table_options, name the file as data.table." * (key != "data.table")
        raise InputError(f"{key}: {refusal(error)}{mend}") from error
    if panel.measures is not None:  # Like closures, they would reach Calibrated CD alone.
        notes.add("ignored", f"the measurements {listed(panel.measures.channels)}")
    if panel.in_stock is not None:  # So would a sell-out, which is a gap to every method instead.
        demand = np.where(panel.in_stock == 1, panel.demand, np.nan)
        panel = replace(panel, demand=demand, in_stock=None)
    labels = {**panel.labels, "category": _categories(history, options, notes)}
    panel = replace(panel, calendar=_channels(panel, notes), labels=labels, measures=None)
    told = [replace(note, text=as_overrides(note.text)) for note in notes]
    return SalesTable(path.name, panel, told)


def _without_closures(history: History, notes: Notes) -> History:
    """Only Calibrated CD could read them, which would tilt the comparison its way."""
    kept = {name: d for name, d in history.drivers.items() if d.kind not in ("closed", "open")}
    if len(kept) < len(history.drivers):
        notes.add("assumed", "no method is told of closed days: their sales count as they stand")
    return replace(history, drivers=kept)


def _as_option(name: str, value: Any) -> Any:
    """Hydra reads a column called 2024 as a number, and the reader wants its name."""
    if isinstance(value, dict) or (isinstance(value, list) and name not in (*LISTS, *PAIRS)):
        raise InputError(f"data.table_options.{name} is {value}. Give a single value.")
    return value if isinstance(value, list | bool) or name == "open_hours" else str(value)


def _categories(history: History, options: ReadOptions, notes: Notes) -> np.ndarray:
    def is_shared(name: str) -> bool:
        return name not in history.keys and len(set(history.labels[name])) < len(history.ids)

    groups = [name for name in history.groups if options.group_cols or is_shared(name)]
    if not groups:
        return np.full(len(history.ids), NO_CATEGORY)
    chosen = next((name for name in groups if name.casefold() == "category"), groups[0])
    notes.add("read", f"{quoted(chosen)} as the category")
    return history.labels[chosen]


def _channels(panel: Panel, notes: Notes) -> Calendar:
    """Each promotion column, then one channel for all named days, as the paper has on Favorita."""
    channels = {name: panel.calendar.channel(name) for name in panel.calendar.channels}
    if panel.holidays is not None:
        name = "named day" if "holiday" in channels else "holiday"
        named = panel.holidays.until(panel.calendar.n_days).patterns.max(axis=1)
        channels[name] = named[panel.holidays.pattern_of]
    channels = {name: values for name, values in channels.items() if values.any()}
    notes.add("read", f"event channels: {', '.join(map(quoted, channels)) or 'none'}")
    if not channels:
        return Calendar.empty(len(panel), panel.n_days)
    each = Calendar.per_series(channels)
    # CD solves series together where they share a pattern.
    groups, pattern_of = equal_rows(each.patterns), np.empty(len(panel), np.intp)
    for position, rows in enumerate(groups):
        pattern_of[rows] = position
    return Calendar(each.channels, each.patterns[[rows[0] for rows in groups]], pattern_of)


def _filled(panel: Panel) -> Panel:
    """The paper's methods know no gaps. Only earlier sales fill one, so no later origin leaks."""
    demand = np.where(np.arange(panel.n_days) < panel.start[:, None], 0.0, panel.demand)
    for row in np.flatnonzero(np.isnan(demand).any(axis=1)):
        sales = pd.Series(demand[row, panel.start[row] :])
        recent = sales.dropna().rolling(_FILL_WINDOW, min_periods=1).mean()
        demand[row, panel.start[row] :] = sales.fillna(recent.reindex(sales.index).ffill())
    return replace(panel, demand=demand)

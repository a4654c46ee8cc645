"""A second table with the calendar: promotions, prices, named and closed days."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from cd.data import steps as calendar
from cd.errors import InputError
from cd.panel import Floats
from cd.planner import limits
from cd.planner.history import Driver, History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.audit import note_unused_columns
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.dates import read_dates
from cd.planner.reading.cells.numbers import read_numbers
from cd.planner.reading.cells.table import Codes, Table
from cd.planner.reading.clutter import drop_clutter
from cd.planner.reading.columns.drivers import onto_grid, read_driver
from cd.planner.reading.columns.picker import Picker
from cd.planner.reading.columns.roles import Roles
from cd.planner.reading.series import text_codes
from cd.planner.reading.sources import Source, open_table
from cd.planner.reading.timeline import note_week_date, refuse_impossible_years

_SAME_MEANING = {"open": "closed", "in_stock": "stockout"}


def add_calendar(
    history: History, source: Source, n_steps: int, options: ReadOptions, notes: Notes
) -> History:
    """What the table states replaces what the sales said, for past dates too."""
    table = open_table(source, options, notes, with_sales=False)
    picker = Picker(table, options)
    selectors = _selectors(picker, history)
    date = picker.find(history.date_column) or picker.date()
    roles = Roles(date, None, list(selectors), drivers=_kinds(picker, history))
    own = picker.best((frozenset({"override"}), frozenset({"forecast"})))
    if not (roles.drivers or own) and set(table.columns) - {*roles.used(), *history.labels, "y"}:
        raise picker.missing(
            "column of promotions, prices, named days or closed days", "Name it in --known-cols."
        )
    notes.add("read", f"in {table.source}, {roles.describe()}")
    note_unused_columns(table, roles, notes)
    if not selectors and len(history.ids) > 1:
        notes.add("assumed", f"{table.source} names no series, so each row holds for all of them")
    table = drop_clutter(table, roles, notes)
    days, _ = read_dates(table, date, options, notes, history.date_order)
    refuse_impossible_years(table, date, days, np.ones(len(table), dtype=bool))
    earliest, latest = (
        np.array([at]) for at in (history.first_day.argmin(), history.first_day.argmax())
    )
    in_range = (history.step_of(earliest, days) >= 0) & (history.step_of(latest, days) < n_steps)
    if outside := int((~in_range).sum()):
        what = counted(outside, "row")
        notes.add("ignored", f"{what} of {table.source} before the history or after the forecast")
    rows, series = _match(table, selectors, history, np.flatnonzero(in_range), notes)
    steps = history.step_of(series, days[rows])
    if not (steps >= history.n_steps).any():
        notes.add("check", f"{table.source} has no row for the forecast's dates")

    by_day = _is_by_day(history, series, days[rows])
    if by_day:
        note_week_date(history, notes)
    drivers = dict(history.drivers)
    shape = (len(history.ids), n_steps)
    for column, kind in roles.drivers.items():
        name = _counterpart(column, roles, history, notes)
        before = drivers.get(name, Driver(kind, np.empty((shape[0], 0), np.float32)))
        values, names = read_driver(table, column, kind, options.decimal, notes, before.names)
        grid = onto_grid(kind, values[rows], series, steps, shape)
        on = values[rows] > 0
        if by_day and kind in ("closed", "open"):  # A step is closed only if all its days are.
            grid *= _days_on(series[on], steps[on], days[rows][on], shape) >= _lengths(
                history, n_steps
            )
        elif by_day and kind == "measure" and _counts_days(before, values):
            grid = grid * 0 + _days_on(series[on], steps[on], days[rows][on], shape)
            notes.add("summed", f"the days of {quoted(column)} to a count for each {history.unit}")
        merged = np.where(np.isnan(grid), before.widened(n_steps), grid)
        drivers[name] = Driver(before.kind, merged, names)
    if own:
        figures = read_numbers(table, own, options.decimal, notes)[rows]
        drivers["override"] = Driver(
            "override", onto_grid("override", figures, series, steps, shape)
        )
    return replace(history, drivers=drivers)


def _kinds(picker: Picker, history: History) -> dict[str, str]:
    """A column that continues one of the sales is read as that was, whatever its few values."""
    kinds = picker.drivers()
    for name, driver in history.drivers.items():
        if column := picker.find(name):
            kinds[column] = driver.kind
    return kinds


def _is_by_day(history: History, series: Codes, days: Codes) -> bool:
    if history.step_days != calendar.MONTH:
        return bool(((days - history.first_day[series]) % history.step_days).any())
    distinct = np.unique(days)
    inside = calendar.step_of(distinct - 1, calendar.MONTH, distinct + 1) == 0
    usual = calendar.dates_of(
        history.first_day[0], calendar.MONTH, history.step_of(np.zeros(1, np.intp), distinct)
    )
    return bool((inside & (usual.astype(np.int64) != distinct)).any())


def _lengths(history: History, n_steps: int) -> Codes:
    starts = calendar.first_days(history.first_day[0], history.step_days, np.arange(n_steps + 1))
    return np.diff(starts).astype(np.int64)


def _days_on(series: Codes, steps: Codes, days: Codes, shape: tuple[int, int]) -> Codes:
    inside = (steps >= 0) & (steps < shape[1])
    cells = series[inside].astype(np.int64) * shape[1] + steps[inside]
    distinct = np.unique(cells * 32 + days[inside] % 32) // 32
    return np.bincount(distinct, minlength=shape[0] * shape[1]).reshape(shape).astype(np.int16)


def _counts_days(before: Driver, daily: Floats) -> bool:
    """True where the sales hold a count of days, and the calendar a yes or no for each."""
    flags = np.isin(daily[~np.isnan(daily)], (0, 1)).all()
    return bool(flags and (before.values > 1).any() and not (before.values % 1 > 0).any())


def refuse_absent_drivers(history: History, options: ReadOptions) -> None:
    """Checked last, because a known-future column may be in the calendar alone."""
    present = set(map(words.plain, history.drivers))
    if absent := [name for name in options.named_drivers() if words.plain(name) not in present]:
        raise InputError(
            f"Neither the sales nor the calendar has a column {listed(absent)}. Check the spelling."
        )


def _selectors(picker: Picker, history: History) -> dict[str, str | None]:
    """The columns that say which series a row is for, and the label (None: the id) of each."""
    found: dict[str, str | None] = {}
    if "unique_id" not in history.labels and (column := picker.find("unique_id")):
        return {column: None}
    for label in history.keys:
        tiers = next(
            (t for t in (words.SERIES, words.ITEM, words.PLACE) if _is_in(label, t)), words.ITEM
        )
        if column := picker.find(label) or picker.best(tiers):
            found[column] = label
    if len(found) < len(history.keys):
        found |= {column: label for label in history.groups if (column := picker.find(label))}
        for tiers in (words.SERIES, words.ITEM, words.PLACE):
            other = picker.best(tiers)
            if other and not any(_is_in(column, tiers) for column in found):
                if tiers is words.PLACE or found:
                    raise picker.missing(
                        f"counterpart in the sales for its column {quoted(other)}",
                        f"The sales have {listed(history.labels)}: rename it or remove it.",
                    )
                found[other] = None
    return found


def _is_in(name: str, tiers: tuple[frozenset[str], ...]) -> bool:
    return any(words.plain(name) in tier for tier in tiers)


def _match(
    table: Table, selectors: dict[str, str | None], history: History, rows: Codes, notes: Notes
) -> tuple[Codes, Codes]:
    """Pairs of a row and a series that it applies to. An absent or empty selector means all."""
    left = pd.DataFrame({"row": rows, "all": 0})
    right = pd.DataFrame({"series": np.arange(len(history.ids)), "all": 0})
    given = np.zeros(len(rows), dtype=np.int64)
    for bit, (column, label) in enumerate(selectors.items()):
        codes, texts = text_codes(table, column)
        left[bit] = codes[rows]
        right[bit] = pd.Index(texts).get_indexer(
            pd.Index(history.labels[label] if label else history.ids)
        )
        given |= texts.astype(bool)[codes[rows]].astype(np.int64) << bit
    pairs = [np.empty((0, 2), dtype=np.int64)]
    for pattern in np.unique(given):
        on = ["all", *(bit for bit in range(len(selectors)) if pattern >> bit & 1)]
        some = left[given == pattern]
        sizes = right.groupby(on).size().rename("size").reset_index()
        limits.enforce(
            int(some.merge(sizes, on=on)["size"].sum()),
            2 * limits.CELLS,
            f"Pairs of a row of {table.source} and a series",
            "Give each date once.",
        )
        pairs.append(some.merge(right, on=on)[["row", "series"]].to_numpy())
    matched, series = np.concatenate(pairs).T
    unmatched = np.setdiff1d(rows, matched)
    if len(unmatched):
        example = listed(table.columns[column].cell(unmatched[0]) for column in selectors)
        where = f"{table.place(unmatched[0])}: {example}"
        if not len(matched):
            raise InputError(
                f"{table.source}: no row matches a series of the sales ({where}; the sales have "
                f"{listed(history.ids, 3)}). Check for lost leading zeros."
            )
        what = counted(len(unmatched), "row")
        notes.add("check", f"{what} of {table.source} match no series, and are left out ({where})")
    return matched, series


def _counterpart(column: str, roles: Roles, history: History, notes: Notes) -> str:
    """The sales' column of the same name or, failing that, the only one of the same kind."""

    def meaning(kind: str) -> str:
        return _SAME_MEANING.get(kind, kind)

    kind = meaning(roles.drivers[column])
    theirs = [name for name, driver in history.drivers.items() if meaning(driver.kind) == kind]
    if same := [name for name in theirs if words.plain(name) == words.plain(column)]:
        return same[0]
    ours = [name for name, other in roles.drivers.items() if meaning(other) == kind]
    # 'onpromotion' continues 'promo', but 'display' does not.
    alike = kind != "promotion" or {words.plain(n) for n in (*ours, *theirs)} <= words.PROMO_FLAG
    if len(ours) == len(theirs) == 1 and kind not in ("event", "measure") and alike:
        notes.add("assumed", f"the calendar's {quoted(column)} continues {quoted(theirs[0])}")
        return theirs[0]
    return column

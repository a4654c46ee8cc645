"""A first look at a partition: how it reads on its own, and which series and days it has."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner.command.partitioned.series import series_frame
from cd.planner.command.partitioned.work import pack, unpack
from cd.planner.notes import Notes
from cd.planner.options import STEPS, ReadOptions
from cd.planner.reading.audit import note_roles
from cd.planner.reading.cells.table import Table
from cd.planner.reading.cells.vocabulary import TOTAL
from cd.planner.reading.columns.clues import joint_codes
from cd.planner.reading.columns.roles import Roles, sales_roles
from cd.planner.reading.frequency import gaps_within_series
from cd.planner.reading.sales import Reading, read_in_full
from cd.planner.reading.sales_rows import NoSalesError
from cd.planner.reading.sources import open_table
from cd.planner.reading.timeline import STRAY_DATES, rows_by_day

THINNED_ABOVE = 200_000  # rows
# Once these are settled, no later reading tells that they were guessed.
_SETTLED = re.compile(r"--(time-col|target-col|sales-in|sales-sign|where)\b|--id-col chooses")
_FREQUENCY = {step: name for name, step in STEPS.items()}


@dataclass(frozen=True, eq=False)
class Survey:
    """``found`` says how the partition was read, under the names of ``ReadOptions`` and more.

    For a partition without sales, it has only "nothing", which describes its rows.
    """

    found: dict[str, Any]
    series: pd.DataFrame  # a row for each: its id, then its key and group columns
    spans: pd.DataFrame  # a row for each series: the "first" and the "last" day on which it sold
    days: pd.DataFrame  # a row for each "day" with sales: its "rows", and an outer one's "cell"

    @classmethod
    def of(cls, content: bytes) -> Survey:
        found, frames = unpack(content)
        return cls(found, *(frames.get(n, pd.DataFrame()) for n in ("series", "spans", "days")))


def survey_task(table: Table, options: ReadOptions) -> bytes:
    if len(table) < 1_000 and options.time_col and _is_clutter(table, options.time_col):
        return pack({"nothing": "without a date"}, {})
    try:
        reading, notes = _read_thinned(table, options) or _read(table, options)
    except NoSalesError as error:
        if not error.planned:
            return pack({"nothing": "without a sale"}, {})
        raise InputError(
            "it has only future rows or empty sales, and a partition learns from its own sales "
            "alone. To plan a new store as a launch, partition by another column."
        ) from None
    history, roles, rows = reading.history, reading.roles, reading.rows
    days = _days(reading)
    sales = rows.sales > 0
    gaps = gaps_within_series(rows.dates.days[sales], joint_codes(rows.table, roles.keys)[sales])
    last = history.dates(history.n_steps - 1, history.n_steps).max().astype(np.int64)
    found = {
        "time_col": roles.date,
        "target_col": roles.target,
        "id_col": history.keys,
        "group_cols": history.groups,
        "freq": _FREQUENCY[history.step_days],
        "date_order": history.date_order,
        "sales_in": "money" if history.money else "units",
        "sales_sign": rows.sign,
        "where": rows.left_out,
        "log": roles.log,
        "columns": history.columns,
        "guesses": [(note.kind, note.text) for note in notes if _SETTLED.search(note.text)],
        "end": int(max(last, days["day"].max())),  # Days may have been added up, or moved.
        "closest": int(gaps.min()) if len(gaps) > 1 else None,  # days between a series' rows
    }
    sold, first = history.demand > 0, history.first_day
    spans = {
        "first": first + history.step_days * sold.argmax(axis=1),
        "last": first + history.step_days * (history.n_steps - 1 - sold[:, ::-1].argmax(axis=1)),
    }
    frames = {"series": series_frame(history), "spans": pd.DataFrame(spans), "days": days}
    return pack(found, frames)


def _days(reading: Reading) -> pd.DataFrame:
    rows, observed = reading.rows, ~np.isnan(reading.rows.sales)
    counts = rows_by_day(rows.dates.days[observed])
    days = list(counts)
    cells = {
        day: rows.table.describe(reading.roles.date, observed & (rows.dates.days == day))
        for day in {*days[:STRAY_DATES], *days[-STRAY_DATES:]}
    }
    return pd.DataFrame({"day": days, "rows": counts.values(), "cell": map(cells.get, days)})


def _read(table: Table, options: ReadOptions) -> tuple[Reading, Notes]:
    return read_in_full(table, options, notes := Notes()), notes


def _read_thinned(table: Table, options: ReadOptions) -> tuple[Reading, Notes] | None:
    """Only a plain table is sure to show the same series and dates in fewer rows."""
    with suppress(InputError):
        if len(table) > THINNED_ABOVE and open_table(table, options, Notes(), True) is table:
            roles, notes = sales_roles(table, options), Notes()
            if roles.target and not roles.log:
                note_roles(roles, options, notes)
                reading = read_in_full(_thinned(table, roles), _with_roles(options, roles), notes)
                if not any(note.kind in ("summed", "dropped") for note in notes):
                    return reading, notes
    return None


def _is_clutter(table: Table, date: str) -> bool:
    """Empty lines, totals, a footer and repeated headers end up as partitions without a date."""
    if date not in table.columns or table.columns[date].where(_has_digit).any():
        return False
    figures = np.any([column.where(_has_digit) for column in table.columns.values()], axis=0)
    totals = np.any([column.where(TOTAL.fullmatch) for column in table.columns.values()], axis=0)
    return bool((figures & ~totals).sum() <= 1)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _with_roles(options: ReadOptions, roles: Roles) -> ReadOptions:
    return replace(
        options,
        time_col=roles.date,
        target_col=roles.target,
        id_col=roles.keys,
        group_cols=roles.groups,
    )


def _thinned(table: Table, roles: Roles) -> Table:
    """The first rows, and the first and last of each series and date, with sales and without."""
    assert roles.target
    filled, keep = table.columns[roles.target].where(bool), np.zeros(len(table), dtype=bool)
    positions = np.arange(len(table))
    for names in ([roles.date], roles.keys):
        codes = filled.astype(np.int64)
        for column in map(table.columns.__getitem__, names):
            codes = codes * len(column.values) + column.codes
            if codes.max() > len(table):
                codes = pd.factorize(codes)[0]
        for order in (slice(None), slice(None, None, -1)):
            found = np.zeros(codes.max() + 1, np.intp)
            found[codes[order]] = positions[order]
            keep[found] = True
    keep[: THINNED_ABOVE // 10] = True
    return table.take(keep)

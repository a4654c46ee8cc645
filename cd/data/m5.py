"""The M5 data set (Walmart), in Kaggle's or the organisers' layout. See docs/paper/data.md."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cd.data.m5_prices import MEDIAN_DAYS, discount_depth, read_prices
from cd.data.m5_sales import Sales, append_days, check_validation, read_sales
from cd.data.sources import FETCH_AGAIN, DataFile, check_source, find_files, holds_any
from cd.data.tables import Block, read_header, read_table
from cd.errors import InputError
from cd.panel import Calendar, Panel

__all__ = ["CHANNELS", "discount_depth", "has_m5", "load_m5", "m5_files"]

EVENT_TYPES = ("national", "religious", "cultural", "sporting")
CHANNELS = ("event", "snap", *EVENT_TYPES, "price_cut")
EVALUATION = "sales_train_evaluation.csv"
VALIDATION = "sales_train_validation.csv"
TEST = "sales_test_evaluation.csv"
CALENDAR = "calendar.csv"
PRICES = "sell_prices.csv"
FILE_NAMES = (EVALUATION, VALIDATION, TEST, CALENDAR, PRICES)

# Just over 10%, so that rounding to float32 cannot turn a cut of exactly 10% into an event.
_CUT_DEPTH = 0.1 + 1e-6
_NAME_COLUMNS = ("event_name_1", "event_name_2")
_TYPE_COLUMNS = ("event_type_1", "event_type_2")
_GET_M5 = (
    "Put M5's files (plain, gzipped or zipped) there, or run with data.download=true; "
    "see docs/paper/data.md."
)


def has_m5(folder: Path) -> bool:
    """Whether any M5 file is there. An incomplete set counts: loading it says what is missing."""
    return holds_any(Path(folder), FILE_NAMES)


def m5_files(source: Path) -> list[Path]:
    """The files on disk that a load can depend on."""
    return sorted({file.path for file in locate_files(Path(source)).values()})


def load_m5(
    source: Path,
    channels: Sequence[str] = ("event", "snap"),
    prices: bool = False,
    test_days: bool = False,
) -> Panel:
    """Every series of a folder or zip, in file order, with a calendar as long as the demand.

    ``test_days`` appends the competition's final 28 days, which only the organisers' layout has.
    """
    channels = _checked_channels(channels)
    need_prices = prices or "price_cut" in channels
    files = locate_files(Path(source), also=[PRICES] * need_prices + [TEST] * test_days)
    sales = checked_sales(files)
    if test_days:
        sales = append_days(sales, read_sales(files[TEST]))
    pa.default_memory_pool().release_unused()  # Else the parser's buffers stay with the process.
    table = _read_calendar(files[CALENDAR], sales, channels, need_prices)
    days = _rows_of_days(table, sales)
    calendar = _state_calendar(table, days, sales, channels)
    daily_prices = None
    if need_prices:
        # Prices from before the first sales day complete the first days' trailing medians.
        lead = min(days.start, MEDIAN_DAYS - 1)
        weeks = table["wm_yr_wk"][days.start - lead : days.stop]
        with_lead = read_prices(files[PRICES], sales, weeks)
        daily_prices = with_lead[:, lead:]
        if "price_cut" in channels:
            calendar = _with_price_cuts(
                calendar, discount_depth(with_lead)[:, lead:], files[PRICES]
            )
    return Panel(
        ids=sales.ids,
        demand=sales.demand,
        calendar=calendar,
        start=np.zeros(len(sales.ids), np.intp),
        first_date=np.full(len(sales.ids), table["date"][days.start]),
        labels=sales.labels,
        holidays=_named_events(table, days, len(sales.ids)),
        prices=daily_prices,
    )


def checked_sales(files: dict[str, DataFile]) -> Sales:
    sales = read_sales(files.get(EVALUATION) or files[VALIDATION])
    if EVALUATION in files and VALIDATION in files:
        check_validation(files[VALIDATION], sales)
    return sales


def _checked_channels(channels: Sequence[str]) -> tuple[str, ...]:
    names = (channels,) if isinstance(channels, str) else tuple(channels)
    for name in names:
        if name not in CHANNELS:
            raise InputError(f"Unknown M5 channel '{name}'. Choose from: {', '.join(CHANNELS)}.")
        if names.count(name) > 1:
            raise InputError(f"The M5 channel '{name}' is listed more than once. List it once.")
    return names


def locate_files(source: Path, also: Sequence[str] = ()) -> dict[str, DataFile]:
    check_source(source, _GET_M5)
    files = find_files(source, FILE_NAMES)
    needed = [VALIDATION if VALIDATION in files else EVALUATION, CALENDAR, *also]
    if missing := [name for name in needed if name not in files]:
        mend = (
            "Only the organisers' layout has it; see docs/paper/data.md."
            if missing == [TEST]
            else _GET_M5
        )
        raise InputError(f"{source} has no {' and no '.join(missing)}. {mend}")
    return files


def _read_calendar(
    file: DataFile, sales: Sales, channels: Sequence[str], need_weeks: bool
) -> Block:
    header = read_header(file)
    columns = {"date": pa.date32()} | dict.fromkeys(_NAME_COLUMNS, pa.string())
    if "d" in header:
        columns["d"] = pa.string()
    if need_weeks:
        columns["wm_yr_wk"] = pa.int32()
    if set(channels) & set(EVENT_TYPES):
        columns |= dict.fromkeys(_TYPE_COLUMNS, pa.string())
    states = np.unique(sales.labels["state"]) if "snap" in channels else ()
    for state in states:
        if f"snap_{state}" not in header:
            raise InputError(
                f"{sales.file}: series {sales.ids[sales.labels['state'] == state][0]} is in the "
                f"unknown state '{state}': {file} has no column snap_{state}. "
                "Correct state_id, or add that column."
            )
        columns[f"snap_{state}"] = pa.float32()
    table = read_table(file, columns, may_be_blank=_NAME_COLUMNS + _TYPE_COLUMNS)
    for state in states:
        table.reject(~np.isin(table[f"snap_{state}"], (0, 1)), f"snap_{state}", "is not 0 or 1")
    dates = table["date"]
    skipped = dates != dates[0] + np.arange(len(table))
    table.reject(skipped, "date", "is not the day after the previous row's")
    return table


def _rows_of_days(table: Block, sales: Sales) -> slice:
    """The calendar's rows for the days of the sales. Without a column ``d``, row 1 is d_1."""
    first = 1
    if "d" in table.rows.schema.names:
        number = table["d"][0].removeprefix("d_")
        first = int(number) if number.isdecimal() else 1
        expected = np.array([f"d_{first + row}" for row in range(len(table))])
        table.reject(table["d"] != expected, "d", "breaks the sequence d_1, d_2, ...")
    last = first + len(table) - 1
    if sales.days[0] < first or sales.days[-1] > last:
        raise InputError(
            f"{table.file} is too short: it covers d_{first}..d_{last}, but {sales.file} has "
            f"d_{sales.days[0]}..d_{sales.days[-1]}. {FETCH_AGAIN}"
        )
    return slice(sales.days.start - first, sales.days.stop - first)


def _state_calendar(table: Block, days: slice, sales: Sales, channels: tuple[str, ...]) -> Calendar:
    states, state_of = np.unique(sales.labels["state"], return_inverse=True)
    patterns = np.zeros((len(states), len(channels), len(sales.days)), np.float32)
    for position, channel in enumerate(channels):
        if channel == "price_cut":
            continue
        for pattern, state in zip(patterns, states, strict=True):
            active, columns = _active_days(table, channel, state)
            pattern[position] = active[days]
            if not pattern[position].any():
                raise InputError(
                    f"{table.file}: the channel '{channel}' (from {' and '.join(columns)}) is all "
                    f"zero on d_{sales.days[0]}..d_{sales.days[-1]}. Use the original calendar, "
                    "or leave the channel out of data.m5_channels."
                )
    return Calendar(channels, patterns, state_of)


def _active_days(
    table: Block, channel: str, state: str
) -> tuple[NDArray[np.bool_], tuple[str, ...]]:
    """A channel's days, and the columns that they come from."""
    if channel == "snap":
        return table[f"snap_{state}"] > 0, (f"snap_{state}",)
    if channel == "event":
        return np.any([table[name] != "" for name in _NAME_COLUMNS], axis=0), _NAME_COLUMNS
    typed = [np.char.lower(table[name]) == channel for name in _TYPE_COLUMNS]
    return np.any(typed, axis=0), _TYPE_COLUMNS


def _with_price_cuts(calendar: Calendar, depth: NDArray[np.float32], file: DataFile) -> Calendar:
    depth[depth <= _CUT_DEPTH] = 0
    if not depth.any():
        raise InputError(
            f"{file}: the channel 'price_cut' is all zero, as no price is over 10% below its "
            "30-day median. Leave the channel out of data.m5_channels."
        )
    patterns = calendar.patterns[calendar.pattern_of]
    patterns[:, calendar.channels.index("price_cut")] = depth
    return Calendar(calendar.channels, patterns, np.arange(len(depth)))


def _named_events(table: Block, days: slice, n_series: int) -> Calendar:
    names = np.array([table[column][days] for column in _NAME_COLUMNS])
    events = {str(name): (names == name).any(axis=0) for name in np.unique(names) if name}
    return Calendar.shared(events, n_series) if events else Calendar.empty(n_series, names.shape[1])

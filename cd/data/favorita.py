"""The Corporación Favorita data set, in Kaggle's layout. See docs/paper/data.md."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, get_args

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from cd.data.favorita_holidays import read_holidays
from cd.data.favorita_sales import Selection, select_pairs
from cd.data.sources import FETCH_AGAIN, DataFile, check_source, find_files, holds_any
from cd.data.tables import Block, read_table, repeated
from cd.errors import InputError
from cd.panel import Calendar, Floats, Panel

__all__ = ["draw_favorita", "favorita_files", "has_favorita", "load_favorita", "load_oil"]

TRAIN = "train.csv"
ITEMS = "items.csv"
STORES = "stores.csv"
HOLIDAYS = "holidays_events.csv"
OIL = "oil.csv"
_PANEL_FILES = (TRAIN, ITEMS, STORES, HOLIDAYS)
FILE_NAMES = (*_PANEL_FILES, OIL)
MIN_RECORDS = 30
MIN_SPAN_DAYS = 80
_ROWS_WHEN_WHOLE = 125_000_000  # Rows, since the size on disk depends on how the file is packed.

Span = Literal["own", "shared"]
HolidayScope = Literal["all", "by_store"]

_DRAW_MORE = "Draw more pairs or, if the file is truncated, download it again."
_GET_FAVORITA = (
    "Download the Kaggle competition favorita-grocery-sales-forecasting and unpack its .7z "
    "archives (7z x NAME.csv.7z) into that folder; see docs/paper/data.md."
)


def has_favorita(folder: Path) -> bool:
    """Whether any Favorita file is there. If it is still packed, loading says what to do."""
    return holds_any(Path(folder), [*FILE_NAMES, *(f"{name}.7z" for name in FILE_NAMES)])


def favorita_files(folder: Path) -> list[Path]:
    """The files on disk that ``load_favorita`` depends on."""
    return sorted({file.path for file in _locate(Path(folder), _PANEL_FILES).values()})


def load_favorita(
    folder: Path,
    n_pairs: int = 3000,
    seed: int = 42,
    span: Span = "own",
    holidays: HolidayScope = "all",
    cache_dir: Path | None = None,
) -> Panel:
    """A seeded sample of item-store pairs, less those with under 30 records or 80 days.

    A series starts at its first record, and ends at its last (``span="own"``) or on the file's last
    day (``"shared"``). Local and regional holidays count everywhere (``holidays="all"``) or only
    in their own stores (``"by_store"``).
    """
    return draw_favorita(folder, n_pairs, seed, span, holidays, cache_dir)[0]


def draw_favorita(
    folder: Path,
    n_pairs: int,
    seed: int,
    span: Span,
    holidays: HolidayScope,
    cache_dir: Path | None,
) -> tuple[Panel, bool]:
    """``load_favorita``'s panel, and whether it was drawn from the whole of Kaggle's file."""
    _check_options(n_pairs, seed, span, holidays)
    files = _locate(Path(folder), _PANEL_FILES)
    # The small tables come first, so that a fault in them shows before the long read.
    items = read_table(files[ITEMS], {"item_nbr": pa.int64(), "family": pa.string()})
    stores = read_table(
        files[STORES], {"store_nbr": pa.int64(), "city": pa.string(), "state": pa.string()}
    )
    days_off = read_holidays(files[HOLIDAYS])
    drawn = select_pairs(files[TRAIN], n_pairs, seed, cache_dir)

    rows, first, last = _long_enough(drawn, files[TRAIN])
    if span == "shared":
        last = np.full_like(last, len(drawn.dates) - 1)
    n_days = int((last - first).max()) + 1
    start = n_days - 1 - (last - first)
    first_date = drawn.dates[last] - (n_days - 1)
    # Padding may lie before the file's first day; whatever is picked for it is masked.
    days = np.maximum(last[:, None] + np.arange(1 - n_days, 1), 0)
    live = np.arange(n_days) >= start[:, None]

    item, store = drawn.items[rows], drawn.stores[rows]
    store_rows = _rows_of(store, stores, "store_nbr")
    if holidays == "by_store":
        named = days_off.by_city(drawn.dates, stores["city"], stores["state"]).take(store_rows)
    else:
        named = days_off.everywhere(drawn.dates, len(rows))
    channels = {
        "promotion": drawn.promoted[rows[:, None], days] & live,
        "holiday": np.asarray(named.patterns.any(axis=1))[named.pattern_of[:, None], days] & live,
    }
    _check_channels(channels, files)
    panel = Panel(
        ids=np.array([f"{i}_{s}" for i, s in zip(item, store, strict=True)]),
        demand=np.where(live, drawn.units[rows[:, None], days], np.float32(0)),
        calendar=Calendar.per_series(channels),
        start=start,
        first_date=first_date,
        labels={
            "category": items["family"][_rows_of(item, items, "item_nbr")],
            "item": item.astype(str),
            "store": store.astype(str),
        },
        # Series that end on different days would each need their own copy of about 50 channels.
        holidays=replace(named, patterns=named.patterns[:, :, -n_days:])
        if span == "shared"
        else None,
    )
    return panel, drawn.rows_in_file >= _ROWS_WHEN_WHOLE


def load_oil(folder: Path, dates: ArrayLike) -> Floats:
    """The latest oil price quoted on or before each date; NaN before the first quote."""
    columns = {"date": pa.date32(), "dcoilwtico": pa.float64()}
    table = read_table(_locate(Path(folder), [OIL])[OIL], columns, may_be_blank=["dcoilwtico"])
    table.reject(repeated(table["date"]), "date", "appears a second time")
    quotes = table.rows.drop_null().sort_by("date")
    latest = np.searchsorted(quotes["date"], np.asarray(dates, "datetime64[D]"), side="right")
    return np.asarray(np.append(np.nan, quotes["dcoilwtico"])[latest])


def _check_options(n_pairs: int, seed: int, span: str, holidays: str) -> None:
    for name, value, options in (("span", span, Span), ("holidays", holidays, HolidayScope)):
        if value not in get_args(options):
            valid = ", ".join(get_args(options))
            raise InputError(f"Unknown Favorita {name} option '{value}'. Choose from: {valid}.")
    if n_pairs < 1 or not 0 <= seed < 2**32:
        raise InputError(
            f"Cannot draw {n_pairs} Favorita pairs with seed {seed}. "
            "Ask for at least 1 pair, with a seed from 0 to 2**32 - 1."
        )


def _locate(folder: Path, names: Sequence[str]) -> dict[str, DataFile]:
    check_source(folder, _GET_FAVORITA)
    files = find_files(folder, names)
    if missing := [name for name in names if name not in files]:
        raise InputError(f"{folder} has no {' and no '.join(missing)}. {_GET_FAVORITA}")
    return files


def _long_enough(drawn: Selection, file: DataFile) -> tuple[NDArray[np.intp], ...]:
    """The rows that pass the authors' filter, with the days of their first and last records."""
    first = drawn.recorded.argmax(axis=1)
    last = len(drawn.dates) - 1 - drawn.recorded[:, ::-1].argmax(axis=1)
    keep = (drawn.recorded.sum(axis=1) >= MIN_RECORDS) & (last - first + 1 >= MIN_SPAN_DAYS)
    if not keep.any():
        raise InputError(
            f"{file}: none of the {len(keep)} pairs drawn has {MIN_RECORDS} records over "
            f"{MIN_SPAN_DAYS} days. {_DRAW_MORE}"
        )
    return np.flatnonzero(keep), first[keep], last[keep]


def _rows_of(numbers: NDArray[np.int64], table: Block, column: str) -> NDArray[np.intp]:
    table.reject(repeated(table[column]), column, "appears a second time")
    row_of = {number: row for row, number in enumerate(table[column].tolist())}
    if unknown := set(numbers.tolist()) - row_of.keys():
        raise InputError(
            f"{table.file} has no row with {column} {min(unknown)}, which {TRAIN} uses: "
            f"it looks truncated. {FETCH_AGAIN}"
        )
    return np.array([row_of[number] for number in numbers.tolist()])


def _check_channels(channels: dict[str, NDArray[np.bool_]], files: dict[str, DataFile]) -> None:
    origins = {"promotion": f"{files[TRAIN]}, column onpromotion", "holiday": files[HOLIDAYS]}
    for name, active in channels.items():
        if not active.any():
            raise InputError(
                f"{origins[name]}: the channel '{name}' is all zero for the {len(active)} series "
                f"drawn. {_DRAW_MORE}"
            )

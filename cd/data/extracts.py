"""Copies of M5 and Favorita that hold only some series and days, in Kaggle's layout."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cd.data import favorita, m5
from cd.data.favorita_sales import TRAIN_COLUMNS, pair_key, pair_keys
from cd.data.m5_prices import PRICE_COLUMNS
from cd.data.m5_sales import LABEL_COLUMNS, Sales
from cd.data.sources import DataFile, find_files
from cd.data.tables import read_blocks, read_header, write_csv
from cd.errors import InputError

_LABEL_ORDER = ("item", "department", "category", "store", "state")
_MOST_NAMED = 5


def extract_m5(source: Path, target: Path, ids: Sequence[str], days: range) -> str:
    """Write these series, in this order, on these days. Returns a digest of their sales."""
    files = m5.locate_files(source)
    sales = _chosen(m5.checked_sales(files), ids, days)
    columns: dict[str, Any] = {"id": np.char.add(sales.ids, "_evaluation")}
    columns |= {LABEL_COLUMNS[name]: sales.labels[name] for name in _LABEL_ORDER}
    columns |= {f"d_{day}": units for day, units in zip(days, sales.demand.T.copy(), strict=True)}
    write_csv(target / m5.EVALUATION, [columns])
    _copy(files[m5.CALENDAR], target / m5.CALENDAR)
    if m5.PRICES in files:
        write_csv(target / m5.PRICES, _prices(files[m5.PRICES], ids))
    return _digest(sales.demand)


def _chosen(sales: Sales, ids: Sequence[str], days: range) -> Sales:
    row_of = {series: row for row, series in enumerate(sales.ids.tolist())}
    lacking = []
    if absent := [series for series in ids if series not in row_of]:
        lacking.append(f"{len(absent):,} of the {len(ids):,} series ({_some(absent)})")
    if gaps := [day for day in days if day not in sales.days]:
        lacking.append(
            f"{len(gaps):,} of the days d_{days[0]}..d_{days[-1]} "
            f"(it has d_{sales.days[0]}..d_{sales.days[-1]})"
        )
    if lacking:
        raise InputError(f"{sales.file} lacks {' and '.join(lacking)}.")
    rows, first = [row_of[series] for series in ids], days.start - sales.days.start
    labels = {name: values[rows] for name, values in sales.labels.items()}
    demand = sales.demand[rows, first : first + len(days)]
    return replace(sales, ids=sales.ids[rows], labels=labels, days=days, demand=demand)


def _prices(file: DataFile, ids: Sequence[str]) -> Iterator[dict[str, Any]]:
    wanted = pa.array(ids)
    for block in read_blocks(file, PRICE_COLUMNS, may_be_blank=["sell_price"]):
        series = pc.binary_join_element_wise(block.rows["item_id"], block.rows["store_id"], "_")
        kept = block.rows.filter(pc.is_in(series, value_set=wanted))
        yield {name: kept[name] for name in PRICE_COLUMNS}


def extract_favorita(
    source: Path, target: Path, ids: Sequence[str], first_date: str, last_date: str
) -> str:
    """Write these ITEM_STORE pairs between these dates. Returns a digest of their sales.

    The loader lists pairs as they first appear, so each pair's rows are written together.
    """
    favorita.favorita_files(source)  # Names a table that is absent.
    files = find_files(source, favorita.FILE_NAMES)
    train = files.pop(favorita.TRAIN)
    wanted = pa.array([pair_key(*map(int, pair.split("_"))) for pair in ids], pa.int64())
    first, last = np.datetime64(first_date), np.datetime64(last_date)
    row_number = {"id": pa.int64()} if "id" in read_header(train) else {}
    parts = []
    for block in read_blocks(train, row_number | TRAIN_COLUMNS, may_be_blank=["onpromotion"]):
        pair = pc.index_in(pair_keys(block), value_set=wanted)
        keep = np.asarray(pair.is_valid()) & (block["date"] >= first) & (block["date"] <= last)
        parts.append(block.rows.append_column("pair", pair).filter(keep))
    rows = pa.Table.from_batches(parts).sort_by([("pair", "ascending"), ("date", "ascending")])
    found = set(rows["pair"].unique().to_pylist())
    if absent := [pair for position, pair in enumerate(ids) if position not in found]:
        raise InputError(
            f"{train} lacks {len(absent)} of the {len(ids)} item-store pairs ({_some(absent)})."
        )
    start, end = map(str, pc.min_max(rows["date"]).as_py().values())
    if (start, end) != (first_date, last_date):
        raise InputError(
            f"{train} has these pairs from {start} to {end}, not from {first_date} to {last_date}."
        )
    columns = {name: rows[name] for name in (*row_number, *TRAIN_COLUMNS)}
    columns["onpromotion"] = pc.if_else(rows["onpromotion"], "True", "False")
    write_csv(target / favorita.TRAIN, [columns])
    for name, file in files.items():
        _copy(file, target / name)
    numbers = [rows["pair"], rows["date"].cast(pa.int32()), rows["unit_sales"]]
    return _digest(np.array([column.to_numpy() for column in numbers]))


def _copy(file: DataFile, path: Path) -> None:
    with file.open() as stream:
        content = stream.read()
    path.write_bytes(content)


def _digest(numbers: NDArray[Any]) -> str:
    return hashlib.sha256(np.ascontiguousarray(numbers, "<f4").data).hexdigest()


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)

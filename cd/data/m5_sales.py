"""M5's wide sales tables: a row for each series, a column for each day."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cd.data.sources import DataFile
from cd.data.tables import Block, read_blocks, read_header
from cd.errors import InputError

LABEL_COLUMNS = {
    "category": "cat_id",
    "department": "dept_id",
    "item": "item_id",
    "store": "store_id",
    "state": "state_id",
}
_SAME_RELEASE = "Download both files again, or remove the validation file."


@dataclass(frozen=True)
class Sales:
    file: DataFile
    ids: NDArray[np.str_]
    labels: dict[str, NDArray[np.str_]]
    days: range  # the numbers in the column names d_1, d_2, ...
    demand: NDArray[np.float32]


def read_sales(file: DataFile) -> Sales:
    # Counts parse twice as fast. Other numbers, and every fault, are left to the general reading.
    with suppress(InputError):
        return _read_sales(file, pa.uint16())
    return _read_sales(file, pa.float32())


def _read_sales(file: DataFile, unit_type: pa.DataType) -> Sales:
    days = _day_numbers(file)
    row_of: dict[str, int] = {}
    labels: dict[str, list[NDArray[np.str_]]] = {name: [] for name in LABEL_COLUMNS}
    demand = np.empty((0, len(days)), np.float32)
    for block, ids, units in _read(file, days, unit_type):
        for row, series in enumerate(ids):
            if series in row_of:
                raise InputError(
                    f"{block.place(row)}: series {series} appears a second time. Keep one row."
                )
            row_of[series] = len(row_of)
        for name, column in LABEL_COLUMNS.items():
            labels[name].append(block[column])
        # Growing in place avoids the second copy that joining the blocks would need.
        demand.resize((len(row_of), len(days)), refcheck=False)
        demand[-len(block) :] = units
    joined = {name: np.concatenate(parts) for name, parts in labels.items()}
    return Sales(file, np.array(list(row_of)), joined, days, demand)


def check_validation(file: DataFile, sales: Sales) -> None:
    """The validation file must repeat the evaluation file's series, on the days that both have."""
    own = _day_numbers(file)
    days = range(max(own.start, sales.days.start), min(own.stop, sales.days.stop))
    if not days or own.stop > sales.days.stop:
        raise InputError(
            f"{file} covers d_{own[0]}..d_{own[-1]}, which does not fit d_{sales.days[0]}.."
            f"d_{sales.days[-1]} of {sales.file}. {_SAME_RELEASE}"
        )
    if _starts_every_line(file, sales.file):
        return
    columns = slice(days.start - sales.days.start, days.stop - sales.days.start)
    unseen = {series: row for row, series in enumerate(sales.ids.tolist())}
    for block, ids, units in _read(file, days, pa.float32()):
        rows = [unseen.pop(series, -1) for series in ids]
        if -1 in rows:
            row = rows.index(-1)
            raise InputError(
                f"{block.place(row)}: series {ids[row]} is repeated here or missing from "
                f"{sales.file}, which may be truncated. {_SAME_RELEASE}"
            )
        expected = sales.demand[rows, columns]
        if not np.array_equal(units, expected):
            row, day = np.argwhere(units != expected)[0]
            raise InputError(
                f"{block.place(row)}, column d_{days[day]}: {ids[row]} sold {units[row, day]:g} "
                f"here but {expected[row, day]:g} in {sales.file}. {_SAME_RELEASE}"
            )
    if unseen:
        raise InputError(
            f"{file} lacks {len(unseen)} series of {sales.file}, the first being "
            f"{next(iter(unseen))}: it looks truncated. {_SAME_RELEASE}"
        )


def append_days(sales: Sales, later: Sales) -> Sales:
    """Continue every series with the days of another file, whose rows may be in any order."""
    row_of = {series: row for row, series in enumerate(later.ids.tolist())}
    mend = "Take both files from the same download."
    if later.days.start != sales.days.stop:
        raise InputError(
            f"{later.file} starts at d_{later.days[0]}, but {sales.file} ends at "
            f"d_{sales.days[-1]}. {mend}"
        )
    if missing := [series for series in sales.ids.tolist() if series not in row_of]:
        raise InputError(f"{later.file} lacks the series {missing[0]}: it looks truncated. {mend}")
    units = later.demand[[row_of[series] for series in sales.ids.tolist()]]
    days = range(sales.days.start, later.days.stop)
    return replace(sales, days=days, demand=np.hstack([sales.demand, units]))


def _starts_every_line(shorter: DataFile, longer: DataFile) -> bool:
    """A match of the text, which the original files pass, saves parsing a second table."""
    # Kaggle's ids end in _validation or _evaluation, and are not used.
    skip = int(read_header(shorter)[0] == read_header(longer)[0] == "id")

    def cells(file: DataFile) -> Iterator[bytes]:
        with file.open() as stream:
            for line in stream:
                yield line.split(b",", skip)[-1].rstrip(b"\r\n") + b","

    pairs = zip_longest(cells(shorter), cells(longer))
    return all(start and line and line.startswith(start) for start, line in pairs)


def _day_numbers(file: DataFile) -> range:
    numbers = [int(name[2:]) for name in read_header(file) if re.fullmatch(r"d_[0-9]+", name)]
    if not numbers:
        raise InputError(
            f"{file}, line 1: no day columns (d_1, d_2, ...). "
            "Use the original comma-separated file."
        )
    days = range(min(numbers), min(numbers) + len(numbers))
    if gaps := set(days) - set(numbers):
        raise InputError(
            f"{file}, line 1: the day columns have a gap at d_{min(gaps)}. "
            "Restore that column: the days must be consecutive."
        )
    return days


def _read(
    file: DataFile, days: range, unit_type: pa.DataType
) -> Iterator[tuple[Block, list[str], NDArray[Any]]]:
    names = [f"d_{day}" for day in days]
    columns = dict.fromkeys(LABEL_COLUMNS.values(), pa.string()) | dict.fromkeys(names, unit_type)
    for block in read_blocks(file, columns):
        units = np.asarray(block.rows.select(names).to_tensor(row_major=False))
        if (bad := ~np.isfinite(units) | (units < 0)).any():
            day = int(bad.any(axis=0).argmax())
            block.reject(bad[:, day], names[day], "is not a number of units sold")
        pairs = zip(block["item_id"], block["store_id"], strict=True)
        yield block, [f"{item}_{store}" for item, store in pairs], units

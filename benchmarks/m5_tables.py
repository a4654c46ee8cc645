"""M5's two wide sales files, read and written as arrays."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv

from cd.data.m5_sales import LABEL_COLUMNS

_HELD_OUT = 28  # days that the validation file lacks
_LABELS = [LABEL_COLUMNS[name] for name in ("item", "department", "category", "store", "state")]


class SalesTable(NamedTuple):
    labels: pd.DataFrame
    units: NDArray[np.int16]  # (series, days); written from d_1 on


def read_sales_table(folder: Path) -> SalesTable:
    table = csv.read_csv(next(folder.glob("sales_train_evaluation.csv*")))
    days = [name for name in table.column_names if name.startswith("d_")]
    units = np.column_stack([table[day].to_numpy().astype(np.int16) for day in days])
    return SalesTable(table.select(_LABELS).to_pandas(), units)


def write_sales_tables(sales: SalesTable, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    labels, n_days = sales.labels, sales.units.shape[1]
    days = {f"d_{day}": units for day, units in enumerate(sales.units.T.copy(), 1)}
    for part, kept in (("evaluation", n_days), ("validation", n_days - _HELD_OUT)):
        texts = {"id": labels.item_id + "_" + labels.store_id + f"_{part}", **labels}
        table = pa.table(texts | days).select(range(len(texts) + kept))
        with (folder / f"sales_train_{part}.csv").open("wb") as file:
            file.write(",".join(table.column_names).encode() + b"\n")
            csv.write_csv(table, file, csv.WriteOptions(include_header=False, quoting_style="none"))

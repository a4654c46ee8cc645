"""Samples of the public retail tables as panels, and the loss by which they are compared."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cd.metrics import rmsse
from cd.panel import Floats, Panel
from cd.planner.forecasting.assembly import build_panel
from cd.planner.notes import Notes
from cd.planner.options import ReadOptions
from cd.planner.reading.sales import read_sales

_LARGEST_RMSSE = 10  # A series that had been almost constant must not decide the mean.


@dataclass(frozen=True)
class Table:
    file: str
    horizon: int
    scored: int  # the last steps, on which scores are reported
    series: int  # the size of the sample
    groups: tuple[str, ...] = ()
    known: tuple[str, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)

    def panel(self, folder: Path) -> Panel:
        table = pd.read_parquet(folder / f"{self.file}.parquet")
        table = table.rename(
            columns={"id": "unique_id", "timestamp": "ds", "target": "y", "Sales": "y"}
        )
        ends = table.groupby("unique_id")["ds"].max()
        ids = ends.index[ends == ends.max()]
        if "price_col" not in self.options:  # Otherwise the first stores keep all their rivals.
            ids = ids[np.random.default_rng(0).permutation(len(ids))]
        ids = ids[: self.series]
        named = [name for key, name in self.options.items() if key.endswith("_col")]
        columns = ["unique_id", "ds", "y", *self.groups, *self.known, *named]
        options = ReadOptions(
            **{"id_col": "unique_id", "time_col": "ds", "target_col": "y", **self.options},
            group_cols=list(self.groups),
            known_cols=list(self.known),
        )
        history = read_sales(table.loc[table["unique_id"].isin(ids), columns], options, Notes())
        return build_panel(history, 0, None, Notes())


_SHOPS, _OPEN = ("StoreType", "Assortment"), ("SchoolHoliday", "Promo", "Open")
_PRICED = {"price_col": "price"}
FEV = (
    Table("fev/rossmann_1D", 48, 480, 50, _SHOPS, (*_OPEN, "StateHoliday")),
    Table("fev/rossmann_1W", 8, 104, 200, _SHOPS, _OPEN),
    Table("fev/walmart", 18, 39, 300, ("Store", "Dept"), ("Temperature", "CPI", "IsHoliday")),
    Table("fev/hierarchical_sales_1D", 28, 280, 50),
    Table("fev/hierarchical_sales_1W", 13, 130, 118),
    Table("fev/m5_1M", 12, 12, 1000, ("item_id", "dept_id", "store_id"), ("sell_price",)),
)
TABLES = (
    Table("tables/pasta", 28, 28, 50, ("brand",), ("promo",)),
    Table(
        "tables/orange_juice",
        3,
        25,
        220,
        ("store", "brand"),
        ("deal", "feat"),
        {**_PRICED, "missing_rows": "unknown"},
    ),
    Table("tables/favorita_weekly", 12, 27, 300, ("family", "class")),
    Table("tables/favorita_daily", 28, 28, 60, ("store",), ("holiday",)),
    Table("tables/stallion", 6, 6, 350, ("agency", "sku"), ("price_actual", "discount_in_percent")),
    Table("tables/car_parts", 6, 6, 600),
    Table("tables/spare_parts", 6, 6, 600),
    Table("tables/fresh_food", 7, 7, 200, ("store", "category"), ("activity", "day_off"), _PRICED),
    Table("tables/vn2", 3, 3, 300, ("Store", "Product", "Department")),
)


def mean_rmsse(history: Panel, actual: Floats, forecast: Floats) -> float:
    """Over the series that have sold twice. Each is scaled from its first sale, skipping gaps."""
    sold = history.demand > 0
    changes = np.diff(np.where(np.logical_or.accumulate(sold, axis=1), history.demand, np.nan))
    scale = np.nansum(changes**2, axis=1) / np.isfinite(changes).sum(axis=1).clip(1)
    rows = (sold.sum(axis=1) > 1) & (scale > 0) & np.isfinite(actual).any(axis=1)
    known = np.where(np.isfinite(actual), actual, forecast)
    return float(rmsse(known[rows], forecast[rows], scale[rows]).clip(0, _LARGEST_RMSSE).mean())

"""M5's weekly prices, and the discounts that they imply."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from cd.data.m5_sales import Sales
from cd.data.sources import FETCH_AGAIN, DataFile
from cd.data.tables import Block, read_blocks, repeated
from cd.errors import InputError

MEDIAN_DAYS = 30
_ROWS_AT_ONCE = 256
PRICE_COLUMNS = {
    "store_id": pa.string(),
    "item_id": pa.string(),
    "wm_yr_wk": pa.int32(),
    "sell_price": pa.float32(),
}


def read_prices(
    file: DataFile, sales: Sales, week_of_day: NDArray[np.int32]
) -> NDArray[np.float32]:
    """Prices as (series, days), NaN where the series is not on sale."""
    items, item_of = np.unique(sales.labels["item"], return_inverse=True)
    stores, store_of = np.unique(sales.labels["store"], return_inverse=True)
    weeks, week_of = np.unique(week_of_day, return_inverse=True)
    # The extra row and column are where position -1, "not wanted", lands.
    row_of = np.full((len(items) + 1, len(stores) + 1), -1)
    row_of[item_of, store_of] = np.arange(len(sales.ids))
    weekly = np.full((len(sales.ids), len(weeks)), np.nan, np.float32)
    for block in read_blocks(file, PRICE_COLUMNS, may_be_blank=["sell_price"]):
        price = block["sell_price"]
        block.reject((price <= 0) | np.isinf(price), "sell_price", "is not a positive price")
        rows = row_of[_positions(block, "item_id", items), _positions(block, "store_id", stores)]
        columns = _positions(block, "wm_yr_wk", weeks)
        wanted = (rows >= 0) & (columns >= 0)
        cells = rows[wanted] * len(weeks) + columns[wanted]
        twice = np.zeros(len(block), bool)
        twice[wanted] = repeated(cells) | ~np.isnan(weekly.flat[cells])
        block.reject(twice, "wm_yr_wk", "appears a second time for this item and store")
        weekly.flat[cells] = price[wanted]
    unpriced = np.isnan(weekly).all(axis=1) & sales.demand.any(axis=1)
    if unpriced.any():
        raise InputError(
            f"{file} has no price for {unpriced.sum()} series with sales, the first being "
            f"{sales.ids[unpriced][0]}: it looks truncated. {FETCH_AGAIN}"
        )
    return weekly.take(week_of, axis=1)


def discount_depth(prices: ArrayLike) -> NDArray[np.float32]:
    """1 - price / its trailing 30-day median (the day itself included), clipped to [0, 1].

    Days run along the last axis. A day without a price (NaN) has depth 0 and enters no median.
    """
    values = np.asarray(prices, dtype=np.float32)
    rows = values.reshape(-1, values.shape[-1])
    depth = np.zeros(rows.shape, np.float32)
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        part = slice(first, first + _ROWS_AT_ONCE)
        _fill_depth(rows[part], depth[part])
    return depth.reshape(values.shape)


def _fill_depth(prices: NDArray[np.float32], depth: NDArray[np.float32]) -> None:
    from scipy.ndimage import maximum_filter1d

    # Only a price below its window's maximum can be below the median, and few prices are.
    highest = maximum_filter1d(
        np.nan_to_num(prices), MEDIAN_DAYS, mode="nearest", origin=(MEDIAN_DAYS - 1) // 2
    )
    cut = np.nonzero(prices < highest)
    padded = np.pad(prices, ((0, 0), (MEDIAN_DAYS - 1, 0)), constant_values=np.nan)
    windows = np.sort(sliding_window_view(padded, MEDIAN_DAYS, axis=1)[cut])  # NaN sorts last
    count, each = (~np.isnan(windows)).sum(axis=1), np.arange(len(windows))
    median = (windows[each, (count - 1) // 2].astype(np.float64) + windows[each, count // 2]) / 2
    depth[cut] = np.clip(1 - prices[cut] / median, 0, 1)


def _positions(block: Block, column: str, among: NDArray[np.generic]) -> NDArray[np.int32]:
    found = pc.index_in(block.rows[column], value_set=pa.array(among, PRICE_COLUMNS[column]))
    return np.asarray(found.fill_null(-1))

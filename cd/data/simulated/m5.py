"""The simulated retailer in M5's (Kaggle) layout."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cd.data import m5
from cd.data.simulated import demand
from cd.data.simulated.folder import staged_folder
from cd.data.steps import WHOLE_WEEK_YEAR_DAYS
from cd.data.tables import write_csv
from cd.panel import Floats

_FIRST_DATE = np.datetime64("2011-01-29")
_HORIZON = 28
# Both are ordered so that the first few span every state and every category.
_STORES = ("CA_1", "TX_1", "WI_1", "CA_2", "TX_2", "WI_2", "CA_3", "TX_3", "WI_3", "CA_4")
_DEPARTMENTS = (
    *("FOODS_3", "HOUSEHOLD_1", "HOBBIES_1", "FOODS_2", "HOUSEHOLD_2", "FOODS_1", "HOBBIES_2"),
)
_MEDIAN_LEVEL = {"FOODS": 1.2, "HOUSEHOLD": 0.6, "HOBBIES": 0.45}
_SNAP_EFFECT = {"FOODS": 0.15, "HOUSEHOLD": 0.03, "HOBBIES": 0.0}
_SNAP_DAYS_OF_MONTH = {"CA": range(1, 11), "TX": range(1, 16, 2), "WI": range(3, 13)}
_CUT_WEEK_SHARE = 0.04
_EFFECT_PER_DEPTH = 2.0
_MONDAY, _THURSDAY, _SUNDAY = 0, 3, 6
# Name: type, month-day, the weekday on or after it (None: that very day), effect on log demand.
_EVENTS = {
    "NewYear": ("National", "01-01", None, -0.3),
    "OrthodoxChristmas": ("Religious", "01-07", None, 0.0),
    "SuperBowl": ("Sporting", "02-01", _SUNDAY, 0.4),
    "ValentinesDay": ("Cultural", "02-14", None, 0.2),
    "PresidentsDay": ("National", "02-15", _MONDAY, 0.1),
    "LentStart": ("Religious", "03-01", None, 0.0),
    "StPatricksDay": ("Cultural", "03-17", None, 0.1),
    "Easter": ("Cultural", "04-08", _SUNDAY, 0.3),
    "OrthodoxEaster": ("Religious", "04-12", _SUNDAY, 0.05),
    "Mother's day": ("Cultural", "05-08", _SUNDAY, -0.1),
    "MemorialDay": ("National", "05-25", _MONDAY, 0.3),
    "NBAFinalsStart": ("Sporting", "06-02", _THURSDAY, 0.05),
    "Father's day": ("Cultural", "06-15", _SUNDAY, 0.1),
    "IndependenceDay": ("National", "07-04", None, 0.3),
    "LaborDay": ("National", "09-01", _MONDAY, 0.4),
    "ColumbusDay": ("National", "10-08", _MONDAY, 0.1),
    "Halloween": ("Cultural", "10-31", None, -0.1),
    "VeteransDay": ("National", "11-11", None, 0.1),
    "Thanksgiving": ("National", "11-22", _THURSDAY, -0.4),
    "Christmas": ("National", "12-25", None, 0.0),
}
_CLOSED_ON = "12-25"

Columns = dict[str, NDArray[Any]]


def write_simulated_m5(folder: Path, n_series: int, n_days: int, seed: int) -> None:
    """Write both sales files, the calendar and the prices. Equal arguments, equal files."""
    rng = demand.seeded_generator(n_series, n_days, seed)
    origin = f"write_simulated_m5(n_series={n_series}, n_days={n_days}, seed={seed})"
    with staged_folder(Path(folder), m5.FILE_NAMES, origin) as stage:
        catalog = _catalog(n_series)
        calendar, holiday_effect = _calendar(n_days + _HORIZON)
        weeks = calendar["wm_yr_wk"][::7]
        prices, depth = _weekly_prices(rng, n_series, len(weeks), n_days)
        units = np.empty((n_series, n_days), np.int32)
        for rows in _row_groups(n_series):
            group = {name: values[rows] for name, values in catalog.items()}
            units[rows] = _units(rng, group, calendar, holiday_effect[:n_days], depth[rows])
        write_csv(stage / m5.CALENDAR, [calendar])
        write_csv(stage / m5.EVALUATION, _sales_rows(catalog, units, "evaluation"))
        write_csv(stage / m5.VALIDATION, _sales_rows(catalog, units[:, :-_HORIZON], "validation"))
        write_csv(stage / m5.PRICES, _price_rows(catalog, weeks, prices))


def _row_groups(n_series: int) -> list[slice]:
    size = demand.ROWS_AT_ONCE
    return [slice(first, first + size) for first in range(0, n_series, size)]


def _catalog(n_series: int) -> Columns:
    n_items = max(len(_DEPARTMENTS), -(-n_series // len(_STORES)))
    rows = []
    for series in range(n_series):
        store = _STORES[series // n_items]
        number, position = divmod(series % n_items, len(_DEPARTMENTS))
        department = _DEPARTMENTS[position]
        item = f"{department}_{number + 1:03d}"
        rows.append((item, department, department[:-2], store, store[:2]))
    rows.sort(key=lambda row: (row[3], row[0]))
    names = ("item_id", "dept_id", "cat_id", "store_id", "state_id")
    return dict(zip(names, np.array(rows).T, strict=True))


def _calendar(n_days: int) -> tuple[Columns, Floats]:
    day = np.arange(n_days)
    dates = _FIRST_DATE + day
    weekday, month_day = demand.weekdays(dates), demand.month_days(dates)
    names, types = np.full((2, 2, n_days), "", dtype=object)
    effect = np.zeros(n_days)
    for name, (kind, anchor, on_weekday, size) in _EVENTS.items():
        days = np.flatnonzero(month_day == anchor)
        if on_weekday is not None:
            days += (on_weekday - weekday[days]) % 7
        days = days[days < n_days]
        slot = (names[0, days] != "").astype(int)
        names[slot, days], types[slot, days] = name, kind
        effect[days] += size
    plain_dates = dates.tolist()
    columns: Columns = {
        "date": dates,
        "wm_yr_wk": 11101 + 100 * (day // WHOLE_WEEK_YEAR_DAYS) + day // 7 % 52,
        "weekday": np.array([f"{date:%A}" for date in plain_dates]),
        "wday": day % 7 + 1,
        "month": np.array([date.month for date in plain_dates]),
        "year": np.array([date.year for date in plain_dates]),
        "d": np.array([f"d_{number}" for number in day + 1]),
    }
    for number in (1, 2):
        columns[f"event_name_{number}"] = names[number - 1]
        columns[f"event_type_{number}"] = types[number - 1]
    for state, snap_days in _SNAP_DAYS_OF_MONTH.items():
        columns[f"snap_{state}"] = np.array([int(date.day in snap_days) for date in plain_dates])
    return columns, effect


def _weekly_prices(
    rng: np.random.Generator, n_series: int, n_weeks: int, n_days: int
) -> tuple[Floats, Floats]:
    """Prices and the depth of their cuts, both NaN before the week of launch."""
    shape = (n_series, n_weeks)
    depth = (rng.random(shape) < _CUT_WEEK_SHARE) * rng.uniform(0.05, 0.4, shape)
    depth[np.arange(n_weeks) < demand.launch_days(rng, n_series, n_days)[:, None] // 7] = np.nan
    rises = np.cumsum(rng.random(shape) < 0.005, axis=1)
    regular = (0.5 + rng.lognormal(1.0, 0.7, (n_series, 1))) * 1.04**rises
    return np.round(regular * (1 - depth), 2), depth


def _units(
    rng: np.random.Generator, catalog: Columns, calendar: Columns, holiday: Floats, depth: Floats
) -> NDArray[np.int32]:
    n_series, n_days = len(depth), len(holiday)
    dates, daily_depth = calendar["date"][:n_days], depth[:, np.arange(n_days) // 7]
    snap = np.array([calendar[f"snap_{state}"][:n_days] for state in catalog["state_id"]])
    effect = (
        rng.uniform(0.5, 1.5, (n_series, 1)) * holiday
        + np.array([[_SNAP_EFFECT[category]] for category in catalog["cat_id"]]) * snap
        + _EFFECT_PER_DEPTH * np.nan_to_num(daily_depth)
    )
    level = rng.lognormal(np.log([_MEDIAN_LEVEL[category] for category in catalog["cat_id"]]), 1.0)
    on_sale = ~np.isnan(daily_depth) & (demand.month_days(dates) != _CLOSED_ON)
    return demand.draw_units(rng, level, dates, effect, on_sale)


def _sales_rows(catalog: Columns, units: NDArray[np.int32], suffix: str) -> Iterator[Columns]:
    pairs = zip(catalog["item_id"], catalog["store_id"], strict=True)
    keys = {"id": np.array([f"{item}_{store}_{suffix}" for item, store in pairs]), **catalog}
    for rows in _row_groups(len(units)):
        days = {f"d_{day}": column for day, column in enumerate(units[rows].T.copy(), start=1)}
        yield {name: values[rows] for name, values in keys.items()} | days


def _price_rows(catalog: Columns, weeks: NDArray[np.int64], prices: Floats) -> Iterator[Columns]:
    for rows in _row_groups(len(prices)):
        series, week = np.nonzero(~np.isnan(prices[rows]))
        yield {
            "store_id": catalog["store_id"][rows].astype(object)[series],
            "item_id": catalog["item_id"][rows].astype(object)[series],
            "wm_yr_wk": weeks[week],
            "sell_price": prices[rows][series, week],
        }

"""The simulated retailer in Favorita's (Kaggle) layout."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cd.data import favorita
from cd.data.simulated import demand
from cd.data.simulated.folder import staged_folder
from cd.data.tables import write_csv

_LAST_DATE = np.datetime64("2017-08-15")
_MAX_STORES = 54
_CITIES = (("Quito", "Pichincha"), ("Guayaquil", "Guayas"), ("Latacunga", "Cotopaxi"))
# Family: median units a day, perishable, sold by weight.
_FAMILIES = {
    "GROCERY I": (3.0, False, False),
    "BREAD/BAKERY": (4.0, True, False),
    "DAIRY": (4.0, True, False),
    "BEVERAGES": (5.0, False, False),
    "CLEANING": (2.0, False, False),
    "PRODUCE": (5.0, True, True),
}
# Month-day, type, locale, locale_name, description.
_HOLIDAYS = (
    ("01-01", "Holiday", "National", "Ecuador", "Primer dia del ano"),
    ("01-10", "Work Day", "National", "Ecuador", "Recupero Puente Navidad"),
    ("02-27", "Holiday", "National", "Ecuador", "Carnaval"),
    ("04-01", "Holiday", "Regional", "Cotopaxi", "Provincializacion de Cotopaxi"),
    ("05-01", "Holiday", "National", "Ecuador", "Dia del Trabajo"),
    ("05-14", "Event", "National", "Ecuador", "Dia de la Madre"),
    ("05-24", "Holiday", "National", "Ecuador", "Batalla de Pichincha"),
    ("07-25", "Holiday", "Local", "Guayaquil", "Fundacion de Guayaquil"),
    ("08-10", "Holiday", "National", "Ecuador", "Primer Grito de Independencia"),
    ("10-09", "Holiday", "National", "Ecuador", "Independencia de Guayaquil"),
    ("11-02", "Holiday", "National", "Ecuador", "Dia de Difuntos"),
    ("12-06", "Holiday", "Local", "Quito", "Fundacion de Quito"),
    ("12-24", "Additional", "National", "Ecuador", "Navidad-1"),
    ("12-25", "Holiday", "National", "Ecuador", "Navidad"),
    ("12-26", "Bridge", "National", "Ecuador", "Puente Navidad"),
)
_MOVED_TO_FRIDAY = ("05-24", "08-10", "10-09")  # when they fall on Tuesday to Thursday
_CLOSED_ON = "12-25"
_HOLIDAY_EFFECT, _PROMOTION_EFFECT = 0.2, 0.5
_PROMOTION_DAYS, _PROMOTION_SHARE = 4, 0.08
_BLANK_PROMOTION_SHARE = 0.2  # of the days, at the start
_DELISTED_SHARE, _RETURN_SHARE = 0.15, 0.002
_DAYS_AT_ONCE = 16

Columns = dict[str, Any]


def write_simulated_favorita(folder: Path, n_series: int, n_days: int, seed: int) -> None:
    """Write sales, items, stores, holidays and oil. Equal arguments, equal files."""
    rng = demand.seeded_generator(n_series, n_days, seed)
    origin = f"write_simulated_favorita(n_series={n_series}, n_days={n_days}, seed={seed})"
    with staged_folder(Path(folder), favorita.FILE_NAMES, origin) as stage:
        dates = _LAST_DATE + np.arange(1 - n_days, 1)
        n_stores = int(np.clip(np.sqrt(n_series / 4), len(_CITIES), _MAX_STORES))
        n_items = -(-n_series // n_stores)
        store_of, item_of = np.divmod(np.arange(n_series), n_items)
        items, stores = _items(n_items), _stores(n_stores)
        holidays, days_off = _holidays(dates)
        level, _, weighed = np.array([_FAMILIES[name] for name in items["family"]])[item_of].T
        units = np.empty((n_series, n_days), np.int32)
        promoted = np.empty((n_series, n_days), bool)
        for first in range(0, n_series, demand.ROWS_AT_ONCE):
            rows = slice(first, first + demand.ROWS_AT_ONCE)
            holiday = days_off[store_of[rows] % len(_CITIES)]
            units[rows], promoted[rows] = _sales(rng, level[rows], dates, holiday)
        pairs = {"store_nbr": stores["store_nbr"][store_of], "item_nbr": items["item_nbr"][item_of]}
        unit_size = np.where(weighed, 0.625, 1.0)
        write_csv(stage / favorita.TRAIN, _records(pairs, dates, units, unit_size, promoted))
        write_csv(stage / favorita.ITEMS, [items])
        write_csv(stage / favorita.STORES, [stores])
        write_csv(stage / favorita.HOLIDAYS, [holidays])
        write_csv(stage / favorita.OIL, [_oil(rng, dates)])


def _items(n_items: int) -> Columns:
    position = np.arange(n_items) % len(_FAMILIES)
    family = np.array(list(_FAMILIES))[position]
    return {
        "item_nbr": 100_000 + 37 * np.arange(n_items),
        "family": family,
        "class": 1000 + position,
        "perishable": [int(_FAMILIES[name][1]) for name in family],
    }


def _stores(n_stores: int) -> Columns:
    position = np.arange(n_stores) % len(_CITIES)
    city, state = np.array(_CITIES)[position].T
    numbers, types = np.arange(1, n_stores + 1), np.full(n_stores, "D")
    return {"store_nbr": numbers, "city": city, "state": state, "type": types, "cluster": position}


def _holidays(dates: NDArray[np.datetime64]) -> tuple[Columns, NDArray[np.bool_]]:
    """The holiday table, and the days off as (cities, days)."""
    weekday, month_day = demand.weekdays(dates), demand.month_days(dates)
    rows = []
    days_off = np.zeros((len(_CITIES), len(dates)), bool)
    for anchor, kind, locale, place, name in _HOLIDAYS:
        observing = [kind != "Work Day" and place in ("Ecuador", *city) for city in _CITIES]
        for day in np.flatnonzero(month_day == anchor):
            delay = 4 - weekday[day] if anchor in _MOVED_TO_FRIDAY and 1 <= weekday[day] <= 3 else 0
            rows.append((str(dates[day]), kind, locale, place, name, str(bool(delay))))
            if delay:
                moved = str(dates[day + delay])
                rows.append((moved, "Transfer", locale, place, f"Traslado {name}", "False"))
            days_off[observing, day + delay] = True
    names = ("date", "type", "locale", "locale_name", "description", "transferred")
    return dict(zip(names, np.array(sorted(rows)).T, strict=True)), days_off


def _sales(
    rng: np.random.Generator,
    median_level: NDArray[np.float64],
    dates: NDArray[np.datetime64],
    holiday: NDArray[np.bool_],
) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    n_series, n_days = holiday.shape
    day = np.arange(n_days)
    spells = rng.random((n_series, n_days // _PROMOTION_DAYS + 2)) < _PROMOTION_SHARE
    spell_of_day = (day + rng.integers(_PROMOTION_DAYS, size=(n_series, 1))) // _PROMOTION_DAYS
    promoted = np.take_along_axis(spells, spell_of_day, axis=1)
    delisted = rng.random(n_series) < _DELISTED_SHARE
    end = np.where(delisted, rng.integers(n_days * 4 // 5, n_days, n_series), n_days)
    on_sale = (day >= demand.launch_days(rng, n_series, n_days)[:, None]) & (day < end[:, None])
    on_sale &= demand.month_days(dates) != _CLOSED_ON
    effect = _PROMOTION_EFFECT * promoted + _HOLIDAY_EFFECT * holiday
    effect *= rng.uniform(0.5, 1.5, (n_series, 1))
    units = demand.draw_units(rng, rng.lognormal(np.log(median_level), 0.8), dates, effect, on_sale)
    units[on_sale & (rng.random(units.shape) < _RETURN_SHARE)] = -1
    return units, promoted


def _records(
    pairs: Columns,
    dates: NDArray[np.datetime64],
    units: NDArray[np.int32],
    unit_size: NDArray[np.float64],
    promoted: NDArray[np.bool_],
) -> Iterator[Columns]:
    """Rows in date order. As in the real file, a day without a sale has none."""
    next_id = 0
    for first in range(0, len(dates), _DAYS_AT_ONCE):
        day, series = np.nonzero(units[:, first : first + _DAYS_AT_ONCE].T)
        day += first
        blank = day < _BLANK_PROMOTION_SHARE * len(dates)
        flag = pa.array(promoted[series, day].astype(np.int8), mask=blank)
        yield {
            "id": next_id + np.arange(len(day)),
            "date": dates[day],
            **{name: values[series] for name, values in pairs.items()},
            "unit_sales": units[series, day] * unit_size[series],
            "onpromotion": pa.array(["False", "True"]).take(flag),
        }
        next_id += len(day)


def _oil(rng: np.random.Generator, dates: NDArray[np.datetime64]) -> Columns:
    trading = dates[demand.weekdays(dates) < 5]
    price = np.round(60 * np.exp(np.cumsum(rng.normal(0, 0.015, len(trading)))), 2)
    return {"date": trading, "dcoilwtico": pa.array(price, mask=rng.random(len(trading)) < 0.03)}

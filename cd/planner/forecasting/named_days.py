"""Named days, from the user's columns and from a country's public holidays."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.errors import InputError
from cd.panel import Calendar
from cd.planner import limits
from cd.planner.history import Driver, History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.reading.timeline import note_week_date


def public_holidays(country: str, years: Iterable[int]) -> dict[date, list[str]]:
    """``country`` is a code such as US, or with a region DE-BY."""
    import holidays

    code, _, region = country.upper().partition("-")
    if code not in holidays.registry.EntityLoader.get_country_codes():
        raise InputError(f"No holidays for {country!r}. Use a country code such as US, GB or DE.")
    regions = {name.upper(): name for name in getattr(holidays, code).subdivisions}
    if region and region not in regions:
        raise InputError(
            f"{code} has no region {region!r}. It has: {', '.join(regions) or 'none'}."
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About years whose movable feasts are only estimated.
        days = holidays.country_holidays(code, regions.get(region), years, language="en_US")
    return {day: [_plain_name(name) for name in days.get_list(day)] for day in days}


def _plain_name(name: str) -> str:
    """Days off in lieu share one name, which tells the model that they are not the holiday."""
    in_lieu = re.search(
        r"\b(observed|substituted?|in lieu|alternative holiday)\b", name, re.IGNORECASE
    )
    return "Day off (observed)" if in_lieu else name.replace(" (estimated)", "")


def named_days(
    history: History, n_steps: int, country: str | None, notes: Notes
) -> Calendar | None:
    columns = {name: d for name, d in history.drivers.items() if d.kind == "event"}
    if not columns and not country:
        return None
    codes = {name: _spread(name, d, history, n_steps, notes) for name, d in columns.items()}
    grids: list[NDArray[np.integer]] = [history.first_day[:, None], *codes.values()]
    signatures = [
        b"".join(grid[row].tobytes() for grid in grids) for row in range(len(history.ids))
    ]
    pattern_of = pd.factorize(np.array(signatures, dtype=object))[0]
    examples = np.unique(pattern_of, return_index=True)[1]
    limits.enforce(
        len(examples) * n_steps * sum(len(driver.names) for driver in columns.values()),
        4 * limits.CELLS,
        "Different calendars times dates times named days",
        "Named days differ from series to series: pass them as a yes/no promotion column.",
    )
    channels: dict[str, NDArray[np.bool_]] = {}

    def channel(name: str) -> NDArray[np.bool_]:
        return channels.setdefault(name, np.zeros((len(examples), n_steps), dtype=bool))

    for column, grid in codes.items():
        for code, name in enumerate(columns[column].names, 1):
            channel(name)[grid[examples] == code] = True
    if country:
        note_week_date(history, notes)
        span = history.dates(0, 1).min(), history.dates(n_steps, n_steps + 1).max()
        first, last = (day.item().year for day in span)
        found = set()
        for day, names in public_holidays(country, range(first, last + 1)).items():
            steps = history.step_of(examples, np.array([day], "datetime64[D]").view(np.int64))
            inside = np.flatnonzero((steps >= 0) & (steps < n_steps))
            for name in names if len(inside) else ():
                channel(name)[inside, steps[inside]] = True
                found.add(day)
        notes.add("read", f"{counted(len(found), 'public holiday')} of {country.upper()}")
        _note_regions(country, last, notes)
    if not channels:
        return None
    names = sorted(channels)
    patterns = np.stack([channels[name] for name in names], axis=1).astype(np.float32)
    return Calendar(tuple(names), patterns, pattern_of)


def _note_regions(country: str, year: int, notes: Notes) -> None:
    """A country's own list holds only the days that all its regions share."""
    import holidays

    if "-" in country:
        return
    code = country.upper()
    shared = public_holidays(code, [year])
    regions: dict[str, list[str]] = {}
    for region in holidays.country_holidays(code).subdivisions:
        for day, names in public_holidays(f"{code}-{region}", [year]).items():
            if day not in shared:
                regions.setdefault(names[0], []).append(f"{code}-{region}")
    if regions:
        widest = sorted(regions, key=lambda name: -len(regions[name]))[:3]
        days = "; ".join(f"{quoted(name)} in {listed(regions[name], 4)}" for name in widest)
        notes.add(
            "assumed",
            f"only the holidays of all of {code}. Regions add days, such as {days}. "
            f"For a region's own, pass --holidays {regions[widest[0]][0]} or the like.",
        )


def _spread(
    name: str, driver: Driver, history: History, n_steps: int, notes: Notes
) -> NDArray[np.uint8]:
    """A column on which several series always agree also holds for series without a row."""
    values = driver.widened(n_steps)
    highest, lowest = np.fmax.reduce(values, axis=0), np.fmin.reduce(values, axis=0)
    stated = ~np.isnan(values)
    named_for_several = (stated.sum(axis=0) > 1) & (highest > 0)
    if named_for_several.any() and np.array_equal(highest, lowest, equal_nan=True):
        begun = np.arange(n_steps) >= history.start[:, None]
        if filled := int((~stated & begun & (highest > 0)).sum()):
            what = counted(filled, history.unit)
            notes.add("filled", f"{what} without a row, with other series' {quoted(name)}")
        values[:] = highest
    if n_steps > history.n_steps and not stated[:, history.n_steps :].any():
        notes.add("assumed", f"no future values of {quoted(name)}, so no such days are assumed")
    return np.nan_to_num(values).astype(np.uint8)

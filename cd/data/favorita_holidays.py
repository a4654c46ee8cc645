"""Ecuador's holidays, as Favorita's holidays_events.csv lists them."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cd.data.sources import DataFile
from cd.data.tables import read_table
from cd.panel import Calendar

_DAYS_OFF = ("Holiday", "Additional", "Bridge", "Event")
_KNOWN = {
    "type": (*_DAYS_OFF, "Transfer", "Work Day"),
    "locale": ("National", "Regional", "Local"),
}
_COLUMNS = {
    "date": pa.date32(),
    "transferred": pa.bool_(),
    **dict.fromkeys(("type", "locale", "locale_name", "description"), pa.string()),
}


@dataclass(frozen=True)
class Holidays:
    """The days that were observed: a transferred holiday counts on the day that it moved to."""

    dates: NDArray[np.datetime64]
    names: NDArray[np.str_]
    locales: NDArray[np.str_]
    places: NDArray[np.str_]

    def everywhere(self, days: NDArray[np.datetime64], n_series: int) -> Calendar:
        """A channel for each name, whatever its locality."""
        observed = np.ones((1, len(self.dates)), bool)
        return self._calendar(days, observed, np.zeros(n_series, np.intp))

    def by_city(
        self, days: NDArray[np.datetime64], cities: NDArray[np.str_], states: NDArray[np.str_]
    ) -> Calendar:
        """A channel for each name, with a row for each store: national, its state's, its city's."""
        places, pattern_of = np.unique(np.c_[cities, states], axis=0, return_inverse=True)
        own_place = np.where(self.locales == "Local", places[:, :1], places[:, 1:])
        observed = (self.locales == "National") | (self.places == own_place)
        return self._calendar(days, observed, pattern_of.ravel())

    def _calendar(
        self,
        days: NDArray[np.datetime64],
        observed: NDArray[np.bool_],
        pattern_of: NDArray[np.intp],
    ) -> Calendar:
        pattern, row = np.nonzero(observed & (self.dates >= days[0]) & (self.dates <= days[-1]))
        names, channel = np.unique(self.names[row], return_inverse=True)
        patterns = np.zeros((len(observed), len(names), len(days)), np.float32)
        patterns[pattern, channel, (self.dates[row] - days[0]).astype(int)] = 1
        return Calendar(tuple(names.tolist()), patterns, pattern_of)


def read_holidays(file: DataFile) -> Holidays:
    table = read_table(file, _COLUMNS)
    for column, known in _KNOWN.items():
        table.reject(~np.isin(table[column], known), column, f"is not one of {', '.join(known)}")
    kind = table["type"]
    observed = (np.isin(kind, _DAYS_OFF) & ~table["transferred"]) | (kind == "Transfer")
    names = np.array([_plain_name(description) for description in table["description"]])
    columns = (table["date"], names, table["locale"], table["locale_name"])
    return Holidays(*(column[observed] for column in columns))


def _plain_name(description: str) -> str:
    """One name for a holiday, its transfer ("Traslado X") and its further days ("X-1", "X: Y")."""
    return re.sub(r"^Traslado |[+-]\d+$|:.*", "", description)

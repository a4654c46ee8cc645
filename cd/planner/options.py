"""What a user can say about their table. Each field is also a flag: date_order is --date-order."""

from __future__ import annotations

import codecs
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from zoneinfo import ZoneInfo

from cd.errors import InputError
from cd.planner import limits

QUANTILES = (0.05, 0.5, 0.95)
SERVICE_LEVEL = 0.95
MODELS = ("calibrated", "paper")
CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "freq": ("daily", "weekly", "monthly"),
    "week_date": ("start", "end"),
    "sales_in": ("units", "money"),
    "layout": ("long", "products"),
    "missing_rows": ("zero", "unknown"),
}
STEPS = {"daily": 1, "weekly": 7, "monthly": 30}  # as in cd.data.steps, which loads NumPy
SWITCHES = ("count_rows", "keep_cancelled")
LISTS = ("id_col", "group_cols", "known_cols", "event_cols", "ignore_cols", "sheet")


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is left unset is worked out from the table."""

    id_col: Sequence[str] = ()
    time_col: str | None = None
    target_col: str | None = None
    group_cols: Sequence[str] = ()
    known_cols: Sequence[str] = ()
    event_cols: Sequence[str] = ()
    price_col: str | None = None
    closed_col: str | None = None
    stockout_col: str | None = None
    ignore_cols: Sequence[str] = ()
    freq: str | None = None
    start: str | None = None
    end: str | None = None
    date_order: str | None = None
    timezone: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: Sequence[str] = ()
    week_date: str | None = None
    sales_in: str | None = None
    layout: str | None = None
    first_date: str | None = None
    missing_rows: str | None = None
    count_rows: bool = False
    keep_cancelled: bool = False

    def __post_init__(self) -> None:
        for name in LISTS:
            value = getattr(self, name) or ()
            names = (value,) if isinstance(value, str) else tuple(map(str, value))
            object.__setattr__(self, name, names)
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name} must be one of {choices}, not {getattr(self, name)!r}.")
        for name in ("start", "end", "first_date"):
            if getattr(self, name) is not None:
                object.__setattr__(
                    self, name, _iso_date(name.replace("_", "-"), getattr(self, name))
                )
        if self.start and self.end and self.start > self.end:
            raise InputError(f"--start {self.start} is after --end {self.end}.")
        if self.count_rows and self.target_col:
            raise InputError("Give --count-rows or --target-col, not both.")
        self._check_names()

    def _check_names(self) -> None:
        try:
            if self.encoding:
                codecs.lookup(self.encoding)
                b"ab".decode(self.encoding, "ignore")  # Refuses codecs that are not for text.
        except LookupError:
            raise InputError(
                f"Unknown encoding {self.encoding!r}. Use a name such as utf-8, cp1252 or gbk."
            ) from None
        try:
            if self.timezone:
                ZoneInfo(self.timezone)
        except (KeyError, ValueError, OSError):
            raise InputError(
                f"Unknown time zone {self.timezone!r}. Use a name such as Europe/Berlin."
            ) from None

    def named_drivers(self) -> list[str]:
        single = (self.price_col, self.closed_col, self.stockout_col)
        return [name for name in (*self.known_cols, *self.event_cols, *single) if name]

    def named_columns(self) -> list[str]:
        others = (*self.id_col, self.time_col, self.target_col, *self.group_cols)
        return [name for name in (*others, *self.named_drivers()) if name]


def _iso_date(name: str, value: object) -> str:
    try:
        day = date.fromisoformat(str(value)[:10])
    except ValueError:
        raise InputError(f"--{name} must be a date like 2024-01-31, not {value!r}.") from None
    first, last = limits.YEARS
    if not first <= day.year <= last:
        raise InputError(f"--{name} {day} is outside the years {first} to {last}. Correct it.")
    return day.isoformat()

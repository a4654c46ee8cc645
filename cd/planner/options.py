"""What a user can say about their table. Each field is also a flag: date_order is --date-order."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from numbers import Real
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
    "sales_sign": ("positive", "negative", "net"),
}
# The stock list, the open orders and the calendar have these too: --stock-encoding, ...
SIDES = ("stock", "order", "future")
SIDE_OPTIONS = ("col", "where", "sheet", "encoding", "decimal", "date_order")
CHOICES |= {f"{side}_{name}": CHOICES[name] for side in SIDES for name in ("decimal", "date_order")}
STEPS = {"daily": 1, "weekly": 7, "monthly": 30}  # as in cd.data.steps, which loads NumPy
SWITCHES = ("count_rows", "keep_cancelled")
LISTS: tuple[str, ...] = (
    "id_col",
    "group_cols",
    "known_cols",
    "event_cols",
    "ignore_cols",
    "sheet",
)
LISTS += tuple(f"{side}_sheet" for side in SIDES)
PAIRS = ("where", *(f"{side}_{name}" for side in SIDES for name in ("col", "where")))


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is left unset is worked out from the table.

    The fields in PAIRS hold texts like "on_hand=Saldo", and may be given as {"on_hand": "Saldo"}.
    """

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
    where: Sequence[str] = ()
    sales_sign: str | None = None
    open_hours: float | None = None
    stock_col: Sequence[str] = ()
    stock_where: Sequence[str] = ()
    stock_sheet: Sequence[str] = ()
    stock_encoding: str | None = None
    stock_decimal: str | None = None
    stock_date_order: str | None = None
    order_col: Sequence[str] = ()
    order_where: Sequence[str] = ()
    order_sheet: Sequence[str] = ()
    order_encoding: str | None = None
    order_decimal: str | None = None
    order_date_order: str | None = None
    future_col: Sequence[str] = ()
    future_where: Sequence[str] = ()
    future_sheet: Sequence[str] = ()
    future_encoding: str | None = None
    future_decimal: str | None = None
    future_date_order: str | None = None

    def __post_init__(self) -> None:
        for name in (*LISTS, *PAIRS):
            object.__setattr__(self, name, _texts(getattr(self, name) or ()))
        for name in PAIRS:
            if bare := [text for text in getattr(self, name) if "=" not in text]:
                form = "ROLE=COLUMN" if name.endswith("col") else "COLUMN=VALUE"
                raise InputError(f"{flag(name)} takes {form}, not {bare[0]!r}.")
        hours = self.open_hours
        if hours is not None and not (isinstance(hours, Real) and 0 < hours <= 24):
            raise InputError(f"--open-hours must be above 0 and at most 24, not {hours!r}.")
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
        for name in (self.encoding, *(getattr(self, f"{side}_encoding") for side in SIDES)):
            try:
                if name:
                    codecs.lookup(name)
                    b"ab".decode(name, "ignore")  # Refuses codecs that are not for text.
            except LookupError:
                raise InputError(
                    f"Unknown encoding {name!r}. Use a name such as utf-8, cp1252 or gbk."
                ) from None
        try:
            if self.timezone:
                ZoneInfo(self.timezone)
        except (KeyError, ValueError, OSError):
            raise InputError(
                f"Unknown time zone {self.timezone!r}. Use a name such as Europe/Berlin."
            ) from None

    def merit(self, headers: Iterable[str]) -> int:
        """How well a row suits as the header, beyond the names of the sales that it has."""
        return 0

    def named_drivers(self) -> list[str]:
        single = (self.price_col, self.closed_col, self.stockout_col)
        return [name for name in (*self.known_cols, *self.event_cols, *single) if name]

    def named_columns(self) -> list[str]:
        others = (*self.id_col, self.time_col, self.target_col, *self.group_cols)
        return [name for name in (*others, *self.named_drivers()) if name]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def pairs(texts: Iterable[str]) -> list[tuple[str, str]]:
    """'on_hand=Saldo' is ('on_hand', 'Saldo')."""
    return [(left.strip(), right.strip()) for left, _, right in (t.partition("=") for t in texts)]


def _texts(value: object) -> tuple[str, ...]:
    if isinstance(value, Mapping):
        return tuple(f"{left}={right}" for left, some in value.items() for right in _texts(some))
    several = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(map(str, value)) if several else (str(value),)  # type: ignore[call-overload]


def _iso_date(name: str, value: object) -> str:
    try:
        day = date.fromisoformat(str(value)[:10])
    except ValueError:
        raise InputError(f"--{name} must be a date like 2024-01-31, not {value!r}.") from None
    first, last = limits.YEARS
    if not first <= day.year <= last:
        raise InputError(f"--{name} {day} is outside the years {first} to {last}. Correct it.")
    return day.isoformat()

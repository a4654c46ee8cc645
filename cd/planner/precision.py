"""Figures for people. The model computes partly in single precision, and its noise is not shown."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from cd.panel import Floats

PART = "part_"
DIGITS = 6
_DIGITS_AS_GIVEN = 13  # These hide only the error of binary fractions, as in 0.1 + 0.2.
_MOST_DECIMALS = 9
_AS_GIVEN = re.compile(
    "on_hand|on_order|service_level|quantity|packs|unit_cost|value|min_order_value|shortfall"
    "|sold|actual"
)
_DEMAND = re.compile(
    rf"forecast|q[\d.]+|{PART}.*|lead_time_demand|safety_stock|order_up_to|order_quantity"
    "|absolute_error|lost_sales",
    re.DOTALL,
)
_WORDS = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def significant(values: Floats, digits: int = DIGITS) -> Floats:
    return _to(values, _scale(values, digits))


def _scale(size: Floats, digits: int = DIGITS) -> Floats:
    """The power of ten that makes the last digit of ``size`` a unit. Whole units are kept."""
    size = np.nan_to_num(np.abs(size), posinf=0).clip(1e-30) * (1 + 0.5 * 10.0**-digits)
    return np.asarray(10 ** (digits - 1 - np.floor(np.log10(size))).clip(0, _MOST_DECIMALS))


def _to(values: Floats, scale: Floats) -> Floats:
    return np.asarray(np.rint(values * scale) / scale + 0.0)


def rounded(frame: pd.DataFrame) -> pd.DataFrame:
    """A row's figures of demand share their last digit, as they share their noise.

    So a safety stock of 0.000003 beside a level of 160 is 0, and a rate of 0.000003 alone stays.
    """
    floats = {str(name): c.to_numpy() for name, c in frame.items() if c.dtype == np.float64}
    size = np.zeros(len(frame))
    for name in filter(_DEMAND.fullmatch, floats):
        np.fmax(size, np.abs(floats[name]), out=size)
    shown, scale = {}, _scale(size)
    for name, values in floats.items():
        if _DEMAND.fullmatch(name):
            shown[name] = _to(values, scale)
        elif _AS_GIVEN.fullmatch(name):
            shown[name] = significant(values, _DIGITS_AS_GIVEN)
        else:  # a share, a ratio, a cost or a count of days
            shown[name] = _to(values, _scale(np.fmax(np.abs(values), 1)))
    if len(parts := [name for name in shown if name.startswith(PART)]) > 1:
        # The largest part beside the baseline takes up the rounding, so the sum is exact.
        table = np.array([shown[name] for name in parts])
        largest = np.where(table[1:].any(axis=0), 1 + np.abs(table[1:]).argmax(axis=0), 0)
        cells = largest, np.arange(len(frame))
        table[cells] = _to(table[cells] + shown["forecast"] - table.sum(axis=0), scale)
        shown |= dict(zip(parts, table, strict=True))
    return pd.DataFrame({name: shown.get(str(name), frame[name]) for name in frame}, frame.index)


def readable(value: float) -> str:
    """0.042, 3.5, 1,234 and 12.34 million."""
    if np.isnan(value):
        return "–"
    for size, word in _WORDS:
        if abs(value) >= size:
            return f"{value / size:,.2f} {word}"
    return f"{value:,.0f}" if abs(value) >= 10 else f"{round(value, 4) + 0.0:.2g}"


def in_full(value: float) -> str:
    """A figure that the user can find in a file: 2.5 and 12,345,678."""
    if np.isnan(value):
        return "–"
    return f"{round(value, 0 if abs(value) >= 1000 else 2) + 0.0:,.15g}"

"""Checks on the method's settings."""

from __future__ import annotations

import math
from collections.abc import Collection
from numbers import Integral, Real

from cd.errors import InputError

# The built-in types come first because they are matched many times faster than the abstract ones.
_REAL, _WHOLE = (float, int, Real), (int, Integral)


def check_option(setting: str, value: object, valid: Collection[str]) -> None:
    if not isinstance(value, str) or value not in valid:
        raise InputError(f"{setting} is {value!r}: choose one of {', '.join(valid)}")


def check_positive(setting: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, _REAL) or not 0 < float(value) < math.inf:
        raise InputError(f"{setting} is {value!r}: give a finite number above 0")


def check_count(setting: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, _WHOLE) or int(value) < least:
        raise InputError(f"{setting} is {value!r}: give a whole number of at least {least}")

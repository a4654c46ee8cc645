"""From the units needed to a quantity that can be ordered."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cd.panel import Floats
from cd.planner.orders.terms import Terms

_ROUNDING = 1e-6


def in_units(wanted: Floats, whole: NDArray[np.bool_]) -> Floats:
    return np.maximum(np.where(whole, np.rint(wanted), wanted), 0)


def in_lots(wanted: Floats, terms: Terms, whole: NDArray[np.bool_]) -> Floats:
    """To the nearest unit, and then up to the minimum order and to whole packs."""
    wanted = in_units(wanted, whole)
    return rounded_up(np.maximum(wanted, terms.min_order * (wanted > _ROUNDING)), terms.pack(whole))


def rounded_up(quantity: Floats, pack: Floats) -> Floats:
    packs = np.ceil(quantity / np.where(pack > 0, pack, 1) - _ROUNDING)
    return np.where(pack > 0, packs * pack, quantity) + 0.0


def smoothed(gap: Floats, rate: Floats, gain: float) -> Floats:
    """A cycle's forecast, and a share of whatever else is missing or too much."""
    return gap if gain == 1 else rate + gain * (gap - rate)

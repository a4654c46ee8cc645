"""One trial of one result."""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Trial:
    """``holds`` is 1 or 0, or NaN where the result's assumptions were not met."""

    holds: float = math.nan
    looseness: float = math.nan  # the bound over what it bounds
    promised: float = math.nan  # the probability with which the result is to hold

    @classmethod
    def of_bound(cls, measured: float, bound: float, promised: float) -> Trial:
        looseness = bound / measured if measured > 0 else math.inf
        return cls(float(measured <= bound), looseness, promised)

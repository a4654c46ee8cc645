"""Which series need a planner's attention, and why."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cd.planner.purchase import RISKY

SURPLUS_DAYS = 56
# How many times its size a series counts, when a page cannot hold them all.
_WEIGHT_TO_ORDER, _WEIGHT_OF_OTHER_CONCERNS = 3, 10


@dataclass(frozen=True)
class Concern:
    name: str
    title: str
    meaning: str
    ranked_by: str  # a column of the page's table; the largest comes first
    needs_stock: bool = False


CONCERNS = (
    Concern("order", "Order now", "The largest orders come first", "order_quantity", True),
    Concern(
        "short",
        "Running out",
        f"A risk of {RISKY:.0%} or more before delivery",
        "stockout_risk",
        True,
    ),
    Concern(
        "over",
        "Overstocked",
        f"Over {SURPLUS_DAYS // 7} weeks more than needed",
        "surplus",
        True,
    ),
    Concern("lost", "Lost sales", "Estimated, while out of stock lately", "lost"),
    Concern("outlier", "Outliers", "Sales far from the usual", "size"),
    Concern("stopped", "Ended", "Marked as ended, or no longer selling", "size"),
    Concern("new", "New", "Little or no history to go by", "size"),
    Concern("uncounted", "No stock figure", "So no order was worked out", "size", True),
    Concern("failed", "No forecast", "The model could not fit them", "size"),
)


def with_concerns(series: pd.DataFrame, horizon_days: float) -> pd.DataFrame:
    """Adds ``is_<concern>``, and what ranks the series, to the stock table with its ``total``."""
    known = series.reindex(columns=["order_quantity", "stockout_risk", "on_hand", "on_order"])
    texts = series.reindex(columns=["flag", "order_rule"], fill_value="").fillna("")
    level = series["order_up_to"].fillna(series["lead_time_demand"])
    surplus = known["on_hand"] + known["on_order"].fillna(0) - level
    is_over = (surplus >= 1) & (surplus > SURPLUS_DAYS * series["total"] / horizon_days)
    flagged = texts["flag"].str.contains
    found = pd.DataFrame(
        {
            "order": known["order_quantity"] > 0,
            "short": known["stockout_risk"] >= RISKY,
            "over": is_over,
            "lost": series["lost"] >= 1,
            "outlier": flagged("outlier"),
            "stopped": flagged("stopped") | (texts["order_rule"] == "ended"),
            "new": flagged("new"),
            "uncounted": known["on_hand"].isna() & ("on_hand" in series),
            "failed": series["rule"] == "failed",
        }
    )
    size = np.fmax(np.fmax(series["total"], series["sold"]), surplus.where(is_over, 0))
    weight = np.select(
        [found.drop(columns=["order", "uncounted"]).any(axis=1), found["order"]],
        [_WEIGHT_OF_OTHER_CONCERNS, _WEIGHT_TO_ORDER],
        1,
    )
    ranks = {"surplus": surplus, "size": size, "importance": size * weight}
    return pd.concat([series, found.add_prefix("is_"), pd.DataFrame(ranks)], axis=1)

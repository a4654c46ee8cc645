"""Forecasts, quantiles and stock levels from a planner's own files. See docs/planner/cd-plan.md."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cd.planner.estimator import DemandPlanner

__all__ = ["DemandPlanner"]


def __getattr__(name: str) -> type[DemandPlanner]:
    # Lazy, so that `cd-plan --help` loads neither pandas nor the models.
    if name != "DemandPlanner":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from cd.planner.estimator import DemandPlanner

    return DemandPlanner

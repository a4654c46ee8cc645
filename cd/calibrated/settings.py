"""The settings of Calibrated CD."""

from __future__ import annotations

from dataclasses import dataclass

from cd.data.steps import mean_days
from cd.errors import InputError


@dataclass(frozen=True)
class Settings:
    """Durations are in days, for weekly and monthly data too."""

    groups: tuple[str, ...] = ()  # labels to pool by, besides category, department, store and item
    carry_over_days: int = 7  # the longest lag of a channel's kernel
    month_harmonics: int = 4
    days_before_holiday: int = 3
    days_after_holiday: int = 1
    effect_memory_days: float = 1500.0  # evidence on the factors fades by 1/e over this time
    baseline_memory_days: float = 21.0  # of the smooth baseline that shocks are judged against
    shock_threshold: float = 4.0  # in standard deviations
    yearly: bool = True
    group_correction: bool = True

    def __post_init__(self) -> None:
        groups = (self.groups,) if isinstance(self.groups, str) else tuple(self.groups)
        object.__setattr__(self, "groups", groups)  # Hydra and JSON hand over lists.
        for name in (
            "carry_over_days",
            "month_harmonics",
            "days_before_holiday",
            "days_after_holiday",
        ):
            value = getattr(self, name)
            if not isinstance(value, int) or value < 0:
                raise InputError(f"Calibrated CD: {name} is {value!r}. Give a whole number from 0.")
        for name in ("effect_memory_days", "baseline_memory_days", "shock_threshold"):
            value = getattr(self, name)
            if not isinstance(value, int | float) or not 0 < value < float("inf"):
                raise InputError(f"Calibrated CD: {name} is {value!r}. Give a positive number.")

    def baseline_memory(self, step_days: int) -> float:
        """In steps. A baseline needs a few of them on each side, however long they are."""
        return max(self.baseline_memory_days / mean_days(step_days), 2.0)

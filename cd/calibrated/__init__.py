"""Calibrated CD: this project's extension of CD, the one a planner should run."""

from cd.calibrated.model import CalibratedCD
from cd.calibrated.result import CalibratedForecast

__all__ = ["CalibratedCD", "CalibratedForecast"]

"""Stage 2: the response to an event, measured from residuals and fitted by a parametric family."""

from cd.kernels.empirical import (
    Estimates,
    Outcome,
    event_starts,
    event_window_kernels,
    ridge_coefficients,
    ridge_kernels,
)
from cd.kernels.families import KERNEL_FAMILIES, FamilyFit, family_curves, fit_family

__all__ = [
    "KERNEL_FAMILIES",
    "Estimates",
    "FamilyFit",
    "Outcome",
    "event_starts",
    "event_window_kernels",
    "family_curves",
    "fit_family",
    "ridge_coefficients",
    "ridge_kernels",
]

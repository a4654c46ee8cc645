"""Contextual Deconvolution: retail demand as a smooth baseline plus calendar-driven shocks."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cd.runtime import compile_cache

if TYPE_CHECKING:
    from cd.calibrated import CalibratedCD
    from cd.errors import InputError
    from cd.model import ContextualDeconvolution
    from cd.panel import Calendar, Panel
    from cd.planner import DemandPlanner

__version__ = "0.2.0"
__all__ = [
    "Calendar",
    "CalibratedCD",
    "ContextualDeconvolution",
    "DemandPlanner",
    "InputError",
    "Panel",
]

compile_cache.ensure_writable()

# Loaded on first use, so that `import cd` and the commands' --help are quick.
_HOMES = {
    "Calendar": "cd.panel",
    "CalibratedCD": "cd.calibrated",
    "ContextualDeconvolution": "cd.model",
    "DemandPlanner": "cd.planner",
    "InputError": "cd.errors",
    "Panel": "cd.panel",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cd' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__

"""Finding the module that runs an experiment."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cd.errors import InputError

_HARNESS = Path(__file__).resolve().parents[1]
_EXPERIMENTS = _HARNESS.parent


def experiment_module(name: str, about: Mapping[Any, Any]) -> str:
    """``about.module``, else ``experiments/NAME.py``, else NAME.py in a subject's folder."""
    if "module" in about:
        return str(about["module"])
    if (_EXPERIMENTS / f"{name}.py").is_file():
        return f"experiments.{name}"
    found = sorted(path for path in _EXPERIMENTS.glob(f"*/{name}.py") if path.parent != _HARNESS)
    if len(found) > 1:
        raise InputError(
            f"Experiment {name!r} could be {' or '.join(map(str, found))}. "
            f"Rename one, or set about.module in {name}.yaml."
        )
    if found:
        return f"experiments.{found[0].parent.name}.{name}"
    if (_EXPERIMENTS / name / "__init__.py").is_file():
        return f"experiments.{name}"
    raise InputError(
        f"Experiment {name!r} has no module. Write {_EXPERIMENTS / name}.py, "
        f"or set about.module in {name}.yaml."
    )

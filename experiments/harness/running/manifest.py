"""The record of a run: what was asked for, on what code and data, and how long it took."""

from __future__ import annotations

import json
import platform
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from joblib import cpu_count

from cd.errors import InputError

FORMAT_VERSION = 1
PATH = "results/manifest.json"
_LIBRARIES = (
    *("contextual-deconvolution", "numpy", "scipy", "pandas", "pyarrow", "numba", "cvxpy", "osqp"),
    *("xgboost", "xgboost-cpu", "lightgbm", "statsmodels", "scikit-learn", "torch"),
    *("matplotlib", "hydra-core", "distributed"),
)


@cache
def commit() -> str:
    root = Path(__file__).resolve().parents[3]
    if not (root / ".git").exists():
        return "not a checkout"
    command = ["git", "-C", str(root), "describe", "--always", "--dirty", "--abbrev=12"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def build(
    arguments: Sequence[str],
    settings: Mapping[str, Any],
    data: Mapping[str, Mapping[str, str]],
    timings: Sequence[Mapping[str, Any]],
    seconds: float,
) -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return {
        "format_version": FORMAT_VERSION,
        "arguments": list(arguments),
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "seconds": round(seconds, 1),
        "commit": commit(),
        "machine": f"{platform.system()} {platform.machine()}, {cpu_count()} cores",
        "versions": versions,
        "data": data,
        "timings": list(timings),
        "config": dict(settings),
    }


def to_json(manifest: Mapping[str, Any]) -> bytes:
    return json.dumps(manifest, indent=1).encode() + b"\n"


def load(out: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((out / PATH).read_bytes()))
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot read {out / PATH}: {error}. Run an experiment first, or set out=FOLDER."
        ) from error

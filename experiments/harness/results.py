"""The stored result of one experiment under one protocol, from which the report is built."""

from __future__ import annotations

import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from cd.errors import InputError
from experiments.harness.samples import Basis

FORMAT_VERSION = 1
RESULT_FILE = "result.json"
ERROR_FILE = "error.txt"
EVERY_VALUE = "*"  # in ``skipped``: the whole experiment


@dataclass(frozen=True)
class Value:
    value: float
    basis: Basis
    low: float = math.nan
    high: float = math.nan
    stochastic: bool = False


@dataclass
class Result:
    experiment: str
    protocol: str
    values: dict[str, Value] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    sentences: list[str] = field(default_factory=list)
    tables: list[dict[str, Any]] = field(default_factory=list)
    figures: list[dict[str, str]] = field(default_factory=list)
    fits: list[dict[str, Any]] = field(default_factory=list)
    simulated: bool = False
    about: dict[str, Any] = field(default_factory=dict)  # title and kind, from the YAML
    provenance: dict[str, Any] = field(default_factory=dict)
    error: str = ""  # why the latest attempt failed

    @property
    def folder(self) -> str:
        return result_folder(self.experiment, self.protocol)

    @property
    def same_for_all(self) -> bool:
        """The experiment sets every switch itself, so the run's protocol plays no part."""
        return bool(self.about.get("same_for_all_protocols"))

    @property
    def skip_reason(self) -> str:
        """Why the data could not serve the experiment; empty if it ran."""
        return self.skipped.get(EVERY_VALUE, "")

    @property
    def failed_fits(self) -> int:
        return sum(count["failed"] for count in self.fits)

    @property
    def broken_methods(self) -> list[str]:
        """Those that failed on every series, unless skipped for want of an optional library."""
        return [
            count["label"]
            for count in self.fits
            if count["failed"] == count["series"]
            and not any(reason.startswith("ImportError") for reason in count["reasons"])
        ]

    def to_json(self) -> bytes:
        content = asdict(self)
        for value in content["values"].values():  # JSON has no NaN or infinity.
            value |= {
                k: repr(value[k]) for k in ("value", "low", "high") if not math.isfinite(value[k])
            }
        return json.dumps({"format_version": FORMAT_VERSION, **content}, indent=1).encode()

    @classmethod
    def from_json(cls, content: bytes) -> Result:
        fields = json.loads(content)
        if (version := fields.pop("format_version")) != FORMAT_VERSION:
            raise ValueError(
                f"it has format version {version}, and this release reads {FORMAT_VERSION}"
            )
        fields["values"] = {
            name: Value(
                float(v["value"]),
                Basis(**v["basis"]),
                float(v["low"]),
                float(v["high"]),
                v["stochastic"],
            )
            for name, v in fields["values"].items()
        }
        return cls(**fields)


Results = dict[tuple[str, str], Result]  # by experiment and protocol


def result_folder(experiment: str, protocol: str) -> str:
    return f"results/{protocol}/{experiment}"


def load_results(out: Path) -> Results:
    """Everything stored under ``out``. A failed attempt hides the result from before it."""
    results: Results = {}
    for path in sorted(out.glob(f"results/*/*/{RESULT_FILE}")):
        key = (path.parent.name, path.parent.parent.name)
        try:
            results[key] = Result.from_json(path.read_bytes())
        except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(
                f"Cannot read {path}: {error}. Run experiment={key[0]} again, or delete the file."
            ) from error
    for path in sorted(out.glob(f"results/*/*/{ERROR_FILE}")):
        key = (path.parent.name, path.parent.parent.name)
        results[key] = Result(*key, error=path.read_text("utf-8").partition("\n")[0] or "unknown")
    return results

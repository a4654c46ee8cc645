"""The stored result of one experiment under one protocol, from which the report is built."""

from __future__ import annotations

import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from cd.errors import InputError
from experiments.harness.data.samples import Basis

FORMAT_VERSION = 2
RESULT_FILE = "result.json"
ERROR_FILE = "error.txt"
EVERY_VALUE = "*"  # in ``skipped``: the whole experiment
ZEROS = "zeros"  # the repeat in which CD forecasts nothing
_NUMBERS = ("value", "low", "high")


@dataclass(frozen=True)
class Value:
    value: float
    basis: Basis
    low: float = math.nan
    high: float = math.nan
    stochastic: bool = False
    method: str = ""  # the one method that it rests on; empty if it may rest on any


@dataclass(frozen=True)
class Repeat:
    """The experiment's values, measured again under other settings."""

    settings: list[str]
    values: dict[str, Value] = field(default_factory=dict)
    failed_fits: int = 0
    error: str = ""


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
    changed: list[str] = field(default_factory=list)  # KEY=VALUE that make the run a variant
    repeats: dict[str, Repeat] = field(default_factory=dict)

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
        for part in (content, *content["repeats"].values()):
            for value in part["values"].values():  # JSON has no NaN or infinity.
                value |= {k: repr(value[k]) for k in _NUMBERS if not math.isfinite(value[k])}
        return json.dumps({"format_version": FORMAT_VERSION, **content}, indent=1).encode()

    @classmethod
    def from_json(cls, content: bytes) -> Result:
        fields = json.loads(content)
        version = fields.pop("format_version")
        if version == 1:
            fields |= {"changed": _changed_in_version_1(fields), "repeats": {}}
        elif version != FORMAT_VERSION:
            raise ValueError(
                f"it has format version {version}, and this release reads up to {FORMAT_VERSION}"
            )
        fields["repeats"] = {
            name: Repeat(**_with_values(repeat)) for name, repeat in fields["repeats"].items()
        }
        return cls(**_with_values(fields))


def _with_values(fields: dict[str, Any]) -> dict[str, Any]:
    values = {
        name: Value(**v | {k: float(v[k]) for k in _NUMBERS} | {"basis": Basis(**v["basis"])})
        for name, v in fields["values"].items()
    }
    return fields | {"values": values}


def _changed_in_version_1(fields: dict[str, Any]) -> list[str]:
    """It kept only the overrides as typed, so every one of a method or protocol counts."""
    typed = (text.lstrip("+~") for text in fields["provenance"].get("overrides", ()))
    keys = ("method.", "protocol.", "inventory.", "horizon", "data.m5_channels")
    return [text for text in typed if text.startswith(keys)]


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

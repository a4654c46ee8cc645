"""Whether a run on ``data.subset=recorded`` gives the values of the recorded run."""

from __future__ import annotations

import csv
import io
import math
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from cd.errors import InputError
from experiments.harness.results import Result, Value
from experiments.harness.settings.config import CONFIG_DIR
from experiments.harness.verify.variants import touching

# Beside the configs, so that an installed package has it too.
VALUES = CONFIG_DIR / "recorded" / "values.csv"
RECORD = CONFIG_DIR.parent / "docs" / "paper" / "recorded"
_COLUMNS = ("experiment", "protocol", "name", "value", "sample")
_TOLERANCE = 1e-3  # Leaves room for another processor's rounding.
_NEGLIGIBLE = 1e-6
_MOST_NAMED = 5


def record_files(results: Iterable[Result], folder: Path) -> dict[Path, bytes]:
    """The values that later runs are held to. Only the project's own record replaces them."""
    if folder.resolve() != RECORD.resolve():
        return {}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    writer.writerows(
        (result.experiment, result.protocol, name, f"{value.value:.8g}", _sample(value))
        for result in sorted(results, key=lambda one: (one.experiment, one.protocol))
        for name, value in result.values.items()
        if not value.basis.simulated
    )
    return {VALUES: text.getvalue().encode()}


def sentences(results: Iterable[Result]) -> list[str]:
    """Nothing, unless some of the results ran on the subset."""
    ours = [result for result in results if result.provenance.get("subset")]
    if not ours:
        return []
    recorded, agreeing = _recorded(), 0
    differing: list[tuple[str, str]] = []
    left_out: Counter[str] = Counter()
    for result in ours:
        for name, value in result.values.items():
            theirs, sample = recorded.get((result.experiment, result.protocol, name), (0.0, None))
            if obstacle := _obstacle(result, value, sample):
                left_out[obstacle] += 1
            elif _agrees(value, theirs):
                agreeing += 1
            else:
                both = f"{value.value:.5g} here and {theirs:.5g} in the record"
                differing.append((result.experiment, f"{name} ({result.protocol}) is {both}"))
    said = [_verdict(agreeing, len(differing))]
    if differing:
        said.append(_differences(differing))
    if left_out:
        reasons = ", ".join(f"{count:,} {why}" for why, count in left_out.most_common())
        said.append(f"Not compared with the record: {reasons}.")
    return said


def _verdict(agreeing: int, differing: int) -> str:
    if differing:
        return (
            f"This run does not agree with the record: {differing:,} of the "
            f"{agreeing + differing:,} values compared differ by over {_TOLERANCE:.1%}."
        )
    if agreeing:
        return (
            f"This run agrees with the record: all {agreeing:,} values compared are within "
            f"{_TOLERANCE:.1%} of it, or within their interval where training is random."
        )
    return "No value of this run can be compared with the record."


def _differences(differing: list[tuple[str, str]]) -> str:
    counts, example = Counter(name for name, _ in differing), dict(reversed(differing))
    named = [f"{n:,} in {name}, where {example[name]}" for name, n in counts.most_common()]
    rest = len(named) - _MOST_NAMED
    more = f"; and others in {rest} more of the experiments" * (rest > 0)
    return f"Those that differ: {'; '.join(named[:_MOST_NAMED])}{more}."


def _obstacle(result: Result, value: Value, recorded_sample: str | None) -> str:
    if value.basis.simulated:
        return "on simulated data"
    if result.provenance["scale"] != "paper":
        return f"at scale={result.provenance['scale']}"
    # Other sales are no excuse: showing their effect is the point of comparing.
    if any(not setting.endswith("=altered") for setting in touching(result.changed, value)):
        return "under changed settings"
    if recorded_sample is None:
        return "that it does not have"
    return "on another sample" if recorded_sample not in ("", _sample(value)) else ""


def _agrees(value: Value, recorded: float) -> bool:
    if math.isnan(value.value) or math.isnan(recorded):
        return math.isnan(value.value) and math.isnan(recorded)
    is_close = math.isclose(value.value, recorded, rel_tol=_TOLERANCE, abs_tol=_NEGLIGIBLE)
    return is_close or (value.stochastic and value.low <= recorded <= value.high)


def _sample(value: Value) -> str:
    return f"{value.basis.size} {value.basis.data}".strip()


def _recorded() -> dict[tuple[str, str, str], tuple[float, str]]:
    try:
        with VALUES.open(encoding="utf-8", newline="") as file:
            return {
                (row["experiment"], row["protocol"], row["name"]): (
                    float(row["value"]),
                    row["sample"],
                )
                for row in csv.DictReader(file)
            }
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"Cannot read {VALUES}: {error}. Install the project again.") from error

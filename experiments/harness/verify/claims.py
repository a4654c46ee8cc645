"""The ledger of what the paper prints. Only verification reads it; no experiment does."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from cd.errors import InputError
from experiments.harness.data.samples import M5_SHAPE
from experiments.harness.settings.config import options, read_yaml

_NUMBER = r"-?\d[\d,]*(?:\.\d+)?(?:e-?\d+)?"
_PRINTED = re.compile(
    rf"(?P<relation><=|>=|<|>|~)?\s*(?P<number>{_NUMBER})"
    rf"|(?P<first>{_NUMBER}) to (?P<last>{_NUMBER})"
)
PREDICATE = {"true": 1.0, "false": 0.0}
KINDS = ("median", "mean", "sd", "rate", "p99", "extreme", "never")
MEDIAN, MEAN, SD, RATE, P99, EXTREME, NEVER = KINDS
# A part of a value's name that tells its kind, where the ledger does not.
_KIND_BY_NAME = {
    **{"sd": SD, "mean": MEAN, "p99": P99},
    **dict.fromkeys(("win_rate", "loss_rate", "cd_wins", "blow_ups"), RATE),
}
_LEVEL_OF_WMAPE = re.compile(r"(?<!win_rate\.)\bwmape(\.(mean|median|min|max|least|most))?$")
_PAPERS_DRAWS = 4  # behind each ± of the reliability table


@dataclass(frozen=True)
class Claim:
    """docs/paper/verification.md explains each field."""

    id: str
    experiment: str
    value: str  # the named value that it is checked against
    printed: str  # "1.01", "<1e-100", "~20", "10 to 15", or "true" for a statement
    says: str
    place: str
    line: int  # in the paper's LaTeX source
    n: int = 0  # the size of the paper's sample; 0 where it gives none
    m5_days: int = M5_SHAPE[1]  # the history behind it, if it rests on M5
    headline: bool = False
    quantity: str = ""  # shared by claims that print different values for one thing
    kind: str = MEDIAN  # also any other statistic that no few series dominate
    limits: tuple[float, float] | None = None  # what the quantity can be
    by_construction: bool = False
    theorem: bool = False  # it is promised for any set-up, so ours is a fair test
    repeat_of: str = ""  # the value of another claim that already judges what is printed here
    wmape: bool = False  # a level of wMAPE, on which a forecast of zeros scores 1
    of_cd: bool = False  # a statement about CD's forecast
    conclusion: str = ""  # in plain words, for the top of the report
    standard_error: float = math.nan  # of the printed value, from the ± beside it

    @property
    def is_predicate(self) -> bool:
        return self.printed in PREDICATE

    @property
    def is_bound(self) -> bool:
        return self.printed.startswith(("<", ">"))

    def accepted(self) -> tuple[float, float]:
        """The values that would be printed this way."""
        first, last, half = self._read()
        return float(first - half), float(last + half)

    def nearest(self, value: float) -> float:
        """Of the numbers that are printed or lie within a printed bound, the nearest."""
        first, last, _ = self._read()
        return min(max(value, float(first)), float(last))

    @property
    def last_digit(self) -> float:
        """One unit of it; 0 for a statement or a bound."""
        return float(2 * self._read()[2])

    def _read(self) -> tuple[Decimal, Decimal, Decimal]:
        """The lowest and highest number printed, and half a unit of the last digit."""
        if self.is_predicate:
            return Decimal(PREDICATE[self.printed]), Decimal(PREDICATE[self.printed]), Decimal(0)
        match = _PRINTED.fullmatch(self.printed)
        if not match:
            raise ValueError(f"cannot read the printed value {self.printed!r}")
        first, last = (
            Decimal((match[end] or match["number"]).replace(",", "")) for end in ("first", "last")
        )
        relation = match["relation"]
        if relation in ("<", "<="):
            return Decimal("-inf"), last, Decimal(0)
        if relation in (">", ">="):
            return first, Decimal("inf"), Decimal(0)
        # In a value that the paper gives as approximate, trailing zeros are not significant.
        exponent = (last.normalize() if relation == "~" else last).as_tuple().exponent
        return first, last, Decimal(5).scaleb(int(exponent) - 1)


def load_claims(extra_dir: Path | None = None) -> list[Claim]:
    """``claims/<experiment>.yaml`` lists places in the paper, each with its claims."""
    claims: dict[str, Claim] = {}
    for experiment, path in options("claims", extra_dir).items():
        for position, group in enumerate(read_yaml(path) or [], start=1):
            try:
                shared = {key: value for key, value in group.items() if key != "claims"}
                for entry in group["claims"]:
                    claim = _claim(experiment, shared | entry)
                    if claims.setdefault(claim.id, claim) is not claim:
                        raise ValueError(f"{claim.id} is there twice; give one a `tag`")
            except (AttributeError, KeyError, TypeError, ValueError) as error:
                raise InputError(
                    f"{path}, entry {position}: {error}. docs/paper/verification.md has the format."
                ) from error
    by_place = {(c.experiment, c.line, c.value): c for c in claims.values()}
    return [_with_printed_error(claim, by_place) for claim in claims.values()]


def _with_printed_error(claim: Claim, by_place: dict[tuple[str, int, str], Claim]) -> Claim:
    """The ± on the same line is an SD over the paper's draws, or for a mean over its series."""
    companions = {f"{claim.value}.spread": _PAPERS_DRAWS}
    if claim.value.endswith(".mean") and claim.n:
        companions[f"{claim.value.removesuffix('.mean')}.sd"] = claim.n
    for value, count in companions.items():
        if spread := by_place.get((claim.experiment, claim.line, value)):
            return replace(claim, standard_error=spread.nearest(0) / math.sqrt(count))
    return claim


def _claim(experiment: str, fields: dict[str, Any]) -> Claim:
    tag = fields.pop("tag", "")
    if not isinstance(fields["printed"], str):
        raise TypeError(f"put printed: {fields['printed']} in quotes, so that its digits are kept")
    name = f"{experiment}.{fields['value']}" + (f"@{tag}" if tag else "")
    named = (_KIND_BY_NAME[part] for part in fields["value"].split(".") if part in _KIND_BY_NAME)
    if fields.setdefault("kind", next(named, MEDIAN)) not in KINDS:
        raise ValueError(f"kind: {fields['kind']} is none of {', '.join(KINDS)}")
    fields.setdefault("wmape", bool(_LEVEL_OF_WMAPE.search(fields["value"])))
    if "limits" in fields:
        lowest, highest = map(float, fields["limits"])
        fields["limits"] = lowest, highest
    claim = Claim(id=name, experiment=experiment, **fields)
    claim.accepted()
    return claim

"""The ledger of what the paper prints. Only verification reads it; no experiment does."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from cd.errors import InputError
from experiments.harness.config import options, read_yaml
from experiments.harness.samples import M5_SHAPE

_NUMBER = r"-?\d[\d,]*(?:\.\d+)?(?:e-?\d+)?"
_PRINTED = re.compile(rf"(?P<relation><=|>=|<|>|~)?\s*(?P<number>{_NUMBER})")
PREDICATE = {"true": 1.0, "false": 0.0}


@dataclass(frozen=True)
class Claim:
    id: str
    experiment: str
    value: str  # the named value that it is checked against
    printed: str  # "1.01", "<1e-100", "~20", or "true" for a statement
    says: str
    place: str
    line: int  # in the paper's LaTeX source
    n: int = 0  # the size of the paper's sample; 0 where there is none
    m5_days: int = M5_SHAPE[1]  # the history behind it, if it rests on M5
    headline: bool = False
    quantity: str = ""  # shared by claims that print different values for one thing

    @property
    def is_predicate(self) -> bool:
        return self.printed in PREDICATE

    def accepted(self) -> tuple[float, float]:
        """The values that would be printed this way."""
        if self.is_predicate:
            return PREDICATE[self.printed], PREDICATE[self.printed]
        match = _PRINTED.fullmatch(self.printed)
        if not match:
            raise ValueError(f"cannot read the printed value {self.printed!r}")
        number, relation = Decimal(match["number"].replace(",", "")), match["relation"]
        if relation in ("<", "<="):
            return -math.inf, float(number)
        if relation in (">", ">="):
            return float(number), math.inf
        # In a value that the paper gives as approximate, trailing zeros are not significant.
        last_digit = (number.normalize() if relation == "~" else number).as_tuple().exponent
        half = Decimal(5).scaleb(int(last_digit) - 1)
        return float(number - half), float(number + half)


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
                    f"{path}, entry {position}: {error}. docs/verification.md has the format."
                ) from error
    return list(claims.values())


def _claim(experiment: str, fields: dict[str, Any]) -> Claim:
    tag = fields.pop("tag", "")
    if not isinstance(fields["printed"], str):
        raise TypeError(f"put printed: {fields['printed']} in quotes, so that its digits are kept")
    name = f"{experiment}.{fields['value']}" + (f"@{tag}" if tag else "")
    claim = Claim(id=name, experiment=experiment, **fields)
    claim.accepted()
    return claim

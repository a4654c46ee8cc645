"""Marking the checks that say little about the paper, or that repeat another."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace

from experiments.harness.data.samples import SYNTHETIC
from experiments.harness.results import ZEROS, Result, Results, Value
from experiments.harness.verify.claims import Claim
from experiments.harness.verify.verdicts import DIFFERS, REPRODUCED, Check, check_value

WEAKNESSES = {
    "repeat": "repeat another measurement",
    "by_construction": "echo a setting or hold by construction",
    "zeros_pass": "pass for a forecast of zeros too",
    "wide": "accept more than ±25%",
    "own_setup": "rest on a set-up of ours, as the paper gives none",
}
REPEAT, BY_CONSTRUCTION, ZEROS_PASS, WIDE, OWN_SETUP = WEAKNESSES
_WIDEST_SHARE = 0.25
_WMAPE_OF_ZEROS = 1.0
_DIGITS_OF_NO_COINCIDENCE = 8


def mark_weak(checks: Sequence[Check], results: Results) -> list[Check]:
    """Of several checks of one measurement, a headline counts, or else the first that tells."""
    marked, seen = list(checks), set()
    for position, check in sorted(enumerate(checks), key=lambda pair: not pair[1].claim.headline):
        if check.verdict not in (REPRODUCED, DIFFERS):
            continue
        result = results[check.claim.experiment, check.protocol]
        value = result.values[check.claim.value]
        weak = _too_easy(check, value, result) if check.verdict == REPRODUCED else ""
        key = (check.protocol, check.verdict, _measurement(check, value))
        if _is_own_setup(check.claim, value):
            weak = OWN_SETUP
        elif key in seen or check.claim.repeat_of:
            weak = REPEAT
        elif not weak:
            seen.add(key)
        marked[position] = replace(check, weak=weak)
    return marked


def _is_own_setup(claim: Claim, value: Value) -> bool:
    """We chose the generator of synthetic data, or a sample of which the paper gives no size."""
    if value.basis.is_papers or claim.theorem:
        return False
    return value.basis.data == SYNTHETIC or not claim.n


def _measurement(check: Check, value: Value) -> Hashable:
    """Experiments share samples, so the same long digits are one measurement, in % or not."""
    digits = f"{abs(check.measured):.11e}".partition("e")[0].rstrip("0")
    if len(digits) > _DIGITS_OF_NO_COINCIDENCE:
        return digits, value.basis.size
    return check.claim.experiment, check.claim.value


def _too_easy(check: Check, value: Value, result: Result) -> str:
    claim = check.claim
    if claim.by_construction or not (value.basis.data or claim.is_predicate):
        return BY_CONSTRUCTION
    control = result.repeats[ZEROS].values.get(claim.value) if ZEROS in result.repeats else None
    if (
        control
        and (claim.of_cd or control.value != value.value)  # Otherwise CD plays no part in it.
        and check_value(claim, check.protocol, control).verdict == REPRODUCED
    ):
        return ZEROS_PASS
    if claim.is_predicate or claim.is_bound:
        return ""
    if claim.wmape and check.low <= _WMAPE_OF_ZEROS <= check.high:
        return ZEROS_PASS
    lowest, highest = claim.accepted()
    reach = (check.high - check.low + highest - lowest) / 2
    return WIDE if reach > _WIDEST_SHARE * abs(lowest + highest) / 2 else ""

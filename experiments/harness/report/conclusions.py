"""The sentences that open the report. Their numbers and their outcomes come from the run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from experiments.harness.results import Result
from experiments.harness.verify.causes import CAUSES, PAPER, READING, SAMPLE, SETUP, UNKNOWN
from experiments.harness.verify.verdicts import (
    DIFFERS,
    INCONCLUSIVE,
    MATERIAL,
    NOT_CHECKED,
    REFERENCE_PROTOCOL,
    REPRODUCED,
    Check,
)

_HOW = {REFERENCE_PROTOCOL: "with the authors' procedure", "stated": "with the method as stated"}
_COMPLETE = "all of the paper's data"  # in Dataset.describe
_OUTCOMES = {REPRODUCED: "agrees", DIFFERS: "does not agree"}
_STATEMENTS = {REPRODUCED: "holds", DIFFERS: "does not hold", INCONCLUSIVE: "is undecided"}
_BECAUSE = {
    PAPER: "the paper says otherwise elsewhere",
    SETUP: "the value no longer differs under another set-up",
    SAMPLE: "our sample is not the paper's",
    READING: "it turns on our reading",
    UNKNOWN: "no cause is known",
}


def _how(protocol: str) -> str:
    return _HOW.get(protocol, f"under {protocol}")


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def tally(checks: Sequence[Check], protocol: str) -> str:
    """Of the checks under one protocol; empty if none of them tells anything."""
    found = Counter(check.verdict for check in checks if check.informative)
    if not found:
        return ""
    return (
        f"{_capital(_how(protocol))} ({protocol}), {found[REPRODUCED]:,} of the {found.total():,} "
        f"checks that could have failed agree with the paper, and {found[DIFFERS]:,} differ."
    )


def unsettled(checks: Sequence[Check], results: Sequence[Result]) -> str:
    """How much of the paper is left open by the checks under one protocol; empty if none is."""
    left = [check for check in checks if check.verdict in (INCONCLUSIVE, NOT_CHECKED)]
    if not left:
        return ""
    inconclusive = sum(check.verdict == INCONCLUSIVE for check in left)
    by_key = {(result.experiment, result.protocol): result for result in results}
    waiting = sum(
        _waits_on_favorita(check, by_key.get((check.claim.experiment, check.protocol)))
        for check in left
    )
    return (
        f"Under {left[0].protocol}, {len(left):,} of the {len(checks):,} claims are left open: "
        f"{inconclusive:,} inconclusive and {len(left) - inconclusive:,} not checked."
    ) + f" Of those, {waiting:,} wait on the full Favorita data." * bool(waiting)


def _waits_on_favorita(check: Check, result: Result | None) -> bool:
    shape = result.provenance.get("shapes", {}).get("favorita") if result else None
    if not result or not shape or _COMPLETE in shape:
        return False
    value = result.values.get(check.claim.value)
    if value is None:
        return set(result.provenance["shapes"]) == {"favorita"} or "favorita" in check.claim.id
    return value.basis.data == "Favorita"


def causes_in_words(checks: Sequence[Check]) -> str:
    explained = [check for check in checks if check.cause and check.informative]
    if not explained:
        return ""
    found = Counter(check.cause.name for check in explained if check.cause)
    parts = [f"for {found[name]:,} {_BECAUSE[name]}" for name in CAUSES if found[name]]
    material = sum(check.gap == MATERIAL for check in explained)
    return (
        f"Of the {len(explained):,} that differ under {REFERENCE_PROTOCOL}, {material:,} are "
        f"material. {_capital('; '.join(parts))}."
    )


def outcome(checks: Sequence[Check]) -> str:
    """What became of one claim under each protocol; empty if it was not judged."""
    judged = [check for check in checks if check.verdict != NOT_CHECKED and not check.variant]
    if not judged:
        return ""
    claim = judged[0].claim
    sentences = [] if claim.is_predicate else [f"{claim.says}: the paper prints {claim.printed}."]
    for check in judged:
        how = _capital(_how(check.protocol))
        if claim.is_predicate:
            sentences.append(f"{how} it {_STATEMENTS[check.verdict]}.")
        elif check.verdict == INCONCLUSIVE:
            point, low, high = map(check.show, (check.measured, check.low, check.high))
            sentences.append(
                f"{how} we get {point}, in a range too wide to tell ({low} to {high})."
            )
        else:
            measured = check.show(check.measured)
            sentences.append(f"{how} we get {measured}, which {_OUTCOMES[check.verdict]}.")
        if check.cause and check.cause.name != UNKNOWN:
            sentences.append(check.cause.sentence)
    return " ".join(sentences)

"""Why a claim differs. A cause is only proposed in the YAML: the run has to bear it out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

from cd.errors import InputError
from experiments.harness.results import Result, Results
from experiments.harness.settings.config import CONFIG_DIR, read_yaml
from experiments.harness.verify.claims import MEDIAN, Claim
from experiments.harness.verify.verdicts import (
    DIFFERS,
    LAST_DIGIT,
    NOT_CHECKED,
    REFERENCE_PROTOCOL,
    Cause,
    Check,
    check_value,
)

CAUSES = {
    "paper": "The paper says otherwise elsewhere",
    "setup": "The printed run had another set-up",
    "sample": "Our sample is not the paper's",
    "reading": "Our reading of the paper",
    "unknown": "No cause is known",
}
PAPER, SETUP, SAMPLE, READING, UNKNOWN = CAUSES
_FILE = "causes.yaml"
_GAP_LEFT = 0.5  # the most that another set-up or reading may leave


@dataclass(frozen=True)
class Proposal:
    """The claim is checked again with whichever of the last four fields are given."""

    cause: str
    claims: Sequence[str]  # ids, with * for any text
    because: str
    under: str = ""  # a set-up of the experiment's ``about.again``
    value: str = ""  # another named value of the experiment
    printed: str = ""  # what the paper prints or implies at ``line``
    line: int = 0

    @property
    def can_fail(self) -> bool:
        """A bound on the very value that differs, such as VR >= 0, holds whatever the cause is."""
        return bool(self.value or self.under or not self.printed.startswith(("<", ">")))

    def covers(self, claim: Claim) -> bool:
        return any(fnmatchcase(claim.id, pattern) for pattern in self.claims)


def load_proposals(extra_dir: Path | None = None) -> list[Proposal]:
    proposals = []
    for path in (folder / _FILE for folder in (extra_dir, CONFIG_DIR) if folder):
        for position, entry in enumerate((path.is_file() and read_yaml(path)) or [], start=1):
            try:
                proposals.append(_validated(Proposal(**entry)))
            except (TypeError, ValueError) as error:
                raise InputError(
                    f"{path}, entry {position}: {error}. docs/paper/verification.md has the format."
                ) from error
    return proposals


def _validated(proposal: Proposal) -> Proposal:
    if proposal.cause not in CAUSES:
        raise ValueError(f"cause: {proposal.cause} is none of {', '.join(CAUSES)}")
    if not isinstance(proposal.claims, list) or not isinstance(proposal.printed, str):
        raise TypeError("give `claims` as a list, and `printed` in quotes")
    if proposal.cause == PAPER and not (proposal.printed and proposal.line):
        raise ValueError("the cause `paper` needs the other place: give `printed` and `line`")
    if proposal.cause not in (PAPER, UNKNOWN) and not (proposal.under or proposal.value):
        raise ValueError(f"the cause `{proposal.cause}` needs evidence: give `under` or `value`")
    Claim("", "", "", proposal.printed or "true", "", "", 0).accepted()
    return proposal


def explain(
    checks: Sequence[Check], results: Results, proposals: Sequence[Proposal]
) -> list[Check]:
    return [
        replace(c, cause=_cause(c, results[c.claim.experiment, c.protocol], proposals))
        if (c.protocol, c.verdict) == (REFERENCE_PROTOCOL, DIFFERS)
        else c
        for c in checks
    ]


def _cause(check: Check, result: Result, proposals: Sequence[Proposal]) -> Cause:
    if check.variant:
        return Cause(UNKNOWN, "The run is a variant, so the paper is not judged by it")
    own, tried = [p for p in proposals if p.covers(check.claim)], []
    for proposal in (p for p in own if p.cause != UNKNOWN):
        found, borne_out = _test(proposal, check, result)
        if borne_out:
            return found
        if proposal.under:
            tried.append(found.evidence)
    default = "Only the last digit differs" if check.gap == LAST_DIGIT else "No cause was found"
    because = next((p.because for p in own if p.cause == UNKNOWN), default)
    return Cause(UNKNOWN, because, f"not explained: {'; '.join(tried)}" if tried else "")


def _test(proposal: Proposal, check: Check, result: Result) -> tuple[Cause, bool]:
    claim, values, how = check.claim, result.values, "we measure"
    if proposal.under:
        repeat = result.repeats.get(proposal.under)
        if repeat is None or repeat.error:
            why = f"failed with {repeat.error}" if repeat else "was not run"
            return Cause(evidence=f"the set-up {proposal.under} {why}"), False
        failed = f", where {repeat.failed_fits:,} fits failed," * bool(repeat.failed_fits)
        values, how = repeat.values, f"with {' '.join(repeat.settings)}{failed} we measure"
    other = replace(claim, value=proposal.value or claim.value)
    if proposal.printed:
        other = replace(other, printed=proposal.printed, standard_error=math.nan)
    if proposal.value:
        other = replace(other, kind=MEDIAN, limits=None)
    if other.value not in values:
        return Cause(evidence=f"{how} no {other.value}"), False
    again = check_value(other, check.protocol, values[other.value])
    evidence = f"{how} {again.show(again.measured)}" + f" for {other.value}" * bool(proposal.value)
    if proposal.printed:
        is_number = not (other.is_bound or other.is_predicate)
        lines = f"line {claim.line}" + f" against line {proposal.line}" * (
            claim.line != proposal.line
        )
        theirs = f", which gives {other.printed}" * is_number
        evidence = f"{lines}{theirs}; {evidence}"
    else:
        if proposal.cause == SAMPLE:
            evidence += f", in a range of {again.show(again.low)} to {again.show(again.high)}"
        evidence += f", verdict {again.verdict}"
    remeasured = again.measured if proposal.under or proposal.value else math.nan
    found = Cause(proposal.cause, proposal.because, evidence, remeasured)
    if proposal.cause == SAMPLE and result.values[claim.value].basis.is_papers:
        return found, False
    if _meets(again) and not _is_nearer(proposal, check, again):
        return replace(found, evidence=f"{evidence}, but not much nearer"), False
    return found, proposal.can_fail and _meets(again)


def _meets(again: Check) -> bool:
    return again.gap == LAST_DIGIT or again.verdict not in (DIFFERS, NOT_CHECKED)


def _is_nearer(proposal: Proposal, check: Check, again: Check) -> bool:
    """A range that has only grown is no evidence, unless the sample's noise is the cause.

    Even then it must have two ends: a range that is open above would hold any large value.
    """
    if again.claim.is_predicate or (proposal.printed and again.claim.is_bound):
        return again.offset == 0
    if check.claim.is_predicate or (proposal.cause == SAMPLE and math.isfinite(again.high)):
        return True
    return again.offset <= check.offset * (1 if proposal.cause == PAPER else _GAP_LEFT)

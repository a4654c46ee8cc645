"""The one rule that turns a printed value and a measured one into a verdict."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from experiments.harness.results import Result, Results, Value
from experiments.harness.scoring.statistics import quotient
from experiments.harness.tables import csv_bytes, number
from experiments.harness.verify.claims import NEVER, Claim
from experiments.harness.verify.ranges import Range, our_range
from experiments.harness.verify.variants import touching

# The protocol whose purpose is to regenerate the printed numbers.
REFERENCE_PROTOCOL = "published"
_COUNTS = "sample_counts"  # names its values by the ids of other experiments' claims
VERDICTS = ("reproduced", "differs", "inconclusive", "not_checked")
REPRODUCED, DIFFERS, INCONCLUSIVE, NOT_CHECKED = VERDICTS
GAPS = ("material", "small", "last digit")
MATERIAL, SMALL, LAST_DIGIT = GAPS
FEWEST_SERIES = 30
WIDEST_SHARE = 0.5  # of the printed value, for half of the interval
SMALL_DISTANCE = 0.05
_LARGEST_LAST_DIGIT = 0.25  # One unit of a single printed digit can be most of the value.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Cause:
    name: str = ""
    because: str = ""
    evidence: str = ""
    remeasured: float = math.nan

    @property
    def sentence(self) -> str:
        return f"{self.because} ({self.evidence})." if self.evidence else f"{self.because}."


@dataclass(frozen=True)
class Check:
    claim: Claim
    protocol: str
    verdict: str
    reason: str
    measured: float = math.nan
    low: float = math.nan
    high: float = math.nan
    simulated: bool = False
    variant: tuple[str, ...] = ()  # the changed settings that touch it
    weak: str = ""  # why it tells little
    cause: Cause | None = None

    @property
    def informative(self) -> bool:
        return self.verdict in (REPRODUCED, DIFFERS) and not self.weak and not self.variant

    @property
    def offset(self) -> float:
        """From the printed value."""
        printed = self.claim.nearest(self.measured)
        return 0.0 if printed == self.measured else abs(self.measured - printed)

    @property
    def distance(self) -> float:
        """The offset as a share of the printed value; undefined for a statement."""
        if self.verdict == NOT_CHECKED or self.claim.is_predicate:
            return math.nan
        return self.offset and quotient(self.offset, abs(self.claim.nearest(self.measured)))

    @property
    def gap(self) -> str:
        """How far off a claim that differs is."""
        if self.verdict != DIFFERS:
            return ""
        if self.offset <= 1.5 * self.claim.last_digit and self.distance <= _LARGEST_LAST_DIGIT:
            return LAST_DIGIT
        return SMALL if self.distance < SMALL_DISTANCE else MATERIAL

    def show(self, value: float) -> str:
        """A value in the claim's own style, with one more digit."""
        if self.claim.is_predicate and not math.isnan(value):
            return "true" if value else "false"
        if "e" in self.claim.printed or 0 < abs(value) < 1e-5 or abs(value) >= 1e7:
            return number(value, ".1e")
        decimals = len(self.claim.printed.rpartition(" ")[2].partition(".")[2])
        if 0 < abs(value) < 10**-decimals:
            return number(value, ".2g")
        return number(value, f",.{decimals + (not float(value).is_integer() or decimals > 0)}f")


def check(claim: Claim, protocol: str, result: Result | None) -> Check:
    if result is None:
        return Check(claim, protocol, NOT_CHECKED, "the experiment was not run")
    if result.error:
        return Check(claim, protocol, NOT_CHECKED, f"the experiment failed: {result.error}")
    if result.skip_reason:
        return Check(claim, protocol, NOT_CHECKED, f"skipped: {result.skip_reason}")
    if claim.value not in result.values:
        reason = result.skipped.get(claim.value, "these settings do not yield the value")
        return Check(claim, protocol, NOT_CHECKED, reason)
    value = result.values[claim.value]
    return check_value(claim, protocol, value, touching(result.changed, value))


def check_value(claim: Claim, protocol: str, value: Value, variant: Sequence[str] = ()) -> Check:
    ours = our_range(claim, value)
    verdict, reason = _judge(claim, value, ours)
    variant = () if verdict == NOT_CHECKED else tuple(variant)
    if variant:
        reason = f"variant ({' '.join(variant)}): {reason}"
    found = (value.value, ours.low, ours.high, value.basis.simulated, variant)
    return Check(claim, protocol, verdict, reason, *found)


def _judge(claim: Claim, value: Value, ours: Range) -> tuple[str, str]:
    basis = value.basis
    if basis.simulated:
        return NOT_CHECKED, "simulated data"
    if basis.is_table:
        return NOT_CHECKED, "measured on data.table, which the paper never saw"
    if 0 < basis.m5_days < claim.m5_days:
        return (
            NOT_CHECKED,
            f"too little data: {basis.m5_days} days for the paper's {claim.m5_days:,}",
        )
    if math.isnan(value.value):
        return NOT_CHECKED, "undefined on this data"
    lowest, highest = claim.accepted()
    lowest, highest = lowest - _ROUNDING * abs(lowest), highest + _ROUNDING * abs(highest)
    if claim.kind == NEVER and not lowest <= value.value <= highest:
        return DIFFERS, "a counter-example refutes it"
    needed = 0 if claim.theorem else min(FEWEST_SERIES, claim.n or FEWEST_SERIES)
    if not basis.is_papers and basis.size < needed:
        theirs = f" for the paper's {claim.n:,}" * bool(claim.n)
        return NOT_CHECKED, f"too little data: {basis.size} series{theirs}"
    if math.isnan(ours.low):
        return NOT_CHECKED, "can be checked only on the paper's own sample"
    if ours.high < lowest or ours.low > highest:
        return DIFFERS, "does not hold" if claim.is_predicate else f"outside {ours.name}"
    if lowest <= ours.low and ours.high <= highest:
        return REPRODUCED, "holds" if claim.is_predicate else "within the printed precision"
    if ours.blind:
        return INCONCLUSIVE, ours.blind
    if claim.is_predicate or claim.is_bound:
        return INCONCLUSIVE, "holds in some resamples and not in others"
    if (ours.high - ours.low) / 2 > max(WIDEST_SHARE * abs(lowest + highest) / 2, claim.last_digit):
        return INCONCLUSIVE, f"{ours.name} is too wide to tell"
    return REPRODUCED, f"within {ours.name}"


def verify(claims: Sequence[Claim], results: Results, protocols: Sequence[str]) -> list[Check]:
    return [_best_check(claim, protocol, results) for claim in claims for protocol in protocols]


def _best_check(claim: Claim, protocol: str, results: Results) -> Check:
    """A count that its experiment's sample cannot check may be known from the whole catalog."""
    own = check(claim, protocol, results.get((claim.experiment, protocol)))
    on_catalog = replace(claim, experiment=_COUNTS, value=claim.id)
    counted = check(on_catalog, protocol, results.get((_COUNTS, protocol)))
    if own.verdict != NOT_CHECKED or counted.verdict == NOT_CHECKED:
        return own
    return replace(counted, reason=f"{counted.reason}, counted on the whole catalog")


def to_csv(checks: Sequence[Check]) -> bytes:
    header = ["id", "protocol", "printed", "measured", "low", "high", "verdict", "reason"]
    header += ["headline", "simulated", "experiment", "value", "says", "place", "line", "quantity"]
    header += ["kind", "informative", "weak", "variant"]
    header += ["distance", "gap", "cause", "explanation", "remeasured"]
    lines: list[Sequence[str | float]] = [header]
    for c in checks:
        claim, cause = c.claim, c.cause or Cause()
        lines.append(
            [
                *(claim.id, c.protocol, claim.printed),
                *(c.measured, c.low, c.high, c.verdict, c.reason),
                *(str(claim.headline).lower(), str(c.simulated).lower(), claim.experiment),
                *(claim.value, claim.says, claim.place, claim.line, claim.quantity),
                *(claim.kind, str(c.informative).lower(), c.weak, " ".join(c.variant)),
                *(c.distance, c.gap, cause.name),
                *(cause.sentence if c.cause else "", cause.remeasured),
            ]
        )
    return csv_bytes(lines)

"""The one rule that turns a printed value and a measured one into a verdict."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from experiments.harness.claims import Claim
from experiments.harness.results import Result, Results, Value
from experiments.harness.tables import csv_bytes, number

VERDICTS = ("reproduced", "differs", "inconclusive", "not_checked")
REPRODUCED, DIFFERS, INCONCLUSIVE, NOT_CHECKED = VERDICTS
FEWEST_SERIES = 30
WIDEST_SHARE = 0.5  # of the printed value, for half of the interval
_ROUNDING = 1e-12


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

    def show(self, value: float) -> str:
        """A value in the claim's own style, with one more digit."""
        if self.claim.is_predicate and not math.isnan(value):
            return "true" if value else "false"
        if "e" in self.claim.printed or 0 < abs(value) < 1e-5 or abs(value) >= 1e7:
            return number(value, ".1e")
        decimals = len(self.claim.printed.partition(".")[2])
        if 0 < abs(value) < 10**-decimals:
            return number(value, ".2g")
        return number(value, f",.{decimals + (not value.is_integer() or decimals > 0)}f")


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
    low, high = _interval(claim, value)
    verdict, reason = _judge(claim, value, low, high)
    return Check(claim, protocol, verdict, reason, value.value, low, high, value.basis.simulated)


def _interval(claim: Claim, value: Value) -> tuple[float, float]:
    """Where the paper's run could have landed, had it done what ours did."""
    point, basis = value.value, value.basis
    if basis.is_papers and not value.stochastic:
        return point, point
    if math.isnan(value.low):
        return math.nan, math.nan
    low, high = min(value.low, point), max(value.high, point)
    if basis.is_papers or not claim.n or claim.is_predicate or math.isinf(point):
        return low, high
    # The paper's sample has noise of its own, and the variances of the two add.
    stretch = math.sqrt(1 + basis.size / claim.n)
    return point - stretch * (point - low), point + stretch * (high - point)


def _judge(claim: Claim, value: Value, low: float, high: float) -> tuple[str, str]:
    basis = value.basis
    if basis.simulated:
        return NOT_CHECKED, "simulated data"
    if basis.is_table:
        return NOT_CHECKED, "measured on data.table, which the paper never saw"
    if not basis.is_papers and basis.size < min(FEWEST_SERIES, claim.n):
        return NOT_CHECKED, f"too little data: {basis.size} series for the paper's {claim.n:,}"
    if 0 < basis.m5_days < claim.m5_days:
        return (
            NOT_CHECKED,
            f"too little data: {basis.m5_days} days for the paper's {claim.m5_days:,}",
        )
    if math.isnan(value.value):
        return NOT_CHECKED, "undefined on this data"
    if math.isnan(low):
        return NOT_CHECKED, "can be checked only on the paper's own sample"
    lowest, highest = claim.accepted()
    lowest, highest = lowest - _ROUNDING * abs(lowest), highest + _ROUNDING * abs(highest)
    yardstick = "the printed precision" if low == high else "the bootstrap interval"
    if high < lowest or low > highest:
        return DIFFERS, "does not hold" if claim.is_predicate else f"outside {yardstick}"
    if lowest <= low and high <= highest:
        return REPRODUCED, "holds" if claim.is_predicate else "within the printed precision"
    if claim.is_predicate or math.isinf(highest - lowest):
        return INCONCLUSIVE, "holds in some resamples and not in others"
    if (high - low) / 2 > max(WIDEST_SHARE * abs(lowest + highest) / 2, highest - lowest):
        return INCONCLUSIVE, "the bootstrap interval is too wide to tell"
    return REPRODUCED, f"within {yardstick}"


def verify(claims: Sequence[Claim], results: Results, protocols: Sequence[str]) -> list[Check]:
    return [
        check(claim, protocol, results.get((claim.experiment, protocol)))
        for claim in claims
        for protocol in protocols
    ]


def to_csv(checks: Sequence[Check]) -> bytes:
    header = ["id", "protocol", "printed", "measured", "low", "high", "verdict", "reason"]
    header += ["headline", "simulated", "experiment", "value", "says", "place", "line", "quantity"]
    lines: list[Sequence[str | float]] = [header]
    for c in checks:
        claim = c.claim
        lines.append(
            [
                *(
                    claim.id,
                    c.protocol,
                    claim.printed,
                    c.measured,
                    c.low,
                    c.high,
                    c.verdict,
                    c.reason,
                ),
                *(str(claim.headline).lower(), str(c.simulated).lower(), claim.experiment),
                *(claim.value, claim.says, claim.place, claim.line, claim.quantity),
            ]
        )
    return csv_bytes(lines)

"""Stored results and their verdicts, arranged for a reader. Every sentence is computed here."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from experiments.harness.report import conclusions
from experiments.harness.report.cells import Position, printed_cells
from experiments.harness.results import Result, Results
from experiments.harness.verify.causes import CAUSES, Proposal, explain
from experiments.harness.verify.claims import Claim
from experiments.harness.verify.verdicts import (
    DIFFERS,
    GAPS,
    NOT_CHECKED,
    REFERENCE_PROTOCOL,
    REPRODUCED,
    VERDICTS,
    Check,
    check,
    verify,
)
from experiments.harness.verify.weakness import mark_weak

_READINGS, _READINGS_TABLE, _NO_SNAP = "readings", "readings_conclusions", "no_snap"
KINDS = {"audit": "The audit", "paper": "The paper's tables and figures", "ours": "Past the paper"}


@dataclass(frozen=True)
class Row:
    """One claim, with its check under each protocol."""

    claim: Claim
    checks: list[Check]
    conflicts: list[Claim]


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    kind: str
    order: int
    results: list[Result]
    rows: list[Row]

    def distinct_results(self) -> list[Result]:
        """An experiment that sets every switch itself gives one result for all protocols."""
        usable = [result for result in self.results if not result.error]
        same = len(usable) == len(self.results) and usable[0].same_for_all
        return self.results[:1] if same else self.results


@dataclass(frozen=True)
class Mismatches:
    cause: str
    title: str
    by_explanation: dict[str, list[Check]]

    def count(self, gap: str = "") -> int:
        return sum(gap in ("", c.gap) for checks in self.by_explanation.values() for c in checks)


@dataclass(frozen=True)
class Review:
    protocols: list[str]
    rows: list[Row]
    sections: list[Section]
    manifest: dict[str, Any]
    out: Path

    @classmethod
    def of(
        cls,
        claims: Sequence[Claim],
        results: Results,
        manifest: dict[str, Any],
        out: Path,
        proposals: Sequence[Proposal] = (),
    ) -> Review:
        protocols = sorted({protocol for _, protocol in results})
        checks = mark_weak(verify(claims, results, protocols), results)
        explained = iter(explain(checks, results, proposals))
        rows = [
            Row(claim, [next(explained) for _ in protocols], _conflicts(claim, claims))
            for claim in claims
        ]
        sections = []
        for name in sorted({name for name, _ in results}):
            own = [results[name, p] for p in protocols if (name, p) in results]
            about = next((result.about for result in own if result.about), {})
            own_rows = [row for row in rows if row.claim.experiment == name]
            title, kind = about.get("title", name), about.get("kind", "paper")
            sections.append(Section(name, title, kind, about.get("order", 0), own, own_rows))
        return cls(protocols, rows, sorted(sections, key=lambda s: s.order), manifest, out)

    @property
    def checks(self) -> list[Check]:
        return [check for row in self.rows for check in row.checks]

    @property
    def leading_protocol(self) -> str:
        return REFERENCE_PROTOCOL if REFERENCE_PROTOCOL in self.protocols else self.protocols[0]

    @property
    def results(self) -> list[Result]:
        return [result for section in self.sections for result in section.results]

    @property
    def headlines(self) -> list[Row]:
        """Those of the experiments that ran, in the paper's order; unchecked ones last."""
        rows = [row for section in self.sections for row in section.rows if row.claim.headline]
        return sorted(rows, key=lambda row: row.checks[0].verdict == NOT_CHECKED)

    def of_kind(self, kind: str) -> list[Section]:
        return [section for section in self.sections if section.kind == kind]

    def counts(self, protocol: str) -> dict[str, int]:
        found = Counter(c.verdict for c in self.under(protocol))
        return {verdict: found[verdict] for verdict in VERDICTS}

    def differing_headlines(self, experiments: Sequence[str]) -> list[str]:
        return [
            check.claim.id
            for row in self.headlines
            for check in row.checks
            if row.claim.experiment in experiments
            and (check.protocol, check.verdict) == (REFERENCE_PROTOCOL, DIFFERS)
            and not check.variant
        ]

    def under(self, protocol: str) -> list[Check]:
        return [check for check in self.checks if check.protocol == protocol]

    def breakdowns(self) -> list[Counter[str]]:
        """For each protocol, every claim once, by what its check is worth."""
        return [
            Counter("variant" if c.variant else c.weak or c.verdict for c in self.under(protocol))
            for protocol in self.protocols
        ]

    def overview(self) -> list[str]:
        sentences = [conclusions.tally(self.under(p), p) for p in self.protocols]
        if not any(sentences):
            sentences = ["These results do not judge the paper's own run."]
        sentences.append(conclusions.causes_in_words(self.checks))
        sentences.append(conclusions.unsettled(self.under(self.leading_protocol), self.results))
        return list(filter(None, sentences))

    def conclusions(self) -> list[tuple[Claim, str]]:
        rows = [row for section in self.sections for row in section.rows if row.claim.conclusion]
        return [(row.claim, text) for row in rows if (text := conclusions.outcome(row.checks))]

    def readings(self) -> Result | None:
        """The audit that tries each reading of the paper's text."""
        found = (r for r in self.results if r.experiment == _READINGS and r.values)
        return next(found, None)

    def readings_table(self) -> dict[str, Any] | None:
        """Under how many readings each of the paper's conclusions holds."""
        tables = readings.tables if (readings := self.readings()) else []
        return next((table for table in tables if table["label"] == _READINGS_TABLE), None)

    def why(self) -> list[tuple[Section, str]]:
        """The leading sentence of each other audit."""
        leading = [(s, s.results[0]) for s in self.of_kind("audit") if s.name != _READINGS]
        return [
            (section, caveat(result) + result.sentences[0])
            for section, result in leading
            if result.sentences and not result.skip_reason
        ]

    def mismatches(self) -> list[Mismatches]:
        """By cause, and within it by explanation; material gaps first."""
        groups = []
        for name, title in CAUSES.items():
            found: dict[str, list[Check]] = {}
            for one in sorted(self.checks, key=lambda c: not c.claim.headline):
                if one.cause and one.cause.name == name and not one.variant:
                    found.setdefault(one.cause.because, []).append(one)
            for checks in found.values():
                checks.sort(key=lambda check: GAPS.index(check.gap))
            if found:
                groups.append(Mismatches(name, title, found))
        return groups

    def set_ups(self) -> list[str]:
        """What each set-up that explains a mismatch costs elsewhere: none is a better default."""
        lost: dict[str, list[bool]] = {}
        for section in self.sections:
            result = next((r for r in section.results if r.protocol == REFERENCE_PROTOCOL), None)
            if result and (repeat := result.repeats.get(_NO_SNAP)):
                again = replace(result, values=repeat.values)
                lost.setdefault(repeat.settings[0], []).extend(
                    check(row.claim, result.protocol, again).verdict == DIFFERS
                    for row in section.rows
                    if check(row.claim, result.protocol, result).verdict == REPRODUCED
                )
        return [
            "The verdicts are those of the documented set-up, not of one that explains a mismatch. "
            f"With {setting}, {sum(found):,} of the {len(found):,} claims that reproduce in the "
            "same experiments would differ."
            for setting, found in lost.items()
        ]

    def unchecked_reasons(self) -> list[tuple[str, int]]:
        """Why claims went unchecked under the first protocol, commonest first."""
        unchecked = [row.checks[0] for row in self.rows if row.checks[0].verdict == NOT_CHECKED]
        kinds = (re.split(r":|(?<=series) of ", check.reason)[0] for check in unchecked)
        return Counter(kinds).most_common()

    def printed_cells(self, result: Result, table: dict[str, Any]) -> dict[Position, list[Check]]:
        own = [c for c in self.under(result.protocol) if c.claim.experiment == result.experiment]
        return printed_cells(table, own)

    def preview(self, result: Result, label: str) -> bytes | None:
        path = self.out / result.folder / f"{label}.png"
        return path.read_bytes() if path.is_file() else None


def caveat(result: Result) -> str:
    """What must stand before a sentence that is shown away from its experiment."""
    variant = f"Variant ({' '.join(result.changed)}): " * bool(result.changed)
    return "Simulated data: " * result.simulated + variant


def _conflicts(claim: Claim, claims: Sequence[Claim]) -> list[Claim]:
    if not claim.quantity:
        return []
    return [c for c in claims if c.quantity == claim.quantity and c.printed != claim.printed]

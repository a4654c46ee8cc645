"""Stored results and their verdicts, arranged for a reader. Every sentence is computed here."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from experiments.harness.claims import Claim
from experiments.harness.results import Result, Results
from experiments.harness.verdicts import DIFFERS, NOT_CHECKED, VERDICTS, Check, verify

# The protocol whose purpose is to regenerate the printed numbers.
REFERENCE_PROTOCOL = "published"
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
class Review:
    protocols: list[str]
    rows: list[Row]
    sections: list[Section]
    manifest: dict[str, Any]
    out: Path

    @classmethod
    def of(
        cls, claims: Sequence[Claim], results: Results, manifest: dict[str, Any], out: Path
    ) -> Review:
        protocols = sorted({protocol for _, protocol in results})
        rows = [
            Row(claim, verify([claim], results, protocols), _conflicts(claim, claims))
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
    def results(self) -> list[Result]:
        return [result for section in self.sections for result in section.results]

    @property
    def headlines(self) -> list[Row]:
        """Those of the experiments that ran, in the paper's order; unchecked ones last."""
        rows = [row for section in self.sections for row in section.rows if row.claim.headline]
        return sorted(rows, key=lambda row: row.checks[0].verdict == NOT_CHECKED)

    def of_kind(self, kind: str) -> list[Section]:
        return [section for section in self.sections if section.kind == kind]

    def counts(self, protocol: str, headline: bool = False) -> dict[str, int]:
        rows = [row for row in self.rows if row.claim.headline or not headline]
        found = Counter(c.verdict for row in rows for c in row.checks if c.protocol == protocol)
        return {verdict: found[verdict] for verdict in VERDICTS}

    def differing_headlines(self, experiments: Sequence[str]) -> list[str]:
        return [
            check.claim.id
            for row in self.headlines
            for check in row.checks
            if row.claim.experiment in experiments
            and (check.protocol, check.verdict) == (REFERENCE_PROTOCOL, DIFFERS)
        ]

    def overview(self) -> list[str]:
        sentences = []
        for protocol in self.protocols:
            reproduced, differ, inconclusive, unchecked = self.counts(protocol, True).values()
            if checked := reproduced + differ + inconclusive:
                sentences.append(
                    f"Under {protocol}, of {checked} headline claims checked: {reproduced} "
                    f"reproduced, {differ} differing, {inconclusive} inconclusive. "
                    f"{unchecked} more could not be checked."
                )
        return sentences or ["No headline claim could be checked in these results."]

    def why(self) -> list[tuple[Section, str]]:
        """The leading sentence of each audit."""
        leading = [(section, section.results[0]) for section in self.of_kind("audit")]
        return [
            (section, "Simulated data: " * result.simulated + result.sentences[0])
            for section, result in leading
            if result.sentences
        ]

    def unchecked_reasons(self) -> list[tuple[str, int]]:
        """Why claims went unchecked under the first protocol, commonest first."""
        unchecked = [row.checks[0] for row in self.rows if row.checks[0].verdict == NOT_CHECKED]
        return Counter(check.reason.partition(":")[0] for check in unchecked).most_common()

    def data_used(self) -> list[str]:
        shapes = (result.provenance.get("shapes", {}) for result in self.results)
        return sorted({shape for used in shapes for shape in used.values()})

    def preview(self, result: Result, label: str) -> bytes | None:
        path = self.out / result.folder / f"{label}.png"
        return path.read_bytes() if path.is_file() else None


def _conflicts(claim: Claim, claims: Sequence[Claim]) -> list[Claim]:
    if not claim.quantity:
        return []
    return [c for c in claims if c.quantity == claim.quantity and c.printed != claim.printed]

"""Choosing and ordering tables and figures, and shortening their captions."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import Any

from experiments.harness.findings import SIMULATED
from experiments.harness.results import Result

Exhibit = dict[str, Any]  # a table or a figure, as a Result stores it

# The paper's labels, in its order.
LABELS = {
    "tables": (
        *("kernel_families", "bandwidth", "protocol", "scale_validation", "structural_baselines"),
        *("reliability", "favorita", "synthetic_extended", "hyperparams", "sensitivity"),
        *("promo_density", "calendar_noise", "timing_shift", "decomposition", "inventory"),
        *("pooling_comparison", "structural_baselines_favorita", "kernel_ablation"),
        *("edmd_spectral", "dict_robustness", "edmd_spectral_favorita", "edmd_cross_dataset"),
    ),
    "figures": (
        *("rmse_trap", "cost_ratio", "adversarial", "architecture", "synthetic_ccf"),
        *("favorita_vr", "real_kernels", "edmd_validation", "edmd_pseudospectra"),
        *("edmd_transient", "edmd_pseudospectra_favorita", "edmd_transient_favorita"),
    ),
}
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z∞])")


def of_the_paper(results: Sequence[Result], kind: str) -> list[tuple[int, Result, Exhibit]]:
    """The "tables" or "figures" that the paper has too, each with its number there."""
    made = {one["label"]: (result, one) for result in results for one in getattr(result, kind)}
    numbered = enumerate(LABELS[kind], start=1)
    return [(number, *made[label]) for number, label in numbered if label in made]


def for_the_appendix(results: Sequence[Result]) -> list[tuple[Result, Exhibit]]:
    """The paper's tables in its order, then those behind its text, then the audit's."""
    return [(result, table) for _, result, table in of_the_paper(results, "tables")] + [
        (result, table)
        for kind in ("paper", "audit")
        for result in results
        for table in result.tables
        if result.about.get("kind", "paper") == kind and table["label"] not in LABELS["tables"]
    ]


def new_in(
    exhibit: Exhibit, result: Result, first: Result, shown: Collection[str] | None = None
) -> str:
    """The caption, less what the one above it says, or the same one under the ``first`` protocol.

    ``shown`` has the labels that the page shows, if not all.
    """
    on_page = [e for e in (*result.figures, *result.tables) if shown is None or e["label"] in shown]
    earlier = on_page[: on_page.index(exhibit)][-1:]
    if result is not first:
        same_kind = first.tables if exhibit in result.tables else first.figures
        earlier += [other for other in same_kind if other["label"] == exhibit["label"]]
    said = {sentence for other in earlier for sentence in _SENTENCE_END.split(other["caption"])}
    said = said - {f"{SIMULATED}."} | {f"Protocol: {result.protocol}."}
    return " ".join(s for s in _SENTENCE_END.split(exhibit["caption"]) if s not in said)

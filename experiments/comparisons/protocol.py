"""Which result rests on how many series, read from the samples that the experiments draw."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module

from experiments.comparisons import paired_comparison, structural_baselines_favorita
from experiments.comparisons.comparison import CD, XGBOOST
from experiments.harness.data.samples import NO_DATA, Basis, Sample
from experiments.harness.findings import Findings
from experiments.harness.running.discovery import experiment_module
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_MACHINE_BOUND = (
    *("catalog_minutes", "seconds_per_series.pooled_kernel", "seconds_per_series.own_kernel"),
    *("pooling_speedup", "peak_memory_gb"),
)
# Experiment -> its result, and its baselines where its settings do not list them.
_PAPERS_ROWS: dict[str, tuple[str, Sequence[str]]] = {
    "scale_validation": ("CD at catalog scale", ()),
    "paired_comparison": ("VR and safety stock, paired", paired_comparison.BASELINES),
    "structural_baselines": ("Accuracy against all baselines", ()),
    "patchtst": ("VR against a transformer without the calendar", ["patchtst"]),
    "cost_ratio": ("Inventory cost and the h/p crossover", [XGBOOST]),
    "favorita": ("A second data set", [XGBOOST]),
    "promo_density": ("Sensitivity to promotion density", [XGBOOST]),
}
_ADDED_ROWS: dict[str, tuple[str, Sequence[str]]] = {
    "reliability": ("Spread of errors, in each draw", ()),
    "inventory": ("Parts of the inventory cost", [XGBOOST]),
    "structural_baselines_favorita": ("Structural models", structural_baselines_favorita.BASELINES),
    "sensitivity": ("Sensitivity to eventfulness", ["vanilla_xgboost"]),
    "sarimax": ("A seasonal ARIMA with chosen orders", ["arimax", "sarimax"]),
}
_MOST_NAMED = 4
_BYTES_A_FLOAT = 8


def _baselines(study: Study, fixed: Sequence[str]) -> str:
    listed = [name for name in study.settings.get("methods", fixed) if name != CD]
    if len(listed) > _MOST_NAMED:
        return f"{len(listed)} methods, with those added here"
    return ", ".join(study.method(name).label for name in listed) or "none"


def run(study: Study, out: Findings) -> None:
    table = Table(
        "protocol",
        "The series that each result of this run draws, before any filter.",
        ["Claim / result", "Dataset", "N (series)", "Baselines"],
        added_columns=["Experiment"],
    )
    sources = []
    for title, rows in (("", _PAPERS_ROWS), ("Added here: the other comparisons", _ADDED_ROWS)):
        table.block(title)
        for name, (result, fixed) in rows.items():
            theirs = study.of(name)
            drawn: Sample = import_module(experiment_module(name, {})).sample(theirs)
            basis = drawn.basis
            data = f"simulated {basis.data}" if basis.simulated else basis.data
            table.row(result, data, Num(len(drawn), ",.0f"), _baselines(theirs, fixed), name)
            out.record(drawn, {f"{name}.series": len(drawn)})
            sources.append(Basis(basis.data, basis.size, basis.is_papers, basis.simulated))
    out.table(table, *sources)
    design = study.settings.design_matrix
    entries = design.days * design.channels * (study.config.method.cd.max_lag + 1)
    out.record(NO_DATA, {"design_matrix_mb": entries * _BYTES_A_FLOAT / 1e6})
    out.skip(_MACHINE_BOUND, "run times and memory use hold only for the authors' machine")

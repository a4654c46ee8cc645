"""Audit: does an estimator find carry-over, or EDMD non-normality, where there can be none?"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from cd import edmd
from cd.options import check_count
from cd.panel import Panel
from experiments.audit.placebo_kernels import show_kernels
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_MOST_CATEGORIES = 6
_EDMD = {
    "radius": "Spectral radius ρ",
    "gap": "Numerical less spectral abscissa, ω − α",
    "henrici_commutator": "Henrici number (commutator)",
    "max_norm": "Largest norm of a power",
    "transient_factor": "Transient factor",
}


def _diagnostics(study: Study, history: Panel) -> edmd.Diagnostics:
    recipe = study.settings.edmd
    snapshots = edmd.gather(
        history, edmd.Dictionary(recipe.dictionary, recipe.delays, recipe.constant)
    )
    model = edmd.fit_model(snapshots, recipe.ridge, recipe.cutoff)
    return edmd.diagnose(model.operator, recipe.steps)


def _edmd(study: Study, out: Findings, sample: Sample) -> None:
    history, generator = sample.history, np.random.default_rng(study.settings.seed)
    real = _diagnostics(study, history)
    shuffled = [
        _diagnostics(study, replace(history, demand=generator.permuted(history.demand, axis=1)))
        for _ in range(study.settings.edmd_shuffles)
    ]
    table = Table(
        "placebo_edmd",
        f"The global EDMD operator on real demand, and on {len(shuffled)} copies in which each "
        "series' training days are in random order, so that no day depends on the one before. A "
        "delay embedding shifts its state by one place a day, which is non-normal in itself.",
        ["Diagnostic", "Real", "Shuffled, median", "Lowest", "Highest"],
    )
    medians = {}
    for name, title in _EDMD.items():
        values = [getattr(one, name) for one in shuffled]
        medians[name] = st.median(values)
        found = (getattr(real, name), medians[name], min(values), max(values))
        table.row(title, *(Num(value, ".3f") for value in found))
    out.table(table, sample)
    out.say(
        f"EDMD's ω − α is {real.gap:.2f} on real demand and {medians['gap']:.2f} on time-shuffled "
        f"demand; its transient factor is {real.transient_factor:.1f} and "
        f"{medians['transient_factor']:.1f}."
    )


def run(study: Study, out: Findings) -> None:
    check_count("experiment.edmd_shuffles", study.settings.edmd_shuffles, 1)
    sample = study.m5().with_events().draw(study.settings.sample_size, study.settings.seed)
    sizes = Counter(np.char.lower(sample.panel.labels["category"]).tolist())
    categories = sorted(name for name, _ in sizes.most_common(_MOST_CATEGORIES))
    wanted = study.settings.featured_category
    featured = wanted if wanted in categories else categories[0]
    show_kernels(study, out, "placebo_calendar", sample, categories, featured)
    _edmd(study, out, sample.first(study.settings.edmd_sample_size))

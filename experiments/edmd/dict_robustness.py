"""Non-normality of the global EDMD operator on M5 under four dictionaries of observables."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from experiments.edmd import koopman
from experiments.edmd import koopman_tables as columns
from experiments.edmd.koopman import GLOBAL, Fits
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_DICTIONARIES = {
    "linear": "Linear",
    "quadratic": "Quadratic (≤ 2)",
    "full_quadratic": "Full-quadratic + cross",
    "cubic": "Cubic (≤ 3)",
}
_BY_CATEGORY = "quadratic"
_PAPERS = ("gap", "henrici_commutator", "transient_factor")
_ADDED = ("radius", "henrici_departure")


def sample(study: Study) -> Sample:
    return study.m5().draw(study.settings.sample_size, study.settings.seed)


def _summarise(fits: Mapping[str, Fits], rows: NDArray[np.intp]) -> dict[str, float]:
    found = {kind: one.on(rows) for kind, one in fits.items()}
    if not all(found.values()):
        return {}
    overall = {kind: operators[GLOBAL] for kind, operators in found.items()}
    values = koopman.spectral_values(overall) | koopman.nature(overall)
    values |= koopman.spectral_values(found[_BY_CATEGORY], f"{_BY_CATEGORY}.")
    values |= koopman.ranges(found[_BY_CATEGORY].values(), f"{_BY_CATEGORY}.")
    for kind, operator in overall.items():
        values[f"{kind}.dimension"] = len(operator.model.operator)
    for name in _PAPERS:
        steps = pairwise(values[f"{kind}.{name}"] for kind in _DICTIONARIES)
        values[f"{name}.rises"] = all(poorer < richer for poorer, richer in steps)
    return values


def run(study: Study, out: Findings) -> None:
    settings, drawn = study.settings, sample(study)
    fits = {
        kind: Fits(drawn.history, koopman.Recipe(kind, **settings.edmd), kind == _BY_CATEGORY)
        for kind in _DICTIONARIES
    }
    by_category = fits[_BY_CATEGORY]
    listed = drawn.dataset.categories(settings.categories)
    operators = koopman.Operators(drawn, by_category, listed, settings.replicates)
    values = operators.measure(out, lambda rows: _summarise(fits, rows))
    operators.skip_absent(out, f"{_BY_CATEGORY}.")

    recipe = by_category.recipe
    constant = " A constant is among the observables, which fixes an eigenvalue at about 1."
    table = Table(
        "dict_robustness",
        f"Non-normality of the global EDMD operator on {study.data_name} under each dictionary, "
        f"with ridge {recipe.ridge:g}.{constant * recipe.constant} {columns.HENRICI_NOTE} The "
        f"transient factor is the largest norm of the first {recipe.steps} powers of K, each "
        "divided by that power of the spectral radius.",
        ["Observable dictionary", "dim", *columns.headings(_PAPERS)],
        added_columns=columns.headings(_ADDED),
    )

    def add_row(label: str, operator: koopman.Operator) -> None:
        dimension = Num(len(operator.model.operator), ".0f")
        table.row(label, dimension, *columns.cells(operator, _PAPERS + _ADDED))

    for kind, label in _DICTIONARIES.items():
        add_row(label, fits[kind].whole[GLOBAL])
    table.block(f"Each category, {_BY_CATEGORY} dictionary")
    for name in operators.present(operators.listed):
        add_row(by_category.label(name), by_category.whole[name])
    out.table(table, operators)

    factors = ", ".join(f"{values[f'{kind}.transient_factor']:.1f}" for kind in _DICTIONARIES)
    henrici = "rises" if values["henrici_commutator.rises"] else "does not rise"
    out.say(
        f"From the linear to the cubic dictionary the transient factor is {factors}. "
        f"The Henrici number {henrici} at every step."
    )

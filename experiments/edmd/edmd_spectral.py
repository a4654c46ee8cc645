"""Spectra and non-normality of the EDMD operators on M5."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cd.panel import Panel
from experiments.edmd import koopman
from experiments.edmd import koopman_tables as columns
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import Table

sample = koopman.m5_sample
_ADDED = (*columns.HENRICI, "max_norm", "transient_factor")


def _summarise(found: Mapping[str, koopman.Operator]) -> dict[str, float]:
    return koopman.spectral_values(found) | koopman.ranges(found.values()) | koopman.nature(found)


def _shuffled(history: Panel, seed: int) -> Panel:
    """Each series' days in random order: the same sales, with no dynamics."""
    return replace(history, demand=np.random.default_rng(seed).permuted(history.demand, axis=1))


def _against_shuffled(
    real: koopman.Fits, control: koopman.Fits, rows: NDArray[np.intp]
) -> dict[str, float]:
    """An operator on delays shifts its state, which makes it non-normal on any data."""
    ours, theirs = (fits.on(rows)[koopman.GLOBAL].diagnostics.gap for fits in (real, control))
    return {"shuffled.gap": theirs, "beyond_shuffled": ours > theirs}


def run(study: Study, out: Findings) -> None:
    operators = koopman.m5_operators(study)
    fits = operators.fits
    operators.measure(out, lambda rows: _summarise(fits.on(rows)))
    shuffled = _shuffled(operators.sample.history, study.settings.seed)
    control = koopman.Fits(shuffled, fits.recipe, by_category=False)
    against = operators.measure(out, lambda rows: _against_shuffled(fits, control, rows))
    operators.skip_absent(out)
    if foods := fits.whole.get("foods"):
        sizes = {"foods.series": foods.series, "foods.thousand_days": foods.transitions / 1000}
        out.record(operators, sizes)
    else:
        out.skip(["foods.series", "foods.thousand_days"], "the sample has no series of foods")

    table = Table(
        "edmd_spectral",
        "Spectral radius, spectral abscissa and numerical abscissa of the EDMD operators on "
        f"{study.data_name}. {columns.HENRICI_NOTE} {columns.growth_note(fits.recipe.steps)}"
        + operators.absence_note(operators.listed),
        ["Operator", *columns.headings(columns.SPECTRUM)],
        added_columns=columns.headings(_ADDED),
    )
    for name in operators.present([*operators.listed, koopman.GLOBAL]):
        table.row(fits.label(name), *columns.cells(fits.whole[name], columns.SPECTRUM + _ADDED))
    out.table(table, operators)
    out.say(koopman.describe(fits.whole))
    out.say(
        f"The global operator's gap is {fits.whole[koopman.GLOBAL].diagnostics.gap:.2f}, and "
        f"{against['shuffled.gap']:.2f} with each series' days shuffled."
    )

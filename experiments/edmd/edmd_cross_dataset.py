"""EDMD on M5 and on Favorita side by side: its operators, and its kernels inside CD."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from experiments.edmd import koopman
from experiments.edmd import koopman_forecasts as forecasts
from experiments.edmd import koopman_tables as columns
from experiments.edmd.koopman import GLOBAL, Operators
from experiments.edmd.koopman_forecasts import EDMD, PARAMETRIC
from experiments.harness.findings import Findings
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number

sample = forecasts.favorita_comparison_sample
_SPECTRAL = ("radius", "gap", "max_norm")
_ACCURACY = {"variance_ratio": ".4f", "wmape": ".3f"}
_ADDED = {"safety_stock": ".3f", "volume": ".3f"}


def _measure_spectra(out: Findings, prefix: str, operators: Operators) -> None:
    operators.measure(out, lambda rows: koopman.spectral_values(operators.fits.on(rows), prefix))
    operators.skip_absent(out, prefix)


def _measure_forecasts(out: Findings, prefix: str, scores: Scores) -> dict[str, float]:
    def statistic(rows: NDArray[np.intp]) -> dict[str, float]:
        values = forecasts.compare(scores.take(rows))
        if forecasts.BOOSTED in scores:
            values |= forecasts.variance_statements(values)
        return {prefix + name: value for name, value in values.items()}

    return {name.removeprefix(prefix): v for name, v in out.measure(scores, statistic).items()}


def _measure_contrast(out: Findings, m5: Operators, favorita: Operators) -> None:
    """Favorita's series are resampled against M5's operator as it stands."""
    reference = m5.fits.whole[GLOBAL].diagnostics

    def statistic(rows: NDArray[np.intp]) -> dict[str, float]:
        found = favorita.fits.on(rows).get(GLOBAL)
        return {
            f"favorita_larger.{name}": getattr(found.diagnostics, name) > getattr(reference, name)
            for name in ("gap", "max_norm")
            if found
        }

    favorita.measure(out, statistic)


def _scored(values: Mapping[str, float], method: str | None) -> list[Cell]:
    names = [(f"{method}.{metric}", spec) for metric, spec in (_ACCURACY | _ADDED).items()]
    return [Num(values[name], spec) if name in values else "—" for name, spec in names]


def _add_operators(
    table: Table, operators: Operators, wanted: Sequence[str], values: Mapping[str, float]
) -> None:
    table.block()
    fits = operators.fits
    for name in operators.present([*wanted, GLOBAL]):
        scored = _scored(values, EDMD[GLOBAL] if name == GLOBAL else None)
        spectral = columns.cells(fits.whole[name], _SPECTRAL)
        table.row(operators.sample.dataset.name, fits.label(name), *spectral, *scored)


def run(study: Study, out: Findings) -> None:
    study.require_m5("the comparison of the paper's two data sets")
    m5, favorita = koopman.m5_operators(study), koopman.favorita_operators(study)
    _measure_spectra(out, "m5.", m5)
    _measure_spectra(out, "favorita.", favorita)
    _measure_contrast(out, m5, favorita)
    m5_scores = forecasts.m5_comparison(study)
    scores = forecasts.with_boosted(study, forecasts.favorita_comparison(study), sample(study))
    m5_values = _measure_forecasts(out, "m5.", m5_scores)
    values = _measure_forecasts(out, "favorita.", scores)

    families = study.settings.families
    table = Table(
        "edmd_cross_dataset",
        "EDMD operators on both data sets, and the forecasts of CD with the global operator's "
        f"kernel. Max Transient is the largest norm of the first {m5.fits.recipe.steps} powers of "
        f"K. Volume is forecast units over actual units. {forecasts.CLEAN_NOTE}"
        + favorita.absence_note(families),
        ["Dataset", "Operator", *columns.headings(_SPECTRAL), "VR (median)", "wMAPE (median)"],
        added_columns=["Safety stock (median)", "Volume"],
    )
    _add_operators(table, m5, m5.listed, m5_values)
    _add_operators(table, favorita, families, values)
    table.block("Other forecasts of the same series")
    for scored, found in ((m5_scores, m5_values), (scores, values)):
        for method in (s.method for s in scored if s.method.name != EDMD[GLOBAL]):
            blank = ["—"] * len(_SPECTRAL)
            table.row(
                scored.sample.dataset.name, method.label, *blank, *_scored(found, method.name)
            )
    out.table(table, m5, favorita, m5_scores, scores)

    own, learned = (
        number(values[f"{name}.variance_ratio"], ".4f") for name in (PARAMETRIC, EDMD[GLOBAL])
    )
    out.say(
        f"On Favorita, CD's median VR is {own} with each series' parametric kernel and {learned} "
        f"with the global EDMD kernel (Wilcoxon p = {number(values[f'{EDMD[GLOBAL]}.p'], '.2g')})."
    )

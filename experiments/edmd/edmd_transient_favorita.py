"""Transient growth of the EDMD operators on Favorita."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from cd import edmd
from experiments.edmd import koopman
from experiments.edmd.koopman_figures import show_transients
from experiments.harness.findings import Findings
from experiments.harness.study import Study

sample = koopman.favorita_sample


def _summarise(found: Mapping[str, koopman.Operator]) -> dict[str, float]:
    values = koopman.spectral_values(found) | koopman.ranges(found.values())
    values["bread_bakery_strongest"] = koopman.leads(found, "bread_bakery", "transient_factor")
    if overall := found.get(koopman.GLOBAL):
        norms = edmd.power_norms(overall.model.operator, overall.steps)
        ratios = norms / overall.diagnostics.radius ** np.arange(len(norms))
        values["global.peak_day"] = float(np.argmax(ratios))
    return values


def run(study: Study, out: Findings) -> None:
    operators = koopman.favorita_operators(study)
    operators.measure(out, lambda rows: _summarise(operators.fits.on(rows)))
    operators.skip_absent(out)
    show_transients(out, "edmd_transient_favorita", operators, study.settings)

"""Transient growth of the EDMD operators on M5."""

from __future__ import annotations

from collections.abc import Mapping

from experiments.edmd import koopman
from experiments.edmd.koopman_figures import show_transients
from experiments.harness.findings import Findings
from experiments.harness.study import Study

sample = koopman.m5_sample


def _summarise(found: Mapping[str, koopman.Operator]) -> dict[str, float]:
    return koopman.ranges(found.values()) | {
        "hobbies_strongest": koopman.leads(found, "hobbies", "transient_factor")
    }


def run(study: Study, out: Findings) -> None:
    operators = koopman.m5_operators(study)
    operators.measure(out, lambda rows: _summarise(operators.fits.on(rows)))
    show_transients(out, "edmd_transient", operators, study.settings)

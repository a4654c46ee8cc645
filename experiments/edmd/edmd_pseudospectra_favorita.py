"""Pseudospectra of the EDMD operators on Favorita."""

from __future__ import annotations

from experiments.edmd import koopman
from experiments.edmd.koopman_figures import show_pseudospectra
from experiments.harness.findings import Findings
from experiments.harness.study import Study

sample = koopman.favorita_sample


def run(study: Study, out: Findings) -> None:
    show_pseudospectra(
        out, "edmd_pseudospectra_favorita", koopman.favorita_operators(study), study.settings
    )

"""Pseudospectra of the EDMD operators on M5."""

from __future__ import annotations

from experiments.edmd import koopman
from experiments.edmd.koopman_figures import show_pseudospectra
from experiments.harness.findings import Findings
from experiments.harness.study import Study

sample = koopman.m5_sample


def run(study: Study, out: Findings) -> None:
    show_pseudospectra(out, "edmd_pseudospectra", koopman.m5_operators(study), study.settings)

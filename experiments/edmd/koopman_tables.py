"""The columns that the tables of EDMD operators share."""

from __future__ import annotations

from collections.abc import Sequence

from experiments.edmd.koopman import Operator
from experiments.harness.tables import Formula, Num

_COLUMNS: dict[str, tuple[str | Formula, str, str]] = {  # heading, format, unit
    "radius": (Formula(r"\rho(K)", "ρ(K)"), ".3f", ""),
    "abscissa": (Formula(r"\alpha(K)", "α(K)"), ".3f", ""),
    "numerical_abscissa": (Formula(r"\omega(K)", "ω(K)"), ".3f", ""),
    "gap": (Formula(r"\omega - \alpha", "ω − α"), ".3f", ""),
    "henrici_commutator": ("Henrici", ".2f", ""),
    "henrici_departure": ("Departure", ".2f", ""),
    "max_norm": ("Max Transient", ".2f", "×"),
    "transient_factor": ("Transient factor", ".2f", "×"),
}
SPECTRUM = ("radius", "abscissa", "numerical_abscissa", "gap")
HENRICI = ("henrici_commutator", "henrici_departure")
HENRICI_NOTE = (
    "Henrici is the Frobenius norm of K'K − KK' over the squared norm of K; Departure is the "
    "Henrici number as the paper's text defines it, from the eigenvalues."
)


def growth_note(steps: int) -> str:
    return (
        f"Max Transient is the largest norm of the first {steps} powers of K; the transient factor "
        "divides each by that power of the spectral radius."
    )


def headings(diagnostics: Sequence[str]) -> list[str | Formula]:
    return [_COLUMNS[name][0] for name in diagnostics]


def cells(operator: Operator, diagnostics: Sequence[str]) -> list[Num]:
    return [
        Num(getattr(operator.diagnostics, name), _COLUMNS[name][1], unit=_COLUMNS[name][2])
        for name in diagnostics
    ]

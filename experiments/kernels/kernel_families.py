"""The kernel families that the library has, each with an example that the library computes."""

from __future__ import annotations

from cd.kernels import KERNEL_FAMILIES, family_curves
from experiments.harness.data.samples import NO_DATA
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Formula, Num, Table

# family -> what it models, its name, its formula and its parameters
_DESCRIPTIONS: dict[str, tuple[Cell, ...]] = {
    "impulse": ("Event day only", "Impulse", Formula("[k = 0]", "[k = 0]"), "None"),
    "exponential": (
        "Fading carry-over",
        "Exponential decay",
        Formula(r"e^{-k/\tau}", "exp(−k/τ)"),
        Formula(r"\tau > 0", "τ > 0"),
    ),
    "doe": (
        "Surge, then a dip",
        "Difference of exponentials",
        Formula(r"\alpha e^{-k/\tau_1} - \beta e^{-k/\tau_2}", "α exp(−k/τ1) − β exp(−k/τ2)"),
        Formula(r"\alpha > \beta > 0,\ \tau_1 < \tau_2", "α > β > 0, τ1 < τ2"),
    ),
    "gamma": (
        "Peak that may come late",
        "Gamma",
        Formula(r"(k + 1)^{s - 1} e^{-k/\tau}", "(k + 1)^(s − 1) exp(−k/τ)"),
        Formula(r"s > 0,\ \tau > 0", "s > 0, τ > 0"),
    ),
}
_NOT_IN_THE_PAPERS_TABLE = "gamma"


def run(study: Study, out: Findings) -> None:
    lags = list(study.settings.lags)
    table = Table(
        "kernel_families",
        "The kernel families, at lag k. CD scales each kernel to 1 at lag 0, as the examples are.",
        ["Event Dynamics", "Kernel Family", "Formula (k ≥ 0)", "Parameters"],
        added_columns=["Example", *(f"k = {lag}" for lag in lags)],
    )
    for family in KERNEL_FAMILIES:
        if family == _NOT_IN_THE_PAPERS_TABLE:
            table.block("Added here")
        parameters = dict(study.settings.examples[family])
        curve = family_curves(family, max(lags, default=0), **parameters)
        example = ", ".join(f"{name} {value:g}" for name, value in parameters.items())
        table.row(*_DESCRIPTIONS[family], example, *(Num(curve[lag], ".2f") for lag in lags))
    out.table(table, NO_DATA)

"""The settings that this run uses, read from its configuration."""

from __future__ import annotations

import inspect

from cd.detrending import detrend
from experiments.harness.data.samples import NO_DATA
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Formula, Num, Table

# name -> label, symbol, unit
_ROWS = {
    "max_lag": ("Maximum kernel lag", Formula("n", "n"), " days"),
    "pre_event_window": ("Pre-event window", Formula(r"w_{\mathrm{pre}}", "w_pre"), " days"),
    "lambda_smooth": ("Smoothness penalty", Formula(r"\lambda_{\mathrm{smooth}}", "λ_smooth"), ""),
    "lambda_sparse": ("Sparsity penalty", Formula(r"\lambda_{\mathrm{sparse}}", "λ_sparse"), ""),
    "horizon": ("Forecast horizon", Formula("h", "h"), " days"),
    "lead_time": ("Lead time (inventory)", Formula("L", "L"), " days"),
    "holding_cost": ("Holding cost", Formula("h", "h"), " per unit"),
    "stockout_cost": ("Stockout cost", Formula("p", "p"), " per unit"),
    "service_level": ("Service level", Formula(r"\alpha", "α"), ""),
    "huber_threshold": ("Huber delta (detrending)", Formula(r"\delta", "δ"), ""),
    "detrending_rounds": ("IRLS max iterations", Formula(r"I_{\mathrm{detrend}}", "I_detrend"), ""),
    "steps": ("ISTA steps", Formula(r"I_{\mathrm{ISTA}}", "I_ISTA"), ""),
    "tolerance": ("Solver tolerance (relative gap)", Formula(r"\epsilon", "ε"), ""),
}
_ADDED = {
    "kernel_estimator": "Kernel estimator",
    "lambda_kernel": "Ridge penalty on kernels",
    "kernel_family": "Kernel family",
    "pooling": "Pooling",
    "gating": "Gating day",
    "solver": "Solver",
    "shock_rule": "Future shocks",
    "stream_a": "Baseline extrapolation",
}


def run(study: Study, out: Findings) -> None:
    model = vars(study.method("cd").forecaster)
    settings = model | dict(study.config.inventory) | {"horizon": study.config.horizon}
    settings["detrending_rounds"] = inspect.signature(detrend).parameters["max_rounds"].default
    solver, estimator = model["solver"], model["kernel_estimator"]
    unused = {
        "tolerance" if solver == "fixed_steps" else "steps": f"not used by {solver}",
        "pre_event_window" if estimator == "ridge" else "lambda_kernel": f"not used by {estimator}",
    }

    def cell(name: str, unit: str = "") -> Cell:
        value = unused.get(name, settings[name])
        return value if isinstance(value, str) else Num(value, "g", unit=unit)

    table = Table("hyperparams", "The settings of this run.", ["Parameter", "Symbol", "Value"])
    for name, (label, symbol, unit) in _ROWS.items():
        shown = cell(name, unit)
        table.row(label, symbol, shown)
        if isinstance(shown, Num):
            out.record(NO_DATA, {name: shown.value})
    table.block("Added here")
    for name, label in _ADDED.items():
        table.row(label, "", cell(name))
    out.table(table, NO_DATA)
    for name, reason in unused.items():
        out.skip([name], reason)

"""The paper's five falsification tests, each reported as it comes out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cd import metrics
from cd.panel import Floats
from experiments.harness.data.samples import synthetic
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table
from experiments.synthetic.generator import (
    Series,
    as_panel,
    as_sample,
    authors_series,
    authors_strata,
)
from experiments.synthetic.kernel_recovery import cd_model, own_kernels, parameter_errors

# Only on this set-up can a single series be compared with the printed digits.
_AUTHORS_SERIES = {"seed": 42, "days": 500, "promotions": 20, "noise_sd": 4, "recovery_noise_sd": 2}
_AUTHORS_HORIZON = 28
# Test -> its label, what it measures, what that must be below, and their format.
_TESTS = {
    "recovery": ("1. Kernel recovery: worse time constant's error (%)", "error", "limit", ".1f"),
    "sparsity": ("2. Non-zero shocks: kernel, identity", "kernel", "identity", ".0f"),
    "variance": ("3. Variance Ratio of the forecast", "ratio", "limit", ".4f"),
    "causality": ("4. Test RMSE: causal, non-causal", "causal", "non_causal", ".6f"),
    "smoothness": ("5. Norm of differences: baseline, demand", "baseline", "raw", ".2f"),
}
_IN_SAMPLE = {"in_sample": ("4. In-sample RMSE: causal, non-causal", "causal", "non_causal", ".6f")}
_TIE_PASSES = ("causality", "in_sample")  # the claim is only that non-causal does not improve


def _recovery(study: Study, series: Sequence[Series]) -> dict[str, Floats]:
    kernels = own_kernels(cd_model(study), as_panel(series))
    errors = parameter_errors(kernels, [one.kernel for one in series])
    return {
        "recovery.tau1": errors["tau1"],
        "recovery.tau2": errors["tau2"],
        "recovery.error": np.maximum(errors["tau1"], errors["tau2"]),
        "recovery.limit": np.full(len(series), study.settings.recovery_limit),
    }


def _decompositions(study: Study, series: Sequence[Series]) -> tuple[dict[str, Floats], str]:
    """Fits of all days, which forecast nothing; and a remark on those that went wrong."""
    panel, last = as_panel(series), slice(-study.config.horizon, None)
    model = cd_model(study, pooling="sku", solver=study.settings.converged_solver)
    fits = causal, identity, non_causal = [
        replace(model, operator=form).decompose(panel)
        for form in ("causal", "identity", "non_causal")
    ]
    demand = panel.demand.astype(np.float64)
    values = {
        "sparsity.kernel": causal.diagnostics["nonzeros"],
        "sparsity.identity": identity.diagnostics["nonzeros"],
        "smoothness.baseline": causal.diagnostics["smoothness"],
        "smoothness.raw": np.linalg.norm(np.diff(demand), axis=1),
        "in_sample.causal": metrics.rmse(demand[:, last], causal.fit[:, last]),
        "in_sample.non_causal": metrics.rmse(demand[:, last], non_causal.fit[:, last]),
    }
    stopped = sum(int(np.sum(fit.diagnostics["converged"] != 1)) for fit in fits)
    stand_ins = sum(int(np.sum(fit.diagnostics["fallback"] == 1)) for fit in fits)
    return values, (
        f"of {len(fits) * len(series)} fits of all days, {stopped} reached no optimum and "
        f"{stand_ins} used a stand-in kernel"
    )


def _forecasts(study: Study, series: Sequence[Series], name: str) -> dict[str, Floats]:
    converged = {"pooling": "sku", "solver": study.settings.converged_solver}
    methods = [
        study.method("cd", pooling="sku"),
        study.method("cd", **converged).named("cd_causal", "CD, causal, converged"),
        study.method("cd", **converged, operator="non_causal").named(
            "cd_non_causal", "CD, non-causal, converged"
        ),
    ]
    scores = study.evaluate(as_sample(series, study.config.horizon), methods, name=name)
    return {
        "variance.ratio": scores["cd"]["variance_ratio"],
        "variance.limit": np.ones(len(series)),
        "variance.volume": scores["cd"]["forecast_units"] / scores["cd"]["actual_units"],
        "causality.causal": scores["cd_causal"]["rmse"],
        "causality.non_causal": scores["cd_non_causal"]["rmse"],
    }


def _outcomes(
    study: Study, series: Sequence[Series], for_recovery: Sequence[Series], name: str
) -> tuple[dict[str, Floats], str]:
    """Named values for each series. A test whose quantity is undefined has not passed."""
    values, remark = _decompositions(study, series)
    values |= _recovery(study, for_recovery) | _forecasts(study, series, name)
    for test, (_, measured, limit, _) in (_TESTS | _IN_SAMPLE).items():
        ours, theirs = values[f"{test}.{measured}"], values[f"{test}.{limit}"]
        passed = ours <= theirs if test in _TIE_PASSES else ours < theirs
        values[f"{test}.passes"] = passed.astype(np.float64)
        with np.errstate(divide="ignore", invalid="ignore"):
            values[f"{test}.reduction"] = 100 * (1 - ours / theirs)
    missing = int(np.isnan(values["recovery.error"]).sum())
    return values, f"{remark}; {missing} series had no kernel for test 1"


def run(study: Study, out: Findings) -> None:
    settings, set_up, horizon = study.settings, study.settings.series, study.config.horizon
    noisy, quiet = (
        authors_series(np.random.RandomState(set_up.seed), set_up.days, set_up.promotions, noise)
        for noise in (set_up.noise_sd, set_up.recovery_noise_sd)
    )
    single, remark = _outcomes(study, [noisy], [quiet], "single")
    values = {name: float(column[0]) for name, column in single.items()}
    passed = [test for test in _TESTS if values[f"{test}.passes"]]
    # The paper counts test 4, a tie to its printed digits, neither way.
    as_printed = set(passed) - {"causality"} == {"sparsity", "variance", "smoothness"}
    values |= {"passed": len(passed), "three_pass": as_printed}
    is_papers = dict(set_up) == _AUTHORS_SERIES and horizon == _AUTHORS_HORIZON
    basis = synthetic(1, is_papers, f"One series of the authors' generator: {remark}.")
    out.record(basis, values)

    strata = authors_strata(settings.stratified_size, set_up.seed)
    members = [one for stratum in strata.values() for one in stratum]
    many, remark = _outcomes(study, members, members, "stratified")
    stratified = replace(basis, note=f"Their stratified set of {len(members)} series: {remark}.")

    table = Table(
        "falsification",
        "The five tests. Each passes if the first figure is below the second; test 4 also on a "
        "tie. Tests 2, 4 and 5 use the converged solver, as the authors' did, and test 3 the "
        f"protocol's, whose forecast totals {values['variance.volume']:.2f} of actual demand. "
        f"Tests 3 and 4 forecast the last {horizon} days without seeing them.",
        ["Test", "Measured", "Against", "Outcome"],
        ["Passes on the stratified set"],
    )
    for title, tests in (
        ("", _TESTS),
        ("As the authors ran it: those days fitted too", _IN_SAMPLE),
    ):
        table.block(title)
        for test, (label, measured, limit, spec) in tests.items():
            table.row(
                label,
                *(Num(values[f"{test}.{name}"], spec) for name in (measured, limit)),
                "passed" if values[f"{test}.passes"] else "failed",
                Num(many[f"{test}.passes"].sum(), ".0f", unit=f" of {len(members)}"),
            )
    out.table(table, basis, stratified)
    failed = ", ".join(test for test in _TESTS if test not in passed) or "none"
    out.say(
        f"{len(passed)} of {len(_TESTS)} tests pass (failed: {failed}). The causal operator's RMSE "
        f"is {values['causality.causal']:.3f} on held-out days and "
        f"{values['in_sample.causal']:.3f} when they are fitted too, as in the authors' run."
    )

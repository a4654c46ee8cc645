"""Whether Theorem 1's assumptions hold at the weights that CD runs with."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from cd.kernels import family_curves
from cd.operator import build_operator
from cd.panel import Floats, Panel
from cd.streams import SMALLEST_SHOCK
from experiments.harness.scoring import statistics as st
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table
from experiments.kernels.cd_variants import all_hold, below
from experiments.synthetic.generator import MAX_LAG, Series
from experiments.synthetic.kernel_recovery import cd_model
from experiments.synthetic.operators import shared_operators
from experiments.synthetic.theorems import geometry

Row = Mapping[str, float]
_CONSTANTS = {
    "column_norm": ("(A2) Largest column norm", ".2f"),
    "gamma": ("(A3) Incoherence γ", ".2f"),
    "kappa": ("(A4) Restricted eigenvalue κ", ".3f"),
    "weight": ("(A5) Least sparsity weight", ",.0f"),
    "kindest_weight": ("(A5) The same with γ = 1 and no smoothing bias", ",.1f"),
}
_CONDITIONS = {
    "a2": "(A2) Columns of norm at most 1",
    "a3": "(A3) γ > 0",
    "a4": "(A4) κ > 0",
    "a5": "(A5) The weight in use is enough",
    "kindest_a5": "(A5) The same with γ = 1 and no smoothing bias",
    "beta_min": "β-min at the weight in use",
    "all": "(A3) to (A5) together",
}


def assess(
    design: geometry.Design,
    baseline: Floats,
    shocks: Floats,
    noise_sd: float,
    smooth: float,
    weight: float,
) -> Row:
    """The constants and conditions of one series; none if it has no shock.

    Where (A2) fails, the least weight is scaled by the column norm, as the paper provides.
    """
    gamma, kappa = design.constants(shocks)
    if math.isnan(gamma):
        return {}
    scale, noise = max(design.column_norm, 1), geometry.noise_correlation(noise_sd, len(shocks))
    bias = math.sqrt(smooth) * geometry.roughness(baseline)
    least = 4 * scale * (noise + bias) / gamma if gamma > 0 else math.inf
    kindest, sizes = 4 * scale * noise, np.abs(shocks[shocks != 0])
    row = {
        "column_norm": design.column_norm,
        "gamma": gamma,
        "kappa": kappa,
        "weight": least,
        "kindest_weight": kindest,
        "a2": design.column_norm <= 1,
        "a3": gamma > 0,
        "a4": kappa > 0,
        "a5": weight >= least,
        "kindest_a5": weight >= kindest,
        "beta_min": below(st.quotient(2 * weight * math.sqrt(len(sizes)), kappa), sizes.min()),
    }
    return row | {"all": all_hold(row[name] for name in ("a3", "a4", "a5"))}


def with_known_truth(study: Study, series: Sequence[Series], noise_sd: float) -> list[Row]:
    """With the true kernel, scaled to 1 at lag 0 as CD's are, under the protocol's gating."""
    model, rows = cd_model(study), []
    smooth, weight = float(model.lambda_smooth), model.lambda_sparse
    for one in series:
        kernels = [one.kernel.curve(), family_curves("impulse", MAX_LAG)]
        design = geometry.Design.of(build_operator(one.events, kernels, model.gating), smooth)
        # The generator's promotion kernel is not 1 at lag 0, so its shocks are rescaled to match.
        shocks = one.shocks * np.where(one.events[1] > 0, 1, one.kernel.alpha - one.kernel.beta)
        rows.append(assess(design, one.baseline, shocks, noise_sd, smooth, weight))
    return rows


def with_fitted_truth(study: Study, history: Panel) -> list[Row]:
    """The optimum's own baseline, shocks and residuals stand in for the unknown truth."""
    model, rows = cd_model(study), []
    smooth, weight = float(model.lambda_smooth), model.lambda_sparse
    for demand, operator in shared_operators(study, history):
        design = geometry.Design.of(operator, smooth)
        found = geometry.decompose(demand, operator, smooth, weight)
        for i in np.flatnonzero(found.converged):
            baseline, shocks = found.baseline[i], found.shocks[i]
            noise_sd = float(np.std(demand[i] - baseline - operator @ shocks))
            shocks = shocks * (np.abs(shocks) > SMALLEST_SHOCK)
            rows.append(assess(design, baseline, shocks, noise_sd, smooth, weight))
    return rows + [{}] * (len(history) - len(rows))


def summarise(rows: Sequence[Row]) -> dict[str, float]:
    assessed = [row for row in rows if row]
    return {
        **{name: st.median([row[name] for row in assessed]) for name in _CONSTANTS},
        **{name: 100 * st.mean([row[name] for row in assessed]) for name in _CONDITIONS},
        "assessed": len(assessed),
        "left_out": len(rows) - len(assessed),
    }


def assumptions_table(study: Study, summaries: Mapping[str, Row]) -> Table:
    model = cd_model(study)
    table = Table(
        "theory_assumptions",
        f"Theorem 1's assumptions at the weights in use ({model.lambda_smooth:g} for smoothness, "
        f"{model.lambda_sparse:g} for sparsity), with the protocol's operator. On "
        f"{study.data_name} the truth is unknown, so the optimum's own shocks, baseline and "
        "residuals stand in for it. No weight is enough (∞) where γ is not positive. (A1) only "
        "names the baseline's roughness.",
        ["Quantity", *summaries],
    )
    counts = {"assessed": "Assessed", "left_out": "Left out: no shock, or no optimum"}
    for title, rows in (
        ("Median over series", _CONSTANTS),
        ("Series that meet it (%)", {name: (text, ".0f") for name, text in _CONDITIONS.items()}),
        ("Series", {name: (text, ".0f") for name, text in counts.items()}),
    ):
        table.block(title)
        for name, (label, spec) in rows.items():
            table.row(label, *(Num(summary[name], spec) for summary in summaries.values()))
    return table

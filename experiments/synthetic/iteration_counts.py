"""How many iterations detrending and the decomposition take to reach the paper's tolerance."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.special import huber

from cd.detrending import detrend
from cd.panel import Floats
from cd.solvers import solve
from cd.solvers.layouts import Columns
from cd.solvers.problem import Penalties
from cd.solvers.proximal import safe_step, take_steps
from cd.solvers.reference import ReferenceProblem
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number
from experiments.synthetic.kernel_recovery import cd_model
from experiments.synthetic.operators import shared_operators

_ROWS = {
    "irls": "Stage 1, IRLS: relative change of the objective",
    "irls_trend": "Stage 1, IRLS: largest change of the trend (the code's rule)",
    "ista": "Stage 3, ISTA from zero",
    "ista_warm": "Stage 3, ISTA from the previous series' optimum",
    "osqp_warm": "Stage 3, OSQP from the previous series' optimum",
}
_LEVELS = {"min": 0, "lower_quartile": 25, "median": 50, "upper_quartile": 75, "max": 100}
_FIRST_CHECK, _CHECK_GROWTH = 10, 0.02


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed).ours()


def irls_rounds(demand: Floats, rule: str, smooth: float, tolerance: float, limit: int) -> Floats:
    """The first round that changes each series' objective by at most this share; else infinity."""
    rounds, before = np.full(len(demand), np.inf), np.full(len(demand), np.inf)
    for count in range(1, limit + 1):
        rows = np.flatnonzero(np.isinf(rounds))
        if not len(rows):
            break
        trend = detrend(demand[rows], rule, smooth, count)
        misfit = huber(trend.threshold[:, None], demand[rows] - trend.values).sum(axis=1)
        objective = misfit + smooth / 2 * (np.diff(trend.values) ** 2).sum(axis=1)
        rounds[rows[np.abs(before[rows] - objective) <= tolerance * objective]] = count
        before[rows] = objective
    return rounds


def ista_steps(
    demand: Floats,
    operator: sparse.csc_array,
    penalties: Penalties,
    start: tuple[Floats, Floats],
    target: float,
    limit: int,
) -> float:
    """The steps from a baseline and shocks until the objective is at most the target."""
    columns, taken = Columns.of(operator), 0
    step, (baseline, shocks) = safe_step(columns, penalties), (np.array([part]) for part in start)
    while penalties.objective(demand - baseline - operator @ shocks[0], baseline, shocks) > target:
        if taken >= limit:
            return np.inf
        run = max(_FIRST_CHECK, int(_CHECK_GROWTH * taken))
        take_steps(demand[None], columns, penalties, step, run, False, baseline, shocks)
        taken += run
    return taken


def _counts(study: Study, demand: Floats, operator: sparse.csc_array) -> dict[str, Floats]:
    settings, model = study.settings, cd_model(study)
    smooth, tolerance = float(model.lambda_smooth), settings.tolerance
    rule, limit = model.huber_threshold, settings.max_rounds
    trend = detrend(demand, rule, smooth, limit)
    counts = {
        "irls": irls_rounds(demand, rule, smooth, tolerance, limit),
        "irls_trend": np.where(trend.converged, trend.rounds, np.inf),
        **{name: np.full(len(demand), np.nan) for name in ("ista", "ista_warm", "osqp_warm")},
    }
    penalties = Penalties(smooth, float(model.lambda_sparse), (1, 2))
    best = solve(demand, operator, lambda_smooth=smooth, lambda_sparse=penalties.sparse)
    targets = best.objective + tolerance * np.maximum(best.objective, 1)
    problem, zeros = ReferenceProblem(operator, penalties), np.zeros(demand.shape[1])
    limit = settings.max_steps
    for i, y in enumerate(demand):
        starts = {"ista": (zeros, zeros)}
        baseline, _, steps = problem.solve(
            y, "OSQP", warm_start=True, eps_abs=tolerance, eps_rel=tolerance, max_iter=limit
        )
        if i:  # The first series of a calendar has no predecessor.
            starts["ista_warm"] = (best.baseline[i - 1], best.shocks[i - 1])
            solved = steps < limit and np.isfinite(baseline).all()
            counts["osqp_warm"][i] = steps if solved else np.inf
        for name, start in starts.items() if best.converged[i] else ():
            counts[name][i] = ista_steps(y, operator, penalties, start, targets[i], limit)
    return counts


def _summarise(counts: Mapping[str, Floats], rows: np.ndarray) -> dict[str, float]:
    values = {}
    for name, column in counts.items():
        kept = st.defined(column[rows])
        for summary, level in _LEVELS.items():  # No interpolation, as a count may be infinite.
            found = np.percentile(kept, level, method="nearest") if len(kept) else np.nan
            values[f"{name}.{summary}"] = float(found)
    return values


def run(study: Study, out: Findings) -> None:
    settings, drawn = study.settings, sample(study)
    parts: dict[str, list[float]] = {name: [] for name in _ROWS}
    for demand, operator in shared_operators(study, drawn.history):
        for name, column in _counts(study, demand, operator).items():
            parts[name] += column.tolist()
    counts = {
        name: np.append(parts[name], [np.nan] * (len(drawn) - len(parts[name]))) for name in _ROWS
    }
    values = out.measure(drawn, lambda rows: _summarise(counts, rows))

    table = Table(
        "iteration_counts",
        f"Iterations to a tolerance of {settings.tolerance:g}, on the objective of the paper's "
        "text with the protocol's operator. ISTA takes the step of the paper's Lipschitz bound "
        "until it is that close to the certified optimum; OSQP uses its own stopping rule. ∞ means "
        f"over {settings.max_rounds:,} rounds or {settings.max_steps:,} steps. The first series of "
        "each calendar has no warm start. The sample is this project's.",
        ["Iteration", "Series", "Fewest", "25%", "Median", "75%", "Most", "Over the limit"],
    )
    for name, label in _ROWS.items():
        table.row(
            label,
            Num(len(st.defined(counts[name])), ".0f"),
            *(Num(values[f"{name}.{summary}"], ",.0f") for summary in _LEVELS),
            Num(np.isinf(counts[name]).sum(), ".0f"),
        )
    out.table(table, drawn)
    medians = {name: number(values[f"{name}.median"], ",.0f") for name in _ROWS}
    out.say(
        f"The median series needs {medians['irls']} rounds of detrending and {medians['ista']} "
        f"ISTA steps; with a warm start, ISTA needs {medians['ista_warm']} and OSQP "
        f"{medians['osqp_warm']}."
    )

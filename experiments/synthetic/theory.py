"""The theory appendix by simulation: how often each result holds, and how loose it is."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import astuple

import numpy as np
from numpy.typing import NDArray

from cd.options import check_count
from cd.panel import Floats
from experiments.harness.data.samples import NO_DATA, Sample, synthetic
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number
from experiments.kernels.cd_variants import below
from experiments.synthetic.generator import authors_series
from experiments.synthetic.kernel_recovery import cd_model
from experiments.synthetic.theorems import assumptions, estimation, geometry, recovery
from experiments.synthetic.theorems.trials import Trial

_RESULTS = {
    "profiling": "Lemma: exact profiling",
    "known.support": "Theorem 1(a): no false inclusion",
    "known.shocks": "Theorem 1(b): shock error",
    "known.signs": "Theorem 1(c): sign recovery",
    "known.baseline": "Theorem 1(d): baseline error",
    "ridge": "Proposition: ridge kernel error",
    "estimated.support": "Theorem 2(a): no false inclusion",
    "estimated.shocks": "Theorem 2(b): shock error",
    "estimated.signs": "Theorem 2(c): sign recovery",
    "estimated.baseline": "Theorem 2: baseline error",
    "estimated.variance": "Corollary: SD of the baseline",
    "estimated.inflation": "Corollary: 1 + VR of the baseline",
    "pooling.concentration": "Theorem 3: concentration",
    "pooling.risk": "Theorem 3: excess risk",
}
_REMARK_DAYS = 1900  # the length at which the paper discusses the noise floor
_RING_DAYS = 64


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed).ours()


def _simulate(study: Study) -> tuple[dict[str, Floats], float]:
    """Each result's trials (trials, fields of a Trial); the median kernel error that is allowed."""
    settings, model = study.settings, cd_model(study)
    check_count("experiment.trials", settings.trials, 1)
    runs, allowed = [], []
    for trial in range(settings.trials):
        generator = np.random.default_rng([settings.seed, trial])
        instance = recovery.draw_instance(generator, settings.recovery, float(model.lambda_smooth))
        kernel = recovery.perturbed_kernel(generator, settings.recovery.kernel_error)
        groups = {
            "known": recovery.recovery(instance),
            "estimated": recovery.recovery(instance, kernel),
            "pooling": estimation.pooling(generator, settings.pooling),
        }
        runs.append(
            {f"{group}.{name}": t for group, found in groups.items() for name, t in found.items()}
            | {"profiling": recovery.profiling(generator, instance)}
            | {"ridge": estimation.ridge(generator, settings.ridge, model.lambda_kernel)}
        )
        allowed.append(recovery.largest_kernel_error(instance))
    trials = {name: np.array([astuple(r.get(name, Trial())) for r in runs]) for name in _RESULTS}
    return trials, st.median(allowed)


def _summarise(trials: Mapping[str, Floats], rows: NDArray[np.intp]) -> dict[str, float]:
    values: dict[str, float] = {}
    for name, fields in trials.items():
        rate, promised = st.mean(fields[rows, 0]), st.mean(fields[rows, 2])
        values |= {f"{name}.rate": 100 * rate, f"{name}.holds": 1 - below(rate, promised)}
    return values


def _remarks(smooth: float) -> dict[str, float]:
    ring = np.eye(_RING_DAYS)
    periodic = np.roll(ring, 1, axis=0) - 2 * ring + np.roll(ring, -1, axis=0)
    slope = np.diff(ring, axis=0)
    reflecting = slope.T @ slope
    printed_form = 16 * np.sin(np.arange(_RING_DAYS) * np.pi / (2 * _RING_DAYS)) ** 4
    floor = math.sqrt(geometry.effective_freedom(_REMARK_DAYS, smooth) / _REMARK_DAYS)
    return {
        "periodic_spectrum": np.allclose(np.linalg.eigvalsh(periodic.T @ periodic), printed_form),
        "reflecting_spectrum": np.allclose(np.linalg.eigvalsh(reflecting) ** 2, printed_form),
        "noise_floor": floor,
        "noise_floor_far_below": floor < 0.5,
    }


def _table(trials: Mapping[str, Floats], values: Mapping[str, float]) -> Table:
    table = Table(
        "theory",
        "Each result in a regime built to meet its assumptions, at the least sparsity weight that "
        "they allow. Trials counts those that met them and were solved to a certified optimum. "
        "Looseness is the bound over what it bounds; for false inclusion, the weight over the "
        "largest gradient off the support. An identity, or a yes or no, has none.",
        ["Result", "Trials", "Promised (%)", "Held (%)", "Median looseness", "Least looseness"],
    )
    for name, label in _RESULTS.items():
        holds, looseness, promised = map(st.defined, trials[name].T)
        table.row(
            label,
            Num(len(holds), ",.0f"),
            Num(100 * st.mean(promised), ".2f"),
            Num(values[f"{name}.rate"], ".1f"),
            Num(st.median(looseness), ",.1f"),
            Num(looseness.min() if len(looseness) else math.nan, ",.1f"),
        )
    return table


def run(study: Study, out: Findings) -> None:
    settings, model = study.settings, cd_model(study)
    trials, allowed = _simulate(study)
    basis = synthetic(
        settings.trials, False, f"{settings.trials:,} trials of this project's design."
    )
    values = out.measure(basis, lambda rows: _summarise(trials, rows))
    out.record(NO_DATA, _remarks(float(model.lambda_smooth)))
    out.table(_table(trials, values), basis)
    held = sum(values[f"{name}.holds"] == 1 for name in _RESULTS)
    out.say(
        f"{held} of {len(_RESULTS)} results hold at least as often as promised. In this regime, "
        "Theorem 2 can certify the signs only while the kernel's relative error is below "
        f"{number(100 * allowed, '.2f')}%."
    )

    drawn, noise_sd = sample(study), settings.synthetic.noise_sd
    series = [
        authors_series(np.random.RandomState(settings.seed + i), noise_sd=noise_sd)
        for i in range(settings.synthetic.series)
    ]
    generated = assumptions.summarise(assumptions.with_known_truth(study, series, noise_sd))
    real = assumptions.summarise(assumptions.with_fitted_truth(study, drawn.history))
    of_authors = synthetic(len(series), False, f"{len(series)} series of the authors' generator.")
    table = assumptions.assumptions_table(study, {"Synthetic": generated, study.data_name: real})
    out.table(table, of_authors, drawn)
    out.say(
        "At the weights in use, Theorem 1's assumptions hold on "
        f"{number(generated['all'], '.0f')}% of the synthetic series and "
        f"{number(real['all'], '.0f')}% of the "
        f"{'simulated' if drawn.basis.simulated else study.data_name} series assessed."
    )

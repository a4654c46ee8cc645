"""CD on generated series of low, medium and high volume."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cd import metrics
from cd.panel import Floats
from experiments.harness.data.samples import synthetic
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number
from experiments.kernels.cd_variants import all_hold, below
from experiments.synthetic.generator import Series, as_sample, authors_strata, poisson_series
from experiments.synthetic.kernel_recovery import cd_model, own_kernels, parameter_errors

_STRATA = ("low", "medium", "high")
# Value -> its heading and format.
_COLUMNS = {
    "recovery": ("Kernel Recovery (% error)", ".1f"),
    "nonzeros": ("Sparsity", ".1f"),
    "variance_ratio": ("VR", ".3f"),
    "wmape": ("wMAPE", ".2f"),
}
_ADDED = {
    "volume": ("Volume", ".3f"),
    "true_wmape": ("wMAPE of the truth", ".2f"),
    "no_kernel": ("No own kernel", ".0f"),
}


@dataclass(frozen=True, eq=False)
class _Stratum:
    scores: Scores
    recovery: Floats
    true_wmape: Floats

    def summary(self, rows: NDArray[np.intp]) -> dict[str, float]:
        cd = self.scores.take(rows)["cd"]
        return {name: st.mean(cd[name]) for name in ("nonzeros", "variance_ratio", "wmape")} | {
            "recovery": st.mean(self.recovery[rows]),
            "volume": cd.volume(),
            "true_wmape": st.mean(self.true_wmape[rows]),
            "no_kernel": float(np.isnan(self.recovery[rows]).sum()),
        }


def _evaluate(study: Study, series: Sequence[Series], name: str) -> _Stratum:
    sample = as_sample(series, study.config.horizon)
    scores = study.evaluate(sample, [study.method("cd", pooling="sku")], name=name)
    kernels = own_kernels(cd_model(study), sample.history)
    errors = parameter_errors(kernels, [one.kernel for one in series])
    truth = np.array([one.expected[-sample.horizon :] for one in series])
    recovery = np.mean(list(errors.values()), axis=0)
    return _Stratum(scores, recovery, metrics.wmape(sample.actual, truth))


def _summarise(strata: Mapping[str, _Stratum], rows: NDArray[np.intp]) -> dict[str, float]:
    summaries = {name: stratum.summary(rows) for name, stratum in strata.items()}
    values = {f"{name}.{key}": v for name in strata for key, v in summaries[name].items()}
    low, medium, high = (summaries[name] for name in _STRATA)
    for key in ("recovery", "variance_ratio"):
        values[f"worst.{key}"] = float(np.max([s[key] for s in summaries.values()]))
    values["low_is_sparser"] = below(low["nonzeros"], medium["nonzeros"])
    values["wmape_falls_with_volume"] = all_hold(
        [below(medium["wmape"], low["wmape"]), below(high["wmape"], medium["wmape"])]
    )
    return values


def run(study: Study, out: Findings) -> None:
    settings, size = study.settings, study.settings.series_per_stratum
    authors = authors_strata(settings.authors_size, settings.seed)
    strata = {}
    for position, name in enumerate(_STRATA):
        generator = np.random.default_rng([settings.seed, position])
        lowest, highest = settings.mean_demand[name]
        series = [
            poisson_series(generator, mean, settings.days, settings.promotions, settings.lift)
            for mean in generator.uniform(lowest, highest, int(size))
        ]
        strata[name] = _evaluate(study, series, f"poisson_{name}")
    basis = synthetic(
        size,
        is_papers=False,
        note=f"The first block's set-up is this project's, from the text: {size} Poisson series in "
        f"each stratum, with {settings.promotions} one-day promotions in {settings.days} days.",
    )
    values = out.measure(basis, lambda rows: _summarise(strata, rows))

    columns = _COLUMNS | _ADDED
    table = Table(
        "synthetic_extended",
        "CD with each series' own kernel; means over series. Kernel recovery is the mean relative "
        "error of β/α and the two time constants, over the series that have a kernel of their own. "
        "Sparsity counts non-zero shocks. Volume is forecast units over actual units. The truth is "
        "the expected demand, so its wMAPE is that of the noise alone.",
        ["Stratum", *(heading for heading, _ in _COLUMNS.values())],
        [heading for heading, _ in _ADDED.values()],
    )
    for name in _STRATA:
        lowest, highest = settings.mean_demand[name]
        cells = [Num(values[f"{name}.{key}"], spec) for key, (_, spec) in columns.items()]
        table.row(f"{name.title()} Volume ({lowest} ≤ μ < {highest})", *cells)
    table.block("Added here: the authors' generator, with Gaussian noise and multi-day promotions")
    for name in _STRATA:
        series = authors[name]
        summary = _evaluate(study, series, f"authors_{name}").summary(np.arange(len(series)))
        cells = [Num(summary[key], spec) for key, (_, spec) in columns.items()]
        table.row(f"{name.title()} Volume ({len(series)} series)", *cells)
    out.table(table, basis)

    def listed(key: str, spec: str) -> str:
        return ", ".join(number(values[f"{name}.{key}"], spec) for name in _STRATA)

    out.say(
        f"From low to high volume, the kernel's parameters are off by {listed('recovery', '.0f')}% "
        f"and wMAPE is {listed('wmape', '.2f')}, where the noise alone gives "
        f"{listed('true_wmape', '.2f')}."
    )

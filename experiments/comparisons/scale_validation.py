"""CD on every M5 series, with one kernel for each category and with one for all."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring.resampling import SortedColumn
from experiments.harness.scoring.scores import Scores
from experiments.harness.scoring.statistics import Statistic
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

# Metric -> format of its mean and of its median.
_METRICS = {
    "wmape": (".2f", ".2f"),
    "variance_ratio": (".3f", ".4f"),
    "safety_stock": (".3f", ".3f"),
}
_POOLINGS = {"category": "cd_category", "global": "cd"}
_LAGS_SHOWN = 3


def sample(study: Study) -> Sample:
    return study.m5().draw(study.settings.sample_size, study.settings.seed)


def _summaries(scores: Scores) -> Statistic:
    columns = {
        f"{pooling}.{metric}": SortedColumn(scores[name][metric])
        for pooling, name in _POOLINGS.items()
        for metric in _METRICS
    }
    units = {
        pooling: np.nan_to_num([scores[name]["forecast_units"], scores[name]["actual_units"]])
        for pooling, name in _POOLINGS.items()
    }

    def summarise(rows: NDArray[np.intp]) -> dict[str, float]:
        times_drawn, values = np.bincount(rows, minlength=len(scores.sample)), {}
        for pooling, both in units.items():
            forecast, actual = np.einsum("ij,j", both, times_drawn.astype(np.float64))
            values[f"{pooling}.volume"] = forecast / actual if actual > 0 else np.nan
        for prefix, column in columns.items():
            values |= {f"{prefix}.{name}": v for name, v in column.summarise(times_drawn).items()}
        return values

    return summarise


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    kept = drawn.standard_filter()
    methods = [
        study.method("cd", pooling=pooling).named(name, f"CD ({pooling} pooled)")
        for pooling, name in _POOLINGS.items()
    ]
    scores = study.evaluate(kept, methods, pool=drawn, stock=True)
    values = out.measure(scores, _summaries(scores))
    out.record(kept, {"series": len(drawn), "series_kept": len(kept)})

    table = Table(
        "scale_validation",
        f"CD scale validation on {study.data_name}. Volume is forecast units over actual units.",
        ["Dataset", "Statistic", "wMAPE", "Variance Ratio", "Safety Stock"],
        added_columns=["Volume"],
    )
    for pooling in _POOLINGS:
        means, medians = [], []
        for metric, (mean_format, median_format) in _METRICS.items():
            mean, sd, median = (values[f"{pooling}.{metric}.{s}"] for s in ("mean", "sd", "median"))
            means.append(Num(mean, mean_format, sd))
            medians.append(Num(median, median_format))
        dataset = f"{study.data_name} ({pooling} pooled)"
        table.block()
        table.row(dataset, "Mean ± SD", *means, Num(values[f"{pooling}.volume"], ".3f"))
        table.row(dataset, "Median", *medians, "")
    out.table(table, scores)

    for channel, kernel in study.learn(methods[-1], drawn).kernels.overall.items():
        lags = ", ".join(f"{weight:z.2f}" for weight in kernel[:_LAGS_SHOWN])
        out.say(f"The global kernel of the {channel} channel starts {lags}.")
    solved = int((scores["cd"]["converged"] == 1).sum())
    out.say(
        f"CD's forecasts total {values['global.volume']:.3f} of actual demand, and its solver "
        f"reached a certified optimum on {solved:,} of {len(kept):,} series."
    )

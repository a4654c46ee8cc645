"""The Variance Ratio by eventfulness, which the paper defines as Vanilla XGBoost's own VR."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from cd.errors import InputError
from cd.panel import Floats
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number

_PLACEHOLDER_NOTE = " A series with constant test demand scores VR 1, even for a forecast of zeros."
_VANILLA = "vanilla_xgboost"
# Name -> title, and the bounds (above, up to] of Vanilla XGBoost's VR.
_STRATA = {
    "low": ("Low", 0.0, 0.2),
    "medium": ("Med", 0.2, 0.5),
    "high": ("High", 0.5, 1.0),
    "very_high": ("V. High", 1.0, 10.0),
}
_SEED_STEP = 1000
_EVENTFULNESS = "eventfulness"
# Series with no sale in the test window score VR 1. The authors' five draws hold this many, none
# of them in the first; `sample_counts` counts them.
_AUTHORS_EMPTY_WINDOWS = 4


def sample(study: Study) -> Sample:
    """The distinct series of several seeded batches."""
    settings, everything = study.settings, study.m5()
    if settings.batches < 1:
        raise InputError(f"experiment.batches is {settings.batches}; it must be at least 1.")
    seeds = [settings.seed + _SEED_STEP * batch for batch in range(settings.batches)]
    rows = np.concatenate([everything.draw(settings.batch_size, seed).rows for seed in seeds])
    return everything.take(list(dict.fromkeys(rows.tolist()))).ours()


def stratify(
    scores: Scores, rows: NDArray[np.intp], by: str = "variance_ratio"
) -> dict[str, Scores]:
    ratio = scores[_VANILLA][by][rows]
    return {
        name: scores.take(rows[(above < ratio) & (ratio <= up_to)])
        for name, (_, above, up_to) in _STRATA.items()
    }


def joined(first_run: Scores, rerun: Scores) -> tuple[Scores, NDArray[np.intp]]:
    """The rows of the authors' table, and the series behind each.

    Their file holds the leading series three times, and is joined to itself by series. So each of
    these has nine rows, which are put in a stratum by one run and take their value from another.
    """
    n_series, n_repeated = len(first_run.sample), len(rerun.sample)
    repeated, once = np.arange(n_repeated), np.arange(n_repeated, n_series)
    runs = [repeated, n_series + repeated, n_series + repeated]
    by, of = (np.hstack([*side, once]) for side in zip(*product(runs, runs), strict=True))

    def ratios(name: str) -> Floats:
        return np.hstack([run[name]["variance_ratio"] for run in (first_run, rerun)])

    rows = {
        name: replace(
            first_run[name],
            columns={"variance_ratio": ratios(name)[of], _EVENTFULNESS: ratios(_VANILLA)[by]},
        )
        for name in (CD, _VANILLA)
    }
    return Scores(first_run.sample, rows), of % n_series


def _measure_as_joined(study: Study, out: Findings, drawn: Sample, cd: Method) -> None:
    """Their first runs had no SNAP channel, and only the first batch was run again with it."""
    n_repeated = study.settings.batch_size
    is_empty = ~drawn.actual.any(axis=1)
    is_late = np.arange(len(drawn)) >= n_repeated
    allowed = is_late & (np.cumsum(is_empty & is_late) <= _AUTHORS_EMPTY_WINDOWS)
    kept = drawn.where(~is_empty | allowed)
    channels = drawn.dataset.panel.calendar.channels[:1]
    no_snap = kept.altered(lambda panel: replace(panel, calendar=panel.calendar.select(channels)))
    first_batch = kept.first(int(np.sum(~is_empty & ~is_late)))
    first_run = study.evaluate(no_snap, [cd, _VANILLA], name="first run")
    rows, series = joined(first_run, study.evaluate(first_batch, [cd, _VANILLA], name="rerun"))

    def summarise(chosen: NDArray[np.intp]) -> dict[str, float]:
        times = np.bincount(chosen, minlength=len(kept))[series]
        return _summarise(stratify(rows, np.repeat(np.arange(len(series)), times), _EVENTFULNESS))

    out.measure(first_run, summarise)


def _summarise(parts: Mapping[str, Scores]) -> dict[str, float]:
    values = {
        f"{stratum}.{name}.{summary.__name__}": summary(part[name]["variance_ratio"])
        for stratum, part in parts.items()
        for name in (CD, _VANILLA)
        for summary in (st.mean, st.sd)
    }
    cd, vanilla = ({s: values[f"{s}.{name}.mean"] for s in parts} for name in (CD, _VANILLA))
    return values | {
        "cd.greatest_mean": cmp.greatest(cd.values()),
        "cd.falls_in_very_high": cmp.holds(cd["high"] - cd["very_high"]),
        "vanilla_xgboost.increase": st.quotient(vanilla["very_high"], vanilla["low"]),
    }


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    cd = study.method(CD, pooling="sku")
    if study.settings.joined:
        _measure_as_joined(study, out, drawn, cd)
        return
    scores = study.evaluate(drawn, [cd, _VANILLA, *study.settings.added_methods])
    values = out.measure(scores, lambda rows: _summarise(stratify(scores, rows)))
    parts = stratify(scores, np.arange(len(drawn)))
    counts = {f"{name}.series": len(part[CD]["wmape"]) for name, part in parts.items()}
    out.record(scores, counts | {"series": len(drawn)})

    def row(stratum: str, name: str) -> tuple[Cell, ...]:
        title, above, up_to = _STRATA[stratum]
        one = parts[stratum][name]
        ratios = st.defined(one["variance_ratio"])
        cells = (Num(st.mean(ratios), ".3f"), Num(st.sd(ratios), ".3f"), Num(len(ratios), ",.0f"))
        return f"{title} ({above:g}–{up_to:g})", one.method.label, *cells, cmp.volume_cell(one)

    def added_rows(one: MethodScores) -> list[tuple[Cell, ...]]:
        return [row(stratum, one.method.name) for stratum in parts]

    table = Table(
        "sensitivity",
        f"The Variance Ratio on {study.data_name}, with each series' own kernel. The strata are "
        "ranges of Vanilla XGBoost's VR, so its mean rises across them by construction; "
        f"{len(drawn) - sum(counts.values()):,} series fall in none. Each series counts once, "
        f"whereas the authors' table counts its first batch nine times. {cmp.VOLUME_NOTE}"
        + _PLACEHOLDER_NOTE
        * (study.protocol.undefined_metrics == "placeholder"),
        ["Eventfulness", "Method", "VR (mean)", "VR (std)", "Count"],
        added_columns=["Volume"],
    )
    for stratum in parts:
        table.block()
        for name in (CD, _VANILLA):
            table.row(*row(stratum, name))
    cmp.add_methods(
        table, [s for s in scores if s.method.name not in (CD, _VANILLA)], (), added_rows
    )
    out.table(table, scores)
    out.say(f"CD's highest mean VR in any stratum is {number(values['cd.greatest_mean'], '.3f')}.")

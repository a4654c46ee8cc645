"""What the head-to-head experiments share: their draw, their named values and their tables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from cd.panel import Floats
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number

CD, XGBOOST = "cd", "tuned_xgboost"
PAIR = (CD, XGBOOST)
# XGBoost's subsampling differs between builds, and the authors' PatchTST had no seed.
NOT_REPEATABLE = (XGBOOST, "patchtst")
VOLUME_NOTE = "Volume is forecast units over actual units."
_CONTROLS = "Added here: controls"
_BASELINES = "Added here: other methods"
_OURS = "Added here: this project's extension"


def seeded_draw(study: Study) -> Sample:
    return study.m5().draw(study.settings.sample_size, study.settings.seed)


def evaluate_draw(study: Study, methods: Sequence[str | Method], stock: bool = False) -> Scores:
    """Score the filtered draw. Kernels are pooled over its first series, before the filter."""
    drawn = seeded_draw(study)
    pool = drawn.first(study.settings.pool_size)
    return study.evaluate(drawn.standard_filter(), methods, pool=pool, stock=stock)


def cd_counting_failed_kernels(study: Study) -> Method:
    """CD as in those of the authors' scripts that pool a failed event-window fit as an impulse."""
    uses_windows = study.protocol.kernel_estimator == "event_windows"
    return study.method(CD, failed_fits="impulse") if uses_windows else study.method(CD)


def holds(margin: float) -> float:
    """A predicate: 1 where the margin is positive, and undefined where it is."""
    return float(np.heaviside(margin, 0))


def least(values: Iterable[float]) -> float:
    return float(min(st.defined(list(values)), default=np.nan))


def greatest(values: Iterable[float]) -> float:
    return float(max(st.defined(list(values)), default=np.nan))


def is_lowest(value: float, others: Iterable[float]) -> float:
    return holds(least(others) - value)


def row_percentiles(values: Floats, levels: Sequence[float]) -> Floats:
    """(levels, rows): ``np.nanpercentile`` along each row, quick enough for a bootstrap."""
    if not values.shape[1]:
        return np.full((len(levels), len(values)), np.nan)
    ordered = np.sort(values, axis=1)  # NaN sorts last
    last = np.maximum((~np.isnan(values)).sum(axis=1) - 1, 0)
    position, row = np.outer(levels, last) / 100, np.arange(len(values))
    below, above = (ordered[row, side(position).astype(int)] for side in (np.floor, np.ceil))
    return np.asarray(below + position % 1 * (above - below))


def medians(scores: MethodScores, metrics: Iterable[str]) -> dict[str, float]:
    return {f"{metric}.median": st.median(scores[metric]) for metric in metrics}


def moments(scores: MethodScores, metrics: Iterable[str]) -> dict[str, float]:
    return {f"{m}.{of.__name__}": of(scores[m]) for m in metrics for of in (st.mean, st.sd)}


def median_ratio(scores: Scores, metric: str, above: str, below: str) -> float:
    return st.quotient(st.median(scores[above][metric]), st.median(scores[below][metric]))


def cd_wins(scores: Scores, metric: str, rival: str = XGBOOST) -> float:
    return st.win_rate(scores[CD][metric], scores[rival][metric])


def measure_each(
    out: Findings, scores: Scores, summary: Callable[[MethodScores], Mapping[str, float]]
) -> dict[str, float]:
    """``summary`` of each method, as the named values ``<method>.<key>``."""

    def measure(one: MethodScores) -> dict[str, float]:
        name = one.method.name
        return out.measure(
            scores,
            lambda rows: {f"{name}.{k}": v for k, v in summary(replace(one, rows=rows)).items()},
            stochastic=name in NOT_REPEATABLE,
            by_method=True,
        )

    return {key: value for one in scores for key, value in measure(one).items()}


def measure_across(
    out: Findings, scores: Scores, summary: Callable[[Scores], Mapping[str, float]]
) -> dict[str, float]:
    """Named values that compare methods."""
    stochastic = any(name in scores for name in NOT_REPEATABLE)
    return out.measure(scores, lambda rows: summary(scores.take(rows)), stochastic=stochastic)


def measure_p_values(
    study: Study, out: Findings, scores: Scores, pair: tuple[str, str], metrics: Sequence[str]
) -> dict[str, float]:
    """A p-value depends on the sample's size, so it gets an interval only at the paper's."""

    def p_values(part: Scores) -> dict[str, float]:
        first, second = (part[name] for name in pair)
        return {f"{m}.p_value": st.wilcoxon_p(first[m], second[m]) for m in metrics}

    if study.as_in_paper:
        return measure_across(out, scores, p_values)
    values = p_values(scores)
    out.record(scores, values)
    return values


def add_methods(
    table: Table,
    scores: Iterable[MethodScores],
    papers: Sequence[str],
    rows_of: Callable[[MethodScores], Sequence[Sequence[Cell]]],
) -> None:
    """The paper's methods in the given order, then each kind of added method in its own block."""
    by_name = {one.method.name: one for one in scores}
    blocks: dict[str, list[MethodScores]] = {
        "": [by_name.pop(name) for name in papers if name in by_name],
        **{title: [] for title in (_BASELINES, _CONTROLS, _OURS)},
    }
    for one in by_name.values():
        blocks[{"control": _CONTROLS, "ours": _OURS}.get(one.method.family, _BASELINES)].append(one)
    for title, members in blocks.items():
        table.block(title)
        for one in members:
            for row in rows_of(one):
                table.row(*row)


def median_cells(scores: MethodScores, formats: Mapping[str, str]) -> list[Num]:
    return [Num(st.median(scores[metric]), spec) for metric, spec in formats.items()]


def mean_cells(scores: MethodScores, formats: Mapping[str, str]) -> list[Num]:
    return [Num(st.mean(scores[m]), spec, st.sd(scores[m])) for m, spec in formats.items()]


def volume_cell(scores: MethodScores) -> Num:
    return Num(scores.volume(), ".3f")


def volumes_in_words(scores: Scores, names: Sequence[str]) -> str:
    parts = [f"{number(scores[n].volume(), '.2f')} for {scores[n].method.label}" for n in names]
    return f"Forecast volume over actual volume is {' and '.join(parts)}."

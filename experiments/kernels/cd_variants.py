"""Means and SDs of CD's variants on one sample: the ablation, pooling and robustness tables."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from experiments.harness.data.samples import Basis, Sample
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

# The paper calls a gap of 3% "nearly identical", and one of 10% an improvement.
COMPARABLE = 0.05

# metric -> its heading and format
_COLUMNS = {
    "wmape": ("wMAPE", ".3f"),
    "rmse": ("RMSE", ".3f"),
    "variance_ratio": ("Variance Ratio", ".4f"),
    "safety_stock": ("Safety Stock", ".3f"),
    "reconstruction_rmse": ("Recon. RMSE", ".3f"),
    "nonzeros": ("Non-zero Shocks", ".1f"),
    "smoothness": ("Baseline Smoothness", ".2f"),
}


def with_own_kernels(study: Study, name: str, label: str, **changes: object) -> Method:
    """CD with each series' own kernel, as in the authors' studies on small samples."""
    return study.method("cd", **{"pooling": "sku"} | changes).named(name, label)


def side_by_side(sample: Sample, evaluations: Iterable[Scores]) -> Scores:
    """Evaluations of the same series, say under several calendars, to be resampled together."""
    return Scores(sample, {s.method.name: s for scores in evaluations for s in scores})


def our_set_up(scores: Scores) -> Basis:
    """For values whose set-up is not the authors', even where the series are."""
    return replace(scores.basis, is_papers=False)


def with_stand_ins(scores: Scores) -> Basis:
    """For a caption: a row that is mostly stand-ins says little about the kernel that it names."""
    basis = scores.basis
    counts = [f"{n:,} for {s.method.label}" for s in scores if (n := s.count().fallback)]
    note = f" Series with a stand-in for a kernel that could not be estimated: {'; '.join(counts)}."
    return replace(basis, note=basis.note + note) if counts else basis


def summarise(scores: Scores, metrics: Sequence[str]) -> dict[str, float]:
    """``<method>.<metric>.mean``, ``.sd`` and ``.median``, and ``<method>.volume``."""
    values = {}
    for method in scores:
        values[f"{method.method.name}.volume"] = method.volume()
        for metric in metrics:
            for summary in (st.mean, st.sd, st.median):
                name = f"{method.method.name}.{metric}.{summary.__name__}"
                values[name] = summary(method[metric])
    return values


def contrast(scores: Scores, metrics: Sequence[str], variant: str, usual: str) -> dict[str, float]:
    """``summarise``, with ``same_<metric>`` and ``<metric>_change`` (in %) between two means."""
    values = summarise(scores, metrics)
    for metric in metrics:
        pair = values[f"{variant}.{metric}.mean"], values[f"{usual}.{metric}.mean"]
        values |= {f"same_{metric}": comparable(*pair), f"{metric}_change": percent_change(*pair)}
    return values


def mean_table(
    label: str,
    caption: str,
    heading: str,
    blocks: Mapping[str, Sequence[Method]],
    values: Mapping[str, float],
    metrics: Sequence[str],
    added_metrics: Sequence[str] = (),
) -> Table:
    """A row of mean ± SD for each method of each titled block, from the values of ``summarise``."""
    table = Table(
        label,
        f"{caption} Mean ± SD over series. Volume is forecast units over actual units.",
        [heading, *(_COLUMNS[metric][0] for metric in metrics)],
        [*(_COLUMNS[metric][0] for metric in added_metrics), "Volume"],
    )
    for title, methods in blocks.items():
        table.block(title)
        for method in methods:
            cells = [
                Num(
                    values[f"{method.name}.{metric}.mean"],
                    _COLUMNS[metric][1],
                    values[f"{method.name}.{metric}.sd"],
                )
                for metric in (*metrics, *added_metrics)
            ]
            table.row(method.label, *cells, Num(values[f"{method.name}.volume"], ".3f"))
    return table


def below(value: float, other: float) -> float:
    """1 or 0; NaN if either is undefined."""
    return math.nan if math.isnan(value - other) else float(value < other)


def comparable(value: float, other: float) -> float:
    """1 if the two differ by at most ``COMPARABLE`` of the larger, else 0; NaN if undefined."""
    return 1 - below(COMPARABLE * max(abs(value), abs(other)), abs(value - other))


def all_hold(statements: Iterable[float]) -> float:
    """0 if one fails; otherwise NaN if one is undefined."""
    results = list(statements)
    return 0.0 if 0 in results else float(math.prod(results))


def percent_change(value: float, reference: float) -> float:
    return 100 * (st.quotient(value, reference) - 1)

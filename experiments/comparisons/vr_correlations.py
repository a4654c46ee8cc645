"""How the Variance Ratio goes together with safety stock and with accuracy."""

from __future__ import annotations

import numpy as np
from scipy.stats import rankdata

from cd.metrics import variance_ratio
from cd.panel import Floats
from experiments.comparisons import comparison as cmp
from experiments.comparisons import sensitivity
from experiments.comparisons.comparison import CD
from experiments.harness.data.samples import NO_DATA, Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring.scores import MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number

_PARTNERS = {"safety_stock": "safety stock", "wmape": "wMAPE"}


def sample(study: Study) -> Sample:
    if study.settings.eventfulness_sample:
        return sensitivity.sample(study.of("sensitivity"))
    return cmp.seeded_draw(study).ours()


def correlation(first: Floats, second: Floats, by_rank: bool) -> float:
    """Spearman's or Pearson's, over the series that have both; NaN if either is constant."""
    pairs = np.array([first, second])[:, ~np.isnan(first + second)]
    if not pairs.size or not np.ptp(pairs, axis=1).all():
        return np.nan
    return float(np.corrcoef(rankdata(pairs, axis=1) if by_rank else pairs)[0, 1])


def _correlations(one: MethodScores) -> dict[str, float]:
    return {
        f"{metric}.{kind}": correlation(one["variance_ratio"], one[metric], kind == "spearman")
        for metric in _PARTNERS
        for kind in ("spearman", "pearson")
    }


def _over_both(scores: Scores) -> dict[str, float]:
    ratio, stock = (
        np.hstack([one[m] for one in scores]) for m in ("variance_ratio", "safety_stock")
    )
    return {"both.safety_stock.spearman": correlation(ratio, stock, by_rank=True)}


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    pool = drawn.first(study.settings.pool_size)
    methods = [CD, study.settings.rival]
    scores = study.evaluate(drawn.standard_filter(), methods, pool=pool, stock=True)
    values = cmp.measure_each(out, scores, _correlations)
    cmp.measure_across(out, scores, _over_both)
    demand = np.array([[0.0, 1.0]])  # Any demand that varies gives the same value.
    out.record(NO_DATA, {"constant_forecast": variance_ratio(demand, np.ones_like(demand))[0]})

    table = Table(
        "vr_correlations",
        f"Correlations over {study.data_name} series between a method's VR and its other metrics. "
        "The paper names neither its sample nor its coefficient, so the set-up is ours; its "
        "figures are checked against Spearman's coefficient for CD.",
        ["Method", "VR against", "Spearman", "Pearson"],
    )
    for one in scores:
        for metric, title in _PARTNERS.items():
            key = f"{one.method.name}.{metric}"
            cells = (Num(values[f"{key}.{kind}"], ".3f") for kind in ("spearman", "pearson"))
            table.row(one.method.label, title, *cells)
    out.table(table, scores)
    stock, error = (number(values[f"{CD}.{metric}.spearman"], ".2f") for metric in _PARTNERS)
    out.say(f"CD's VR has a rank correlation of {stock} with safety stock and {error} with wMAPE.")

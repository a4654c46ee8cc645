"""CD against the structural baselines on a small Favorita sample."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cd.panel import Panel
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Table, number

BASELINES = ("arimax", "ets", "prophet_like", "dl_ridge")
_FORMATS = {"wmape": ".3f", "rmse": ".2f", "variance_ratio": ".3f", "safety_stock": ".2f"}
_RANKED = ("wmape", "variance_ratio", "safety_stock")
_OTHER_CD = "cd_other_calendar"


def sample(study: Study) -> Sample:
    return study.favorita(study.settings.pairs)


def without_events(panel: Panel) -> Panel:
    calendar = replace(panel.calendar, patterns=np.zeros_like(panel.calendar.patterns))
    return replace(panel, calendar=calendar)


def _evaluate(study: Study) -> Scores:
    """The paper's row is CD with or without the calendar, by the switch; the other is added."""
    drawn, cd = sample(study), study.method(CD)
    withheld = study.protocol.favorita_subset_calendar == "withheld_from_cd"
    informed = cd.named(_OTHER_CD if withheld else CD, "CD (with the calendar)")
    blind = cd.named(CD if withheld else _OTHER_CD, "CD (no calendar)")
    scores = study.evaluate(
        drawn, [*BASELINES, informed, *study.settings.added_methods], stock=True
    )
    rest = study.evaluate(drawn.altered(without_events), [blind], stock=True)
    return replace(scores, by_method={**scores.by_method, **rest.by_method})


def _summarise(one: MethodScores) -> dict[str, float]:
    return cmp.moments(one, _FORMATS) | cmp.medians(one, _RANKED)


def _compare(scores: Scores) -> dict[str, float]:
    values = {f"{r}.{m}.cd_wins": cmp.cd_wins(scores, m, r) for r in BASELINES for m in _RANKED}
    wmape, ratio, stock = (
        {name: st.median(scores[name][metric]) for name in (*BASELINES, CD)} for metric in _RANKED
    )
    cd_ratio, cd_stock, arimax_wmape = ratio.pop(CD), stock.pop(CD), wmape.pop("arimax")
    return values | {
        "arimax_lowest.wmape": cmp.is_lowest(arimax_wmape, wmape.values()),
        "cd_lowest.variance_ratio": cmp.is_lowest(cd_ratio, ratio.values()),
        "cd_lowest.safety_stock": cmp.is_lowest(cd_stock, stock.values()),
        "baselines.safety_stock.min": cmp.least(stock.values()),
        "baselines.safety_stock.max": cmp.greatest(stock.values()),
    }


def run(study: Study, out: Findings) -> None:
    scores = _evaluate(study)
    values = cmp.measure_each(out, scores, _summarise)
    cmp.measure_across(out, scores, _compare)
    out.record(scores, {"series": len(scores.sample)})

    table = Table(
        "structural_baselines_favorita",
        "Mean ± SD over Favorita series, with one kernel for all. The baselines get the promotion "
        "and holiday calendar. CD is shown with and without it, because the authors' run probably "
        f"gave it none. {cmp.VOLUME_NOTE}",
        ["Method", "wMAPE", "RMSE", "Variance Ratio", "Safety Stock"],
        added_columns=["Volume"],
    )
    cmp.add_methods(
        table,
        scores,
        (*BASELINES, CD),
        lambda one: [(one.method.label, *cmp.mean_cells(one, _FORMATS), cmp.volume_cell(one))],
    )
    out.table(table, scores)
    errors = [
        f"{number(values[f'{name}.wmape.median'], '.3f')} for {scores[name].method.label}"
        for name in (CD, _OTHER_CD, "arimax")
    ]
    out.say(f"Median wMAPE is {', '.join(errors)}.")

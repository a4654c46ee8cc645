"""CD against Tuned XGBoost series by series: Findings 1, 3 and 4a, and Finding 2's win rate."""

from __future__ import annotations

from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD, XGBOOST
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number

BASELINES = (XGBOOST, "vanilla_xgboost")
_FORMATS = {"wmape": ".3f", "variance_ratio": ".4f", "safety_stock": ".3f"}


def sample(study: Study) -> Sample:
    return cmp.seeded_draw(study)


def _compare(scores: Scores) -> dict[str, float]:
    gaps = scores[CD]["variance_ratio"] - scores[XGBOOST]["variance_ratio"]
    vanilla_ratio = cmp.median_ratio(scores, "variance_ratio", "vanilla_xgboost", CD)
    values = {f"{metric}.win_rate": cmp.cd_wins(scores, metric) for metric in _FORMATS}
    return values | {
        "wmape.effect_size": values["wmape.win_rate"] / 100,
        "variance_ratio.median_difference": st.median(gaps),
        "variance_ratio.ratio": cmp.median_ratio(scores, "variance_ratio", XGBOOST, CD),
        "safety_stock.ratio": cmp.median_ratio(scores, "safety_stock", CD, XGBOOST),
        "vanilla_two_orders_higher": cmp.holds(vanilla_ratio - 100),
    }


def run(study: Study, out: Findings) -> None:
    papers = (CD, *BASELINES)
    scores = cmp.evaluate_draw(study, [*papers, *study.settings.added_methods], stock=True)
    cmp.measure_each(out, scores, lambda one: cmp.medians(one, _FORMATS))
    values = cmp.measure_across(out, scores, _compare)
    values |= cmp.measure_p_values(study, out, scores, cmp.PAIR, ["wmape", "variance_ratio"])
    out.record(scores, {"series": len(sample(study))})

    def rows(one: MethodScores) -> list[tuple[Cell, ...]]:
        wins = [
            "" if one is scores[XGBOOST] else Num(st.win_rate(one[m], scores[XGBOOST][m]), ".1f")
            for m in _FORMATS
        ]
        return [(one.method.label, *cmp.median_cells(one, _FORMATS), *wins, cmp.volume_cell(one))]

    titles = ("wMAPE", "VR", "Safety Stock")
    table = Table(
        "paired_comparison",
        f"Medians over {study.data_name} series, and the percentage of series on which a method's "
        f"value is lower than Tuned XGBoost's. {cmp.VOLUME_NOTE}",
        ["Method", *titles, *(f"Lower {title} (%)" for title in titles)],
        added_columns=["Volume"],
    )
    cmp.add_methods(table, scores, papers, rows)
    out.table(table, scores)
    vr, wmape = (
        f"{number(values[f'{metric}.win_rate'], '.1f')}% "
        f"(Wilcoxon p = {number(values[f'{metric}.p_value'], '.1g')})"
        for metric in ("variance_ratio", "wmape")
    )
    out.say(
        f"Of all series, CD has a lower VR than Tuned XGBoost on {vr}, a lower wMAPE on {wmape}."
    )
    out.say(cmp.volumes_in_words(scores, cmp.PAIR))

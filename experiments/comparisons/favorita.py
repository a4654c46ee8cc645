"""CD against Tuned XGBoost on a large sample of Favorita's item-store pairs."""

from __future__ import annotations

from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD, XGBOOST
from experiments.comparisons.favorita_sample import evaluate_headline, headline_sample
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number

_MEANS = {"wmape": ".2f", "rmse": ".2f"}
_MEDIANS = {"variance_ratio": ".4f", "safety_stock": ".3f"}


def sample(study: Study) -> Sample:
    return headline_sample(study, study.settings.pairs)


def _summarise(one: MethodScores) -> dict[str, float]:
    return cmp.moments(one, _MEANS) | cmp.medians(one, ["wmape", *_MEDIANS])


def _compare(scores: Scores) -> dict[str, float]:
    cd_orders, xgboost_orders = (st.median(scores[name]["order_variance"]) for name in cmp.PAIR)
    return {
        "variance_ratio.ratio": cmp.median_ratio(scores, "variance_ratio", XGBOOST, CD),
        "variance_ratio.win_rate": cmp.cd_wins(scores, "variance_ratio"),
        "variance_ratio.rank_biserial": st.rank_biserial(
            scores[CD]["variance_ratio"], scores[XGBOOST]["variance_ratio"]
        ),
        "safety_stock.ratio": cmp.median_ratio(scores, "safety_stock", CD, XGBOOST),
        "cd_lower_order_variance": cmp.holds(xgboost_orders - cd_orders),
        "xgboost_lower_wmape": cmp.holds(cmp.median_ratio(scores, "wmape", CD, XGBOOST) - 1),
    }


def _scored(one: MethodScores) -> int:
    return len(one.forecast) - len(one.failures)


def _rows(one: MethodScores) -> list[tuple[Cell, ...]]:
    cells = (*cmp.mean_cells(one, _MEANS), *cmp.median_cells(one, _MEDIANS))
    added = (Num(st.median(one["wmape"]), ".3f"), cmp.volume_cell(one))
    return [(f"{one.method.label} ({_scored(one):,} series)", *cells, *added)]


def run(study: Study, out: Findings) -> None:
    settings = study.settings
    scores = evaluate_headline(study, settings.pairs, [XGBOOST, *settings.added_methods], True)
    cmp.measure_each(out, scores, _summarise)
    values = cmp.measure_across(out, scores, _compare)
    cmp.measure_p_values(study, out, scores, cmp.PAIR, ["variance_ratio"])
    counts = {f"{name}.series": _scored(scores[name]) for name in cmp.PAIR}
    out.record(scores, counts | {"series": len(sample(study))})

    table = Table(
        "favorita",
        "Forecasts for Favorita's item-store pairs, with kernels pooled over all of them. wMAPE "
        f"and RMSE are mean ± SD over series. {cmp.VOLUME_NOTE}",
        ["Method", "wMAPE", "RMSE", "VR (median)", "Safety Stock (median)"],
        added_columns=["wMAPE (median)", "Volume"],
    )
    cmp.add_methods(table, scores, (XGBOOST, CD), _rows)
    out.table(table, scores)
    wins = number(values["variance_ratio.win_rate"], ".1f")
    out.say(
        f"CD's VR is lower than Tuned XGBoost's on {wins}% of the series. "
        f"{cmp.volumes_in_words(scores, cmp.PAIR)}"
    )

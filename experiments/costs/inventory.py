"""What the base-stock policy holds and loses when it follows each method's forecast."""

from __future__ import annotations

from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD, XGBOOST
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number

_FORMATS = {
    "safety_stock": ".3f",
    "holding_cost": ".1f",
    "stockout_cost": ".1f",
    "event_fill_rate": ".3f",
    "event_stockout_rate": ".3f",
}


def sample(study: Study) -> Sample:
    return cmp.seeded_draw(study)


def _total(one: MethodScores) -> float:
    """The sum of two medians, as in the paper's caption."""
    return st.median(one["holding_cost"]) + st.median(one["stockout_cost"])


def _compare(scores: Scores) -> dict[str, float]:
    cd_rate, xgboost_rate = (st.mean(scores[name]["event_stockout_rate"]) for name in cmp.PAIR)
    return {
        "stockout_cost.ratio": cmp.median_ratio(scores, "stockout_cost", CD, XGBOOST),
        "cd_more_event_stockouts": cmp.holds(cd_rate - xgboost_rate),
    }


def _rows(one: MethodScores) -> list[tuple[Cell, ...]]:
    cells = cmp.median_cells(one, _FORMATS)
    return [(one.method.label, *cells, Num(_total(one), ".1f"), cmp.volume_cell(one))]


def run(study: Study, out: Findings) -> None:
    drawn, policy = sample(study), study.policy()
    scores = study.evaluate(
        drawn,
        [cmp.cd_counting_failed_kernels(study), XGBOOST, *study.settings.added_methods],
        pool=drawn.first(study.settings.pool_size),
        stock=True,
    )
    values = cmp.measure_each(
        out, scores, lambda s: cmp.medians(s, _FORMATS) | {"total": _total(s)}
    )
    cmp.measure_across(out, scores, _compare)

    table = Table(
        "inventory",
        f"Base-stock simulation on {study.data_name}, as medians over series. Costs are summed "
        f"over the {drawn.horizon} test days, at {policy.holding_cost:g} a unit held for a day "
        f"and {policy.stockout_cost:g} a unit lost, with a lead time of {policy.lead_time} days. "
        f"Total is the sum of the two median costs. {cmp.VOLUME_NOTE}",
        [
            *("Method", "Safety Stock", "Holding Cost", "Stockout Cost"),
            *("Event Fill Rate", "Event Stockout Rate"),
        ],
        added_columns=["Total", "Volume"],
    )
    cmp.add_methods(table, scores, cmp.PAIR, _rows)
    out.table(table, scores)
    totals = [
        f"{number(values[f'{s.method.name}.total'], '.1f')} for {s.method.label}" for s in scores
    ]
    out.say(f"Median holding cost plus median stock-out cost is {', '.join(totals)}.")

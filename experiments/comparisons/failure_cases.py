"""The series on which CD's Variance Ratio is higher than Tuned XGBoost's."""

from __future__ import annotations

from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD, PAIR, XGBOOST
from experiments.comparisons.favorita_sample import evaluate_headline
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number


def sample(study: Study) -> Sample:
    return cmp.seeded_draw(study).ours()


def _add_row(table: Table, out: Findings, key: str, scores: Scores) -> None:
    def loss_rate(part: Scores) -> dict[str, float]:
        rate = st.win_rate(part[XGBOOST]["variance_ratio"], part[CD]["variance_ratio"])
        return {f"{key}.loss_rate": rate, f"{key}.no_losses": 1 - cmp.holds(rate)}

    rate = cmp.measure_across(out, scores, loss_rate)[f"{key}.loss_rate"]
    gaps = scores[CD]["variance_ratio"] - scores[XGBOOST]["variance_ratio"]
    lost, data = gaps > 0, scores.sample.dataset.title
    out.record(scores, {f"{key}.losses": lost.sum()})
    table.row(
        data,
        *(Num(count, ",.0f") for count in (len(st.defined(gaps)), lost.sum())),
        Num(rate, ".1f"),
        *(Num(100 * st.mean(scores[CD]["nonzeros"][r] == 0), ".1f") for r in (lost, gaps <= 0)),
        *(cmp.volume_cell(scores[name]) for name in PAIR),
    )
    out.say(f"On {data}, CD has the higher VR on {lost.sum():,} series ({number(rate, '.1f')}%).")


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    results = {
        "m5": study.evaluate(drawn.standard_filter(), PAIR, pool=drawn, name=study.data_name),
    }
    if not drawn.dataset.is_table:
        pairs = study.settings.pairs
        results["favorita"] = evaluate_headline(study, pairs, [XGBOOST], name="Favorita")
    table = Table(
        "failure_cases",
        "Series on which CD's VR is higher than Tuned XGBoost's. The paper traces these losses to "
        "shocks that stay at zero, so the share of series without any shock is given for the "
        f"losses and for the rest. The set-up is ours: the authors' is not known. "
        f"{cmp.VOLUME_NOTE}",
        ["Dataset", "Series", "Losses", "Losses (%)"],
        ["No shock, losses (%)", "No shock, rest (%)", "Volume, CD", "Volume, XGB"],
    )
    for key, scores in results.items():
        _add_row(table, out, key, scores)
    out.table(table, *results.values())

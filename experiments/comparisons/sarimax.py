"""Whether a seasonal ARIMA with tested and selected orders narrows the spread of errors."""

from __future__ import annotations

from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import BLOW_UP_WMAPE, MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number

_PAPERS = (CD, "arimax", "sarimax")


def sample(study: Study) -> Sample:
    return cmp.seeded_draw(study).ours()


def _compare(scores: Scores) -> dict[str, float]:
    sarimax, cd = scores["sarimax"], scores[CD]
    # A flat series is forecast without a search, and so has no such diagnostic.
    seasonal = st.mean(sarimax["seasonal"] if "seasonal" in sarimax.columns else [])
    return {
        "seasonal_share": 100 * seasonal,
        "win_rate": st.win_rate(sarimax["wmape"], scores["arimax"]["wmape"]),
        "sd_ratio": st.quotient(st.sd(sarimax["wmape"]), st.sd(cd["wmape"])),
        "blow_up_ratio": st.quotient(sarimax.blow_ups(), cd.blow_ups()),
    }


def _rows(one: MethodScores) -> list[tuple[Cell, ...]]:
    cells = (Num(st.median(one["wmape"]), ".3f"), Num(st.sd(one["wmape"]), ".3f"))
    return [(one.method.label, *cells, Num(one.blow_ups()), cmp.volume_cell(one))]


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    methods = [*_PAPERS, *study.settings.added_methods]
    scores = study.evaluate(drawn.standard_filter(), methods, pool=drawn)
    values = cmp.measure_each(out, scores, lambda one: cmp.moments(one, ["wmape"]))
    values |= cmp.measure_across(out, scores, _compare)
    values |= cmp.measure_p_values(study, out, scores, ("sarimax", "arimax"), ["wmape"])
    out.skip(["slowdown"], "run times hold only for the authors' machine and code")

    table = Table(
        "sarimax",
        f"The distribution of wMAPE over {study.data_name} series. SARIMAX takes its differences "
        "from the ADF and KPSS tests and its orders from AIC. A blow-up is a wMAPE above "
        f"{BLOW_UP_WMAPE:g}. The sample is ours: the authors' is not known. {cmp.VOLUME_NOTE}",
        ["Method", "Median", "SD", "Blowups (%)"],
        added_columns=["Volume"],
    )
    cmp.add_methods(table, scores, _PAPERS, _rows)
    out.table(table, scores)
    out.say(
        f"SARIMAX chose a seasonal term on {number(values['seasonal_share'], '.0f')}% of series "
        f"and has a lower wMAPE than ARIMAX on {number(values['win_rate'], '.0f')}% (Wilcoxon p = "
        f"{number(values['wmape.p_value'], '.2g')}). Its SD is {number(values['sd_ratio'], '.1f')} "
        "times CD's."
    )

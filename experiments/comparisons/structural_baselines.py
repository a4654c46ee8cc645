"""CD against the structural, boosted and transformer baselines on one M5 sample."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cd import metrics
from cd.inventory import Policy
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number, to_csv

_STRUCTURAL = ("arimax", "ets", "prophet_like", "dl_ridge")
_LEARNED = ("lightgbm", "tuned_xgboost", "patchtst")
_INTERMITTENT = ("croston", "sba")
_FORMATS = {
    "wmape": ".2f",
    "mase": ".2f",
    "rmsse": ".2f",
    "variance_ratio": ".4f",
    "order_variance": ".2f",
}
_SUPPLEMENT = "m5_200_comprehensive_baselines"
_SUPPLEMENT_METRICS = (*_FORMATS, "rmse", "safety_stock")


def sample(study: Study) -> Sample:
    return cmp.seeded_draw(study)


def without_fit(scores: MethodScores, policy: Policy) -> MethodScores:
    """Order variance as in the authors' table, whose simulation is handed no in-sample fit."""
    assert scores.replenishment is not None
    no_fit = np.full(len(scores.forecast), np.nan)
    ledger = replace(scores.replenishment, fit_sd=no_fit).simulate(policy)
    variance = metrics.variance_ratio(ledger.demand, ledger.orders) - 1
    variance[list(scores.failures)] = np.nan
    return replace(scores, columns={**scores.columns, "order_variance": variance})


def _parts(study: Study, drawn: Sample, methods: list[Method]) -> list[tuple[Sample, list[Method]]]:
    """Who is scored on what: on small scales, slow methods get only the first few series."""
    size = study.settings.slow_sample_size
    slow = [m for m in methods if m.name in study.settings.slow_methods]
    if size is None or size >= len(drawn) or len(slow) in (0, len(methods)):
        return [(drawn, methods)]
    marked = [m.named(m.name, f"{m.label} (first {size} series)") for m in slow]
    return [(drawn, [m for m in methods if m not in slow]), (drawn.first(size), marked)]


def _rankings(scores: Scores) -> dict[str, float]:
    def of(metric: str, names: tuple[str, ...]) -> list[float]:
        return [st.median(scores[name][metric]) for name in names if name in scores]

    rivals = {metric: of(metric, _STRUCTURAL + _LEARNED) for metric in _FORMATS}
    values = {
        f"cd_lowest.{metric}": cmp.is_lowest(st.median(scores[CD][metric]), rivals[metric])
        for metric in ("wmape", "mase", "variance_ratio", "order_variance")
    }
    values["cd_highest.rmsse"] = cmp.holds(
        st.median(scores[CD]["rmsse"]) - cmp.greatest(rivals["rmsse"])
    )
    values["all_above_one.wmape"] = cmp.holds(cmp.least(rivals["wmape"] + of("wmape", (CD,))) - 1)
    ranges = {
        "learned.wmape": of("wmape", _LEARNED),
        "spike_rivals.rmsse": of("rmsse", ("lightgbm", "dl_ridge", "prophet_like")),
        "intermittent.rmsse": of("rmsse", _INTERMITTENT),
        "intermittent.scaled_error": of("rmsse", _INTERMITTENT) + of("mase", _INTERMITTENT),
        "intermittent.variance_ratio": of("variance_ratio", _INTERMITTENT),
    }
    for name, found in ranges.items():
        values |= {f"{name}.min": cmp.least(found), f"{name}.max": cmp.greatest(found)}
    return values


def _supplement(study: Study, out: Findings, drawn: Sample, methods: list[Method]) -> None:
    """Means and SDs, with no filter and each series' own kernel."""
    own = study.method(CD, pooling="sku").named(CD, "CD (own kernel)")
    table = Table(_SUPPLEMENT, "", ["Method", "Series", *_SUPPLEMENT_METRICS], ["volume"])
    for part, chosen in _parts(study, drawn, [own if m.name == CD else m for m in methods]):
        # Renamed, so that the plain ids in scores.parquet are the table's rows alone.
        renamed = [m.named(f"{m.name}_unfiltered", m.label) for m in chosen]
        for one in study.evaluate(part, renamed, pool=drawn, stock=True, name="supplement"):
            cells = cmp.mean_cells(one, dict.fromkeys(_SUPPLEMENT_METRICS, "g"))
            scored = Num(len(part) - len(one.failures))
            table.row(one.method.label, scored, *cells, cmp.volume_cell(one))
    source = "simulated M5" if drawn.dataset.simulated else drawn.dataset.name
    out.file(f"tables/{out.result.protocol}/{_SUPPLEMENT}.csv", to_csv(table, source))


def run(study: Study, out: Findings) -> None:
    drawn, policy = sample(study), study.policy()
    methods = [
        cmp.cd_counting_failed_kernels(study) if name == CD else study.method(name)
        for name in dict.fromkeys(study.settings.methods)
    ]
    parts = []
    for part, chosen in _parts(study, drawn, methods):
        scores = study.evaluate(part.standard_filter(), chosen, pool=drawn, stock=True)
        scores = replace(scores, by_method={s.method.name: without_fit(s, policy) for s in scores})
        cmp.measure_each(out, scores, lambda one: cmp.medians(one, _FORMATS))
        parts.append(scores)
    everyone = [one for scores in parts for one in scores]

    table = Table(
        "structural_baselines",
        f"Medians over {study.data_name} series. Order variance is Var(orders) / Var(demand) − 1 "
        f"under the base-stock policy. {cmp.VOLUME_NOTE}",
        ["Method", "wMAPE", "MASE", "RMSSE", "VR", "Ord. Var"],
        added_columns=["Volume"],
    )
    cmp.add_methods(
        table,
        everyone,
        (*_STRUCTURAL, *_LEARNED, CD),
        lambda one: [(one.method.label, *cmp.median_cells(one, _FORMATS), cmp.volume_cell(one))],
    )
    out.table(table, *parts)
    _supplement(study, out, drawn, methods)

    main = parts[0]
    if CD in main:
        cmp.measure_across(out, main, _rankings)
    for metric, title in (("wmape", "wMAPE"), ("rmsse", "RMSSE")):
        centres = {one.method.name: st.median(one[metric]) for one in main}
        if ranked := sorted((v, name) for name, v in centres.items() if not np.isnan(v)):
            value, best = ranked[0]
            out.say(
                f"{main[best].method.label} has the lowest median {title} ({value:.2f}), and "
                f"forecasts {number(main[best].volume(), '.2f')} of the actual volume."
            )

"""Each series' own kernel against kernels pooled by category, overall and by the adaptive rule."""

from __future__ import annotations

from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import number
from experiments.kernels import cd_variants as variants

_METRICS = ("wmape", "rmse", "variance_ratio", "safety_stock")
_OF_THE_FIT = ("reconstruction_rmse", "nonzeros")
_STRATEGIES = {
    "sku": "Per-SKU",
    "category": "Category-Pooled",
    "global": "Global-Pooled",
    "adaptive": "Adaptive",
}
_POOLED = ("cd_category", "cd_global")


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed)


def _against_own(values: dict[str, float], summary: str) -> list[tuple[float, float]]:
    return [(values[f"{name}.{summary}"], values[f"cd_sku.{summary}"]) for name in _POOLED]


def _forecasts(scores: Scores) -> dict[str, float]:
    values = variants.summarise(scores, _METRICS)
    errors = _against_own(values, "wmape.mean")
    ratios = _against_own(values, "variance_ratio.median")
    return values | {
        "wmape_increase": variants.percent_change(*errors[0]),
        "same_wmape": variants.all_hold(variants.comparable(*pair) for pair in errors),
        "same_variance_ratio": variants.all_hold(variants.comparable(*pair) for pair in ratios),
    }


def _fits(scores: Scores) -> dict[str, float]:
    values = variants.summarise(scores, _OF_THE_FIT)
    errors = _against_own(values, "reconstruction_rmse.mean")
    shocks = [st.median(scores[name]["nonzeros"]) for name in ("cd_sku", *_POOLED)]
    return {name: value for name, value in values.items() if not name.endswith(".volume")} | {
        "same_reconstruction": variants.all_hold(variants.comparable(*pair) for pair in errors),
        "better_reconstruction": variants.all_hold(variants.below(*pair) for pair in errors),
        "no_shocks_at_median": variants.all_hold(1 - variants.below(0, n) for n in shocks),
    }


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    methods = [
        study.method("cd", pooling=pooling).named(f"cd_{pooling}", label)
        for pooling, label in _STRATEGIES.items()
    ]
    scores = study.evaluate(drawn.standard_filter(), methods, pool=drawn, stock=True)
    values = out.measure(scores, lambda rows: _forecasts(scores.take(rows)))
    # The paper's remarks on reconstruction seem to come from another sample than its table.
    values |= out.measure(variants.our_set_up(scores), lambda rows: _fits(scores.take(rows)))

    table = variants.mean_table(
        "pooling_comparison",
        f"CD on {study.data_name} under each way of sharing kernels. The adaptive rule is the one "
        "in the paper's method section, which its table leaves out.",
        "Strategy",
        {"": methods[:-1], "Added here": methods[-1:]},
        values,
        _METRICS,
        _OF_THE_FIT,
    )
    out.table(table, variants.with_stand_ins(scores))
    out.say(
        f"Pooling by category changes mean wMAPE by {number(values['wmape_increase'], '.2f')}%. "
        f"Under Per-SKU, {scores['cd_sku'].count().fallback:,} of {len(scores.sample):,} series "
        "took a stand-in for at least one kernel that could not be estimated."
    )

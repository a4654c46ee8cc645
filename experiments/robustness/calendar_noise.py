"""CD as more and more event days are removed from its calendar."""

from __future__ import annotations

from collections.abc import Sequence

from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import number
from experiments.kernels import cd_variants as variants
from experiments.robustness.calendars import remove_events

_METRICS = ("wmape", "variance_ratio")
_TWO_ORDERS = 10**1.5  # the least ratio that rounds to two orders of magnitude
_FULL, _EMPTY = "removed_0", "removed_100"


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed)


def _summarise(scores: Scores, levels: Sequence[str]) -> dict[str, float]:
    values = variants.summarise(scores, _METRICS)
    for level in levels:
        for metric in _METRICS:
            rise = values[f"{level}.{metric}.mean"] - values[f"{_FULL}.{metric}.mean"]
            values[f"{level}.{metric}.rise"] = rise
    values["calendar_helps"] = variants.all_hold(
        variants.below(0, values[f"{_EMPTY}.{metric}.rise"]) for metric in _METRICS
    )
    if "vanilla_xgboost" in scores:
        ratio = st.quotient(
            values["vanilla_xgboost.variance_ratio.mean"], values[f"{_EMPTY}.variance_ratio.mean"]
        )
        values["two_orders_below_vanilla"] = variants.below(_TWO_ORDERS, ratio)
    return values


def run(study: Study, out: Findings) -> None:
    settings, drawn = study.settings, sample(study)
    removals = {share: remove_events(share, settings.seed) for share in (0, *settings.shares, 1)}
    levels = {
        share: variants.with_own_kernels(study, f"removed_{100 * share:g}", f"{100 * share:g}%")
        for share in sorted(removals)
    }
    baselines = [study.method(name) for name in settings.baselines]
    controls = [study.method(name) for name in settings.controls]
    evaluations = [
        study.evaluate(drawn.altered(removals[share]), [method], name=method.name)
        for share, method in levels.items()
    ]
    evaluations.append(study.evaluate(drawn, [*baselines, *controls]))
    scores = variants.side_by_side(drawn, evaluations)
    names = [method.name for method in levels.values()]
    # The authors' removals differ from one run to the next, so theirs cannot be repeated.
    values = out.measure(scores, lambda rows: _summarise(scores.take(rows), names), stochastic=True)

    table = variants.mean_table(
        "calendar_noise",
        f"CD on {study.data_name} with a share of each channel's event days removed at random, "
        "past and future alike. Each series' kernel is estimated on the calendar that is left.",
        "Events Removed",
        {
            "": list(levels.values()),
            "With the full calendar": baselines,
            "Added here: controls": controls,
        },
        values,
        _METRICS,
    )
    out.table(table, variants.with_stand_ins(scores))
    full, empty = (
        [number(values[f"{level}.{name}"], ".3f") for name in ("wmape.mean", "volume")]
        for level in (_FULL, _EMPTY)
    )
    out.say(
        f"From the full calendar to none, CD's mean wMAPE goes from {full[0]} to {empty[0]}, and "
        f"its forecast volume from {full[1]} to {empty[1]} of actual demand."
    )

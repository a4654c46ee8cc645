"""CD when its calendar has every event a few days late, or early."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cd import metrics
from cd.options import check_count
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring.scores import Method, Scores
from experiments.harness.study import Study
from experiments.harness.tables import number
from experiments.kernels import cd_variants as variants
from experiments.robustness.calendars import keep_first_days, shift_events

_METRICS = ("wmape", "variance_ratio", "nonzeros")
_CLEAN = "clean"


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed)


def _variant(study: Study, days: int) -> Method:
    if not days:
        return variants.with_own_kernels(study, "unshifted", "First days only, not shifted")
    direction, unit = "later" if days > 0 else "earlier", "day" if abs(days) == 1 else "days"
    label = f"{abs(days)} {unit} {direction}"
    return variants.with_own_kernels(study, f"{direction}_{abs(days)}", label)


def _evaluate(study: Study, drawn: Sample, method: Method, name: str = "") -> Scores:
    scores = study.evaluate(drawn, [method], name=name)
    if not study.settings.in_sample:
        return scores
    history, found = drawn.history, scores[method.name]
    demand = history.demand.astype(np.float64)
    fit = study.learn(method, drawn).decompose(history).fit
    of_the_fit = {
        "wmape": metrics.wmape(demand, fit),
        "variance_ratio": metrics.variance_ratio(demand, fit),
        "forecast_units": fit.sum(axis=1),
        "actual_units": demand.sum(axis=1),
    }
    return Scores(drawn, {method.name: replace(found, columns={**found.columns, **of_the_fit})})


def _summarise(scores: Scores, later: Sequence[Method]) -> dict[str, float]:
    values = variants.summarise(scores, _METRICS)
    errors = {s.method.name: values[f"{s.method.name}.wmape.mean"] for s in scores}
    values |= {f"{n}.variance_ratio_less_1": values[f"{n}.variance_ratio.mean"] - 1 for n in errors}
    in_the_paper = [errors[_CLEAN], *(errors[method.name] for method in later)]
    return values | {
        "wmape.least": float(np.min(in_the_paper)),
        "wmape.most": float(np.max(in_the_paper)),
        "wmape.largest_change": float(np.abs(np.array([*errors.values()]) - errors[_CLEAN]).max()),
        "wmape_unchanged": variants.all_hold(
            variants.comparable(error, errors[_CLEAN]) for error in errors.values()
        ),
    }


def run(study: Study, out: Findings) -> None:
    drawn, shifts = sample(study), list(study.settings.days)
    for days in shifts:
        check_count("a shift in days", days, 1)
    channels = drawn.dataset.panel.calendar.channels[:1]
    first_days = drawn.altered(keep_first_days(channels))
    clean = variants.with_own_kernels(study, _CLEAN, "Clean")
    later = {days: _variant(study, days) for days in shifts}
    added = {-days: _variant(study, -days) for days in (*shifts, 0)}
    evaluations = [_evaluate(study, drawn, clean)] + [
        _evaluate(study, first_days.altered(shift_events(days, channels)), method, method.name)
        for days, method in (later | added).items()
    ]
    scores = variants.side_by_side(drawn, evaluations)
    values = out.measure(scores, lambda rows: _summarise(scores.take(rows), [*later.values()]))

    in_sample = bool(study.settings.in_sample)
    table = variants.mean_table(
        "timing_shift",
        f"CD on {study.data_name} with each run of the {channels[0]} channel cut to its first day "
        "and moved. Each series' kernel is estimated on the altered calendar. The authors' run "
        "moved events later only, so those rows stand for the paper's."
        + " The scores are of the fit to the training days, not of a forecast."
        * in_sample,
        "Shift",
        {"": [*later.values(), clean], "Added here": [*added.values()]},
        values,
        _METRICS,
    )
    out.table(table, variants.with_stand_ins(scores))
    out.say(
        "No shift, in either direction, moves mean wMAPE by more than "
        f"{number(values['wmape.largest_change'], '.4f')}. On the clean calendar the median series "
        f"has {number(values[f'{_CLEAN}.nonzeros.median'], '.1f')} non-zero shocks."
    )

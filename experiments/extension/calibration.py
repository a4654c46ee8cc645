"""Calibrated CD beside Tuned XGBoost, and how often its lead-time quantiles cover demand."""

from __future__ import annotations

import numpy as np

from experiments.audit import headline_metrics
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_OURS = "cd_calibrated"


def _gain(scores: Scores, method: str, peer: str) -> float:
    """The percentage by which mean RMSSE is below the peer's, on the series that both have."""
    ours, theirs = scores[method]["rmsse"], scores[peer]["rmsse"]
    return 100 * st.quotient(st.mean(theirs - ours), st.mean(theirs[~np.isnan(ours)]))


def _accuracy(study: Study, out: Findings, sample: Sample) -> None:
    peer = study.settings.peer
    scores = study.evaluate(sample, [_OURS, peer, *study.settings.others])
    values = out.measure(scores, lambda rows: {"gain": _gain(scores.take(rows), _OURS, peer)})
    peer_label = scores[peer].method.label
    table = Table(
        "calibration",
        "Accuracy under the stated rules. Calibrated CD is this project's method.",
        ["Method", "Mean RMSSE", f"Below {peer_label} (%)", *headline_metrics.COLUMNS],
    )
    for s in scores:
        rmsse, gain = st.mean(s["rmsse"]), _gain(scores, s.method.name, peer)
        rest = headline_metrics.cells(headline_metrics.summary(s))
        table.row(s.method.label, Num(rmsse, ".3f"), Num(gain, ".1f"), *rest)
    out.table(table, scores)
    low, high = out.interval("gain")
    out.say(
        f"Calibrated CD's mean RMSSE differs from {peer_label}'s by {-values['gain']:+.1f}% (95% "
        f"interval {-high:+.1f}% to {-low:+.1f}%), and it forecasts {scores[_OURS].volume():.3f} "
        "of actual demand."
    )


def _coverage(study: Study, out: Findings, sample: Sample) -> None:
    levels, lead_time = sorted(study.settings.levels), study.policy().lead_time
    lead_time = min(lead_time, sample.horizon)
    table = Table(
        "coverage",
        f"The percentage of series whose demand over {lead_time} days was at most Calibrated CD's "
        "quantile. Demand comes in whole units, so a quantile of a slow seller covers more than "
        "its level.",
        ["Forecast from", *(f"{100 * level:g}% quantile" for level in levels)],
    )
    covered = []
    for back in range(study.settings.origins - 1, -1, -1):
        origin = sample.earlier(back * sample.horizon)
        history, model = origin.priced_history, study.learn(study.method(_OURS), origin)
        quantiles = model.explain(history, levels, lead_time).lead_time_quantiles
        covered.append(100 * np.mean(origin.actual[:, :lead_time].sum(axis=1) <= quantiles, axis=1))
        table.row(origin.first_test_date, *(Num(c, ".1f") for c in covered[-1]))
    overall = np.mean(covered, axis=0)
    table.block()
    table.row("All origins", *(Num(share, ".1f") for share in overall))
    out.table(table, sample)
    out.say(
        f"Over {len(covered)} origins, its {levels[-1]:.0%} quantile of {lead_time}-day demand "
        f"covered {overall[-1]:.1f}% of series."
    )


def run(study: Study, out: Findings) -> None:
    study = study.switched(study.settings.switches)
    # Unfiltered: dropping series by their test demand would bias volume and coverage.
    sample = study.m5().draw(study.settings.sample_size, study.settings.seed)
    _accuracy(study, out, sample)
    _coverage(study, out, sample)

"""Audit of our own rule: how often it rejects a true value, and how often a wrong one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from cd.options import check_count
from cd.panel import Floats
from experiments.audit.null_trials import Design, percent, try_rule
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import BLOW_UP_WMAPE, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number
from experiments.harness.verify import claims
from experiments.harness.verify.verdicts import INCONCLUSIVE, REPRODUCED

# Name -> label, the rule's kind, and the columns that it is tried on.
_ROWS = {
    "median": ("Median", claims.MEDIAN, "metrics"),
    "rate": ("Rate", claims.RATE, "rates"),
    "mean_with_sd": ("Mean, printed with its SD", claims.MEAN, "metrics"),
    "mean": ("Mean, printed alone", claims.MEAN, "metrics"),
    "bounded_sd": ("SD of a bounded metric", claims.SD, "bounded"),
    "sd": ("SD of a long-tailed metric", claims.SD, "metrics"),
    "p99": ("99th percentile", claims.P99, "metrics"),
    "extreme": ("Maximum", claims.EXTREME, "metrics"),
}


def sample(study: Study) -> Sample:
    return study.m5().draw(study.settings.sample_size, study.settings.seed)


def _columns(scores: Scores, metrics: Sequence[str]) -> list[Floats]:
    found = (st.defined(one[metric]) for one in scores for metric in metrics)
    return [column for column in found if len(column) and not np.allclose(column, column[0])]


def _rates(scores: Scores) -> list[Floats]:
    """Blow-ups of each method, and wins of each over each other."""
    margins = [one["wmape"] - BLOW_UP_WMAPE for one in scores] + [
        second[metric] - first[metric]
        for first, second in combinations(scores, 2)
        for metric in ("wmape", "variance_ratio", "safety_stock")
    ]
    return [np.where(st.defined(margin) > 0, 100.0, 0.0) for margin in margins]


def run(study: Study, out: Findings) -> None:
    settings, drawn = study.settings, sample(study)
    check_count("experiment.trials", settings.trials, 1)
    scores = study.switched(study.config.protocols.published).evaluate(
        drawn.standard_filter(), settings.methods, drawn.first(settings.pool_size), stock=True
    )
    columns = {
        "metrics": _columns(scores, settings.metrics),
        "bounded": _columns(scores, settings.bounded_metrics),
        "rates": _rates(scores),
    }
    off = f"{settings.error:.0%} off"
    table = Table(
        "verdict_rule",
        "Two disjoint samples are drawn from one method's scores: one is measured, and the other "
        f"plays the paper. Percent of verdicts over {settings.trials:,} draws for each method and "
        f"metric, with the true value printed, and with one that is {off} either way.",
        ["Statistic", "True: differs", "True: reproduced", "True: inconclusive", f"{off}: differs"],
    )
    values: dict[str, float] = {}
    for ours, theirs in settings.sizes:
        check_count("a size in experiment.sizes", min(ours, theirs), 2)
        design = Design(ours, theirs, settings.trials, study.config.scale.bootstrap, settings.error)
        table.block(f"{ours:,} series against {theirs:,}")
        for name, (label, kind, source) in _ROWS.items():
            tally = try_rule(columns[source], kind, design, settings.seed, name == "mean_with_sd")
            if tally.true:
                passes = (percent(tally.true, verdict) for verdict in (REPRODUCED, INCONCLUSIVE))
                shares = (tally.false_differs, *passes, tally.power)
                table.row(label, *(Num(share, ".1f") for share in shares))
                key = f"{name}.{ours}_against_{theirs}"
                values |= {f"{key}.false_differs": shares[0], f"{key}.power": tally.power}
    out.record(scores, values)
    out.table(table, scores)
    if not values:
        out.say("There are too few series for two disjoint samples of any size asked for.")
        return
    worst = max(value for name, value in values.items() if name.endswith("false_differs"))
    power = [
        v for name, v in values.items() if name.startswith("median") and name.endswith("power")
    ]
    least, most = (number(st.percentile(power, level), ".0f") for level in (0, 100))
    out.say(
        f"Our verdict rule says that a true value differs in at most {worst:.1f}% of trials, for "
        f"any kind of statistic and sample size tried. It catches a median that is {off} in "
        f"{least}% to {most}% of trials, depending on the size."
    )

"""Audit of our own rule: how often it rejects a true value, and how often a wrong one."""

from __future__ import annotations

import fnmatch
from collections.abc import Mapping, Sequence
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
_UNPRINTED = "_unprinted"  # ends the name of a design in which the rule is not told their size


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
    for design in _designs(study):
        sizes = f"{design.ours}_against_{design.theirs}" + _UNPRINTED * (not design.prints_size)
        title = f"{design.ours:,} series against {design.theirs:,}"
        table.block(title if design.prints_size else f"{title}, a size that is not printed")
        for name, (label, kind, source) in _ROWS.items():
            tally = try_rule(columns[source], kind, design, settings.seed, name == "mean_with_sd")
            if tally.true:
                passes = (percent(tally.true, verdict) for verdict in (REPRODUCED, INCONCLUSIVE))
                shares = (tally.false_differs, *passes, tally.power)
                table.row(label, *(Num(share, ".1f") for share in shares))
                key = f"{name}.{sizes}"
                values |= {f"{key}.false_differs": shares[0], f"{key}.power": tally.power}
    out.record(scores, values)
    out.table(table, scores)
    if not values:
        out.say("There are too few series for two disjoint samples of any size asked for.")
    elif study.config.scale.name != "paper" or scores.basis.simulated:
        out.say(
            "This run's sample is too small, or simulated, to measure how often the verdict rule "
            "errs. That takes real data at scale=paper."
        )
    else:
        out.say(_in_words(values, off))


def _designs(study: Study) -> list[Design]:
    settings, designs = study.settings, []
    for key in ("sizes", "unprinted_sizes"):
        for ours, theirs in settings[key]:
            check_count(f"a size in experiment.{key}", min(ours, theirs), 2)
            effort = settings.trials, study.config.scale.bootstrap
            designs.append(Design(ours, theirs, *effort, settings.error, key == "sizes"))
    return designs


def _in_words(values: Mapping[str, float], off: str) -> str:
    def span(pattern: str, spec: str, unprinted: bool = False) -> list[str]:
        found = [
            values[n] for n in fnmatch.filter(values, pattern) if (_UNPRINTED in n) == unprinted
        ]
        return [number(st.percentile(found, level), spec) for level in (0, 100)]

    least, most = span("median.*.power", ".0f")
    sentence = (
        "Our verdict rule wrongly marks a true value as differing in at most "
        f"{span('*.false_differs', '.1f')[1]}% of trials, for any kind of statistic and printed "
        f"sample size tried. It catches a median that is {off} in {least}% to {most}% of trials, "
        "depending on the size."
    )
    if any(_UNPRINTED in name for name in values):
        most = span("*.false_differs", ".1f", unprinted=True)[1]
        sentence += f" With no size printed, a true value differs in up to {most}% of trials."
    return sentence

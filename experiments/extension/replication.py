"""The paper's comparison and its case for carry-over, on a table with promotions."""

from __future__ import annotations

from collections.abc import Mapping

from cd.options import check_count
from experiments.audit import conclusions as con
from experiments.audit import headline_metrics
from experiments.audit.placebo_kernels import show_kernels
from experiments.comparisons.comparison import CD, VOLUME_NOTE, XGBOOST
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number
from experiments.kernels.empirical_kernels import GLOBAL, energy_within

_STATEMENTS = (
    *con.AGAINST_XGBOOST,
    con.KERNEL_MATCHES,
    con.KERNEL_IMPROVES,
    con.KERNEL_DOES_NO_HARM,
)
_MORE = {
    "sd": ("SD of wMAPE", ".2f"),
    "rmsse": ("Mean RMSSE", ".3f"),
    "safety_stock": ("Median safety stock", ",.2f"),
    "cost": ("Median cost", ",.0f"),
}
_LAGS_SHOWN = (1, 2, 3, 7)


def sample(study: Study) -> Sample:
    return study.promoted().draw(study.settings.sample_size, study.settings.seed)


def _both_kernels(study: Study, drawn: Sample) -> list[Method]:
    """As the paper runs CD on Favorita: a kernel and a shock for each channel, clipped at 0."""
    channels = drawn.dataset.panel.calendar.channels
    rule = study.protocol.favorita_shock_rule
    methods = con.with_impulse(study, shock_rule=rule, kernel_channels=channels)
    return [method.clipped() for method in methods]


def _summary(one: MethodScores) -> dict[str, float]:
    return headline_metrics.summary(one) | {
        "sd": st.sd(one["wmape"]),
        "rmsse": st.mean(one["rmsse"]),
        "safety_stock": st.median(one["safety_stock"]),
        "cost": st.median(one["holding_cost"] + one["stockout_cost"]),
    }


def _comparison(study: Study, out: Findings, results: Mapping[str, Scores]) -> None:
    policy = study.policy()
    table = Table(
        "replication",
        f"CD with the learned and the impulse kernel on the last {study.config.horizon} days. Cost "
        f"is {policy.holding_cost:g} a unit held for a day plus {policy.stockout_cost:g} a unit "
        "lost. RMSSE, safety stock and cost follow each protocol's own rules, so compare them "
        f"within a block. {VOLUME_NOTE}",
        ["Method", *headline_metrics.COLUMNS, *(title for title, _ in _MORE.values())],
    )
    for protocol, scores in results.items():
        table.block(f"Protocol {protocol}")
        for one in scores:
            found, prefix = _summary(one), f"{protocol}.{one.method.name}"
            out.record(scores, {f"{prefix}.{name}": value for name, value in found.items()})
            more = (Num(found[name], spec) for name, (_, spec) in _MORE.items())
            table.row(one.method.label, *headline_metrics.cells(found), *more)
    out.table(table, *results.values())


def _evidence(statement: con.Conclusion, scores: Scores) -> str:
    pairs = ([number(v, statement.format) for v in pair] for pair in statement.evidence(scores))
    return "; ".join(" vs ".join(pair) for pair in pairs)


def _statements(study: Study, out: Findings, results: Mapping[str, Scores]) -> None:
    outcomes = {
        protocol: con.judge(scores, _STATEMENTS, study.settings.replicates)
        for protocol, scores in results.items()
    }
    table = Table(
        "replication_statements",
        "Statements that we drew from the paper's results, tried on this data. Figures are CD's, "
        f"then Tuned XGBoost's or the impulse kernel's; costs are in lost units a day. {con.RULE}",
        ["Statement", *(title for p in results for title in (p, f"Figures, {p}"))],
    )
    for statement in _STATEMENTS:
        cells = [(outcomes[p][statement.name], _evidence(statement, results[p])) for p in results]
        table.row(con.sentence_case(statement.text), *(cell for pair in cells for cell in pair))
    out.table(table, *results.values())
    for protocol, scores in results.items():
        found = list(outcomes[protocol].values())
        volumes = [number(scores[name].volume(), ".2f") for name in (CD, XGBOOST)]
        out.say(
            f"Of {len(found)} statements that we drew from the paper's results, under {protocol}: "
            f"{found.count(con.HOLDS)} holding, {found.count(con.FAILS)} not holding and "
            f"{found.count(con.UNDECIDED)} undecided. CD forecasts {volumes[0]} of actual demand, "
            f"and Tuned XGBoost {volumes[1]}."
        )


def _pooled(out: Findings, studies: Mapping[str, Study], drawn: Sample) -> None:
    table = Table(
        "replication_pooled",
        "The pooled kernels that CD forecasts with, as shares of lag 0. Carryover is the share of "
        "energy beyond lag 0. Where no series gives a kernel, the impulse stands in.",
        ["Channel", *(f"Lag {lag}" for lag in _LAGS_SHOWN), "Carryover"],
    )
    for protocol, study in studies.items():
        table.block(f"Protocol {protocol}")
        pooled = study.learn(_both_kernels(study, drawn)[0], drawn).kernels
        for channel in pooled.channels:
            kernel, stands_in = pooled.choose("global", channel, None, None, 0)
            lags = (Num(kernel[lag] if lag < len(kernel) else 0) for lag in _LAGS_SHOWN)
            name = f"{channel} (impulse)" if stands_in else channel
            table.row(name, *lags, Num(1 - energy_within(kernel, 0)))
    out.table(table, drawn)


def run(study: Study, out: Findings) -> None:
    settings, drawn = study.settings, sample(study)
    check_count("experiment.replicates", settings.replicates, 1)
    studies = {
        switches.name: study.switched(switches)
        for switches in (settings.published_switches, settings.stated_switches)
    }
    results = {
        protocol: under.evaluate(
            drawn.standard_filter(),
            [*_both_kernels(under, drawn), XGBOOST, *settings.added_methods],
            pool=drawn,
            stock=True,
            name=protocol,
        )
        for protocol, under in studies.items()
    }
    _statements(study, out, results)
    _comparison(study, out, results)
    _pooled(out, studies, drawn)
    show_kernels(study, out, "replication_kernels", drawn, [GLOBAL], GLOBAL)

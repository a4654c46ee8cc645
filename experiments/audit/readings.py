"""Audit: which of the paper's conclusions rest on how we read its text?"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cd import inventory
from cd.errors import InputError
from cd.options import check_count, check_option
from experiments.audit import conclusions as con
from experiments.audit import headline_metrics
from experiments.audit.conclusions import FAILS, HOLDS, UNDECIDED
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD, XGBOOST
from experiments.costs.cost_sweep import crossover
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number

_STREAMS = {
    "linear": "Slope through two points, {} days",
    "least_squares": "Least-squares line, {} days",
    "flat": "Last value",
    "holt_winters": "Holt-Winters",
    "seasonal_naive": "Seasonal naive",
}
_STOCK_RULES = {
    "holdout_rmse": "z √L × held-out RMSE",
    "lead_time_forecast_sd": "z √L × SD of the forecast",
    "lead_time_fit_sd": "z √L × SD of the fit",
    "fit_sd": "0.3 z × SD of the fit (the authors' code)",
}
_OF_THE_FORECAST = {
    "volume": ("Forecast units over actual units", ".2f"),
    "wmape": ("Median wMAPE", ".2f"),
    "sd": ("SD of wMAPE", ".2f"),
    "blow_ups": ("Blow-ups (%)", ".1f"),
    "variance_ratio": ("Median VR", ".4f"),
    "variance_wins": ("Series with the lower VR (%)", ".1f"),
}
_OF_THE_STOCK = {
    "safety_stock_ratio": ("Safety stock ratio", ".2f"),
    **{f"cost_ratio_at_{r}": (f"Cost ratio, h/p = {r}", ".2f") for r in con.COST_RATIOS},
    "crossover": ("Crossover h/p", ".2f"),
}
_FIGURES = _OF_THE_FORECAST | _OF_THE_STOCK
_RATIOS = (
    "Ratios are CD's median over Tuned XGBoost's. The crossover is the h/p at which CD turns "
    "cheaper: 0 if it starts so, and ∞ if it is dearer up to {:g}."
)


@dataclass(frozen=True)
class _Reading:
    stream: str
    stock_rule: str
    figures: Mapping[str, float]
    outcomes: Mapping[str, str]


def _streams(study: Study) -> dict[str, dict[str, object]]:
    """Label -> CD's settings."""
    streams: dict[str, dict[str, object]] = {}
    for entry in study.settings.stream_a:
        rule, _, days = str(entry).partition("/")
        check_option("an entry of experiment.stream_a", rule, _STREAMS)
        if days and not days.isdecimal():
            raise InputError(f"experiment.stream_a has {entry!r}. Write RULE or RULE/DAYS.")
        window = int(days or study.config.method.cd.trend_window)
        streams[_STREAMS[rule].format(window)] = {"stream_a": rule, "trend_window": window}
    return streams


def _restocked(study: Study, scores: Scores) -> Scores:
    """The same forecasts under this study's safety stock, which needs no new fit."""
    policy = study.policy()

    def again(one: MethodScores) -> MethodScores:
        assert one.replenishment is not None
        inputs = replace(one.replenishment, protocol=study.protocol)
        no_events = np.zeros(one.forecast.shape, np.bool_)
        found = inventory.outcomes(inputs.simulate(policy), no_events, policy)
        found["safety_stock"] = inputs.safety_stock(policy)
        failed = np.isnan(one["forecast_units"])
        columns = {name: np.where(failed, np.nan, values) for name, values in found.items()}
        return replace(one, columns={**one.columns, **columns}, replenishment=inputs)

    return replace(scores, by_method={one.method.name: again(one) for one in scores})


def _of_the_forecast(one: MethodScores) -> dict[str, float]:
    return headline_metrics.summary(one) | {"sd": st.sd(one["wmape"])}


def _figures(scores: Scores, grid: Sequence[float]) -> dict[str, float]:
    excess = np.array([ours - theirs for ours, theirs in con.cost_curves(scores, grid)])
    found = _of_the_forecast(scores[CD]) | con.stock_figures(scores)
    return found | {"crossover": crossover(grid, excess)}


def _featured(study: Study) -> Sample:
    """The category on which the paper finds that the kernel helps."""
    settings = study.settings
    wider = study.m5().draw(settings.featured_from, settings.seed).ours()
    categories = np.char.lower(wider.panel.labels["category"])
    return wider.take(np.flatnonzero(categories == settings.featured_category))


def _read(
    study: Study, rival: Scores, featured: Sample, conclusions: Sequence[con.Conclusion]
) -> list[_Reading]:
    settings, readings = study.settings, []
    for stream, changes in _streams(study).items():
        methods = con.with_impulse(study, **changes)
        pool = cmp.seeded_draw(study).first(settings.pool_size)
        ours = study.evaluate(rival.sample, methods, pool, stock=True, name=stream)
        trials = [(replace(ours, by_method={**ours.by_method, **rival.by_method}), conclusions)]
        if len(featured):
            name = f"{stream}, {settings.featured_category}"
            there = study.evaluate(featured, methods, stock=True, name=name)
            trials.append((there, [con.KERNEL_IMPROVES]))
        for rule in settings.safety_stock:
            under = study.switched({"safety_stock": rule})
            outcomes: dict[str, str] = {}
            restocked = [_restocked(under, scores) for scores, _ in trials]
            for scores, (_, asked) in zip(restocked, trials, strict=True):
                outcomes |= con.judge(scores, asked, settings.replicates)
            figures = _figures(restocked[0], list(settings.grid))
            readings.append(_Reading(stream, _STOCK_RULES[rule], figures, outcomes))
    return readings


def _conclusions(
    out: Findings,
    readings: Sequence[_Reading],
    texts: Mapping[str, str],
    rival: Scores,
    on: Sequence[Sample],
) -> None:
    table = Table(
        "readings_conclusions",
        f"The paper's conclusions for the converged method, counted over {len(readings)} readings "
        f"of its text. {con.RULE}",
        ["Conclusion", "Our reading", "Holds", "Undecided", "Does not hold"],
    )
    counts = {name: Counter(one.outcomes[name] for one in readings) for name in texts}
    for name, count in counts.items():
        cells = (Num(count[outcome], ".0f") for outcome in (HOLDS, UNDECIDED, FAILS))
        table.row(con.sentence_case(texts[name]), readings[0].outcomes[name], *cells)
        out.record(on[0], {f"{name}.holds": count[HOLDS], f"{name}.fails": count[FAILS]})
    out.table(table, *on)
    central, error, total = counts["lower_variance"], counts["lower_error"], len(readings)
    out.say(
        f"The paper's central claim, that {texts['lower_variance']}, holds under "
        f"{central[HOLDS]} of the {total} readings, and fails under {central[FAILS]}."
    )
    theirs = st.median(rival[XGBOOST]["wmape"])
    out.say(
        f"CD has the lower median wMAPE under {error[HOLDS]} of the {total} readings. A forecast "
        f"of zeros scores 1, and so {'also beats' if theirs > 1 else 'does not beat'} "
        f"Tuned XGBoost's {number(theirs, '.2f')}."
    )


def _ranges(out: Findings, readings: Sequence[_Reading], rival: Scores, note: str) -> None:
    table = Table(
        "readings_ranges",
        f"CD's headline figures under our reading, and over all {len(readings)}. {note}",
        ["Figure", "Our reading", "Lowest", "Highest", "Tuned XGBoost"],
    )
    theirs, spans = _of_the_forecast(rival[XGBOOST]), {}
    for name, (title, spec) in _FIGURES.items():
        values = [one.figures[name] for one in readings]
        found = {"default": values[0], "low": cmp.least(values), "high": cmp.greatest(values)}
        out.record(rival, {f"{name}.{end}": value for end, value in found.items()})
        peer = Num(theirs[name], spec) if name in theirs else ""
        table.row(title, *(Num(value, spec) for value in found.values()), peer)
        spans[name] = f"{number(found['low'], spec)} to {number(found['high'], spec)}"
    out.table(table, rival)
    out.say(
        f"Over the readings, CD's median variance ratio runs from {spans['variance_ratio']} "
        f"(Tuned XGBoost: {number(theirs['variance_ratio'], '.4f')}), and its blow-ups from "
        f"{spans['blow_ups']}% of series ({number(theirs['blow_ups'], '.1f')}%). Its safety stock "
        f"is {spans['safety_stock_ratio']} times Tuned XGBoost's, and its cost at h/p = 0.2 is "
        f"{spans['cost_ratio_at_0.2']} times."
    )


def _details(out: Findings, readings: Sequence[_Reading], rival: Scores, note: str) -> None:
    def blank(label: str, caption: str, columns: Mapping[str, tuple[str, str]]) -> Table:
        return Table(label, caption, ["Stream A", *(title for title, _ in columns.values())])

    def cells(one: _Reading, columns: Mapping[str, tuple[str, str]]) -> list[Num]:
        return [Num(one.figures[name], spec) for name, (_, spec) in columns.items()]

    forecasts = blank("readings_forecasts", "CD under each reading of Stream A.", _OF_THE_FORECAST)
    for one in {one.stream: one for one in readings}.values():
        forecasts.row(one.stream, *cells(one, _OF_THE_FORECAST))
    caption = f"Stock and cost, with a block for each safety stock. L is the lead time. {note}"
    stock = blank("readings", caption, _OF_THE_STOCK)
    for rule in dict.fromkeys(one.stock_rule for one in readings):
        stock.block(rule)
        for one in (one for one in readings if one.stock_rule == rule):
            stock.row(one.stream, *cells(one, _OF_THE_STOCK))
    out.table(forecasts, rival)
    out.table(stock, rival)


def run(study: Study, out: Findings) -> None:
    settings = study.settings
    check_count("experiment.replicates", settings.replicates, 1)
    for rule in settings.safety_stock:
        check_option("an entry of experiment.safety_stock", rule, _STOCK_RULES)
    if not (streams := _streams(study)) or not settings.safety_stock:
        raise InputError("experiment.stream_a and experiment.safety_stock need an entry each.")
    # This rule makes the held-out forecast, from which every other can be simulated.
    study = study.switched({**settings.switches, "safety_stock": "holdout_rmse"})
    rival, featured = cmp.evaluate_draw(study, [XGBOOST], stock=True), _featured(study)
    conclusions = [*con.AGAINST_XGBOOST, con.KERNEL_MATCHES]
    readings = _read(study, rival, featured, conclusions)

    out.record(rival, {"readings": len(readings)})
    out.say(
        "The paper's text leaves open how the baseline is carried forward and which spread sets "
        f"the safety stock. CD, solved to convergence, was run under {len(readings)} readings: "
        f"{len(streams)} of the first by {len(settings.safety_stock)} of the second."
    )
    texts, samples = {one.name: one.text for one in conclusions}, [rival.sample]
    if len(featured):
        kernel = con.KERNEL_IMPROVES
        texts[kernel.name] = f"{kernel.text} on {settings.featured_category}"
        samples.append(featured)
    note = _RATIOS.format(settings.grid[-1])
    _conclusions(out, readings, texts, rival, samples)
    _ranges(out, readings, rival, note)
    _details(out, readings, rival, note)

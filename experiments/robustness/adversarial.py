"""CD under stress: three faults on synthetic data, and a corrupted calendar on M5."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.harness import style
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number
from experiments.kernels import cd_variants as variants
from experiments.robustness import stress_tests as stress
from experiments.robustness.calendars import flip_days, remove_events

# Kind -> the alteration, the title of its block, and its line style.
_KINDS = {
    "flipped": (flip_days, "Days flipped either way, as in the authors' code", "-"),
    "removed": (remove_events, "Added here: event days removed, as in the text", "--"),
}
# Metric -> its heading, format and axis label.
_METRICS = {
    "wmape": ("wMAPE", ".3f", "Mean wMAPE (ratio)"),
    "variance_ratio": ("Variance Ratio", ".4f", "Mean VR (ratio)"),
    "nonzeros": ("Non-zero Shocks", ".1f", "Mean non-zero shocks"),
}
_Z_95 = 1.96
_TWO_ORDERS = 10**1.5  # the least ratio that rounds to two orders of magnitude
_PEER = "vanilla_xgboost"


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed)


def _name(method: str, kind: str, share: float) -> str:
    return f"{method}.{kind}_{100 * share:g}" if share else f"{method}.clean"


def _evaluate(
    study: Study, drawn: Sample, methods: Sequence[Method], kind: str, share: float
) -> Scores:
    altered = drawn.altered(_KINDS[kind][0](share, study.settings.seed))
    named = [m.named(_name(m.name, kind, share), m.label) for m in methods]
    return study.evaluate(altered, named, name=f"{kind}_{100 * share:g}")


def _summarise(scores: Scores, shares: Sequence[float], tolerated: float) -> dict[str, float]:
    values = {}
    for found in scores:
        name = found.method.name
        values[f"{name}.volume"] = found.volume()
        for metric in _METRICS:
            kept = st.defined(found[metric] if metric in found.columns else [])
            values[f"{name}.{metric}"] = st.mean(kept)
            values[f"{name}.{metric}.margin"] = _Z_95 * st.quotient(st.sd(kept), len(kept) ** 0.5)

    def flipped(method: str, metric: str, levels: Sequence[float]) -> np.ndarray:
        names = (f"{_name(method, 'flipped', share)}.{metric}" for share in levels)
        return np.array([values.get(name, np.nan) for name in names])

    def stays_flat(levels: Sequence[float]) -> float:
        drift = np.abs(flipped("cd", "wmape", levels) - values["cd.clean.wmape"]).max()
        return variants.below(drift, values["cd.clean.wmape.margin"])

    every, up_to_half = [0, *shares], [0, *(share for share in shares if share <= 0.5)]
    for name, column in {
        "cd.corrupted.wmape": flipped("cd", "wmape", shares or every),
        "cd.up_to_half.variance_ratio": flipped("cd", "variance_ratio", up_to_half),
        f"{_PEER}.variance_ratio": flipped(_PEER, "variance_ratio", every),
    }.items():
        values |= {f"{name}.min": column.min(), f"{name}.max": column.max()}
    ratios = map(st.quotient, *(flipped(m, "variance_ratio", every) for m in (_PEER, "cd")))
    values["two_orders_at_every_level"] = variants.below(_TWO_ORDERS, np.min(list(ratios)))
    if f"{_PEER}.clean" in scores:
        medians = (st.median(scores[f"{m}.clean"]["variance_ratio"]) for m in (_PEER, "cd"))
        values["two_orders_in_median"] = variants.below(_TWO_ORDERS, st.quotient(*medians))
    values["peer_has_higher_wmape"] = variants.below(
        0, (flipped(_PEER, "wmape", every) - flipped("cd", "wmape", every)).min()
    )
    values["shocks_multiply"] = variants.below(*flipped("cd", "nonzeros", [0, every[-1]]))
    return values | {"wmape_flat": stays_flat(every), "tolerates": stays_flat([tolerated])}


def _table(
    values: Mapping[str, float], methods: Sequence[Method], levels: Sequence[float], data: str
) -> Table:
    table = Table(
        "adversarial",
        f"{data} with a corrupted calendar, past and future alike; every "
        "method gets the same one, and CD estimates each series' kernel on it. Mean ± half of its "
        "95% interval. Volume is forecast units over actual units.",
        ["Method", "Corruption (%)", *(heading for heading, _, _ in _METRICS.values())],
        ["Volume"],
    )
    for kind, (_, title, _) in _KINDS.items():
        table.block(title)
        for method in methods:
            for share in levels:
                name = _name(method.name, kind, share)
                cells = [
                    Num(values[f"{name}.{metric}"], spec, values[f"{name}.{metric}.margin"])
                    for metric, (_, spec, _) in _METRICS.items()
                ]
                volume = Num(values[f"{name}.volume"], ".3f")
                table.row(method.label, Num(100 * share, "g"), *cells, volume)
    return table


def _draw_corruption(
    axes: Axes,
    metric: str,
    values: Mapping[str, float],
    methods: Sequence[Method],
    levels: Sequence[float],
) -> None:
    lines = [(m, position, kind) for position, m in enumerate(methods) for kind in _KINDS]
    percent = 100 * np.array(levels)
    for nudge, (method, position, kind) in zip(np.linspace(-2, 2, len(lines)), lines, strict=True):
        names = [f"{_name(method.name, kind, share)}.{metric}" for share in levels]
        axes.errorbar(
            percent + nudge,
            [values[name] for name in names],
            [values[f"{name}.margin"] for name in names],
            color=method.color,
            linestyle=_KINDS[kind][2],
            marker="os^Dv"[position % 5],
            markerfacecolor=method.color if kind == "flipped" else "white",
            elinewidth=0.7,
            label=f"{method.label}, {kind}",
        )
    axes.set(xlabel="Corruption (%)", xticks=percent, ylabel=_METRICS[metric][2])


def _figure(
    tests: stress.StressTests,
    values: Mapping[str, float],
    methods: Sequence[Method],
    levels: Sequence[float],
) -> Figure:
    figure, spare = style.new_figure(height=5.2)
    spare.remove()
    grid = figure.add_gridspec(2, 1)
    upper, lower = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    top, bottom = upper.subplots(1, 3, sharey=True), lower.subplots(1, 3)
    stress.draw_panels(tests, top, methods[0].color)
    for letter, axes, metric in zip("def", bottom, _METRICS, strict=True):
        _draw_corruption(axes, metric, values, methods, levels)
        axes.set_title(f"({letter}) {_METRICS[metric][0]}")
    ratios = [v for name, v in values.items() if name.endswith(".variance_ratio") and v > 0]
    if ratios:  # An interval that reaches 0 runs off the bottom.
        bottom[1].set_yscale("log")
        bottom[1].set_ylim(min(ratios) / 5, max(ratios) * 5)
    for part, axes in ((upper, top[-1]), (lower, bottom[0])):
        handles, labels = axes.get_legend_handles_labels()
        part.legend(handles, labels, loc="outside lower center", ncols=5, columnspacing=1.2)
    return figure


def run(study: Study, out: Findings) -> None:
    tests = stress.stress_tests(study)
    out.table(stress.stress_table(out.measure(tests, stress.summary_of(tests))), tests)

    settings, drawn = study.settings, sample(study)
    shares, tolerated = sorted(set(settings.shares) - {0}), settings.tolerated_share
    cd = variants.with_own_kernels(study, "cd", "CD")
    methods = [cd, *(study.method(name) for name in settings.baselines)]
    evaluations = [_evaluate(study, drawn, methods, "flipped", 0)]
    evaluations += [_evaluate(study, drawn, methods, k, share) for k in _KINDS for share in shares]
    if tolerated not in (0, *shares):
        evaluations.append(_evaluate(study, drawn, [cd], "flipped", tolerated))
    scores = variants.side_by_side(drawn, evaluations)
    values = out.measure(scores, lambda rows: _summarise(scores.take(rows), shares, tolerated))

    levels = [0, *shares]
    out.table(_table(values, methods, levels, study.data_name), scores)
    caption = (
        "Top, on synthetic data: CD's fit when the calendar lacks an event, when it has the event "
        f"{tests.delay} days late, and with the gamma kernel nearest to the true one. Bottom: "
        f"means with 95% intervals on {study.data_name}, as calendar days are flipped or event "
        "days removed. An interval that reaches 0 runs off a logarithmic axis."
    )
    out.figure("adversarial", _figure(tests, values, methods, levels), caption, tests, scores)

    def change(metric: str, spec: str) -> str:
        ends = (values[f"{_name('cd', 'flipped', share)}.{metric}"] for share in (0, levels[-1]))
        return " to ".join(number(value, spec) for value in ends)

    out.say(
        f"With {levels[-1]:.0%} of calendar days flipped, CD's mean wMAPE goes from "
        f"{change('wmape', '.3f')}, its non-zero shocks from {change('nonzeros', '.1f')}, and its "
        f"forecast volume from {change('volume', '.3f')} of actual demand."
    )

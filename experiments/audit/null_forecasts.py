"""Audit: what the headline metrics and the cost sweep say about forecasts with no skill."""

from __future__ import annotations

import math

from experiments.audit import headline_metrics
from experiments.costs import cost_sweep
from experiments.harness import style
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_LINES = ("-", "--", ":", "-.", "-")


def _crossing(ratio: float) -> str:
    if math.isnan(ratio):
        return "at a ratio that could not be computed"
    return f"at h/p = {ratio:.2f}" if math.isfinite(ratio) else "at no ratio on the grid"


def run(study: Study, out: Findings) -> None:
    settings, peer, grid = study.settings, study.settings.peer, sorted(study.settings.grid)
    drawn = study.m5().draw(settings.sample_size, settings.seed)
    shrunken = study.method("moving_average", scale=settings.shrink)
    shrunken = shrunken.named("shrunken_average", f"{settings.shrink:g} × moving average")
    scores = study.evaluate(
        drawn.standard_filter(),
        ["cd", "zero", shrunken, "moving_average", peer],
        pool=drawn.first(settings.pool_size),
        stock=True,
    )
    price = study.policy().stockout_cost
    costs = {
        s.method.name: cost_sweep.median_costs(cost_sweep.daily_costs(s, grid, price))
        for s in scores
    }
    crossovers = {
        name: cost_sweep.crossover(grid, cost - costs[peer]) for name, cost in costs.items()
    }
    peer_label = scores[peer].method.label

    table = Table(
        "null_forecasts",
        "CD beside forecasts that use no calendar and no decomposition. The crossover is the ratio "
        f"of holding to stock-out cost at which a method first turns no dearer than {peer_label}; "
        "∞ means nowhere on the grid. Even the zero forecast holds stock, from the simulator's "
        "start or the safety-stock rule.",
        [
            "Method",
            *headline_metrics.COLUMNS,
            "SD of wMAPE",
            "Median safety stock",
            "Crossover h/p",
        ],
    )
    figure, axes = style.new_figure()
    for s, line in zip(scores, _LINES, strict=False):
        name = s.method.name
        table.row(
            s.method.label,
            *headline_metrics.cells(headline_metrics.summary(s)),
            Num(st.sd(s["wmape"])),
            Num(st.median(s["safety_stock"]), ".3f"),
            "" if name == peer else Num(crossovers[name]),
        )
        axes.plot(grid, costs[name], line, color=s.method.color, label=s.method.label)
    axes.set(xlabel="Holding cost / stock-out cost (h/p)", ylabel="Median daily cost ($ a series)")
    axes.legend()
    out.table(table, scores)
    out.figure("null_forecasts", figure, "The cost sweep with the null forecasts added.", scores)

    zero, cd = (headline_metrics.summary(scores[name]) for name in ("zero", "cd"))
    out.say(
        f"Under {out.result.protocol}, a forecast of all zeros has median wMAPE "
        f"{zero['wmape']:.2f} and {zero['blow_ups']:.1f}% blow-ups, and first matches the cost of "
        f"{peer_label} {_crossing(crossovers['zero'])}. CD has {cd['wmape']:.2f} and "
        f"{cd['blow_ups']:.1f}%, and matches that cost {_crossing(crossovers['cd'])}."
    )

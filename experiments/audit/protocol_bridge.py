"""Audit: which switch between the two protocols moves which result."""

from __future__ import annotations

import numpy as np

from experiments.audit import headline_metrics
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores
from experiments.harness.settings.config import unknown
from experiments.harness.settings.switches import SWITCHES
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_MORE = {
    "rmsse": ("Mean RMSSE", ".3f"),
    "safety_stock": ("Median safety stock", ".3f"),
    "order_variance": ("Median order var.", ".2f"),
    "cost": ("Median cost", ".1f"),
}


def _summary(scores: MethodScores) -> dict[str, float]:
    return headline_metrics.summary(scores) | {
        "rmsse": st.mean(scores["rmsse"]),
        "safety_stock": st.median(scores["safety_stock"]),
        "order_variance": st.median(scores["order_variance"]),
        "cost": st.median(scores["holding_cost"] + scores["stockout_cost"]),
    }


def run(study: Study, out: Findings) -> None:
    settings = study.settings
    start, end = study.switched(settings.start), study.switched(settings.end)
    drawn = study.m5().draw(settings.sample_size, settings.seed)
    sample, pool = drawn.standard_filter(), drawn.first(settings.pool_size)
    table = Table(
        "protocol_bridge",
        "Each row of the first block keeps the switches above it and flips one more, so the size "
        "of a step depends on the order. The solver switch brings convergence and also the text's "
        "objective; solver_convergence shows convergence alone. Cost is "
        "holding plus stock-out cost over the test days; safety stock is in units.",
        ["Setting", *headline_metrics.COLUMNS, *(title for title, _ in _MORE.values())],
    )

    def row(label: str, under: Study, method: str = "cd") -> dict[str, float]:
        values = _summary(under.evaluate(sample, [method], pool, stock=True, name=label)[method])
        more = [Num(values[metric], spec) for metric, (_, spec) in _MORE.items()]
        table.row(label, *headline_metrics.cells(values), *more)
        return values

    current, steps = start, [row(f"CD, {settings.start.name}", start)]
    for switch in settings.switches:
        if switch not in SWITCHES:
            raise unknown("switch", switch, SWITCHES)
        current = current.switched({switch: settings.end[switch]})
        steps.append(row(f"{switch} = {str(settings.end[switch]).lower()}", current))
    table.block(f"CD, {settings.end.name}, with each Stream A option")
    streams = {
        option: row(f"stream_a = {option}", end.switched({"stream_a": option}))
        for option in SWITCHES["stream_a"]
    }
    table.block("For comparison")
    peer = study.method(settings.peer).label
    row(f"{peer}, {settings.start.name}", start, settings.peer)
    rival = row(f"{peer}, {settings.end.name}", end, settings.peer)
    out.table(table, sample)

    largest = int(np.argmax(np.abs(np.diff([step["volume"] for step in steps]))))
    before, after = steps[largest], steps[largest + 1]
    best = min(streams, key=lambda option: streams[option]["rmsse"])
    out.say(
        f"Of {len(settings.switches)} switches between the protocols, "
        f"{settings.switches[largest]} moves forecast volume most, from {before['volume']:.2f} to "
        f"{after['volume']:.2f} of actual. With its best Stream A option ({best}), the stated "
        f"method has mean RMSSE {streams[best]['rmsse']:.3f} and {streams[best]['blow_ups']:.1f}% "
        f"blow-ups; {peer} has {rival['rmsse']:.3f} and {rival['blow_ups']:.1f}%."
    )

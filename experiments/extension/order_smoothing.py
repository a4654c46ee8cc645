"""Order variance against cost, as the policy closes a smaller share of its gap each day."""

from __future__ import annotations

import numpy as np

from cd import inventory
from experiments.harness import style
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_MARKERS = "os^Dv"


def _outcome(study: Study, scores: MethodScores, gain: float) -> tuple[float, float, float]:
    """Median order variance, mean daily cost and the fill rate over all units."""
    assert scores.replenishment is not None
    policy = study.policy(gain=gain)
    ledger = scores.replenishment.simulate(policy)
    found = inventory.outcomes(ledger, np.zeros(ledger.demand.shape, bool), policy)
    daily_cost = (found["holding_cost"] + found["stockout_cost"]) / ledger.demand.shape[1]
    lost = st.quotient(np.nansum(found["units_lost"]), np.nansum(scores["actual_units"]))
    return st.median(found["order_variance"]), st.mean(daily_cost), 1 - lost


def run(study: Study, out: Findings) -> None:
    study = study.switched(study.settings.switches)
    settings, featured = study.settings, study.settings.featured_gain
    gains = sorted({1.0, featured, *settings.gains}, reverse=True)
    sample = study.m5().draw(settings.sample_size, settings.seed)
    scores = study.evaluate(sample, settings.methods, stock=True)
    caption = (
        "Proportional order-up-to under the stated inventory rules: each order is the forecast "
        "rate plus a share (the gain) of the gap to the target. Order variance is Var(orders) / "
        "Var(demand) − 1."
    )
    columns = ["Gain", "Median order variance", "Mean daily cost", "Cost change (%)", "Fill rate"]
    table = Table("order_smoothing", caption, ["Method", *columns])
    figure, axes = style.new_figure()
    for position, method_scores in enumerate(scores):
        method = method_scores.method
        variance, cost, fill = np.array([_outcome(study, method_scores, g) for g in gains]).T
        change = 100 * (cost / cost[0] - 1)
        table.block()
        for values in zip(gains, variance, cost, change, fill, strict=True):
            table.row(method.label, *map(Num, values, (".1f", ".2f", ".2f", "+.1f", ".3f")))
        marker = _MARKERS[position % len(_MARKERS)]
        axes.plot(variance, cost, marker=marker, color=method.color, label=method.label)
        if position == 0:
            for gain, point in zip(gains, zip(variance, cost, strict=True), strict=True):
                axes.annotate(f"{gain:g}", point, (0, -11), textcoords="offset points", ha="center")
            at = gains.index(featured)
            out.say(
                f"With gain {featured:g}, {method.label} has median order variance "
                f"{variance[at]:.2f} (gain 1: {variance[0]:.2f}), and cost changes by "
                f"{change[at]:+.1f}%."
            )
    axes.set(xlabel="Median order variance (ratio − 1)", ylabel="Mean daily cost ($ a series)")
    axes.margins(y=0.12)
    axes.legend(title="Points are gains")
    out.table(table, scores)
    out.figure("order_smoothing", figure, caption, scores)

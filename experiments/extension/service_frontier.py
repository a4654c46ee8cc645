"""How much stock each method needs for a fill rate, under the stated inventory rules."""

from __future__ import annotations

from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from cd.inventory import Policy
from cd.panel import Floats
from experiments.harness import statistics as st
from experiments.harness import style
from experiments.harness.findings import Findings
from experiments.harness.scores import Method, MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_OURS = "cd_calibrated"
_SERVICE_LEVELS = [NormalDist().cdf(z) for z in np.arange(-1, 4.01, 0.125)]
_LINES = ("--", ":", "-.")


@dataclass(frozen=True, eq=False)
class Frontier:
    """Per service level and series: the mean units on hand, and the units served."""

    method: Method
    held: Floats
    served: Floats
    demand: Floats

    def curve(self, rows: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """Fill rate over all units, and mean stock for each series."""
        counts = np.bincount(rows, minlength=len(self.demand)).astype(float)
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.served @ counts / (self.demand @ counts), self.held @ counts / len(rows)

    def stock_at(self, fill_rate: float, rows: NDArray[np.intp]) -> float:
        """NaN where no service level tried reaches the fill rate."""
        fill, stock = self.curve(rows)
        return float(np.interp(fill_rate, np.maximum.accumulate(fill), stock, np.nan, np.nan))


def _frontier(scores: MethodScores, policy: Policy, stocks: Floats | None = None) -> Frontier:
    plan = scores.replenishment
    assert plan is not None
    if stocks is None:
        policies = [replace(policy, service_level=level) for level in _SERVICE_LEVELS]
        stocks = np.array([plan.safety_stock(each) for each in policies])
    ledgers = [plan.simulate(policy, stock) for stock in stocks]
    held = np.nan_to_num([ledger.on_hand.mean(axis=1) for ledger in ledgers])
    served = np.nan_to_num([ledger.served.sum(axis=1) for ledger in ledgers])
    return Frontier(scores.method, held, served, plan.actual.sum(axis=1))


def _from_quantiles(study: Study, scores: Scores) -> Frontier:
    """Calibrated CD as the planner's command runs it: safety stock from its own quantiles."""
    policy, ours = study.policy(), scores[_OURS]
    model = study.learn(ours.method, scores.sample)
    explained = model.explain(scores.sample.priced_history, _SERVICE_LEVELS, policy.lead_time)
    stocks = explained.lead_time_quantiles - explained.values[:, : policy.lead_time].sum(axis=1)
    method = ours.method.named(f"{_OURS}_quantiles", f"{ours.method.label}, own quantiles")
    return replace(_frontier(ours, policy, stocks), method=method)


def run(study: Study, out: Findings) -> None:
    study = study.switched(study.settings.switches)
    settings, peer, target = study.settings, study.settings.peer, study.settings.main_fill_rate
    # Unfiltered: stock held for a series that then sells nothing is a real cost.
    sample = study.m5().draw(settings.sample_size, settings.seed)
    scores = study.evaluate(sample, list(dict.fromkeys([*settings.methods, peer])), stock=True)
    working = [s for s in scores if len(s.failures) < len(sample) or s.method.name == peer]
    paired = np.flatnonzero(~np.any([np.isnan(s["rmse"]) for s in working], axis=0))
    frontiers = [_from_quantiles(study, scores)] if _OURS in scores else []
    frontiers += [_frontier(s, study.policy()) for s in scores]
    by_name = {frontier.method.name: frontier for frontier in frontiers}

    def savings(rows: NDArray[np.intp]) -> dict[str, float]:
        theirs = by_name[peer].stock_at(target, paired[rows])
        stock = {name: f.stock_at(target, paired[rows]) for name, f in by_name.items()}
        return {name: 100 * (1 - st.quotient(units, theirs)) for name, units in stock.items()}

    saved = out.measure(replace(scores.basis, size=len(paired)), savings)
    peer_label = by_name[peer].method.label
    caption = (
        "Mean units on hand for each series against the share of all demand served, as the "
        "service level is swept. Safety stock follows the stated rule, except in the row or line "
        f"that uses Calibrated CD's own quantiles. All use the same {len(paired):,} series."
    )
    table = Table(
        "service_frontier",
        f"{caption} The saving is against {peer_label} at a fill rate of {target:.0%}, with its "
        "95% bootstrap interval; n/a marks a fill rate outside the sweep.",
        [
            "Method",
            *(f"Stock at {r:.0%}" for r in settings.fill_rates),
            "Saving (%)",
            "Low",
            "High",
        ],
    )
    for name, frontier in by_name.items():
        stocks = [Num(frontier.stock_at(rate, paired)) for rate in settings.fill_rates]
        saving = [Num(value, ".1f") for value in (saved[name], *out.interval(name))]
        table.row(frontier.method.label, *stocks, *saving)
    out.table(table, scores)
    out.figure("service_frontier", _figure(frontiers, paired, peer, target), caption, scores)
    for name in (name for name in by_name if name.startswith(_OURS) and np.isfinite(saved[name])):
        low, high = out.interval(name)
        out.say(
            f"{by_name[name].method.label}: stock at a {target:.0%} fill rate differs from "
            f"{peer_label}'s by {-saved[name]:+.1f}% (95% interval {-high:+.1f}% to {-low:+.1f}%)."
        )


def _figure(frontiers: list[Frontier], rows: NDArray[np.intp], peer: str, target: float) -> Figure:
    figure, (absolute, relative) = style.new_figure(1, 2, height=3.7)
    rates = np.linspace(target - 2 * (1 - target), target + 0.8 * (1 - target), 29)
    stocks = {f.method.name: np.array([f.stock_at(r, rows) for r in rates]) for f in frontiers}
    for position, method in enumerate(frontier.method for frontier in frontiers):
        leading = method.name in (_OURS, peer, "cd")
        look = {
            "color": method.color,
            "linestyle": "-" if leading else _LINES[position % len(_LINES)],
            "linewidth": 1.8 if leading or method.name.startswith(_OURS) else 1.0,
        }
        absolute.plot(100 * rates, stocks[method.name], label=method.label, **look)
        relative.plot(100 * rates, 100 * (stocks[method.name] / stocks[peer] - 1), **look)
        if method.name == peer:
            relative.set_ylabel(f"Stock against {method.label} (%)")
    absolute.set_ylabel("Mean stock on hand (units a series)")
    for axes in (absolute, relative):
        axes.set_xlabel("Fill rate achieved (% of units)")
        axes.axvline(100 * target, color=style.GREY, linewidth=0.6)
    figure.legend(loc="outside lower center", ncols=4)
    return figure

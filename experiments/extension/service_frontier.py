"""How much stock each method needs for a fill rate, under the stated inventory rules."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from statistics import NormalDist

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from omegaconf import ListConfig

from cd.errors import InputError
from cd.inventory import Policy
from cd.panel import Floats
from experiments.harness import style
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_OURS = "cd_calibrated"
_SERVICE_LEVELS = [NormalDist().cdf(z) for z in np.arange(-1, 4.01, 0.125)]
_SAVING = ("Saving (%)", "Low", "High")
_LEAST_HISTORY = 0.4  # the share of all dates that an earlier origin must leave to fit on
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


@dataclass(frozen=True, eq=False)
class Window:
    """The frontiers of one origin, or of several together, and the series that all of them have."""

    title: str
    frontiers: dict[str, Frontier]
    paired: NDArray[np.intp]

    def savings(self, peer: str, fill_rate: float, rows: NDArray[np.intp]) -> dict[str, float]:
        """In percent of the peer's stock."""
        stock = {name: f.stock_at(fill_rate, rows) for name, f in self.frontiers.items()}
        return {name: 100 * (1 - st.quotient(units, stock[peer])) for name, units in stock.items()}


def _window(study: Study, scores: Scores) -> Window:
    peer, sample = study.settings.peer, scores.sample
    working = [s for s in scores if len(s.failures) < len(sample) or s.method.name == peer]
    paired = np.flatnonzero(~np.any([np.isnan(s["rmse"]) for s in working], axis=0))
    frontiers = [_from_quantiles(study, scores)] if _OURS in scores else []
    frontiers += [_frontier(s, study.policy()) for s in scores]
    return Window(f"From {sample.first_test_date}", {f.method.name: f for f in frontiers}, paired)


def together(windows: Sequence[Window]) -> Window:
    """One service level for all origins. A series keeps one column, so it is resampled whole."""

    def mean(name: str) -> Frontier:
        parts = [window.frontiers[name] for window in windows]
        return Frontier(
            parts[0].method,
            np.mean([part.held for part in parts], axis=0),
            np.mean([part.served for part in parts], axis=0),
            np.mean([part.demand for part in parts], axis=0),
        )

    names = [n for n in windows[0].frontiers if all(n in w.frontiers for w in windows)]
    paired = reduce(np.intersect1d, [window.paired for window in windows])
    return Window("All origins", {name: mean(name) for name in names}, paired)


def _savings(
    study: Study, out: Findings, sample: Sample, window: Window, prefix: str
) -> dict[str, list[float]]:
    """Each method's saving, then the ends of its interval."""
    peer, target = study.settings.peer, study.settings.main_fill_rate

    def savings(rows: NDArray[np.intp]) -> dict[str, float]:
        found = window.savings(peer, target, window.paired[rows])
        return {prefix + name: saving for name, saving in found.items()}

    saved = out.measure(replace(sample.basis, size=len(window.paired)), savings)
    return {name: [saved[prefix + name], *out.interval(prefix + name)] for name in window.frontiers}


def _say(
    study: Study, out: Findings, window: Window, saved: dict[str, list[float]], when: str
) -> None:
    peer = window.frontiers[study.settings.peer].method.label
    known = {name: saving for name, (saving, *_) in saved.items() if np.isfinite(saving)}
    rivals = [name for name in known if not name.startswith(_OURS) and name != study.settings.peer]
    best_rival = max(rivals, key=known.__getitem__, default=None)
    for name, (saving, low, high) in saved.items():
        if name in known and (name.startswith(_OURS) or name == best_rival):
            out.say(
                f"{window.frontiers[name].method.label}, {when}: stock at a "
                f"{study.settings.main_fill_rate:.0%} fill rate differs from {peer}'s by "
                f"{-saving:+.1f}% (95% interval {-high:+.1f}% to {-low:+.1f}%)."
            )


def _last_origin(study: Study, out: Findings, sample: Sample) -> Window:
    settings, peer, target = study.settings, study.settings.peer, study.settings.main_fill_rate
    scores = study.evaluate(sample, list(dict.fromkeys([*settings.methods, peer])), stock=True)
    window = _window(study, scores)
    saved, frontiers = _savings(study, out, sample, window, ""), window.frontiers
    caption = (
        "Mean units on hand for each series against the share of all demand served, as the "
        "service level is swept. Safety stock follows the stated rule, except in the row or line "
        f"that uses Calibrated CD's own quantiles. All use the same {len(window.paired):,} series."
    )
    table = Table(
        "service_frontier",
        f"{caption} The saving is against {frontiers[peer].method.label} at a fill rate of "
        f"{target:.0%}, with its 95% bootstrap interval; n/a marks a fill rate outside the sweep.",
        ["Method", *(f"Stock at {r:.0%}" for r in settings.fill_rates), *_SAVING],
    )
    for name, frontier in frontiers.items():
        stocks = [Num(frontier.stock_at(rate, window.paired)) for rate in settings.fill_rates]
        table.row(frontier.method.label, *stocks, *(Num(value, ".1f") for value in saved[name]))
    out.table(table, scores)
    figure = _figure(list(frontiers.values()), window.paired, peer, target)
    out.figure("service_frontier", figure, caption, scores)
    _say(study, out, window, saved, "at the last origin")
    return window


def _all_origins(study: Study, out: Findings, sample: Sample, last: Window) -> None:
    settings, peer, wanted = study.settings, study.settings.peer, study.settings.windows_back
    # The warm-up takes one window more, and the scored one another.
    most = (1 - _LEAST_HISTORY) * sample.panel.n_days / sample.horizon - 2
    usable = sorted({back for back in wanted if back <= most}, reverse=True)
    if left_out := len(set(wanted)) - len(usable):
        out.say(
            f"The data is too short for {left_out} of the earlier origins in windows_back: a fit "
            f"needs {_LEAST_HISTORY:.0%} of its dates."
        )
    if not usable:
        return
    methods = [m for m in settings.methods if m in settings.methods_at_every_origin and m != peer]
    windows = []
    for back in usable:
        origin = sample.earlier(back * sample.horizon)
        name = f"From {origin.first_test_date}"
        windows.append(_window(study, study.evaluate(origin, [*methods, peer], None, True, name)))
    windows.append(last)
    overall = together(windows)
    saved = _savings(study, out, sample, overall, "all_origins.")
    table = Table(
        "service_frontier_origins",
        f"The percentage of stock saved against {last.frontiers[peer].method.label} at a fill rate "
        f"of {settings.main_fill_rate:.0%}, for {sample.horizon} steps from each date, and over "
        "all origins at one service level. The 95% bootstrap interval resamples the "
        f"{len(overall.paired):,} series, not the origins; n/a: the sweep misses that fill rate. "
        "Only these methods were run at the earlier origins.",
        ["Method", *(window.title for window in windows), overall.title, *_SAVING[1:]],
    )
    each = [w.savings(peer, settings.main_fill_rate, overall.paired) for w in windows]
    for name in (name for name in overall.frontiers if name != peer):
        values = [*(savings[name] for savings in each), *saved[name]]
        table.row(overall.frontiers[name].method.label, *(Num(value, ".1f") for value in values))
    out.table(table, sample)
    _say(study, out, overall, saved, f"over {len(windows)} origins")


def run(study: Study, out: Findings) -> None:
    wanted = study.settings.windows_back
    is_list = isinstance(wanted, list | ListConfig)
    if not is_list or not all(type(back) is int and back > 0 for back in wanted):
        raise InputError(
            f"service_frontier: windows_back is {wanted}; it must list whole numbers above 0."
        )
    study = study.switched(study.settings.switches)
    # Unfiltered: stock held for a series that then sells nothing is a real cost.
    sample = study.m5().draw(study.settings.sample_size, study.settings.seed)
    _all_origins(study, out, sample, _last_origin(study, out, sample))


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

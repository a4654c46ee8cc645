"""Total inventory cost of CD and Tuned XGBoost over the ratio of holding to stock-out cost."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import cycle, pairwise

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from cd.errors import InputError
from cd.panel import Floats
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD, PAIR, XGBOOST
from experiments.costs.cost_sweep import crossover, daily_costs, median_costs, resampled_excess
from experiments.harness import style
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_QUOTED_RATIOS = (0.1, 0.15, 0.2, 0.3)  # The paper's text gives the costs at these.
_INTERVAL = (2.5, 97.5)
_RATIO_AXIS = "Holding cost / stock-out cost, h/p"


@dataclass(frozen=True, eq=False)
class _Sweep:
    grid: list[float]
    curves: Mapping[str, Floats]  # method -> median daily cost at each ratio
    resampled: Floats  # (replicates, ratios): CD's excess over XGBoost
    crossovers: Floats  # of the replicates that have one

    @property
    def excess(self) -> Floats:
        return self.curves[CD] - self.curves[XGBOOST]

    @property
    def crossover(self) -> float:
        return crossover(self.grid, self.excess)

    @property
    def interval(self) -> tuple[float, float]:
        low, high = (st.percentile(self.crossovers, level) for level in _INTERVAL)
        return low, high

    @property
    def crosses(self) -> bool:
        return bool(self.grid[0] < self.crossover < np.inf)


def sample(study: Study) -> Sample:
    return cmp.seeded_draw(study)


def _grid(study: Study) -> list[float]:
    grid = list(study.settings.grid)
    is_valid = all(type(ratio) in (int, float) and 0 <= ratio < np.inf for ratio in grid)
    if not is_valid or len(grid) < 2 or any(a >= b for a, b in pairwise(grid)):
        raise InputError(
            f"experiment.grid is {grid}. Give two or more increasing ratios, none below 0, "
            "such as [0,0.1,0.2]."
        )
    return grid


def _under_own_policy(study: Study) -> Study:
    config = copy.deepcopy(study.config)
    config.inventory.lead_time = study.settings.lead_time
    config.inventory.stockout_cost = study.settings.stockout_cost
    changed = replace(study, config=config)
    changed.policy()  # A bad setting fails now, not after the fits.
    return changed


def _trade_off(scores: Scores, stockout_cost: float) -> dict[str, float]:
    values = {
        f"{metric}.win_rate": cmp.cd_wins(scores, metric)
        for metric in ("safety_stock", "units_held", "units_lost")
    }
    values["stockout_cost.ratio"] = cmp.median_ratio(scores, "stockout_cost", CD, XGBOOST)
    for name in PAIR:
        costs = median_costs(daily_costs(scores[name], _QUOTED_RATIOS, stockout_cost))
        values |= {f"{name}.cost_at_{r}": c for r, c in zip(_QUOTED_RATIOS, costs, strict=True)}
        for metric in ("safety_stock", "order_variance"):
            values[f"{name}.{metric}.median"] = st.median(scores[name][metric])
    cd, xgboost = ({r: values[f"{n}.cost_at_{r}"] for r in _QUOTED_RATIOS} for n in PAIR)
    return values | {
        "cd_excess_percent_at_0.1": 100 * (st.quotient(cd[0.1], xgboost[0.1]) - 1),
        "cd_cheaper_at_0.2": cmp.holds(xgboost[0.2] - cd[0.2]),
    }


def _sweep(study: Study, out: Findings, scores: Scores, grid: list[float]) -> _Sweep:
    settings = study.settings
    costs = {one.method.name: daily_costs(one, grid, settings.stockout_cost) for one in scores}
    unpaired = np.isnan(costs[CD] + costs[XGBOOST])
    costs |= {name: np.where(unpaired, np.nan, costs[name]) for name in PAIR}

    def locate(rows: NDArray[np.intp]) -> dict[str, float]:
        ours, theirs = (median_costs(costs[name][:, rows]) for name in PAIR)
        found = crossover(grid, ours - theirs)
        return {"crossover": found, "crossover.percent": 100 * found}

    out.measure(scores, locate, stochastic=True, replicates=settings.replicates)
    resampled = resampled_excess(costs[CD], costs[XGBOOST], settings.replicates, settings.seed)
    found = np.array([crossover(grid, excess) for excess in resampled])
    curves = {name: median_costs(cost) for name, cost in costs.items()}
    sweep = _Sweep(grid, curves, resampled, found[np.isfinite(found)])
    bounds = dict(zip(("low", "high"), sweep.interval, strict=True))
    out.record(
        scores,
        {f"crossover.{side}": bound for side, bound in bounds.items()}
        | {f"crossover.{side}.percent": 100 * bound for side, bound in bounds.items()}
        | {"crossover.in_every_resample": np.isfinite(found).all(), "series": len(sample(study))},
    )
    return sweep


def _in_words(sweep: _Sweep) -> str:
    if np.isnan(sweep.crossover):
        return "No series has a result for both CD and Tuned XGBoost."
    span = f"ratios from {sweep.grid[0]:g} to {sweep.grid[-1]:g}"
    cheaper = f"CD is no dearer than Tuned XGBoost at {(sweep.excess <= 0).sum()} of the"
    cheaper += f" {len(sweep.grid)} {span}"
    if not sweep.crosses:
        return f"{cheaper}; there is no crossover at which it turns from dearer to cheaper."
    low, high = sweep.interval
    return (
        f"{cheaper}; it first turns cheaper at h/p = {sweep.crossover:.3f} (95% interval {low:.3f} "
        f"to {high:.3f}, from the {len(sweep.crossovers):,} of {len(sweep.resampled):,} resamples "
        "in which it is no dearer somewhere)."
    )


def _figure(scores: Scores, sweep: _Sweep) -> Figure:
    figure, (left, right) = style.new_figure(1, 2)
    dashes = cycle([":", "-.", (0, (5, 2)), (0, (3, 1, 1, 1, 1, 1))])
    for one in scores:
        method = one.method
        look = {
            CD: {"marker": "o", "markersize": 3, "zorder": 3},
            XGBOOST: {"marker": "s", "markersize": 3, "linestyle": "--", "zorder": 3},
        }.get(method.name) or {"linestyle": next(dashes), "linewidth": 1}
        label = method.label + " (this project's)" * (method.family == "ours")
        left.plot(sweep.grid, sweep.curves[method.name], color=method.color, label=label, **look)
    left.set(xlabel=_RATIO_AXIS, ylabel="Median cost per series and day ($)", title="Total cost")
    color = scores[CD].method.color
    low, high = cmp.row_percentiles(sweep.resampled.T, _INTERVAL)
    right.fill_between(sweep.grid, low, high, color=color, alpha=0.2, lw=0, label="95% band")
    right.plot(sweep.grid, sweep.excess, color=color)
    right.axhline(0, color="black", linewidth=0.8)
    right.set(xlabel=_RATIO_AXIS, ylabel="Difference of medians ($)")
    right.set_title("CD minus Tuned XGBoost")
    if sweep.crosses:
        right.axvline(sweep.crossover, color=style.GREY, linewidth=1)
        label = "Crossover, 95% interval"
        right.axvspan(*sweep.interval, color=style.GREY, alpha=0.2, lw=0, label=label)
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def run(study: Study, out: Findings) -> None:
    grid, settings = _grid(study), study.settings
    if settings.replicates < 1:
        raise InputError(f"experiment.replicates is {settings.replicates}; it must be at least 1.")
    methods = [*PAIR, *settings.added_methods]
    scores = cmp.evaluate_draw(_under_own_policy(study), methods, stock=True)
    cmp.measure_across(out, scores, lambda part: _trade_off(part, settings.stockout_cost))
    sweep = _sweep(study, out, scores, grid)

    caption = (
        f"Holding plus stock-out cost per day, as the median over {study.data_name} series, when "
        f"a lost unit costs {settings.stockout_cost:g} and the lead time is {settings.lead_time} "
        "days."
    )
    out.figure("cost_ratio", _figure(scores, sweep), f"{caption} {_in_words(sweep)}", scores)
    labels = [one.method.label for one in scores]
    table = Table("cost_ratio", caption, ["h/p", *labels[: len(PAIR)]], labels[len(PAIR) :])
    for position, ratio in enumerate(grid):
        table.row(Num(ratio, "g"), *(Num(curve[position]) for curve in sweep.curves.values()))
    out.table(table, scores)
    out.say(_in_words(sweep))

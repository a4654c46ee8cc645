"""One M5 series with the forecasts of CD and Tuned XGBoost, and the orders that follow."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from cd.inventory import Policy
from cd.panel import Panel
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD, PAIR, XGBOOST
from experiments.harness import style
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import number

_DASHES = {CD: "-", XGBOOST: "--"}
_RANKING_DAYS = 365
_TRAINING_DAYS_SHOWN = 42


def sample(study: Study) -> Sample:
    return cmp.seeded_draw(study)


def best_seller(history: Panel) -> int:
    """Chosen from the training days alone, so no method's result plays a part."""
    return int(history.demand[:, -_RANKING_DAYS:].sum(axis=1).argmax())


def _trade_off(scores: Scores) -> dict[str, float]:
    error, ratio = (scores[XGBOOST][m] - scores[CD][m] for m in ("rmse", "variance_ratio"))
    share = 100 * st.mean(st.defined(np.minimum(-error, ratio)) > 0)
    return {"trade_off.share": share, "trade_off.on_most_series": cmp.holds(share - 50)}


def _figure(scores: Scores, row: int, policy: Policy) -> Figure:
    panel, horizon = scores.sample.panel, scores.sample.horizon
    demand = panel.demand[row, -(horizon + _TRAINING_DAYS_SHOWN) :]
    days = np.arange(horizon - len(demand), horizon) + 1
    channels = panel.calendar.patterns[panel.calendar.pattern_of[row], :, -len(days) :]
    events = channels.sum(axis=0) > 0
    figure, (left, right) = style.new_figure(1, 2, width_ratios=[2, 1], sharey=True)
    for axes, shown in ((left, slice(None)), (right, slice(-horizon, None))):
        for day in days[shown][events[shown]]:
            axes.axvspan(day - 0.5, day + 0.5, color=style.PALETTE[6], alpha=0.25, linewidth=0)
        axes.plot(days[shown], demand[shown], color=style.GREY, linewidth=0.8, marker=".")
        axes.set_xlabel("Days from the forecast origin")
        axes.grid(False, axis="x")
    left.lines[0].set_label("Demand")
    if events.any():
        left.patches[0].set_label("Event or SNAP day")
    left.axvline(0.5, color="black", linewidth=0.8)
    for name, dashes in _DASHES.items():
        one = scores[name]
        assert one.replenishment is not None
        error, ratio = number(one["rmse"][row], ".1f"), number(one["variance_ratio"][row], ".3f")
        look = {"color": one.method.color, "linestyle": dashes}
        label = f"{one.method.label}: RMSE {error}, VR {ratio}"
        left.plot(days[-horizon:], one.forecast[row], label=label, **look)
        right.plot(days[-horizon:], one.replenishment.simulate(policy).orders[row], **look)
    left.set(title=f"Forecasts for {style.as_text(panel.ids[row])}", ylabel="Units a day")
    right.set_title("Orders placed")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def run(study: Study, out: Findings) -> None:
    scores = cmp.evaluate_draw(study, PAIR, stock=True)
    share = cmp.measure_across(out, scores, _trade_off)["trade_off.share"]
    history = scores.sample.history
    finding = (
        f"Tuned XGBoost has both a lower RMSE and a higher VR than CD on {number(share, '.1f')}% "
        f"of the sample's series. {cmp.volumes_in_words(scores, PAIR)}"
    )
    caption = (
        "Accuracy against smoothness: two forecasts, and the orders of a base-stock policy that "
        "follows each. The paper does not name its series; this is the one of our sample that "
        f"sold most in the last {min(_RANKING_DAYS, history.n_days)} training days. {finding}"
    )
    out.figure("rmse_trap", _figure(scores, best_seller(history), study.policy()), caption, scores)
    out.say(finding)

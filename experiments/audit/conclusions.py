"""The paper's main conclusions as yes-or-no statements, to be tried on any scores."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from experiments.comparisons.comparison import CD, XGBOOST, cd_wins, median_ratio
from experiments.costs.cost_sweep import daily_costs, median_costs
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, Scores
from experiments.harness.study import Study
from experiments.kernels.cd_variants import all_hold, below, comparable

IMPULSE = "cd_impulse"
HOLDS, UNDECIDED, FAILS = "holds", "undecided", "does not hold"
COST_RATIOS = (0.1, 0.2, 0.3)
_FEWEST_SERIES = 30  # Resamples of fewer agree with each other too easily.
_KERNEL_METRICS = ("variance_ratio", "wmape", "safety_stock")
RULE = (
    "A statement holds if it is true on the sample and in at least 97.5% of bootstrap resamples of "
    "its series, and does not hold if it is false as often. Otherwise, and on fewer than "
    f"{_FEWEST_SERIES} series, it is undecided."
)

Pairs = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Conclusion:
    """``evidence`` gives pairs of CD's figure and its rival's; ``test`` must pass for each."""

    name: str
    text: str
    evidence: Callable[[Scores], Pairs]
    test: Callable[[float, float], float] = below
    format: str = ".3f"

    def is_true(self, scores: Scores) -> float:
        return all_hold(self.test(*pair) for pair in self.evidence(scores))


def _of(
    summary: Callable[..., float], *metrics: str, rival: str = XGBOOST
) -> Callable[[Scores], Pairs]:
    return lambda scores: [(summary(scores[CD][m]), summary(scores[rival][m])) for m in metrics]


def _blow_ups(scores: Scores) -> Pairs:
    return [(scores[CD].blow_ups(), scores[XGBOOST].blow_ups())]


def cost_curves(scores: Scores, ratios: Sequence[float]) -> Pairs:
    """CD's and Tuned XGBoost's median cost at each h/p, in lost units a day."""
    ours, theirs = (daily_costs(scores[name], ratios, 1.0) for name in (CD, XGBOOST))
    unpaired = np.isnan(ours + theirs)
    medians = (median_costs(np.where(unpaired, np.nan, costs)) for costs in (ours, theirs))
    return list(zip(*medians, strict=True))


def _above(value: float, other: float) -> float:
    return below(other, value)


AGAINST_XGBOOST = (
    Conclusion(
        "lower_variance",
        "CD has a lower median variance ratio than Tuned XGBoost",
        _of(st.median, "variance_ratio"),
        format=".4f",
    ),
    Conclusion(
        "less_safety_stock",
        "CD has less safety stock than Tuned XGBoost",
        _of(st.median, "safety_stock"),
    ),
    Conclusion(
        "steadier_orders",
        "CD's orders vary less than Tuned XGBoost's",
        _of(st.median, "order_variance"),
    ),
    Conclusion(
        "less_stock_held", "CD holds less stock than Tuned XGBoost", _of(st.median, "units_held")
    ),
    Conclusion(
        "more_lost_sales",
        "CD loses more sales than Tuned XGBoost",
        _of(st.mean, "units_lost"),  # Under a textbook safety stock, most series lose none.
        _above,
    ),
    Conclusion(
        "dearer_when_holding_is_cheap",
        f"CD costs more than Tuned XGBoost at h/p = {COST_RATIOS[0]}",
        lambda scores: cost_curves(scores, COST_RATIOS[:1]),
        _above,
    ),
    Conclusion(
        "cheaper_when_holding_is_dear",
        f"CD costs less than Tuned XGBoost at h/p = {COST_RATIOS[-1]}",
        lambda scores: cost_curves(scores, COST_RATIOS[-1:]),
    ),
    Conclusion(
        "lower_error", "CD has a lower median wMAPE than Tuned XGBoost", _of(st.median, "wmape")
    ),
    Conclusion(
        "less_spread", "CD's wMAPE has a lower SD than Tuned XGBoost's", _of(st.sd, "wmape")
    ),
    Conclusion(
        "fewer_blow_ups", "CD has fewer blow-ups than Tuned XGBoost", _blow_ups, format=".1f"
    ),
    Conclusion(
        "rare_blow_ups",
        "CD has under a tenth of Tuned XGBoost's blow-ups",
        _blow_ups,
        lambda ours, theirs: below(10 * ours, theirs),
        ".1f",
    ),
)
_BOTH_KERNELS = _of(st.median, *_KERNEL_METRICS, rival=IMPULSE)
KERNEL_MATCHES = Conclusion(
    "kernel_matches_impulse",
    "the learned kernel is within 5% of the impulse in median VR, wMAPE and safety stock",
    _BOTH_KERNELS,
    comparable,
    ".4g",
)
KERNEL_IMPROVES = Conclusion(
    "kernel_improves",
    "the learned kernel lowers median VR, wMAPE and safety stock",
    _BOTH_KERNELS,
    format=".4g",
)
KERNEL_DOES_NO_HARM = Conclusion(
    "kernel_does_no_harm",
    "the learned kernel raises none of the three by over 5%",
    _BOTH_KERNELS,
    lambda learned, impulse: max(below(learned, impulse), comparable(learned, impulse)),
    ".4g",
)


def with_impulse(study: Study, **changes: object) -> list[Method]:
    """CD with the learned kernel, and with the impulse kernel."""
    impulse = study.method(CD, **changes, kernel_family="impulse")
    return [study.method(CD, **changes), impulse.named(IMPULSE, "CD (impulse kernel)")]


def judge(scores: Scores, conclusions: Sequence[Conclusion], replicates: int) -> dict[str, str]:
    """Each conclusion's outcome, by ``RULE``."""
    size = len(scores.sample)
    outcomes = dict.fromkeys((conclusion.name for conclusion in conclusions), UNDECIDED)
    if size < _FEWEST_SERIES:
        return outcomes

    def truths(part: Scores) -> dict[str, float]:
        return {conclusion.name: conclusion.is_true(part) for conclusion in conclusions}

    whole = truths(scores)
    for name, found in st.bootstrap(lambda r: truths(scores.take(r)), size, replicates).items():
        if found.low == found.high == whole[name]:
            outcomes[name] = HOLDS if whole[name] else FAILS
    return outcomes


def sentence_case(text: str) -> str:
    return text[0].upper() + text[1:]


def stock_figures(scores: Scores) -> dict[str, float]:
    """CD's stock and cost as multiples of Tuned XGBoost's."""
    costs = zip(COST_RATIOS, cost_curves(scores, COST_RATIOS), strict=True)
    return {
        "safety_stock_ratio": median_ratio(scores, "safety_stock", CD, XGBOOST),
        "variance_wins": cd_wins(scores, "variance_ratio"),
        **{f"cost_ratio_at_{ratio}": st.quotient(*pair) for ratio, pair in costs},
    }

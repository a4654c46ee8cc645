"""CD against Tuned XGBoost on M5 series that are discounted rarely, sometimes or often."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from cd.data.m5_prices import discount_depth
from cd.panel import Floats, Panel
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD, PAIR, XGBOOST
from experiments.harness.data.samples import NO_DATA, Sample, Unsuitable
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number

_STRATA = ("low", "medium", "high")
_CUTS = (0.33, 0.66)
_MEDIANS = {"variance_ratio": ".4f", "wmape": ".3f"}
_COMPARED = ("variance_ratio", "safety_stock", "wmape")
_TESTS = len(_STRATA) * len(_COMPARED)
_UNPRICED = 1.0


def sample(study: Study) -> Sample:
    return cmp.seeded_draw(study)


def discount_density(history: Panel, price_order: str, least_depth: float) -> Floats:
    """The share of training days on which the price is cut by more than ``least_depth``."""
    assert history.prices is not None
    prices = history.prices
    if price_order == "day_label_as_text":  # days 1, 10, 100, 1000, 1001, ...
        order = np.argsort(np.arange(1, prices.shape[1] + 1).astype(str))
        prices = np.nan_to_num(prices[:, order], nan=_UNPRICED)
    return np.asarray((discount_depth(prices[:, : history.n_days]) > least_depth).mean(axis=1))


def tertiles(density: Floats) -> NDArray[np.intp]:
    """0, 1 or 2 for each series; one that lies on a cut belongs above it."""
    return np.searchsorted(np.quantile(density, _CUTS), density, side="right")


def _split(scores: Scores, stratum: NDArray[np.intp], rows: NDArray[np.intp]) -> dict[str, Scores]:
    return {name: scores.take(rows[stratum[rows] == i]) for i, name in enumerate(_STRATA)}


def _summarise(parts: Mapping[str, Scores]) -> dict[str, float]:
    values = {
        f"{stratum}.{name}.{key}": value
        for stratum, part in parts.items()
        for name in PAIR
        for key, value in cmp.medians(part[name], _MEDIANS).items()
    }
    every_rate: list[float] = []
    for metric in _COMPARED:
        rates = {f"{s}.{metric}.win_rate": cmp.cd_wins(part, metric) for s, part in parts.items()}
        values |= rates
        values[f"{metric}.win_rate.min"] = cmp.least(rates.values())
        values[f"{metric}.win_rate.max"] = cmp.greatest(rates.values())
        every_rate += rates.values()
    return values | {"cd_wins_everywhere": cmp.holds(np.min(every_rate) - 50)}


def _table(scores: Scores, parts: Mapping[str, Scores], caption: str) -> Table:
    def rows(one: MethodScores) -> list[tuple[Cell, ...]]:
        lines: list[tuple[Cell, ...]] = []
        for stratum, part in parts.items():
            ours, theirs = part[one.method.name], part[XGBOOST]
            p_values = [st.wilcoxon_p(ours[m], theirs[m], _TESTS) for m in _COMPARED]
            lines.append(
                (
                    stratum.capitalize() + f", {one.method.label}" * (one.method.name != CD),
                    Num(len(ours["wmape"]), ",.0f"),
                    *(Num(st.median(s[m]), f) for m, f in _MEDIANS.items() for s in (ours, theirs)),
                    *(Num(st.win_rate(ours[m], theirs[m]), ".1f") for m in _COMPARED),
                    *(Num(cmp.greatest(p_values), ".1g"), *map(cmp.volume_cell, (ours, theirs))),
                )
            )
        return lines

    table = Table(
        "promo_density",
        caption,
        [
            *("Density tertile", "n", "VR, CD", "VR, XGB", "wMAPE, CD", "wMAPE, XGB"),
            *("VR wins (%)", "Saf. Stock wins (%)", "wMAPE wins (%)"),
        ],
        added_columns=["Largest p", "Volume, CD", "Volume, XGB"],
    )
    cmp.add_methods(table, [one for one in scores if one.method.name != XGBOOST], [CD], rows)
    return table


def run(study: Study, out: Findings) -> None:
    settings, order = study.settings, study.protocol.density_price_order
    if (dataset := study.m5().dataset).is_table and dataset.priced().prices is None:
        raise Unsuitable(
            f"it needs prices, and {dataset.title} has none. Name their column with "
            "data.table_options.price_col"
        )
    scores = cmp.evaluate_draw(study, [*PAIR, *settings.added_methods], stock=True)
    stratum = tertiles(discount_density(scores.sample.priced_history, order, settings.least_depth))
    parts = _split(scores, stratum, np.arange(len(stratum)))
    values = out.measure(scores, lambda r: _summarise(_split(scores, stratum, r)), stochastic=True)
    sizes = {f"{name}.series": len(part[CD]["wmape"]) for name, part in parts.items()}
    out.record(scores, sizes)
    out.record(NO_DATA, {"tests": _TESTS})

    scrambled = (
        " As probably in the authors' run, prices are ordered by their day's label as text, so the "
        "tertiles need not reflect real discounts."
    )
    caption = (
        f"Medians over {study.data_name} series by the share of training days with a price over "
        f"{settings.least_depth:.0%} below its trailing median. A win is a series on which CD is "
        "lower than Tuned XGBoost; in the added rows, another method takes CD's place. p is the "
        f"row's largest Wilcoxon p-value, Bonferroni-corrected for {_TESTS} tests. "
        f"{cmp.VOLUME_NOTE}{scrambled * (order == 'day_label_as_text')}"
    )
    out.table(_table(scores, parts, caption), scores)
    vr, stock, wmape = (
        " to ".join(number(values[f"{metric}.win_rate.{end}"], ".0f") for end in ("min", "max"))
        for metric in _COMPARED
    )
    out.say(
        f"Over the tertiles, CD is lower than Tuned XGBoost on {vr}% of series for VR, {stock}% "
        f"for safety stock and {wmape}% for wMAPE."
    )

"""The distribution of the Variance Ratio on Favorita, for CD and Tuned XGBoost."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from cd.panel import Floats
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD, PAIR, XGBOOST
from experiments.comparisons.favorita_sample import evaluate_headline, headline_sample
from experiments.harness import style
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import number

_HIGH_VR = 0.1
_HISTOGRAM_CAP, _VIOLIN_CAP = 1.0, 0.6
_BINS = 40


def sample(study: Study) -> Sample:
    return headline_sample(study, study.settings.pairs)


def _paired(scores: Scores) -> dict[str, Floats]:
    both = ~np.isnan(scores[CD]["variance_ratio"] + scores[XGBOOST]["variance_ratio"])
    return {name: scores[name]["variance_ratio"][both] for name in PAIR}


def _summarise(scores: Scores) -> dict[str, float]:
    values = {}
    for name, ratios in _paired(scores).items():
        values[f"{name}.median"] = st.median(ratios)
        values[f"{name}.share_high"] = 100 * st.mean(ratios > _HIGH_VR)
    return values | {
        "ratio": st.quotient(values[f"{XGBOOST}.median"], values[f"{CD}.median"]),
        "win_rate": cmp.cd_wins(scores, "variance_ratio"),
    }


def _figure(scores: Scores) -> Figure:
    figure, (left, right) = style.new_figure(1, 2, width_ratios=[3, 2])
    edges = np.linspace(0, _HISTOGRAM_CAP, _BINS + 1)
    for position, (name, ratios) in enumerate(_paired(scores).items()):
        method, median, dashes = scores[name].method, st.median(ratios), ("-", "--")[position]
        counts = np.histogram(np.minimum(ratios, _HISTOGRAM_CAP), edges)[0]
        left.stairs(counts, edges, color=method.color, alpha=0.3, fill=True)
        label = f"{method.label}, median {number(median, '.4f')}"
        left.axvline(median, color=method.color, linestyle=dashes, linewidth=1, label=label)
        left.stairs(counts, edges, color=method.color, linestyle=dashes, linewidth=0.8)
        capped = np.minimum(ratios, _VIOLIN_CAP)
        if len(np.unique(capped)) > 1:  # A density needs some spread.
            body = right.violinplot(capped, [position], widths=0.8, showextrema=False)["bodies"][0]
            body.set(facecolor=method.color, alpha=0.6)
        right.hlines(min(median, _VIOLIN_CAP), position - 0.2, position + 0.2, color="black")
    left.set(xlabel=f"Variance Ratio (capped at {_HISTOGRAM_CAP:g})", ylabel="Series")
    left.yaxis.get_major_locator().set_params(integer=True)
    right.set_xticks(range(len(PAIR)), [scores[name].method.label for name in PAIR])
    right.set(ylabel=f"Variance Ratio (capped at {_VIOLIN_CAP:g})", xlim=(-0.6, len(PAIR) - 0.4))
    figure.legend(loc="outside lower center", ncols=len(PAIR))
    return figure


def run(study: Study, out: Findings) -> None:
    scores = evaluate_headline(study, study.settings.pairs, [XGBOOST])
    values = cmp.measure_across(out, scores, _summarise)
    paired = len(_paired(scores)[CD])
    out.record(scores, {"paired_series": paired})
    cd, xgboost = (number(values[f"{name}.share_high"], ".1f") for name in PAIR)
    finding = (
        f"VR is above {_HIGH_VR:g} on {cd}% of the series for CD, and on {xgboost}% for Tuned "
        f"XGBoost. {cmp.volumes_in_words(scores, PAIR)}"
    )
    caption = (
        f"The Variance Ratio on the {paired:,} Favorita series that have one for both methods, as "
        f"histograms and violins. Lines mark the medians. {finding}"
    )
    out.figure("favorita_vr", _figure(scores), caption, scores)
    out.say(finding)

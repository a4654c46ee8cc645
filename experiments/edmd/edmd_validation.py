"""EDMD's kernels against the parametric ones on M5: their shapes, and CD's forecasts with each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from omegaconf import DictConfig

from cd.panel import Floats
from experiments.edmd import koopman
from experiments.edmd import koopman_forecasts as forecasts
from experiments.edmd.koopman import GLOBAL, Operator, Operators
from experiments.edmd.koopman_forecasts import COLORS, EDMD, PARAMETRIC, holds
from experiments.harness import style
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import number
from experiments.kernels.empirical_kernels import EmpiricalKernels, empirical_kernels, energy_within

sample = koopman.m5_sample
_CATEGORY_LOOKS = (("-.", "^", 3), (":", "v", 5), ("-", "D", 2))  # line, marker, palette entry


def _own_kernels(study: Study, scores: Scores, empirical: EmpiricalKernels) -> EmpiricalKernels:
    """The parametric curves as CD assigns them. No solver step is needed for that."""
    learned = study.learn(scores[PARAMETRIC].method, scores.sample)
    parts = replace(learned, solver="fixed_steps", steps=0).decompose(empirical.sample.history)
    curves = parts.kernels[empirical.channel]
    return replace(empirical, kernels=np.where(np.isnan(empirical.kernels), np.nan, curves))


def _edmd_kernel(operator: Operator | None, like: EmpiricalKernels) -> Floats:
    lags = like.kernels.shape[1]
    kernel = operator.model.kernel(like.channel, lags - 1) if operator else None
    return np.full(lags, np.nan) if kernel is None else kernel


def _shapes(found: Mapping[str, Operator], own: EmpiricalKernels) -> dict[str, float]:
    if not found:
        return {}
    kernels = [_edmd_kernel(operator, own) for operator in found.values()]
    at_lag_0 = energy_within(own.median(), 0)
    henrici = float(np.sqrt(1 - at_lag_0))  # of a long Toeplitz matrix with this kernel
    departures = [operator.diagnostics.henrici_departure for operator in found.values()]
    return {
        "edmd_peaks_at_lag_0": holds(*(1 - np.abs(k[1:]).max(initial=0) for k in kernels)),
        "edmd_more_gradual": holds(*(at_lag_0 - energy_within(k, 0) for k in kernels)),
        "parametric_henrici": henrici,
        "parametric_more_normal": holds(min(departures) - henrici),
    }


def _performance(scores: Scores, settings: DictConfig) -> dict[str, float]:
    values = forecasts.compare(scores)
    own = scores[PARAMETRIC]["variance_ratio"]
    slack = [
        (1 + settings.match_margin) * values[f"{name}.{metric}"] - values[f"{PARAMETRIC}.{metric}"]
        for name in EDMD.values()
        for metric in ("variance_ratio", "wmape")
    ]
    return (values | forecasts.variance_statements(values)) | {
        "parametric_matches": holds(*slack),
        "indistinguishable": holds(*(values[f"{n}.p"] - settings.level for n in EDMD.values())),
        "parametric_lower_on_average": holds(
            *(st.mean(scores[name]["variance_ratio"] - own) for name in EDMD.values())
        ),
    }


def _finish_kernels(axes: Axes, title: str) -> None:
    axes.axhline(0, color=style.GREY, linewidth=0.6)
    axes.set(title=title, xlabel="Lag (days)", ylabel="Response (lag 0 = 1)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.4 * (high - low))  # room for the legend
    axes.legend(loc="upper right", ncols=2, columnspacing=1, fontsize=7)


def _draw_series(
    axes: Axes, operators: Operators, empirical: EmpiricalKernels, own: Floats, color: str
) -> None:
    """Of the series that have a kernel, the one of median demand."""
    history, whole = operators.sample.history, operators.fits.whole
    fitted = np.flatnonzero(~np.isnan(own[:, 0]))
    candidates = fitted if len(fitted) else np.arange(len(history))
    row = candidates[np.argsort(history.demand.mean(axis=1)[candidates])[len(candidates) // 2]]
    of_category = _edmd_kernel(whole.get(koopman.key(history.labels["category"][row])), empirical)
    if len(fitted):
        axes.plot(empirical.kernels[row], "ko", markersize=3, label="Empirical", zorder=3)
        axes.plot(own[row], "--", color=color, label="Parametric")
    else:
        axes.text(
            0.97, 0.6, "No series has a parametric kernel", ha="right", transform=axes.transAxes
        )
    axes.plot(of_category, "-.", color=COLORS["category"], label="Category EDMD")
    axes.plot(_edmd_kernel(whole[GLOBAL], empirical), color=COLORS[GLOBAL], label="Global EDMD")
    _finish_kernels(axes, f"(a) {style.as_text(history.ids[row])}")


def _draw_pooled(axes: Axes, operators: Operators, own: EmpiricalKernels, color: str) -> None:
    fits = operators.fits
    if len(fitted := own.fitted()):
        band = np.percentile(fitted, [25, 75], axis=0)
        axes.fill_between(range(band.shape[1]), *band, color=color, alpha=0.15, linewidth=0)
        axes.plot(own.median(), "--", color=color, label=f"Parametric (n = {len(fitted):,})")
    looks = zip(operators.present(operators.listed), _CATEGORY_LOOKS, strict=False)
    for name, (line, marker, entry) in looks:
        kernel, label = _edmd_kernel(fits.whole[name], own), style.as_text(fits.label(name))
        axes.plot(kernel, line + marker, color=style.PALETTE[entry], lw=1, ms=2.5, label=label)
    axes.plot(_edmd_kernel(fits.whole[GLOBAL], own), color=COLORS[GLOBAL], label="Global")
    _finish_kernels(axes, "(b) Pooled kernels")


def _draw_radii(axes: Axes, operators: Operators) -> None:
    fits, names = operators.fits, operators.present([*operators.listed, GLOBAL])
    radii = [fits.whole[name].diagnostics.radius for name in names]
    colors = [COLORS[GLOBAL if name == GLOBAL else "category"] for name in names]
    bars = axes.bar([style.as_text(fits.label(name)) for name in names], radii, 0.6, color=colors)
    axes.bar_label(bars, fmt="%.3f", padding=-12, color="white")
    axes.axhline(1, color=style.GREY, linestyle="--", label="Limit of stability")
    axes.set(title="(c) Stability", xlabel="Operator", ylabel="Spectral radius")
    axes.set_ylim(0, 1.2 * max(1, *radii))
    axes.grid(False, axis="x")
    axes.legend(loc="upper right")


def _draw_variance(axes: Axes, scores: Scores, floor: float) -> None:
    own = np.maximum(scores[PARAMETRIC]["variance_ratio"], floor)
    for (pooling, name), marker in zip(EDMD.items(), "o+", strict=True):
        theirs = np.maximum(scores[name]["variance_ratio"], floor)
        label = f"{pooling.title()} EDMD"
        axes.plot(own, theirs, marker, color=COLORS[pooling], markersize=3, alpha=0.7, label=label)
    ends = [floor, st.defined([s["variance_ratio"] for s in scores]).max(initial=1)]
    axes.loglog(ends, ends, "--", color=style.GREY, linewidth=0.8, label="Equal", zorder=1)
    axes.minorticks_off()
    axes.set(title="(d) Variance ratio of each series")
    axes.set(xlabel="VR with the parametric kernel", ylabel="VR with the EDMD kernel")
    axes.legend(loc="lower right")


def run(study: Study, out: Findings) -> None:
    settings, operators = study.settings, koopman.m5_operators(study)
    kernels_only = forecasts.m5_comparison(study)
    scores = forecasts.with_boosted(study, kernels_only, kernels_only.sample)
    values = out.measure(scores, lambda rows: _performance(scores.take(rows), settings))
    empirical = empirical_kernels(study, operators.sample)
    own = _own_kernels(study, scores, empirical)
    operators.measure(out, lambda rows: _shapes(operators.fits.on(rows), own.take(rows)))

    figure, axes = style.new_figure(2, 2, height=5.4)
    color = scores[PARAMETRIC].method.color
    _draw_series(axes[0, 0], operators, empirical, own.kernels, color)
    _draw_pooled(axes[0, 1], operators, own, color)
    _draw_radii(axes[1, 0], operators)
    _draw_variance(axes[1, 1], kernels_only, settings.smallest_vr_shown)
    out.figure(
        "edmd_validation",
        figure,
        f"EDMD and parametric kernels of the {empirical.channel} channel on {study.data_name}. "
        "EDMD's lag 0 is the day after the event. (a) The series of median demand among those "
        "with a kernel. (b) EDMD's kernels, and the median and quartiles of the parametric ones, "
        f"which could be estimated for {len(own.fitted()):,} series. (c) Spectral radii. (d) CD's "
        "variance ratio with either kernel, on the second sample; values below "
        f"{settings.smallest_vr_shown:g} are drawn there. {forecasts.CLEAN_NOTE}",
        operators,
        scores,
    )

    def listed(metric: str, spec: str) -> str:
        return ", ".join(number(values[f"{s.method.name}.{metric}"], spec) for s in kernels_only)

    out.say(
        f"With the parametric, category EDMD and global EDMD kernels, CD's median VR is "
        f"{listed('variance_ratio', '.4f')}, its median wMAPE {listed('wmape', '.3f')}, and its "
        f"forecast volume {listed('volume', '.3f')} of actual demand."
    )

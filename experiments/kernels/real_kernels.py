"""The measured response to an event in each M5 category, beside the kernel that CD fits."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cd.panel import Floats
from experiments.harness import style
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.study import Study
from experiments.harness.tables import number
from experiments.kernels.cd_variants import all_hold, below
from experiments.kernels.empirical_kernels import EmpiricalKernels, empirical_kernels


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed).ours()


def _summarise(
    kernels: EmpiricalKernels, fits: Mapping[str, Floats], tail_from: int
) -> dict[str, float]:
    medians = {group: kernels.median(group) for group in fits}
    minima = {f"{group}.minimum": float(median.min()) for group, median in medians.items()}
    return minima | {
        "never_negative": all_hold(below(0, least) for least in minima.values()),
        "fit_misses_tail": all_hold(
            below(st.mean(fits[group][tail_from:]), st.mean(median[tail_from:]))
            for group, median in medians.items()
        ),
    }


def _draw(kernels: EmpiricalKernels, fits: Mapping[str, Floats], fit_color: str) -> Figure:
    figure, axes = style.new_figure(1, len(fits), height=2.7, sharey=True, squeeze=False)
    lags, color = np.arange(kernels.kernels.shape[1]), style.PALETTE[1]
    for ax, (group, fit) in zip(axes[0], fits.items(), strict=True):
        found, size = kernels.fitted(group), kernels.members(group).sum()
        ax.set_title(f"{style.as_text(group.capitalize())}: {len(found):,} of {size:,} series")
        ax.set(xlabel="Days after the event", xlim=(-0.5, lags[-1] + 0.5))
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        if not len(found):
            ax.text(0.5, 0.5, "No series has a kernel", ha="center", transform=ax.transAxes)
            continue
        quartiles = np.percentile(found, (25, 75), axis=0)
        ax.axhline(0, color=style.GREY, linewidth=0.8)
        ax.fill_between(lags, *quartiles, color=color, alpha=0.2, lw=0, label="Interquartile range")
        ax.plot(lags, found.mean(axis=0), ":", color="black", label="Mean")
        ax.plot(lags, kernels.median(group), "o-", color=color, markersize=2.5, label="Median")
        ax.plot(lags, fit, "--", color=fit_color, label="CD's category kernel")
    axes[0, 0].set_ylabel("Response (event day = 1)")
    if drawn := [ax for ax in axes[0] if ax.lines]:
        figure.legend(*drawn[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def run(study: Study, out: Findings) -> None:
    drawn, method = sample(study), study.method("cd")
    kernels = empirical_kernels(study, drawn)
    by_category = study.learn(method, drawn).kernels.by_category
    pooled = {name.lower(): found.get(kernels.channel) for name, found in by_category.items()}
    missing = [np.nan] * kernels.kernels.shape[1]
    groups = drawn.dataset.categories(study.settings.categories)
    fits = {group: np.array(pooled.get(group) or missing) for group in groups}
    fitted, tail_from = kernels.only_fitted(), study.settings.tail_from
    values = out.measure(fitted, lambda rows: _summarise(fitted.take(rows), fits, tail_from))

    out.figure(
        "real_kernels",
        _draw(kernels, fits, method.color),
        f"Per-series responses to the {kernels.channel} channel on {study.data_name}, by "
        "category, and the median of their parametric fits, which CD uses as the category's "
        "kernel. Each response is divided by its value on the event day, so a series where that "
        "is near 0 can dominate the mean. The settings are this project's, since the authors' "
        "are not known.",
        kernels,
    )
    lowest = ", ".join(f"{number(values[f'{group}.minimum'], '.4f')} in {group}" for group in fits)
    out.say(f"The lowest point of the median response is {lowest}.")

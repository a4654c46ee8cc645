"""Kernels on the real calendar beside those on false ones, which can carry no response."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.figure import Figure

from cd.options import check_count
from cd.panel import Floats
from experiments.harness import style
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table
from experiments.kernels.empirical_kernels import GLOBAL, EmpiricalKernels, empirical_kernels
from experiments.robustness import calendars

_BAND = (5, 95)
_MOST_PANELS = 3


@dataclass(frozen=True)
class Trial:
    """One estimator's kernels on the real calendar, and on each kind of false one."""

    estimator: str
    real: EmpiricalKernels
    placebos: dict[str, list[EmpiricalKernels]]

    def medians(self, kind: str, category: str) -> Floats:
        return np.array([kernels.median(category) for kernels in self.placebos[kind]])


def _trial(study: Study, sample: Sample) -> Trial:
    settings, n_days = study.settings, sample.panel.n_days
    shortest = min(settings.shortest_shift, n_days // 3)
    shifts = np.random.default_rng(settings.seed).integers(
        shortest, n_days - shortest, settings.placebos
    )
    alterations = {
        "shifted": [calendars.shift_events(int(days), wrap=True) for days in shifts],
        "shuffled": [calendars.shuffle_days(settings.seed + i) for i in range(settings.placebos)],
    }
    placebos = {
        # The sample is dropped from each, so that its copies of the demand do not pile up.
        kind: [replace(empirical_kernels(study, sample.altered(a)), sample=sample) for a in made]
        for kind, made in alterations.items()
    }
    name = study.protocol.kernel_estimator.replace("_", " ").capitalize()
    return Trial(name, empirical_kernels(study, sample), placebos)


def _band(values: Floats) -> list[float]:
    """Median, low and high; NaN where most false calendars gave no kernel."""
    if 2 * len(st.defined(values)) <= len(values):
        return [np.nan] * 3
    return [st.median(values), *(st.percentile(values, level) for level in _BAND)]


def show_kernels(
    study: Study,
    out: Findings,
    label: str,
    sample: Sample,
    categories: Sequence[str],
    featured: str,
) -> None:
    """A table and a figure of the first channel's kernels, and sentences on one category."""
    settings = study.settings
    for name in ("placebos", "tail_lags"):
        check_count(f"experiment.{name}", settings[name], 1)
    switches = (settings.published_switches, settings.stated_switches)
    trials = [_trial(study.switched(each), sample) for each in switches]
    tail = slice(1, settings.tail_lags + 1)
    band = f"the {_BAND[0]}th to {_BAND[1]}th percentile of {settings.placebos} false calendars"
    table = Table(
        label,
        f"The tail of the median kernel (its mean over lags 1 to {settings.tail_lags}, as a share "
        f"of lag 0), on the real calendar and on false ones, with {band}. Each estimator uses its "
        "own protocol's detrending. Fits counts the series that get a kernel (a mean for false "
        "calendars), and Usable the false calendars with any; a band needs over half of them.",
        [
            *("Estimator", "Category", "Fits", "Tail"),
            *("False calendar", "Its fits", "Usable", "Median tail", "Low", "High"),
        ],
    )
    for trial in trials:
        table.block()
        for category in categories:
            real, series = (
                trial.real.median(category)[tail].mean(),
                len(trial.real.fitted(category)),
            )
            bands = {
                k: _band(trial.medians(k, category)[:, tail].mean(axis=1)) for k in trial.placebos
            }
            for kind, values in bands.items():
                fits = np.array([len(each.fitted(category)) for each in trial.placebos[kind]])
                own = (trial.estimator, category.title(), Num(series, ".0f"), Num(real))
                counts = (Num(fits.mean(), ".1f"), Num(int(np.count_nonzero(fits)), ".0f"))
                table.row(*own, kind, *counts, *map(Num, values))
            if category == featured:
                out.say(_sentence(trial.estimator, category, series, real, bands["shuffled"]))
        shuffled = st.mean([len(each.fitted()) for each in trial.placebos["shuffled"]])
        out.say(
            f"It gives a kernel to {len(trial.real.fitted()):,} of {len(sample):,} series on the "
            f"real calendar, and to {shuffled:,.1f} on the average shuffled one."
        )
    out.table(table, sample)
    caption = f"Median kernels of the {trials[0].real.channel} channel, with bands from {band}."
    out.figure(label, _figure(trials, categories[:_MOST_PANELS]), caption, sample)


def _sentence(estimator: str, category: str, fits: int, real: float, band: list[float]) -> str:
    subject = "all series" if category == GLOBAL else category
    opening = f"With the {estimator.lower()} estimator, the carry-over tail of {subject}"
    if np.isnan([real, *band]).any():
        calendars = "the real calendar" if np.isnan(real) else "shuffled calendars"
        return f"{opening} cannot be compared: too few series get a kernel on {calendars}."
    middle, low, high = band
    place = "inside" if low <= real <= high else "above" if real > high else "below"
    return (
        f"{opening} is {real:.2f} of the peak on the real calendar ({fits:,} series) and "
        f"{middle:.2f} on shuffled ones; the real value is {place} their band ({low:.2f} to "
        f"{high:.2f})."
    )


def _figure(trials: list[Trial], categories: Sequence[str]) -> Figure:
    figure, grid = style.new_figure(
        len(trials), len(categories), 4.4, sharex=True, sharey="row", squeeze=False
    )
    for trial, row in zip(trials, grid, strict=True):
        for category, axes in zip(categories, row, strict=True):
            real = trial.real.median(category)
            lags = np.arange(len(real))
            axes.plot(lags, real, "o-", color=style.PALETTE[0], markersize=3, label="Real calendar")
            for kind, color, line in zip(
                trial.placebos, style.PALETTE[1:], ("--", ":"), strict=False
            ):
                middle, low, high = np.transpose(
                    [_band(lag) for lag in trial.medians(kind, category).T]
                )
                axes.fill_between(lags, low, high, color=color, alpha=0.25, linewidth=0)
                axes.plot(lags, middle, line, color=color, label=f"{kind.title()} calendars")
            if np.isnan(real).all():
                axes.text(0.5, 0.5, "No series has a kernel", ha="center", transform=axes.transAxes)
            axes.set_title(f"{trial.estimator}: {style.as_text(category)}")
        row[0].set_ylabel("Response (share of lag 0)")
    for axes in grid[-1]:
        axes.set_xlabel("Lag (days)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure

"""Decompositions of generated series with a missing event, a late one, or a wrong kernel family."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from cd.decomposition import Decomposition
from cd.kernels import fit_family
from cd.panel import Floats
from experiments.harness import style
from experiments.harness.data.samples import Basis, synthetic
from experiments.harness.scoring import statistics as st
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table
from experiments.kernels.cd_variants import below
from experiments.synthetic.generator import (
    DEFAULT_KERNEL,
    MAX_LAG,
    PROMOTION,
    Series,
    as_panel,
    one_day_events,
)
from experiments.synthetic.kernel_recovery import cd_model

_CASES = {
    "correct": "True calendar and kernel",
    "missing": "(a) Missing event",
    "late": "(b) Wrong timing",
    "gamma": "(c) Gamma kernel",
}
_MEASURES = {
    "rmse": "RMSE",
    "spike_left": "Spike not fitted (%)",
    "baseline_shift": "Largest baseline shift",
    "dip_excess": "Fit above the dip",
    "peak_offset": "Peak offset (days)",
}
_DAYS_BEFORE = 7


@dataclass(frozen=True, eq=False)
class StressTests:
    series: Sequence[Series]
    day: int  # of the event under test
    delay: int
    noise_sd: float
    fits: dict[str, Decomposition]

    @property
    def basis(self) -> Basis:
        stopped = sum(int(np.sum(f.diagnostics["converged"] != 1)) for f in self.fits.values())
        return synthetic(
            len(self.series),
            is_papers=False,
            note="The synthetic set-up is this project's: a flat baseline, one-day events and a "
            f"given kernel, over {len(self.series)} draws of noise with SD {self.noise_sd:g}; "
            f"{stopped} fits reached no optimum.",
        )

    @property
    def window(self) -> NDArray[np.intp]:
        return np.arange(self.day - _DAYS_BEFORE, self.day + self.delay + MAX_LAG + 1)

    def measures(self, case: str) -> dict[str, Floats]:
        """For each draw, round the event and against the demand without its noise."""
        truth, window, found = self.series[0], self.window, self.fits[case]
        error = found.fit - truth.expected
        shift = found.baseline - self.fits["correct"].baseline
        dip = self.day + np.flatnonzero(DEFAULT_KERNEL.curve() < 0)
        return {
            "rmse": np.sqrt(np.mean(error[:, window] ** 2, axis=1)),
            "spike_left": -100 * error[:, self.day] / truth.shocks[self.day],
            "baseline_shift": np.abs(shift[:, window]).max(axis=1),
            "dip_excess": error[:, dip].mean(axis=1),
            "peak_offset": window[found.fit[:, window].argmax(axis=1)] - float(self.day),
        }


def stress_tests(study: Study) -> StressTests:
    settings = study.settings.synthetic
    baseline, shocks = np.full(settings.days, float(settings.level)), np.zeros(settings.days)
    day, delay = settings.event_day, settings.delay
    shocks[[*settings.other_events, day]] = settings.shock
    events, expected = one_day_events(baseline, shocks)
    generator = np.random.default_rng(study.settings.seed)
    series = [
        Series(expected + noise, expected, baseline, shocks, events)
        for noise in generator.normal(0, settings.noise_sd, (settings.draws, settings.days))
    ]
    missing, late = events.copy(), events.copy()
    missing[0, day], late[0, day], late[0, day + delay] = 0, 0, 1
    true_kernel = DEFAULT_KERNEL.curve()
    cases = {
        "correct": (events, true_kernel),
        "missing": (missing, true_kernel),
        "late": (late, true_kernel),
        "gamma": (events, fit_family(true_kernel, "gamma").curves[0]),
    }
    model = cd_model(study.switched(settings.switches))
    fits = {
        case: model.with_kernels({PROMOTION: kernel}).decompose(
            as_panel([replace(one, events=calendar) for one in series])
        )
        for case, (calendar, kernel) in cases.items()
    }
    return StressTests(series, day, delay, settings.noise_sd, fits)


def summary_of(tests: StressTests) -> st.Statistic:
    measures = {case: tests.measures(case) for case in _CASES}

    def summarise(rows: NDArray[np.intp]) -> dict[str, float]:
        values = {
            f"{case}.{name}": st.median(column[rows])
            for case in _CASES
            for name, column in measures[case].items()
        }
        return values | {
            "missing.in_residual": below(50, values["missing.spike_left"]),
            "missing.baseline_flat": below(values["missing.baseline_shift"], tests.noise_sd),
            "late.worse": below(values["correct.rmse"], values["late.rmse"]),
            "gamma.misses_dip": below(
                abs(values["correct.dip_excess"]), values["gamma.dip_excess"]
            ),
            "doe.negative_from_lag_2": below(DEFAULT_KERNEL.curve()[2:].max(), 0),
        }

    return summarise


def stress_table(values: dict[str, float]) -> Table:
    table = Table(
        "adversarial_synthetic",
        "Medians over draws, on the days round the event and against the demand without its noise, "
        "in units a day unless marked. The baseline's shift is from that of the first row.",
        ["Case", *_MEASURES.values()],
    )
    for case, label in _CASES.items():
        table.row(label, *(Num(values[f"{case}.{name}"], ".1f") for name in _MEASURES))
    return table


def draw_panels(tests: StressTests, panels: Sequence[Axes], color: str) -> None:
    """The first draw of each case."""
    days, correct = tests.window, tests.fits["correct"].fit[0]
    for axes, case in zip(panels, list(_CASES)[1:], strict=True):
        found = tests.fits[case]
        axes.plot(days, tests.series[0].demand[days], ".", color=style.GREY, label="Demand")
        axes.plot(days, correct[days], "--", color="black", linewidth=1, label="Fit, nothing wrong")
        axes.plot(days, found.fit[0, days], color=color, label="Fit")
        axes.plot(days, found.baseline[0, days], ":", color=style.PALETTE[1], label="Its baseline")
        if case != "missing":
            listed = tests.day + tests.delay * (case == "late")
            axes.axvspan(listed - 0.5, listed + 0.5, color="#DDDDDD", label="Day in the calendar")
        axes.set(title=_CASES[case], xlabel="Day")
    panels[0].set_ylabel("Synthetic demand (units/day)")

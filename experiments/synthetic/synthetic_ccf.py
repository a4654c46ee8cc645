"""A known kernel, recovered by cross-correlation and by the two-stage estimator."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.signal import correlate

from cd import metrics
from cd.panel import Floats
from experiments.harness import style
from experiments.harness.data.samples import synthetic
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number
from experiments.kernels.cd_variants import below
from experiments.synthetic.generator import (
    DEFAULT_KERNEL,
    MAX_LAG,
    PROMOTION,
    Series,
    as_sample,
    authors_series,
    poisson_series,
)
from experiments.synthetic.kernel_recovery import cd_model, own_kernels

_LABELS = {"ccf": "CCF", "two_stage": "Two-stage"}
_SURGE, _VACUUM = slice(0, 2), slice(2, 6)  # lags, as the paper describes them
# Value -> its heading and format.
_COLUMNS = {
    "error": ("L2 error", ".2f"),
    "nonzeros": ("Non-zero shocks", ".1f"),
    "variance_ratio": ("VR", ".4f"),
    "volume": ("Volume", ".3f"),
}


@dataclass(frozen=True, eq=False)
class _Recovered:
    kernels: Floats  # (series, lags); a row of NaN where there is none
    columns: Mapping[str, Floats]  # NaN without a kernel, or where the fit with it failed

    def curve(self, level: float = 50, rows: NDArray[np.intp] | slice = slice(None)) -> Floats:
        kernels = self.kernels[rows]
        kernels = kernels[~np.isnan(kernels[:, 0])]
        if not len(kernels):
            return np.full(MAX_LAG + 1, np.nan)
        return np.percentile(kernels, level, axis=0)


def ccf_kernel(demand: Floats, events: Floats, max_lag: int) -> Floats:
    """Demand's cross-correlation with earlier event days, scaled to 1 at lag 0; NaN if 0 there."""
    products = correlate(demand - demand.mean(), events - events.mean(), method="direct")
    lagged = products[len(demand) - 1 :][: max_lag + 1]
    return lagged / lagged[0] if lagged[0] else np.full(max_lag + 1, np.nan)


def _recover(study: Study, series: Sequence[Series]) -> dict[str, _Recovered]:
    sample, model = as_sample(series, study.config.horizon), cd_model(study, max_lag=MAX_LAG)
    history = sample.history
    pairs = zip(history.demand, history.calendar.channel(PROMOTION), strict=True)
    estimates = {
        "ccf": np.array([ccf_kernel(y, e[: len(y)].astype(float), MAX_LAG) for y, e in pairs]),
        "two_stage": own_kernels(model, history),
    }
    recovered = {}
    for name, kernels in estimates.items():
        forecast = np.full(sample.actual.shape, np.nan)
        nonzeros = np.full(len(series), np.nan)
        for row in np.flatnonzero(~np.isnan(kernels[:, 0])).tolist():
            fit = model.with_kernels({PROMOTION: kernels[row]}).forecast(history.take([row]))
            forecast[row], nonzeros[row] = fit.values[0], fit.diagnostics["nonzeros"][0]
        forecast = np.maximum(forecast, 0) if study.protocol.clip else forecast
        columns = {
            "error": np.linalg.norm(kernels - DEFAULT_KERNEL.curve(), axis=1),
            "nonzeros": nonzeros,
            "variance_ratio": metrics.variance_ratio(sample.actual, forecast),
            "volume": forecast.sum(axis=1) / np.maximum(sample.actual.sum(axis=1), 1),
        }
        recovered[name] = _Recovered(kernels, columns)
    return recovered


def _summarise(recovered: Mapping[str, _Recovered], rows: NDArray[np.intp]) -> dict[str, float]:
    values = {
        f"{name}.{key}": st.median(column[rows])
        for name, found in recovered.items()
        for key, column in found.columns.items()
    }
    values["error_ratio"] = st.quotient(values["ccf.error"], values["two_stage.error"])
    for key in ("nonzeros", "variance_ratio"):
        values[f"two_stage.lower_{key}"] = below(values[f"two_stage.{key}"], values[f"ccf.{key}"])
    ccf, two_stage = (recovered[name].curve(rows=rows) for name in _LABELS)
    values["ccf.misses_vacuum"] = below(0, ccf[_VACUUM].min())
    for name, curve in (("truth", DEFAULT_KERNEL.curve()), ("two_stage", two_stage)):
        values[f"{name}.surge_then_vacuum"] = below(0, np.r_[curve[_SURGE], -curve[_VACUUM]].min())
    return values


def _figure(recovered: Mapping[str, _Recovered], colors: Mapping[str, str]) -> Figure:
    figure, ((truth, *panels), (*more, errors)) = style.new_figure(2, 2, height=4.4)
    lags, true_curve = np.arange(MAX_LAG + 1), DEFAULT_KERNEL.curve()
    truth.plot(lags, true_curve, "o--", color="black")
    truth.set_title("(a) True kernel")
    for letter, axes, (name, found) in zip("bc", panels + more, recovered.items(), strict=True):
        color = colors[name]
        axes.plot(lags, true_curve, "--", color="black", label="Truth")
        axes.plot(lags, found.curve(), "o-", color=color, label="Median")
        band = found.curve(25), found.curve(75)
        axes.fill_between(lags, *band, color=color, alpha=0.2, linewidth=0, label="Middle half")
        axes.set_title(f"({letter}) {_LABELS[name]}")
        axes.margins(y=0.25)
        axes.legend(loc="upper right", ncols=3, columnspacing=0.8, handlelength=1.5)
    for axes in (truth, *panels, *more):
        axes.axhline(0, color=style.GREY, linewidth=0.6)
        axes.set(xlabel="Lag (days)", xticks=lags[::2], ylabel="Response (lag 0 = 1)")
    for position, (name, found) in enumerate(recovered.items()):
        error = st.defined(found.columns["error"])
        spread = position + np.linspace(-0.2, 0.2, len(error))
        errors.plot(spread, error, "o", color=colors[name], alpha=0.7, markersize=3)
        errors.hlines(st.median(error), position - 0.3, position + 0.3, color="black")
    errors.set_xticks(range(len(recovered)), [_LABELS[name] for name in recovered])
    errors.set(title="(d) Each series, and the median", yscale="log", ylabel="L2 error")
    return figure


def run(study: Study, out: Findings) -> None:
    settings, size = study.settings, study.settings.series
    days, promotions, generator = settings.days, settings.promotions, np.random.default_rng
    seeds = range(settings.seed, settings.seed + size)
    blocks = [
        authors_series(np.random.RandomState(seed), days, promotions, settings.noise_sd)
        for seed in seeds
    ]
    mean, lift = settings.one_day.mean, settings.one_day.lift
    one_day = [poisson_series(generator(seed), mean, days, promotions, lift) for seed in seeds]
    recovered, isolated = _recover(study, blocks), _recover(study, one_day)
    basis = synthetic(
        size,
        is_papers=False,
        note=f"The set-up is this project's, as the authors' could not be recovered: {size} series "
        f"of their generator, each with {promotions} multi-day promotions in {days} days.",
    )
    values = out.measure(basis, lambda rows: _summarise(recovered, rows))
    control = _summarise(isolated, np.arange(size))

    table = Table(
        "synthetic_ccf",
        "Medians over series of each kernel's error, and of CD's fit and forecast with that "
        "kernel. Volume is forecast units over actual units. Left out: no kernel, or a failed fit.",
        ["Kernel", *(heading for heading, _ in _COLUMNS.values()), "Left out"],
    )
    for title, estimates, summary in (
        ("", recovered, values),
        ("Control: one-day promotions, far apart, with Poisson noise", isolated, control),
    ):
        table.block(title)
        for name, found in estimates.items():
            cells = [Num(summary[f"{name}.{key}"], spec) for key, (_, spec) in _COLUMNS.items()]
            table.row(_LABELS[name], *cells, Num(np.isnan(found.columns["nonzeros"]).sum(), ".0f"))
    out.table(table, basis)
    colors = {"ccf": style.PALETTE[1], "two_stage": study.method("cd").color}
    caption = (
        "A known kernel and two estimates from the training days, all scaled to 1 at lag 0. CCF is "
        "the cross-correlation of demand with the promotion indicator."
    )
    out.figure("synthetic_ccf", _figure(recovered, colors), caption, basis)
    out.say(
        f"CCF's median error is {number(values['error_ratio'], '.1f')} times the two-stage "
        f"estimator's with multi-day promotions, and {number(control['error_ratio'], '.1f')} times "
        "with isolated one-day ones."
    )

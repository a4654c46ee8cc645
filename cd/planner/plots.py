"""The planner's figures. They use no pyplot state, and show users' text as it is."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cd.planner.plan import PART

SALES, FORECAST = "#6b7280", "#0072b2"
_PART_COLOURS = (
    *("#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#b8a900", "#444444"),
    *("#5e3c99", "#8c510a", "#a6d854", "#882255", "#1f4e79"),
)
_SHOWN_PAST = {"day": 365, "week": 156}


def _literal(text: str) -> str:
    return text.replace("$", r"\$")


def _tidy(axes: Axes) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=8)
    locator.intervald[dates.HOURLY] = [24]  # Never finer than a day.
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#e5e7eb", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=9)


def _active_parts(frame: pd.DataFrame) -> dict[str, pd.Series]:
    return {
        _literal(name.removeprefix(PART).replace("_", " ")): frame[name]
        for name in frame.columns
        if name.startswith(PART) and (name == PART + "baseline" or frame[name].abs().max() > 1e-9)
    }


def components_figure(frame: pd.DataFrame, horizon: int, unit: str) -> Figure:
    """From one series of ``decompose``: sales with the sum of the parts, then each part."""
    frame = frame.tail(_SHOWN_PAST[unit] + horizon)
    parts = _active_parts(frame)
    figure = Figure(figsize=(10, 2.8 + 1.15 * len(parts)), layout="constrained")
    top, *panels = figure.subplots(
        1 + len(parts), sharex=True, height_ratios=[2.2] + [1] * len(parts), squeeze=False
    )[:, 0]
    top.plot(frame["ds"], frame["y"], ".", color=SALES, markersize=3, label="sales")
    top.plot(frame["ds"], frame["forecast"], color=FORECAST, linewidth=1, label="sum of the parts")
    top.set_ylabel(f"units a {unit}")
    rule = frame["rule"].iloc[0]
    title = frame["unique_id"].iloc[0] + ("" if rule == "model" else f" (rule: {rule})")
    top.set_title(_literal(title), loc="left")
    for axes, (name, part) in zip(panels, parts.items(), strict=True):
        axes.axhline(0, color=SALES, linewidth=0.5)
        axes.plot(frame["ds"], part, color=FORECAST, linewidth=1)
        axes.set_ylabel(name)
    for axes in (top, *panels):
        span = frame["ds"].iloc[-horizon], frame["ds"].iloc[-1]
        axes.axvspan(*span, color=FORECAST, alpha=0.08, linewidth=0, label="forecast")
        _tidy(axes)
    top.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderaxespad=0)
    figure.align_ylabels()
    return figure


def forecast_figure(
    sales: pd.Series, forecast: pd.DataFrame, band: tuple[str, str] | None, unit: str
) -> Figure:
    """Recent sales and the forecast on the left; the forecast's parts, stacked, on the right."""
    figure = Figure(figsize=(11, 2.7))
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    figure.subplots_adjust(left=0.075, right=0.86, bottom=0.17, top=0.88, wspace=0.15)
    days, marker = forecast["ds"], "." if len(forecast) < 14 else ""
    left.plot(sales.index, sales, color=SALES, linewidth=0.9, marker=marker, label="sales")
    left.plot(days, forecast["forecast"], color=FORECAST, marker=marker, label="forecast")
    if band:
        low, high = forecast[band[0]], forecast[band[1]]
        label = " to ".join(f"{float(name[1:]):g}%" for name in band)
        left.fill_between(days, low, high, color=FORECAST, alpha=0.18, linewidth=0, label=label)
    left.set_ylim(bottom=0)
    left.set_ylabel(f"units a {unit}")
    left.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderaxespad=0)

    half = pd.Timedelta(days=0.5 if unit == "day" else 3.5)
    edges = dates.date2num([*(days - half), days.iloc[-1] + half])
    above, below = np.zeros(len(days)), np.zeros(len(days))
    names = [name for name in forecast.columns if name.startswith(PART)]
    for name in names:  # A part keeps its colour from one figure to the next.
        for label, part in _active_parts(forecast[[name]]).items():
            at = names.index(name)
            colour = _PART_COLOURS[(at - 1) % len(_PART_COLOURS)] if at else "#c7d2de"
            values = part.fillna(0).to_numpy()
            base = np.where(values >= 0, above, below)
            right.stairs(base + values, edges, baseline=base, fill=True, color=colour, label=label)
            above, below = above + values.clip(0), below + values.clip(max=0)
    right.plot(days, forecast["forecast"], ".", color="#111827", markersize=3, label="sum")
    right.set_title("parts of the forecast", loc="left", fontsize=10)
    right.legend(loc="upper left", bbox_to_anchor=(1, 1.1), frameon=False, fontsize=9)
    for axes in (left, right):
        _tidy(axes)
    return figure

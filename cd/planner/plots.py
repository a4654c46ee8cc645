"""The planner's Matplotlib figure. It uses no pyplot state, and shows users' text as it is."""

from __future__ import annotations

import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cd.planner.precision import DIGITS, PART

SALES, FORECAST = "#6b7280", "#0072b2"
_SHOWN_PAST = {"day": 365, "week": 156, "month": 60}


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
    noise = 10.0**-DIGITS * frame["forecast"].max()
    return {
        _literal(name.removeprefix(PART).replace("_", " ")): frame[name]
        for name in frame.columns
        if name.startswith(PART) and (name == PART + "baseline" or frame[name].abs().max() > noise)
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

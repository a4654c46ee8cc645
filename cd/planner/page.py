"""The self-contained HTML page of a plan."""

from __future__ import annotations

import base64
import io
import re
import warnings
from collections.abc import Sequence
from importlib.resources import files

import jinja2
import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cd.planner.history import History
from cd.planner.models import MODEL_NAMES
from cd.planner.notes import Note
from cd.planner.plan import PART, Plan
from cd.planner.plots import forecast_figure

PLOTTED_SERIES = 12
LISTED_SERIES = 200


def render_page(
    plan: Plan, history: History, notes: Sequence[Note], model: str, title: str
) -> bytes:
    forecast, unit = plan.forecast, history.unit
    horizon = len(forecast) // len(history.ids)
    totals = forecast["forecast"].to_numpy().reshape(-1, horizon).sum(axis=1)
    largest = np.argsort(-totals, kind="stable")[:LISTED_SERIES]
    first = max(0, history.n_steps - max(3 * horizon, 84 if unit == "day" else 52))
    dates, demand = history.dates(first, history.n_steps), history.demand[:, first:]
    quantiles = [name for name in forecast.columns if re.fullmatch(r"q[\d.]+", name)]
    band = (quantiles[0], quantiles[-1]) if len(quantiles) > 1 else None

    def series_plot(row: int) -> str:
        sales = pd.Series(demand[row], dates[row]).iloc[max(0, history.start[row] - first) :]
        rows = forecast.iloc[row * horizon : (row + 1) * horizon]
        return _embedded(forecast_figure(sales, rows, band, unit))

    def total_plot() -> str:
        summed = ["forecast", *(name for name in forecast.columns if name.startswith(PART))]
        steps = forecast.groupby(np.arange(len(forecast)) % horizon)
        rows = steps[summed].sum().assign(ds=steps["ds"].min())
        sales = pd.Series(np.nansum(demand, axis=0), dates.min(axis=0))
        return _embedded(forecast_figure(sales, rows, None, unit))

    series = plan.stock.assign(total=totals).iloc[largest].to_dict("records")
    for entry, row in zip(series[:PLOTTED_SERIES], largest, strict=False):
        entry["plot"] = series_plot(int(row))
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["units"] = lambda value: "–" if np.isnan(value) else f"{value:,.1f}"
    environment.filters["day"] = lambda value: "never" if pd.isna(value) else f"{value:%Y-%m-%d}"
    template = files("cd.planner").joinpath("page.html.jinja").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        title=title,
        model=MODEL_NAMES[model],
        unit=unit,
        horizon=horizon,
        first_day=forecast["ds"].min(),
        last_day=forecast["ds"].max(),
        n_series=len(history.ids),
        total=np.nansum(totals),
        sold_before=np.nansum(history.demand[:, -horizon:]),
        steps_before=min(horizon, history.n_steps),
        safety_stock=plan.stock["safety_stock"].sum(min_count=1),
        lead_time=plan.stock[f"lead_time_{unit}s"].iloc[0],
        service_level=plan.stock["service_level"].iloc[0],
        total_plot=total_plot() if len(history.ids) > 1 else None,
        series=series,
        plotted=series[:PLOTTED_SERIES],
        notes=notes,
    )
    return page.encode(errors="replace")


def _embedded(figure: Figure) -> str:
    """An SVG as a data address. The browser draws its text, so every script has its glyphs."""
    content = io.BytesIO()
    settings = matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "plan"})
    with settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure.savefig(content, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(content.getvalue()).decode()

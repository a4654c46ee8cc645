"""The one look that all figures share."""

from __future__ import annotations

import io
import math
import statistics
from contextlib import AbstractContextManager
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

# Paul Tol's muted scheme, for things that are not methods; a method's colour is in its YAML.
PALETTE = ("#332288", "#CC6677", "#44AA99", "#999933", "#88CCEE", "#AA4499", "#DDCC77", "#117733")
GREY = "#777777"
PAGE_WIDTH = 6.5  # inches
_PREVIEW_DPI = 130
_FLATTENED = 20  # times the typical curve's size: an axis that reaches further hides its shape

_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E8E8E8",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "pdf.fonttype": 42,  # embedded TrueType
}


def styled() -> AbstractContextManager[None]:
    return matplotlib.rc_context(_STYLE)


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 3.2, **subplots: Any
) -> tuple[Figure, Any]:
    """A page-wide figure and its axes, as ``Figure.subplots`` returns them."""
    figure = Figure(figsize=(PAGE_WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **subplots)


def as_text(name: str) -> str:
    """A name from the data, safe from being read as mathtext."""
    return name.replace("$", r"\$")


def _sizes(axes: Axes) -> list[float]:
    """How far from 0 each curve and bar reaches. Guide lines are not in data coordinates."""
    drawn = [line.get_ydata() for line in axes.lines if line.get_transform() is axes.transData]
    drawn += [bar.get_height() for c in axes.containers if isinstance(c, BarContainer) for bar in c]
    sizes = (np.abs(np.asarray(values, dtype=float)) for values in drawn)
    return [size for s in sizes if (size := s[np.isfinite(s)].max(initial=0))]


def _compress_extremes(axes: Axes) -> None:
    """Where one curve would flatten the rest, keep their range linear and the rest logarithmic."""
    panels = axes.get_shared_y_axes().get_siblings(axes)
    sizes = [size for panel in panels for size in _sizes(panel)]
    if not sizes or axes.get_yscale() != "linear" or axes.get_aspect() != "auto":
        return
    typical, (low, high) = statistics.median_low(sizes), axes.get_ylim()
    edge = float(f"{1.2 * typical:.2g}")
    least, most = min(p.dataLim.y0 for p in panels), max(p.dataLim.y1 for p in panels)
    low, high = max(low, least - 0.1 * max(edge, -least)), min(high, most + max(edge, most))
    if max(-low, high) <= _FLATTENED * typical:
        return
    ends = {side: end for side, end in ((-1, -low), (1, high)) if end > 10 * edge}
    decades = sum(math.log10(max(end / edge, 1)) for end in (-low, high))
    # The linear part takes at least two thirds of the height.
    axes.set_yscale("symlog", linthresh=edge, linscale=2 * decades)
    linear = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(-edge, edge)
    ticks = [tick for tick in linear if abs(tick) <= edge]
    ticks += [side * 10 ** math.floor(math.log10(end)) for side, end in ends.items()]
    axes.set_yticks(ticks, [f"{tick:,.8g}".replace("-", "−") for tick in ticks])
    axes.set_yticks([], minor=True)
    axes.set_ylim(low, high)
    for panel in panels:
        if label := panel.get_ylabel():
            panel.set_ylabel(f"{label}\nlog scale beyond ±{edge:g}")


def render(figure: Figure, stamp: str) -> tuple[bytes, bytes]:
    """The figure as PDF, and as PNG for the report, with the stamp above it."""
    for axes in figure.axes:
        _compress_extremes(axes)
    if stamp:
        figure.text(1, 1, stamp, ha="right", va="bottom", color="#B2182B", weight="bold")
    pdf, png = io.BytesIO(), io.BytesIO()
    figure.savefig(pdf, format="pdf", bbox_inches="tight", metadata={"CreationDate": None})
    figure.savefig(png, format="png", bbox_inches="tight", dpi=_PREVIEW_DPI)
    return pdf.getvalue(), png.getvalue()

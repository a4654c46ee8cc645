"""The one look that all figures share."""

from __future__ import annotations

import io
from contextlib import AbstractContextManager
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

# Paul Tol's muted scheme, for things that are not methods; a method's colour is in its YAML.
PALETTE = ("#332288", "#CC6677", "#44AA99", "#999933", "#88CCEE", "#AA4499", "#DDCC77", "#117733")
GREY = "#777777"
PAGE_WIDTH = 6.5  # inches
_PREVIEW_DPI = 130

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


def render(figure: Figure, stamp: str) -> tuple[bytes, bytes]:
    """The figure as PDF, and as PNG for the report, with the stamp above it."""
    if stamp:
        figure.text(1, 1, stamp, ha="right", va="bottom", color="#B2182B", weight="bold")
    pdf, png = io.BytesIO(), io.BytesIO()
    figure.savefig(pdf, format="pdf", bbox_inches="tight", metadata={"CreationDate": None})
    figure.savefig(png, format="png", bbox_inches="tight", dpi=_PREVIEW_DPI)
    return pdf.getvalue(), png.getvalue()

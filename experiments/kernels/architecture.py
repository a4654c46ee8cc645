"""The diagram of CD's two streams."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch, Rectangle

from experiments.harness import style
from experiments.harness.data.samples import NO_DATA
from experiments.harness.findings import Findings
from experiments.harness.study import Study

_WIDTH, _HEIGHT = 0.76, 0.66  # of a box, in columns and rows
_STREAM_A, _STREAM_B = style.PALETTE[2], style.PALETTE[1]
# Name -> column, row, title, detail.
_BOXES = {
    "demand": (0, 2, "Past demand", r"$b$"),
    "calendar": (0, 0, "Event calendar", "past and\nplanned"),
    "kernels": (0, 1, "Pooled kernels", "detrend, regress\n" r"on lags, fit $\phi_m$"),
    "solve": (1, 1.5, "Deconvolution", r"$b \approx x_\mathrm{base} + A\,x_\mathrm{spec}$"),
    "baseline": (2, 2, "Baseline", r"smooth $x_\mathrm{base}$"),
    "shocks": (2, 1, "Shocks", r"sparse $x_\mathrm{spec}$"),
    "a": (3, 2, "Stream A", "extrapolate\n" r"$\hat{x}_\mathrm{base}$"),
    "b": (3, 1, "Stream B", "inject events\n" r"$A^\mathrm{future}\,\hat{x}_\mathrm{spec}$"),
    "future": (2, 0, "Future operator", r"$A^\mathrm{future}$"),
    "forecast": (4, 1.5, "Forecast", "Stream A\n+ Stream B"),
}
_SIDES = {"left": (-1, 0), "right": (1, 0), "top": (0, 1), "bottom": (0, -1)}
# From a box's side to another's.
_ARROWS = (
    ("demand", "bottom", "kernels", "top"),
    ("calendar", "top", "kernels", "bottom"),
    ("demand", "right", "solve", "top"),
    ("kernels", "right", "solve", "bottom"),
    ("solve", "right", "baseline", "left"),
    ("solve", "right", "shocks", "left"),
    ("baseline", "right", "a", "left"),
    ("shocks", "right", "b", "left"),
    ("calendar", "right", "future", "left"),
    ("future", "right", "b", "bottom"),
    ("a", "right", "forecast", "top"),
    ("b", "right", "forecast", "bottom"),
)


def _port(box: str, side: str) -> tuple[float, float]:
    (column, row, _, _), (across, up) = _BOXES[box], _SIDES[side]
    return column + across * _WIDTH / 2, row + up * _HEIGHT / 2


def _draw_box(axes: Axes, name: str, color: str) -> None:
    column, row, title, detail = _BOXES[name]
    corner = (column - _WIDTH / 2, row - _HEIGHT / 2)
    axes.add_patch(Rectangle(corner, _WIDTH, _HEIGHT, fc=to_rgba(color, 0.13), ec=color))
    axes.text(column, row + 0.2, title, ha="center", va="center", weight="bold", fontsize=7)
    axes.text(column, row - 0.1, detail, ha="center", va="center", fontsize=7.5)


def run(study: Study, out: Findings) -> None:
    figure, axes = style.new_figure(height=2.7)
    axes.set(xlim=(-0.42, 4.42), ylim=(-0.4, 2.4))
    axes.set_axis_off()
    colors = {
        **dict.fromkeys(("baseline", "a"), _STREAM_A),
        **dict.fromkeys(("shocks", "future", "b"), _STREAM_B),
        **dict.fromkeys(("kernels", "solve", "forecast"), study.method("cd").color),
    }
    for name in _BOXES:
        _draw_box(axes, name, colors.get(name, style.GREY))
    for source, leaves, target, enters in _ARROWS:
        turns = leaves == "right" and enters != "left"
        arrow = FancyArrowPatch(
            _port(source, leaves),
            _port(target, enters),
            arrowstyle="-|>",
            connectionstyle="angle,angleA=0,angleB=90" if turns else "arc3",
            mutation_scale=8,
            shrinkA=0,
            shrinkB=0,
            color="#333333",
            linewidth=0.9,
        )
        axes.add_patch(arrow)
    axes.text(0.7, 0.94, "operator $A$", ha="center", va="top", fontsize=7)
    axes.text(1, 0.04, "planned events and kernels", ha="center", va="bottom", fontsize=7)
    out.figure(
        "architecture",
        figure,
        "CD splits past demand into a baseline and event shocks. Stream A carries the baseline "
        "forward, Stream B places typical shocks on the planned event days and spreads them with "
        "the kernels, and the forecast is their sum.",
        NO_DATA,
    )

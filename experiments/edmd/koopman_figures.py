"""Pseudospectra and transient growth of EDMD operators, a panel for each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from numpy.typing import NDArray
from omegaconf import DictConfig

from cd import edmd
from cd.options import check_count, check_positive
from cd.panel import Floats
from experiments.edmd.koopman import GLOBAL, Operator, Operators
from experiments.harness import style
from experiments.harness.findings import Findings

_PANELS = 4
_FIRST_EXTENT, _EXTENT_STEP = 1.25, 1.15


def shown(operators: Operators, wanted: Sequence[str]) -> list[str]:
    """The wanted operators; the largest other categories, then the global one, fill any gaps."""
    whole = operators.fits.whole
    others = sorted(whole, key=lambda name: (name == GLOBAL, -whole[name].series))
    return list(dict.fromkeys([*operators.present(wanted), *others]))[:_PANELS]


def _panels(
    operators: Operators, names: Sequence[str], row_height: float
) -> tuple[Figure, Iterator[tuple[Axes, Operator]]]:
    rows = -(-len(names) // 2)
    figure, grid = style.new_figure(rows, 2, row_height * rows + 0.4, squeeze=False)
    panels, chosen = grid.ravel(), [operators.fits.whole[name] for name in names]
    for spare in panels[len(names) :]:
        spare.remove()
    for letter, axes, name, operator in zip("abcd", panels, names, chosen, strict=False):
        label = style.as_text(operators.fits.label(name))
        axes.set_title(f"({letter}) {label}, {operator.series:,} series")
    return figure, zip(panels, chosen, strict=False)


def _extent(matrix: Floats, level: float) -> float:
    """A radius beyond the eigenvalues whose circle lies outside the largest pseudospectrum."""
    extent = _FIRST_EXTENT * max(1.0, np.abs(np.linalg.eigvals(matrix)).max())
    half_circle = np.exp(1j * np.linspace(0, np.pi, 16))
    while edmd.pseudospectrum(matrix, extent * half_circle).min() <= level:
        extent *= _EXTENT_STEP
    return float(extent * _EXTENT_STEP)


def _draw_pseudospectrum(
    axes: Axes, matrix: Floats, levels: list[float], colors: Floats, ticks: Floats
) -> None:
    eigenvalues = np.linalg.eigvals(matrix)
    upper = ticks + 1j * ticks[len(ticks) // 2 :, None]
    smallest = edmd.pseudospectrum(matrix, upper)
    # A real matrix is symmetric about the real axis. The eigenvalues join the mesh, because the
    # smallest sets would fall between its points.
    points = np.concatenate([upper.ravel(), upper[1:].conj().ravel(), eigenvalues])
    heights = np.concatenate([smallest.ravel(), smallest[1:].ravel(), np.zeros(len(eigenvalues))])
    mesh = (points.real, points.imag, heights)
    axes.tricontourf(*mesh, levels=[0, *levels], colors=colors)
    axes.tricontour(*mesh, levels=levels, colors=style.PALETTE[0], linewidths=0.4)
    axes.add_patch(Circle((0, 0), 1, fill=False, color=style.GREY, linestyle="--", zorder=3))
    axes.plot(eigenvalues.real, eigenvalues.imag, "kx", markersize=3, markeredgewidth=0.7)
    axes.locator_params(nbins=4)
    axes.set(xlabel="Real part", ylabel="Imaginary part", aspect="equal")


def show_pseudospectra(
    out: Findings, label: str, operators: Operators, settings: DictConfig
) -> None:
    check_count("grid", settings.grid, 2)
    for level in settings.levels:
        check_positive("an entry of levels", level)
    names, levels = shown(operators, settings.panels), sorted(set(settings.levels))
    colors = colormaps["YlGnBu"](np.linspace(0.8, 0.12, len(levels)))
    whole = [operators.fits.whole[name] for name in names]
    figure, panels = _panels(operators, names, 2.9)
    for axes, operator in panels:
        # Each has its own extent: a few spiky series can make one operator's dwarf the others.
        extent = _extent(operator.model.operator, levels[-1])
        ticks = np.linspace(-extent, extent, 2 * settings.grid + 1)
        _draw_pseudospectrum(axes, operator.model.operator, levels, colors, ticks)
    handles = [
        *(Patch(color=c, label=f"ε = {level:g}") for c, level in zip(colors, levels, strict=True)),
        Line2D([], [], color="k", marker="x", linestyle="", label="Eigenvalue"),
        Line2D([], [], color=style.GREY, linestyle="--", label="Unit circle"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    caption = (
        "Pseudospectra of the EDMD operators: where a perturbation of norm ε can put an eigenvalue."
    )
    out.figure(label, figure, caption + operators.absence_note(settings.panels), operators)

    def margins(rows: NDArray[np.intp]) -> dict[str, float]:
        found = operators.fits.on(rows)
        widest = max((found[name].margin for name in names if name in found), default=np.nan)
        if np.isnan(widest):
            return {}
        return {
            "margin.max": widest,
            "largest_level_crosses": widest < levels[-1],
            "smallest_level_crosses": widest < levels[0],
        }

    operators.measure(out, margins)
    found, normal = [o.margin for o in whole], [abs(1 - o.diagnostics.radius) for o in whole]
    out.say(
        f"Perturbations of norm {min(found):.2g} to {max(found):.2g} put an eigenvalue on the unit "
        f"circle. Normal operators with the same eigenvalues would need {min(normal):.2g} to "
        f"{max(normal):.2g}, so the ε = {levels[-1]:g} contour would cross it for "
        f"{sum(gap < levels[-1] for gap in normal)} of {len(whole)} of those too."
    )


def show_transients(out: Findings, label: str, operators: Operators, settings: DictConfig) -> None:
    names, searched = shown(operators, settings.panels), operators.fits.recipe.steps
    check_count("steps_shown", settings.steps_shown, 1)
    steps = np.arange(settings.steps_shown + 1)
    figure, panels = _panels(operators, names, 2.1)
    for axes, operator in panels:
        norms = edmd.power_norms(operator.model.operator, settings.steps_shown)
        decay = operator.diagnostics.radius**steps
        axes.plot(steps, norms, label=r"Norm $\|K^k\|_2$")
        axes.plot(steps, decay, "--", color=style.PALETTE[2], label=r"Spectral prediction $\rho^k$")
        axes.plot(steps, norms / decay, ":", color=style.PALETTE[1], label="Their ratio")
        axes.axvspan(0, searched, color="#E0E0E0", zorder=0, label="Days searched for maxima")
        axes.set(xlabel="Days ahead, k", ylabel="Amplification (×)")
        axes.set(xlim=(0, steps[-1]), ylim=(0, None))
        axes.locator_params(nbins=4)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    caption = "Growth of the powers of each EDMD operator, beside what its spectral radius implies."
    out.figure(label, figure, caption + operators.absence_note(settings.panels), operators)
    found = [operators.fits.whole[name].diagnostics for name in names]
    raw, relative = [d.max_norm for d in found], [d.transient_factor for d in found]
    out.say(
        f"Within {searched} days the norms of the operators shown peak at {min(raw):.1f} to "
        f"{max(raw):.1f}; relative to the spectral prediction, at {min(relative):.1f} to "
        f"{max(relative):.1f}."
    )

"""Audit: the published procedure with its solver run for fewer and more steps."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.figure import Figure

from experiments.audit import headline_metrics
from experiments.harness import style
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_GAP = "Median relative duality gap"
_PANELS = {
    "volume": "Volume (ratio)",
    "wmape": "Median wMAPE (ratio)",
    "variance_ratio": "Median VR (ratio)",
    "blow_ups": "Blow-ups (% of series)",
    "gap": "Median duality gap",
}


def _summary(scores: MethodScores) -> dict[str, float]:
    return headline_metrics.summary(scores) | {"gap": st.median(scores["gap"])}


def run(study: Study, out: Findings) -> None:
    study = study.switched(study.settings.switches).switched({"solver": "fixed_steps"})
    drawn = study.m5().draw(study.settings.sample_size, study.settings.seed)
    default = study.config.method.cd.steps
    steps = sorted({*study.settings.steps, default})
    methods = [study.method("cd", steps=n).named(f"cd_{n}", f"{n:,} steps") for n in steps]
    exact = study.method("cd", solver="exact").named("cd_exact", "Exact solver")
    scores = study.evaluate(drawn.standard_filter(), [*methods, exact], pool=drawn)
    summaries = [_summary(method) for method in scores]

    caption = (
        "CD under the published switches, with only the solver changed. The fixed steps approach "
        "the optimum of the published objective (second differences, twice the sparsity weight); "
        "the exact solver minimises the objective of the paper's text. Each gap refers to the "
        "solver's own objective."
    )
    table = Table("solver_convergence", caption, ["Solver", *headline_metrics.COLUMNS, _GAP])
    for method, summary in zip(scores, summaries, strict=True):
        table.row(method.method.label, *headline_metrics.cells(summary), Num(summary["gap"], ".1e"))
    out.table(table, scores)
    figure = _figure(steps, summaries[:-1], summaries[-1], default, exact.color)
    out.figure("solver_convergence", figure, caption, scores)

    stopped, longest = summaries[steps.index(default)], summaries[-2]
    out.say(
        f"After the published {default:,} solver steps, CD forecasts {stopped['volume']:.0%} of "
        f"actual demand and {stopped['blow_ups']:.1f}% of series blow up (wMAPE above 2). After "
        f"{steps[-1]:,} steps these are {longest['volume']:.0%} and {longest['blow_ups']:.1f}%."
    )


def _figure(
    steps: Sequence[int],
    summaries: Sequence[dict[str, float]],
    exact: dict[str, float],
    default: int,
    color: str,
) -> Figure:
    figure, grid = style.new_figure(2, 3, height=4.0)
    *panels, spare = grid.flat
    for axes, (metric, label) in zip(panels, _PANELS.items(), strict=True):
        axes.plot(steps, [s[metric] for s in summaries], "o-", color=color, label="Fixed steps")
        axes.axvline(default, color=style.GREY, linestyle=":", label=f"Published: {default} steps")
        if metric != "gap":
            axes.axhline(exact[metric], color="black", linestyle="--", label="Exact solver")
        axes.set(xscale="log", xlabel="Solver steps", ylabel=label)
        if metric in ("gap", "variance_ratio") and any(s[metric] > 0 for s in summaries):
            axes.set_yscale("log")
    spare.axis("off")
    spare.legend(*panels[0].get_legend_handles_labels(), loc="center")
    return figure

"""One extreme series must not flatten the rest of a figure."""

import inspect
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from cd.data.simulated import write_simulated_m5
from experiments.harness import style
from experiments.harness.command.cli import main
from experiments.harness.running.discovery import experiment_module
from experiments.harness.settings.config import options

pytestmark = pytest.mark.slow

# These draw no series, cap every value, or share their code with a figure that is tried.
NOT_TRIED = {
    *("architecture", "synthetic_ccf", "favorita_vr"),
    *("edmd_pseudospectra_favorita", "edmd_transient_favorita", "replication"),
}
DRAWS = ("out.figure(", "show_pseudospectra(", "show_transients(", "show_kernels(")


def height_of_ordinary_curves(axes):
    """The share of the panel's height that lies between 0 and the middle curve's furthest point."""
    panels = axes.get_shared_y_axes().get_siblings(axes)
    lines = [x for panel in panels for x in panel.lines if x.get_transform() is panel.transData]
    curves = [np.ravel(line.get_ydata()) for line in lines]
    reaches = [max(c[np.isfinite(c)], key=abs, default=0) for c in map(np.float64, curves)]
    reaches = sorted((reach for reach in reaches if reach), key=abs)
    if not reaches or axes.get_yscale() == "log":
        return 1.0
    axes.get_ylim()  # settles the autoscaling
    zero, end = axes.transData.transform([(0, 0), (0, reaches[(len(reaches) - 1) // 2])])[:, 1]
    return abs(end - zero) / axes.bbox.height


@pytest.mark.parametrize("extreme", [2e4, -2e4, 1e12])
def test_an_extreme_curve_leaves_the_others_readable_in_every_panel(extreme):
    figure, panels = style.new_figure(1, 2, sharey=True)
    for axes in panels:
        axes.plot(0.5 ** np.arange(9))
        axes.plot(0.7 ** np.arange(9))
    panels[0].set_ylabel("Response")
    panels[1].plot([1, extreme, -extreme / 2])
    style.render(figure, "")
    assert min(map(height_of_ordinary_curves, panels)) > 0.15
    assert panels[0].get_ylim()[0] <= extreme <= panels[0].get_ylim()[1]
    assert "log scale" in panels[0].get_ylabel()


def test_bars_are_kept_readable_and_an_ordinary_panel_is_left_alone():
    figure, (bars, curves) = style.new_figure(1, 2)
    bars.bar(list("abcd"), [0.97, 0.98, 0.99, 500])
    curves.plot([1, 0.08, -0.01, 0])
    curves.plot([1, 5, 12, 3])
    style.render(figure, "")
    assert (bars.get_yscale(), curves.get_yscale()) == ("symlog", "linear")


def test_every_figure_survives_one_extreme_series(tmp_path, monkeypatch):
    write_simulated_m5(tmp_path / "m5", 12, 260, 1)
    (tmp_path / "m5/sales_train_validation.csv").unlink()
    path = tmp_path / "m5/sales_train_evaluation.csv"
    sales = pd.read_csv(path)
    days = [name for name in sales if name.startswith("d_")]
    # Rare bulk orders up to the forecast origin, and then next to nothing. Every draw has row 10.
    bulk = 20_000 * (np.random.default_rng(0).random(len(days)) < 0.2)
    sales.loc[10, days] = np.where(np.arange(len(days)) < len(days) - 28, bulk, 0)
    sales.loc[10, days[-3]] = 1
    sales.to_csv(path, index=False)
    sources = {
        name: inspect.getsource(import_module(experiment_module(name, {})))
        for name in options("experiment")
        if name not in NOT_TRIED
    }
    names = [name for name, source in sources.items() if any(call in source for call in DRAWS)]
    heights, render = [], style.render

    def measured(figure, stamp):
        files = render(figure, stamp)
        heights.append(min(map(height_of_ordinary_curves, figure.axes)))
        return files

    monkeypatch.setattr(style, "render", measured)
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)  # Drawing takes most of the time.
    cheap = [
        *("method.tuned_xgboost.max_trees=5", "method.vanilla_xgboost.trees=5"),
        "experiments.cost_ratio.added_methods=[moving_average]",
        "experiments.order_smoothing.methods=[cd,tuned_xgboost]",
        "experiments.service_frontier.methods=[cd_calibrated,cd,tuned_xgboost]",
    ]
    places = (f"data.m5={tmp_path / 'm5'}", f"out={tmp_path}", f"cache.dir={tmp_path / 'cache'}")
    request = (f"experiment=[{','.join(names)}]", "protocol=published", "scale=smoke")
    monkeypatch.delenv("CD_DATA_DIR", raising=False)
    assert main([*request, *places, *cheap, "engine.workers=1", "report.pdf=false"]) == 0
    assert len(heights) >= len(names) >= 12
    assert min(heights) > 0.025

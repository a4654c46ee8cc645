from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from cd import edmd
from cd.errors import InputError
from cd.model import ContextualDeconvolution
from cd.panel import Calendar, Panel
from experiments.edmd import koopman
from experiments.edmd.koopman import GLOBAL, Fits, Recipe
from experiments.edmd.koopman_forecasts import holds, with_edmd_kernels
from experiments.harness.scoring.scores import Method

RECIPE = Recipe("linear", delays=1, constant=False, ridge=0, cutoff=1e-10, steps=20, groups=10)
CD = Method("cd", "CD", "", "#000000", ContextualDeconvolution(solver="fixed_steps"), clip=False)


def decaying(rates, categories):
    """Each series keeps this share of yesterday's demand, and gains 1 after an event."""
    events = np.random.default_rng(0).random(127) < 0.2
    demand = [signal.lfilter([0, 1], [1, -rate], events[:120]) for rate in rates]
    calendar = Calendar.shared({"event": events}, len(rates))
    return Panel.from_arrays(demand, calendar, {"category": categories})


def refitted(panel, rows):
    return edmd.fit_model(edmd.gather(panel.take(rows), edmd.Dictionary("linear", 1))).operator


def test_a_resample_equals_a_fit_on_the_resampled_series():
    panel = decaying([0.1, 0.3, 0.5, 0.7, 0.9], ["A/B", "C", "A/B", "C", "D"])
    found = Fits(panel, RECIPE).on(np.array([0, 0, 2, 3, 3]))
    assert set(found) == {"a_b", "c", GLOBAL}
    assert found["a_b"].model.operator == pytest.approx(refitted(panel, [0, 0, 2]))
    assert found["c"].diagnostics.radius == pytest.approx(0.7)
    assert found[GLOBAL].model.operator == pytest.approx(refitted(panel, [0, 0, 2, 3, 3]))


def test_groups_leave_the_fit_alone_and_are_resampled_whole():
    panel = decaying([0.1, 0.3, 0.5, 0.7, 0.9], ["A"] * 5)
    fits = Fits(panel, replace(RECIPE, groups=2))
    assert fits.whole[GLOBAL].model.operator == pytest.approx(refitted(panel, range(5)))
    resampled = fits.on(np.array([1, 1, 2, 3, 4]))[GLOBAL]
    assert resampled.model.operator == pytest.approx(refitted(panel, [1, 3]))


def test_series_too_short_for_any_operator_are_an_input_error():
    with pytest.raises(InputError, match="long enough"):
        Fits(decaying([0.5], ["A"]), replace(RECIPE, delays=100))


def test_cd_gets_each_categorys_kernel():
    panel = decaying([0.3, 0.6], ["A/B", "C"])
    method = with_edmd_kernels(CD, Fits(panel, RECIPE), ["event"], "category")
    parts = method.forecaster.decompose(panel)
    expected = np.array([[0.3], [0.6]]) ** np.arange(15)
    np.testing.assert_allclose(parts.kernels["event"], expected, atol=1e-10)
    assert not parts.diagnostics["fallback"].any()


@pytest.mark.parametrize("pooling", ["category", GLOBAL])
def test_an_unstable_operator_leaves_the_impulse_and_is_counted(pooling):
    panel = decaying([1.02], ["A"])
    method = with_edmd_kernels(CD, Fits(panel, RECIPE), ["event"], pooling)
    parts = method.forecaster.decompose(panel)
    np.testing.assert_array_equal(parts.kernels["event"], np.eye(1, 15))
    assert parts.diagnostics["fallback"].all()


def test_statements_about_operators():
    found = Fits(decaying([0.5, 1.02], ["A", "B"]), RECIPE).whole
    assert koopman.nature(found) == {"all_stable": False, "all_non_normal": False}
    assert koopman.nature({"a": found["a"]})["all_stable"]
    assert koopman.ranges(found.values())["radius.min"] == pytest.approx(0.5)
    assert [koopman.leads(found, name, "radius") for name in "ab"] == [False, True]
    assert np.isnan(koopman.leads(found, "missing", "radius"))


def test_a_statement_on_a_failed_method_is_undefined():
    assert (holds(1, 2), holds(1, 0)) == (1, 0)
    assert np.isnan(holds(1, np.nan))

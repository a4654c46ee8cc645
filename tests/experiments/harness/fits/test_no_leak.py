"""No forecast sees test demand, for any method under either protocol."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from rich.progress import Progress

from cd.panel import Calendar, Panel
from experiments.harness.data.datasets import Library
from experiments.harness.findings import Findings
from experiments.harness.fits.engines import make_engine
from experiments.harness.fits.fitting import Fitter
from experiments.harness.results import Result
from experiments.harness.settings.config import Request, options
from experiments.harness.study import Study

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def engine():
    with closing(make_engine(Request.parse(["engine.workers=1"]).compose("stated").engine)) as made:
        yield made


@pytest.fixture(scope="module", params=["published", "stated"])
def config(request):
    return Request.parse(["scale=smoke"]).compose(request.param)


def _with_noise(panel):
    demand = panel.demand.copy()
    demand[:, -28:] = np.random.default_rng(0).integers(0, 500, (len(panel), 28))
    return replace(panel, demand=demand)


@pytest.mark.parametrize("method", options("method"))
def test_noise_in_the_test_window_changes_no_forecast(method, config, engine, m5_folder, tmp_path):
    results = []
    for noisy in (False, True):
        cache = tmp_path / str(noisy)  # One each, or the second would be a copy of the first.
        library = Library({"m5": m5_folder}, config.scale.simulated, cache)
        fitter = Fitter(engine, cache, Progress(disable=True))
        study = Study("reliability", config, library, fitter, Findings(Result("e", "p"), 1), False)
        pool = study.m5().altered(_with_noise) if noisy else study.m5()
        size = 1 if study.method(method).forecaster.batch_size == 1 else 12
        sample = pool.take(np.argsort(-pool.history.demand.sum(axis=1))[:size])
        results.append(study.evaluate(sample, [method], pool, stock=True)[method])
    clean, noisy = results
    assert not clean.failures
    assert not np.array_equal(clean["rmse"], noisy["rmse"])
    np.testing.assert_array_equal(clean.forecast, noisy.forecast)
    np.testing.assert_array_equal(clean["safety_stock"], noisy["safety_stock"])


def test_the_history_holds_no_view_of_the_test_days():
    panel = Panel.from_arrays(np.ones((2, 50)), Calendar.empty(2, 50))
    assert not np.shares_memory(panel.split(28)[0].demand, panel.demand)

"""Both protocols on the sample of real M5 series, beside values that were computed elsewhere."""

import numpy as np
import pandas as pd
import pytest

from cd.data.m5 import load_m5
from cd.model import ContextualDeconvolution


@pytest.fixture(scope="module")
def m5(real_data):
    return load_m5(real_data / "m5").split(28)


@pytest.fixture(scope="module")
def published_run(m5, published):
    model = ContextualDeconvolution(**published).learn(m5[0])
    return model, model.forecast(m5[0])


def wmape(actual, forecast):
    return np.abs(actual - forecast).sum(axis=1) / actual.sum(axis=1)


@pytest.mark.slow
def test_published_medians(m5, published_run):
    model, forecast = published_run
    sold = m5[1].any(axis=1)
    actual, values = m5[1][sold], forecast.values[sold]
    # The paper prints this kernel to two decimals.
    assert model.kernels.overall["event"][:3] == pytest.approx([1, 0.08, -0.01], abs=0.005)
    assert np.median(wmape(actual, values)) == pytest.approx(1.010, abs=1e-3)
    assert np.median(values.var(axis=1) / actual.var(axis=1)) == pytest.approx(0.0007, abs=5e-5)
    assert np.median(0.4935 * forecast.fit_sd[sold]) == pytest.approx(0.016, abs=5e-4)
    assert values.sum() / actual.sum() == pytest.approx(0.077, abs=1e-3)
    assert not forecast.diagnostics["converged"].any()


def test_published_kernel_of_the_first_500(m5, published):
    pool = m5[0].take(np.random.RandomState(42).permutation(len(m5[0]))[:500])
    kernel = ContextualDeconvolution(**published).learn(pool).kernels.overall["event"]
    assert kernel[1] == pytest.approx(0.078, abs=5e-4)


def test_published_matches_the_authors_saved_series(m5, published_run, reference_dir):
    saved = pd.read_csv(reference_dir / "m5_series_wmape.csv")
    rows = [m5[0].ids.tolist().index(name) for name in saved.item_id + "_" + saved.store_id]
    ours = wmape(m5[1][rows], published_run[1].values[rows])
    np.testing.assert_allclose(ours, saved.cd, atol=1e-3)


@pytest.mark.slow
def test_stated_is_certified_and_forecasts_the_volume(m5):
    forecast = ContextualDeconvolution().forecast(m5[0])
    assert forecast.diagnostics["converged"].all() and not forecast.failures
    assert forecast.values.clip(0).sum() / m5[1].sum() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("flip", [{"operator": "identity"}, {"gating": "receiving"}], ids=str)
def test_the_busiest_series_are_certified_on_hard_operators(m5, flip):
    busiest = m5[0].take(np.argsort(-m5[0].demand.sum(axis=1))[:50])
    forecast = ContextualDeconvolution(**flip).forecast(busiest)
    assert forecast.diagnostics["converged"].all()

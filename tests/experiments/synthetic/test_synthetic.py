from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.stattools import ccf

from cd.errors import InputError
from cd.kernels import event_starts
from cd.model import ContextualDeconvolution
from experiments.synthetic import generator
from experiments.synthetic.generator import Doe, as_panel, authors_series
from experiments.synthetic.kernel_recovery import own_kernels, parameter_errors
from experiments.synthetic.synthetic_ccf import ccf_kernel

CONVERGED = ContextualDeconvolution(
    huber_threshold="twice_mad",
    kernel_estimator="event_windows",
    gating="receiving",
    shock_rule="overall_median",
    pooling="sku",
)
STOPPED = replace(CONVERGED, solver="fixed_steps")


def falsification_series(noise_sd=4):
    return authors_series(np.random.RandomState(42), 500, 20, noise_sd)


def test_the_generator_gives_the_authors_saved_series():
    series = falsification_series()
    assert np.linalg.norm(np.diff(series.demand)) == pytest.approx(284.9721851204204, rel=1e-12)
    starts = event_starts(series.events[0])
    assert np.sum((starts >= 30) & (starts < 500 - 14)) == 14


def test_decompositions_give_the_authors_saved_values():
    series = falsification_series()
    kernel, identity, non_causal = (
        replace(CONVERGED, operator=form).decompose(as_panel([series]))
        for form in ("causal", "identity", "non_causal")
    )
    assert identity.diagnostics["nonzeros"][0] == 306
    assert kernel.diagnostics["nonzeros"][0] in (90, 91)  # The DoE fit is nearly degenerate.
    assert kernel.diagnostics["smoothness"][0] == pytest.approx(11.332, abs=0.015)
    for found, saved, precision in ((kernel, 6.057228, 1e-6), (non_causal, 6.057225, 1e-5)):
        error = np.sqrt(np.mean((found.fit[0] - series.demand)[-28:] ** 2))
        assert error == pytest.approx(saved, abs=precision)


def test_forecasts_give_the_authors_saved_values():
    history, actual = as_panel([falsification_series()]).split(28)
    assert STOPPED.forecast(history).values.var() / actual.var() == pytest.approx(0.040595, 1e-3)

    strata = generator.authors_strata()
    assert [len(stratum) for stratum in strata.values()] == [10, 10, 10]
    history, actual = as_panel([one for stratum in strata.values() for one in stratum]).split(28)
    errors = np.abs(STOPPED.forecast(history).values - actual).sum(axis=1) / actual.sum(axis=1)
    assert errors.mean() == pytest.approx(0.796, abs=5e-4)


def test_recovery_errors_are_near_the_authors():
    kernels = own_kernels(CONVERGED, as_panel([falsification_series(noise_sd=2)]))
    errors = parameter_errors(kernels, [Doe()])
    assert (errors["tau1"][0], errors["tau2"][0]) == pytest.approx((16.9, 66.5), abs=1)


def test_parameter_errors_of_known_curves():
    curves = np.array([Doe().curve(), Doe(tau1=1.5, tau2=6).curve(), np.full(15, np.nan)])
    errors = parameter_errors(curves, [Doe()] * 3)
    for name, expected in {"vacuum": 0, "tau1": 25, "tau2": 20}.items():
        np.testing.assert_allclose(errors[name], [0, expected, np.nan], atol=0.2)


def test_a_series_without_promotions_borrows_no_kernel():
    series = [falsification_series(), authors_series(np.random.RandomState(0), 500, 0)]
    assert np.isnan(own_kernels(CONVERGED, as_panel(series))[:, 0]).tolist() == [False, True]


@given(st.integers(0, 2**32 - 1), st.floats(1, 100))
def test_poisson_series_follow_the_forward_model(seed, mean):
    series = generator.poisson_series(np.random.default_rng(seed), mean, 730, 12, (1, 2))
    response = np.convolve(series.shocks, Doe().curve())[:730]
    np.testing.assert_allclose(series.expected, np.maximum(series.baseline + response, 0))
    assert series.expected.mean() == pytest.approx(mean)
    assert series.events.sum() == 12
    assert np.diff(np.flatnonzero(series.events[0])).min() > generator.MAX_LAG
    dispersion = np.sum((series.demand - series.expected) ** 2) / series.expected.sum()
    assert dispersion == pytest.approx(1, abs=0.3)


def test_ccf_agrees_with_statsmodels():
    series = falsification_series()
    expected = ccf(series.demand, series.events[0], adjusted=False)[:15]
    found = ccf_kernel(series.demand, series.events[0], 14)
    np.testing.assert_allclose(found, expected / expected[0], atol=1e-9)
    assert np.isnan(ccf_kernel(series.demand, np.zeros(500), 14)).all()


def test_a_sample_reads_as_synthetic_and_holds_its_test_days_out():
    sample = generator.as_sample([falsification_series()], 28)
    assert (sample.basis.data, sample.basis.simulated) == ("synthetic", False)
    assert "synthetic" in sample.basis.note
    assert sample.history.n_days == 472


def test_impossible_set_ups_are_refused():
    with pytest.raises(InputError, match="at least 51"):
        authors_series(np.random.RandomState(0), days=50)
    with pytest.raises(InputError, match="do not fit in 100 days"):
        generator.poisson_series(np.random.default_rng(0), 5, 100, 12, (1, 2))
    with pytest.raises(InputError, match="at least one series"):
        as_panel([])

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from cd.operator import GATINGS, apply_operator, build_operator


@given(
    st.integers(1, 30),
    st.integers(0, 3),
    st.sampled_from(GATINGS),
    st.sampled_from(["causal", "non_causal"]),
    st.integers(0, 999),
)
def test_is_the_sum_of_gated_shifts(n_days, n_channels, gating, form, seed):
    rng = np.random.default_rng(seed)
    depths = rng.random((n_channels, n_days)) * (rng.random((n_channels, n_days)) < 0.4)
    kernels = rng.normal(size=(n_channels, 6))
    expected = np.zeros((n_days, n_days))
    for depth, kernel in zip(depths, kernels, strict=True):
        gate = np.diag(depth > 0)
        for lag in range(-5 if form == "non_causal" else 0, 6):
            shift = np.eye(n_days, k=-lag)
            expected += kernel[abs(lag)] * (shift @ gate if gating == "source" else gate @ shift)
    operator, shocks = build_operator(depths, kernels, gating, form), rng.normal(size=(2, n_days))
    np.testing.assert_allclose(operator.toarray(), expected, atol=1e-12)
    np.testing.assert_allclose(apply_operator(operator, shocks), shocks @ expected.T, atol=1e-12)


def test_the_identity_ignores_the_calendar(doe):
    operator = build_operator([0, 1, 0], doe, form="identity")
    np.testing.assert_array_equal(operator.toarray(), np.eye(3))

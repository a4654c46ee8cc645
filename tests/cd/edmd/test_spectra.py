import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg
from scipy.stats import ortho_group

from cd.edmd import diagnose, power_norms, pseudospectrum, stability_margin


@pytest.fixture
def normal():
    """Eigenvalues 0.3 ± 0.8i, 0.5 and -0.9 in a random orthonormal basis."""
    basis = ortho_group.rvs(4, random_state=0)
    return basis @ linalg.block_diag([[0.3, -0.8], [0.8, 0.3]], 0.5, -0.9) @ basis.T


def test_a_normal_matrix_shows_no_sign_of_non_normality(normal):
    found = diagnose(normal)
    assert (found.radius, found.abscissa, found.max_norm) == pytest.approx((0.9, 0.5, 0.9))
    assert (found.gap, found.henrici_commutator) == pytest.approx((0, 0), abs=1e-12)
    assert found.henrici_departure == pytest.approx(0, abs=1e-7)
    assert found.transient_factor == pytest.approx(1)
    assert stability_margin(normal) == pytest.approx(0.1)


def test_the_pseudospectrum_of_a_normal_matrix_is_the_distance_to_its_eigenvalues(normal):
    points = np.linspace(-1, 1, 23) + 1j * np.linspace(-1, 1, 19)[:, None]
    distances = np.abs(points[..., None] - [0.3 + 0.8j, 0.3 - 0.8j, 0.5, -0.9]).min(axis=-1)
    np.testing.assert_allclose(pseudospectrum(normal, points), distances, atol=1e-12)


def test_a_jordan_block_against_its_closed_forms():
    a, b = 0.9, 3.0
    block, k = np.array([[a, b], [0, a]]), np.arange(21)
    ratios = (k * b / a + np.hypot(k * b / a, 2)) / 2
    np.testing.assert_allclose(power_norms(block), a**k * ratios)
    found, energy = diagnose(block), 2 * a**2 + b**2
    assert (found.radius, found.numerical_abscissa) == pytest.approx((a, a + b / 2))
    assert found.gap == pytest.approx(b / 2)
    assert found.henrici_commutator == pytest.approx(np.sqrt(2) * b**2 / energy)
    assert found.henrici_departure == pytest.approx(b / np.sqrt(energy))
    assert found.max_norm == pytest.approx((a**k * ratios).max())
    assert found.transient_factor == pytest.approx(ratios[-1])
    assert stability_margin(block) == pytest.approx((np.hypot(b, 2 * (1 - a)) - b) / 2)


def test_a_nilpotent_matrix_has_an_infinite_transient_factor():
    found = diagnose(np.eye(3, k=1))
    assert (found.radius, found.max_norm, found.transient_factor) == (0, 1, np.inf)


@given(st.integers(0, 10**6), st.integers(2, 8))
def test_any_matrix_keeps_the_bounds_and_agrees_with_its_schur_form(seed, size):
    matrix = np.random.default_rng(seed).normal(size=(size, size))
    found = diagnose(matrix)
    above = np.triu(linalg.schur(matrix, output="complex")[0], 1)
    assert found.henrici_departure == pytest.approx(linalg.norm(above) / linalg.norm(matrix))
    assert found.gap >= -1e-12
    assert found.transient_factor >= 1 - 1e-12
    assert 0 <= found.henrici_commutator <= np.sqrt(2)

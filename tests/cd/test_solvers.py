import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cd.errors import InputError
from cd.kernels import family_curves
from cd.operator import GATINGS, OPERATORS, build_operator
from cd.runtime.vectors import padded
from cd.solvers import SOLVERS, smoother, solve
from cd.solvers.gram import blank_gram, fill_row, left, tabulate
from cd.solvers.layouts import Columns, band_of


def problem(n_days=150, level=20.0, density=0.15, gating="source", form="causal", seed=0):
    rng = np.random.default_rng(seed)
    kernels = [family_curves("exponential", tau=8.0), rng.normal(0, 0.4, 15)]
    operator = build_operator(rng.random((2, n_days)) < density, kernels, gating, form)
    return rng.negative_binomial(2, 2 / (2 + level), n_days).astype(float), operator


def objective(y, operator, b, x, orders=(1, 2), sparse=8):
    roughness = sum((np.diff(b, order) ** 2).sum() for order in orders)
    return ((y - b - operator @ x) ** 2).sum() + 10 * roughness + sparse * np.abs(x).sum()


def optimum(y, operator, orders=(1, 2), sparse=8):
    b, x = cp.Variable(len(y)), cp.Variable(len(y))
    roughness = sum(cp.sum_squares(cp.diff(b, order)) for order in orders)
    cost = cp.sum_squares(y - b - operator @ x) + 10 * roughness + sparse * cp.norm1(x)
    return cp.Problem(cp.Minimize(cost)).solve(cp.CLARABEL, tol_gap_rel=1e-10)


@pytest.mark.parametrize("orders", [(1, 2), (2,), (1,)])
@pytest.mark.parametrize(
    "case",
    [
        {},
        {"level": 0.5},
        {"level": 3000},
        {"density": 0.9},
        {"form": "identity", "level": 500},
        {"form": "non_causal"},
        {"gating": "receiving", "density": 0.05, "level": 500},
    ],
    ids=str,
)
def test_exact_matches_clarabel(case, orders):
    y, operator = problem(**case)
    found = solve(y, operator, orders=orders)
    assert found.converged[0]
    assert found.objective[0] == pytest.approx(optimum(y, operator, orders), rel=1e-7)
    reached = objective(y, operator, found.baseline[0], found.shocks[0], orders)
    assert found.objective[0] == pytest.approx(reached, rel=1e-10)


@given(
    st.integers(1, 400),
    st.sampled_from([0.1, 5, 1000]),
    st.sampled_from([0, 0.05, 0.5, 1]),
    st.sampled_from(GATINGS),
    st.sampled_from(OPERATORS),
    st.sampled_from([0.1, 10, 1000]),
    st.integers(0, 999),
)
def test_exact_meets_the_optimality_conditions(n_days, level, density, gating, form, smooth, seed):
    y, operator = problem(n_days, level, density, gating, form, seed)
    found = solve(y, operator, lambda_smooth=smooth, tolerance=1e-7)
    b, x = found.baseline[0], found.shocks[0]
    residual = y - b - operator @ x
    stacked = np.vstack([np.diff(np.eye(n_days), order, axis=0) for order in (1, 2)])
    assert found.converged[0]
    np.testing.assert_allclose(residual, smooth * stacked.T @ (stacked @ b), atol=1e-6)
    pull = operator.T @ residual
    assert np.abs(pull).max() <= 4 + 1e-2
    np.testing.assert_allclose(pull[x != 0], 4 * np.sign(x[x != 0]), atol=1e-2)


@pytest.mark.parametrize("solver", ["cvxpy", "ista", "fista"])
def test_the_other_solvers_reach_the_same_optimum(solver):
    y, operator = problem()
    found = solve(y, operator, solver)
    assert found.converged[0] and found.iterations[0] > 0
    assert found.objective[0] == pytest.approx(solve(y, operator).objective[0], rel=1e-7)


def test_fista_takes_fewer_steps_than_ista():
    y, operator = problem()
    assert solve(y, operator, "fista").iterations < solve(y, operator, "ista").iterations / 2


@pytest.mark.parametrize("form", ["causal", "identity"])
@pytest.mark.parametrize(
    ("n_days", "steps"), [(1, 9), (3, 9), (4, 9), (5, 9), (90, 100), (90, 3000)]
)
def test_fixed_steps_match_the_plain_iteration(n_days, steps, form):
    y, operator = problem(n_days, level=8, gating="receiving", form=form)
    a, d2 = operator.toarray(), np.diff(np.eye(n_days), 2, axis=0)
    step = 1 / 164 if form == "identity" else 1 / (2 + 2 * (a**2).sum() + 160)
    b, x = np.zeros(n_days), np.zeros(n_days)
    for _ in range(steps):
        r = b + a @ x - y
        b, x = b - step * (r + 10 * d2.T @ (d2 @ b)), x - step * a.T @ r
        x = np.sign(x) * np.maximum(np.abs(x) - 8 * step, 0)
    found = solve(y, operator, "fixed_steps", steps=steps)
    np.testing.assert_allclose(found.baseline[0], b, atol=1e-10)
    np.testing.assert_allclose(found.shocks[0], x, atol=1e-10)


def test_fixed_steps_say_how_far_they_are_from_their_own_optimum():
    y, operator = problem()
    best = optimum(y, operator, (2,), 16)
    early, late = (solve(y, operator, "fixed_steps", steps=steps) for steps in (100, 300_000))
    assert not early.converged[0]
    assert 0.1 < 1 - best / early.objective[0] <= early.gap[0] <= 1
    assert late.converged[0] and late.objective[0] == pytest.approx(best, rel=1e-7)


def test_an_unreachable_tolerance_is_reported():
    found = solve(*problem(level=3000), tolerance=1e-30)
    assert not found.converged[0] and 0 < found.gap[0] < 1e-8


@pytest.mark.parametrize("solver", SOLVERS)
def test_bad_input_is_refused(solver):
    y, operator = problem(20)
    with pytest.raises(InputError, match="finite"):
        solve(y * np.nan, operator, solver)
    with pytest.raises(InputError, match=r"\(19, 19\)"):
        solve(y[1:], operator, solver)
    with pytest.raises(InputError, match="orders"):
        solve(y, operator, solver, orders=(3,))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_one_bad_number_anywhere_is_refused(solver, bad):
    y, operator = problem(20)
    with pytest.raises(InputError, match="demand"):
        solve([y, np.append(y[1:], bad)], operator, solver)
    operator.data[-1] = bad
    with pytest.raises(InputError, match="operator"):
        solve(y * 0, operator, solver)


@pytest.mark.parametrize("smooth", [0.1, 10.0, 1e4])
@pytest.mark.parametrize("n_days", [1, 2, 7, 8, 9, 300])
def test_the_blocked_smoother_solves_its_system(n_days, smooth):
    values, out = np.zeros((2, padded(n_days)))
    values[:n_days] = np.random.default_rng(0).normal(size=n_days)
    stacked = np.vstack([np.diff(np.eye(n_days), order, axis=0) for order in (1, 2)])
    expected = np.linalg.solve(np.eye(n_days) + smooth * stacked.T @ stacked, values[:n_days])
    smoother.smooth(smoother.smoother_for(n_days, smooth, (1, 2)), values, out, 0, len(out) // 8, 0)
    np.testing.assert_allclose(out[:n_days], expected, atol=1e-10)


@pytest.mark.parametrize("case", [{}, {"form": "non_causal"}, {"gating": "receiving"}], ids=str)
def test_gram_rows_match_the_dense_matrix(case):
    n_days = 400
    operator = problem(n_days, **case)[1]
    columns = Columns.of(operator)
    stacked = np.vstack([np.diff(np.eye(n_days), order, axis=0) for order in (1, 2)])
    rough = np.eye(n_days) - np.linalg.inv(np.eye(n_days) + 10 * stacked.T @ stacked)
    dense = operator.toarray()[:, columns.days]
    band, smoothing = band_of(columns), smoother.smoother_for(n_days, 10.0, (1, 2))
    gram = blank_gram(columns.days, smoothing.reach + band.span)
    scratch = tuple(np.zeros((2, n_days + band.width)))
    shapes = tabulate(band, n_days, smoothing, scratch)
    found = np.zeros((len(columns.days), len(columns.days) + gram.width))
    for j, row in enumerate(found):
        fill_row(gram, j, 0, band, shapes, smoothing, scratch)
        row[left(gram.first[j]) :][: gram.width] = gram.entries[: gram.width]
    np.testing.assert_allclose(found[:, : len(found)], dense.T @ rough @ dense, atol=1e-8)
    assert len(shapes.table) >= 3


def test_a_series_gives_the_same_bits_alone_and_among_others():
    operator = problem(500)[1]
    demand = [problem(500, level, seed=seed)[0] for seed, level in enumerate([300, 0.5, 20, 5])]
    together = solve(demand, operator)
    for row, y in enumerate(demand):
        np.testing.assert_array_equal(solve(y, operator).baseline[0], together.baseline[row])

import numpy as np

from cd.detrending import detrend
from cd.operator import build_operator
from cd.solvers import solve
from cd.solvers.problem import Penalties
from experiments.synthetic.iteration_counts import irls_rounds, ista_steps

DAYS = 60
FIRST, SECOND = (np.diff(np.eye(DAYS), order, axis=0) for order in (1, 2))
EVENTS = np.arange(DAYS) % 11 == 5
DEMAND = np.random.default_rng(0).poisson(8 + 20 * EVENTS).astype(float)


def test_irls_rounds_agree_with_a_dense_iteration():
    delta = detrend(DEMAND).threshold[0]
    trend, objectives = DEMAND, [np.inf]
    while len(objectives) < 2 or abs(objectives[-2] - objectives[-1]) > 1e-6 * objectives[-1]:
        weights = delta / np.maximum(np.abs(DEMAND - trend), delta)
        trend = np.linalg.solve(np.diag(weights) + 10 * FIRST.T @ FIRST, weights * DEMAND)
        miss = np.abs(DEMAND - trend)
        loss = np.where(miss <= delta, miss**2 / 2, delta * (miss - delta / 2))
        objectives.append(loss.sum() + 5 * np.sum((FIRST @ trend) ** 2))
    rounds = len(objectives) - 1
    assert irls_rounds(DEMAND[None], "standard", 10.0, 1e-6, 100)[0] == rounds
    assert irls_rounds(DEMAND[None], "standard", 10.0, 1e-6, rounds - 1)[0] == np.inf


def test_ista_steps_agree_with_a_dense_iteration():
    operator, penalties = build_operator(EVENTS, [1.0, 0.5]), Penalties(10.0, 8.0, (1, 2))
    target = solve(DEMAND, operator).objective[0] * (1 + 1e-6)
    a, bend = operator.toarray(), 10 * (FIRST.T @ FIRST + SECOND.T @ SECOND)
    step = 1 / (1 + 10 * (4 + 16) + 1.5)
    b, x, steps = np.zeros(DAYS), np.zeros(DAYS), 0
    while np.sum((miss := b + a @ x - DEMAND) ** 2) + b @ bend @ b + 8 * np.abs(x).sum() > target:
        b, moved = b - step * (miss + bend @ b), x - step * a.T @ miss
        x, steps = np.sign(moved) * np.maximum(np.abs(moved) - 4 * step, 0), steps + 1
    start = (np.zeros(DAYS), np.zeros(DAYS))
    assert steps <= ista_steps(DEMAND, operator, penalties, start, target, 50_000) <= 1.02 * steps
    assert ista_steps(DEMAND, operator, penalties, start, target, steps // 2) == np.inf

import numpy as np
import pytest

from cd.kernels import family_curves
from cd.operator import build_operator
from cd.panel import Calendar, Panel


@pytest.fixture(scope="session")
def doe():
    return family_curves("doe", alpha=1.0, beta=0.6, tau1=2.0, tau2=5.0)


@pytest.fixture(scope="session")
def simulate(doe):
    """Simulated histories: a level, noise, and clear responses to two channels."""

    def history(n_series=6, n_days=240, horizon=14, own_calendars=False, seed=0):
        rng = np.random.default_rng(seed)
        days = n_days + horizon
        patterns = rng.random((n_series if own_calendars else 1, 2, days)) < [[0.08], [0.15]]
        pattern_of = np.arange(n_series) % len(patterns)
        demand = rng.normal(30, 2, (n_series, n_days))
        for row, pattern in zip(demand, patterns[pattern_of], strict=True):
            operator = build_operator(pattern[:, :n_days], [doe, doe])
            row += operator @ rng.uniform(15, 25, n_days)
        calendar = Calendar(("event", "snap"), patterns.astype(np.float32), pattern_of)
        return Panel.from_arrays(demand, calendar, {"category": np.resize(["a", "b"], n_series)})

    return history


@pytest.fixture(scope="session")
def published():
    return {
        "huber_threshold": "twice_mad",
        "kernel_estimator": "event_windows",
        "gating": "receiving",
        "solver": "fixed_steps",
        "shock_rule": "overall_median",
    }

import tracemalloc
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from cd.edmd import DICTIONARIES, Dictionary, fit_model, gather, merge
from cd.errors import InputError
from cd.panel import Calendar, Panel


def counts(n_series=5, days=120, seed=0, horizon=7):
    random = np.random.default_rng(seed)
    demand = random.poisson(random.uniform(0.5, 5, (n_series, 1)), (n_series, days))
    channels = {name: random.random((n_series, days + horizon)) < 0.2 for name in ("event", "snap")}
    return Panel.from_arrays(demand, Calendar.per_series(channels))


def linear_system(feedback, gain):
    """y[t + 1] = feedback . (y[t], y[t - 1], ...) + gain * event[t], with no noise."""
    events = np.random.default_rng(0).random(200) < 0.2
    demand = signal.lfilter([0, gain], [1, *-np.array(feedback)], events)
    return Panel.from_arrays(demand, Calendar.shared({"event": events}, 1))


def observables(state, kind):
    products = [a * b for a, b in combinations_with_replacement(state, 2)]
    extra = {"quadratic": state**2, "cubic": [*state**2, *state**3], "full_quadratic": products}
    return [1, *state, *extra.get(kind, [])]


def design(panel, kind, delays):
    """The least-squares problem written out a day at a time."""
    regressors, targets = [], []
    for row, start in enumerate(panel.start):
        y = panel.demand[row] / panel.demand[row, start:].mean()
        for t in range(start + delays - 1, panel.n_days - 1):
            inputs = panel.calendar.patterns[panel.calendar.pattern_of[row], :, t]
            regressors.append([*observables(y[t - delays + 1 : t + 1], kind), *inputs])
            targets.append(observables(y[t - delays + 2 : t + 2], kind))
    return np.array(regressors), np.array(targets)


def weights(model):
    return np.hstack([model.operator, model.inputs]).T


def test_the_dictionaries_have_the_papers_sizes():
    assert [len(Dictionary(kind, constant=True).terms) for kind in DICTIONARIES] == [
        16,
        31,
        136,
        46,
    ]


@pytest.mark.parametrize("ridge", [0, 2.5])
@pytest.mark.parametrize("kind", DICTIONARIES)
def test_the_fit_solves_the_normal_equations_of_the_stacked_series(kind, ridge):
    panel = replace(counts(), start=np.array([0, 9, 0, 40, 0]))
    x, y = design(panel, kind, 4)
    snapshots = gather(panel, Dictionary(kind, 4, constant=True))
    expected = np.linalg.solve(x.T @ x + ridge * np.eye(x.shape[1]), x.T @ y)
    np.testing.assert_allclose(weights(fit_model(snapshots, ridge)), expected, atol=1e-8)
    assert snapshots.transitions == len(x)


def test_a_known_linear_system_is_recovered():
    panel = linear_system([0.5, -0.2, 0.3], gain=2.0)
    model = fit_model(gather(panel, Dictionary("linear", 3)))
    np.testing.assert_allclose(model.operator, [[0, 1, 0], [0, 0, 1], [0.3, -0.2, 0.5]], atol=1e-10)
    response = signal.lfilter([1], [1, -0.5, 0.2, -0.3], np.eye(1, 15)[0])
    np.testing.assert_allclose(model.kernel("event"), response, atol=1e-10)
    scaled = 2.0 * response / panel.demand.mean()
    np.testing.assert_allclose(model.markov_parameters("event"), scaled, atol=1e-10)


def test_no_kernel_from_an_unstable_model_or_a_silent_channel():
    unstable = fit_model(gather(linear_system([1.01], gain=1.0), Dictionary("linear", 1)))
    assert unstable.operator == pytest.approx(1.01)
    assert unstable.kernel("event") is None
    panel = counts()
    panel.calendar.patterns[:, 1] = 0
    model = fit_model(gather(panel, Dictionary("linear", 3)))
    assert model.kernel("snap") is None
    assert model.kernel("event")[0] == 1


def test_singular_values_that_a_gram_matrix_would_lose_are_kept():
    panel = counts(days=400)
    panel = replace(panel, demand=1 + 2e-3 * panel.demand)  # makes the powers nearly collinear
    x, y = design(panel, "cubic", 2)
    singular = np.linalg.svd(x, compute_uv=False)
    assert 1e-10 < singular[-1] / singular[0] < 1e-8
    snapshots = gather(panel, Dictionary("cubic", 2, constant=True))
    expected = np.linalg.lstsq(x, y, rcond=1e-10)[0]
    tolerance = 1e-5 * np.abs(expected).max()
    assert np.abs(weights(fit_model(snapshots)) - expected).max() < tolerance
    assert np.abs(weights(fit_model(snapshots, cutoff=1e-8)) - expected).max() > 100 * tolerance


def test_collinear_observables_get_the_least_norm_solution():
    panel = counts(n_series=1)
    panel = replace(panel, demand=np.minimum(panel.demand, 1))  # so a square is a multiple
    x, y = design(panel, "quadratic", 3)
    model = fit_model(gather(panel, Dictionary("quadratic", 3, constant=True)))
    np.testing.assert_allclose(weights(model), np.linalg.pinv(x, 1e-10) @ y, atol=1e-8)


@given(st.lists(st.integers(0, 3), min_size=5, max_size=5).filter(any))
def test_merging_with_repeats_equals_gathering_repeated_series(repeats):
    panel, dictionary = counts(), Dictionary("quadratic", 3)
    merged = merge([gather(panel, dictionary, rows=[row]) for row in range(5)], repeats)
    direct = gather(panel.take(np.repeat(range(5), repeats)), dictionary)
    assert (merged.series, merged.transitions) == (direct.series, direct.transitions)
    np.testing.assert_allclose(
        weights(fit_model(merged, 1)), weights(fit_model(direct, 1)), atol=1e-9
    )


def test_short_and_broken_series_are_skipped_and_counted():
    panel = replace(counts(), start=np.array([0, 100, 0, 120, 0]))
    panel.demand[2, 5], panel.demand[4] = np.nan, 0
    snapshots = gather(panel, Dictionary())
    assert (snapshots.series, snapshots.skipped) == (2, 3)
    assert np.isfinite(fit_model(snapshots).operator).all()
    with pytest.raises(InputError, match="3 were too short or not finite"):
        fit_model(gather(panel, Dictionary(), rows=[1, 2, 3]))


def test_memory_does_not_grow_with_the_number_of_series():
    def peak(panel):
        tracemalloc.start()
        gather(panel, Dictionary())
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(counts(300, 400)) < 1.1 * peak(counts(3, 400))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Dictionary("quartic"), "choose one of linear"),
        (lambda: Dictionary(delays=0), "delays is 0"),
        (lambda: gather(counts(), Dictionary(), ["rain"]), "choose one of event, snap"),
        (lambda: fit_model(gather(counts(), Dictionary()), ridge=-1), "ridge is -1"),
        (lambda: merge([gather(counts(), Dictionary(k)) for k in DICTIONARIES]), "one dictionary"),
    ],
)
def test_bad_settings_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()

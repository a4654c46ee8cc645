import numpy as np
import pytest
from scipy.stats import trim_mean

from cd.kernels import Estimates, Outcome
from cd.pooling import PooledKernels, pool_kernels


def estimates(tails):
    kernels = np.column_stack([np.ones(len(tails)), tails])
    outcome = np.where(np.isnan(tails), Outcome.NO_CLEAR_EFFECT, Outcome.FITTED)
    return {"event": Estimates(kernels, outcome)}


def test_failed_fits_are_counted_and_skipped_or_taken_as_impulses():
    found, categories = estimates([0.2, 0.4, 0.9, np.nan, np.nan]), ["a", "a", "b", "b", "c"]
    skipped = pool_kernels(found, categories)
    assert skipped.overall == {"event": (1.0, 0.4)}
    assert skipped.by_category["a"]["event"] == pytest.approx((1.0, 0.3))
    assert "c" not in skipped.by_category
    assert skipped.counts == {
        "event": {"fitted": 3, "too_few_events": 0, "no_clear_effect": 2, "unusable": 0}
    }
    assert pool_kernels(found, categories, failed_fits="impulse").overall == {"event": (1.0, 0.2)}


def test_trimmed_mean_matches_scipy():
    tails = np.random.default_rng(0).standard_cauchy(47)
    pooled = pool_kernels(estimates(tails), [None] * 47, "trimmed_mean")
    assert pooled.overall["event"][1] == pytest.approx(trim_mean(tails, 0.1))


@pytest.mark.parametrize(
    ("pooling", "category", "own", "n_events", "tail", "fallback"),
    [
        ("global", "a", 0.9, 30, 0.1, False),
        ("category", "a", 0.9, 30, 0.5, False),
        ("category", "new", 0.9, 30, 0.1, True),
        ("sku", "a", 0.9, 30, 0.9, False),
        ("sku", "a", None, 30, 0.1, True),
        ("adaptive", "a", 0.9, 2, 0.1, False),
        ("adaptive", "a", 0.9, 3, 0.5, False),
        ("adaptive", "a", 0.9, 9, 0.5, False),
        ("adaptive", "a", 0.9, 10, 0.7, False),
        ("adaptive", "a", 0.9, 30, 0.8, False),
        ("adaptive", "a", None, 30, 0.5, True),
        ("adaptive", None, 0.9, 10, 0.5, True),
    ],
)
def test_each_pooling_picks_its_kernel(pooling, category, own, n_events, tail, fallback):
    pooled = PooledKernels.from_given({"event": [1, 0.1]}, {"a": {"event": [1, 0.5]}})
    own = None if own is None else np.array([1, own])
    kernel, stand_in = pooled.choose(pooling, "event", category, own, n_events)
    assert kernel == pytest.approx([1, tail]) and stand_in == fallback


def test_the_last_resort_is_the_impulse():
    kernel, stand_in = PooledKernels(("event",)).choose("sku", "event", "a", None, 0)
    assert kernel.tolist() == [1.0] and stand_in

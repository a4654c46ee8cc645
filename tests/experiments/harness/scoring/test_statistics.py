import numpy as np
import pytest
from hypothesis import given, strategies

from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.resampling import SortedColumn

OURS = np.array([1.0, 1, 1, 5, 2, np.nan])
THEIRS = np.array([2.0, 3, 5, 2, 2, 1])


def test_paired_summaries_worked_by_hand():
    assert st.win_rate(OURS, THEIRS) == pytest.approx(60)
    # Gaps 1, 2, 4, -3 have ranks 1, 2, 4, 3.
    assert st.rank_biserial(OURS, THEIRS) == pytest.approx((7 - 3) / 10)


def test_wilcoxon_against_the_exact_count_with_bonferroni():
    ours, theirs = np.zeros(8), np.arange(1.0, 9)
    assert st.wilcoxon_p(ours, theirs) == pytest.approx(2 / 2**8)
    assert st.wilcoxon_p(ours, theirs, tests=16) == pytest.approx(32 / 2**8)
    assert st.wilcoxon_p(ours, theirs, tests=1000) == 1
    assert st.wilcoxon_p(ours, ours) == 1


def test_bootstrap_of_a_mean_matches_the_normal_interval():
    values = np.random.default_rng(1).normal(size=400)
    interval = st.bootstrap(lambda rows: {"mean": values[rows].mean()}, 400, 2000)["mean"]
    half = 1.96 * values.std() / 20
    expected = [values.mean() - half, values.mean() + half]
    assert [interval.low, interval.high] == pytest.approx(expected, abs=0.1 * half)


def test_summaries_of_nothing_are_nan():
    nothing = np.full(3, np.nan)
    found = [st.mean(nothing), st.median(nothing), st.sd(nothing), st.win_rate(nothing, nothing)]
    assert np.isnan(found).all()


@given(
    strategies.lists(
        strategies.floats(-1e3, 1e3) | strategies.sampled_from([0.0, np.nan, np.inf]),
        min_size=1,
        max_size=12,
    ),
    strategies.integers(0, 999),
)
@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_sorted_column_summarises_a_resample_as_the_plain_functions_do(values, seed):
    column = np.array(values)
    rows = np.random.default_rng(seed).integers(0, len(column), len(column))
    found = SortedColumn(column).summarise(np.bincount(rows, minlength=len(column)))
    expected = {name: getattr(st, name)(column[rows]) for name in ("mean", "sd", "median")}
    assert found == pytest.approx(expected, abs=1e-9, nan_ok=True)

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as hs
from scipy import stats

from cd.panel import Calendar, Panel
from experiments.comparisons import (
    comparison,
    patchtst,
    promo_density,
    reliability,
    vr_correlations,
)
from experiments.comparisons.draws import Draws, error_distribution
from experiments.comparisons.favorita_sample import headline_filter
from experiments.costs import cost_sweep, rmse_trap
from experiments.harness.command.cli import main
from experiments.harness.data.samples import Dataset, Sample

pytestmark = pytest.mark.slow


def sample_of(demand, horizon=4, **labels):
    demand = np.asarray(demand, float)
    panel = Panel.from_arrays(demand, Calendar.empty(*demand.shape), labels)
    return Sample(
        Dataset("M5", panel, lambda: panel, False, False), np.arange(len(panel)), horizon, False
    )


def pandas_distribution(errors):
    series = pd.Series(errors, dtype=float).dropna()
    return [series.median(), series.std(), series.quantile(0.99), 100 * (series > 2).mean()]


@pytest.mark.filterwarnings("ignore:Mean of empty slice")
@given(hs.integers(0, 10**6), hs.integers(0, 30), hs.floats(0, 1))
def test_error_distribution_agrees_with_pandas(seed, size, missing):
    generator = np.random.default_rng(seed)
    errors = generator.lognormal(size=(3, size))
    errors[generator.random(errors.shape) < missing] = np.nan
    expected = [pandas_distribution(row) for row in errors]
    np.testing.assert_allclose(error_distribution(errors).T, expected)


def test_a_series_shared_by_two_draws_is_resampled_in_both_at_once():
    rows = [np.array([7, 3, 5]), np.array([5, 9, 3])]
    draws = Draws.of(rows, [row[None].astype(float) for row in rows])
    assert draws.union.tolist() == [3, 5, 7, 9]
    assert draws.overlap() == pytest.approx(200 / 3)
    found = draws.distributions(np.array([1, 1, 2, 3]), [0])[:, :, 0]
    np.testing.assert_allclose(found, [pandas_distribution(e) for e in ([5, 5, 7], [5, 5, 9])])


def test_ranking_first_takes_every_draw_and_is_undefined_without_results():
    def first(per_draw):
        return reliability.cd_first_in_every_draw(per_draw)

    per_draw = np.tile([1.0, 5.0], (2, 4, 1))
    assert first(per_draw) == 1
    per_draw[1, 3, 0] = 6  # more blow-ups in one draw, though fewer on average
    assert first(per_draw) == 0
    per_draw[:, :, 1] = np.nan
    assert np.isnan(first(per_draw))


@pytest.mark.parametrize(
    ("excess", "expected"),
    [
        ([3, 1, -3], 0.25),
        ([1, 0, 1], 0.2),
        ([-1, 1, -1], 0.3),
        ([-1, -1, 2], 0.0),
        ([1, 2, 3], np.inf),
        ([1, np.nan, -1], np.nan),
    ],
)
def test_crossover_by_hand(excess, expected):
    found = cost_sweep.crossover([0, 0.2, 0.4], np.array(excess, float))
    np.testing.assert_allclose(found, expected)


def test_both_methods_are_resampled_on_the_same_series():
    costs = np.random.default_rng(0).lognormal(size=(3, 40))
    np.testing.assert_allclose(cost_sweep.resampled_excess(costs + 2, costs, 10, seed=1), 2)


@pytest.mark.parametrize("order", ["by_date", "day_label_as_text"])
def test_discount_density_agrees_with_pandas(order):
    prices = np.random.default_rng(3).choice([2.0, 2.0, 2.0, 1.5], 18).repeat(7)
    prices[:14] = np.nan
    series = pd.Series(prices, [f"d_{day + 1}" for day in range(len(prices))])
    if order == "day_label_as_text":
        series = series.sort_index().fillna(1.0)
    expected = (1 - series / series.rolling(30, min_periods=1).median() > 0.01)[:98].mean()
    history = SimpleNamespace(prices=prices[None], n_days=98)
    assert expected > 0
    assert promo_density.discount_density(history, order, 0.01)[0] == pytest.approx(expected)


def test_a_density_on_a_cut_belongs_to_the_tertile_above():
    assert np.bincount(promo_density.tertiles(np.arange(101.0))).tolist() == [33, 33, 35]


def test_stratified_sample_holds_numpys_choice_from_each_category():
    categories = np.array(["a"] * 20 + ["b"] * 12 + ["c"] * 8)
    rows = patchtst.stratified(sample_of(np.ones((40, 8)), category=categories), 14, 42).rows
    assert len(set(rows)) == 14
    for name in "abc":
        members = np.flatnonzero(categories == name)
        assert set(np.random.RandomState(42).choice(members, 4, replace=False)) <= set(rows)


def test_the_plotted_series_is_chosen_without_test_demand():
    sample = sample_of([[1, 1, 1, 1, 99, 99, 99, 99], [2, 2, 2, 2, 0, 0, 0, 0]])
    assert rmse_trap.best_seller(sample.history) == 1


def test_favorita_filter_uses_the_test_sd_and_not_the_variance():
    training = [0, 1, 0, 1]
    demand = [[*training, 0, 1, 0, 1], [*training, 0, 0, 0, 1], [1, 1, 1, 1, 0, 5, 0, 5]]
    assert headline_filter(sample_of(demand)).rows.tolist() == [0]


def test_correlations_agree_with_scipy():
    first, second = np.random.default_rng(1).poisson(3, (2, 50)).astype(float)
    first[4] = np.nan
    kept = np.delete([first, second], 4, axis=1)
    assert vr_correlations.correlation(first, second, True) == pytest.approx(
        stats.spearmanr(*kept)[0]
    )
    assert vr_correlations.correlation(first, second, False) == pytest.approx(
        stats.pearsonr(*kept)[0]
    )
    assert np.isnan(vr_correlations.correlation(first, np.ones(50), True))


def test_a_tie_is_not_the_lowest():
    assert [comparison.is_lowest(value, [2, np.nan, 3]) for value in (1, 2)] == [1, 0]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")

    def run(out, *overrides):
        fixed = ["scale=smoke", "data=simulated", "protocol=published", "report.pdf=false"]
        return main([*overrides, *fixed, "engine.workers=1", f"out={out}", f"cache.dir={cache}"])

    return run


def test_reliability_without_cd_matches_its_own_scores(run, tmp_path):
    overrides = ["methods=[croston,seasonal_naive]", "sample_size=20", "seeds=[5,6]"]
    assert run(tmp_path, "experiment=reliability", *(f"experiment.{o}" for o in overrides)) == 0
    scores = pd.read_parquet(tmp_path / "results/published/reliability/scores.parquet")
    per_draw = scores.groupby(["method", "sample"]).wmape.std().groupby("method")
    table = pd.read_csv(tmp_path / "tables/published/reliability.csv")
    np.testing.assert_allclose(table["SD"], per_draw.mean())
    np.testing.assert_allclose(table["SD (spread)"], per_draw.std())
    assert "The draws overlap" in (tmp_path / "tables/published/reliability.tex").read_text()


def test_the_sweep_equals_a_simulation_at_those_costs(run, tmp_path):
    small = ["experiment.sample_size=4", "experiment.added_methods=[zero]"]
    own = ["experiment.lead_time=3", "experiment.stockout_cost=4", "experiment.grid=[0,0.5]"]
    assert run(tmp_path, "experiment=cost_ratio", *small, *own) == 0
    shared = ["inventory.lead_time=3", "inventory.stockout_cost=4", "inventory.holding_cost=2"]
    assert run(tmp_path, "experiment=paired_comparison", *small, *shared) == 0
    scores = pd.read_parquet(tmp_path / "results/published/paired_comparison/scores.parquet")
    daily = ((scores.holding_cost + scores.stockout_cost) / 28).groupby(scores.method).median()
    swept = pd.read_csv(tmp_path / "tables/published/cost_ratio.csv").iloc[1]
    found = swept[["CD", "Tuned XGBoost", "Zero"]].astype(float)
    np.testing.assert_allclose(found, daily[["cd", "tuned_xgboost", "zero"]])


@pytest.mark.parametrize(
    ("experiment", "override", "message"),
    [
        ("cost_ratio", "grid=[0.2,0.1]", "increasing"),
        ("cost_ratio", "grid=[a,b]", "increasing"),
        ("cost_ratio", "lead_time=0", "at least 1 day"),
        ("reliability", "seeds=[1,1]", "twice"),
        ("patchtst", "sample_size=0", "at least 1"),
    ],
)
def test_a_bad_setting_is_explained(run, tmp_path, capsys, experiment, override, message):
    assert run(tmp_path, f"experiment={experiment}", f"experiment.{override}") != 0
    assert message in " ".join("".join(capsys.readouterr()).split())


def test_disjoint_draws_share_out_their_series_evenly():
    rows = [np.arange(0, 90), np.arange(5, 95), np.arange(10, 100)]
    apart = Draws.of(rows, [drawn[None].astype(float) for drawn in rows]).disjoint()
    kept = [errors[0].tolist() for errors in apart.errors]
    assert sorted(series for draw in kept for series in draw) == list(range(100))
    assert sorted(map(len, kept)) == [33, 33, 34]
    assert all(set(draw) <= set(drawn) for draw, drawn in zip(kept, rows, strict=True))


@pytest.mark.parametrize(
    ("sd", "blow_ups", "first"),
    [([1, 2], [1, 9], 1), ([1, 2], [9, 1], 0), ([1, 2], [0, 0], np.nan), ([2, 1], [0, 0], 0)],
)
def test_a_draw_without_blow_ups_cannot_rank_cd(sd, blow_ups, first):
    per_draw = np.array([[[1, 1], sd, [1, 1], blow_ups]], float)
    assert reliability.cd_first_in_every_draw(per_draw) == pytest.approx(first, nan_ok=True)

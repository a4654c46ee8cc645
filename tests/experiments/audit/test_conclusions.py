"""The paper's conclusions as statements, and the two experiments that try them."""

import numpy as np
import pandas as pd
import pytest

from cd.inventory import Policy
from cd.panel import Calendar, Panel
from experiments.audit import conclusions as con
from experiments.audit.conclusions import FAILS, HOLDS, UNDECIDED
from experiments.harness.command.cli import main
from experiments.harness.data.samples import Dataset, Sample
from experiments.harness.results import load_results
from experiments.harness.scoring.per_series import Replenishment
from experiments.harness.scoring.scores import Method, MethodScores, Scores
from experiments.harness.settings.config import Request

pytestmark = pytest.mark.slow

METRICS = ("variance_ratio", "safety_stock", "order_variance", "units_held", "units_lost", "wmape")
CHEAP = ("method.tuned_xgboost.max_trees=2", "engine.workers=1", "report.pdf=false", "scale=smoke")


def scores_of(size, **factors):
    """Each method has the same values as the others, times its factor for that metric."""
    values = np.random.default_rng(0).uniform(1, 3, size)
    panel = Panel.from_arrays(np.ones((size, 9)), Calendar.empty(size, 9))
    sample = Sample(Dataset("M5", panel, lambda: panel, False, False), np.arange(size), 1, False)

    def one(name):
        columns = {metric: values * factors.get(name, {}).get(metric, 1) for metric in METRICS}
        method = Method(name, name, "", "", None, False)
        return MethodScores(method, columns, np.ones((size, 1)), {}, None, slice(None))

    return Scores(sample, {name: one(name) for name in ("cd", "tuned_xgboost", con.IMPULSE)})


def test_each_statement_points_the_papers_way():
    # Cost is 0.2 h/p + 1.16 against h/p + 1, so the two cross at 0.2.
    papers = dict.fromkeys(METRICS, 0.2) | {"units_lost": 1.16}
    as_printed = con.judge(scores_of(100, cd=papers), con.AGAINST_XGBOOST, 50)
    reversed_ = con.judge(scores_of(100, tuned_xgboost=papers), con.AGAINST_XGBOOST, 50)
    assert set(as_printed.values()) == {HOLDS}
    assert set(reversed_.values()) == {FAILS}


@pytest.mark.parametrize(
    ("factor", "expected"),
    [
        (0.8, [FAILS, HOLDS, HOLDS]),
        (0.97, [HOLDS, HOLDS, HOLDS]),
        (1.03, [HOLDS, FAILS, HOLDS]),
        (1.2, [FAILS, FAILS, FAILS]),
    ],
)
def test_the_kernel_statements(factor, expected):
    scores = scores_of(50, cd=dict.fromkeys(METRICS, factor))
    statements = [con.KERNEL_MATCHES, con.KERNEL_IMPROVES, con.KERNEL_DOES_NO_HARM]
    assert list(con.judge(scores, statements, 20).values()) == expected


def test_noise_failed_fits_and_few_series_decide_nothing():
    noise = np.random.default_rng(1).lognormal(0, 0.5, 100)
    for scores in (
        scores_of(100, cd={"variance_ratio": noise}),
        scores_of(100, cd={"variance_ratio": np.nan}),
        scores_of(29, cd={"variance_ratio": 0.1}),
    ):
        assert con.judge(scores, con.AGAINST_XGBOOST[:1], 200) == {"lower_variance": UNDECIDED}


@pytest.mark.parametrize(
    ("rule", "spreads"), [("lead_time_forecast_sd", [1, 1]), ("lead_time_fit_sd", [3, 1])]
)
def test_the_other_safety_stocks(rule, spreads):
    protocol = Request.parse([f"protocol.safety_stock={rule}"]).compose("stated").protocol
    forecast = np.array([[0.0, 2], [0, 2]])
    inputs = Replenishment(protocol, forecast, forecast, np.array([3, np.nan]), None)
    expected = 1.644854 * 2 * np.array(spreads)
    np.testing.assert_allclose(inputs.safety_stock(Policy(lead_time=4)), expected, rtol=1e-6)


def _run(folder, *settings):
    places = (f"out={folder}", f"cache.dir={folder / 'cache'}")
    assert main([*CHEAP, *places, "protocol=stated", *settings]) == 0
    return {name: result for (name, _), result in load_results(folder).items()}


def test_a_reading_is_what_its_switches_give(tmp_path):
    results = _run(
        tmp_path,
        *("data=simulated", "experiment=[readings,paired_comparison]"),
        "experiments.readings.stream_a=[least_squares/180,flat]",
        "experiments.readings.safety_stock=[lead_time_fit_sd,holdout_rmse]",
        "experiments.paired_comparison.added_methods=[]",
        *("protocol.stream_a=least_squares", "protocol.safety_stock=lead_time_fit_sd"),
        "method.cd.trend_window=180",
    )
    audit, direct = (results[name].values for name in ("readings", "paired_comparison"))
    assert audit["readings"].value == 4
    central = f"holds under {audit['lower_variance.holds'].value:.0f} of the 4 readings"
    assert any(central in sentence for sentence in results["readings"].sentences)
    for ours, theirs in {
        "safety_stock_ratio": "safety_stock.ratio",
        "variance_ratio": "cd.variance_ratio.median",
    }.items():
        assert audit[f"{ours}.default"].value == pytest.approx(direct[theirs].value)
        assert audit[f"{ours}.low"].value < audit[f"{ours}.high"].value


def test_replication_finds_a_planted_carry_over(tmp_path):
    generator, days = np.random.default_rng(0), 300
    promo = generator.random((6, days)) < 0.05
    lift = np.array([np.convolve(row, [40, 20, 10])[:days] for row in promo])
    pd.DataFrame(
        {
            "unique_id": np.repeat(list("abcdef"), days),
            "ds": np.tile(pd.date_range("2020-01-01", periods=days), 6),
            "y": generator.poisson(20 + lift).ravel(),
            "promo": promo.ravel() * 1,
        }
    ).to_parquet(tmp_path / "planted.parquet")
    settings = ("experiment=replication", "experiment.added_methods=[zero]")
    result = _run(tmp_path, f"data.table={tmp_path / 'planted.parquet'}", *settings)["replication"]
    assert not result.simulated and not result.failed_fits
    pooled = pd.read_csv(tmp_path / "tables/stated/replication_pooled.csv").set_index("block")
    lags = pooled.loc["Protocol stated", ["Lag 1", "Lag 2", "Lag 7"]].tolist()
    assert lags == pytest.approx([0.5, 0.25, 0], abs=0.15)
    rmsse = {name: result.values[f"stated.{name}.rmsse"].value for name in ("cd", con.IMPULSE)}
    assert rmsse["cd"] < rmsse[con.IMPULSE]

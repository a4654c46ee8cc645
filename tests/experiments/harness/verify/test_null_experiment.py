"""The rule on two samples of one population: it must rarely reject, and still notice an error."""

import numpy as np
import pytest

from experiments.audit.null_trials import SUMMARIES, Design, try_rule
from experiments.harness.command.cli import main
from experiments.harness.results import load_results

pytestmark = pytest.mark.slow

SIZES = (60, 200, 1000)
MOST_FALSE = 7


@pytest.fixture(scope="module")
def populations():
    draw = np.random.default_rng(0)
    return {
        "light": [draw.normal(10, 2, 4000), draw.uniform(0, 1, 4000)],
        "heavy": [draw.lognormal(0, 1.5, 4000), 1 + draw.pareto(2.5, 4000)],
        "rates": [100.0 * (draw.random(4000) < share) for share in (0.008, 0.1, 0.6)],
    }


def _try(columns, kind, size, prints_sd=False):
    return try_rule(columns, kind, Design(size, size, 120, 400, 0.3), 1, prints_sd)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("kind", [*SUMMARIES, "mean with its SD"])
def test_a_true_value_rarely_differs(populations, kind, size):
    columns = (
        populations["rates"] if kind == "rate" else populations["light"] + populations["heavy"]
    )
    assert _try(columns, kind.split()[0], size, " " in kind).false_differs <= MOST_FALSE


@pytest.mark.parametrize("kind", ["median", "mean", "rate"])
def test_a_true_value_rarely_differs_when_the_paper_prints_no_size(populations, kind):
    design = Design(100, 100, 200, 400, 0.3, prints_size=False)
    columns = populations["rates" if kind == "rate" else "light"]
    assert try_rule(columns, kind, design, 1).false_differs <= MOST_FALSE


@pytest.mark.parametrize("kind", ["median", "mean", "sd", "p99", "rate"])
def test_a_value_that_is_30_percent_off_differs(populations, kind):
    columns = populations["rates"][-1:] if kind == "rate" else populations["light"]
    assert _try(columns, kind, 1000).power > 90


@pytest.mark.parametrize(
    ("kind", "plain"),
    [
        ("median", np.median),
        ("mean", np.mean),
        ("sd", lambda x: np.std(x, ddof=1)),
        ("p99", lambda x: np.percentile(x, 99)),
        ("extreme", np.max),
    ],
)
def test_the_trials_resample_as_a_plain_bootstrap_does(kind, plain):
    draw = np.random.default_rng(2)
    samples, resamples = (
        np.sort(draw.lognormal(size=(3, 30))),
        np.sort(draw.integers(0, 30, (9, 30))),
    )
    expected = [[plain(sample[rows]) for rows in resamples] for sample in samples]
    np.testing.assert_allclose(SUMMARIES[kind](samples, resamples), expected)


def test_the_audit_on_real_m5(real_data, tmp_path):
    paths = [f"data.dir={real_data}", f"out={tmp_path}", f"cache.dir={tmp_path / 'cache'}"]
    sizes = ",".join(f"[{n},{n}]" for n in SIZES)
    settings = ["experiment=verdict_rule", "protocol=published", f"experiment.sizes=[{sizes}]"]
    settings.append("experiment.unprinted_sizes=[[100,100]]")
    assert main([*settings, "report.pdf=false", *paths]) == 0
    found = load_results(tmp_path)["verdict_rule", "published"].values
    false = {name: value.value for name, value in found.items() if name.endswith("false_differs")}
    assert {name.split(".")[1] for name in false} >= {f"{n}_against_{n}" for n in SIZES}
    assert {name: share for name, share in false.items() if share > MOST_FALSE} == {}
    for kind in ("median", "rate", "mean_with_sd", "mean", "bounded_sd"):
        assert found[f"{kind}.1000_against_1000.power"].value > 50

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import fisher_exact

from cd.errors import InputError
from experiments.harness.data.samples import Basis
from experiments.harness.results import Result, Value, load_results
from experiments.harness.verify.claims import KINDS, Claim, load_claims
from experiments.harness.verify.variants import touching
from experiments.harness.verify.verdicts import check, check_value

pytestmark = pytest.mark.slow

PAPERS = Basis("M5", 200, is_papers=True)
OURS = replace(PAPERS, is_papers=False)


def _claim(printed, **fields):
    return Claim("e.v", "e", "v", printed, "says", "place", 1, **{"n": 200} | fields)


def _check(printed, value, **fields):
    return check_value(_claim(printed, **fields), "published", value)


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        ("1.01", (1.005, 1.015)),
        ("1.010", (1.0095, 1.0105)),
        ("-0.99", (-0.995, -0.985)),
        ("29,678", (29677.5, 29678.5)),
        ("~20", (15, 25)),
        ("4.4e-165", (4.35e-165, 4.45e-165)),
        ("<1e-100", (-math.inf, 1e-100)),
        (">=94", (94, math.inf)),
        ("10 to 15", (9.5, 15.5)),
    ],
)
def test_the_printed_range(printed, expected):
    assert _claim(printed).accepted() == expected


@pytest.mark.parametrize(
    ("printed", "value", "verdict"),
    [
        ("1.01", Value(1.014, PAPERS, 0.9, 1.1), "reproduced"),
        ("1.01", Value(1.016, PAPERS, 0.9, 1.1), "differs"),
        ("1.01", Value(1.016, PAPERS, 0.9, 1.1, stochastic=True), "reproduced"),
        # Two samples of one size: the interval is stretched by the square root of 2, and to 98%.
        ("0.83", Value(1.0, OURS, 0.9, 1.1), "reproduced"),
        ("0.82", Value(1.0, OURS, 0.9, 1.1), "differs"),
        ("1.01", Value(1.0, OURS, 0.2, 2.0), "inconclusive"),
        ("9.00", Value(1.0, OURS, 0.2, 2.0), "differs"),
        ("0.20", Value(math.inf, OURS, math.inf, math.inf), "differs"),
        ("0.20", Value(0.3, OURS, 0.1, math.inf), "inconclusive"),
        ("<0.05", Value(0.01, OURS, 0.001, 0.2), "inconclusive"),
        ("true", Value(1, OURS, 1, 1), "reproduced"),
        ("true", Value(1, OURS, 0, 1), "inconclusive"),
        ("true", Value(0, OURS, 0, 0), "differs"),
        ("1.01", Value(1.01, OURS), "not_checked"),
        ("1.01", Value(math.nan, PAPERS), "not_checked"),
        ("1.01", Value(1.01, replace(OURS, size=9), 1, 1.02), "not_checked"),
        ("1.01", Value(1.01, replace(OURS, m5_days=447), 1, 1.02), "not_checked"),
        ("1.01", Value(1.01, replace(OURS, simulated=True), 1, 1.02), "not_checked"),
    ],
)
def test_the_rule(printed, value, verdict):
    result = Result.from_json(Result("e", "published", {"v": value}).to_json())
    found = check(_claim(printed), "published", result)
    assert found.verdict == verdict
    assert found.reason


@pytest.mark.parametrize(("hits", "ours", "theirs"), [(0, 60, 2000), (7, 60, 200), (50, 50, 90)])
def test_the_range_of_a_rate_is_that_of_fishers_exact_test(hits, ours, theirs):
    rate = 100 * hits / ours
    found = _check("50", Value(rate, replace(OURS, size=ours), rate, rate), kind="rate", n=theirs)

    def rejected(count):
        table = [[hits, ours - hits], [count, theirs - count]]
        return min(fisher_exact(table, side).pvalue for side in ("less", "greater")) <= 0.025

    fewest, most = (round(end * theirs / 100) for end in (found.low, found.high))
    assert not rejected(fewest) and (fewest == 0 or rejected(fewest - 1))
    assert not rejected(most) and (most == theirs or rejected(most + 1))


def test_a_size_that_is_not_printed_is_taken_to_be_ours():
    value = Value(1.0, OURS, 0.9, 1.1)
    assert _check("0.83", value, n=0) == replace(_check("0.83", value), claim=_claim("0.83", n=0))
    assert (
        _check("0.83", replace(value, basis=replace(OURS, size=12)), n=0).verdict == "not_checked"
    )


def test_no_blow_up_in_60_series_does_not_refute_a_rare_one():
    none = Value(0, replace(OURS, size=60), 0, 0)
    assert _check("0.8", none, kind="rate", n=8000).verdict == "inconclusive"
    assert _check("9.9", none, kind="rate", n=8000).verdict == "differs"


@pytest.mark.parametrize(
    ("printed", "kind", "value", "verdict"),
    [
        ("3.1", "sd", Value(1.0, OURS, 0.7, 1.3), "inconclusive"),
        ("1.0", "sd", Value(1.0, OURS, 0.7, 1.3), "inconclusive"),
        ("0.2", "sd", Value(1.0, OURS, 0.7, 1.3), "differs"),
        ("3.1", "sd", Value(1.0, PAPERS, 0.7, 1.3), "differs"),
        ("1.3", "sd", Value(1.0, OURS, 0.9, 1.1), "differs"),  # the kurtosis of a normal
        ("1.1", "sd", Value(1.0, OURS, 0.9, 1.1), "reproduced"),
        ("9.0", "extreme", Value(1.0, OURS, 0.9, 1.1), "inconclusive"),
        ("true", "extreme", Value(0, OURS, 0, 0), "inconclusive"),
        ("<=30", "never", Value(49, replace(OURS, size=12), 25, 49), "differs"),
        ("<=30", "never", Value(25, OURS, 20, 25), "inconclusive"),
        ("true", "never", Value(0, OURS, 0, 1), "differs"),
    ],
)
def test_the_rule_suits_the_statistic(printed, kind, value, verdict):
    assert _check(printed, value, kind=kind).verdict == verdict


def test_the_printed_spread_widens_the_range():
    value = Value(1.0, OURS, 0.95, 1.05)
    assert _check("1.30", value, kind="mean").verdict == "differs"
    assert _check("1.30", value, kind="mean", standard_error=0.15).verdict == "reproduced"
    claims = {claim.id: claim for claim in load_claims()}
    assert claims["reliability.tuned_xgboost.sd"].standard_error == pytest.approx(1.87 / 2)
    assert claims["timing_shift.clean.nonzeros.mean"].standard_error == pytest.approx(4.3 / 50**0.5)


@given(
    st.sampled_from(KINDS), st.lists(st.floats(0, 100), min_size=3, max_size=3), st.integers(0, 500)
)
def test_a_range_holds_our_value_and_stays_above_zero(kind, numbers, n):
    low, point, high = sorted(numbers)
    found = _check("1.0", Value(point, OURS, low, high), kind=kind, n=n)
    assert 0 <= found.low <= point <= found.high


@pytest.mark.parametrize(
    ("printed", "measured", "gap", "distance"),
    [
        ("0.983", 0.9821, "last digit", 0.0009 / 0.983),
        ("0.983", 0.95, "small", 0.033 / 0.983),
        ("66.8", 21.8, "material", 45 / 66.8),
        ("1", 2, "material", 1),
        ("50 to 100", 1500, "material", 14),
        ("<=30", 49, "material", 19 / 30),
        ("true", 0, "material", math.nan),
    ],
)
def test_a_last_digit_is_told_from_a_material_gap(printed, measured, gap, distance):
    found = _check(printed, Value(measured, PAPERS))
    assert (found.verdict, found.gap) == ("differs", gap)
    assert found.distance == pytest.approx(distance, nan_ok=True)


def test_a_perturbed_printed_value_differs_without_any_fit(workspace):
    assert workspace.call("verify.strict=true") == 0
    assert workspace.claims().verdict["probe.probe"] == "reproduced"
    ledger = workspace.plugin / "claims/probe.yaml"
    ledger.write_text(ledger.read_text().replace('"1.0"', '"2.0"'))
    workspace.log.unlink()
    assert workspace.call("report.only=true", f"cache.dir={workspace.folder / 'none'}") == 0
    assert workspace.claims().verdict["probe.probe"] == "differs"
    assert workspace.call("report.only=true", "verify.strict=true") == 3
    assert not workspace.fits()


def test_a_changed_method_is_a_variant_that_strict_ignores(workspace):
    assert workspace.call("method.probe.factor=0.1", "verify.strict=true") == 0
    row = workspace.claims().loc["probe.probe"]
    assert (row.verdict, row.variant) == ("differs", "method.probe.factor=0.1")
    assert row.reason.startswith("variant") and not row.informative
    assert 'class="verdict variant"' in (workspace.out / "results/report.html").read_text()


def test_only_a_change_that_the_experiment_can_feel_makes_a_variant(workspace):
    unfelt = ["method.tuned_xgboost.max_trees=3", "protocol.boosted_refit=true", "horizon=28"]
    workspace.call(*unfelt, "protocol.favorita_span=shared", "protocol.clip=true")
    assert workspace.claims().variant["probe.probe"] == "protocol.clip=true"


def test_a_value_of_one_method_is_untouched_by_another():
    changed = ["method.tuned_xgboost.max_trees=3", "experiment.methods=[cd]", "horizon=7"]
    assert touching(changed, Value(1, OURS, method="cd")) == ["horizon=7"]
    assert touching(changed, Value(1, OURS, method="tuned_xgboost")) == changed[::2]
    assert touching(changed, Value(1, OURS)) == changed


def test_a_file_of_m5s_shape_with_other_units_is_not_the_papers(workspace, monkeypatch):
    monkeypatch.setattr("experiments.harness.data.datasets.M5_SHAPE", (40, 200))
    workspace.call()
    assert workspace.claims().variant["probe.probe"] == "data.m5=altered"
    assert not load_results(workspace.out)["probe", "published"].values["probe"].basis.is_papers


def test_a_failed_attempt_hides_the_earlier_verdict(workspace):
    workspace.call()
    assert workspace.call("experiment.methods=[nothing]") == 1
    assert "Unknown method" in workspace.claims().reason["probe.probe"]


def test_an_unquoted_number_in_the_ledger_is_refused(workspace):
    ledger = workspace.plugin / "claims/probe.yaml"
    ledger.write_text(ledger.read_text().replace('"1.0"', "1.0"))
    with pytest.raises(InputError, match=r"probe\.yaml, entry 1: put printed"):
        load_claims(workspace.plugin)

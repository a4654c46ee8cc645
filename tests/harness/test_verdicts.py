import math
from dataclasses import replace

import pytest

from cd.errors import InputError
from experiments.harness.claims import Claim, load_claims
from experiments.harness.results import Result, Value
from experiments.harness.samples import Basis
from experiments.harness.verdicts import check

PAPERS = Basis("M5", 200, is_papers=True)
OURS = replace(PAPERS, is_papers=False)


def _claim(printed):
    return Claim("e.v", "e", "v", printed, "says", "place", 1, n=200)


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
        # Two samples of one size: the interval is stretched by the square root of 2.
        ("1.13", Value(1.0, OURS, 0.9, 1.1), "reproduced"),
        ("1.15", Value(1.0, OURS, 0.9, 1.1), "differs"),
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


def test_a_broken_method_differs(workspace):
    assert workspace.call("method.probe.factor=0.1") == 0
    assert workspace.claims().verdict["probe.probe"] == "differs"


def test_a_failed_attempt_hides_the_earlier_verdict(workspace):
    workspace.call()
    assert workspace.call("experiment.methods=[nothing]") == 1
    assert "Unknown method" in workspace.claims().reason["probe.probe"]


def test_an_unquoted_number_in_the_ledger_is_refused(workspace):
    ledger = workspace.plugin / "claims/probe.yaml"
    ledger.write_text(ledger.read_text().replace('"1.0"', "1.0"))
    with pytest.raises(InputError, match=r"probe\.yaml, entry 1: put printed"):
        load_claims(workspace.plugin)

"""Causes and marks of weakness: each is shown only where the run bears it out."""

import math
from dataclasses import replace

import pytest

from cd.errors import InputError
from experiments.harness.data.samples import NO_DATA, Basis, synthetic
from experiments.harness.results import Repeat, Result, Value, load_results
from experiments.harness.settings.config import about, options
from experiments.harness.verify.causes import Proposal, explain, load_proposals
from experiments.harness.verify.claims import Claim, load_claims
from experiments.harness.verify.verdicts import verify
from experiments.harness.verify.weakness import mark_weak

OURS = Basis("M5", 200, is_papers=False)
SET_UP = Proposal("setup", ["e.*"], "Another set-up", under="other")


def _claim(printed, value="v", **fields):
    return Claim(f"e.{value}", "e", value, printed, "says", "place", 1, **{"n": 200} | fields)


def _about(point, basis=OURS, half=0.01):
    return Value(point, basis, point - half, point + half)


def _checks(claims, result):
    results = {("e", "published"): Result.from_json(result.to_json())}
    return verify(claims, results, ["published"]), results


def _cause(proposal, again, ours=None):
    repeats = {"other": again} if again else {}
    result = Result("e", "published", {"v": ours or _about(1.0)}, repeats=repeats)
    [found] = explain(*_checks([_claim("2.00")], result), [proposal])
    assert found.verdict == "differs"
    return found.cause


@pytest.mark.parametrize(
    ("again", "cause", "evidence"),
    [
        (
            Repeat(["a=1"], {"v": _about(2.01)}),
            "setup",
            "with a=1 we measure 2.010, verdict reproduced",
        ),
        (
            Repeat(["a=1"], {"v": _about(1.5)}),
            "unknown",
            "with a=1 we measure 1.500, verdict differs",
        ),
        (Repeat(["a=1"], {"v": _about(1.1, half=5)}), "unknown", "inconclusive"),
        (Repeat(["a=1"], error="it broke"), "unknown", "it broke"),
        (None, "unknown", "was not run"),
    ],
)
def test_a_set_up_is_the_cause_only_if_it_gives_the_printed_value(again, cause, evidence):
    found = _cause(SET_UP, again)
    assert found.name == cause
    assert evidence in found.sentence


def test_the_sample_is_no_cause_on_the_papers_own():
    proposal, again = replace(SET_UP, cause="sample"), Repeat(["n=9"], {"v": _about(2.0)})
    assert _cause(proposal, again).name == "sample"
    assert _cause(proposal, again, _about(1.0, replace(OURS, is_papers=True))).name == "unknown"


def test_the_paper_is_the_cause_only_if_we_side_with_its_other_place():
    proposal = Proposal("paper", ["e.v"], "Two places conflict", printed="1.0", line=7)
    assert "line 1 against line 7, which gives 1.0" in _cause(proposal, None).sentence
    assert _cause(proposal, None, _about(3.0)).name == "unknown"


def test_a_bound_that_any_value_meets_is_no_evidence():
    proposal = Proposal("paper", ["e.v"], "It cannot be", printed=">=0", line=7)
    assert _cause(proposal, None).name == "unknown"
    assert [p.claims for p in load_proposals() if not p.can_fail] == []


@pytest.mark.parametrize(("other", "cause"), [(1.9, "paper"), (0.5, "unknown")])
def test_another_value_must_be_nearer_than_the_one_it_explains(other, cause):
    proposal = Proposal("paper", ["e.v"], "Another form", "other", "w", "2.00", 7)
    assert _cause(proposal, Repeat([], {"w": _about(other, half=2)})).name == cause


@pytest.mark.parametrize(("high", "cause"), [(2.5, "sample"), (math.inf, "unknown")])
def test_a_range_that_is_open_above_does_not_blame_the_sample(high, cause):
    again = Repeat(["n=9"], {"v": Value(1.0, OURS, 0.9, high)})
    assert _cause(replace(SET_UP, cause="sample"), again).name == cause


@pytest.mark.parametrize(("pairs", "verdict"), [(9, "not_checked"), (2000, "differs")])
def test_no_losses_on_favorita_is_judged_on_enough_pairs(pairs, verdict):
    basis = Basis("Favorita", pairs, is_papers=False)
    values = {
        "favorita.no_losses": Value(0, basis, 0, 0),
        "favorita.loss_rate": _about(25, basis, 2),
    }
    results = {("failure_cases", "published"): Result("failure_cases", "published", values)}
    claims = [c for c in load_claims() if c.id == "failure_cases.favorita.no_losses"]
    [found] = explain(verify(claims, results, ["published"]), results, load_proposals())
    assert found.verdict == verdict
    assert (found.cause and found.cause.name) == {"differs": "paper"}.get(verdict)


def test_a_cause_without_evidence_is_refused(tmp_path):
    (tmp_path / "causes.yaml").write_text("- {cause: paper, claims: [e.v], because: I say so}")
    with pytest.raises(InputError, match=r"causes\.yaml, entry 1: .* needs the other place"):
        load_proposals(tmp_path)


def test_every_proposal_names_claims_and_set_ups_that_exist():
    claims, experiments = load_claims(), options("experiment")
    for proposal in load_proposals():
        for pattern in proposal.claims:
            covered = list(filter(replace(proposal, claims=[pattern]).covers, claims))
            assert covered, pattern
            if proposal.under:
                assert proposal.under in about(experiments[covered[0].experiment])["again"], pattern


def test_checks_that_tell_little_are_marked():
    values = {
        "tight": _about(1.00123456789),
        "percent": _about(100.123456789, half=1),
        "wide": _about(1.0, half=0.2),
        "setting": Value(14, NO_DATA),
        "of_cd": Value(1, OURS, 1, 1),
        "of_others": Value(1, OURS, 1, 1),
        "wrong": _about(5.0, half=1),
    }
    zeros = Repeat([], values | {"tight": _about(0.0), "percent": _about(0.0)})
    claims = [
        *(_claim("100", "percent"), _claim("1.00", "tight", headline=True)),
        *(_claim("1.0", "wide"), _claim("14", "setting"), _claim("1.0", "wrong")),
        *(_claim("true", "of_cd", of_cd=True), _claim("true", "of_others")),
    ]
    marked = mark_weak(*_checks(claims, Result("e", "published", values, repeats={"zeros": zeros})))
    assert {c.claim.value: c.weak for c in marked if not c.informative} == {
        "percent": "repeat",
        "wide": "wide",
        "setting": "by_construction",
        "of_cd": "zeros_pass",
    }


@pytest.mark.parametrize(("printed", "verdict"), [("1.00", "reproduced"), ("2.00", "differs")])
@pytest.mark.parametrize(
    ("basis", "fields", "weak"),
    [
        (synthetic(200, is_papers=False), {}, "own_setup"),
        (synthetic(200, is_papers=False), {"theorem": True}, ""),
        (synthetic(1, is_papers=True), {}, ""),
        (OURS, {"n": 0}, "own_setup"),
        (OURS, {}, ""),
        (OURS, {"repeat_of": "w"}, "repeat"),
    ],
)
def test_a_mark_that_holds_whichever_way_a_check_came_out(printed, verdict, basis, fields, weak):
    result = Result("e", "published", {"v": _about(1.0, basis)})
    [found] = mark_weak(*_checks([_claim(printed, **fields)], result))
    assert (found.verdict, found.weak, found.informative) == (verdict, weak, not weak)


@pytest.mark.parametrize(
    ("name", "half", "weak"),
    [
        ("joint_optimisation.cd_joint.wmape.mean", 0.02, "zeros_pass"),
        ("joint_optimisation.cd_joint.wmape.mean", 0.0001, ""),
        ("structural_baselines.dl_ridge.wmape.median", 0.14, "zeros_pass"),
        ("reliability.cd.median", 0.03, "zeros_pass"),
        ("edmd_spectral.foods.radius", 0.03, ""),
    ],
)
def test_a_wmape_that_cannot_be_told_from_that_of_zeros_is_marked(name, half, weak):
    [claim] = [replace(c, experiment="e", standard_error=0) for c in load_claims() if c.id == name]
    value = _about(claim.nearest(0), replace(OURS, size=claim.n), half)
    [found] = mark_weak(*_checks([claim], Result("e", "published", {claim.value: value})))
    assert (found.verdict, found.weak) == ("reproduced", weak)


@pytest.mark.slow
def test_the_run_measures_a_set_up_and_keeps_the_verdict(workspace):
    experiment, ledger = (workspace.plugin / f"{g}/probe.yaml" for g in ("experiment", "claims"))
    again = "about: {again: {doubled: [method.probe.factor=2.0]}, "
    experiment.write_text(experiment.read_text().replace("about: {", again))
    ledger.write_text(ledger.read_text().replace('"1.0"', '"2.0"'))
    proposal = "- {cause: setup, claims: [probe.*], because: <It> was doubled, under: doubled}"
    (workspace.plugin / "causes.yaml").write_text(proposal)
    assert workspace.call("verify.strict=true") == 3
    row = workspace.claims().loc["probe.probe"]
    assert (row.verdict, row.cause, row.gap) == ("differs", "setup", "material")
    assert row.remeasured == pytest.approx(2 * row.measured)
    assert "&lt;It&gt; was doubled" in (workspace.out / "results/report.html").read_text()


@pytest.mark.slow
def test_the_control_forecasts_zeros(workspace):
    experiment = workspace.plugin / "experiment/probe.yaml"
    settings = experiment.read_text().replace("methods: [probe]", "methods: [cd]")
    experiment.write_text(settings.replace("about: {", "about: {zero_control: true, "))
    assert workspace.call("protocol=stated") == 0
    result = load_results(workspace.out)["probe", "stated"]
    assert result.values["cd"].value > 0.5
    assert result.repeats["zeros"].values["cd"].value == 0

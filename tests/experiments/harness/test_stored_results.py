"""format_N/ holds what a release wrote, on simulated data. Never write those files again."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from experiments.harness.command.cli import main
from experiments.harness.results import Result

STORED = Path(__file__).parent / "format_1"


@pytest.mark.parametrize("path", sorted(STORED.rglob("result.json")), ids=lambda p: p.parent.name)
def test_version_1_opens_whole(path):
    old, result = json.loads(path.read_bytes()), Result.from_json(path.read_bytes())
    new = json.loads(result.to_json())
    assert (old.pop("format_version"), new["format_version"]) == (1, 2)
    assert result.changed == ["method.cd.steps=99"]
    for name, value in old.pop("values").items():
        assert {key: new["values"][name][key] for key in value} == value
    assert {key: new[key] for key in old} == old


@pytest.mark.slow
def test_version_1_gives_a_report(tmp_path):
    out = shutil.copytree(STORED, tmp_path / "out")
    settings = ["report.only=true", "report.pdf=false", f"report.record={tmp_path / 'record'}"]
    assert main([f"out={out}", *settings]) == 0
    claims = pd.read_csv(out / "results/claims.csv").set_index("id")
    assert claims.verdict["falsification.smoothness.reduction"] == "reproduced"
    assert claims.reason["scale_validation.global.wmape.median"] == "simulated data"
    assert "Table scale_validation." in (out / "results/report.html").read_text()
    assert [
        p
        for p in STORED.rglob("*.json")
        if p.read_bytes() != (out / p.relative_to(STORED)).read_bytes()
    ] == []


@pytest.mark.slow
def test_version_2_opens_whole_and_gives_a_report(tmp_path):
    out = shutil.copytree(STORED.with_name("format_2"), tmp_path / "out")
    (path,) = out.rglob("result.json")
    old, result = json.loads(path.read_bytes()), Result.from_json(path.read_bytes())
    new = json.loads(result.to_json())
    assert old.pop("format_version") == 2 and old["repeats"]["zeros"]["values"]
    assert {key: new[key] for key in old} == old
    assert main([f"out={out}", "report.only=true", "report.pdf=false"]) == 0
    claims = pd.read_csv(out / "results/claims.csv").set_index("id")
    assert claims.verdict["falsification.smoothness.reduction"] == "reproduced"

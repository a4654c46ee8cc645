import json
import subprocess
import sys

import pytest

from experiments.harness.cli import main
from experiments.harness.config import options


def test_help_lists_the_experiments(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    output = capsys.readouterr().out
    assert all(name in output for name in options("experiment"))


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("experiment=reliabilty", "Did you mean 'reliability'?"),
        ("protocol=publish", "Valid: published, stated"),
        ("scale=big", "Valid: paper, quick, smoke"),
        ("data.dirr=x", "Did you mean 'data.dir'?"),
        ("experiment.method=[cd]", "Valid: experiment.methods"),
        ("protocol.solver=quick", "fixed_steps"),
        ("method.cd.lambda_smooth=high", "must be a number"),
        ("experiment.methods=cd", "a list"),
        ("horizon=7,14", "run once per value"),
        ("horizon=[", "Cannot build the configuration"),
        ("engine.workers=0", "above 0"),
        ("engine.workers=two", "whole number"),
        ("out=null", "names no folder"),
        ("reliability", "KEY=VALUE"),
        ("data.dir=/no/such/folder", "/no/such/folder does not exist"),
        ("data.m5=/no/such/folder", "/no/such/folder does not exist"),
    ],
)
def test_a_bad_setting_names_its_mend(workspace, capsys, setting, expected):
    assert workspace.call(setting) == 2
    assert expected in capsys.readouterr().err
    assert not list(workspace.out.rglob("*.*"))


def test_a_folder_without_data_is_an_error(workspace, capsys):
    assert workspace.call(f"data.dir={workspace.plugin}") == 2
    assert "holds neither m5/ nor favorita/" in capsys.readouterr().err


def test_paths_are_taken_as_typed(workspace, clean):
    out = workspace.folder / "año 2024, a=b ${x}"
    assert workspace.call(f"out={out}") == 0
    assert workspace.tables(out) == clean.tables()


def test_without_data_the_run_is_simulated_and_says_so(workspace, monkeypatch, capsys):
    (workspace.folder / "empty").mkdir()
    monkeypatch.chdir(workspace.folder / "empty")
    kept = [a for a in workspace.arguments() if not a.startswith(("data.dir", "scale"))]
    assert main(kept) == 0
    output = capsys.readouterr().out
    assert "data.download=true" in output
    assert "scale: quick" in output
    assert all(b"simulated" in table for table in workspace.tables().values())
    assert workspace.scores().simulated.all()
    claim = workspace.claims().loc["probe.probe"]
    assert (claim.verdict, claim.reason) == ("not_checked", "simulated data")


def test_the_manifest_describes_the_run(clean):
    manifest = json.loads((clean.out / "results/manifest.json").read_text())
    assert manifest["config"]["published"]["protocol"]["solver"] == "fixed_steps"
    assert len(manifest["data"]["m5"]["calendar.csv"]) == 64
    assert [timing["status"] for timing in manifest["timings"]] == ["computed"]
    assert "numpy" in manifest["versions"]


def test_importing_the_library_loads_nothing_heavy(root):
    program = (
        "import sys, cd; [getattr(cd, name) for name in cd.__all__]; "
        "print(*{'hydra', 'torch', 'xgboost', 'cvxpy', 'matplotlib', 'baselines', 'experiments'}"
        " & set(sys.modules))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=root, text=True)
    assert loaded.split() == []

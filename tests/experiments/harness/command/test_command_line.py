import io
import json
import subprocess
import sys

import pytest

from experiments.harness.command.cli import main
from experiments.harness.settings.config import options

pytestmark = pytest.mark.slow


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
        ("~data", "choose with data=NAME"),
        ("~protocol", "choose with protocol=NAME"),
        ("~experiment=probe", "leaves no experiment"),
        ("~cache.dir", "every run needs cache.dir"),
        ("~engine.workers", "every run needs engine.workers"),
        ("~experiment.about", "every run needs experiments.probe.about"),
        ("~method.probe.days=3", "its value is 28"),
        ("++verify=true", "verify.KEY=VALUE"),
        ("+method=cd", "experiment.methods=[A,B]"),
        ("+claims=probe", "the groups to choose from"),
        ("engine@other=dask", "cannot be moved with @"),
        ("scale=smoke,quick", "add -m"),
        ("experiment=glob(edmd*)", "add -m"),
        ("hydra/launcher=joblib", "engine=dask"),
        ("hydra.job.chdir=true", "out=DIR"),
        ("+hydra.job.name=x", "hydra.run.dir=DIR"),
        ("hydra.sweep.dir=x", "Add -m"),
        ("--config-name=mine", "--config-dir"),
        ("--info", "--cfg job"),
        ("--cfg=hydra", "--cfg job"),
        ("--resolve", "Add --cfg job"),
        ("out=${scale}", "${scale.name}"),
        ("out=${scale.nmae}", "scale.nmae"),
        ("out=${hydra:runtime.version}", "${hydra.job.num}"),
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


def test_paths_are_taken_as_typed(workspace, clean, capsys):
    out = workspace.folder / "año 2024, a=b ${x}"
    assert workspace.call(f"out={out}") == 0
    assert workspace.tables(out) == clean.tables()
    assert "${x} stays in the path" in capsys.readouterr().out


@pytest.mark.parametrize(("encoding", "shown"), [("cp1252", "-1 omega ×"), ("ascii", "-1 omega x")])
def test_the_summary_prints_in_any_encoding(workspace, monkeypatch, encoding, shown):
    claims = workspace.plugin / "claims/probe.yaml"
    claims.write_text(claims.read_text().replace("A mean", "A −1 ω × 需 mean"), "utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    assert workspace.call("experiment.methods=[probe]", "engine.workers=1") == 0
    sys.stdout.seek(0)
    assert shown + r" \u9700 mean" in sys.stdout.read()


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

"""What a Hydra user types without thinking."""

import json
from datetime import date

import pandas as pd
import pytest
import yaml

from experiments.harness.command import jobs
from experiments.harness.command.cli import main
from experiments.harness.settings.config import Request, options
from experiments.harness.settings.hydra_settings import Invocation

pytestmark = pytest.mark.slow


def _printed(capsys, *words):
    assert main(["data=simulated", "protocol=stated", *words]) == 0
    return yaml.safe_load(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("settings", "chosen"),
    [
        (["+experiment=sarimax"], ["sarimax"]),
        (["++experiment=[sarimax,theory]"], ["sarimax", "theory"]),
        (["experiment=theory", "+experiment=sarimax"], ["theory", "sarimax"]),
        (["experiment=theory", "experiment=sarimax"], ["sarimax"]),
        (["~experiment=patchtst"], [name for name in options("experiment") if name != "patchtst"]),
    ],
)
def test_choosing_experiments(settings, chosen):
    assert Request.parse(settings).experiments == chosen


def test_a_group_may_be_added_and_a_setting_deleted(capsys):
    config = _printed(capsys, "+engine=dask", "~method.cd.steps=100", "+note=mine", "--cfg", "job")
    assert config["engine"]["name"] == "dask"
    assert "steps" not in config["method"]["cd"]
    assert config["note"] == "mine"


@pytest.mark.parametrize(
    ("flags", "solver"),
    [
        (["--cfg", "job"], "${protocol.solver}"),
        (["-c", "job", "--resolve"], "exact"),
        (["--cfg"], "exact"),
    ],
)
def test_printing_the_configuration(capsys, flags, solver):
    assert _printed(capsys, *flags, "horizon=7", "-p", "method.cd")["solver"] == solver


@pytest.mark.parametrize("key", ["out", "+out", "hydra.run.dir"])
def test_the_output_folder_interpolates(capsys, key):
    path = "año/${experiment}_${experiment.seed}/${protocol.name} ${horizon}/${now:%Y}/\\${horizon}"
    years = {date.today().year}
    out = _printed(capsys, "experiment=sarimax", f"{key}={path}", "horizon=7", "--cfg")["out"]
    years.add(date.today().year)
    assert out in {f"año/sarimax_42/stated 7/{year}/${{horizon}}" for year in years}


def test_two_protocols_cannot_have_a_folder_each_in_one_run(capsys):
    assert main(["data=simulated", "out=${protocol.name}", "--cfg"]) == 2
    assert "-m protocol=published,stated" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("settings", "swept"),
    [
        (["a=1,2", "b=x,y", "c=3"], ["a=1 b=x", "a=1 b=y", "a=2 b=x", "a=2 b=y"]),
        (["horizon=range(7,22,7)"], ["horizon=7", "horizon=14", "horizon=21"]),
        (["+a=sort(choice(2,1))"], ["+a=1", "+a=2"]),
        (["a=[x,y],[z]"], ["a=[x,y]", "a=[z]"]),
        (["a='x,y'", "experiment=[theory,sarimax]"], [""]),
        (["experiment=theory,sarimax"], ["experiment=theory", "experiment=sarimax"]),
        (["scale=glob(*,exclude=paper)"], ["scale=quick", "scale=smoke"]),
        (["data.m5=año 1,b=c"], ["data.m5=año 1", "data.m5=b=c"]),
    ],
)
def test_the_sweep_grammar(settings, swept):
    found = jobs.expand(Invocation.parse(settings, multirun=True), None)
    assert [" ".join(job.swept) for job in found] == swept
    assert len({job.request.paths["out"] for job in found}) == 1
    assert found[0].request.paths["out"].startswith("multirun/2")


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (["horizon=7,soon"], "whole number"),
        (["horizon=interval(7,14)"], "range(START,STOP,STEP)"),
        (["horizon=range(1,100000000)"], "over 1,000 jobs"),
        (["horizon=glob(*)"], "Use a,b"),
        (["experiment=glob(zz*)"], "gives no value"),
        (["horizon=7,14", "hydra.sweep.subdir=same"], "Two jobs would write"),
        (["horizon=7,14", "hydra.run.dir=x"], "hydra.sweep.dir"),
        (["horizon=7,14", "report.record=x"], "for one run"),
    ],
)
def test_a_bad_sweep_runs_no_job(workspace, capsys, settings, expected):
    assert workspace.call("-m", *settings) == 2
    assert expected in capsys.readouterr().err
    assert not workspace.out.exists()


def test_a_sweep_shares_its_fits_and_sets_its_jobs_side_by_side(workspace, clean):
    swept = ("method.probe.factor=1.0,2.0", "inventory.lead_time=7,3")
    assert workspace.call("--multirun", *swept, "engine.workers=1") == 0
    assert len(workspace.fits()) == 2 * 40
    assert workspace.tables(workspace.out / "0") == clean.tables()
    table = pd.read_csv(workspace.out / "multirun.csv", index_col="value").iloc[:, 2:]
    assert table.columns[2] == "#2 method.probe.factor=2.0 inventory.lead_time=7"
    assert table.loc["(folder)"].tolist() == ["0", "1", "2", "3"]
    volume = clean.claims().measured["probe.probe"]
    assert table.loc["probe"].astype(float).tolist() == pytest.approx(
        [volume, volume, 2 * volume, 2 * volume]
    )
    manifest = json.loads((workspace.out / "3/results/manifest.json").read_text())
    assert "inventory.lead_time=3" in manifest["arguments"]


def test_a_failed_job_is_shown_and_does_not_stop_the_sweep(workspace):
    subdir = "hydra.sweep.subdir=${hydra.job.override_dirname}"
    assert workspace.call("-m", "experiment=broken,probe", subdir, "engine.workers=1") == 1
    table = pd.read_csv(workspace.out / "multirun.csv", index_col="value").iloc[:, 2:]
    assert table.loc["(folder)"].tolist() == ["experiment=broken", "experiment=probe"]
    assert table.loc["(status)"].tolist() == ["failed", "finished"]
    assert "a bug" in table.loc["(error)"].iloc[0]


def test_swept_protocols_share_a_row_and_may_name_the_folders(workspace):
    out = f"out={workspace.out}/${{protocol.name}}"
    assert workspace.call("-m", "protocol=published,stated", out, "engine.workers=1") == 0
    table = pd.read_csv(workspace.out / "multirun.csv", index_col="value").iloc[:, 2:]
    assert table.loc["probe"].notna().tolist() == [True, True]
    assert (workspace.out / "stated/tables/stated/probe.tex").is_file()

"""The rehearsal reaches the code for the paper's own sample, and keeps nothing but costs."""

import json

import numpy as np
import pandas as pd
import pytest

from benchmarks.rehearsal import stand_ins
from benchmarks.rehearsal.__main__ import main
from cd.data.m5 import EVALUATION, VALIDATION, load_m5
from cd.data.simulated import is_simulated, write_simulated_m5
from experiments.harness.data.datasets import Library

EARLIER = 120


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.setattr(stand_ins, "_FAVORITA_PAIRS", 6)
    write_simulated_m5(tmp_path / "m5", 12, 300, seed=0)
    write_simulated_m5(tmp_path / "m5_catalog", 40, 300, seed=1)
    (tmp_path / "m5_catalog" / VALIDATION).unlink()
    sales = pd.read_csv(tmp_path / "m5_catalog" / EVALUATION)
    recent = sales.drop(columns=[f"d_{day + 1}" for day in range(EARLIER)])
    recent.to_csv(tmp_path / "m5_catalog" / EVALUATION, index=False)
    return tmp_path


def test_the_stand_in_is_the_catalog_after_days_from_the_sample(data):
    stand_ins.build(data, data / "built")
    built = load_m5(data / "built/m5", prices=True)
    catalog, sample = load_m5(data / "m5_catalog", prices=True), load_m5(data / "m5")
    np.testing.assert_array_equal(built.demand[:, EARLIER:], catalog.demand)
    np.testing.assert_array_equal(built.prices[:, EARLIER:], catalog.prices)
    launched = np.logical_or.accumulate(~np.isnan(built.prices[:, :EARLIER]), axis=1)
    assert built.demand[:, :EARLIER].any()
    for earlier, on_sale in zip(built.demand[:, :EARLIER], launched, strict=True):
        assert (sample.demand[:, :EARLIER] * on_sale == earlier).all(axis=1).any()
    assert is_simulated(data / "built/m5") and is_simulated(data / "built/favorita")
    for library, is_papers in ((Library, False), (stand_ins.AsIfComplete, True)):
        found = library({"m5": data / "built/m5"}, None, data / "cache").m5("m5", ("event",))
        assert found.complete == (not found.simulated) == is_papers


@pytest.mark.slow
def test_a_rehearsal_keeps_only_costs_and_resumes(data, capsys):
    work = data / "work"
    arguments = [f"--data={data}", f"--work={work}", "experiment=reliability", "protocol=published"]
    arguments += ["experiment.methods=[zero,croston]", "scale.bootstrap=5", "report.pdf=false"]
    arguments += ["engine.workers=1", "experiments.reliability.about.zero_control=false"]
    assert main(arguments) == 0
    assert "reliability (published): " in capsys.readouterr().out
    assert {path.name for path in work.iterdir()} == {"cache", "costs.json", "data"}
    assert {path.suffix for path in (work / "cache").rglob("*.*")} == {".npz"}
    billed = json.loads((work / "costs.json").read_bytes())["bill"]["cpu_seconds"]
    assert list(billed) == ["Croston"]
    assert main(arguments) == 0
    assert capsys.readouterr().out.startswith("Rehearsed on stand-in data: 2 steps, 0 with a fault")
    with pytest.raises(SystemExit):
        main([*arguments, "horizon=7"])
    assert "was begun with the settings" in capsys.readouterr().err


def test_complete_m5_is_held_once(data):
    library = Library(dict.fromkeys(("m5", "m5_catalog"), data / "m5"), None, data / "cache")
    m5, catalog = (library.m5(key, ("event",)) for key in ("m5", "m5_catalog"))
    assert catalog.priced().demand is m5.panel.demand
    assert catalog.priced().prices is not None

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from cd.data.simulated import write_simulated_m5
from experiments.comparisons.sensitivity import joined
from experiments.harness.command.cli import main
from experiments.harness.scoring.scores import MethodScores, Scores

METHODS = ("cd", "vanilla_xgboost")


def test_the_joined_rows_are_those_of_a_file_joined_to_itself():
    generator = np.random.default_rng(0)
    first, second = (pd.DataFrame(generator.random((n, 2)), columns=METHODS) for n in (7, 3))

    def run(frame):
        columns = {name: {"variance_ratio": frame[name].to_numpy()} for name in METHODS}
        return Scores(
            frame.index,
            {
                name: MethodScores(SimpleNamespace(name=name), found, None, {}, None, slice(None))
                for name, found in columns.items()
            },
        )

    rows, series = joined(run(first), run(second))
    file = pd.concat([first, second, second]).reset_index()
    expected = file.merge(file[["index", "vanilla_xgboost"]], on="index", suffixes=("", "_by"))
    found = [
        series,
        *(rows[name]["variance_ratio"] for name in METHODS),
        rows["cd"]["eventfulness"],
    ]
    assert len(series) == 3 * 9 + 4
    assert sorted(np.transpose(found).tolist()) == sorted(expected.to_numpy().tolist())


def _counted(folder, *settings):
    places = (f"out={folder}", f"cache.dir={folder / 'cache'}", "engine.workers=1")
    request = ("experiment=sample_counts", "protocol=published", "scale=smoke", "report.pdf=false")
    assert main([*request, *places, *settings]) == 0
    claims = pd.read_csv(folder / "results/claims.csv").set_index("id")
    return claims[claims.verdict != "not_checked"]


@pytest.mark.slow
def test_the_catalog_gives_the_papers_counts(real_data, tmp_path):
    claims = _counted(tmp_path, f"data.dir={real_data}")
    assert set(claims.verdict) == {"reproduced"}
    assert {249, 157, 94, 748, 29_678, 30_490} <= set(claims.measured)
    assert claims.measured["bandwidth.foods.series"] == 249


@pytest.mark.slow
def test_a_part_of_the_catalog_checks_no_count(tmp_path):
    write_simulated_m5(tmp_path / "m5", 40, 200, 1)
    (tmp_path / "m5/SIMULATED.txt").unlink()
    assert _counted(tmp_path, f"data.m5={tmp_path / 'm5'}").empty

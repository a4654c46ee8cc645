"""Stock at a fill rate, at one origin and over several."""

import numpy as np
import pandas as pd
import pytest

from experiments.extension.service_frontier import Frontier, Window, together
from experiments.harness.command.cli import main
from experiments.harness.results import load_results

pytestmark = pytest.mark.slow

CHEAP = (
    *("experiment=service_frontier", "protocol=stated", "scale=smoke", "data=simulated"),
    *("experiment.methods=[cd_calibrated,croston]", "experiment.peer=moving_average"),
    *("engine.workers=1", "report.pdf=false"),
)


def window(demand, paired=(0, 1), **stock_for_full_service):
    """Two series that serve nothing with no stock, and all in a straight line from there."""
    ends = np.array([[0.0, 0.0], [1.0, 1.0]])
    frontiers = {
        name: Frontier(None, ends * stock, ends * demand, np.full(2, demand))
        for name, stock in stock_for_full_service.items()
    }
    return Window("", frontiers, np.array(paired))


def test_origins_add_up_in_units_not_in_percentages():
    quiet, busy = window(1, ours=1, peer=2, extra=5), window(9, (1,), ours=9, peer=10)
    both = together([quiet, busy])
    assert quiet.savings("peer", 0.95, quiet.paired)["ours"] == pytest.approx(50)
    assert both.savings("peer", 0.95, both.paired) == pytest.approx({"ours": 100 / 6, "peer": 0})
    assert both.frontiers["ours"].stock_at(0.95, both.paired) == pytest.approx(0.95 * 5)
    assert both.paired.tolist() == [1]


def test_each_origin_is_scored_and_one_out_of_reach_is_named(tmp_path):
    folders = f"out={tmp_path}", f"cache.dir={tmp_path / 'cache'}"
    assert main([*CHEAP, *folders, "experiment.windows_back=[2,40]"]) == 0
    last, origins = (
        pd.read_csv(tmp_path / f"tables/stated/service_frontier{end}.csv", index_col="Method")
        for end in ("", "_origins")
    )
    assert origins.index.tolist() == ["Calibrated CD, own quantiles", "Calibrated CD"]
    earlier, latest = origins.filter(like="From ")
    assert pd.Timestamp(latest[5:]) - pd.Timestamp(earlier[5:]) == pd.Timedelta(days=56)
    np.testing.assert_allclose(origins[latest], last["Saving (%)"][origins.index])
    assert origins[earlier].iloc[0] != origins[latest].iloc[0]
    said = " ".join(load_results(tmp_path)["service_frontier", "stated"].sentences)
    assert "too short for 1 of the earlier origins" in said and "over 2 origins" in said


def test_the_summary_names_the_best_rival_beside_our_method(tmp_path):
    folders = f"out={tmp_path}", f"cache.dir={tmp_path / 'cache'}"
    rivals = "experiment.methods=[cd_calibrated,sba,croston,seasonal_naive]"
    assert main([*CHEAP, *folders, rivals, "experiment.windows_back=[]"]) == 0
    table = pd.read_csv(tmp_path / "tables/stated/service_frontier.csv", index_col="Method")
    savings = table["Saving (%)"][["SBA", "Croston", "Seasonal naive"]]
    said = " ".join(load_results(tmp_path)["service_frontier", "stated"].sentences)
    assert [name for name in savings.index if name in said] == [savings.idxmax()]


def test_an_origin_after_the_last_is_refused(tmp_path, capsys):
    folders = f"out={tmp_path}", f"cache.dir={tmp_path / 'cache'}"
    assert main([*CHEAP, *folders, "experiment.windows_back=[-1]"]) != 0
    assert "windows_back is [-1]" in "".join(capsys.readouterr())
    assert not list(tmp_path.glob("cache/fits-*"))

"""data.table: any long table in M5's place."""

import json
import shlex
import subprocess

import numpy as np
import pandas as pd
import pytest

from cd.errors import InputError
from experiments.harness.command.cli import main
from experiments.harness.data.datasets import PASTA
from experiments.harness.data.sales_table import read_table
from experiments.harness.data.samples import Sample, Unsuitable
from experiments.harness.data.table_hints import OPTIONS, as_overrides
from experiments.harness.results import load_results
from experiments.harness.settings.config import Request

pytestmark = pytest.mark.slow

CHEAP = ("method.tuned_xgboost.max_trees=2", "engine.workers=1", "report.pdf=false")
ODD_NAME = "50% <b>A&B_$x #1.csv"


def sales(spans, freq="D", **columns):
    dates = pd.date_range("2010-01-01", periods=max(spans), freq=freq)
    generator = np.random.default_rng(0)
    return pd.concat(
        [
            pd.DataFrame(
                {"unique_id": f"s{i}", "ds": dates[-n:], "y": generator.poisson(5, n) + 0.0}
                | {name: make(i, np.arange(n)) for name, make in columns.items()}
            )
            for i, n in enumerate(spans)
        ],
        ignore_index=True,
    )


def read(folder, frame, **options):
    frame.to_csv(folder / "sales.csv", index=False)
    return read_table(folder / "sales.csv", options)


def run(folder, table, *settings):
    places = (f"data.table={table}", f"out={folder / 'out'}", f"cache.dir={folder / 'cache'}")
    return main([*places, "data.dir=null", "scale=smoke", "protocol=stated", *CHEAP, *settings])


def test_every_option_of_the_reader_is_a_config_key():
    assert set(Request.parse([]).compose("stated").data.table_options) == set(OPTIONS)


def test_columns_become_channels_and_a_category(tmp_path):
    frame = sales(
        [140, 140, 140],
        promo=lambda i, t: (t % 10 == i % 2) * 1,
        display=lambda i, t: 0,
        holiday=lambda i, t: np.where(t == 5, "Easter", np.where(t == 9, "May Day", "")),
        closed=lambda i, t: (t == 3) * 1,
        brand=lambda i, t: "AAB"[i],
    )
    dataset = read(tmp_path, frame, group_cols="brand").dataset(28)
    panel = dataset.panel
    assert panel.calendar.channels == ("promo", "holiday")
    np.testing.assert_array_equal(panel.calendar.channel("promo").ravel(), frame.promo)
    assert np.flatnonzero(panel.calendar.channel("holiday")[2]).tolist() == [5, 9]
    assert len(panel.calendar.patterns) == 2
    np.testing.assert_array_equal(panel.demand.ravel(), frame.y)
    assert panel.closed is None
    assert dataset.categories(["foods", "hobbies"]) == ["a", "b"]
    assert dataset.categories(["B", "hobbies"]) == ["b"]


def test_a_label_that_no_two_series_share_is_no_category(tmp_path):
    frame = sales([140, 140], department=lambda i, t: f"d{i}")
    assert len(set(read(tmp_path, frame).panel.labels["category"])) == 1


def test_gaps_are_filled_from_earlier_days_alone(tmp_path):
    frame = sales([140])
    frame.loc[[3, 4, 111, 130], "y"] = np.nan
    before = read(tmp_path, frame).dataset(28).panel.demand[0]
    assert before[3] == before[4] == pytest.approx(frame.y[:3].mean())
    assert before[111] == pytest.approx(frame.y[83:111].mean())
    frame.loc[112:, "y"] += 1000
    after = read(tmp_path, frame).dataset(28).panel.demand[0]
    np.testing.assert_array_equal(before[:112], after[:112])


def test_series_that_cannot_be_compared_are_counted(tmp_path):
    frame = sales([200, 135, 134, 200])
    frame.loc[frame.index[-15:], "y"] = np.nan
    dataset = read(tmp_path, frame).dataset(28)
    assert dataset.panel.ids.tolist() == ["s0", "s1"]
    assert dataset.panel.start.tolist() == [0, 65]
    assert "under 135 days, left out: 1." in dataset.note
    assert "unknown test window, left out: 1." in dataset.note


@pytest.mark.parametrize(("freq", "unit"), [("W", "week"), ("MS", "month")])
def test_a_short_table_names_the_horizon_that_fits(tmp_path, freq, unit):
    frame = sales([100], freq)
    table = read(tmp_path, frame)
    with pytest.raises(Unsuitable, match=f"has 100 {unit}s.*Set horizon=10 or less"):
        table.dataset(11)
    sample = Sample(table.dataset(10), np.arange(1), 10, False)
    assert f"A step is a {unit}" in sample.basis.note
    assert sample.first_test_date == str(frame.ds.iloc[-10].date())


def test_the_readers_errors_name_our_keys(tmp_path):
    frame = sales([140]).rename(columns={"y": "2024"})
    with pytest.raises(InputError, match=r"data\.table_options\.target_col"):
        read(tmp_path, frame.assign(**{"2024": None}), target_col=2024)
    assert len(read(tmp_path, frame, target_col=2024).panel) == 1


@pytest.mark.parametrize(
    ("advice", "override"),
    [
        ("pass --sales-in money.", "pass data.table_options.sales_in=money."),
        ("--end 2024-01-31 settles it", "data.table_options.end=2024-01-31 settles it"),
        ("--encoding cp1251 reads it", "data.table_options.encoding=cp1251 reads it"),
        ("--holidays DE-BY or", "data.table_options.country=DE-BY or"),
        ("--count-rows if so", "data.table_options.count_rows=true if so"),
        ("--id-col 'store' 'sku'.", "'data.table_options.id_col=[store,sku]'."),
        ("--decimal ','", "'data.table_options.decimal=\",\"'"),
        ("--start or --end.", "data.table_options.start or data.table_options.end."),
        ("--stock FILE", "--stock FILE"),
    ],
)
def test_the_readers_advice_is_given_as_overrides(advice, override):
    assert as_overrides(advice) == override


def test_the_overrides_that_a_refusal_ends_in_do_read_the_table(tmp_path):
    frame = sales([12]).assign(y="1.234")
    with pytest.raises(InputError) as refused:
        read(tmp_path, frame.assign(ds=[f"01/{month:02}/2020" for month in range(1, 13)]))
    overrides = shlex.split(str(refused.value).splitlines()[-1])
    table = f"data.table={tmp_path / 'sales.csv'}"
    options = Request.parse([table, *overrides]).compose("stated").data.table_options
    assert read_table(tmp_path / "sales.csv", dict(options)).panel.n_days == 12


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("data.table=missing.csv", "missing.csv is not a file"),
        ("data.table=null", "no data.table=FILE"),
        ("data=simulated", "Leave one of them out"),
        ("data.table_options.time_col=nope", "nope"),
        ("data.table_options.price_col=[a,b]", "single value"),
    ],
)
def test_a_bad_table_stops_the_run_at_once(tmp_path, capsys, setting, message):
    sales([140]).to_csv(tmp_path / "sales.csv", index=False)
    options = ("experiment=inventory", "data.table_options.target_col=y", setting)
    assert run(tmp_path, tmp_path / "sales.csv", *options) == 2
    assert message in " ".join(capsys.readouterr().err.split())
    assert not load_results(tmp_path / "out")


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """A run on a table with no promotions, prices or categories, and one unknown test day."""
    folder, frame = tmp_path_factory.mktemp("bare"), sales([150, 140, 150])
    frame.loc[145, "y"] = np.nan
    frame.to_csv(folder / ODD_NAME, index=False)
    names = "inventory,m5_benchmark,promo_density,timing_shift,replication,edmd_spectral"
    settings = (f"experiment=[{names}]", "experiments.inventory.added_methods=[moving_average]")
    assert run(folder, folder / ODD_NAME, *settings) == 0
    return folder, frame


def test_each_experiment_runs_or_skips_with_its_reason(bare):
    results = {name: found for (name, _), found in load_results(bare[0] / "out").items()}
    assert results["inventory"].tables and results["edmd_spectral"].tables
    assert "needs M5 itself" in results["m5_benchmark"].skip_reason
    assert "needs prices" in results["promo_density"].skip_reason
    assert "needs events" in results["timing_shift"].skip_reason
    assert "needs events" in results["replication"].skip_reason
    claims = pd.read_csv(bare[0] / "out/results/claims.csv")
    assert set(claims.verdict) == {"not_checked"}
    assert claims.reason[claims.experiment == "timing_shift"].str.contains("needs events").all()
    assert claims.reason[claims.experiment == "inventory"].str.contains("data.table").all()


def test_an_unknown_test_day_is_not_scored(bare):
    folder, frame = bare
    scores = pd.read_parquet(folder / "out/results/stated/inventory/scores.parquet")
    found = scores.set_index(["series", "method"]).loc["s0", "moving_average"]
    actual, forecast = frame.y[122:150].dropna(), frame.y[66:122].mean()
    assert found.actual_units == actual.sum()
    assert found.wmape == pytest.approx((actual - forecast).abs().sum() / actual.sum())


def test_captions_name_the_file_as_text(bare):
    out = bare[0] / "out"
    result = json.loads((out / "results/stated/inventory/result.json").read_text())
    for text in (result["tables"][0]["caption"], result["about"]["title"]):
        assert ODD_NAME in text and "M5" not in text
    page = (out / "results/report.html").read_text()
    assert "50% &lt;b&gt;A&amp;B" in page and "<b>A&B" not in page


def test_the_files_name_compiles(bare, pdflatex):
    command = [pdflatex, "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    finished = subprocess.run(command, cwd=bare[0] / "out/results", capture_output=True)
    assert finished.returncode == 0, finished.stdout[-2000:]


def test_no_result_is_reused_for_other_sales_or_options(tmp_path):
    frame, path = sales([150, 150]), tmp_path / "sales.csv"

    def units(*settings):
        settings = ("experiment=scale_validation", "protocol.solver=fixed_steps", *settings)
        assert run(tmp_path, path, *settings) == 0
        scores = pd.read_parquet(tmp_path / "out/results/stated/scale_validation/scores.parquet")
        return scores.groupby("series").actual_units.first().sum()

    frame.assign(other=frame.y + 1).to_csv(path, index=False)
    first = units()
    assert units("data.table_options.target_col=other") == first + 2 * 28
    frame.assign(y=2 * frame.y).to_csv(path, index=False)
    assert units() == 2 * first


def test_replication_alone_takes_the_table_of_promotions_once_it_is_there(workspace):
    def run_both():
        few = ("experiments.replication.sample_size=3", "experiments.replication.added_methods=[]")
        assert workspace.call("experiment=[replication,probe]", *CHEAP, *few) == 0
        results = {name: found for (name, _), found in load_results(workspace.out).items()}
        assert list(results["probe"].provenance["data"]) == ["m5"]
        return results["replication"]

    assert run_both().simulated
    (workspace.data / PASTA).parent.mkdir(parents=True)
    sales([150] * 3, promo=lambda i, t: (t + i) % 9 < 2).to_parquet(workspace.data / PASTA)
    found = run_both()
    assert not found.simulated and "3 series of pasta.parquet" in found.tables[0]["caption"]

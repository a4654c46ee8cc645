import csv
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from cd.planner.command.cli import main

ROOT = Path(__file__).parents[4]
EXAMPLE = ROOT / "examples" / "simulated_sales.csv"


def run(*arguments):
    return main([str(argument) for argument in arguments])


def test_the_example_needs_no_flags(tmp_path, capsys):
    assert run("forecast", EXAMPLE, "--horizon", 28, "--out", tmp_path) == 0
    assert "series = 'store' + 'sku'" in capsys.readouterr().out
    forecast = pd.read_csv(tmp_path / "forecast.csv")
    assert list(forecast.columns[:6]) == ["unique_id", "ds", "forecast", "q05", "q50", "q95"]
    assert (len(forecast), forecast["ds"].min()) == (8 * 28, "2024-12-30")
    parts = forecast.filter(like="part_").sum(axis=1)
    np.testing.assert_allclose(parts, forecast["forecast"], atol=1e-4)
    lost = pd.read_csv(tmp_path / "lost_sales.csv")
    assert lost["unique_id"].tolist() == ["North|SIM-JUICE"] * 5
    assert (pd.read_csv(tmp_path / "stock.csv")["safety_stock"] > 0).all()
    assert "5 out-of-stock days" in (tmp_path / "notes.txt").read_text(encoding="utf-8")
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<h1>Demand plan: simulated_sales.csv" in html
    assert not re.search(r"https?:|src=\"", html)


def test_the_example_is_what_its_script_makes():
    simulated = runpy.run_path(str(EXAMPLE.with_name("make_simulated_sales.py")))["simulate"]()
    assert simulated.to_csv(index=False).splitlines() == EXAMPLE.read_text().splitlines()


def test_names_stay_text_everywhere(tmp_path):
    ids = ["'=x", "'t Hof", "-5", "0000023181", "<r>&</r>", "=SUM(A1)", "@a", "NA", 'a,"b"', "牛奶"]
    rows = [(name, f"2024-01-0{day}", 2) for name in ids for day in (1, 2)]
    pd.DataFrame(rows, columns=["sku", "date", "units"]).to_csv(tmp_path / "in.csv", index=False)
    assert run("forecast", tmp_path / "in.csv", "--horizon", 1, "--out", tmp_path) == 0
    for name in ("forecast.csv", "stock.csv"):
        with open(tmp_path / name, encoding="utf-8", newline="") as file:
            written = [row["unique_id"] for row in csv.DictReader(file)]
        assert [text for text in written if text not in ids] == ["''=x", "'=SUM(A1)", "'@a"]
        assert [re.sub(r"^'(?='*[=+\-@])", "", text) for text in written] == ids
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for sheet in ("stock", "forecast"):
        cells = [(cell.value, cell.data_type) for cell in book[sheet]["A"][1:]]
        assert cells == [(name, "s") for name in ids]


def test_the_papers_cd_on_weekly_sales_with_a_calendar_file(tmp_path, capsys):
    weeks = pd.date_range("2024-01-06", periods=30, freq="7D")
    sales = pd.DataFrame({"week": weeks, "qty": [50, 50, 90] * 10, "promo": ["N", "N", "Y"] * 10})
    sales.to_excel(tmp_path / "sales.xlsx", index=False)
    (tmp_path / "next.csv").write_text("week;promo\n2024-08-10;Y\n")
    flags = ("--model", "paper", "--future", tmp_path / "next.csv", "--out", tmp_path)
    assert run("forecast", tmp_path / "sales.xlsx", *flags) == 0
    forecast = pd.read_csv(tmp_path / "forecast.csv")
    assert forecast["ds"][forecast["forecast"].idxmax()] == "2024-08-10"
    assert "over 4 weeks" in capsys.readouterr().out


def test_without_a_calendar_it_says_that_it_assumes_no_promotions(tmp_path, sales, capsys):
    sales.to_parquet(tmp_path / "sales.parquet")
    assert run("forecast", tmp_path / "sales.parquet", "--out", tmp_path) == 0
    assert "assumes no promotions" in capsys.readouterr().out


def test_the_input_is_never_overwritten(tmp_path, sales, capsys):
    source = tmp_path / "forecast.csv"
    sales.to_csv(source, index=False)
    before = source.read_bytes()
    assert run("forecast", source, "--out", tmp_path / "sub" / "..") == 2
    assert "would replace your input" in capsys.readouterr().err
    assert (source.read_bytes(), list(tmp_path.iterdir())) == (before, [source])


def test_a_failed_run_leaves_the_old_plan(tmp_path, sales, capsys):
    sales.to_csv(tmp_path / "sales.csv", index=False)
    (tmp_path / "out" / "report.html").mkdir(parents=True)
    (tmp_path / "out" / "forecast.csv").write_text("old")
    assert run("forecast", tmp_path / "sales.csv", "--out", tmp_path / "out") == 2
    assert run("forecast", tmp_path / "absent.csv", "--out", tmp_path / "out") == 2
    assert re.search(r"Cannot write.*report.html.*\n.*Cannot read.*absent", capsys.readouterr().err)
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"forecast.csv", "report.html"}
    assert (tmp_path / "out" / "forecast.csv").read_text() == "old"


@pytest.mark.slow
def test_backtest_prints_and_writes_the_comparison(tmp_path, capsys):
    assert run("backtest", EXAMPLE, "--service-level", "90%", "--out", tmp_path) == 0
    printed, summary = capsys.readouterr().out, pd.read_csv(tmp_path / "backtest.csv")
    assert "the aim is 90%" in printed
    assert all(f"{value:.3f}" in printed for value in summary["rmsse"])
    assert summary["forecasts"].tolist() == [8 * 3] * 4
    assert summary["method"][summary["rmsse"].idxmin()] == "Calibrated CD"


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "cd.planner", "forecast", "--help"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "--service-level" in result.stdout
    assert not re.search("numpy|pandas|matplotlib", result.stderr)


@pytest.mark.slow
def test_a_small_forecast_loads_no_drawing_library_and_no_dask(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "cd.planner", "forecast", EXAMPLE]
    result = subprocess.run(
        [*command, "--out", tmp_path], cwd=ROOT, capture_output=True, check=True
    )
    loaded = set(re.findall(rb"\| +(\w+)", result.stderr))
    assert b"pandas" in loaded and not loaded & {b"matplotlib", b"bokeh", b"dask"}


def test_favorita_as_it_is(real_data, tmp_path):
    if not (real_data / "favorita").exists():
        pytest.skip("needs the real Favorita data")
    assert run("forecast", real_data / "favorita" / "train.csv", "--out", tmp_path) == 0
    forecast = pd.read_csv(tmp_path / "forecast.csv")
    sales = pd.read_csv(real_data / "favorita" / "train.csv")
    assert len(forecast) == 28 * sales.groupby(["store_nbr", "item_nbr"]).ngroups
    recent = sales["unit_sales"][sales["date"].isin(np.unique(sales["date"])[-28:])].sum()
    assert forecast["forecast"].sum() == pytest.approx(recent, rel=0.3)

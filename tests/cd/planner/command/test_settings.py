"""A run's settings repeat it, and a command that a refusal suggests runs as it is printed."""

import shlex
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from cd.planner.command.cli import main
from cd.planner.command.flags import make_parser
from cd.planner.command.inputs import apply_roles
from cd.planner.command.settings import with_settings

FILES = ["--stock", "stock.csv", "--open-orders", "open.csv", "--future", "next.csv"]


def write(name, text, encoding="utf-8"):
    Path(name).write_text(text.replace("|", "\n"), encoding=encoding)


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    levels = [["Молоко", "Хлеб"], pd.date_range(end="2025-06-29", periods=42)]
    sales = pd.MultiIndex.from_product(levels, names=["sku", "date"]).to_frame(index=False)
    sales = sales.assign(units=10, promo=0, till=[3, 4] * 42)
    sales.to_csv("sales.csv", index=False)
    write("stock.csv", "sku,aa,bb,Incoming|Молоко,40,7,|Хлеб,25,3,")
    write("open.csv", "sku,ETA,qty|Хлеб,2025-07-01,30")
    write("next.csv", "date,promo|2025-07-01,1")
    return sales


def settled(text, *typed):
    write("s.toml", text)
    words = ["forecast", "sales.csv", "--settings", "s.toml", *typed]
    apply_roles(arguments := with_settings(make_parser().parse_args(words), words))
    return arguments


def stock_in(folder):
    return pd.read_csv(f"{folder}/stock.csv")


@pytest.mark.slow
def test_the_settings_repeat_a_run_and_follow_the_next_export(shop, capsys):
    flags = ["--stock-col", "on_hand=aa", "--lead-time", "9", "--end", "2025-06-29"]
    assert main(["forecast", "sales.csv", *FILES, *flags]) == 0
    text = Path("plan/settings.toml").read_text(encoding="utf-8")
    saved = tomllib.loads(text)
    assert (saved["version"], saved["lead_time"]) == (1, 9)
    assert not {"end", "stock", "out", "stock_col"} & set(saved)
    assert list(saved["columns"]) == ["sales", "stock", "open_orders", "future"]
    assert set(saved["columns"]["sales"]) == set(shop)
    roles = {"sku": "id", "aa": "on_hand", "bb": "unused", "Incoming": "auto"}
    assert saved["columns"]["stock"] == roles

    assert (
        main(["forecast", "sales.csv", *FILES, "--settings", "plan/settings.toml", "--out", "b"])
        == 0
    )
    assert stock_in("b").equals(stock_in("plan"))
    assert Path("b/settings.toml").read_text(encoding="utf-8") == text

    corrected = text.replace('bb = "unused"', 'bb = "committed"  # mine')
    Path("plan/settings.toml").write_text(corrected, encoding="utf-8")
    write("stock.csv", "sku,AA,bb,Incoming,cc|Молоко,40,7,5,1|Хлеб,25,3,,1")
    shop.drop(columns="promo").to_csv("sales.csv", index=False)
    assert main(["forecast", "sales.csv", *FILES, "--settings", "plan/settings.toml"]) == 0
    assert stock_in("plan")[["on_hand", "on_order"]].to_numpy().tolist() == [[33, 5], [22, 30]]
    for said in (capsys.readouterr().out, Path("plan/notes.txt").read_text(encoding="utf-8")):
        assert "stock.csv now has 'cc'" in said and "sales.csv no longer has 'promo'" in said
    assert Path("plan/settings.toml").read_text(encoding="utf-8") == corrected


def test_the_command_line_wins():
    text = 'horizon = 9|lead-time = 3|sheet = ["a"]|quantiles = [0.1, 0.9]|folds = 2|workers = 2|'
    text += '[columns.sales]|units = "sales"|till = "unused"|sku = "id"|'
    text += '[columns.stock]|aa = "available"|bb = "unused"'
    typed = ["--horizon", "5", "--sheet", "b", "--scheduler", "x", "--target-col", "till"]
    given = settled(text, *typed, "--stock", "stock.csv", "--stock-col", "on_hand=bb")
    assert (given.horizon, given.lead_time, given.quantiles) == (5, 3, [0.1, 0.9])
    assert (given.sheet, given.workers) == (["b"], None)
    assert (given.target_col, given.id_col, given.ignore_cols) == ("till", ["sku"], None)
    assert given.stock_col == ["unused=aa", "unused=bb", "on_hand=bb"]


def test_roles_for_a_file_that_was_not_given_get_a_check():
    assert "--stock, but no such file" in settled('[columns.stock]|aa = "on_hand"').checks[0].text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("horizon = ", "not valid TOML"),
        ("version = 2", "has version 2"),
        ("horizn = 2", "'horizn' is not a flag"),
        ("horizon = 0", "whole number"),
        ("horizon = [1, 2]", "cannot be"),
        ('count_rows = "no"', "cannot be"),
        ("[columns]|a = 1", "roles stand under"),
        ('[columns.sales]|units = "sale"', "cannot be 'sale'"),
        ('[columns.sales]|units = "sales"|till = "sales"', "are both 'sales'"),
        ('stock = "stock.csv"|[columns.stock]|aa = "onhand"', "is no role"),
    ],
)
def test_faulty_settings_are_refused(text, message, capsys):
    write("s.toml", text)
    assert main(["forecast", "sales.csv", "--settings", "s.toml"]) == 2
    said = capsys.readouterr().err
    assert "s.toml" in said and message in said


@pytest.mark.slow
def test_one_suggested_command_mends_all_four_files(shop, capsys):
    rivals = {"-Qty-": [9, 12, 10] * 28, "Units": [11, 8] * 42}
    shop[["sku", "date"]].assign(**rivals).to_csv("sales.csv", index=False)
    write("stock.csv", "sku,a's,bb|Молоко,40,7|Хлеб,25,3", "cp1251")
    write("open.csv", "sku,ETA,qty|Хлеб,01/07/2025,30|Хлеб,02/07/2025,1")
    write("next.csv", "date,leaflet|2025-07-01,1")
    assert main(["forecast", "sales.csv", *FILES]) == 2
    program, *words = shlex.split(capsys.readouterr().err.splitlines()[-1])
    assert program == "cd-plan" and "--target-col=-Qty-" in words
    assert main(words) == 0
    assert stock_in("plan")[["on_hand", "on_order"]].to_numpy().tolist() == [[40, 0], [25, 31]]


@pytest.mark.slow
def test_partitions_read_the_lists_and_the_settings_as_one_run_does(shop):
    pd.concat([shop.assign(store="N"), shop.assign(store="S")]).to_csv("sales.csv", index=False)
    rows = "N;Молоко;1,5;2025-01-01;|N;Молоко;40;;|S;Хлеб;1,250;;Батон|S;Батон;7;;"
    write("stock.csv", f"shop;sku;aa;expiry;replaced by|{rows}")
    write("open.csv", "store,sku,ETA,qty|S,Батон,2025-07-01,30")
    assert main(["forecast", "sales.csv", *FILES, "--lead-time", "9"]) == 0
    parted = ["--partition-by", "store", "--workers", "1", "--settings", "plan/settings.toml"]
    assert main(["forecast", "sales.csv", *FILES, *parted, "--out", "b"]) == 0
    columns = ["unique_id", "on_hand", "on_order", "lead_time_days"]
    one, other = (stock_in(folder)[columns].sort_values("unique_id") for folder in ("plan", "b"))
    assert one["on_hand"].dropna().tolist() == [40, 7, 1.25]
    pd.testing.assert_frame_equal(one.reset_index(drop=True), other.reset_index(drop=True))
    saved = [tomllib.loads(Path(f, "settings.toml").read_text("utf-8")) for f in ("plan", "b")]
    assert saved[1] == saved[0] | {"partition_by": "store"}

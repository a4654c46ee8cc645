import errno
import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from cd.planner.command import commands
from cd.planner.command.cli import main
from cd.planner.output import exports
from cd.runtime.files import WriteError, write_files


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def run(tmp_path, sales):
    sales.to_csv(tmp_path / "sales.csv", index=False)
    paths = [str(tmp_path / "sales.csv"), "--out", str(tmp_path / "out")]
    return lambda command, *flags: main([command, *paths, *flags])


@pytest.fixture
def hold(monkeypatch):
    """Makes replacing a file fail, as Windows does while a spreadsheet has it open."""
    replace = os.replace

    def hold(name, error=None):
        def refusing(source, target):
            if Path(target).name == name:
                raise error or PermissionError(errno.EACCES, "Access is denied")
            replace(source, target)

        monkeypatch.setattr(os, "replace", refusing)

    return hold


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "name"), [("forecast", "plan.xlsx"), ("backtest", "backtest_series.csv")]
)
def test_a_file_held_open_leaves_the_old_plan_whole(run, hold, tmp_path, capsys, command, name):
    assert run(command, "--horizon", "7") == 0
    before = contents(tmp_path / "out")
    hold(name)
    assert run(command, "--horizon", "8") == 2
    message = capsys.readouterr().err
    assert name in message and "close it" in message and "disk space" not in message
    assert contents(tmp_path / "out") == before


@pytest.mark.parametrize("held", "abc")
@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("interrupt", [None, KeyboardInterrupt()])
def test_any_failed_move_is_undone(tmp_path, hold, monkeypatch, held, links, interrupt):
    def no_links(*_, **__):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    write_files({tmp_path / name: b"old" for name in "bc"})
    if not links:
        monkeypatch.setattr(os, "link", no_links)
    hold(held, interrupt)
    with pytest.raises(KeyboardInterrupt if interrupt else WriteError):
        write_files({tmp_path / name: b"new" for name in "abc"})
    assert contents(tmp_path) == {"b": b"old", "c": b"old"}


def test_only_a_killed_runs_partial_files_are_cleared(run, tmp_path):
    (tmp_path / "out").mkdir()
    for name in (f".{'0a' * 16}.partial", "mine.partial"):
        (tmp_path / "out" / name).touch()
    assert run("forecast") == 0
    assert [path.name for path in (tmp_path / "out").glob("*.partial")] == ["mine.partial"]


def test_a_small_plan_needs_no_temporary_folder_and_a_large_one_says_so(
    run, tmp_path, monkeypatch, capsys
):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "mkstemp", full)
    assert run("forecast") == 0
    before = contents(tmp_path / "out")
    monkeypatch.setattr(exports, "_CELLS_IN_MEMORY", 0)
    assert run("forecast", "--horizon", "3") == 2
    monkeypatch.setattr(commands, "_fit", full)
    assert run("backtest") == 2
    assert capsys.readouterr().err.count("set TMPDIR") == 2
    assert contents(tmp_path / "out") == before


def test_a_csv_written_in_blocks_is_one_table(monkeypatch):
    monkeypatch.setattr(exports, "_ROWS_AT_ONCE", 2)
    assert exports.csv_bytes(pd.DataFrame({"n": range(5)})).split()[1:] == b"0 1 2 3 4".split()


@pytest.mark.parametrize("in_memory", [0, 100])
def test_a_workbook_holds_text_numbers_dates_and_gaps(monkeypatch, in_memory):
    monkeypatch.setattr(exports, "_CELLS_IN_MEMORY", in_memory)
    day = pd.Timestamp("2024-02-29")
    frame = pd.DataFrame({"=id": ["007", "<r>&</r>"], "n": [1.2350001, None], "ds": [None, day]})
    sheets = {"one": exports.Sheet(frame)}
    sheet = openpyxl.load_workbook(io.BytesIO(exports.workbook_bytes(sheets)))["one"]
    assert list(sheet.values) == [("=id", "n", "ds"), ("007", 1.235, None), ("<r>&</r>", None, day)]
    assert sheet["A1"].data_type == "s"


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_printing_survives_a_narrow_console(tmp_path, sales, encoding):
    sales.rename(columns={"promo": "促销"}).to_csv(tmp_path / "売上.csv", index=False)
    calls = [[command, "売上.csv", "--out", "計画"] for command in ("forecast", "backtest")]
    calls += [["forecast", "無.csv"], ["forecast", "--help"]]
    program = "from cd.planner.command.cli import main\n"
    program += f"for call in {calls!a}: print('status', main(call))"
    environment = {"PYTHONIOENCODING": encoding, "PYTHONPATH": str(Path(__file__).parents[4])}
    done = subprocess.run(
        [sys.executable, "-c", program],
        cwd=tmp_path,
        env=os.environ | environment,
        capture_output=True,
        check=True,
        encoding=encoding,
    )
    statuses = [line for line in done.stdout.splitlines() if line.startswith("status")]
    assert statuses == ["status 0", "status 0", "status 2"]
    assert r"\u4fc3\u9500" in done.stdout and r"\u7121.csv" in done.stderr

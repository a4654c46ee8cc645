"""Whatever happens to a run, its results are those of a clean one or a clear error."""

import errno
import os
import signal
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

from cd.data.m5 import load_m5

pytestmark = pytest.mark.slow


def _victim(workspace):
    history = load_m5(workspace.data / "m5").split(28)[0]
    totals = history.demand.sum(axis=1)
    assert (totals == totals.max()).sum() == 1
    return history.ids[totals.argmax()], f"method.probe.victim={int(totals.max())}"


def _is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("kill", "engine"),
    [(signal.SIGKILL, "local"), (signal.SIGINT, "local"), (signal.SIGINT, "dask")],
    ids=["SIGKILL", "Ctrl-C", "Ctrl-C under Dask"],
)
def test_a_killed_run_resumes(workspace, clean, kill, engine):
    slow = "method.probe.pause=0.15"
    process = workspace.start(slow, f"engine={engine}", "engine.workers=2")
    workspace.wait_for_fits(20, process)
    (os.killpg if kill == signal.SIGINT else os.kill)(process.pid, kill)
    output = process.communicate(timeout=120)[0]
    assert "Traceback" not in output
    assert process.returncode == (130 if kill == signal.SIGINT else -signal.SIGKILL)
    deadline = time.monotonic() + 60
    while any(map(_is_running, set(workspace.fits()))):
        assert time.monotonic() < deadline, "a worker outlived the run"
        time.sleep(0.05)
    workspace.log.unlink()
    assert workspace.call(slow) == 0
    assert 0 < len(workspace.fits()) < 40
    assert workspace.tables() == clean.tables()


def test_a_rerun_fits_nothing_and_a_truncated_entry_is_recomputed(workspace, clean):
    assert workspace.call() == workspace.call() == 0
    assert len(workspace.fits()) == 40
    for entry in (next(workspace.cache.rglob(pattern)) for pattern in ("*.npz", "*.zip")):
        entry.write_bytes(entry.read_bytes()[:200])
    assert workspace.call() == 0
    assert len(workspace.fits()) == 44
    assert workspace.tables() == clean.tables()


def test_changed_data_or_settings_are_never_stale(workspace, clean):
    workspace.call()
    workspace.call("method.probe.factor=2")
    assert (
        workspace.scores().forecast_units.tolist() == (2 * clean.scores().forecast_units).tolist()
    )
    workspace.log.unlink()
    for name in ("sales_train_evaluation.csv", "sales_train_validation.csv"):
        sales = pd.read_csv(workspace.data / "m5" / name)
        sales.loc[0, "d_172"] += 28
        sales.to_csv(workspace.data / "m5" / name, index=False)
    workspace.call()
    change = workspace.scores().forecast_units - clean.scores().forecast_units
    assert change.tolist() == pytest.approx([28] + [0] * 39)
    assert len(workspace.fits()) == 1


def test_a_changed_helper_module_is_never_stale_but_a_comment_costs_nothing(workspace, clean):
    workspace.run()
    helper = workspace.plugin / "probe_helper.py"
    helper.write_text('"""A docstring."""\n# A comment.\n' + helper.read_text())
    assert "cached" in workspace.run()
    helper.write_text(helper.read_text().replace(".mean()", ".mean() + 1"))
    workspace.run()
    change = workspace.scores().forecast_units - clean.scores().forecast_units
    assert change.tolist() == pytest.approx([28] * 40)


def test_two_runs_share_a_cache_at_once(workspace, clean):
    outs = [workspace.folder / name for name in ("first", "second")]
    runs = [workspace.start(f"out={out}", "method.probe.pause=0.05") for out in outs]
    for run, out in zip(runs, outs, strict=True):
        output = run.communicate(timeout=300)[0]
        assert run.returncode == 0, output
        assert workspace.tables(out) == clean.tables()


def test_a_full_disk_leaves_the_earlier_table_whole(workspace, clean, monkeypatch, capsys):
    workspace.call()
    write = Path.write_bytes

    def fill_up(path, content):
        if b"Method,Volume" in content and "tables" in path.parts:
            write(path, content[:10])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    assert workspace.call("method.probe.factor=2") == 2
    assert "probe.csv: No space left on device" in capsys.readouterr().err
    assert workspace.tables() == clean.tables()


@pytest.mark.parametrize("key", ["out", "cache.dir"])
def test_an_unwritable_folder_is_an_error_before_any_fit(workspace, capsys, key):
    (workspace.folder / "file").touch()
    assert workspace.call(f"{key}={workspace.folder / 'file' / 'below'}") == 2
    assert "Cannot write" in capsys.readouterr().err
    assert not workspace.fits()


@pytest.mark.parametrize("engine", ["local", "dask"])
@pytest.mark.parametrize("fault", ["raise", "crash", "hang"])
def test_a_bad_fit_is_counted_and_the_rest_go_on(workspace, clean, fault, engine):
    series, victim = _victim(workspace)
    timeout = ["engine.timeout=4"] * (fault == "hang")
    # As if every restart were too slow for Dask, which would then give the worker up.
    workspace.environment["DASK_DISTRIBUTED__DEPLOY__LOST_WORKER_TIMEOUT"] = "0s"
    output = workspace.run(f"engine={engine}", f"method.probe.fault={fault}", victim, *timeout)
    assert "failed on 1 of 40 series" in output
    scores = workspace.scores()
    failed = scores.failure.notna()
    assert scores.series[failed].tolist() == [series]
    assert scores.wmape[failed].isna().all()
    pd.testing.assert_frame_equal(scores[~failed], clean.scores()[~failed])
    assert b"Failed fits, left out" in workspace.tables()["published/probe.tex"]


def test_a_failed_fit_is_tried_again(workspace):
    _, victim = _victim(workspace)
    workspace.call(victim)
    workspace.call(victim)
    assert len(workspace.fits()) == 41


def test_workers_and_batch_size_do_not_change_results(workspace):
    methods = "experiment.methods=[probe,cd,croston,dl_ridge,tuned_xgboost]"
    outs = []
    for workers, size in ((1, 40), (2, 3)):
        outs.append(workspace.folder / f"out{size}")
        engine = (f"engine.workers={workers}", f"engine.batch_size={size}")
        assert workspace.call(methods, *engine, f"out={outs[-1]}", f"cache.dir={outs[-1]}/c") == 0
    assert workspace.tables(outs[0]) == workspace.tables(outs[1])
    pd.testing.assert_frame_equal(*map(workspace.scores, outs), check_exact=True)


def test_one_failing_experiment_does_not_stop_the_others(workspace, clean, capsys):
    assert workspace.call("experiment=[broken,probe]") == 1
    output = capsys.readouterr().out
    assert "FAILED broken (published): KeyError: 'a bug'" in output
    assert "1 of 2 experiment runs finished" in output
    assert workspace.tables() == clean.tables()


def test_a_method_that_fails_everywhere_fails_the_run(workspace, capsys):
    assert workspace.call("experiment.methods=[probe,zero]", "method.probe.days=0.5") == 2
    assert workspace.call("experiment.methods=[probe,zero]", "++method.probe.days=none") == 1
    assert "failed on 40 of 40 series" in capsys.readouterr().out
    assert workspace.scores().query("method == 'zero'").failure.isna().all()


def test_code_edited_during_a_run_is_not_taken_for_the_code_that_ran(workspace):
    slow = "method.probe.pause=0.1"
    process = workspace.start(slow)
    workspace.wait_for_fits(1, process)
    experiment = workspace.plugin / "probe_experiment.py"
    experiment.write_text(experiment.read_text().replace("Volume.", "Edited."))
    process.communicate(timeout=300)
    workspace.run(slow)
    assert b"Edited." in workspace.tables()["published/probe.tex"]

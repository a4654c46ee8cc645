"""CD at catalog scale: python -m benchmarks.catalog --data DIR

DIR holds m5/, which is tiled with shifts to 30,490 series, and optionally m5_catalog/. The peer is
CVXPY/OSQP on the decomposition alone, timed here on a few series and scaled to the catalog.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.solver import HORIZON, run_peer
from cd.calibrated import CalibratedCD
from cd.data.m5 import load_m5
from cd.model import ContextualDeconvolution
from cd.panel import Calendar, Panel

CATALOG = 30_490
ROOT = Path(__file__).resolve().parents[1]
_PEER_SERIES = 20


def write_catalog(source: Path, target: Path) -> None:
    """Each copy of the sample is shifted by another week, so that no two series are equal."""
    sales = pd.read_csv(source / "sales_train_evaluation.csv")
    days = [name for name in sales.columns if name.startswith("d_")]
    copy, row = np.divmod(np.arange(CATALOG), len(sales))
    labels = sales.drop(columns=days).iloc[row].reset_index(drop=True)
    labels["item_id"] += pd.Series(copy).map("x{}".format)
    labels["id"] = labels.item_id + "_" + labels.store_id + "_evaluation"
    demand = sales[days].to_numpy(np.int16)
    shifted = np.array([np.roll(demand[r], 7 * c) for c, r in zip(copy, row, strict=True)])
    tiled = pd.concat([labels, pd.DataFrame(shifted, columns=days)], axis=1)
    target.mkdir()
    tiled.to_csv(target / "sales_train_evaluation.csv", index=False)
    tiled.iloc[:, :-HORIZON].to_csv(target / "sales_train_validation.csv", index=False)
    shutil.copyfile(source / "calendar.csv", target / "calendar.csv")


def watch(command: list[str], environment: dict[str, str]) -> tuple[float, float]:
    """Wall seconds, and the peak in GB of the resident memory summed over all its processes."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | environment)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.1)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    return time.perf_counter() - started, peak / 1e9


def end_to_end(source: Path, history: Panel) -> None:
    demand = history.demand[:_PEER_SERIES].astype(np.float64)
    events = history.calendar.patterns[0, :, : history.n_days].astype(np.float64)
    peer = run_peer(demand, [events], "OSQP")[0] * CATALOG / psutil.cpu_count()
    print(f"OSQP's decompositions alone, once for each series on every core: {peer:.0f} s")
    with tempfile.TemporaryDirectory() as scratch:
        write_catalog(source, Path(scratch, "m5"))
        for protocol in ("published", "stated"):
            folder = f"{scratch}/{protocol}"
            settings = [f"protocol={protocol}", f"data.m5={scratch}/m5", f"out={folder}"]
            command = [sys.executable, str(ROOT / "run_paper.py"), "experiment=scale_validation"]
            command += [*settings, f"cache.dir={folder}/cache"]
            seconds, memory = watch(command, {"NUMBA_CACHE_DIR": f"{folder}/compiled"})
            print(
                f"{protocol}, CSV to table, nothing cached or compiled: {seconds:.1f} s "
                f"({seconds / peer:.2f} of the peer), {memory:.2f} GB"
            )


def growth(history: Panel) -> None:
    """Ten times the series, and ten times the days, against one base case."""
    events, base = history.calendar.patterns[0, :, : history.n_days], 0.0
    for n_series, repeats in ((2_000, 1), (20_000, 1), (2_000, 10)):
        demand = np.tile(history.demand[np.arange(n_series) % len(history)], repeats)
        days = np.hstack([np.tile(events, repeats), events[:, :HORIZON]])
        calendar = Calendar.shared(
            dict(zip(history.calendar.channels, days, strict=True)), n_series
        )
        panel = Panel.from_arrays(demand, calendar)
        ContextualDeconvolution().forecast(panel.take(np.arange(200)))
        tracemalloc.start()
        started = time.process_time()
        ContextualDeconvolution().forecast(panel)
        seconds, memory = time.process_time() - started, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        base = base or seconds
        print(
            f"{n_series:,} series x {panel.n_days:,} days: {seconds:.1f} CPU s "
            f"({seconds / base:.1f} of the base), {memory / 1e6:.0f} MB beside the input"
        )


def calibrated(source: Path) -> None:
    history = load_m5(source, prices=True).split(HORIZON)[0]
    started = time.perf_counter()
    CalibratedCD().forecast(history)
    seconds = time.perf_counter() - started
    print(f"Calibrated CD, {len(history):,} series x {history.n_days} days: {seconds:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    data = parser.parse_args().data
    history = load_m5(data / "m5").split(HORIZON)[0]
    end_to_end(data / "m5", history)
    growth(history)
    if (data / "m5_catalog").exists():
        calibrated(data / "m5_catalog")


if __name__ == "__main__":
    main()

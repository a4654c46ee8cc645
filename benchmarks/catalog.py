"""CD at catalog scale: python -m benchmarks.catalog --data DIR

DIR holds m5/, which is tiled with shifts to 30,490 series, and optionally m5_catalog/. The peer is
CVXPY/OSQP on the decomposition alone, timed here on a few series and scaled to the catalog.
"""

from __future__ import annotations

import argparse
import shutil
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.m5_tables import SalesTable, read_sales_table, write_sales_tables
from benchmarks.solver import HORIZON, run_peer
from benchmarks.usage import Usage, watch
from cd.calibrated import CalibratedCD
from cd.data.m5 import load_m5
from cd.errors import InputError
from cd.model import ContextualDeconvolution
from cd.panel import Calendar, Panel

CATALOG = 30_490
ROOT = Path(__file__).resolve().parents[1]
_PEER_SERIES = 20
_PROTOCOLS = ["published", "stated"]
_FEW_DRAWS = "scale.bootstrap=2"


def write_catalog(source: Path, target: Path) -> None:
    """Each copy of the sample is shifted by another week, so that no two series are equal."""
    sales = read_sales_table(source)
    copy, row = np.divmod(np.arange(CATALOG), len(sales.labels))
    labels = sales.labels.iloc[row].reset_index(drop=True)
    labels["item_id"] += pd.Series(copy).map("x{}".format)
    shifted = np.array([np.roll(sales.units[r], 7 * c) for c, r in zip(copy, row, strict=True)])
    write_sales_tables(SalesTable(labels, shifted), target)
    shutil.copyfile(source / "calendar.csv", target / "calendar.csv")


def run_scale_validation(
    data: Path, protocol: str, folder: Path, environment: dict[str, str], *settings: str
) -> Usage:
    """With empty caches of fits and outputs."""
    command = [sys.executable, str(ROOT / "run_paper.py"), "experiment=scale_validation"]
    command += [f"protocol={protocol}", f"data.m5={data}", f"out={folder}", "report.pdf=false"]
    return watch([*command, f"cache.dir={folder}/cache", *settings], environment).checked()


def end_to_end(
    source: Path, history: Panel, protocols: list[str], cold: bool, settings: list[str]
) -> None:
    demand = history.demand[:_PEER_SERIES].astype(np.float64)
    events = history.calendar.patterns[0, :, : history.n_days].astype(np.float64)
    peer = run_peer(demand, [events], "OSQP")[0] * CATALOG
    print(f"OSQP's decompositions alone, once for each series: {peer:.0f} CPU s")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        write_catalog(source, scratch / "m5")
        for protocol in protocols:
            run_scale_validation(
                source, protocol, scratch / f"compile-{protocol}", {}, _FEW_DRAWS, *settings
            )
            cases: dict[str, dict[str, str]] = {"compiled code on disk": {}}
            if cold:
                cases["nothing compiled"] = {"NUMBA_CACHE_DIR": f"{scratch}/numba-{protocol}"}
            for case, environment in cases.items():
                folder = Path(tempfile.mkdtemp(dir=scratch))
                usage = run_scale_validation(
                    scratch / "m5", protocol, folder, environment, *settings
                )
                print(
                    f"{protocol}, CSV to table, {case}: {usage.cpu_seconds:.1f} CPU s "
                    f"({usage.cpu_seconds / peer:.3f} of the peer), {usage.seconds:.1f} s "
                    f"({usage.seconds * psutil.cpu_count() / peer:.3f} of the peer on every core), "
                    f"{usage.peak_gb:.2f} GB"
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
    parser.add_argument("--warm-only", action="store_true", help="just scale_validation, compiled")
    parser.add_argument("--protocol", choices=_PROTOCOLS, help="default: both")
    parser.add_argument("settings", nargs="*", metavar="KEY=VALUE", help="passed to each run")
    arguments = parser.parse_args()
    data, protocols = arguments.data, [arguments.protocol] if arguments.protocol else _PROTOCOLS
    try:
        history = load_m5(data / "m5").split(HORIZON)[0]
    except InputError as error:
        parser.error(str(error))
    end_to_end(data / "m5", history, protocols, not arguments.warm_only, arguments.settings)
    if arguments.warm_only:
        return
    growth(history)
    if (data / "m5_catalog").exists():
        calibrated(data / "m5_catalog")


if __name__ == "__main__":
    main()

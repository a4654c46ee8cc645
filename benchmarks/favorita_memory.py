"""Peak memory of the Favorita loader as train.csv grows, on simulated files.

python benchmarks/favorita_memory.py [--million-rows 1 10 125]
"""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import pandas as pd

from cd.data.favorita import TRAIN, load_favorita
from cd.data.simulated import write_simulated_favorita

REAL_DAYS = 1688
ROWS_PER_SERIES_DAY = 0.73  # the simulator's share of days with a record
N_PAIRS = 3000
LIMIT_MB = 2000
PEER_MAX_ROWS = 15_000_000

Result = TypeVar("Result")


def generate(folder: Path, million_rows: float) -> int:
    """The real file's span and more pairs than are drawn, as far as the size allows both."""
    cells = million_rows * 1e6 / ROWS_PER_SERIES_DAY
    n_days = max(100, min(REAL_DAYS, int(cells / (2 * N_PAIRS))))
    write_simulated_favorita(folder, max(1, round(cells / n_days)), n_days, seed=0)
    with (folder / TRAIN).open("rb") as stream:
        return sum(part.count(b"\n") for part in iter(lambda: stream.read(1 << 24), b"")) - 1


def load(folder: Path) -> None:
    load_favorita(folder, N_PAIRS, span="shared", holidays="by_store", cache_dir=folder / "cache")


def read_with_pandas(folder: Path) -> None:
    pd.read_csv(folder / TRAIN, dtype={"onpromotion": "boolean"})


def measure(task: Callable[[Path], None], folder: Path) -> tuple[float, float]:
    """The process's peak resident memory in MB, and the task's CPU seconds."""
    started = time.process_time()
    task(folder)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6, time.process_time() - started


def in_new_process(function: Callable[..., Result], *arguments: object) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--million-rows", type=float, nargs="+", default=[1, 10, 30])
    print_row = "{:>12} {:>8} {:>8} {:>7} {:>13} {:>15} {:>13}".format
    sizes = parser.parse_args().million_rows
    print(
        print_row(
            "rows", "file MB", "peak MB", "CPU s", "cached CPU s", "pandas peak MB", "pandas CPU s"
        )
    )
    for million_rows in sizes:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            n_rows = in_new_process(generate, folder, million_rows)
            peak, seconds = in_new_process(measure, load, folder)
            _, cached_seconds = in_new_process(measure, load, folder)
            peer = ["not run"] * 2
            if n_rows <= PEER_MAX_ROWS:
                peer_peak, peer_seconds = in_new_process(measure, read_with_pandas, folder)
                peer = [f"{peer_peak:.0f}", f"{peer_seconds:.1f}"]
            size = (folder / TRAIN).stat().st_size / 1e6
        own = (f"{size:.0f}", f"{peak:.0f}", f"{seconds:.1f}", f"{cached_seconds:.1f}")
        print(print_row(f"{n_rows:,}", *own, *peer), flush=True)
        if peak > LIMIT_MB:
            sys.exit(f"The peak is over the limit of {LIMIT_MB} MB.")


if __name__ == "__main__":
    main()

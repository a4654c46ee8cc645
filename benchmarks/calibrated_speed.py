"""Calibrated CD's time and memory on a catalog of M5's size, on all cores and on one.

python -m benchmarks.calibrated_speed --data DIR
"""

from __future__ import annotations

import argparse
import os
import resource
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from cd.calibrated import CalibratedCD
from cd.data.m5 import load_m5
from cd.errors import InputError
from cd.model import ContextualDeconvolution
from cd.panel import Panel
from cd.runtime.threads import n_threads

HORIZON = 28


def tiled(history: Panel, n_series: int) -> Panel:
    """The series repeated, as items of ten series each."""
    tiles = history.take(np.arange(n_series) % len(history))
    return replace(tiles, labels={**tiles.labels, "item": (np.arange(n_series) // 10).astype(str)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="a folder of M5 files")
    parser.add_argument("--series", type=int, default=30_490)
    options = parser.parse_args()
    try:
        history = tiled(load_m5(options.data, prices=True).split(HORIZON)[0], options.series)
    except InputError as error:
        parser.error(str(error))
    print(f"{len(history):,} series x {history.n_days:,} days, with quantiles")
    results, seconds = [], []
    for threads in dict.fromkeys((n_threads(), 1)):
        os.environ["OMP_NUM_THREADS"] = str(threads)
        started, clock = time.process_time(), time.perf_counter()
        result = CalibratedCD().explain(history)
        seconds.append(time.process_time() - started)
        wall = time.perf_counter() - clock
        results.append(np.stack([result.values, *result.daily_quantiles]))
        del result
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # kB on Linux
        print(
            f"{threads} thread(s): {wall:.1f} s, {seconds[-1]:.1f} CPU s; peak {peak:.2f} GB",
            flush=True,
        )
    print(
        f"The results are {'the same' if np.array_equal(results[0], results[-1]) else 'DIFFERENT'}"
    )
    ContextualDeconvolution().forecast(history.take(range(2)))  # Compiling is not timed.
    started = time.process_time()
    ContextualDeconvolution().forecast(history)
    peer = time.process_time() - started
    print(f"The paper's CD takes {peer:.1f} CPU s, and this {seconds[-1] / peer:.1f} times that")


if __name__ == "__main__":
    main()

"""Calibrated CD's time and memory on a catalog of M5's size, on all cores and on one.

python -m benchmarks.calibrated_speed --data DIR
"""

from __future__ import annotations

import argparse
import os
import resource
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import joblib
import numpy as np
from threadpoolctl import threadpool_limits

from cd.calibrated import CalibratedCD
from cd.data.m5 import load_m5
from cd.errors import InputError
from cd.forecaster import Forecast
from cd.model import ContextualDeconvolution
from cd.panel import Panel
from cd.runtime.threads import n_threads

HORIZON = 28
Result = TypeVar("Result")


def tiled(history: Panel, n_series: int) -> Panel:
    """The series repeated, as items of ten series each."""
    tiles = history.take(np.arange(n_series) % len(history))
    return replace(tiles, labels={**tiles.labels, "item": (np.arange(n_series) // 10).astype(str)})


def papers_cd(history: Panel, threads: int) -> Forecast:
    if threads > 1:
        return ContextualDeconvolution().forecast(history)
    # Off the main thread, it starts no threads of its own.
    with threadpool_limits(1), ThreadPoolExecutor(1) as executor:
        return executor.submit(ContextualDeconvolution().forecast, history).result()


def timed(work: Callable[[], Result]) -> tuple[Result, float, float]:
    """With its wall and CPU seconds."""
    clock, started = time.perf_counter(), time.process_time()
    return work(), time.perf_counter() - clock, time.process_time() - started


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
    few, digests = history.take(range(200)), set[str]()
    CalibratedCD().explain(few)  # Compiling is not timed.
    for threads in dict.fromkeys((n_threads(), 1)):
        os.environ["OMP_NUM_THREADS"] = str(threads)
        result, wall, cpu = timed(lambda: CalibratedCD().explain(history))
        if not digests:  # A later run would add what the first left behind.
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # kB on Linux
            print(f"Peak memory, with the input: {peak:.2f} GB")
        digests.add(joblib.hash((result.values, result.daily_quantiles)))
        del result
        papers_cd(few, threads)
        _, peer_wall, peer_cpu = timed(partial(papers_cd, history, threads))
        print(
            f"{threads} thread(s): {wall:.1f} s, or {wall / peer_wall:.1f} times the paper's CD; "
            f"{cpu:.1f} CPU s, or {cpu / peer_cpu:.1f} times",
            flush=True,
        )
    print(f"The results are {'the same' if len(digests) == 1 else 'DIFFERENT'}")


if __name__ == "__main__":
    main()

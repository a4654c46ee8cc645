"""Each baseline's CPU time for a series: python -m benchmarks.baseline_speed --data DIR

The methods have the settings of the protocol `published`. ARIMAX is the peer.
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path

import numpy as np
from hydra.utils import instantiate
from omegaconf import OmegaConf
from threadpoolctl import threadpool_limits

from cd.data.m5 import load_m5
from cd.errors import InputError
from cd.panel import Panel
from experiments.harness.settings.config import options, read_yaml

HORIZON = 28
PEER = "arimax"
METHODS = ("patchtst", "sarimax", "tuned_xgboost", "lightgbm", "ets", "stl_arima", "dl_ridge")


def cpu_seconds(name: str, history: Panel) -> float:
    """The first series is not timed, as it pays for imports and compiling."""
    settings = read_yaml(options("method")[name])
    del settings["about"]
    protocol = read_yaml(options("protocol")["published"])
    method = instantiate(OmegaConf.create({"method": settings, "protocol": protocol}).method)
    method.forecast(history.take([0]))
    timed = history.take(np.arange(1, len(history)))
    with threadpool_limits(1):
        started = time.process_time()
        failures = method.forecast(timed).failures
        seconds = time.process_time() - started
    if failures:
        raise SystemExit(f"{name} failed: {next(iter(failures.values()))}")
    return seconds / len(timed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="a folder of M5 files")
    parser.add_argument("--series", type=int, default=3)
    parser.add_argument("--methods", nargs="+", default=METHODS, choices=options("method"))
    arguments = parser.parse_args()
    if arguments.series < 1:
        parser.error("--series must be at least 1")
    try:
        panel = load_m5(arguments.data)
    except InputError as error:
        parser.error(str(error))
    rows = np.random.default_rng(0).permutation(len(panel))[: arguments.series + 1]
    history, peer = panel.take(rows).split(HORIZON)[0], 0.0
    for name in dict.fromkeys([PEER, *arguments.methods]):
        seconds = cpu_seconds(name, history)
        peer = peer or seconds
        print(f"{name:24} {seconds:8.3f} CPU s a series, {seconds / peer:.2f} times {PEER}")


if __name__ == "__main__":
    main()

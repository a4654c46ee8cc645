"""Calibrated CD beside statsforecast's AutoETS: CPU time and RMSSE on the same M5 series.

pip install statsforecast
python -m benchmarks.autoets --data DIR
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path

import numpy as np

from cd.calibrated import CalibratedCD
from cd.data.m5 import load_m5
from cd.errors import InputError
from cd.metrics import naive_error, rmsse
from cd.panel import Floats, Panel

HORIZON = 28


def auto_ets(history: Panel) -> Floats:
    """Weekly seasonality, fitted from each series' first sale and clipped at 0."""
    from statsforecast.models import AutoETS

    model = AutoETS(season_length=7)
    series = (np.trim_zeros(demand.astype(np.float64), "f") for demand in history.demand)
    return np.array([model.forecast(demand, history.horizon)["mean"] for demand in series]).clip(0)


def calibrated_cd(history: Panel) -> Floats:
    return CalibratedCD().forecast(history).values


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="a folder of M5 files")
    parser.add_argument("--series", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    try:
        panel = load_m5(options.data, prices=True)
    except InputError as error:
        parser.error(str(error))
    # AutoETS refuses very short series.
    long_enough = np.flatnonzero(panel.demand[:, : -2 * HORIZON].any(axis=1))
    if not 0 < options.series <= len(long_enough):
        parser.error(f"these data allow --series from 1 to {len(long_enough)}")
    rows = np.random.default_rng(options.seed).choice(long_enough, options.series, replace=False)
    history, actual = panel.take(np.sort(rows)).split(HORIZON)
    try:
        auto_ets(history.take([0]))  # Importing is not timed.
    except ImportError:
        parser.error("this benchmark needs statsforecast: pip install statsforecast")
    scale = naive_error(history.demand, lag=1, power=2)
    print(f"{len(history)} series, {history.n_days} days, horizon {HORIZON}")
    seconds = {}
    for name, method in (("Calibrated CD", calibrated_cd), ("AutoETS", auto_ets)):
        began = time.process_time()
        forecast = method(history)
        seconds[name] = time.process_time() - began
        print(
            f"{name:14} {seconds[name]:7.2f} CPU s   "
            f"mean RMSSE {rmsse(actual, forecast, scale).mean():.4f}   "
            f"volume {forecast.sum() / actual.sum():.3f}"
        )
    print(f"AutoETS takes {seconds['AutoETS'] / seconds['Calibrated CD']:.0f} times as long")


if __name__ == "__main__":
    main()

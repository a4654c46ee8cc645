"""Calibrated CD's accuracy and quantile coverage at rolling origins before M5's test days.

python -m benchmarks.calibrated_backtest --data DIR
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from cd.calibrated import CalibratedCD
from cd.data.m5 import load_m5
from cd.errors import InputError
from cd.panel import Floats, Panel
from cd.wrmsse import wrmsse

HORIZON = 28
LEAD_TIME = 7
VOLUMES = {"under 0.2": 0.2, "0.2 to 1": 1.0, "1 to 5": 5.0, "5 or more": np.inf}  # units a day


def scores(history: Panel, actual: Floats) -> dict[str, float]:
    result = CalibratedCD().explain(history, quantiles=(0.95,), lead_time=LEAD_TIME)
    recent = history.demand[:, -56:].mean(axis=1, keepdims=True).repeat(HORIZON, axis=1)
    selling = result.rule != "no_sales"  # Before its launch, a series is covered for free.
    covered = actual[:, :LEAD_TIME].sum(axis=1) <= result.lead_time_quantiles[0]
    volume = np.digitize(result.values.mean(axis=1), list(VOLUMES.values()))
    score = wrmsse(history, actual, result.values)
    levels = pd.Series(score.by_level)
    by_item = levels.index.str.startswith("item")
    return {
        "WRMSSE": score.total,
        "aggregate levels": levels[~by_item].mean(),
        "item levels": levels[by_item].mean(),
        "WRMSSE of 56-day mean": wrmsse(history, actual, recent).total,
        "volume": result.values.sum() / actual.sum(),
        "daily coverage": (actual <= result.daily_quantiles[0])[selling].mean(),
        "lead-time coverage": covered[selling].mean(),
        **{name: covered[selling & (volume == k)].mean() for k, name in enumerate(VOLUMES)},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="a folder of M5 files")
    parser.add_argument("--origins", type=int, default=13, help="28 days apart")
    options = parser.parse_args()
    try:
        history, _ = load_m5(options.data, prices=True).split(HORIZON)
    except InputError as error:
        parser.error(str(error))
    most = (history.n_days - 1) // HORIZON
    if not 0 < options.origins <= most:
        parser.error(f"these data allow --origins from 1 to {most}")
    rows = {}
    for _ in range(options.origins):
        history, actual = history.split(HORIZON)
        rows[str(history.first_date[0] + history.n_days)] = scores(history, actual)
    table = pd.DataFrame(rows).T
    table.loc["mean"] = table.mean()
    print(table.to_string(float_format="{:.3f}".format))


if __name__ == "__main__":
    main()

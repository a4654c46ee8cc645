"""What planning each store on its own costs in accuracy, at origins before M5's test days.

python -m benchmarks.partition_pooling --data DIR/m5_catalog --work DIR
"""

from __future__ import annotations

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.partitions import once
from cd import metrics
from cd.data.m5 import load_m5
from cd.panel import Floats, Panel
from cd.planner.forecasting.models import run_model
from cd.planner.notes import Notes
from cd.wrmsse import wrmsse

HORIZON, LEVEL = 28, 0.95


def scores(history: Panel, actual: Floats, by_store: bool) -> dict[str, float]:
    # The planner groups by place and category, and never by item.
    seen = replace(history, labels={n: v for n, v in history.labels.items() if n != "item"})
    partition = history.labels["store"] if by_store else np.zeros(len(history))
    mean, high = np.zeros((2, *actual.shape))
    for rows in (np.flatnonzero(partition == value) for value in np.unique(partition)):
        outlook = run_model("calibrated", seen.take(rows), Notes(), [LEVEL])
        mean[rows], high[rows] = outlook.values, outlook.daily[LEVEL]
    scale = metrics.naive_error(history.demand, 1, power=2)
    return {
        "WRMSSE": wrmsse(history, actual, mean).total,
        "mean RMSSE": float(np.nanmean(metrics.rmsse(actual, mean, scale))),
        "volume": float(mean.sum() / actual.sum()),
        "pinball, 95%": float(((actual - high) * (LEVEL - (actual < high))).mean()),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="a folder of M5 files")
    parser.add_argument("--work", type=Path, required=True, help="keeps each finished origin")
    parser.add_argument("--origins", type=int, default=3, help="28 days apart")
    options = parser.parse_args()
    history, rows = load_m5(options.data, prices=True).split(HORIZON)[0], {}
    for _ in range(options.origins):
        history, actual = history.split(HORIZON)
        origin = str(history.first_date[0] + history.n_days)
        for name, by_store in (("whole", False), ("by store", True)):
            record = options.work / f"pooling-{len(history)}-{origin}-{name}"
            rows[name, origin] = once(record, partial(scores, history, actual, by_store))
    table = pd.DataFrame(rows).T
    means = table.groupby(level=0, sort=False).mean()
    means.loc["ratio"] = means.loc["by store"] / means.loc["whole"]
    for shown in (table, means):
        print(shown.to_string(float_format="{:.4f}".format))


if __name__ == "__main__":
    main()

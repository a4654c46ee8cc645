"""How often the 90% interval of a group's total holds its sales, at rolling origins.

python -m benchmarks.group_totals FILE --groups COLUMN ... [--horizon N] [--origins N]

FILE is a long Parquet table: unique_id, ds, y and the group columns. Beside the planner's
intervals stand those that take the series to be independent, and those that add up quantiles.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from cd import DemandPlanner

ENDS = ["q05", "q95"]


def intervals(sales: pd.DataFrame, groups: list[str], origin: int, horizon: int) -> pd.DataFrame:
    """A row per method, group and date. A date without a row sold 0."""
    dates = np.sort(sales["ds"].unique())
    known = sales[sales["ds"] <= dates[origin + horizon - 1]]
    known = known[known["unique_id"].isin(known.loc[known["ds"] < dates[origin], "unique_id"])]
    plan = DemandPlanner(group_cols=groups, end=str(dates[origin - 1])).fit(known).plan(horizon)
    known = known.astype({"unique_id": str, **dict.fromkeys(groups, str)}).assign(all="all")
    labels = known.groupby("unique_id")[["all", *groups]].last()
    series = plan.forecast[["unique_id", "ds", "forecast", *ENDS]].join(labels, on="unique_id")
    series = series.merge(known[["unique_id", "ds", "y"]], how="left").fillna({"y": 0})
    series[["below", "above"]] = series[ENDS].sub(series["forecast"], axis=0) ** 2
    frames = []
    for column in ("all", *groups):
        sums = series.groupby([column, "ds"])[["y", "forecast", *ENDS, "below", "above"]].sum()
        ours = plan.totals[plan.totals["group_by"] == column].set_index(["group", "ds"])
        apart = sums.assign(
            q05=sums["forecast"] - sums["below"] ** 0.5, q95=sums["forecast"] + sums["above"] ** 0.5
        )
        methods = {"planner": ours.reindex(sums.index), "independent": apart, "added up": sums}
        for method, ends in methods.items():
            frames.append(ends[ENDS].assign(y=sums["y"], by=column, method=method))
    return pd.concat(frames, ignore_index=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--groups", nargs="+", required=True)
    parser.add_argument("--horizon", type=int, default=4)
    parser.add_argument("--origins", type=int, default=12, help="a horizon apart")
    options = parser.parse_args()
    if not options.file.is_file():
        parser.error(f"there is no file {options.file}")
    sales = pd.read_parquet(options.file)
    origins = sales["ds"].nunique() - options.horizon * np.arange(1, options.origins + 1)
    if not len(origins) or origins.min() < 2:
        parser.error("the history has no room for these origins")
    rows = pd.concat(intervals(sales, options.groups, at, options.horizon) for at in origins)
    rows["under"], rows["over"] = rows["y"] < rows["q05"], rows["y"] > rows["q95"]
    rows["inside"], rows["width"] = ~(rows["under"] | rows["over"]), rows["q95"] - rows["q05"]
    missed = (rows["q05"] - rows["y"]).clip(0) + (rows["y"] - rows["q95"]).clip(0)
    rows["interval score"] = rows["width"] + 20 * missed
    table = rows.groupby(["by", "method"], sort=False).mean().drop(columns=ENDS)
    table[["width", "interval score"]] = table[["width", "interval score"]].div(
        table.pop("y"), axis=0
    )
    print(table.to_string(float_format="{:.3f}".format))


if __name__ == "__main__":
    main()

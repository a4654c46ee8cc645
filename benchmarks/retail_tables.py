"""Calibrated CD on four public tables, through the planner, beside published or fitted peers.

python -m benchmarks.retail_tables --data DIR
"""

from __future__ import annotations

import argparse
import time
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cd.metrics import naive_error, rmsse
from cd.panel import Floats
from cd.planner import DemandPlanner

_ROLES = {"id_col": "unique_id", "time_col": "ds", "target_col": "y"}
_SCORED_SERIES = 500


@dataclass(frozen=True)
class Holdout:
    horizon: int
    season: int
    skipped: int = 0  # the last steps, which served to develop the model
    columns: dict[str, Any] = field(default_factory=dict)


HOLDOUTS = {
    "stallion": Holdout(
        6,
        12,
        0,
        {"group_cols": ["agency", "sku"], "known_cols": ["price_actual", "discount_in_percent"]},
    ),
    "car_parts": Holdout(6, 12),
    # Its promotion share is known only where something sold, so it is left out.
    "favorita_weekly": Holdout(12, 52, 15, {"group_cols": ["family", "class"]}),
}


def orange_juice(table: pd.DataFrame) -> dict[str, float]:
    """The protocol of Microsoft's forecasting benchmark: MAPE two and three weeks ahead."""
    scored = []
    for week in range(135, 158, 2):
        end = table.loc[table["week"] == week, "ds"].iloc[0]
        planner = DemandPlanner(
            **_ROLES,
            group_cols=["store", "brand"],
            known_cols=["deal", "feat"],
            price_col="price",
            ignore_cols=["week"],
            missing_rows="unknown",
            end=str(end.date()),
        )
        forecast = planner.fit(table[table["week"] <= week + 3]).predict(3, quantiles=[0.5])
        later = table[table["week"].isin([week + 2, week + 3])]
        scored.append(later.merge(forecast[["unique_id", "ds", "forecast", "q50"]]))
    rows = pd.concat(scored)
    return {name: 100 * (rows[name] / rows["y"] - 1).abs().mean() for name in ("q50", "forecast")}


def peers(season: int) -> dict[str, Any]:
    from statsforecast import models

    return {
        "AutoETS": models.AutoETS(season_length=season if season <= 24 else 1),
        "AutoTheta": models.AutoTheta(season_length=season),
        "SES": models.SimpleExponentialSmoothingOptimized(),
        "SeasonalNaive": models.SeasonalNaive(season_length=season),
        "CrostonSBA": models.CrostonSBA(),
        "IMAPA": models.IMAPA(),
    }


def held_out(table: pd.DataFrame, holdout: Holdout) -> pd.DataFrame:
    """All series are fitted. A seeded sample of those with two seasons of history is scored."""
    dates = np.sort(table["ds"].unique())
    dates = dates[: len(dates) - holdout.skipped]
    columns = [*_ROLES.values(), *(c for names in holdout.columns.values() for c in names)]
    table = table.loc[table["ds"] <= dates[-1], columns].astype({"unique_id": str})
    end = pd.Timestamp(dates[-holdout.horizon - 1])
    started = time.process_time()
    planner = DemandPlanner(**_ROLES, **holdout.columns, end=str(end.date())).fit(table)
    ours = planner.predict(holdout.horizon).pivot(
        index="unique_id", columns="ds", values="forecast"
    )
    seconds = time.process_time() - started
    wide = table.pivot(index="unique_id", columns="ds", values="y")
    past, actual = wide.iloc[:, : -holdout.horizon], wide.iloc[:, -holdout.horizon :]
    usable = actual.notna().all(axis=1) & (past.count(axis=1) >= 2 * holdout.season)
    ids = wide.index[usable & (past.std(axis=1) > 0)]
    ids = ids[np.sort(np.random.default_rng(0).permutation(len(ids))[:_SCORED_SERIES])]
    # The peers cannot skip a step, so unknown ones are interpolated for them.
    filled = past.loc[ids].interpolate(axis=1, limit_area="inside")
    scale = naive_error(filled.fillna(0).to_numpy(), lag=1, power=2)
    truth = actual.loc[ids].to_numpy()

    def scores(forecast: Floats, cpu: float) -> dict[str, float]:
        return {
            "RMSSE": float(np.nanmean(rmsse(truth, forecast, scale))),
            "WAPE": float(np.abs(forecast - truth).sum() / truth.sum()),
            "CPU ms a series": 1000 * cpu,
        }

    rows = {"Calibrated CD": scores(ours.loc[ids].to_numpy(), seconds / len(ours))}
    for name, model in peers(holdout.season).items():
        started = time.process_time()
        found = [
            model.forecast(y.dropna().to_numpy(), holdout.horizon)["mean"]
            for _, y in filled.iterrows()
        ]
        rows[name] = scores(np.clip(found, 0, None), (time.process_time() - started) / len(ids))
    return pd.DataFrame(rows).T.sort_values("RMSSE")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="a folder of long Parquet tables")
    folder = parser.parse_args().data
    try:
        tables = {n: pd.read_parquet(folder / f"{n}.parquet") for n in ("orange_juice", *HOLDOUTS)}
        peers(1)
    except OSError as error:
        parser.error(f"{error}. Check --data.")
    except ImportError as error:
        parser.error(f'{error}. Install it with: pip install ".[benchmarks]"')
    mape = orange_juice(tables["orange_juice"])
    print(
        f"orange_juice: MAPE {mape['q50']:.2f} for the median, {mape['forecast']:.2f} for the mean"
    )
    warnings.filterwarnings("ignore", module="statsforecast")
    for name, holdout in HOLDOUTS.items():
        print(f"\n{name}\n{held_out(tables[name], holdout).round(3).to_string()}", flush=True)


if __name__ == "__main__":
    main()

"""Accuracy against CPU time: Calibrated CD, a global LightGBM and statsforecast's best method.

python -m benchmarks.retail_tables --data DIR      # DIR holds tables/
"""

from __future__ import annotations

import argparse
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from baselines.global_lightgbm import GlobalLightGBM
from benchmarks.calibrated_panels import TABLES, mean_rmsse
from cd.calibrated import CalibratedCD
from cd.data.steps import MONTH
from cd.panel import Panel
from cd.planner import DemandPlanner

_ROLES = {"id_col": "unique_id", "time_col": "ds", "target_col": "y"}
_COMPARED = ("pasta", "favorita_weekly", "stallion", "car_parts", "spare_parts")
_SEASONS = {1: 7, 7: 52, MONTH: 12}
_SCORED_SERIES = {1: 20, 7: 100, MONTH: 100}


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


def compare(panel: Panel, horizon: int) -> dict[str, tuple[float, float]]:
    """Each method's RMSSE, and its CPU milliseconds a series.

    The two global models fit all series. A seeded sample of those with two seasons is scored.
    """
    history, actual = panel.split(horizon)
    season, begun = _SEASONS[panel.step_days], np.arange(history.n_days) >= history.start[:, None]
    usable = np.isfinite(actual).any(axis=1) & (np.nansum(history.demand > 0, axis=1) > 1)
    usable &= (begun & np.isfinite(history.demand)).sum(axis=1) >= 2 * season
    rows = np.random.default_rng(0).permutation(np.flatnonzero(usable))
    rows = rows[: _SCORED_SERIES[panel.step_days]]
    scored, found = history.take(rows), {}
    models = {"Calibrated CD": CalibratedCD(tuple(history.labels)), "LightGBM": GlobalLightGBM()}
    for name, model in models.items():
        model.forecast(scored)  # Importing is not timed.
        started = time.process_time()
        values = model.forecast(history).values[rows]
        seconds = (time.process_time() - started) / len(history)
        found[name] = mean_rmsse(scored, actual[rows], values), 1000 * seconds
    # The peers cannot skip a step, so unknown ones are interpolated for them.
    filled = pd.DataFrame(np.where(begun, history.demand, np.nan)[rows]).interpolate(axis=1)
    series = [y.dropna().to_numpy() for _, y in filled.iterrows()]
    for name, peer in peers(season).items():
        started = time.process_time()
        values = np.clip([peer.forecast(y, horizon)["mean"] for y in series], 0, None)
        seconds = (time.process_time() - started) / len(rows)
        found[name] = mean_rmsse(scored, actual[rows], values), 1000 * seconds
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds tables/")
    folder = parser.parse_args().data
    tables = {name: t for t in TABLES if (name := Path(t.file).name) in _COMPARED}
    try:
        panels = {name: table.panel(folder) for name, table in tables.items()}
        juice = pd.read_parquet(folder / "tables" / "orange_juice.parquet")
        n_peers = len(peers(1))
    except OSError as error:
        parser.error(f"{error}. Check --data.")
    except ImportError as error:
        parser.error(f'{error}. Install it with: pip install ".[benchmarks]"')
    warnings.filterwarnings("ignore", module="statsforecast")
    print(f"RMSSE (CPU ms a series) of Calibrated CD, LightGBM and the best of {n_peers} peers")
    for name, panel in panels.items():
        ours, boosted, *others = compare(panel, tables[name].horizon).items()
        shown = ours, boosted, min(others, key=lambda row: row[1])
        cells = (f"{method} {loss:.3f} ({ms:.1f})" for method, (loss, ms) in shown)
        print(f"{name:16}", *cells, sep="   ", flush=True)
    mape = orange_juice(juice)
    print(f"orange_juice: MAPE {mape['q50']:.1f} (median), {mape['forecast']:.1f} (mean)")


if __name__ == "__main__":
    main()

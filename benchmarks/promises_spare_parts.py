"""The planner's quantiles on real lumpy demand, beside a bootstrap of each item's own months.

python -m benchmarks.promises_spare_parts --data FILE

FILE is a long Parquet table of monthly sales: unique_id, ds and y. The last year is held out.
"SQL" is the pinball loss of its months at the quantiles 0.1 to 0.9, over each item's naive error.
The other columns are for the 95% level of three months' demand, from the start of each quarter.
"Quiet" items had sold nothing for a year. IMAPA gives no quantiles, so it gets Poisson ones.
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import poisson

from benchmarks.promises import SERVICE_LEVEL, long_table
from cd import DemandPlanner
from cd.panel import Floats
from cd.planner.plan import quantile_name

LEVELS = np.arange(1, 10) / 10
YEAR, COVER = 12, 3
Method = Callable[[Floats], tuple[Floats, Floats]]  # sales -> (levels, items, months), stock levels


def planner(sales: Floats) -> tuple[Floats, Floats]:
    plan = DemandPlanner().fit(long_table(sales, "MS")).plan(YEAR, None, LEVELS.tolist(), COVER)
    quantiles = plan.forecast[[quantile_name(level) for level in LEVELS]].to_numpy().T
    return quantiles.reshape(len(LEVELS), -1, YEAR), plan.stock["order_up_to"].round().to_numpy()


def bootstrap(sales: Floats) -> tuple[Floats, Floats]:
    months = np.random.default_rng(0).integers(sales.shape[1], size=(1000, COVER))
    level = np.quantile(sales[:, months].sum(axis=2), SERVICE_LEVEL, axis=1, method="inverted_cdf")
    return np.quantile(sales, LEVELS, axis=1, method="inverted_cdf")[..., None], level


def imapa(sales: Floats) -> tuple[Floats, Floats]:
    from statsforecast.models import IMAPA

    mean = np.array([IMAPA().forecast(row, 1)["mean"][0] for row in sales]).clip(1e-9)
    return poisson.ppf(LEVELS[:, None], mean)[..., None], poisson.ppf(SERVICE_LEVEL, COVER * mean)


def zeros(sales: Floats) -> tuple[Floats, Floats]:
    return np.zeros((len(LEVELS), len(sales), 1)), np.zeros(len(sales))


def pinball(errors: Floats, level: Floats | float) -> Floats:
    return np.maximum(level * errors, (level - 1) * errors)


def score(method: Method, sales: Floats) -> dict[str, float]:
    origins = range(sales.shape[1] - YEAR, sales.shape[1], COVER)
    forecasts = [method(sales[:, :origin]) for origin in origins]
    scale = np.abs(np.diff(sales[:, :-YEAR])).mean(axis=1)
    scale[scale == 0] = np.nan
    losses = 2 * pinball(sales[:, -YEAR:] - forecasts[0][0], LEVELS[:, None, None])
    short = np.array([sales[:, at : at + COVER].sum(axis=1) for at in origins])
    short -= [level for _, level in forecasts]
    quiet = np.array([~sales[:, at - YEAR : at].any(axis=1) for at in origins])
    return {
        "SQL": float(np.nanmean(losses.mean(axis=(0, 2)) / scale)),
        "covers": (short <= 0).mean(),
        "covers, quiet": (short[quiet] <= 0).mean(),
        "scaled loss": float(np.nanmean(pinball(short, SERVICE_LEVEL) / scale)),
        "loss in units": pinball(short, SERVICE_LEVEL).mean(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    usual = Path(os.environ.get("CD_DATA_DIR", "data")) / "retail/tables/spare_parts.parquet"
    parser.add_argument("--data", type=Path, default=usual, help="default: %(default)s")
    path = parser.parse_args().data
    if not path.is_file():
        parser.error(f"there is no file {path}; name the sales with --data")
    table = pd.read_parquet(path).pivot(index="unique_id", columns="ds", values="y")
    sales = table.fillna(0).to_numpy(float)
    try:
        rows = {one.__name__: score(one, sales) for one in (imapa, bootstrap, zeros, planner)}
    except ImportError as error:
        parser.error(f'{error}. Install it with: pip install ".[benchmarks]"')
    print(pd.DataFrame(rows).T.to_string(float_format="{:.3f}".format))


if __name__ == "__main__":
    main()

"""Whether a 95% service level and the stated stock-out risk hold, on simulated demand.

python -m benchmarks.promises [--items N] [--seed N] [--informed-stock] [--closed-loop]

Each cell of the grid is one file of items with a known distribution, planned by DemandPlanner.
The items' rates are spread lognormally around the cell's rate.

reached  The true chance that the order for an empty shelf meets all demand in the time that it
         covers, averaged over the items. It must lie between 92% and 99%.
exact    The same for the true 95% quantile. Whole units overshoot, so that it can pass 99% for the
         slowest sellers. Such a cell still counts as missed if "reached" is over 99%.
risk     The mean stockout_risk, beside the true one. They must be within 5 points. Each item's
         stock on hand is a quantile from 50% to 95% of its lead-time demand, at its past rate of
         sale. With --informed-stock it is at the true rate. That stock knows more than the sales
         show, so after a short history even an ideal forecast states too high a risk.
volume   The forecast over the true mean.

With --closed-loop, the planner orders every week for half a year, and sees only the sales that its
own orders allowed. "no_stockout" is the share of an item's weeks in which all demand was met.
"""

from __future__ import annotations

import argparse
import zlib
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from itertools import product

import numpy as np
import pandas as pd

from cd import DemandPlanner
from cd.panel import Floats
from cd.planner.orders.replay import Shelf

SERVICE_LEVEL, BAND, RISK_TOLERANCE = 0.95, (0.92, 0.99), 0.05
STEP_DAYS = {"D": 1.0, "W": 7.0, "MS": 365.25 / 12}
_RATE_SD = 0.6  # of the log rate, between items
_DISPERSION = 3.0  # variance over mean of overdispersed demand
_LUMP = 8.0  # the mean size of a lumpy sale
_DRAWS = 2000


@dataclass(frozen=True)
class Cell:
    kind: str  # "poisson", "overdispersed", "lumpy" or "fractional"
    rate: float  # units a day
    freq: str
    history: int  # steps, like the two below
    lead_time: int
    review_period: int

    def means(self, random: np.random.Generator, items: int) -> Floats:
        """Each item's true demand in a step."""
        spread = random.lognormal(-(_RATE_SD**2) / 2, _RATE_SD, items)
        return self.rate * STEP_DAYS[self.freq] * spread

    def draw(self, random: np.random.Generator, means: Floats, n: int) -> Floats:
        """(items, n). Each kind keeps its form when steps are summed, so any span can be drawn."""
        means = np.repeat(means[:, None], n, axis=1)
        if self.kind == "poisson":
            return random.poisson(means).astype(float)
        if self.kind == "overdispersed":
            shape = means / (_DISPERSION - 1)
            return random.poisson(random.gamma(shape, _DISPERSION - 1)).astype(float)
        if self.kind == "fractional":
            return random.gamma(4 * random.poisson(means / 0.7), 0.7 / 4)
        sales = random.poisson(means / _LUMP)
        return (sales + random.poisson(random.gamma(3 * sales, (_LUMP - 1) / 3))).astype(float)


LOOPS = [
    Cell(kind, rate, "D", 90, 3, 7)
    for kind, rate in (("poisson", 0.2), ("overdispersed", 5), ("lumpy", 1))
]


def grid() -> list[Cell]:
    """Every kind and rate with every history. Short and long lead times take turns."""
    histories = [("D", 21), ("D", 90), ("D", 730), ("W", 13), ("W", 104), ("MS", 24)]
    times = {"D": [(3, 7), (28, 7)], "W": [(1, 1), (6, 2)], "MS": [(1, 1), (3, 1)]}
    kinds, rates = ("poisson", "overdispersed", "lumpy", "fractional"), (0.01, 0.1, 1, 50)
    return [
        Cell(kind, rate, freq, steps, *times[freq][(i + j + k) % 2])
        for (i, kind), (j, rate), (k, (freq, steps)) in product(
            enumerate(kinds), enumerate(rates), enumerate(histories)
        )
    ]


def long_table(sales: Floats, freq: str, **columns: Floats) -> pd.DataFrame:
    n_items, n_steps = sales.shape
    return pd.DataFrame(
        {
            "unique_id": np.repeat(item_ids(n_items), n_steps),
            "ds": np.tile(pd.date_range("2021-01-01", periods=n_steps, freq=freq), n_items),
            "y": sales.ravel(),
            **{name: values.ravel() for name, values in columns.items()},
        }
    )


def item_ids(n_items: int) -> list[str]:
    return [f"item{number:05}" for number in range(n_items)]


def measure(
    cell: Cell,
    items: int = 200,
    seed: int = 0,
    planner: Callable[[], DemandPlanner] = DemandPlanner,
    informed_stock: bool = False,
) -> dict[str, float]:
    random = np.random.default_rng([seed, zlib.crc32(repr(cell).encode())])
    means = cell.means(random, items)
    sales, cover = cell.draw(random, means, cell.history), cell.lead_time + cell.review_period
    believed = means if informed_stock else sales.mean(axis=1)
    ranked = np.sort(cell.draw(random, believed * cell.lead_time, _DRAWS // 4), axis=1)
    on_hand = ranked[
        np.arange(items), (random.uniform(0.5, 0.95, items) * ranked.shape[1]).astype(int)
    ]
    until_arrival = cell.draw(random, means * cell.lead_time, _DRAWS)
    stock = pd.DataFrame({"unique_id": item_ids(items), "on_hand": on_hand})
    fitted = planner().fit(long_table(sales, cell.freq))
    plan = fitted.plan(
        cover, lead_time=cell.lead_time, review_period=cell.review_period, stock=stock
    ).stock
    level = plan["order_up_to"].to_numpy()
    level = level if cell.kind == "fractional" else np.rint(level)  # as an order is rounded
    covered = cell.draw(random, means * cover, _DRAWS)
    exact = np.quantile(covered, SERVICE_LEVEL, axis=1, method="inverted_cdf")
    return {
        "reached": (covered <= level[:, None]).mean(),
        "exact": (covered <= exact[:, None]).mean(),
        "risk": plan["stockout_risk"].mean(),
        "true_risk": (until_arrival > on_hand[:, None]).mean(),
        "volume": plan["lead_time_demand"].sum() / (means.sum() * cover),
    }


def promises(
    cells: Iterable[Cell],
    items: int = 200,
    seed: int = 0,
    planner: Callable[[], DemandPlanner] = DemandPlanner,
    informed_stock: bool = False,
) -> pd.DataFrame:
    """A row per cell. ``planner`` makes the planner to try, as for an ablation."""
    table = pd.DataFrame(
        asdict(cell) | measure(cell, items, seed, planner, informed_stock) for cell in cells
    )
    return table.assign(
        level_kept=table["reached"].between(*BAND),
        risk_kept=(table["risk"] - table["true_risk"]).abs() <= RISK_TOLERANCE,
    )


def closed_loop(
    cell: Cell, items: int = 100, seed: int = 0, reviews: int = 26, flagged: bool = True
) -> pd.DataFrame:
    """A row per review. From the first on, the planner sees only the sales that its orders allowed.

    ``flagged`` tells it of the steps that ended with an empty shelf.
    """
    random = np.random.default_rng([seed, zlib.crc32(repr(cell).encode())])
    means, cycle = cell.means(random, items), cell.review_period
    demand = cell.draw(random, means, cell.history + reviews * cycle)
    covered = cell.draw(random, means * (cell.lead_time + cycle), _DRAWS)
    shelf = Shelf(np.quantile(covered, SERVICE_LEVEL, axis=1).round(), cell.lead_time)
    sales, sold_out, rows = demand.copy(), np.zeros(demand.shape, int), []
    for now in range(cell.history, demand.shape[1], cycle):
        flags = {"stockout": sold_out[:, :now]} if flagged else {}
        on_order = shelf.arrivals.sum(axis=1)
        stock = {"unique_id": item_ids(items), "on_hand": shelf.on_hand, "on_order": on_order}
        planner = DemandPlanner().fit(long_table(sales[:, :now], cell.freq, **flags))
        plan = planner.plan(
            lead_time=cell.lead_time, review_period=cycle, stock=pd.DataFrame(stock), quantiles=[]
        ).stock
        shelf.order(plan["order_quantity"].to_numpy(), cell.lead_time)
        for step in range(now, now + cycle):
            sales[:, step] -= shelf.serve(demand[:, step])
            sold_out[:, step] = shelf.on_hand == 0
        span = slice(now, now + cycle)
        rows.append(
            {
                "reached": (covered <= plan["order_up_to"].round().to_numpy()[:, None]).mean(),
                "no_stockout": (sales[:, span] == demand[:, span]).all(axis=1).mean(),
                "fill_rate": sales[:, span].sum() / demand[:, span].sum(),
                "volume": plan["lead_time_demand"].sum() / means.sum() / (cell.lead_time + cycle),
            }
        )
    return pd.DataFrame(rows)


def loops(items: int, seed: int) -> pd.DataFrame:
    """Half a year of weekly orders, in two halves."""
    halves = {
        (cell.kind, cell.rate, flagged, weeks): table.mean()
        for cell, flagged in product(LOOPS, (True, False))
        for weeks, table in closed_loop(cell, items, seed, flagged=flagged).groupby(
            np.repeat(["1-13", "14-26"], 13)
        )
    }
    return pd.DataFrame(halves).T.rename_axis(["kind", "rate", "flagged", "weeks"])


def summary(table: pd.DataFrame) -> str:
    error = (table["risk"] - table["true_risk"]).abs().max()
    return (
        f"Simulated demand, {len(table)} cells. The 95% level holds in {table['level_kept'].sum()} "
        f"({table['reached'].min():.1%} to {table['reached'].max():.1%}), and the risk in "
        f"{table['risk_kept'].sum()} (off by at most {100 * error:.1f} points)."
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--items", type=int, default=200, help="in each cell; default: 200")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--informed-stock", action="store_true")
    parser.add_argument("--closed-loop", action="store_true")
    options = parser.parse_args()
    if options.closed_loop:
        print("Simulated demand")
        print(loops(options.items, options.seed).to_string(float_format="{:.3f}".format))
        return
    table = promises(grid(), options.items, options.seed, informed_stock=options.informed_stock)
    print(table.to_string(index=False, float_format="{:.3f}".format))
    print(summary(table))


if __name__ == "__main__":
    main()

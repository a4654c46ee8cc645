"""The cost of the planner's orders under the rules of the VN2 inventory challenge.

python -m benchmarks.vn2 --data FILE

FILE is the challenge's weekly history as a long Parquet table: unique_id, ds, y and in_stock.
An order placed at the end of a week is on hand at the start of the third week after it. A lost
unit costs 1, and a unit left at a week's end 0.2. A stretch has six orders and eight weeks.
"""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from copy import deepcopy
from pathlib import Path

import numpy as np
import pandas as pd

from cd import DemandPlanner
from cd.panel import Floats
from cd.planner.orders.replay import Shelf

LEAD_TIME, HOLDING_COST, SHORTAGE_COST = 2, 0.2, 1.0
STRETCH, WARM_UP = 8, 8
Rule = Callable[[int, Shelf], Floats]  # (weeks of history, stock) -> orders


class Challenge:
    def __init__(self, sales: pd.DataFrame) -> None:
        self.sales = sales
        self.demand = sales.pivot(index="unique_id", columns="ds", values="y")
        in_stock = sales.pivot(index="unique_id", columns="ds", values="in_stock")
        self.masked = self.demand.where(in_stock.astype(bool))
        first = self.demand.columns[0]
        self.dates = pd.date_range(first, periods=self.demand.shape[1] + 4, freq="7D")

    def benchmark_level(self, week: int) -> Floats:
        """Four weeks of a 13-week mean, with one seasonal factor for each week of the year."""
        past, numbers = self.masked.iloc[:, :week], self.dates.isocalendar()["week"].to_numpy()
        season = past.mean().groupby(numbers[:week]).mean()
        factors = (season / season.mean()).reindex(numbers).fillna(1).to_numpy()
        level = (past / factors[:week]).iloc[:, -13:].mean(axis=1).fillna(0)
        return np.asarray(level.to_numpy() * factors[week : week + 4].sum())

    def benchmark(self, week: int, shelf: Shelf) -> Floats:
        position = shelf.on_hand + shelf.arrivals.sum(axis=1)
        return np.asarray(np.rint(np.maximum(self.benchmark_level(week) - position, 0)))

    def planner(self, week: int, shelf: Shelf) -> Floats:
        ids = self.demand.index
        costs = {"holding_cost": HOLDING_COST, "shortage_cost": SHORTAGE_COST}
        stock = pd.DataFrame({"unique_id": ids, "on_hand": shelf.on_hand, **costs})
        open_orders = pd.concat(
            pd.DataFrame({"unique_id": ids, "ds": self.dates[week + ahead], "quantity": due})
            for ahead, due in enumerate(shelf.arrivals.T[:LEAD_TIME])
        )
        planner = DemandPlanner().fit(self.sales[self.sales["ds"] < self.dates[week]])
        plan = planner.plan(
            LEAD_TIME + 1,
            lead_time=LEAD_TIME,
            review_period=1,
            stock=stock,
            open_orders=open_orders,
        )
        return plan.stock.set_index("unique_id")["order_quantity"][ids.astype(str)].to_numpy()

    def play(self, rule: Rule, shelf: Shelf, first: int, weeks: int, orders: int) -> Floats:
        """(weeks, 2): the holding and the shortage cost."""
        costs = []
        for week in range(first, first + weeks):
            if week < first + orders:
                shelf.order(rule(week, shelf), LEAD_TIME)
            lost = shelf.serve(self.demand.iloc[:, week].to_numpy())
            costs.append((HOLDING_COST * shelf.on_hand.sum(), SHORTAGE_COST * lost.sum()))
        return np.array(costs)

    def opening(self, first: int) -> Shelf:
        """The stock that the benchmark rule leaves. Both rules start from it."""
        shelf = Shelf(np.rint(self.benchmark_level(first - WARM_UP)), LEAD_TIME)
        self.play(self.benchmark, shelf, first - WARM_UP, WARM_UP, WARM_UP)
        return shelf

    def stretch(self, first: int) -> dict[str, float]:
        """No order can change the first two weeks, so the saving is given without and with them."""
        start = self.opening(first)
        theirs, ours = (
            self.play(rule, deepcopy(start), first, STRETCH, STRETCH - LEAD_TIME)
            for rule in (self.benchmark, self.planner)
        )
        return {
            "benchmark": theirs[LEAD_TIME:].sum(),
            "planner": ours[LEAD_TIME:].sum(),
            "its holding": ours[LEAD_TIME:, 0].sum(),
            "its shortage": ours[LEAD_TIME:, 1].sum(),
            "saving %": 100 * (1 - ours[LEAD_TIME:].sum() / theirs[LEAD_TIME:].sum()),
            "saving, 8 weeks %": 100 * (1 - ours.sum() / theirs.sum()),
        }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    usual = Path(os.environ.get("CD_DATA_DIR", "data")) / "retail" / "tables" / "vn2.parquet"
    parser.add_argument("--data", type=Path, default=usual, help="default: %(default)s")
    parser.add_argument("--stretches", type=int, default=6, help="default: the last 6")
    parser.add_argument("--skip", type=int, default=0, help="leave out this many latest stretches")
    options = parser.parse_args()
    if not options.data.is_file():
        parser.error(f"there is no file {options.data}; name the sales with --data")
    challenge = Challenge(pd.read_parquet(options.data))
    end = challenge.demand.shape[1] - STRETCH * options.skip
    firsts = range(end - STRETCH * options.stretches, end, STRETCH)
    if options.skip < 0 or not firsts or firsts[0] < 52 + WARM_UP:
        parser.error("choose at least one stretch, after a year of history and the warm-up")
    rows = {f"{challenge.dates[first]:%Y-%m-%d}": challenge.stretch(first) for first in firsts}
    table = pd.DataFrame(rows).T
    table.loc["mean"] = table.mean()
    print(f"Costs of weeks {LEAD_TIME + 1} to {STRETCH}, by each stretch's first week")
    print(table.to_string(float_format="{:,.1f}".format))


if __name__ == "__main__":
    main()

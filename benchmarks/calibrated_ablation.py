"""Calibrated CD with each mechanism switched off in turn.

python -m benchmarks.calibrated_ablation --data DIR      # DIR holds m5/ and retail/

Each figure is the rise in loss, in percent, as a mean over a group of data sets. The loss is RMSSE
on samples of the tables, in windows before those that are reported as scores; WRMSSE on a sample
of M5; and the root mean squared distance from the true mean on the simulated promises grid.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks import promises
from benchmarks.calibrated_panels import FEV, TABLES, mean_rmsse
from cd.calibrated import CalibratedCD
from cd.calibrated.tiers import make_tiers
from cd.data.m5 import load_m5
from cd.data.steps import MONTH
from cd.errors import InputError
from cd.panel import Calendar, Floats, Panel
from cd.wrmsse import Hierarchy

_WINDOWS, _M5_SERIES, _M5_DAYS_APART, _ITEMS = 2, 200, 112, 100
_NONE = np.empty(0, np.intp)

Switch = dict[str, Any]  # settings, or names under cd.calibrated and what stands in for them
Case = tuple[str, str, Panel, Callable[[Floats], float]]  # group, data set, history, loss


def _plain_level(known: Any, *_: Any) -> Any:
    return known.level(56)


MECHANISMS: dict[str, Switch] = {
    "pooling by labels": {"fit.make_tiers": lambda h, _: make_tiers(replace(h, labels={}), ())},
    "day of the month": {"month_harmonics": 0},
    "promotion kernels": {"carry_over_days": 0},
    "steps near closures": {
        "factors.regressors.near_closures": lambda _, lags, __: [0] * len(lags)
    },
    "prices": {"factors.regressors._LARGEST_LOG_PRICE_CHANGE": 0},
    "rivals": {"factors.design.find_rivals": lambda *_: []},
    "cross-validation of effects": {"factors.regression._DISAGREEMENT_PENALTY": 0},
    "holidays": {"factors.holidays.HolidayFit.run": lambda *_: None},
    "days next to holidays": {"days_before_holiday": 0, "days_after_holiday": 0},
    "weeks around moving holidays": {"factors.holidays.far_windows": lambda *_: []},
    "yearly season": {"yearly": False},
    "a series' own season weights": {
        "factors.season._OWN_SD": 1e-6,
        "factors.season._LOADING_SD": 1e-6,
    },
    "season weights by noise class": {"factors.season._MOST_CLASSES": 1},
    "second fit of the season": {"factors.fitting._REFIT_THRESHOLD": np.inf},
    "part-year items": {"factors.season._DORMANT_EVIDENCE": np.inf},
    "strongly seasonal regime": {"factors.season._STRONG": np.inf},
    "limit on special days": {"factors.fitting._SPECIAL_DAY": np.inf},
    "single dates": {"factors.fitting.fit_dates": lambda *_: None},
    "recurring peaks": {"peaks._TIMES_THE_NEIGHBOURS": 1e9},
    "shocks": {"shock_threshold": 1e9},
    "bulk orders": {"fit.bulk_orders": lambda *_: (_NONE, _NONE)},
    "bulk loading": {"bulk._usual_total": lambda _: 0.0},
    "gaps in supply": {"observations.GAP_SURPRISE": 1e4},
    "closures shown by a column": {"closures._closed_by_columns": lambda h: (h.closed, set())},
    "yearly shutdowns": {"closures._shutdowns": lambda _: None},
    "fitted combination weights": {"level.combination._WEIGHT_VARIANCE": 1e-12},
    "empirical-Bayes chance of a sale": {"level.intermittent._ENOUGH_SALES": 0},
    "restarts of quiet items": {"level.intermittent._RESTART_EVIDENCE": np.inf},
    "a series' best memory": {"level.combination._own_best": _plain_level},
    "level shifts": {"level.states._SIGNIFICANT_Z": 1e9},
    "levels from the group": {"level.combination._by_peers": lambda k, _: [_plain_level(k)] * 2},
    "group correction": {"group_correction": False},
}


def cases(folder: Path) -> Iterator[Case]:
    for group, tables in (("fev-bench", FEV), ("tables", TABLES)):
        for table in tables:
            history = table.panel(folder / "retail").split(table.scored)[0]
            for _ in range(_WINDOWS):
                history, actual = history.split(table.horizon)
                yield group, Path(table.file).name, history, partial(mean_rmsse, history, actual)
    history = load_m5(folder / "m5", prices=True)
    history = history.take(range(0, len(history), max(len(history) // _M5_SERIES, 1))).split(28)[0]
    for _ in range(3):
        past, actual = history.split(28)
        yield "M5", "m5", past, partial(_wrmsse, Hierarchy.from_history(past), actual)
        history = history.split(_M5_DAYS_APART)[0]
    random = np.random.default_rng(0)
    for cell in promises.grid()[::7]:
        means = cell.rate * promises.STEP_DAYS[cell.freq] * random.lognormal(0, 0.6, _ITEMS)
        calendar = Calendar.empty(_ITEMS, cell.history + cell.lead_time + cell.review_period)
        history = Panel.from_arrays(cell.draw(random, means, cell.history), calendar)
        history = replace(history, step_days={"D": 1, "W": 7, "MS": MONTH}[cell.freq])
        yield "simulated", "simulated", history, partial(_distance, means)


def _wrmsse(hierarchy: Hierarchy, actual: Floats, forecast: Floats) -> float:
    return hierarchy.score(actual, forecast).total


def _distance(means: Floats, forecast: Floats) -> float:
    return float(np.sqrt(np.mean((forecast - means[:, None]) ** 2)))


def log_losses(all_cases: list[Case], switch: Switch) -> pd.Series:
    """By group and data set."""
    settings = {name: value for name, value in switch.items() if "." not in name}
    with ExitStack() as patches:
        for name in switch.keys() - settings.keys():
            patches.enter_context(patch(f"cd.calibrated.{name}", switch[name]))
        losses = [
            loss(CalibratedCD(groups=tuple(history.labels), **settings).forecast(history).values)
            for *_, history, loss in all_cases
        ]
    index = pd.MultiIndex.from_tuples([case[:2] for case in all_cases])
    return pd.Series(np.log(losses), index).groupby(level=[0, 1], sort=False).mean()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--only", nargs="+", choices=MECHANISMS, default=list(MECHANISMS))
    options = parser.parse_args()
    try:
        all_cases = list(cases(options.data))
    except (InputError, OSError) as error:
        parser.error(f"{error}. Check --data.")
    whole = log_losses(all_cases, {})
    print("| without | fev-bench | tables | M5 | simulated | largest rise |\n" + "|---" * 6 + "|")
    for name in options.only:
        rise = 100 * np.expm1(log_losses(all_cases, MECHANISMS[name]) - whole)
        means = " | ".join(f"{x:+.1f}" for x in rise.groupby(level=0, sort=False).mean())
        by_set = rise.droplevel(0)
        print(f"| {name} | {means} | {by_set.max():+.1f} `{by_set.idxmax()}` |", flush=True)


if __name__ == "__main__":
    main()

"""What `cd-plan forecast` and `cd-plan backtest` do."""

from __future__ import annotations

import os
from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner.command.arguments import (
    output_folder,
    plan_settings,
    reading_settings,
    shared_settings,
)
from cd.planner.command.console import show
from cd.planner.command.plan_files import FORECAST_FILES, plan_files, summary
from cd.planner.command.settings import settings_bytes
from cd.planner.estimator import DemandPlanner
from cd.planner.options import SERVICE_LEVEL
from cd.planner.output.exports import csv_bytes
from cd.planner.output.folder import notes_bytes
from cd.planner.output.page.digest import Digest
from cd.planner.precision import in_full
from cd.runtime.terminal import say

BACKTEST_FILES = (
    "backtest.csv",
    "backtest_series.csv",
    "backtest_orders.csv",
    "backtest_notes.txt",
    "backtest_settings.toml",
)


def forecast(arguments: Namespace) -> int:
    if arguments.partition_by is not None:
        from cd.planner.command.partitioned import command

        return command.forecast(arguments)
    if arguments.scheduler or arguments.workers or os.path.isdir(arguments.file):
        raise InputError(
            "A folder of sales, --scheduler and --workers need --partition-by COLUMN, "
            "with a column such as the store."
        )
    folder = output_folder(arguments, FORECAST_FILES)
    planner = _fit(arguments)
    shown = len(planner.notes)
    plan = planner.plan(**plan_settings(arguments))
    show(planner.notes[shown:])
    assert planner._planned is not None
    digest = Digest.of(plan, planner._planned)
    contents = plan_files(vars(plan), digest, planner.notes, arguments)
    folder.write(contents)
    say(f"\n{summary(digest, arguments)}\nWrote {', '.join(contents)} in {arguments.out}")
    return 0


def backtest(arguments: Namespace) -> int:
    folder = output_folder(arguments, BACKTEST_FILES) if arguments.out else None
    planner = _fit(arguments)
    shown = len(planner.notes)
    result = planner.backtest(folds=arguments.folds, **shared_settings(arguments))
    show(planner.notes[shown:])
    say(f"\nBacktest on {arguments.file.name}")
    _show_scores(result.summary, arguments.service_level)
    _show_orders(result.orders)
    if folder:
        contents = {
            "backtest.csv": csv_bytes(result.summary),
            "backtest_series.csv": csv_bytes(result.series),
            "backtest_orders.csv": csv_bytes(result.orders),
            "backtest_notes.txt": notes_bytes([*arguments.checks, *planner.notes]),
            "backtest_settings.toml": settings_bytes(arguments, planner.notes),
        }
        folder.write(contents)
        say(f"\nWrote {', '.join(contents)} in {arguments.out}")
    return 0


def _fit(arguments: Namespace) -> DemandPlanner:
    planner = DemandPlanner(arguments.model, arguments.holidays, **reading_settings(arguments))
    show(planner.fit(arguments.file).notes)
    return planner


def _show_scores(summary: pd.DataFrame, service_level: float | None) -> None:
    def shown(column: str, shape: str) -> list[str]:
        return ["-" if np.isnan(value) else format(value, shape) for value in summary[column]]

    undefined = summary["without_rmsse"].max()
    table = {
        "wMAPE": shown("wmape", ".1%"),
        "RMSSE": shown("rmsse", ".3f"),
        "volume": shown("volume_ratio", ".1%"),
        "coverage": shown("coverage", ".1%"),
        "forecasts": shown("forecasts", ","),
        "failed": shown("failed", ","),
    }
    say(pd.DataFrame(table, index=summary["method"].tolist()).to_string())
    say(
        "\nwMAPE     absolute error over units sold; lower is better, but on slow sellers it "
        "rewards forecasting too little"
        "\nRMSSE     error against each series' own variation, averaged; lower is better"
        + (f" ({undefined:,} left out: their past never varied)" if undefined else "")
        + "\nvolume    units forecast over units sold; 100% is unbiased"
        "\ncoverage  how often the order-up-to level met the lead time's demand; "
        f"the aim is {100 * (service_level or SERVICE_LEVEL):g}%, or an item's own level"
    )
    if summary["rmsse"].notna().any():
        say(f"\nLowest RMSSE: {summary.set_index('method')['rmsse'].idxmin()}")


def _show_orders(orders: pd.DataFrame) -> None:
    if orders.empty:
        return
    shown = (
        orders.set_index("policy")
        .rename_axis(None)
        .rename(columns=lambda name: name.replace("_", " "))
    )
    shapes: dict[Any, Any] = {"fill rate": "{:.1%}".format, "order swing": "{:.0%}".format}
    say("\nOrders, replayed on the same dates")
    say(shown.to_string(formatters=shapes, float_format=in_full, na_rep="-"))
    say(
        "\nfill rate    units served from stock over units sold"
        "\norder swing  the change between orders, over their size; --order-gain lowers it"
        "\nCover rule   orders up to recent mean sales over the lead time and review period, "
        "plus a third"
    )

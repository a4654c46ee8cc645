"""What `cd-plan forecast` and `cd-plan backtest` do."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.files import write_files
from cd.planner.estimator import DemandPlanner
from cd.planner.exports import WORKBOOK_ROWS, csv_bytes, workbook_bytes
from cd.planner.models import MODEL_NAMES
from cd.planner.notes import Note, counted
from cd.planner.options import ReadOptions
from cd.planner.plan import Plan

FORECAST_FILES = ("forecast.csv", "stock.csv", "plan.xlsx", "report.html", "notes.txt")
BACKTEST_FILES = ("backtest.csv", "backtest_series.csv", "backtest_notes.txt")


def forecast(arguments: Namespace) -> None:
    from cd.planner.page import render_page

    targets = _targets(arguments, FORECAST_FILES)
    planner = _fit(arguments)
    shown = len(planner.notes)
    plan = planner.plan(
        arguments.horizon,
        arguments.future,
        arguments.quantiles,
        arguments.lead_time,
        arguments.service_level,
    )
    _show(planner.notes[shown:])
    history, notes = planner._fitted(), planner.notes
    contents = (
        csv_bytes(plan.forecast),
        csv_bytes(plan.stock),
        workbook_bytes(_sheets(plan, notes)),
        render_page(plan, history, notes, planner.model, arguments.file.name),
        _text(notes),
    )
    write_files(dict(zip(targets, contents, strict=True)))
    dates = plan.forecast["ds"]
    horizon = counted(len(dates) // len(history.ids), history.unit)
    _say(
        f"\nForecast {plan.forecast['forecast'].sum():,.0f} units for "
        f"{counted(len(history.ids), 'series')} over {horizon}, {dates.min():%Y-%m-%d} to "
        f"{dates.max():%Y-%m-%d}, by {MODEL_NAMES[planner.model]} from {arguments.file.name}."
        f"\nWrote {', '.join(FORECAST_FILES)} in {arguments.out}"
    )


def backtest(arguments: Namespace) -> None:
    targets = _targets(arguments, BACKTEST_FILES) if arguments.out else []
    planner = _fit(arguments)
    shown = len(planner.notes)
    result = planner.backtest(
        arguments.horizon,
        arguments.future,
        arguments.folds,
        arguments.lead_time,
        arguments.service_level,
    )
    _show(planner.notes[shown:])
    _say(f"\nBacktest on {arguments.file.name}")
    _show_scores(result.summary, arguments.service_level)
    if targets:
        contents = (csv_bytes(result.summary), csv_bytes(result.series), _text(planner.notes))
        write_files(dict(zip(targets, contents, strict=True)))
        _say(f"\nWrote {', '.join(BACKTEST_FILES)} in {arguments.out}")


def _targets(arguments: Namespace, names: Sequence[str]) -> list[Path]:
    """Checked before any work is done."""
    folder: Path = arguments.out
    if os.path.exists(folder) and not folder.is_dir():
        raise InputError(f"--out {folder} is a file. Name a folder.")
    targets = [folder / name for name in names]
    for target in filter(os.path.exists, map(os.path.realpath, targets)):
        for source in filter(os.path.exists, filter(None, (arguments.file, arguments.future))):
            if os.path.samefile(target, source):
                raise InputError(
                    f"Writing {target} would replace your input. Choose another --out."
                )
    return targets


def _fit(arguments: Namespace) -> DemandPlanner:
    reading = {field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    planner = DemandPlanner(arguments.model, arguments.holidays, **reading).fit(arguments.file)
    _show(planner.notes)
    return planner


def _say(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:  # `cd-plan ... | head` still writes the plan.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _show(notes: Sequence[Note]) -> None:
    for note in notes:
        _say(str(note))


def _text(notes: Sequence[Note]) -> bytes:
    return "".join(f"{note}\n" for note in notes).encode(errors="replace")


def _sheets(plan: Plan, notes: Sequence[Note]) -> dict[str, pd.DataFrame]:
    sheets = {"stock": plan.stock}
    if len(plan.forecast) <= WORKBOOK_ROWS:
        sheets["forecast"] = plan.forecast
    else:
        where = f"the forecast has over {WORKBOOK_ROWS:,} rows, so it is in forecast.csv alone"
        notes = [Note("check", where), *notes]
    rows = [(note.kind, note.text.encode(errors="replace").decode()) for note in notes]
    return sheets | {"notes": pd.DataFrame(rows, columns=["kind", "note"])}


def _show_scores(summary: pd.DataFrame, service_level: float) -> None:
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
    _say(pd.DataFrame(table, index=summary["method"].tolist()).to_string())
    _say(
        "\nwMAPE     absolute error over units sold; lower is better, but on slow sellers it "
        "rewards forecasting too little"
        "\nRMSSE     error against each series' own variation, averaged; lower is better"
        + (f" ({undefined:,} left out: their past never varied)" if undefined else "")
        + "\nvolume    units forecast over units sold; 100% is unbiased"
        "\ncoverage  how often the order-up-to level met the lead time's demand; "
        f"the aim is {100 * service_level:g}%"
    )
    if summary["rmsse"].notna().any():
        _say(f"\nLowest RMSSE: {summary.set_index('method')['rmsse'].idxmin()}")

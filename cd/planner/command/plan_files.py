"""What `cd-plan forecast` writes and says, whether or not it ran in partitions."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Mapping, Sequence

import pandas as pd

from cd.planner.command.arguments import source_name
from cd.planner.command.settings import FILE_NAME, settings_bytes
from cd.planner.forecasting.models import MODEL_NAMES
from cd.planner.notes import Note, counted
from cd.planner.output.exports import csv_bytes
from cd.planner.output.folder import notes_bytes, plan_workbook
from cd.planner.output.page.digest import Digest
from cd.planner.output.page.render import render_page
from cd.planner.purchase import money

_TABLES = ("stock", "orders", "suppliers", "totals", "forecast", "lost_sales")
FORECAST_FILES = (
    *(f"{name}.csv" for name in _TABLES),
    "plan.xlsx",
    "report.html",
    "notes.txt",
    FILE_NAME,
    "forecast/part-*.parquet",
)


def plan_files(
    tables: Mapping[str, pd.DataFrame], digest: Digest, notes: Sequence[Note], arguments: Namespace
) -> dict[str, bytes]:
    tables = {name: tables[name] for name in _TABLES if _applies(name, tables.get(name))}
    notes = [*arguments.checks, *notes]
    page = render_page(digest, notes, arguments.model, source_name(arguments), tables)
    return {f"{name}.csv": csv_bytes(table) for name, table in tables.items()} | {
        "plan.xlsx": plan_workbook(tables, notes),
        "report.html": page,
        "notes.txt": notes_bytes(notes),
        FILE_NAME: settings_bytes(arguments, notes),
    }


def _applies(name: str, table: pd.DataFrame | None) -> bool:
    """An order with no lines is written too, to say that nothing is needed."""
    return table is not None and bool(len(table.columns if name == "orders" else table))


def summary(digest: Digest, arguments: Namespace) -> str:
    sums, (first, last) = digest.sums.fillna(0), digest.dates
    measure = "in sales" if digest.money else "units"
    text = (
        f"Forecast {sums['total']:,.0f} {measure} for {counted(sums['series'], 'series')} over "
        f"{counted(digest.horizon, digest.unit)}, {first:%Y-%m-%d} to {last:%Y-%m-%d}, "
        f"by {MODEL_NAMES[arguments.model]} from {source_name(arguments)}."
    )
    if "order_quantity" in sums:
        text += (
            f"\nOrder {sums['order_quantity']:,.0f} {measure} for "
            f"{counted(sums['is_order'], 'series')}; {sums['is_short']:,.0f} may run out first."
        )
    if sums.get("order_value"):
        what = "The lines with a unit cost come" if sums["unpriced"] else "The order comes"
        text += f" {what} to {money(sums['order_value'])}."
    return text

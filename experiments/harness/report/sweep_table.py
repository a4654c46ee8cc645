"""The jobs of a sweep side by side: a row for each named value, a column for each job."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table

from experiments.harness.results import Results
from experiments.harness.tables import csv_bytes, number

PATH = "multirun.csv"
_MOST_ROWS_SHOWN, _MOST_JOBS_SHOWN = 40, 8

Key = tuple[str, str, str]  # experiment, protocol, value
Cell = str | float


@dataclass(frozen=True)
class Column:
    label: str
    folder: str
    status: str
    results: Results


def _rows(columns: Sequence[Column]) -> dict[Key, list[Cell]]:
    # Where the protocol is what tells jobs apart, their values belong in one row.
    protocols = [{protocol for _, protocol in column.results} for column in columns]
    is_swept = all(len(own) <= 1 for own in protocols) and len(set().union(*protocols)) > 1
    rows: dict[Key, list[Cell]] = {
        ("", "", "(folder)"): [column.folder for column in columns],
        ("", "", "(status)"): [column.status for column in columns],
    }
    for position, column in enumerate(columns):
        for (experiment, protocol), result in column.results.items():
            cells: dict[str, Cell] = {}
            if result.error:
                cells["(error)"] = result.error
            if result.simulated:
                cells["(data)"] = "simulated"
            if result.failed_fits:
                cells["(failed fits)"] = result.failed_fits
            cells |= {name: value.value for name, value in result.values.items()}
            for name, cell in cells.items():
                key = (experiment, "as swept" if is_swept else protocol, name)
                rows.setdefault(key, [""] * len(columns))[position] = cell
    return dict(sorted(rows.items(), key=lambda row: (*row[0][:2], not _is_remark(row[0]))))


def _is_remark(key: Key) -> bool:
    return key[2].startswith("(")


def to_csv(columns: Sequence[Column]) -> bytes:
    header = ["experiment", "protocol", "value", *(column.label for column in columns)]
    return csv_bytes([header, *([*key, *cells] for key, cells in _rows(columns).items())])


def summarise(console: Console, columns: Sequence[Column], folder: Path) -> None:
    texts = {key: list(map(_text, cells)) for key, cells in _rows(columns).items()}
    values = [key for key in texts if not _is_remark(key)]
    differing = {key for key in values if len(set(texts[key])) > 1}
    if len(columns) <= _MOST_JOBS_SHOWN:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        for name in ("experiment", "protocol", "value"):
            table.add_column(name, overflow="fold")
        for column in columns:
            table.add_column(column.label.replace(" ", "\n"), justify="right", overflow="fold")
        shown = [key for key in texts if _is_remark(key) or key in differing]
        for key in shown[:_MOST_ROWS_SHOWN]:
            table.add_row(*key, *texts[key])
        if len(shown) > _MOST_ROWS_SHOWN:
            table.caption = f"and {len(shown) - _MOST_ROWS_SHOWN:,} more rows"
        console.print(table, soft_wrap=False)
    failed = sum(column.status == "failed" for column in columns)
    console.print(
        f"{len(columns) - failed} of {len(columns)} jobs finished. "
        f"{len(differing):,} of {len(values):,} values differ between them."
    )
    console.print(f"Side by side: {folder / PATH}", style="bold")


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return number(cell, ",.0f" if 1e3 <= abs(cell) < 1e12 else ".4g")

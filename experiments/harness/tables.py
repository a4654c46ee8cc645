"""Tables as data, with their CSV form. Plain strings are always text, never markup."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MISSING = "n/a"


@dataclass(frozen=True)
class Num:
    """A number, with its spread if it has one. ``format`` is as in Python: ".2f", ",.0f"."""

    value: float
    format: str = ".2f"
    spread: float | None = None
    unit: str = ""

    def text(self) -> str:
        if math.isnan(self.value):
            return MISSING
        parts = (
            [self.value]
            if self.spread is None or math.isnan(self.spread)
            else [self.value, self.spread]
        )
        return " ± ".join(number(part, self.format) for part in parts) + self.unit


def number(value: float, spec: str) -> str:
    if math.isnan(value):
        return MISSING
    sign = "+" * spec.startswith("+")  # "z" drops the sign of a value that rounds to 0.
    return format(value, f"{sign}z{spec.removeprefix('+')}").replace("inf", "∞").replace("-", "−")


@dataclass(frozen=True)
class Formula:
    """Mathematics written by this project: LaTeX without dollar signs, and how it reads."""

    latex: str
    plain: str


Cell = str | Num | Formula


def plain(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.text() if isinstance(cell, Num) else cell.plain


@dataclass
class Block:
    title: str
    rows: list[tuple[Cell, ...]] = field(default_factory=list)


@dataclass
class Table:
    """``added_columns`` are the ones that the paper lacks; they are set apart, on the right."""

    label: str
    caption: str
    columns: Sequence[str | Formula]
    added_columns: Sequence[str | Formula] = ()
    blocks: list[Block] = field(default_factory=lambda: [Block("")])

    @property
    def header(self) -> list[str | Formula]:
        return [*self.columns, *self.added_columns]

    def row(self, *cells: Cell) -> None:
        """Add a row, with a cell for each column."""
        if len(cells) != len(self.header):
            raise ValueError(f"{self.label}: {len(cells)} cells for {len(self.header)} columns")
        self.blocks[-1].rows.append(cells)

    def block(self, title: str = "") -> None:
        """Start a new group of rows below a rule."""
        self.blocks.append(Block(title))

    def filled_blocks(self) -> list[Block]:
        return [block for block in self.blocks if block.rows]

    def cells(self, column: int) -> list[Cell]:
        return [row[column] for block in self.blocks for row in block.rows]

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(cell, Num) for cell in self.cells(column))


def to_csv(table: Table, data: str) -> bytes:
    """Unrounded numbers; a spread gets a column of its own, and ``data`` names their source."""
    has_spread = [
        any(isinstance(cell, Num) and cell.spread is not None for cell in table.cells(column))
        for column in range(len(table.header))
    ]
    header: list[str | float | None] = []
    for name, spread in zip(table.header, has_spread, strict=True):
        header += [plain(name), *[f"{plain(name)} (spread)"] * spread]
    lines = [[*header, "block", "data"]]
    for block in table.filled_blocks():
        for row in block.rows:
            line: list[str | float | None] = []
            for cell, spread in zip(row, has_spread, strict=True):
                values = [cell.value, cell.spread] if isinstance(cell, Num) else [plain(cell), None]
                line += values[: 1 + spread]
            lines.append([*line, block.title, data])
    return csv_bytes(lines)


def csv_bytes(lines: Sequence[Sequence[str | float | None]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_csv_cell(c) for c in line] for line in lines)
    return text.getvalue().encode()


def _csv_cell(cell: str | float | None) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(_FORMULA_STARTS) and not _is_number(cell) else cell
    return "" if cell is None or math.isnan(cell) else repr(float(cell)).removesuffix(".0")


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True

"""Each file's decimal marks, which the few rows of one partition may not show."""

from __future__ import annotations

from itertools import chain

import pyarrow as pa
import pyarrow.compute as pc

from cd.planner.reading.cells.numbers import decimal_mark, read_cell
from cd.planner.reading.cells.table import Mark

_MOST_SHAPES = 500


class Shapes:
    """The ways in which each text column spells its numbers: 1.250 and 7.340 are both 1.110."""

    def __init__(self) -> None:
        self._shapes: dict[str, dict[str, None]] = {}

    def add(self, batch: pa.Table) -> None:
        for name, cells in zip(batch.column_names, batch.columns, strict=True):
            if not (pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type)):
                continue
            texts = pc.unique(cells)
            texts = texts.filter(pc.match_substring_regex(texts, r"^\D{0,5}\d[\d.,' ]*\D{0,9}$"))
            texts = pc.replace_substring_regex(texts, r"^\D*[1-9]\d*$", "1")
            shapes = pc.unique(pc.replace_substring_regex(texts, "[1-9]", "1")).to_pylist()
            seen = self._shapes.setdefault(name, {})
            seen |= dict.fromkeys(shapes[: max(0, _MOST_SHAPES - len(seen))])

    def marks(self, separator: str | None) -> dict[str, Mark]:
        return {
            name: decimal_mark(list(map(read_cell, own)), chain(*self._shapes.values()), separator)
            for name, own in self._shapes.items()
        }

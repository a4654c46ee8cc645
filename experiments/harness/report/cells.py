"""Finding the cell of our table in which each number of the paper's table belongs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from experiments.harness.verify.verdicts import Check

Position = tuple[int, int, int]  # block, row, column


def printed_cells(table: Mapping[str, Any], checks: Sequence[Check]) -> dict[Position, list[Check]]:
    """A cell is known by its unrounded number, and a line of the paper by the row that has most."""
    rows = {
        (b, r): [(column, number) for column, cell in enumerate(row) for number in cell]
        for b, block in enumerate(table["blocks"])
        for r, row in enumerate(block.get("numbers", ()))  # Results of version 1 have none.
    }
    lines = defaultdict(list)
    for check in checks:
        # A repeat judges a printed number again, by a value that the paper has no cell for.
        is_printed = check.claim.place == f"Table {table['label']}" and not check.claim.repeat_of
        if is_printed and repr(check.measured) != "nan":
            lines[check.claim.line].append(check)
    found: dict[Position, list[Check]] = defaultdict(list)
    for _, line in sorted(lines.items()) if rows else ():
        wanted = {repr(check.measured) for check in line}
        best = max(rows, key=lambda row: len(wanted & {number for _, number in rows[row]}))
        for check in line:
            if slot := next((s for s in rows[best] if s[1] == repr(check.measured)), None):
                rows[best].remove(slot)
                found[(*best, slot[0])].append(check)
    return dict(found)

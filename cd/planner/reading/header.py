"""Finding the header among a file's first rows, and naming the columns."""

from __future__ import annotations

from collections.abc import Sequence

from cd.planner.options import ReadOptions
from cd.planner.reading import vocabulary as words
from cd.planner.reading.spellings import looks_like_date
from cd.planner.reading.table import cell_text

SEARCHED_ROWS = 60
WIDE_DATES = 4  # A header with this many dates has a column for each day.
_ROLES = (
    frozenset().union(*words.DATE),
    frozenset().union(*words.QUANTITY),
    frozenset().union(*words.SERIES, *words.ITEM, *words.PLACE, {"id"}),
    frozenset().union(*words.PRICE, *words.CLOSED, words.PROMOTION, words.EVENT, words.GROUP),
)


def is_wide(cells: Sequence[object]) -> bool:
    dates = {text for text in map(cell_text, cells) if looks_like_date(text)}
    return len(dates) >= WIDE_DATES and 2 * len(dates) >= sum(map(bool, map(cell_text, cells))) - 4


def header_score(cells: Sequence[object], options: ReadOptions) -> int:
    """How many kinds of expected column a row names."""
    names = {words.plain(cell_text(cell)) for cell in cells} - {""}
    asked = {words.plain(name) for name in options.named_columns()}
    roles = sum(bool((names - asked) & role) for role in _ROLES)
    return roles + len(names & asked) + 2 * is_wide(cells)


def names_sales(cells: Sequence[object], options: ReadOptions) -> bool:
    wanted = {words.plain(options.target_col)} if options.target_col else _ROLES[1]
    return is_wide(cells) or any(words.plain(cell_text(cell)) in wanted for cell in cells)


def names_dates(cells: Sequence[object], options: ReadOptions) -> bool:
    wanted = _ROLES[0] | {words.plain(options.time_col or "date")}
    return is_wide(cells) or any(words.plain(cell_text(cell)) in wanted for cell in cells)


def find_header(rows: Sequence[Sequence[object]], options: ReadOptions) -> int:
    """The first row that names the most columns, among those about as wide as the table."""
    filled = [sum(bool(cell_text(cell)) for cell in row) for row in rows]
    full = [index for index, count in enumerate(filled) if 2 * count > max(filled)] or [0]
    scores = {index: header_score(rows[index], options) for index in full}
    best = max(full, key=scores.__getitem__)
    return best if scores[best] else max(full, key=filled.__getitem__)


def column_names(cells: Sequence[object]) -> list[str]:
    """Trimmed names; an empty one becomes 'column 3', and a repeated one 'units (2)'."""
    names: dict[str, None] = {}
    for position, cell in enumerate(cells, 1):
        name = base = " ".join(cell_text(cell).split()) or f"column {position}"
        copy = 1
        while name in names:
            copy += 1
            name = f"{base} ({copy})"
        names[name] = None
    return list(names)

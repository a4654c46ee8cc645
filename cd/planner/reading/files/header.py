"""Finding the header among a file's first rows, and naming the columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from cd.planner.options import ReadOptions
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.names import header_keys, mentions, numbered_run
from cd.planner.reading.cells.numbers import is_number
from cd.planner.reading.cells.spellings import looks_like_date
from cd.planner.reading.cells.table import cell_text

SEARCHED_ROWS = 60
_JUDGED_COLUMNS = 200
WIDE_DATES = 4  # A header with this many dates has a column for each day.
JOINER = " / "  # between the two rows of a header
_BARE_DATE = re.compile(r"(19|20)\d\d([0-5]\d|[01]\d[0-3]\d)")
_ROLES = (
    frozenset().union(*words.DATE, words.YEAR),
    frozenset().union(*words.QUANTITY),
    frozenset().union(*words.SERIES, *words.ITEM, *words.PLACE, {"id"}),
    frozenset().union(*words.PRICE, *words.CLOSED, words.PROMOTION, words.EVENT, words.GROUP),
)


def date_headers(cells: Sequence[object]) -> list[str]:
    """The cells that are dates, if there is a column for each date."""
    texts = list(filter(None, map(cell_text, cells)))
    dates = list(dict.fromkeys(filter(looks_like_date, texts)))
    bare = [text for text in texts if _BARE_DATE.fullmatch(text)]
    if not dates and bare == sorted(set(bare)) and len({text[:3] for text in bare}) <= 2:
        dates = bare
    return dates if len(dates) >= WIDE_DATES and 2 * len(dates) >= len(texts) - 4 else []


def is_wide(cells: Sequence[object]) -> bool:
    return bool(date_headers(cells))


def _keys(cells: Sequence[object]) -> set[str]:
    texts = list(filter(None, map(cell_text, cells)))
    return {*header_keys(texts).values()} - {""}


def _has_periods(cells: Sequence[object]) -> bool:
    """True of a column for each date, or for each of 'week 1', 'week 2', ..."""
    return is_wide(cells) or numbered_run(map(cell_text, cells))[0] in words.PERIODS


def header_score(cells: Sequence[object], options: ReadOptions) -> int:
    """How many kinds of expected column a row names."""
    names = _keys(cells)
    asked = {words.plain(name) for name in options.named_columns()}
    roles = sum(bool((names - asked) & role) for role in _ROLES)
    return (
        roles + len(names & asked) + 2 * _has_periods(cells) + options.merit(map(cell_text, cells))
    )


def names_sales(cells: Sequence[object], options: ReadOptions) -> bool:
    wanted = {words.plain(options.target_col)} if options.target_col else _ROLES[1]
    return _has_periods(cells) or bool(_keys(cells) & wanted)


def names_dates(cells: Sequence[object], options: ReadOptions) -> bool:
    wanted = _ROLES[0] | {words.plain(options.time_col or "date")}
    return _has_periods(cells) or bool(_keys(cells) & wanted)


def find_header(rows: Sequence[Sequence[object]], options: ReadOptions) -> int:
    """The first row that names the most columns, among those about as wide as the table."""
    rows = [row[:_JUDGED_COLUMNS] for row in rows]
    filled = [sum(bool(cell_text(cell)) for cell in row) for row in rows]
    full = [index for index, count in enumerate(filled) if 2 * count > max(filled)] or [0]
    scores = {index: header_score(rows[index], options) for index in full}
    wide = [index for index in full if is_wide(rows[index])]
    if len(wide) > max(1, len(full) / 3):  # Rows of data with several dates each.
        scores |= dict.fromkeys(wide, 0)
    # Data can hold words such as 'Item' too, but a header comes before the first date.
    dated = next((index for index in full if _is_data(rows[index])), len(rows))
    best = max(
        [index for index in full if index < dated and scores[index] > 1] or full,
        key=scores.__getitem__,
    )
    return best if scores[best] else max(full, key=filled.__getitem__)


def _is_data(cells: Sequence[object]) -> bool:
    texts = list(map(cell_text, cells))
    numbers = any(re.fullmatch(r"-?[\d.,]+", text) for text in texts)
    return numbers and any(map(looks_like_date, texts)) and not is_wide(cells)


def names_and_first_row(
    rows: Sequence[Sequence[object]], header: int, positions: Sequence[int] = ()
) -> tuple[list[str], int]:
    """The columns' names, and where the data begins: at the top, if there is no header."""
    cells = rows[header]
    below = rows[header + 1] if header + 1 < len(rows) else ()
    dates = [[looks_like_date(cell_text(c)) for c in row[: len(cells)]] for row in (cells, below)]
    if _is_data(cells) and dates[0] == dates[1]:
        return column_names([""] * len(cells), positions), header
    for top in (header, header - 1):
        if 0 <= top < len(rows) - 1 and (
            joined := _two_rows(rows[top], rows[top + 1], top < header)
        ):
            return column_names(joined, positions), top + 2
    return column_names(cells, positions), header + 1


def _two_rows(upper: Sequence[object], lower: Sequence[object], titled: bool) -> list[str] | None:
    """The names under a header of two rows, as with 'Jan 2024' over 'Qty' and 'Value'.

    If ``titled``, the lower row could be the header alone, and the upper one a title.
    """
    pairs = list(zip_longest(map(cell_text, upper), map(cell_text, lower), fillvalue=""))
    own = [below for above, below in pairs if below and below != above]
    heads = {above for above, _ in pairs if above}
    dated = sum(map(looks_like_date, own))
    if len(own) < 2 or len(heads) < 2 or any(is_number(text) for text in own):
        return None
    if 0 < dated < len(own) / 2 or not all(len(text) < 60 for text in own):
        return None
    spans = any(below and not above for above, below in pairs[1:])
    repeats = len(set(own)) < len(own)
    counts = any(mentions(text, words.QUANTITY_WORDS) for text in own)
    if not (repeats and spans if titled or dated else spans or counts):
        return None
    names, over = [], ""
    for above, below in pairs:
        over = above or (over if below else "")
        if not (over and below) or over == below:
            names.append(below or over)
        elif looks_like_date(f"{over} {below}") and not looks_like_date(over):  # 2024 over Jan
            names.append(f"{over} {below}")
        else:
            names.append(f"{over}{JOINER}{below}")
    filled = list(filter(None, names))
    return names if len(set(filled)) == len(filled) else None


def column_names(cells: Sequence[object], positions: Sequence[int] = ()) -> list[str]:
    """Trimmed names; an empty one becomes 'column 3', and a repeated one 'units (2)'."""
    names: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for position, cell in zip(positions or range(len(cells)), cells, strict=True):
        name = base = " ".join(cell_text(cell).split()) or f"column {position + 1}"
        while name in names:
            copies[base] += 1
            name = f"{base} ({copies[base] + 1})"
        names[name] = None
    return list(names)

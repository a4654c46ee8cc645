"""A partition's plan, from its worker to the files that all partitions share."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from cd.planner.command.partitioned.series import bare_history, series_frame
from cd.planner.command.partitioned.work import Work, pack, unpack
from cd.planner.estimator import DemandPlanner
from cd.planner.notes import Note, counted
from cd.planner.options import ReadOptions
from cd.planner.output.exports import SHEET_ROWS
from cd.planner.output.page.digest import Digest, recent_sales
from cd.planner.plan import Plan
from cd.planner.precision import PART
from cd.planner.purchase import by_supplier, supplier_checks
from cd.planner.reading.cells.table import Table
from cd.planner.reading.columns.roles import Picker

PART_FILE = "forecast/part-{:05}.parquet"
_QUOTED = r"""(?:'[^']*'|"[^"]*")"""
_PARTICULARS = re.compile(rf"{_QUOTED}(?:, (?:{_QUOTED}|\.\.\.))*|\d[\d,.-]*|s\b")


def plan_task(
    table: Table, model: str, holidays: str | None, options: ReadOptions, settings: dict[str, Any]
) -> bytes:
    if settings.get("future", ...) is None:  # The calendar has no row for this partition.
        options = _without_absent_drivers(options, Picker(table, options))
    planner = DemandPlanner(model, holidays, **vars(options)).fit(table)
    del table
    plan, history = planner.plan(**settings), planner._planned
    assert history is not None
    sales = recent_sales(history, len(plan.forecast) // len(history.ids), long_past=False)
    frames = {"series": series_frame(history), "sales": pd.DataFrame({"units": sales.ravel()})}
    shared = supplier_checks(plan.suppliers)  # They hold for all partitions' orders together.
    notes = [(note.kind, note.text, note.roles) for note in planner.notes if note not in shared]
    return pack({"notes": notes}, frames | vars(plan))


def _without_absent_drivers(options: ReadOptions, picker: Picker) -> ReadOptions:
    present: dict[str, Any] = {
        n: picker.present(getattr(options, n)) for n in ("known_cols", "event_cols")
    }
    for name in ("price_col", "closed_col", "stockout_col"):
        present[name] = next(iter(picker.present([getattr(options, name)])), None)
    return replace(options, **present)


@dataclass(frozen=True, eq=False)
class Gathered:
    tables: dict[str, pd.DataFrame]  # with the forecast only if a spreadsheet could hold it
    parts: Mapping[str, bytes]
    digest: Digest
    notes: dict[str, list[Note]]  # by partition

    @property
    def shared(self) -> Sequence[Note]:
        """The notes on all partitions together."""
        return supplier_checks(self.tables["suppliers"])


def gather(
    keys: Mapping[str, str], options: ReadOptions, work: Work, counted_stock: bool
) -> Gathered:
    """One partition's forecast is in memory at a time."""
    tables, notes, headers = defaultdict(list), {}, []
    digest, rows = None, 0
    for name, key in keys.items():
        facts, frames = unpack(work.stored(key))
        series, sales = frames.pop("series"), frames.pop("sales")["units"].to_numpy()
        if counted_stock and "on_hand" not in frames["stock"]:
            frames["stock"] = frames["stock"].assign(on_hand=float("nan"), order_rule="unknown")
        history = bare_history(series, options, sales.reshape(len(series), -1))
        own = Digest.of(Plan(**frames), history, long_past=False)
        digest = digest + own if digest else own
        notes[name] = [Note(*fields) for fields in facts["notes"]]
        headers.append(list(frames["forecast"].columns))
        for kind, frame in frames.items():
            tables[kind].append(frame)
        if (rows := rows + len(frames["forecast"])) > SHEET_ROWS:
            del tables["forecast"]
    assert digest
    columns = _union(headers)
    joined = {"stock": _stacked(tables.pop("stock")), "totals": _totals(tables.pop("totals"))}
    joined |= {kind: _stacked(frames) for kind, frames in tables.items()}
    if len(joined["orders"].columns):
        joined["orders"], joined["suppliers"] = by_supplier(joined["orders"], joined["suppliers"])
    return Gathered(joined, _Parts(list(keys.values()), columns, work), digest, notes)


def _union(headers: list[list[str]]) -> list[str]:
    """Every column, each after the one that it follows in a header that has it."""
    columns: list[str] = []
    for header in sorted(headers, key=len, reverse=True):
        for at, name in enumerate(header):
            if name not in columns:
                columns.insert(columns.index(header[at - 1]) + 1 if at else 0, name)
    return columns


def _with_columns(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    zeros = {name: 0.0 for name in columns if name.startswith(PART) and name not in frame}
    zeros |= {
        name: 0 for name in columns if name.startswith("review_period_") and name not in frame
    }
    return frame.assign(**zeros).filter(columns)


def _stacked(frames: list[pd.DataFrame]) -> pd.DataFrame:
    frames = [frame for frame in frames if len(frame.columns)] or frames
    columns = _union([list(frame.columns) for frame in frames])
    return pd.concat([_with_columns(f, columns) for f in frames], ignore_index=True)[columns]


def _totals(frames: list[pd.DataFrame]) -> pd.DataFrame:
    """Quantiles do not add up, so a group that spans partitions has none."""
    rows, names = (
        pd.concat(frames, keys=range(len(frames)), names=["part", None]),
        ["group_by", "group"],
    )
    rows["step"] = rows.groupby(["part", *names]).cumcount()
    rows["rank"] = pd.factorize(rows["group_by"])[0]
    groups = rows.groupby(["rank", *names, "step"])
    totals = groups.first().assign(ds=groups["ds"].min(), **groups[["series", "forecast"]].sum())
    totals.loc[groups.size() > 1, totals.filter(regex=r"^q[\d.]+$").columns] = float("nan")
    return totals.reset_index()[frames[0].columns]


class _Parts(Mapping[str, bytes]):
    """Made when asked for. All have the same columns, so that the folder reads as one table."""

    def __init__(self, keys: list[str], columns: list[str], work: Work) -> None:
        self._keys = {PART_FILE.format(number): key for number, key in enumerate(keys)}
        self._columns, self._work = columns, work

    def __getitem__(self, name: str) -> bytes:
        forecast = unpack(self._work.stored(self._keys[name]), only="forecast")[1]["forecast"]
        return _with_columns(forecast, self._columns).to_parquet(index=False)

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


def condensed(notes: Mapping[str, list[Note]]) -> list[Note]:
    """One line for notes that differ only in their figures and names. Keys are titles."""
    alike: dict[tuple[str, str], list[tuple[str, str]]] = defaultdict(list)
    for title, own in notes.items():
        for note in own:
            alike[note.kind, _PARTICULARS.sub("", note.text)].append((title, note.text))
    lines = []
    for (kind, _), cases in alike.items():
        titles, texts = (list(dict.fromkeys(side)) for side in zip(*cases, strict=True))
        if len(cases) == len(texts) * len(notes):
            counts = re.search(r"\d", re.sub(_QUOTED, "", texts[0])) and len(notes) > 1
            lines += [Note(kind, f"in each partition, {t}" if counts else t) for t in texts]
        else:
            more = f" (and the like in {counted(len(titles) - 1, 'other partition')})"
            first = [text for title, text in cases if title == titles[0]]
            lines += [
                Note(kind, f"{titles[0]}: {text}{more if titles[1:] else ''}") for text in first
            ]
    return lines

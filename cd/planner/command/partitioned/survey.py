"""A first look at each partition, and from those one way to read them all."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner.command.partitioned.cluster import Cluster, Job
from cd.planner.command.partitioned.series import ID, series_frame
from cd.planner.command.partitioned.split import Catalog
from cd.planner.command.partitioned.work import Work, pack, unpack
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.table import Table
from cd.planner.reading.cells.vocabulary import TOTAL
from cd.planner.reading.columns.roles import Roles, sales_roles
from cd.planner.reading.frequency import STEPS
from cd.planner.reading.sales import read_sales
from cd.planner.reading.sources import open_table

THINNED_ABOVE = 200_000  # rows
_VOTED = ("time_col", "target_col", "id_col", "group_cols", "freq", "date_order", "sales_in")
_FREQUENCY = {step: name for name, step in STEPS.items()}


@dataclass(frozen=True, eq=False)
class Survey:
    """``found`` says how the partition was read, under the names of ``ReadOptions`` and more."""

    found: dict[str, Any]
    series: pd.DataFrame  # a row for each: its id, then its key and group columns


def survey_task(table: Table, options: ReadOptions) -> bytes:
    if len(table) < 1_000 and options.time_col and _is_clutter(table, options.time_col):
        return pack({"clutter": True}, {"series": pd.DataFrame()})
    history, roles, notes = _read_thinned(table, options) or _read(table, options)
    last = _last_date(history)
    if options.freq in ("weekly", "monthly"):  # Days may have been added up.
        with suppress(InputError):
            last = max(last, _last_date(read_sales(table, replace(options, freq=None), Notes())))
    found = {
        "time_col": history.date_column,
        "target_col": roles.target,
        "id_col": history.keys,
        "group_cols": history.groups,
        "freq": _FREQUENCY[history.step_days],
        "date_order": history.date_order,
        "sales_in": "money" if history.money else "units",
        "decimal": "," if any("decimal comma" in note.text for note in notes) else None,
        "end": last,
        "dates_with_sales": int((history.demand > 0).any(axis=0).sum()),
    }
    return pack(found, {"series": series_frame(history)})


def _read(table: Table, options: ReadOptions) -> tuple[History, Roles, Notes]:
    history = read_sales(table, options, notes := Notes())
    return history, sales_roles(open_table(table, options, Notes(), True), options), notes


def _read_thinned(table: Table, options: ReadOptions) -> tuple[History, Roles, Notes] | None:
    """Only a plain table is sure to show the same series and dates in fewer rows."""
    with suppress(InputError):
        if len(table) > THINNED_ABOVE and open_table(table, options, Notes(), True) is table:
            roles, notes = sales_roles(table, options), Notes()
            if roles.target and not roles.log:
                history = read_sales(_thinned(table, roles), _with_roles(options, roles), notes)
                if not any(note.kind in ("summed", "dropped") for note in notes):
                    return history, roles, notes
    return None


def _is_clutter(table: Table, date: str) -> bool:
    """Empty lines, totals, a footer and repeated headers end up as partitions without a date."""
    if date not in table.columns or table.columns[date].where(_has_digit).any():
        return False
    figures = np.any([column.where(_has_digit) for column in table.columns.values()], axis=0)
    totals = np.any([column.where(TOTAL.fullmatch) for column in table.columns.values()], axis=0)
    return bool((figures & ~totals).sum() <= 1)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _last_date(history: History) -> str:
    return str(history.dates(history.n_steps - 1, history.n_steps).max())


def _with_roles(options: ReadOptions, roles: Roles) -> ReadOptions:
    return replace(
        options,
        time_col=roles.date,
        target_col=roles.target,
        id_col=roles.keys,
        group_cols=roles.groups,
    )


def _thinned(table: Table, roles: Roles) -> Table:
    """The first rows, and the first and last of each series and date, with sales and without."""
    assert roles.target
    filled, keep = table.columns[roles.target].where(bool), np.zeros(len(table), dtype=bool)
    positions = np.arange(len(table))
    for names in ([roles.date], roles.keys):
        codes = filled.astype(np.int64)
        for column in map(table.columns.__getitem__, names):
            codes = codes * len(column.values) + column.codes
            if codes.max() > len(table):
                codes = pd.factorize(codes)[0]
        for order in (slice(None), slice(None, None, -1)):
            found = np.zeros(codes.max() + 1, np.intp)
            found[codes[order]] = positions[order]
            keep[found] = True
    keep[: THINNED_ABOVE // 10] = True
    return table.take(keep)


def settle(
    catalog: Catalog, options: ReadOptions, cluster: Cluster, work: Work, notes: Notes
) -> tuple[ReadOptions, dict[str, Survey]]:
    """Options that leave nothing to a partition's own guess, and the surveys under them."""

    def survey(
        names: Sequence[str], options: ReadOptions
    ) -> tuple[dict[str, Survey], dict[str, str]]:
        job = Job(survey_task, lambda: (options,), (options,))
        keys, failed = cluster.run("Checked", dict.fromkeys(names, job), catalog)
        loaded = {name: unpack(work.stored(key)) for name, key in keys.items()}
        return {n: Survey(found, frames["series"]) for n, (found, frames) in loaded.items()}, failed

    surveys, failed = survey(catalog.good(), options)
    # Partitions that only the settled options can read may then turn out to share their ids.
    for _ in range(2):
        dated = {name: one for name, one in surveys.items() if "clutter" not in one.found}
        if not dated or (settled := _voted(dated, catalog, options, notes)) == options:
            break
        options = settled
        _compare_frequencies(dated, catalog, options, notes)
        surveys = {name: one for name, one in dated.items() if _agrees(one, options)}
        again = [name for name in catalog.good() if name not in surveys]
        redone, failed = survey(again, options) if again else ({}, {})
        surveys |= redone
    if "" in failed:
        failed[""] += f" Every row needs its own {quoted(catalog.column)}: fill it in."
    catalog.failed |= failed
    for name in catalog.good():
        if name not in surveys or "clutter" in surveys[name].found:
            _drop_clutter(name, catalog, notes)
        elif TOTAL.fullmatch(name):
            notes.add("check", f"{catalog.title(name)} is planned too. If it is a sum, remove it.")
    surveys = {name: surveys[name] for name in catalog.good()}
    return (_with_origin(surveys, catalog, options, notes) if surveys else options), surveys


def _voted(
    surveys: Mapping[str, Survey], catalog: Catalog, options: ReadOptions, notes: Notes
) -> ReadOptions:
    """Each question goes to the answer with the most rows behind it."""
    chosen: dict[str, Any] = {}
    for question in (*_VOTED, "decimal"):
        votes: Counter[Any] = Counter()
        for name, survey in surveys.items():
            if answer := survey.found[question]:
                votes[tuple(answer) if isinstance(answer, list) else answer] += catalog.rows(name)
        if votes and not (question in ("date_order", "decimal") and getattr(options, question)):
            chosen[question] = votes.most_common(1)[0][0]
    column, keys = catalog.column, chosen.get("id_col", ())
    if column in (chosen["time_col"], chosen.get("target_col")):
        raise InputError(
            f"--partition-by {quoted(column)} would cut every series in pieces. "
            "Choose a column such as the store or the category."
        )
    alike = [one.series[ID] for one in surveys.values() if tuple(one.found["id_col"]) == keys]
    if column not in keys and (not keys or pd.concat(alike).duplicated().any()):
        keys = (column, *keys)
        notes.add("assumed", f"{quoted(column)} is part of the id, as partitions share their ids")
    groups = chosen.get("group_cols", ())
    if column not in groups and keys != (column,):
        groups = (column, *groups)
    chosen |= {"id_col": keys, "group_cols": groups, "count_rows": "target_col" not in chosen}
    return replace(options, **chosen)


def _agrees(survey: Survey, options: ReadOptions) -> bool:
    found = survey.found | {"id_col": tuple(survey.found["id_col"])}
    same = all(
        found[name] == getattr(options, name)
        for name in ("time_col", "target_col", "id_col", "freq")
    )
    labelled = set(options.group_cols) <= set(survey.series.columns)
    return same and labelled and found["date_order"] in (None, options.date_order)


def _compare_frequencies(
    surveys: Mapping[str, Survey], catalog: Catalog, options: ReadOptions, notes: Notes
) -> None:
    """Few sales can look weekly, but weekly sales cannot look daily."""
    order = list(STEPS)
    for name, survey in surveys.items():
        own = survey.found["freq"]
        if own == options.freq or survey.found["dates_with_sales"] < 3:
            continue
        differs = f"its sales look {own}, and most are {options.freq}"
        if order.index(own) < order.index(str(options.freq)):
            catalog.failed[name] = f"{differs}. Export all alike, or plan it apart."
        else:
            notes.add("check", f"{catalog.title(name)}: {differs}. It is read as they are.")


def _drop_clutter(name: str, catalog: Catalog, notes: Notes) -> None:
    what = counted(catalog.rows(name), "row")
    notes.add("dropped", f"{what} without a date, with {catalog.title(name)}")
    del catalog.pieces[name]


def _with_origin(
    surveys: Mapping[str, Survey], catalog: Catalog, options: ReadOptions, notes: Notes
) -> ReadOptions:
    ends = pd.Series({name: pd.Timestamp(one.found["end"]) for name, one in surveys.items()})
    if options.end:
        return options
    origin = ends.max()
    early = ends[
        origin - ends >= pd.Timedelta(days={"daily": 1, "weekly": 7}.get(str(options.freq), 28))
    ]
    notes.add("read", f"the last sales are of {origin.date()}, and every forecast starts after it")
    if len(early):
        notes.add(
            "check",
            f"the sales of {counted(len(early), 'partition')} end before {origin.date()}, and "
            f"count as 0 from then on: {catalog.column} {listed(early.index)}. If the latest "
            f"dates are incomplete, pass --end {early.max().date()}.",
        )
    return replace(options, end=str(origin.date()))

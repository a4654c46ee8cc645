"""From the surveys of all partitions, the one way in which to read them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from cd.errors import InputError
from cd.planner.command.partitioned.catalog import Catalog
from cd.planner.command.partitioned.cluster import Cluster, Job
from cd.planner.command.partitioned.results import condensed
from cd.planner.command.partitioned.series import ID
from cd.planner.command.partitioned.survey import Survey, survey_task
from cd.planner.command.partitioned.work import Work
from cd.planner.notes import Note, Notes, counted, listed, quoted
from cd.planner.options import STEPS, ReadOptions
from cd.planner.reading.cells.dates import day_text
from cd.planner.reading.cells.vocabulary import GROUP, PLACE, TOTAL, plain
from cd.planner.reading.frequency import CLOSEST
from cd.planner.reading.gaps import BUSY_ROWS
from cd.planner.reading.timeline import stray_days
from cd.planner.unsettled import UnsettledError

_SHAPING = ("time_col", "target_col", "id_col", "freq", "sales_sign")
_VOTED = (*_SHAPING, "group_cols", "date_order", "sales_in")


def settle(
    catalog: Catalog, given: ReadOptions, cluster: Cluster, work: Work, notes: Notes
) -> tuple[ReadOptions, dict[str, Survey]]:
    """Options that leave nothing to a partition's own guess, and the surveys under them."""

    def survey(names: Sequence[str]) -> tuple[dict[str, Survey], dict[str, InputError]]:
        job = Job(survey_task, lambda: (options,), (options,))
        keys, failed = cluster.run("Checked", dict.fromkeys(names, job), catalog)
        return {name: Survey.of(work.stored(key)) for name, key in keys.items()}, failed

    def with_sales() -> dict[str, Survey]:
        return {name: one for name, one in sorted(surveys.items()) if "nothing" not in one.found}

    options = given
    surveys, failed = survey(catalog.good())
    first = with_sales()
    # Partitions that only the settled options can read may then turn out to share their ids.
    for _ in range(2):
        sold = with_sales()
        if not sold or (settled := _voted(sold, catalog, options, notes)) == options:
            break
        options = settled
        _compare_frequencies(sold, catalog, options, notes)
        surveys = {name: one for name, one in sold.items() if _agrees(one, options)}
        redone, failed = survey([name for name in catalog.good() if name not in surveys])
        surveys |= redone
    if not with_sales():
        _ask_once(list(failed.values()))
    catalog.fail(failed)
    for name in catalog.good():
        if rows := surveys[name].found.get("nothing"):
            what = counted(catalog.rows(name), "row")
            notes.add("dropped", f"{what} {rows}, with {catalog.title(name)}")
            del catalog.pieces[name]
        elif TOTAL.fullmatch(name):
            notes.add("check", f"{catalog.title(name)} is planned too. If it is a sum, remove it.")
    if surveys := {name: surveys[name] for name in catalog.good()}:
        _tell_guesses(first, catalog, options, notes)
        notes.account("sales", surveys[max(surveys, key=catalog.rows)].found["columns"])
        options = _within_dates(surveys, catalog, options, notes)
    return options, {name: surveys[name] for name in catalog.good()}


def _tell_guesses(
    surveys: Mapping[str, Survey], catalog: Catalog, options: ReadOptions, notes: Notes
) -> None:
    """Those of the partitions whose own guess became the rule for all."""
    guesses = {
        catalog.title(name): [Note(*pair) for pair in one.found["guesses"]]
        for name, one in surveys.items()
        if one.found["target_col"] == options.target_col
    }
    notes.extend(note for note in condensed(guesses) if note not in notes)


def _ask_once(errors: list[InputError]) -> None:
    """Where no partition can be read without a flag, one command gives it for all."""
    if asked := [error for error in errors if isinstance(error, UnsettledError) and error.lifted]:
        commonest = Counter(repr(error.choices) for error in asked).most_common(1)[0][0]
        raise next(error for error in asked if repr(error.choices) == commonest)


def _voted(
    surveys: Mapping[str, Survey], catalog: Catalog, options: ReadOptions, notes: Notes
) -> ReadOptions:
    """Each question goes to the answer with the most rows behind it."""
    chosen: dict[str, Any] = {}
    for question in _VOTED:
        votes: Counter[Any] = Counter()
        for name, survey in surveys.items():
            if answer := survey.found[question]:
                votes[tuple(answer) if isinstance(answer, list) else answer] += catalog.rows(name)
        if votes:
            chosen[question] = votes.most_common(1)[0][0]
    column, keys = catalog.column, chosen.get("id_col", ())
    if column in (chosen["time_col"], chosen.get("target_col")):
        raise InputError(
            f"--partition-by {quoted(column)} would cut every series in pieces. "
            "Choose a column such as the store or the category."
        )
    alike = [one for one in surveys.values() if tuple(one.found["id_col"]) == keys]
    if column not in keys and (not keys or _share_ids(alike, column, keys)):
        keys = (column, *keys)
        notes.add("assumed", f"{quoted(column)} is part of the id, as partitions share their ids")
    groups = chosen.get("group_cols", ())
    if column not in groups and keys != (column,):
        groups = (column, *groups)
    # What is a receipt in one partition is no sale in another, where nothing else shows it.
    left_out = {text for survey in surveys.values() for text in survey.found["where"]}
    chosen["where"] = (*options.where, *sorted(left_out - set(options.where)))
    chosen |= {"id_col": keys, "group_cols": groups, "count_rows": "target_col" not in chosen}
    return replace(options, **chosen)


def _share_ids(surveys: list[Survey], column: str, keys: Sequence[str]) -> bool:
    """Stores share their items. An item that changed its category must not be planned twice."""
    series = pd.concat([one.spans.assign(id=one.series[ID]) for one in surveys])
    shared = series[series["id"].duplicated(keep=False)].groupby("id")
    if not shared.ngroups:
        return False
    moved = shared["first"].max() >= shared["last"].min()
    is_place = any(plain(column) in tier for tier in PLACE)
    if plain(column) in GROUP or (moved.all() and not is_place):
        raise InputError(
            f"{counted(len(moved), 'series')} ({listed(moved.index)}) have more than one "
            f"{quoted(column)}, and would be planned once in each. Give all their rows the latest "
            "one, or partition by another column. If they are different things, pass --id-col "
            f"{' '.join(map(quoted, (column, *keys)))}."
        )
    return True


def _agrees(survey: Survey, options: ReadOptions) -> bool:
    found = survey.found | {"id_col": tuple(survey.found["id_col"])}
    same = all(found[name] == getattr(options, name) for name in _SHAPING)
    labelled = set(options.group_cols) <= set(survey.series.columns)
    sorted_alike = {text for text in options.where if "!=" in text} == set(found["where"])
    return same and labelled and sorted_alike and found["date_order"] in (None, options.date_order)


def _compare_frequencies(
    surveys: Mapping[str, Survey], catalog: Catalog, options: ReadOptions, notes: Notes
) -> None:
    """Few sales can look weekly, but weekly sales cannot look daily."""
    step = STEPS[str(options.freq)]
    for name, survey in surveys.items():
        own, closest = survey.found["freq"], survey.found["closest"]
        if own == options.freq or not closest:
            continue
        differs = f"its sales look {own}, and most are {options.freq}"
        if closest < CLOSEST[step]:
            catalog.failed[name] = f"{differs}. Export all alike, or plan it apart."
        elif STEPS[own] > step:
            notes.add("check", f"{catalog.title(name)}: {differs}. It is read as they are.")


def _within_dates(
    surveys: Mapping[str, Survey], catalog: Catalog, options: ReadOptions, notes: Notes
) -> ReadOptions:
    """Mistyped dates and the forecast's origin are judged on all partitions together."""
    days = pd.concat([one.days for one in surveys.values()]).groupby("day")
    counts: dict[Any, int] = days["rows"].sum().to_dict()
    cells = days["cell"].first().to_dict()
    log = any(one.found["log"] for one in surveys.values())
    try:
        strays = stray_days(counts, cells.__getitem__, log, options, notes)
    except UnsettledError as error:
        raise UnsettledError(error.problem, error.choices, lifted=True) from None
    usual = sorted(set(counts) - set(strays))
    if options.freq != "daily":  # Only so much of it that a corrected row replans no other.
        catalog.days = {day: min(counts[day], BUSY_ROWS) for day in usual}
    ends = {}
    for name, survey in surveys.items():
        own = survey.days["day"][~survey.days["day"].isin(strays)]
        if len(own):
            ends[name] = survey.found["end"] if len(own) == len(survey.days) else own.max()
        else:
            del catalog.pieces[name]
    if min(counts) < usual[0]:
        options = replace(options, start=day_text(usual[0]))
    return options if options.end else _with_origin(pd.Series(ends), catalog, options, notes)


def _with_origin(
    ends: pd.Series, catalog: Catalog, options: ReadOptions, notes: Notes
) -> ReadOptions:
    origin = day_text(ends.max())
    early = ends[ends.max() - ends >= {"daily": 1, "weekly": 7}.get(str(options.freq), 28)]
    notes.add("read", f"the last sales are of {origin}, and every forecast starts after it")
    if len(early):
        notes.add(
            "check",
            f"the sales of {counted(len(early), 'partition')} end before {origin}, and "
            f"count as 0 from then on: {catalog.column} {listed(early.index)}. If the latest "
            f"dates are incomplete, pass --end {day_text(early.max())}.",
        )
    return replace(options, end=origin)

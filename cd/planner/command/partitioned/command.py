"""The steps of a partitioned plan: split, settle how to read, plan, gather."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections import ChainMap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from cd.errors import InputError
from cd.planner.command.arguments import (
    output_folder,
    plan_settings,
    reading_settings,
    source_name,
)
from cd.planner.command.console import show
from cd.planner.command.partitioned.catalog import Catalog
from cd.planner.command.partitioned.cluster import Cluster, Job
from cd.planner.command.partitioned.folder import find_files
from cd.planner.command.partitioned.results import condensed, gather, plan_task
from cd.planner.command.partitioned.series import ID, bare_history
from cd.planner.command.partitioned.settle import settle
from cd.planner.command.partitioned.side_tables import SIDE_TABLES, fingerprint, open_side_tables
from cd.planner.command.partitioned.split import split
from cd.planner.command.partitioned.survey import Survey
from cd.planner.command.partitioned.work import Work
from cd.planner.command.plan_files import FORECAST_FILES, plan_files, summary
from cd.planner.estimator import DemandPlanner
from cd.planner.notes import Note, Notes, counted, listed
from cd.planner.options import ReadOptions
from cd.planner.output.folder import notes_bytes
from cd.runtime.terminal import say

INCOMPLETE = 3  # the exit status when the plan lacks some partitions
_MOST_NAMED = 20


def forecast(arguments: Namespace) -> int:
    folder = output_folder(arguments, FORECAST_FILES)
    reading = reading_settings(arguments)
    DemandPlanner(arguments.model, arguments.holidays, **reading)  # Refuses bad settings at once.
    given, notes = ReadOptions(**reading), Notes()
    sides = [path for name in SIDE_TABLES if (path := getattr(arguments, name))]
    files = find_files(arguments.file, arguments.out, sides, notes)
    source = source_name(arguments)
    with Work(arguments.out) as work:
        with Cluster(arguments.scheduler, arguments.workers, work, source) as cluster:
            catalog = split(files, arguments.partition_by, given, work, notes)
            options, surveys = settle(catalog, given, cluster, work, notes)
            _need_some(catalog)
            jobs = _jobs(arguments, surveys, options, given, notes)
            show(notes)
            keys, failed = cluster.run("Planned", jobs, catalog)
        catalog.fail(failed)
        _need_some(catalog)

        gathered = gather(keys, options, work, counted_stock=arguments.stock is not None)
        own = {catalog.title(name): lines for name, lines in gathered.notes.items()}
        faults, summed_up = _faults(catalog), [*condensed(own), *gathered.shared]
        show(summed_up)
        first = [*(Note("check", fault) for fault in faults), *notes]
        each = [Note(n.kind, f"{title}: {n.text}") for title, lines in own.items() for n in lines]
        contents = plan_files(gathered.tables, gathered.digest, [*first, *summed_up], arguments)
        contents["notes.txt"] = notes_bytes([*arguments.checks, *first, *gathered.shared, *each])
        folder.write(ChainMap(contents, gathered.parts))  # type: ignore[arg-type]
        work.clear(keep_used=bool(faults))
    say(
        f"\n{summary(gathered.digest, arguments)}\nWrote {', '.join(contents)} and "
        f"{counted(len(keys), 'Parquet part')} under forecast/ in {arguments.out}"
    )
    if not faults:
        return 0
    print(
        "cd-plan: the plan is incomplete.",
        *faults[:_MOST_NAMED],
        "notes.txt lists all faults. Mend them and run again: finished partitions are kept.",
        sep="\n",
        file=sys.stderr,
    )
    return INCOMPLETE


def _jobs(
    arguments: Namespace,
    surveys: Mapping[str, Survey],
    options: ReadOptions,
    given: ReadOptions,
    notes: Notes,
) -> dict[str, Job]:
    frames = [survey.series for survey in surveys.values()]
    series = pd.concat(frames, ignore_index=True)
    if (twice := series[ID].duplicated()).any():
        raise InputError(
            f"Series {listed(series[ID][twice])} are in more than one partition. "
            f"Add {arguments.partition_by!r} to --id-col."
        )
    settings = plan_settings(arguments)
    paths = {name: path for name in SIDE_TABLES if (path := settings.pop(name))}
    partition_of = np.arange(len(frames)).repeat([len(frame) for frame in frames])
    sides = open_side_tables(paths, bare_history(series, options), partition_of, given, notes)
    common = arguments.model, arguments.holidays, options

    def job(number: int) -> Job:
        def shares() -> dict[str, Any]:
            return {name: side.share(number) for name, side in sides.items()}

        seen = {name: fingerprint(share) for name, share in shares().items()}
        return Job(plan_task, lambda: (*common, settings | shares()), (*common, settings, seen))

    return {name: job(number) for number, name in enumerate(surveys)}


def _faults(catalog: Catalog) -> list[str]:
    return [
        *(f"No plan for {catalog.title(n)}: {why}" for n, why in sorted(catalog.failed.items())),
        *(
            f"A file is left out, so any partition in it lacks those sales: {why}"
            for why in catalog.unread
        ),
    ]


def _need_some(catalog: Catalog) -> None:
    if not catalog.good():
        raise InputError("\n".join(["No partition could be planned.", *_faults(catalog)[:3]]))

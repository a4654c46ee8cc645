"""The sales' own columns of promotions, prices and the like, where they can be known ahead."""

from __future__ import annotations

import numpy as np

from cd.errors import InputError
from cd.panel import Floats
from cd.planner.history import Driver, History
from cd.planner.notes import Notes, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading import gaps
from cd.planner.reading.cells.table import Table
from cd.planner.reading.columns.drivers import agreement_with_sales, onto_grid, read_driver
from cd.planner.reading.columns.known import STOPPAGES, check_foreseeable
from cd.planner.reading.columns.picker import Picker
from cd.planner.reading.columns.roles import KINDS, Roles
from cd.planner.reading.frequency import Placed
from cd.planner.reading.outages import read_outages


def read_planned(
    table: Table, roles: Roles, history: History, rows: Placed, options: ReadOptions, notes: Notes
) -> dict[str, Driver]:
    ahead = int(np.clip(rows.steps.max() + 1 - history.n_steps, 0, history.longest_horizon))
    shape = (len(history.ids), history.n_steps + ahead)
    picker = Picker(table, options)
    named, known = picker.present(options.named_drivers()), picker.present(options.known_cols)
    unsold = gaps.unsold_steps(history, rows.has_row) if roles.drivers else None
    drivers = {}
    sold_rows_only = unsold is not None and rows.has_row[unsold].mean() < 0.1
    for name, kind in roles.drivers.items():
        if kind == "price" and sold_rows_only and not (ahead or name in named):
            _note_partial(name, False, notes)  # Before reading it, so that its slips do no harm.
            continue
        if kind in STOPPAGES and name in known:
            notes.add("read", f"{quoted(name)} as {KINDS[kind]}: nothing sells when it says so")
        if kind in ("stockout", "in_stock"):
            try:
                grid = read_outages(table, name, kind, history, rows, shape, options, notes)
                drivers[name] = Driver(kind, grid)
            except InputError as error:  # 'Days in stock' may be the age of the stock.
                if name in named or picker.key[name] in STOPPAGES[kind][0]:
                    raise
                notes.add("check", f"column {quoted(name)} is not used. {error}")
            continue
        values, names = read_driver(table, name, kind, options.decimal, notes)
        if kind == "measure":
            check_foreseeable(table, name, values, rows.sales, rows.series, notes)
        elif kind == "promotion" and name not in named and _holds_amounts(name, values, notes):
            continue
        if kind in ("price", "promotion") and _is_line_total(
            table, name, name in named, values, rows, notes
        ):
            continue
        grid = onto_grid(kind, values, rows.series, rows.steps, shape, rows.axis.summed)
        partial = False
        if kind in ("price", "promotion", "event") and unsold is not None:
            partial = sold_rows_only or gaps.lacking_when_unsold(grid, history, unsold)
        if partial and kind != "price" and (shared := gaps.shared_by_all(grid)) is not None:
            notes.add("filled", f"dates without a row, with other series' {quoted(name)}")
            grid, partial = shared, False
        if kind == "measure" and (shared := gaps.shared_by_all(grid)) is not None:
            grid = shared  # Such as the weather: it holds for a series without a row too.
        if kind == "promotion" and roles.log:
            partial = partial or gaps.differs_by_line(values, rows.series, rows.axis.days)
        kept = not partial or name in named or bool((grid[:, history.n_steps :] > 0).any())
        if partial:
            _note_partial(name, kept, notes)
        if kept:
            drivers[name] = Driver(kind, grid, names)
    return drivers | _before_launch(history, rows, shape, notes)


def _before_launch(
    history: History, rows: Placed, shape: tuple[int, int], notes: Notes
) -> dict[str, Driver]:
    """A series with no past is closed until its first row."""
    new = history.start >= history.n_steps
    first = np.full(len(new), shape[1])
    ahead = new[rows.series] & (rows.steps >= history.n_steps)
    np.minimum.at(first, rows.series[ahead], rows.steps[ahead])
    if not (later := new & (first > history.n_steps)).any():
        return {}
    notes.add("assumed", f"no sales before the first row of {listed(history.ids[later])}")
    steps = np.arange(shape[1])
    waiting = later[:, None] & (steps >= history.n_steps) & (steps < first[:, None])
    return {"before launch": Driver("closed", waiting.astype(np.float32))}


def _holds_amounts(name: str, values: Floats, notes: Notes) -> bool:
    if amounts := bool(((values > 100) & (values % 1 > 0)).any()):
        notes.add(
            "ignored",
            f"{quoted(name)} holds amounts, not a flag or a rate. If they are planned, name it in "
            "--known-cols.",
        )
    return amounts


def _is_line_total(
    table: Table, name: str, named: bool, values: Floats, rows: Placed, notes: Notes
) -> bool:
    if agreement_with_sales(values, rows.sales, rows.series) < 0.9:
        return False
    problem = (
        f"{quoted(name)} rises in step with sales, like a line total, so it cannot be "
        "known in advance. Give a unit price or a discount rate instead."
    )
    if named:
        raise InputError(f"{table.source}: {problem}")
    notes.add("ignored", problem)
    return True


def _note_partial(name: str, kept: bool, notes: Notes) -> None:
    """Such a column would foretell the very sales that it records, unless the user plans it."""
    outcome = "its effect is overstated and backtests are flattered" if kept else "it is not used"
    notes.add(
        "check" if kept else "ignored",
        f"{quoted(name)} is known only where something sold, so {outcome}. If it is planned, give "
        "its whole calendar, past included, with --future.",
    )

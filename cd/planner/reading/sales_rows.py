"""The rows of a table that state a sale or plan a date."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from cd.errors import InputError
from cd.panel import Floats
from cd.planner.notes import Notes, counted, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading import order_lines, timeline
from cd.planner.reading.cells.conditions import conditions, picked_rows
from cd.planner.reading.cells.dates import Dates, day_number, read_date_column
from cd.planner.reading.cells.numbers import read_numbers
from cd.planner.reading.cells.table import Codes, Mask, Table
from cd.planner.reading.clutter import drop_clutter, drop_total_series
from cd.planner.reading.columns.clues import joint_codes
from cd.planner.reading.columns.kinds import is_headed
from cd.planner.reading.columns.roles import Roles
from cd.planner.reading.ledger import Ledger

_ROWS_A_SLIP = 100  # One row in so many may have a date that is none.


class NoSalesError(InputError):
    """``planned``: there are rows, but they only plan dates."""

    def __init__(self, message: str, planned: bool = False) -> None:
        super().__init__(message)
        self.planned = planned


@dataclass(frozen=True, eq=False)
class SalesRows:
    table: Table
    dates: Dates
    sales: Floats
    sorted_by: list[str]  # the columns that told sales from other rows
    left_out: list[str]  # the kinds of row that are no sales, as values of --where
    sign: str  # as --sales-sign

    def take(self, rows: Mask) -> SalesRows:
        dates = replace(self.dates, days=self.dates.days[rows], unread=self.dates.unread[rows])
        return replace(self, table=self.table.take(rows), dates=dates, sales=self.sales[rows])


def sales_rows(
    table: Table, roles: Roles, with_stock: bool, options: ReadOptions, notes: Notes
) -> SalesRows:
    if roles.target in table.merged:
        raise InputError(
            f"{table.source}, {table.merged[str(roles.target)]}: a merged cell gives one sales "
            "figure for several rows. Unmerge it, and give each row its own."
        )
    statuses = order_lines.status_columns(table, roles, options)
    asked = [one.column for one in conditions(table, options.where)]
    headed = [name for name in table.columns if is_headed(name) and name not in roles.used()]
    table = order_lines.carry_down(table, roles, [*statuses, *asked, *headed], notes)
    table = drop_clutter(table, roles, notes)
    table = order_lines.name_variants(table, roles, options, notes)
    table = order_lines.name_blank_items(table, roles, options, notes)
    table = order_lines.drop_incomplete(table, roles, notes)
    dates = read_date_column(table, roles.date, options, notes, slips=len(table) // _ROWS_A_SLIP)
    picked, sales = picked_rows(table, options.where, notes), np.ones(len(table))
    if roles.target and picked.any():
        sales[picked] = read_numbers(
            table.take(picked), roles.target, options.decimal, notes, per=roles.keys
        )
    standing = ~dates.unread & order_lines.standing_sales(table, statuses, sales, options, notes)
    ledger = Ledger(table, roles, sales, standing & picked, options, notes)
    ledger.sort()
    keep = ledger.demand
    if with_stock and set(asked) <= {*headed, *ledger.columns} and (standing & ~keep).any():
        # A receipt sells nothing, but its row has the stock that it left.
        series = joint_codes(table, roles.keys)
        sales[~keep] = 0
        keep = standing & np.isin(series, series[keep])
    keep &= _within_window(table, roles, dates.days, sales, keep, options, notes)
    keep &= drop_total_series(table, roles, dates.days, sales * keep, notes)
    if not (observed := keep & ~np.isnan(sales)).any():
        raise NoSalesError(
            f"{table.source} has no sales in column {quoted(roles.target or roles.date)}"
            f"{' between --start and --end' if options.start or options.end else ''}"
            f"{'' if standing.all() else ' that are not cancelled'}"
            f"{', only receipts and the like' if ledger.left_out else ''}. "
            "Check the export, or choose the column with --target-col.",
            planned=bool(keep.any()),
        )
    if not table.parted_by:  # Whether a date is far from the others shows only in the whole.
        strays = timeline.stray_days(
            timeline.rows_by_day(dates.days[observed]),
            lambda day: table.describe(roles.date, observed & (dates.days == day)),
            roles.log,
            options,
            notes,
        )
        keep &= ~(observed & np.isin(dates.days, strays))
    sorted_by = [*statuses, *asked, *ledger.columns, *filter(None, [roles.receipts])]
    return SalesRows(table, dates, sales, sorted_by, ledger.left_out, ledger.sign).take(keep)


def _within_window(
    table: Table,
    roles: Roles,
    days: Codes,
    sales: Floats,
    rows: Mask,
    options: ReadOptions,
    notes: Notes,
) -> Mask:
    """The rows to keep. Rows after --end stay as the future calendar, and lose their sales."""
    keep = rows & (days >= day_number(options.start)) if options.start else rows
    if early := int((rows & ~keep).sum()):
        notes.add("dropped", f"{counted(early, 'row')} before {options.start}")
    late = days > day_number(options.end) if options.end else np.zeros(len(table), dtype=bool)
    if hidden := int((rows & late & ~np.isnan(sales)).sum()):
        notes.add("dropped", f"the sales in {counted(hidden, 'row')} after {options.end}")
        sales[late] = np.nan
    timeline.refuse_impossible_years(table, roles.date, days, keep & ~late)
    return keep

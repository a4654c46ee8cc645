"""The role of every column of the sales, as the settings file states it."""

from __future__ import annotations

from collections.abc import Mapping

from cd.planner.history import History
from cd.planner.options import ReadOptions
from cd.planner.reading.cells import vocabulary as words
from cd.planner.reading.cells.table import Table
from cd.planner.reading.columns import clues
from cd.planner.reading.columns.kinds import is_headed
from cd.planner.reading.columns.picker import Picker
from cd.planner.reading.columns.roles import Roles
from cd.planner.reading.order_lines import VARIANT

_FLAGGED = {"promotion": "known", "measure": "known", "open": "closed", "in_stock": "stockout"}
_STANDING_BY = VARIANT.union(*words.ITEM_NAME)  # They name an item whose SKU is blank.


def column_roles(
    loaded: Table,
    table: Table,
    roles: Roles,
    history: History,
    stocked: Mapping[str, str],
    sorted_by: list[str],
) -> dict[str, str]:
    """'auto' marks a column that no flag names, but that it may do harm to ignore."""
    picker = Picker(table, ReadOptions())
    given = dict.fromkeys(filter(None, (*sorted_by, roles.order, *roles.drivers)), "auto")
    given |= {name: field for field, name in stocked.items()}
    for name, driver in history.drivers.items():
        given[name] = _FLAGGED.get(driver.kind, driver.kind)
    # Naming a place as a group would end the search for the other groups.
    given |= dict.fromkeys(roles.groups, "auto") | {roles.date: "date", roles.target or "": "sales"}
    # A category that is named as an id would no longer be found as a group.
    nameable = all(
        key in loaded.columns and picker.key[key] not in words.GROUP for key in roles.keys
    )
    given |= dict.fromkeys(roles.keys, "id" if nameable else "auto")

    def role(name: str) -> str:
        if name in given or name not in table.columns:
            return given.get(name, "auto")
        timed = picker.words_in(name) <= clues.CALENDAR
        if timed or is_headed(name) or picker.key[name] in _STANDING_BY:
            return "auto"
        return "unused" if picker.has_values(name) else "empty"

    # A wide layout has new columns in each export.
    names = [name for name in loaded.columns if name in table.columns or not table.headed_by]
    names.sort(key=lambda name: roles.keys.index(name) if name in roles.keys else len(roles.keys))
    return {name: role(name) for name in names}

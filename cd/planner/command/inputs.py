"""The four inputs together: the roles that settings give them, and all that a refusal needs."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from cd.errors import InputError
from cd.planner.command.arguments import reading_settings
from cd.planner.command.console import show
from cd.planner.command.settings import SALES_ROLES, SIDE_INPUTS, UNNAMED, named_in
from cd.planner.notes import Note, Notes, listed, quoted
from cd.planner.options import LISTS, ReadOptions, flag, pairs
from cd.planner.reading.calendar import add_calendar
from cd.planner.reading.cells.names import numbered_run
from cd.planner.reading.cells.spellings import looks_like_date
from cd.planner.reading.cells.vocabulary import plain
from cd.planner.reading.columns.schemas import CALENDAR, ORDERS, STOCK, role_in_sales
from cd.planner.reading.files.header import JOINER, date_headers
from cd.planner.reading.open_orders import read_open_orders
from cd.planner.reading.sales import read_sales
from cd.planner.reading.sides.side import UNUSED, load_side
from cd.planner.reading.sources import load_table
from cd.planner.reading.stock_list import read_stock
from cd.planner.unsettled import UnsettledError, in_one_message

_SCHEMAS = {"stock": STOCK, "open_orders": ORDERS, "future": CALENDAR}
_SAME_AMOUNT = {"available": "on_hand", "outstanding": "quantity"}


def apply_roles(arguments: Namespace) -> None:
    """Turns the settings' roles into flags, for the columns that the exports still have."""
    for name, saved in arguments.columns.items():
        if name != "sales" and not getattr(arguments, name, None):
            if name in arguments:
                _check(arguments, f"has roles for {flag(name)}, but no such file was given")
            continue
        roles = dict(saved)
        with suppress(InputError):  # The run itself says what is wrong with the file.
            roles = _still_present(arguments, name, saved, _columns(arguments, name, list(saved)))
        if name == "sales":
            _name_sales(arguments, roles)
        else:
            _name_side(arguments, name, roles)
    show(arguments.checks)


def _check(arguments: Namespace, text: str) -> None:
    arguments.checks.append(Note("check", f"{arguments.settings} {text}"))


def _columns(arguments: Namespace, name: str, expected: list[str]) -> list[str]:
    options = ReadOptions(**reading_settings(arguments))
    if name != "sales":
        table, _ = load_side(_SCHEMAS[name], getattr(arguments, name), options, Notes(), expected)
        return list(table.columns)
    options = replace(options, id_col=expected)
    if getattr(arguments, "partition_by", None) is None:
        return list(load_table(arguments.file, options, Notes(), with_sales=True).columns)
    from cd.planner.command.partitioned.batches import batches
    from cd.planner.command.partitioned.folder import find_files

    sides = [path for side in SIDE_INPUTS if (path := getattr(arguments, side))]
    names: dict[str, None] = {}
    files = find_files(arguments.file, arguments.out, sides, Notes())
    for file in files[:1] + files[1:][-1:]:
        batch = next(batches(file, options, Notes()), None)
        names |= dict.fromkeys([*(batch.column_names if batch else ()), *file.constants])
    return [name for name in names if not name.startswith(" ")]


def _still_present(
    arguments: Namespace, name: str, saved: Mapping[str, str], present: Sequence[str]
) -> dict[str, str]:
    """The roles under the export's own spelling, with a check if its columns differ."""
    spelled = {column.casefold(): column for column in present}
    now = {one: one if one in present else spelled.get(one.casefold()) for one in saved}
    periods = {*date_headers(present), *numbered_run(present)[1]}  # as in a wide layout

    def differing(columns: Sequence[str]) -> list[str]:
        dated = (any(map(looks_like_date, column.split(JOINER))) for column in columns)
        return [
            one for one, skip in zip(columns, dated, strict=True) if not (skip or one in periods)
        ]

    gone = differing([one for one in saved if now[one] is None])
    new = differing([one for one in present if one not in now.values()])
    if name == "sales" and not {"id", "sales"} & {*saved.values()}:
        new = []  # A column for each product.
    if gone or new:
        changes = [f"no longer has {listed(gone, 30)}"] if gone else []
        changes += [f"now has {listed(new, 30)}"] if new else []
        path = arguments.file if name == "sales" else getattr(arguments, name)
        _check(
            arguments,
            f"was made for columns that differ: {path.name} {', and '.join(changes)}. The roles "
            "that this leaves open are worked out afresh: check them, and correct the settings.",
        )
    # What is left of a key would merge series.
    broken = {saved[one] for one in gone if saved[one] in ("id", "date")}
    return {
        column: saved[one] for one, column in now.items() if column and saved[one] not in broken
    }


def _name_sales(arguments: Namespace, roles: Mapping[str, str]) -> None:
    for column, role in roles.items():
        if role not in (*SALES_ROLES, *UNNAMED, role_in_sales(column)):
            raise InputError(
                f"{arguments.settings}: {quoted(column)} of the sales cannot be {quoted(role)}. "
                f"Choose from {', '.join((*SALES_ROLES, *UNNAMED))}. A column of stock or terms "
                "goes by its header there, such as on_hand."
            )
    typed = {name: named_in(arguments, name) for name in SALES_ROLES.values()}
    taken = {plain(part) for named in typed.values() for n in named for part in (n, *n.split("+"))}
    taken |= {plain(text.partition("=")[0]) for text in arguments.where or ()}
    shared = {plain(one) for one in (*typed["group_cols"], *typed["id_col"])}
    taken |= {plain(getattr(arguments, "partition_by", None) or "")}
    shared |= {plain(getattr(arguments, "partition_by", None) or "")}
    for role, name in SALES_ROLES.items():
        free = taken - shared if role in ("id", "group") else taken
        named = [one for one, own in roles.items() if own == role and plain(one) not in free]
        if not named or (role == "sales" and arguments.count_rows):
            continue
        if name in LISTS and role != "id":
            setattr(arguments, name, [*typed[name], *named])
        elif not typed[name]:
            if named[1:] and role not in ("id", "date"):
                raise InputError(
                    f"{arguments.settings}: {listed(named)} of the sales are both {quoted(role)}. "
                    f"Make one {quoted(UNUSED)}."
                )
            setattr(arguments, name, named if role == "id" else "+".join(named))


def _name_side(arguments: Namespace, name: str, roles: Mapping[str, str]) -> None:
    def base(role: str) -> str:
        return _SAME_AMOUNT.get(bare := role.partition(":")[0], role if bare == "id" else bare)

    own = f"{SIDE_INPUTS[name]}_col"
    typed = getattr(arguments, own) or []
    taken = {base(role) for role, _ in pairs(typed)}
    known = [*(role.name for role in _SCHEMAS[name].roles), "id", UNUSED, *UNNAMED]
    if odd := [role for role in roles.values() if role.partition(":")[0] not in known]:
        raise InputError(
            f"{arguments.settings}: {quoted(odd[0])} under [columns.{name}] is no role. Choose "
            f"from {', '.join(known)}."
        )
    saved = [
        f"{UNUSED if base(role) in taken else role}={column}"
        for column, role in roles.items()
        if role not in UNNAMED
    ]
    setattr(arguments, own, [*saved, *typed])


def with_all_that_is_needed(error: UnsettledError, arguments: Namespace) -> InputError:
    """Reads on through the other inputs, so that the command which is suggested does run."""
    stock, orders, future = (getattr(arguments, name, None) for name in SIDE_INPUTS)
    if not (stock or orders or future) or getattr(arguments, "partition_by", None) is not None:
        return error

    def read(options: ReadOptions) -> None:
        history = read_sales(arguments.file, options, Notes())
        if stock:
            history = read_stock(stock, history, options, Notes()).history
        read_open_orders(orders, history, options, Notes())
        if future:
            add_calendar(history, future, history.n_steps + 1, options, Notes())

    try:
        in_one_message(read, ReadOptions(**reading_settings(arguments)))
    except InputError as whole:
        return whole
    return error

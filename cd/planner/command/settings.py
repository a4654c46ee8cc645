"""The settings file: any flags, and the role of each input's columns, as TOML."""

from __future__ import annotations

import argparse
import tomllib
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from cd.errors import InputError
from cd.planner.command.flags import make_parser
from cd.planner.notes import Note, quoted
from cd.planner.options import LISTS, PAIRS, SWITCHES, flag, pairs

FILE_NAME = "settings.toml"
VERSION = 1
# An input -> the first word of its own flags. The names are those of the arguments too.
SIDE_INPUTS = {"stock": "stock", "open_orders": "order", "future": "future"}
SALES_ROLES = {"date": "time_col", "sales": "target_col", "id": "id_col", "group": "group_cols"}
SALES_ROLES |= {"known": "known_cols", "event": "event_cols", "unused": "ignore_cols"}
SALES_ROLES |= {role: f"{role}_col" for role in ("price", "closed", "stockout")}
UNNAMED = ("auto", "empty")  # The reader decides afresh.

_PATHS = (*SIDE_INPUTS, "out")
_NO_FLAGS = ("command", "file", "settings", "columns", "checks")
_CHANGING = (*_PATHS, "end", "first_date", "scheduler", "workers")
_RIVALS = ({"scheduler", "workers"}, {"count_rows", "target_col"})
_PREFACE = """\
# The settings of a run of cd-plan. Correct what is wrong, keep a copy, and pass it with --settings.
# Any flag may stand here, as in lead_time = 7, and a flag on the command line wins.
# Each column has its role: "unused" is never used, and "auto" or "empty" is left to the reader.
# docs/planner/stock-files.md lists the roles.

"""


class _Refusing(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def with_settings(arguments: Namespace, typed: Sequence[str]) -> Namespace:
    """Adds the file's flags under those that were typed, and its roles as ``columns``."""
    columns: dict[str, dict[str, str]] = {}
    if path := arguments.settings:
        flags = _load(path)
        columns = _checked_columns(flags.pop("columns", {}), path)
        try:
            words = [word for item in flags.items() for word in _words(*item, arguments)]
            # The last flag ends any list of values before the typed words begin.
            words += [f"--settings={path}", *typed[1:]]
            arguments = make_parser(_Refusing).parse_args([typed[0], *words])
        except InputError as error:
            raise InputError(f"{path}: {error}. Correct that line.") from None
    # As text, it is not among the inputs that an output folder must not hold.
    arguments.settings = str(path) if path else None
    arguments.columns, arguments.checks = columns, []
    return arguments


def _load(path: Path) -> dict[str, Any]:
    try:
        flags = tomllib.loads(path.read_bytes().decode("utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as that.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. Correct that line.") from None
    if (version := flags.pop("version", VERSION)) != VERSION:
        raise InputError(
            f"{path} has version {version!r}, and this release reads version {VERSION}. Upgrade, "
            "or run without --settings to write a new file."
        )
    return {name.replace("-", "_"): value for name, value in flags.items()}


def _checked_columns(columns: Any, path: Path) -> dict[str, dict[str, str]]:
    inputs = ("sales", *SIDE_INPUTS)
    if not isinstance(columns, dict) or not all(
        name in inputs
        and isinstance(roles, dict)
        and all(isinstance(r, str) for r in roles.values())
        for name, roles in columns.items()
    ):
        tables = ", ".join(f"[columns.{name}]" for name in inputs)
        raise InputError(f'{path}: roles stand under {tables}, in lines like "Saldo" = "on_hand".')
    return columns


def _words(name: str, value: Any, typed: Namespace) -> list[str]:
    """A line of the file as it would be typed, unless the command line has its own."""
    if name in _NO_FLAGS or name not in typed:
        if name in _NO_FLAGS or name not in {
            "folds",
            *vars(make_parser().parse_args(["forecast", "."])),
        }:
            raise InputError(f"{quoted(name)} is not a flag of cd-plan")
        return []  # It is a flag of the other command.
    if isinstance(value, dict) and name in PAIRS:
        value = [f"{left}={right}" for left, right in value.items()]
    values = value if isinstance(value, list) else [value]
    several = name in (*LISTS, *PAIRS, "quantiles")
    wrong = any(
        isinstance(one, dict | list) or isinstance(one, bool) != (name in SWITCHES)
        for one in values
    )
    if wrong or (len(values) != 1 and not several):
        raise InputError(f"{name} cannot be {value!r}")
    rivals = next((some for some in _RIVALS if name in some), {name} if name in LISTS else set())
    if any(getattr(typed, rival) for rival in rivals) or not values:
        return []
    if name in PAIRS:
        own = dict(pairs(getattr(typed, name) or ()))
        values = [text for text in map(str, values) if pairs([text])[0][0] not in own]
    if name in SWITCHES:
        return [flag(name)] if value else []
    if name == "quantiles":
        return [flag(name), *map(str, values)]
    return [
        f"{flag(name)}={typed.settings.parent / str(one) if name in _PATHS else one}"
        for one in values
    ]


def named_in(arguments: Namespace, name: str) -> list[str]:
    """The columns that one of the sales' flags names."""
    value = getattr(arguments, name) or []
    return [value] if isinstance(value, str) else list(value)


def settings_bytes(arguments: Namespace, notes: Sequence[Note]) -> bytes:
    """Leaves out what changes with each export: the files, and the dates that frame them."""
    import tomli_w  # The command loads no library until its arguments are known to be good.

    target = arguments.out / FILE_NAME
    if arguments.settings and target.is_file() and target.samefile(arguments.settings):
        return bytes(target.read_bytes())  # The user's own file, with their comments.
    flags = {
        name: value
        for name, value in vars(arguments).items()
        if name not in (*_NO_FLAGS, *_CHANGING) and value is not None and value is not False
    }
    found = {name: dict(roles) for note in notes for name, roles in note.roles.items()}
    columns = {"sales": found.get("sales", {})}
    for role, name in SALES_ROLES.items():
        named, sales = named_in(arguments, name), columns["sales"]
        sales |= {one: role for one in named if sales.get(one) in (*UNNAMED, "unused")}
        if all(sales.get(one) == role for one in named):
            flags.pop(name, None)
    for name, side in SIDE_INPUTS.items():
        if roles := found.get(side) or arguments.columns.get(name):
            columns[name] = roles
            flags.pop(f"{side}_col", None)
    text = tomli_w.dumps({"version": VERSION, **flags, "columns": columns})
    return (_PREFACE + text).encode(errors="replace")

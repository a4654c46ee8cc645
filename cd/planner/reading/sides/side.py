"""An input beside the sales: opened with its own flags, and with a role for each column."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import pandas as pd

from cd.errors import InputError
from cd.planner.history import History
from cd.planner.notes import Notes, counted, listed, quoted
from cd.planner.options import SIDE_OPTIONS, ReadOptions, flag, pairs
from cd.planner.reading.cells.conditions import conditions, picked_rows
from cd.planner.reading.cells.meanings import DAYS, Ideas, ideas
from cd.planner.reading.cells.names import header_cores
from cd.planner.reading.cells.table import Mask, Table
from cd.planner.reading.cells.vocabulary import plain
from cd.planner.reading.columns.schemas import Schema
from cd.planner.reading.sources import EmptyTableError, Source, is_frame, load_table
from cd.planner.unsettled import UnsettledError, in_one_message

Result = TypeVar("Result")

UNUSED = "unused"
_UNITS = {"amount": ("qty", "cases"), "time": tuple(DAYS), "money": tuple(DAYS)}
_SHARED_FLAG = re.compile(r"--(encoding|decimal|date-order|sheet)\b")


@dataclass(frozen=True)
class _OwnOptions(ReadOptions):
    schema: Schema | None = None

    def merit(self, headers: Iterable[str]) -> int:
        return self.schema.merit(headers) if self.schema else 0


@dataclass(frozen=True, eq=False)
class Rows:
    """An input as it was read, with each row's series in the column 'id'.

    A partition is handed its own rows of this, so that it reads nothing differently.
    """

    name: str
    frame: pd.DataFrame


@dataclass(eq=False)
class Side:
    schema: Schema
    table: Table
    history: History
    options: ReadOptions  # this file's own encoding, decimal mark, date order and sheets
    given: ReadOptions  # the user's, for all inputs
    notes: Notes
    roles: dict[str, str] = field(default_factory=dict)  # column -> role
    named: dict[str, str] = field(default_factory=dict)  # column -> the user's 'role[:detail]'
    empty: dict[str, str] = field(default_factory=dict)  # column -> the role that it would have
    in_sales: bool = False  # The columns are the sales' own, which no flag gives a role.

    def all(self, role: str) -> list[str]:
        return [name for name, own in self.roles.items() if own == role]

    def one(self, role: str) -> str | None:
        return next(iter(self.all(role)), None)

    def free(self) -> list[str]:
        return [n for n in self.table.columns if n not in self.roles and n not in self.empty]

    def header(self, name: str) -> str:
        return header_cores(self.table.columns)[name]

    def meant(self, name: str) -> Ideas:
        return ideas(self.header(name))

    def detail(self, name: str) -> str:
        """The unit in 'lead_time:days', or the sales' column in 'id:store'."""
        return self.named.get(name, "").partition(":")[2]

    def find(self, wanted: str) -> str | None:
        names = self.table.columns
        if wanted in names:
            return wanted
        for spell in (str.casefold, plain, lambda name: plain(header_cores([name])[name])):
            if spell(wanted) and (alike := [n for n in names if spell(n) == spell(wanted)]):
                return alike[0]
        return None

    def advice(self, role: str, column: str = "COLUMN") -> str:
        return f"--{self.schema.flag}-col {shlex.quote(f'{role}={column}')}"

    def check(self, text: str) -> None:
        self.notes.add("check", f"in {self.table.source}, {text}")

    def unsettled(self, problem: object, role: str, *columns: str) -> UnsettledError:
        """A refusal that giving the role to the columns would lift."""
        return UnsettledError(problem, {"col": tuple(f"{role}={name}" for name in columns)})

    def missing(self, what: str, role: str, likely: Iterable[str] = ()) -> InputError:
        problem = (
            f"{self.table.source} has no {what}. Its columns are "
            f"{listed(self.table.columns, 30)}. Name it with {self.advice(role)}."
        )
        likely = list(likely)
        return self.unsettled(problem, role, *likely) if likely else InputError(problem)

    def drop(self, rows: Mask, why: str) -> None:
        if rows.any():
            what, first = counted(int(rows.sum()), "row"), self.table.place(int(rows.argmax()))
            self.notes.add("dropped", f"{what} of {self.table.source} {why} (first: {first})")
            self.table = self.table.take(~rows)


def read_side(
    schema: Schema,
    source: Source,
    history: History,
    options: ReadOptions,
    notes: Notes,
    read: Callable[[Side], Result],
) -> Result:
    """Opens the input and reads it. What the shared readers advise is put in its own flags."""

    def in_own_flags(text: object) -> str:
        own = f"--{schema.flag}-"
        return _SHARED_FLAG.sub(rf"{own}\1", str(text)).replace("--time-col", f"{own}col")

    def own_choice(name: str) -> str:
        return f"{schema.flag}_{name}" if name in SIDE_OPTIONS else name

    def attempt(options: ReadOptions) -> Result:
        said = Notes()
        try:
            result = read(_open(schema, source, history, options, said))
        except UnsettledError as error:
            choices: dict[str, Any] = {own_choice(n): v for n, v in error.choices.items()}
            if date := choices.pop("time_col", None):
                choices[own_choice("col")] = (f"date={date}",)
            raise UnsettledError(in_own_flags(error.problem), choices) from None
        except InputError as error:
            raise type(error)(in_own_flags(error)) from None
        said[:] = (replace(note, text=in_own_flags(note.text)) for note in said)
        notes.extend(note for note in said if note not in notes)
        return result

    return in_one_message(attempt, options)


def load_side(
    schema: Schema, source: Source, given: ReadOptions, notes: Notes, expected: Iterable[str] = ()
) -> tuple[Table, ReadOptions]:
    """The table, and the options for its cells. ``expected`` names help to find the header."""
    own = {name: getattr(given, f"{schema.flag}_{name}") for name in SIDE_OPTIONS}
    frame_name = f"the {schema.title} frame"
    if isinstance(source, pd.DataFrame) and source.empty:
        raise EmptyTableError(f"{frame_name} has no rows. Give one for each series.")
    options = _OwnOptions(
        id_col=[*expected, *(column for _, column in pairs(own["col"]))],
        sheet=own["sheet"],
        encoding=own["encoding"] or given.encoding,
        decimal=own["decimal"],
        date_order=own["date_order"],
        timezone=given.timezone,
        schema=schema,
    )
    table = load_table(source, options, notes, with_sales=False)
    table = replace(table, source=frame_name) if is_frame(source) else table
    return table, replace(options, id_col=())


def _open(
    schema: Schema, source: Source, history: History, given: ReadOptions, notes: Notes
) -> Side:
    table, options = load_side(schema, source, given, notes, history.keys)
    where = f"{schema.flag}_where"
    table = table.take(picked_rows(table, getattr(given, where), notes, flag(where)))
    side = Side(schema, table, history, options, given, notes)
    for role, column in pairs(getattr(given, f"{schema.flag}_col")):
        _name(side, role, column)
    return side


def _name(side: Side, role: str, wanted: str) -> None:
    own_flag, labels = flag(f"{side.schema.flag}_col"), side.history.labels
    names = [*(role.name for role in side.schema.roles), "id", UNUSED]
    if role not in names and role in (*labels, "item", "sku", "key", "unique_id"):
        role = f"id:{role}" if role in labels else "id"
    name, _, detail = role.partition(":")
    if name not in names:
        raise InputError(f"{own_flag}: {quoted(name)} is no role. Choose from {', '.join(names)}.")
    if name == "id" and detail not in ("", *labels):
        raise InputError(f"{own_flag} {role}: the sales' series go by {listed(labels, 20)}.")
    if name != "id" and detail:
        units = () if name == UNUSED else _UNITS.get(side.schema[name].kind, ())
        if not ideas(detail) or not ideas(detail) <= set(units):
            raise InputError(
                f"{own_flag}: {quoted(detail)} is no unit of {name}. An amount is in units or "
                "cases, and a time in hours, days, workdays, weeks, months or years."
            )
    if not (column := side.find(wanted)):
        raise InputError(
            f"{side.table.source} has no column {quoted(wanted)}. Its columns are "
            f"{listed(side.table.columns, 30)}. Check the spelling in {own_flag}."
        )
    side.roles[column], side.named[column] = name, role


def picked_by(side: Side, column: str) -> bool:
    """The user chose the rows by this column, so its values need no interpreting."""
    texts = getattr(side.given, f"{side.schema.flag}_where")
    return any(one.column == column for one in conditions(side.table, texts))

"""The files that a command writes, and the folder that takes them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from cd.errors import InputError
from cd.files import partial_files, write_files
from cd.planner.exports import SHEET_ROWS, WORKBOOK_ROWS, workbook_bytes
from cd.planner.notes import Note


class OutputFolder:
    """Made before any work is done, with the name of every file that the command may write."""

    def __init__(self, path: Path, names: Sequence[str], inputs: Iterable[Path]) -> None:
        if os.path.exists(path) and not path.is_dir():
            raise InputError(f"--out {path} is a file. Name a folder.")
        sources = list(filter(os.path.exists, inputs))
        for target in filter(os.path.exists, (os.path.realpath(path / name) for name in names)):
            if any(os.path.samefile(target, source) for source in sources):
                raise InputError(
                    f"Writing {target} would replace your input. Choose another --out."
                )
        self.path = path
        # Another run's partial files are gone in moments, so those that outlast our work are stale.
        self._stale = partial_files(path)

    def write(self, contents: Mapping[str, bytes]) -> None:
        for partial in self._stale:
            with suppress(OSError):
                partial.unlink()
        write_files({self.path / name: content for name, content in contents.items()})


def notes_bytes(notes: Sequence[Note]) -> bytes:
    return "".join(f"{note}\n" for note in notes).encode(errors="replace")


def plan_workbook(tables: Mapping[str, pd.DataFrame], notes: Sequence[Note]) -> bytes:
    """A sheet for each table that is not too long, and one for the notes."""
    sheets = {}
    for name, table in tables.items():
        most = SHEET_ROWS if name == "stock" else WORKBOOK_ROWS
        if len(table) <= most:
            sheets[name] = table
        else:
            where = f"the {name} table has over {most:,} rows, so it is in {name}.csv alone"
            notes = [Note("check", where), *notes]
    rows = [(note.kind, note.text.encode(errors="replace").decode()) for note in notes]
    return workbook_bytes(sheets | {"notes": pd.DataFrame(rows, columns=["kind", "note"])})

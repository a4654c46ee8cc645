"""The files of a source, and what each one holds by its first bytes."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from cd.errors import InputError
from cd.planner.notes import Notes, counted, listed
from cd.planner.reading.cells.table import Mark
from cd.planner.reading.files.archives import STREAMS, ZIP

PARQUET, WHOLE = b"PAR1", (ZIP, b"\xd0\xcf\x11\xe0")  # A zip or a workbook is read whole.
_SUFFIX = re.compile(r"(?i)(\.(parquet|pq|csv|tsv|txt|gz|bz2|xz|zip|xls[xmb]?|ods))+$")
_HEAD_BYTES = 1_000_000


@dataclass(frozen=True)
class File:
    path: str  # A worker on another system could not take a Path.
    name: str  # within the source
    constants: dict[str, str]  # columns that its folders give, as in store=North/part-0.parquet
    # These two are known once the file has been read.
    renames: Mapping[str, str] = field(default_factory=dict)  # to an earlier file's spelling
    marks: Mapping[str, Mark] = field(default_factory=dict)

    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(_HEAD_BYTES)

    def open(self) -> IO[bytes]:
        first = _first_bytes(path := Path(self.path))
        opener = next((opener for mark, opener in STREAMS.items() if first.startswith(mark)), None)
        return opener(path) if opener else path.open("rb")


def _first_bytes(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(8)


def find_files(source: Path, out: Path, others: Sequence[Path], notes: Notes) -> list[File]:
    """Hidden files, marks such as _SUCCESS, the ``others`` and the plan itself are no sales."""
    for path in others:
        if not path.is_file():
            raise InputError(f"Cannot read {path}: no such file. Check the path.")
    if not source.is_dir():
        if not source.is_file():
            raise InputError(f"Cannot read {source}: no such file or folder. Check the path.")
        return [File(str(source), source.name, {})]
    if source.resolve() == out.resolve():
        raise InputError(f"--out {out} is the folder of sales. Choose another.")
    paths, skipped = [], {path.resolve() for path in (out, *others)}

    def wanted(folder: str, name: str) -> bool:
        return not name.startswith((".", "_", "~$")) and Path(folder, name).resolve() not in skipped

    for folder, inner, names in os.walk(source, followlinks=True):
        inner[:] = [name for name in inner if wanted(folder, name)]
        paths += [Path(folder, name).relative_to(source) for name in names if wanted(folder, name)]
    tables = {path for path in paths if _is_a_table(source / path)}
    if not tables:
        raise InputError(f"{source} holds no Parquet file, CSV file or workbook. Check the path.")
    if unknown := sorted(path.as_posix() for path in set(paths) - tables):
        notes.add(
            "check",
            f"{counted(len(unknown), 'file')} of no known type are not read: "
            f"{listed(unknown, 20)}. If one holds sales, end its name with .csv.",
        )
    _note_twins(sorted(tables), notes)
    files = [File(str(source / path), path.as_posix(), _constants(path)) for path in tables]
    return sorted(files, key=lambda file: file.name)


def _is_a_table(path: Path) -> bool:
    if _SUFFIX.search(path.name):
        return True
    with suppress(OSError):
        return path.is_file() and _first_bytes(path).startswith(PARQUET)
    return False


def _note_twins(paths: list[Path], notes: Notes) -> None:
    stems = {path.as_posix(): _SUFFIX.sub("", path.as_posix()) for path in paths}
    counts = Counter(stems.values())
    if twins := [name for name, stem in stems.items() if counts[stem] > 1]:
        notes.add(
            "check",
            f"{listed(twins)} differ only in their type, and all are read. If one is a copy of "
            "another, remove it, or its sales count twice.",
        )


def _constants(within: Path) -> dict[str, str]:
    pairs = (part.split("=", 1) for part in within.parent.parts if "=" in part)
    return {
        unquote(key): unquote(value).replace("__HIVE_DEFAULT_PARTITION__", "")
        for key, value in pairs
    }

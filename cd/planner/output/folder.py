"""The files that a command writes, and the folder that takes them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from cd.errors import InputError
from cd.planner.notes import Note
from cd.planner.output.exports import SHEET_ROWS, WORKBOOK_ROWS, Sheet, workbook_bytes
from cd.planner.output.supplier_sheets import MOST_SHEETS, supplier_sheets
from cd.runtime.files import partial_files, write_files

# A user's own file may have such a name. Ours is known by words in its header.
_COMMON_NAMES = {
    "orders.csv": (b"unique_id", b"packs", b"reason"),
    "suppliers.csv": (b"lines_without_cost",),
    "lost_sales.csv": (b"unique_id", b"lost_sales"),
    "settings.toml": (b"cd-plan",),
}


class OutputFolder:
    """Made before any work is done, with a pattern for every file that the command may write."""

    def __init__(self, path: Path, patterns: Sequence[str], inputs: Iterable[Path]) -> None:
        if os.path.exists(path) and not path.is_dir():
            raise InputError(f"--out {path} is a file. Name a folder.")
        self._path, folder = path, Path(os.path.realpath(path))
        self._earlier = {
            file.relative_to(folder).as_posix(): file
            for pattern in patterns
            for file in folder.glob(pattern)
            if os.path.isfile(file)
        }
        self._foreign = {name for name, file in self._earlier.items() if _is_foreign(name, file)}
        self._earlier = {n: file for n, file in self._earlier.items() if n not in self._foreign}
        for source in filter(os.path.exists, inputs):
            for target in self._earlier.values():
                if target.samefile(source) or (
                    target.parent != folder and target.parent.samefile(source)
                ):
                    raise InputError(
                        f"Writing {target} would replace your input. Choose another --out."
                    )
        # Another run's partial files are gone in moments, so those that outlast our work are stale.
        inner = {(folder / pattern).parent for pattern in patterns}
        self._stale = [file for one in inner for file in partial_files(one)]

    def write(self, contents: Mapping[str, bytes]) -> None:
        """Replaces the earlier plan, with any of its files that this one does not have."""
        for name in sorted(self._foreign & set(contents)):
            if (self._path / name).read_bytes() != contents[name]:
                raise InputError(
                    f"{self._path / name} is not from an earlier plan, and would be replaced. "
                    "Move it, or choose another --out."
                )
        for partial in self._stale:
            with suppress(OSError):
                partial.unlink()
        outdated = [self._path / name for name in sorted(set(self._earlier) - set(contents))]
        write_files(_Within(self._path, contents), remove=outdated)


def _is_foreign(name: str, file: Path) -> bool:
    if name not in _COMMON_NAMES:
        return False
    with suppress(OSError), file.open("rb") as content:
        header = content.readline(1000)
        return not all(word in header for word in _COMMON_NAMES[name])
    return False  # Replacing a file that cannot be opened fails with its own message.


class _Within(Mapping[Path, bytes]):
    """Asks for one file's content at a time, as a catalog's parts need not fit in memory."""

    def __init__(self, folder: Path, contents: Mapping[str, bytes]) -> None:
        self._names, self._contents = {folder / name: name for name in contents}, contents

    def __getitem__(self, path: Path) -> bytes:
        return self._contents[self._names[path]]

    def __iter__(self) -> Iterator[Path]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def notes_bytes(notes: Sequence[Note]) -> bytes:
    return "".join(f"{note}\n" for note in notes).encode(errors="replace")


def plan_workbook(tables: Mapping[str, pd.DataFrame], notes: Sequence[Note]) -> bytes:
    """A sheet for each table that is not too long, for the notes, and for each supplier."""
    sheets, by_supplier = {}, {}
    for name, table in tables.items():
        most = SHEET_ROWS if name in ("stock", "orders", "suppliers") else WORKBOOK_ROWS
        if len(table) <= most:
            sheets[name] = Sheet(table)
        else:
            where = f"the {name} table has over {most:,} rows, so it is in {name}.csv alone"
            notes = [Note("check", where), *notes]
    if "orders" in sheets:
        by_supplier = supplier_sheets(tables["orders"], tables["suppliers"], [*tables, "notes"])
        if tables["orders"]["supplier"].nunique() > MOST_SHEETS:
            where = f"only the first {MOST_SHEETS:,} suppliers have a sheet; 'orders' has all"
            notes = [Note("check", where), *notes]
    rows = [(note.kind, note.text.encode(errors="replace").decode()) for note in notes]
    sheets["notes"] = Sheet(pd.DataFrame(rows, columns=["kind", "note"]))
    return workbook_bytes(sheets | by_supplier)

"""Where each partition's rows lie on disk, and which partitions have failed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from cd.errors import InputError
from cd.planner.command.partitioned.folder import File
from cd.planner.notes import quoted
from cd.planner.unsettled import UnsettledError


@dataclass(frozen=True)
class Piece:
    """Some rows of one partition: a Parquet file, alone or within a file of such pieces."""

    file: File  # where the rows came from
    path: Path
    offset: int
    length: int
    rows: int
    digest: str

    def content(self) -> bytes:
        try:
            with self.path.open("rb") as stream:
                stream.seek(self.offset)
                return stream.read(self.length)
        except OSError as error:
            raise InputError(f"Cannot read {self.path}: {error.strerror}. Run again.") from error


@dataclass
class Catalog:
    column: str
    pieces: dict[str, list[Piece]] = field(default_factory=lambda: defaultdict(list))
    failed: dict[str, str] = field(default_factory=dict)  # partition -> why it has no plan
    unread: list[str] = field(default_factory=list)  # why a file was left out
    days: dict[int, int] = field(default_factory=dict)  # as Table.source_days

    def title(self, partition: str) -> str:
        return f"{self.column} {quoted(partition)}"

    def rows(self, partition: str) -> int:
        return sum(piece.rows for piece in self.pieces[partition])

    def fail(self, errors: Mapping[str, InputError]) -> None:
        for name, error in errors.items():
            mend = "" if name else f" Every row needs its own {quoted(self.column)}: fill it in."
            problem = error.problem if isinstance(error, UnsettledError) else str(error)
            self.failed[name] = problem + mend

    def good(self) -> list[str]:
        return sorted(set(self.pieces) - set(self.failed))

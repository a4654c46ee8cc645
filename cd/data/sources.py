"""Finding a data set's files, whether plain, gzipped or still inside a zip."""

from __future__ import annotations

import gzip
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO

from cd.errors import InputError

FETCH_AGAIN = "Download or copy the file again."


@dataclass(frozen=True)
class DataFile:
    """A file on disk, or a member of the zip at ``path``."""

    path: Path
    member: str | None = None

    def __str__(self) -> str:
        return str(self.path) if self.member is None else f"{self.member} in {self.path}"

    @contextmanager
    def open(self) -> Iterator[IO[bytes] | BufferedIOBase]:
        """The unpacked bytes."""
        with _explained(self):
            if self.member is not None:
                with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as stream:
                    yield stream
            else:
                with (
                    gzip.open(self.path) if self.path.suffix == ".gz" else self.path.open("rb") as f
                ):
                    yield f


def find_files(source: Path, names: Sequence[str]) -> dict[str, DataFile]:
    """Those of the named files that a folder or zip holds. Plain beats gzipped beats zipped."""
    found: dict[str, DataFile] = {}
    archives = [source] if source.is_file() else sorted(source.glob("[!.]*.zip"))
    for name in names:
        for path in (source / name, source / f"{name}.gz"):
            if path.is_file():
                found.setdefault(name, DataFile(path))
    for path in archives:
        if len(found) == len(names):
            break
        with _explained(DataFile(path)), zipfile.ZipFile(path) as archive:
            for member in sorted(archive.namelist(), key=len):
                if (name := PurePosixPath(member).name) in names:
                    found.setdefault(name, DataFile(path, member))
    return found


def holds_any(source: Path, names: Sequence[str]) -> bool:
    """A damaged zip counts, so that loading reports it and no other data stands in for it."""
    try:
        return bool(find_files(source, names))
    except InputError:
        return True


def check_source(source: Path, mend: str) -> None:
    if not source.exists():
        raise InputError(f"{source} does not exist. {mend}")
    if source.is_file() and source.suffix.lower() != ".zip":
        raise InputError(f"{source} is neither a folder nor a zip. Name the folder that holds it.")


@contextmanager
def _explained(file: DataFile) -> Iterator[None]:
    try:
        yield
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile) as error:
        raise InputError(f"{file} is truncated or damaged ({error}). {FETCH_AGAIN}") from error
    except NotImplementedError as error:
        raise InputError(f"Cannot unpack {file} ({error}). Unzip it by hand.") from error
    except OSError as error:
        raise InputError(
            f"Cannot read {file}: {error.strerror}. Check the file and its permissions."
        ) from error

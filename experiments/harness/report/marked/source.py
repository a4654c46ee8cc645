"""Reading the paper's LaTeX files. An archive is read in memory, and never unpacked to disk."""

from __future__ import annotations

import gzip
import io
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from cd.errors import InputError

MEND = "Give the paper's LaTeX source: its .tex file, its folder, or the archive from arXiv."
_REFERENCES = (".bbl", ".bib")
_WANTED = (".tex", *_REFERENCES)
_MOST_ARCHIVE_BYTES = 100_000_000
_MOST_TEXT_BYTES = 20_000_000
_ZIP, _GZIP, _PDF = b"PK\x03\x04", b"\x1f\x8b", b"%PDF"
_TAR_MAGIC = slice(257, 262)
_DAMAGED = (EOFError, RuntimeError, ValueError, tarfile.TarError, zipfile.BadZipFile, zlib.error)


class _TooLarge(Exception):
    pass


def read_texts(path: Path) -> dict[str, str]:
    """The .tex, .bbl and .bib files by name. Links in a folder or an archive are not followed."""
    texts, room = {}, _MOST_TEXT_BYTES
    try:
        for name, stream in _open_files(path):
            with stream:
                content = _at_most(stream, room)
            room -= len(content)
            texts[name] = _decoded(content)
    except _TooLarge:
        raise InputError(f"report.paper: {path} is too large to be the paper. {MEND}") from None
    except (OSError, *_DAMAGED) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"report.paper: cannot read {path}: {reason}. {MEND}") from error
    return texts


def _open_files(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    if path.is_dir():
        yield from _in_folder(path, ("*", "*/*"), _WANTED)
        return
    with path.open("rb") as stream:
        content = _at_most(stream, _MOST_ARCHIVE_BYTES)
    if content.startswith(_GZIP):
        with gzip.open(io.BytesIO(content)) as unpacked:
            content = _at_most(unpacked, _MOST_ARCHIVE_BYTES)
    if content.startswith(_PDF):
        raise ValueError("it is a PDF")
    if content.startswith(_ZIP):
        yield from _in_zip(content)
    elif content[_TAR_MAGIC] == b"ustar":
        yield from _in_tar(content)
    else:
        yield f"{path.stem}.tex", io.BytesIO(content)
        yield from _in_folder(path.parent, ("*",), _REFERENCES)


def _in_folder(
    folder: Path, patterns: tuple[str, ...], suffixes: tuple[str, ...]
) -> Iterator[tuple[str, IO[bytes]]]:
    for file in (file for pattern in patterns for file in sorted(folder.glob(pattern))):
        name = file.relative_to(folder)
        if file.suffix in suffixes and file.is_file() and file.resolve() == folder.resolve() / name:
            yield name.as_posix(), file.open("rb")


def _in_tar(content: bytes) -> Iterator[tuple[str, IO[bytes]]]:
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        for member in archive:
            is_wanted = member.isfile() and member.name.endswith(_WANTED)
            if is_wanted and (stream := archive.extractfile(member)):
                yield member.name, stream


def _in_zip(content: bytes) -> Iterator[tuple[str, IO[bytes]]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in (m for m in archive.infolist() if m.filename.endswith(_WANTED)):
            # zipfile cannot limit how much the other methods unpack in one step.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("it is compressed by an unusual method")
            yield member.filename, archive.open(member)


def _at_most(stream: IO[bytes] | gzip.GzipFile, size: int) -> bytes:
    content = stream.read(size + 1)
    if len(content) > size:
        raise _TooLarge
    return content


def _decoded(content: bytes) -> str:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    return text.replace("\r\n", "\n").replace("\r", "\n")

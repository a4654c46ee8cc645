"""A file's bytes, unpacked if they are compressed, within the memory that there is."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cd.errors import InputError
from cd.planner import limits
from cd.planner.notes import Notes, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.unsettled import UnsettledError

ZIP = b"PK\x03\x04"
# What the zip reader raises for damage, an unknown method or a password.
ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)
STREAMS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_NO_TABLE = re.compile(r"(?i)(^|/)(__MACOSX/|\.|readme|licen[cs]e)|(/|\.(md|pdf|docx?|png|jpe?g))$")
_BLOCK = 1 << 24
_JUDGED_AFTER = 1 << 27  # unpacked bytes, from which the whole size is projected


def read_bytes(path: Path) -> bytes:
    try:
        _enforce(path.stat().st_size, f"Bytes in {path}")
        data = path.read_bytes()
        return _unpacked(data, path) if data.startswith(tuple(STREAMS)) else data
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path}: {reason}. Check the path and the file.") from error


def _enforce(size: int, what: str) -> None:
    limits.enforce(size, limits.FILE_BYTES, what, limits.PARTITION)
    mend = f"That limit is a third of the memory here. {limits.PARTITION}"
    limits.enforce(size, limits.memory_bytes() // 3, what, mend)


def _unpacked(data: bytes, path: Path) -> bytes:
    packed, result = io.BytesIO(data), io.BytesIO()
    opener = next(opener for mark, opener in STREAMS.items() if data.startswith(mark))
    with opener(packed) as stream:
        while block := stream.read(_BLOCK):
            result.write(block)
            size = result.tell()
            if size >= _JUDGED_AFTER:
                size = size * len(data) // packed.tell()
            _enforce(size, f"Unpacked bytes in {path}, about")
    return result.getvalue()


def table_in_zip(
    data: bytes, source: str, options: ReadOptions, notes: Notes
) -> tuple[bytes, str] | None:
    """The content and the name of an archive's one table. None if the zip is a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return None
            tables = [m for m in archive.infolist() if not _NO_TABLE.search(m.filename)]
            named = [m for m in tables if {m.filename, Path(m.filename).name} & {*options.sheet}]
            if not tables:
                raise InputError(f"{source} is a zip archive with no table in it.")
            member, *others = sorted(named or tables, key=lambda m: -m.file_size)
            if others:
                raise UnsettledError(
                    f"{source} holds several files, {listed(m.filename for m in tables)}. "
                    "Unpack it, or name the one with the sales with --sheet.",
                    {"sheet": (member.filename,)},
                )
            _enforce(member.file_size, f"Unpacked bytes in {source}")
            notes.add("read", f"{source}: a zip archive that holds {quoted(member.filename)}")
            with archive.open(member) as stream:
                return stream.read(member.file_size + 1), member.filename
    except InputError:
        raise
    except ZIP_ERRORS as error:
        raise InputError(
            f"{source} is a damaged or password-protected zip archive or workbook ({error}). "
            "Unpack it, or export it again."
        ) from error

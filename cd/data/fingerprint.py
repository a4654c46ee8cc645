"""Content hashes of files, remembered so that a large file is read once."""

from __future__ import annotations

import hashlib
import os
import re
import time
from contextlib import suppress
from pathlib import Path

from cd.errors import InputError
from cd.files import write_files

# File times tick coarsely, so a second change this soon could leave them as they are.
_SETTLE_NS = 2_000_000_000
_MEMO_VERSION = 1


def file_digest(path: Path, memo_dir: Path | None = None) -> str:
    """The SHA-256 of a file's content. ``memo_dir`` remembers it while the file stays untouched."""
    path = Path(path)
    try:
        state = _settled_state(path)
        if memo_dir is None or state is None:
            return _hash(path)
        memo = Path(memo_dir) / f"{hashlib.sha256(os.fsencode(path.resolve())).hexdigest()}.txt"
        with suppress(OSError, UnicodeDecodeError):
            if known := re.fullmatch(rf"{state} ([0-9a-f]{{64}})", memo.read_text("ascii")):
                return known[1]
        digest = _hash(path)
        if _settled_state(path) == state:
            write_files({memo: f"{state} {digest}".encode()})
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Check the path and its permissions."
        ) from error
    return digest


def _settled_state(path: Path) -> str | None:
    stat = path.stat()
    if time.time_ns() - max(stat.st_mtime_ns, stat.st_ctime_ns) < _SETTLE_NS:
        return None
    return f"v{_MEMO_VERSION} {stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns} {stat.st_ino}"


def _hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()

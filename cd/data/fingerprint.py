"""Telling data by its content: hashes of files, remembered, and the totals of the complete M5."""

from __future__ import annotations

import hashlib
import os
import re
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cd.errors import InputError
from cd.runtime.files import write_files

# File times tick coarsely, so a second change this soon could leave them as they are.
_SETTLE_NS = 2_000_000_000
_MEMO_VERSION = 1
_M5_UNITS = {1_913: 65_695_409, 1_941: 66_927_173}  # sold from d_1 up to that day


def has_m5_units(demand: NDArray[np.floating]) -> bool:
    """Whether the days from d_1 total what the complete M5 does, without and with its test days."""
    daily = demand.sum(axis=0, dtype=np.float64)
    return all(daily[:days].sum() == units for days, units in _M5_UNITS.items())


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

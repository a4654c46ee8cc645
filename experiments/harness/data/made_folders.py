"""Folders of data that a run makes for itself and keeps in the cache."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import joblib

from cd.data.fingerprint import file_digest
from cd.runtime.files import WriteError

_CHECKSUM = "checksum"


def made_once(folder: Path, write: Callable[[Path], object], digests: Path) -> Path:
    """``write`` fills the folder unless it is there and intact. It appears whole or not at all."""
    if folder.exists() and not _is_intact(folder, digests):
        shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            staged = Path(scratch, folder.name)
            staged.mkdir()
            write(staged)
            (staged / _CHECKSUM).write_text(_folder_digest(staged, None))
            os.rename(staged, folder)
    except OSError as error:
        if not folder.exists():  # Otherwise another run wrote it first.
            raise WriteError(
                f"Cannot write {folder}: {error.strerror or error}. Choose another cache.dir."
            ) from error
    return folder


def _folder_digest(folder: Path, digests: Path | None) -> str:
    files = sorted(path for path in folder.iterdir() if path.name != _CHECKSUM)
    return str(joblib.hash([(path.name, file_digest(path, digests)) for path in files]))


def _is_intact(folder: Path, digests: Path) -> bool:
    checksum = folder / _CHECKSUM
    if not checksum.is_file():
        return False
    return checksum.read_bytes().decode("latin-1") == _folder_digest(folder, digests)

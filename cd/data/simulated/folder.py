"""The folder of a simulated data set: always marked, never written over other data."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cd.data.sources import find_files, holds_any
from cd.errors import InputError
from cd.runtime.files import WriteError

MARKER = "SIMULATED.txt"


def is_simulated(folder: Path) -> bool:
    """Whether a folder (or a zip of one) was written by the simulator."""
    try:
        return bool(find_files(Path(folder), [MARKER]))
    except InputError:  # a damaged zip, which the loader reports
        return False


@contextmanager
def staged_folder(folder: Path, file_names: tuple[str, ...], origin: str) -> Iterator[Path]:
    """A scratch folder whose files move into ``folder`` once all of them are written."""
    if holds_any(folder, file_names) and not is_simulated(folder):
        raise InputError(
            f"{folder} holds data that is not marked as simulated. "
            "Choose another folder for the simulated data."
        )
    stage = (folder if folder.exists() else folder.parent) / f".{uuid.uuid4().hex}.partial"
    try:
        stage.mkdir(parents=True)
        (stage / MARKER).write_text(
            f"Simulated data, written by {origin}.\n"
            "While this file is here, results from this folder are labelled as simulated.\n"
        )
        yield stage
        try:
            stage.rename(folder)
        except OSError:  # the folder exists
            for path in sorted(stage.iterdir(), key=lambda path: path.name != MARKER):
                os.replace(path, folder / path.name)
    except OSError as error:
        raise WriteError(
            f"Cannot write {folder}: {error.strerror or error}. "
            "Free some disk space, or choose a folder that you can write to."
        ) from error
    finally:
        shutil.rmtree(stage, ignore_errors=True)

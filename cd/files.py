"""Writing files whole or not at all."""

from __future__ import annotations

import os
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from cd.errors import InputError


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Stage every file beside its target, then move them into place, so none is half written."""
    staged: dict[Path, Path] = {}
    target = Path()
    try:
        for target, content in contents.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.is_dir():
                raise IsADirectoryError(0, "a folder has that name")
            staged[target] = target.with_name(f".{uuid.uuid4().hex}.partial")
            staged[target].write_bytes(content)
        for target, partial in staged.items():
            os.replace(partial, target)
    except OSError as error:
        raise WriteError(
            f"Cannot write {target}: {error.strerror}. "
            "Free some disk space, or choose a folder that you can write to."
        ) from error
    finally:
        for partial in staged.values():
            with suppress(OSError):
                partial.unlink()


class WriteError(InputError):
    """A full disk or an unwritable folder."""

"""Writing files whole or not at all."""

from __future__ import annotations

import errno
import os
import re
import shutil
import tempfile
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from cd.errors import InputError

_PARTIAL = re.compile(r"\.[0-9a-f]+\.partial")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class WriteError(InputError):
    """A full disk, an unwritable folder, or a file that another program holds."""


def write_files(contents: Mapping[Path, bytes], remove: Sequence[Path] = ()) -> None:
    """Every target gets its new content and the files to ``remove`` go, or nothing changes."""
    staged = {target: _beside(target) for target in contents}
    # The last move needs no way back: if it fails, its target is unchanged.
    kept = {target: _beside(target) for target in list(contents)[:-1]}
    removed = {target: _beside(target) for target in remove}
    target, mend, moving = Path(), "Choose a folder that you can write to.", False
    try:
        for target, content in contents.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            if target.is_dir():
                raise IsADirectoryError(0, "a folder has that name")
            staged[target].write_bytes(content)
        mend = "If it is open in another program, close it; if it is read-only, allow writing."
        for target, copy in kept.items():
            _keep(target, copy)
        moving = True
        for target, aside in removed.items():
            with suppress(FileNotFoundError):
                os.replace(target, aside)
        for target, partial in staged.items():
            os.replace(partial, target)
    except OSError as error:
        mend = "Free some disk space, or choose another folder." if is_full(error) else mend
        raise WriteError(f"Cannot write {target}: {error.strerror or error}. {mend}") from error
    finally:
        if moving and any(partial.exists() for partial in staged.values()):
            replaced = {path: kept[path] for path in kept if not staged[path].exists()}
            _put_back(replaced | {p: aside for p, aside in removed.items() if aside.exists()})
        for partial in (*staged.values(), *kept.values(), *removed.values()):
            with suppress(OSError):
                partial.unlink()


@contextmanager
def temporary_folder(purpose: str) -> Iterator[Path]:
    """Removed afterwards. Failing to write in it is an error for the user."""
    try:
        with tempfile.TemporaryDirectory(prefix="cd-", ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    except OSError as error:
        raise WriteError(
            f"Cannot use the temporary folder for {purpose}: {error.strerror or error}. "
            f"Free some space in {tempfile.tempdir or 'it'}, or set TMPDIR to another folder."
        ) from error


def is_full(error: OSError) -> bool:
    return error.errno in _NO_ROOM


def partial_files(folder: Path) -> list[Path]:
    """What ``write_files`` is writing in a folder, or left there when it was killed."""
    try:
        return [path for path in folder.iterdir() if _PARTIAL.fullmatch(path.name)]
    except OSError:
        return []


def _beside(target: Path) -> Path:
    return target.parent / f".{uuid.uuid4().hex}.partial"


def _keep(target: Path, copy: Path) -> None:
    if os.path.lexists(target):
        try:
            os.link(target, copy, follow_symlinks=False)
        except (OSError, NotImplementedError):  # Not every file system has hard links.
            shutil.copy2(target, copy, follow_symlinks=False)


def _put_back(kept: Mapping[Path, Path]) -> None:
    stuck = []
    for target, copy in kept.items():
        try:
            if os.path.lexists(copy):
                os.replace(copy, target)
            else:
                target.unlink()
        except OSError:
            stuck.append(str(target))
    if stuck:
        raise WriteError(
            f"Writing failed halfway, and {', '.join(stuck)} could not be put back as it was. "
            "The files there do not belong together: run again."
        )

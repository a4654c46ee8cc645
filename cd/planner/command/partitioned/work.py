"""The folder of finished steps from which a killed run resumes."""

from __future__ import annotations

import hashlib
import io
import json
import shutil
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

import cd
from cd.errors import InputError
from cd.runtime.files import WriteError, write_files
from cd.runtime.seal import read_sealed, sealed

FOLDER = ".partitions"


@cache
def source_digest() -> str:
    """Of this package alone, so that workers may have other releases of its libraries."""
    files = sorted(Path(cd.__file__).parent.rglob("*.py"), key=Path.as_posix)
    return hashlib.sha256(b"".join(f.read_bytes().replace(b"\r", b"") for f in files)).hexdigest()


def key_of(*inputs: object) -> str:
    """Names a step by all that its result depends on."""
    return hashlib.sha256(repr((source_digest(), inputs)).encode(errors="replace")).hexdigest()[:32]


def pack(facts: Mapping[str, Any], frames: Mapping[str, pd.DataFrame]) -> bytes:
    """JSON and Parquet in a zip. Unlike a pickle, it is safe to find in a shared folder."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("facts", json.dumps(facts))
        for name, frame in frames.items():
            archive.writestr(name, frame.to_parquet(index=False))
    return content.getvalue()


def unpack(
    content: bytes, only: str | None = None
) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = [only] if only else [name for name in archive.namelist() if name != "facts"]
        frames = {name: pd.read_parquet(io.BytesIO(archive.read(name))) for name in names}
        return json.loads(archive.read("facts")), frames


class Work:
    def __init__(self, out: Path) -> None:
        self.folder = out / FOLDER
        self._used: set[str] = set()
        with self.writing():
            self.folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self) -> Work:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):  # Only if nothing was finished.
            self.folder.rmdir()

    def path(self, name: str) -> Path:
        self._used.add(name)
        return self.folder / name

    def get(self, key: str) -> bytes | None:
        """None for a step that is not done, or whose file is damaged."""
        return read_sealed(self.path(key))

    def stored(self, key: str) -> bytes:
        if (content := self.get(key)) is None:
            raise InputError(f"{self.folder} was changed during the run. Run again.")
        return content

    def put(self, key: str, content: bytes) -> None:
        write_files({self.path(key): sealed(content)})

    @contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise WriteError(
                f"Cannot write in {self.folder}: {error.strerror or error}. It takes a packed copy "
                "of the sales: free some disk space, or choose another --out."
            ) from error

    def clear(self, keep_used: bool = False) -> None:
        if not keep_used:
            shutil.rmtree(self.folder, ignore_errors=True)
        for path in self.folder.glob("*"):
            if path.name not in self._used:
                with suppress(OSError):
                    path.unlink()

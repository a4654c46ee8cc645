"""Whole experiments on disk, so that a rerun with nothing changed only copies files."""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cd.runtime.code_digest import code_digest
from cd.runtime.files import write_files
from cd.runtime.seal import read_sealed, sealed
from experiments.harness.data.datasets import Library

_FORMAT = 2
_INPUTS = "inputs.json"


class OutputCache:
    def __init__(self, root: Path, library: Library) -> None:
        self._folder, self._library = root / f"outputs-v{_FORMAT}", library

    def _inputs(self, modules: Iterable[str], data: Iterable[str]) -> dict[str, Any]:
        return {
            "modules": {module: code_digest(module) for module in modules},
            "data": {key: self._library.files(key) for key in data},
        }

    def load(self, key: str) -> dict[str, bytes] | None:
        """The files, if what made them is the same."""
        content = read_sealed(self._folder / f"{key}.zip")
        if content is None:
            return None
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        inputs = json.loads(files.pop(_INPUTS))
        return files if inputs == self._inputs(inputs["modules"], inputs["data"]) else None

    def store(
        self, key: str, files: dict[str, bytes], modules: Iterable[str], data: Iterable[str]
    ) -> None:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr(_INPUTS, json.dumps(self._inputs(modules, data)))
            for name, file in files.items():
                archive.writestr(name, file)
        write_files({self._folder / f"{key}.zip": sealed(content.getvalue())})

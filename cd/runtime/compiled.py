"""Compiled code on disk that is checked before use, and compiled again if it is damaged."""

from __future__ import annotations

import hashlib
import inspect
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import is_jitted

from cd.runtime.seal import read_sealed, sealed

_Function = TypeVar("_Function")


def kept_on_disk(function: _Function) -> _Function:
    """Goes above ``@njit``, in place of ``cache=True``, which runs whatever its files hold."""
    dispatcher: Any = function
    if inspect.isfunction(getattr(function, "py_func", None)):  # None under NUMBA_DISABLE_JIT
        dispatcher._cache = _SealedCache(dispatcher.py_func)
    return function


@cache
def _digest_of_imports(module: str) -> str:
    """Covers this package's modules whose functions the module has imported, at any depth.

    numba watches a function's own file alone, though it builds in what that calls from others.
    """
    found, pending = {module}, [module]
    while pending:
        for value in list(vars(sys.modules[pending.pop()]).values()):
            home = value.__module__ if is_jitted(value) or inspect.isfunction(value) else ""
            if home.startswith("cd.") and home not in found:
                found.add(home)
                pending.append(home)
    sources = (
        Path(inspect.getfile(sys.modules[name])).read_bytes() for name in sorted(found - {module})
    )
    return hashlib.sha256(b"".join(sources)).hexdigest()


class _SealedFiles(IndexDataCacheFile):
    """numba's index and data files. Both are pickles, which ignore the seal that follows them."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, ((key, self._source_stamp), data))

    def load(self, key: Any) -> Any:
        # A rebuilt index reuses file names, so one may still hold the code for other types.
        made_for, data = super().load(key) or (None, None)
        return data if made_for == (key, self._source_stamp) else None

    def _load_index(self) -> Any:
        is_intact = read_sealed(Path(self._index_path)) is not None
        return super()._load_index() if is_intact else {}

    def _load_data(self, name: str) -> Any:
        is_intact = read_sealed(Path(self._data_path(name))) is not None
        return super()._load_data(name) if is_intact else None

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        with super()._open_for_write(filepath) as file:
            file.write(sealed(content.getvalue()))


class _SealedCache(FunctionCache):
    def __init__(self, py_func: Any) -> None:
        super().__init__(py_func)
        stamp = (self._impl.locator.get_source_stamp(), _digest_of_imports(py_func.__module__))
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # On a full disk the code still runs, and is compiled next time.
            super().save_overload(sig, data)

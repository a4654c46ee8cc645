"""A place for numba's compiled code when the installation and the home folder are read-only."""

from __future__ import annotations

import atexit
import os
import shutil
import sys
import tempfile
from pathlib import Path


def _can_create(folder: Path) -> bool:
    nearest = next(path for path in (folder, *folder.parents) if os.path.exists(path))
    return nearest.is_dir() and os.access(nearest, os.W_OK)


def ensure_writable() -> None:
    """numba tries the package, then the user's cache, and otherwise refuses to import our code."""
    if "NUMBA_CACHE_DIR" in os.environ or _can_create(Path(__file__).parents[1] / "__pycache__"):
        return
    if _can_create(Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))):
        return
    folder = os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="cd-numba-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    if "numba" in sys.modules:
        sys.modules["numba"].core.config.reload_config()

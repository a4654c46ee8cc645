"""Compiled code on disk is used when it is intact, and compiled again when it is not."""

import re
import sys
from pathlib import Path
from types import ModuleType

import numba
import pytest

from cd.runtime.compiled import _digest_of_imports, kept_on_disk

DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "one bit": lambda content: content[:99] + bytes([content[99] ^ 1]) + content[100:],
}


def _double(x):
    return 2 * x


def _run(x):
    """The result, and whether its code came from disk, as in a new process."""
    function = kept_on_disk(numba.njit(_double))
    return function(x), bool(function.stats.cache_hits)


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_compiled_again_and_mended(tmp_path, pattern, damage):
    assert [_run(2), _run(2)] == [(4, False), (4, True)]
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [_run(2), _run(2)] == [(4, False), (4, True)]


def test_the_code_for_other_types_is_never_run(tmp_path):
    _run(2)
    _run(0.25)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert _run(0.25) == (0.5, False)


def test_no_function_uses_the_unchecked_cache():
    root = Path(__file__).parents[3]
    sources = [p for top in ("cd", "baselines", "experiments") for p in (root / top).rglob("*.py")]
    unchecked = re.compile(r"(jit|vectorize)\([^)]*cache=True")
    assert sources
    assert [p.name for p in sources if unchecked.search(p.read_text("utf-8"))] == [], (
        "put @kept_on_disk above @njit, in place of cache=True"
    )


def test_an_edit_to_a_callee_in_another_file_is_noticed(tmp_path, monkeypatch):
    callee, caller = ModuleType("cd.callee"), ModuleType("cd.caller")
    callee.__file__ = str(tmp_path / "callee.py")
    caller.imported = lambda: None
    caller.imported.__module__ = callee.__name__
    for module in (callee, caller):
        monkeypatch.setitem(sys.modules, module.__name__, module)
    digests = set()
    for source in ("WIDTH = 8", "WIDTH = 4"):
        Path(callee.__file__).write_text(source)
        digests.add(_digest_of_imports.__wrapped__(caller.__name__))
    assert len(digests) == 2

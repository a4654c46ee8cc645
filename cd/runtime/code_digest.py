"""Digests of code, so that a cached result never outlives what it was computed with."""

from __future__ import annotations

import ast
import hashlib
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata, util
from pathlib import Path
from typing import Any

from cd.runtime.files import WriteError, write_files
from cd.runtime.seal import read_sealed, sealed

_PROJECT_PACKAGES = {"cd", "baselines", "experiments"}
_ALWAYS_RELEVANT = {"numpy", "scipy"}
_NEVER_RELEVANT = {"cd.runtime.compiled"}  # Where compiled code is kept cannot change a result.


@cache
def code_digest(module: str) -> str:
    """Covers a module, the project modules it imports at any depth, and its libraries' versions.

    Comments, docstrings and layout do not count.
    """
    own_packages = _PROJECT_PACKAGES | {_package(module)}
    sources: dict[str, str] = {}
    libraries = set(_ALWAYS_RELEVANT)
    pending, seen = [module], set(_NEVER_RELEVANT)
    while pending:
        name = pending.pop()
        if name in seen or _package(name) in sys.stdlib_module_names:
            continue
        seen.add(name)
        if _package(name) not in own_packages and _package(name) in _distributions():
            libraries.add(_package(name))
        elif path := _source_file(name):
            sources[name], imported = _read(name, path)
            pending.extend(imported)
    versions = {name: _version(name) for name in libraries}
    return hashlib.sha256(repr(sorted({**sources, **versions}.items())).encode()).hexdigest()


def _package(module: str) -> str:
    return module.partition(".")[0]


@cache
def _distributions() -> dict[str, list[str]]:
    records = (path for entry in sys.path for path in Path(entry).glob("*.*-info"))
    installed = sorted({(str(path.absolute()), path.lstat().st_mtime_ns) for path in records})
    memo = Path(util.cache_from_source(__file__)).with_suffix(".distributions")
    return dict(_remembered(memo, repr(installed).encode(), metadata.packages_distributions))


def _remembered(memo: Path, inputs: bytes, compute: Callable[[], Any]) -> Any:
    """Kept beside the compiled code while the inputs stay the same: every process needs these."""
    key = hashlib.sha256(_own_source() + inputs).digest()
    if (stored := read_sealed(memo)) and stored.startswith(key):
        return json.loads(stored[len(key) :])
    value = compute()
    with suppress(WriteError):
        write_files({memo: sealed(key + json.dumps(value).encode())})
    return value


@cache
def _own_source() -> bytes:
    return sys.version.encode() + Path(__file__).read_bytes()


@cache
def _version(package: str) -> str:
    return ",".join(sorted({metadata.version(name) for name in _distributions()[package]}))


def _source_file(module: str) -> Path | None:
    """Found without importing anything: a lazily imported library stays unloaded."""
    package, *inner = module.split(".")
    spec = util.find_spec(package)
    if spec is None:
        return None
    if not spec.submodule_search_locations:
        is_source = not inner and spec.origin and spec.origin.endswith(".py")
        return Path(str(spec.origin)) if is_source else None
    for location in spec.submodule_search_locations:
        stem = Path(location).joinpath(*inner)
        for candidate in (stem / "__init__.py", stem.with_suffix(".py")):
            if candidate.is_file():
                return candidate
    return None


@cache
def _read(module: str, path: Path) -> tuple[str, list[str]]:
    """The code without its docstrings, and every name that might be a module it imports."""
    parent = module if path.name == "__init__.py" else module.rpartition(".")[0]
    source, memo = path.read_bytes(), Path(util.cache_from_source(path)).with_suffix(".digest")
    code, imported = _remembered(
        memo, f"{parent}\n".encode() + source, lambda: _parse(source, parent)
    )
    return code, imported


def _parse(source: bytes, parent: str) -> tuple[str, list[str]]:
    tree = ast.parse(source)
    imported: list[str] = []
    for node in _statements(tree):
        if isinstance(node, ast.Import):
            imported.extend(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = util.resolve_name("." * node.level + (node.module or ""), parent)
            imported.extend([origin, *(f"{origin}.{alias.name}" for alias in node.names)])
        elif (
            isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
            and ast.get_docstring(node) is not None
        ):
            node.body = node.body[1:]
    return ast.unparse(tree), imported


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Like ``ast.walk``, less the expressions: most of a tree, and never an import."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)

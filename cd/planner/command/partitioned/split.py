"""Sorting a source's rows by partition on disk, one batch in memory at a time."""

from __future__ import annotations

import hashlib
import io
import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from cd.errors import InputError
from cd.planner import limits
from cd.planner.command.partitioned.batches import OVERFLOW, ROW, SEPARATOR, batches, named
from cd.planner.command.partitioned.catalog import Catalog, Piece
from cd.planner.command.partitioned.folder import File
from cd.planner.command.partitioned.marks import Shapes
from cd.planner.command.partitioned.progress import Progress
from cd.planner.command.partitioned.work import Work, key_of
from cd.planner.notes import Note, Notes, counted, listed, quoted
from cd.planner.options import ReadOptions
from cd.planner.reading.cells.table import Mark, cell_text
from cd.planner.reading.cells.vocabulary import plain
from cd.runtime.files import WriteError

MOST_PARTITIONS = 10_000


def split(
    files: Sequence[File], column: str, options: ReadOptions, work: Work, notes: Notes
) -> Catalog:
    catalog = Catalog(column)
    headers: dict[frozenset[str], str] = {}
    spellings: dict[str, str] = {}
    progress = Progress("Read", len(files), "file")
    for file in files:
        try:
            index, path = _indexed(file, column, options, work, progress)
        except InputError as error:
            if isinstance(error, WriteError) or len(files) == 1:
                raise
            if name := _find(list(file.constants), column):
                catalog.failed[cell_text(file.constants[name])] = str(error)
            else:
                catalog.unread.append(str(error))
            continue
        finally:
            progress.advance()
        spelled = _as_spelled_before(index.get("names", []), spellings)
        file = replace(
            file,
            renames={name: first for name, first in spelled.items() if name != first},
            marks={spelled[name]: Mark(*mark) for name, mark in index["marks"].items()},
        )
        for partition, *place in index["pieces"]:
            catalog.pieces[partition].append(Piece(file, path, *place))
        catalog.failed |= index["faults"]
        if index["pieces"]:
            catalog.column = spelled[index["column"]]
            headers.setdefault(frozenset(spelled.values()), file.name)
        for note in (Note(*pair) for pair in index["notes"]):
            if note.kind != "read" or file is files[0]:
                notes.add(note.kind, note.text)
        _refuse_too_many(len(catalog.pieces), column)
    if not catalog.pieces:
        reasons = [*catalog.unread, *catalog.failed.values()]
        raise InputError(
            reasons[0] if reasons else f"{files[0].name} has no rows. Export it again."
        )
    if len(headers) > 1:
        odd = sorted(frozenset.union(*headers) - frozenset.intersection(*headers))
        notes.add(
            "check",
            f"{listed(headers.values(), 2)} differ in their columns. Where a file lacks "
            f"{listed(odd)}, the cells count as empty.",
        )
    rows = counted(sum(map(catalog.rows, catalog.pieces)), "row")
    parts = counted(len(catalog.pieces), "partition")
    notes.add(
        "read", f"{rows} in {counted(len(files), 'file')}: {parts} by {quoted(catalog.column)}"
    )
    return catalog


def _as_spelled_before(names: list[str], spellings: dict[str, str]) -> dict[str, str]:
    """'Units sold' in one file continues 'units_sold' in another. Adds to ``spellings``."""
    keys = [re.sub(r"[\s_]+", "", name).casefold() for name in names]
    counts = Counter(keys)
    return {
        name: spellings.setdefault(key, name) if counts[key] == 1 else name
        for name, key in zip(names, keys, strict=True)
    }


def _refuse_too_many(count: int, column: str) -> None:
    mend = "Partition by a column with fewer values, such as the store."
    limits.enforce(count, MOST_PARTITIONS, f"Values of {quoted(column)}", mend)


def _find(names: Sequence[str], wanted: str) -> str | None:
    alike = [name for name in names if plain(wanted) and plain(name) == plain(wanted)]
    return wanted if wanted in names else next(iter(alike), None)


def _indexed(
    file: File, column: str, options: ReadOptions, work: Work, progress: Progress
) -> tuple[dict[str, Any], Path]:
    """Where each partition's rows lie, and in which file."""
    try:
        state = os.stat(file.path)
    except OSError as error:
        raise InputError(f"Cannot read {file.path}: {error.strerror}. Check the file.") from error
    key = key_of(file.name, state.st_size, state.st_mtime_ns, state.st_ino, column, options)
    index: dict[str, Any]
    if whole := _whole_file(file, column):
        partition, rows, index = whole
        return index | {"pieces": [(partition, 0, state.st_size, rows, key)]}, Path(file.path)
    path = work.path(f"{key}.pieces")
    if (done := work.get(key)) and _is_intact(index := json.loads(done), file, path):
        return index, path
    notes, shapes, separator = Notes(), Shapes(), None
    index = {"pieces": [], "faults": {}}
    with work.writing(), path.open("wb") as stream:
        for batch in batches(file, options, notes):
            names = [*(n for n in batch.column_names if n not in (ROW, OVERFLOW)), *file.constants]
            if not (name := _find(names, column)):
                raise InputError(
                    f"{file.name} has no column {quoted(column)} to partition by. "
                    f"Its columns are {listed(names, 15)}. Check the spelling."
                )
            index |= {"column": name, "names": names}
            for partition, rows in _partitions(batch, name, file):
                if fault := _overflow(rows, file):
                    index["faults"].setdefault(partition, fault)
                content = _packed(rows)
                digest = hashlib.sha256(content).hexdigest()
                index["pieces"].append((partition, stream.tell(), len(content), len(rows), digest))
                stream.write(content)
            shapes.add(batch)
            separator = (batch.schema.metadata or {}).get(SEPARATOR, b"").decode() or None
            progress.within(len(batch))
    index["marks"] = shapes.marks(separator)
    index["notes"] = [(note.kind, note.text) for note in notes]
    work.put(key, json.dumps(index).encode())
    return index, path


def _is_intact(index: dict[str, Any], file: File, path: Path) -> bool:
    pieces = [Piece(file, path, *place) for _, *place in index["pieces"]]
    return path.exists() and all(
        hashlib.sha256(p.content()).hexdigest() == p.digest for p in pieces
    )


def _whole_file(file: File, column: str) -> tuple[str, int, dict[str, Any]] | None:
    """A Parquet file that its folder or its statistics put in one partition needs no copy."""
    with suppress(pa.ArrowException, OSError), pq.ParquetFile(file.path) as parquet:
        about = parquet.metadata
        own = named(parquet.schema_arrow.empty_table()).column_names
        name, values = _find([*own, *file.constants], column), set()
        if name in own and len(own) == about.num_columns:
            for group in map(about.row_group, range(about.num_row_groups)):
                found = group.column(own.index(name)).statistics
                if not (found and found.has_min_max and found.null_count == 0):
                    return None
                values |= {found.min, found.max}
        elif name and name not in own:
            values = {file.constants[name]}
        if len(values) == 1 and about.num_rows and not isinstance(value := values.pop(), float):
            names = [*own, *file.constants]
            empty: dict[str, Any] = {"faults": {}, "notes": [], "marks": {}}
            return cell_text(value), about.num_rows, {"column": name, "names": names, **empty}
    return None


def _partitions(batch: pa.Table, name: str, file: File) -> Iterator[tuple[str, pa.Table]]:
    if name not in batch.column_names:
        yield cell_text(file.constants[name]), batch
        return
    # A dictionary would be written whole with each partition's few rows.
    batch = batch.cast(
        pa.schema(
            (f.name, f.type.value_type if pa.types.is_dictionary(f.type) else f.type)
            for f in batch.schema
        )
    ).replace_schema_metadata(batch.schema.metadata)
    coded = pc.dictionary_encode(batch[name].combine_chunks(), null_encoding="encode")
    _refuse_too_many(len(coded.dictionary), name)
    texts = np.array([cell_text(value) for value in coded.dictionary.to_pylist()], dtype=object)
    values, position = np.unique(texts, return_inverse=True)
    codes = position.astype(np.uint16)[coded.indices.to_numpy()]
    ordered, first = batch.take(np.argsort(codes, kind="stable")), 0
    for value, count in zip(values, np.bincount(codes), strict=True):
        yield value, ordered.slice(first, count)
        first += count


def _overflow(rows: pa.Table, file: File) -> str | None:
    if OVERFLOW not in rows.column_names or not len(long := rows[ROW].filter(rows[OVERFLOW])):
        return None
    return (
        f"{file.name}, row {long[0]} has more values than there are column names. "
        "Put quotes round a value that holds the separator."
    )


def _packed(rows: pa.Table) -> bytes:
    names, content = [n for n in rows.column_names if n not in (ROW, OVERFLOW)], io.BytesIO()
    pq.write_table(
        rows.select([*names, ROW]),
        content,
        use_dictionary=names,
        column_encoding={ROW: "DELTA_BINARY_PACKED"},
        write_statistics=False,
    )
    return content.getvalue()

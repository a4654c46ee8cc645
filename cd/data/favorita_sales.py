"""Drawing item-store pairs from Favorita's train.csv in two passes, in flat memory."""

from __future__ import annotations

import hashlib
import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cd.data import sources, tables
from cd.data.fingerprint import file_digest
from cd.data.sources import DataFile
from cd.data.tables import Block, read_blocks, repeated
from cd.errors import InputError
from cd.runtime.files import write_files
from cd.runtime.seal import read_sealed, sealed

_CACHE_VERSION = 2
_MAX_DAYS = 36_525  # a longer span means a mistyped year, and would exhaust the memory
_KEY_COLUMNS = {"date": pa.date32(), "store_nbr": pa.uint16(), "item_nbr": pa.uint32()}
TRAIN_COLUMNS = _KEY_COLUMNS | {"unit_sales": pa.float32(), "onpromotion": pa.bool_()}
_STORE_RANGE = 1 << 16


@dataclass(frozen=True)
class Selection:
    """The drawn pairs over all of the file's days. The tables are (pairs, days)."""

    items: NDArray[np.int64]
    stores: NDArray[np.int64]
    dates: NDArray[np.datetime64]
    recorded: NDArray[np.bool_]
    units: NDArray[np.float32]
    promoted: NDArray[np.bool_]
    rows_in_file: int


def select_pairs(file: DataFile, n_pairs: int, seed: int, cache_dir: Path | None) -> Selection:
    if cache_dir is None:
        return _read_selection(file, n_pairs, seed)
    entry = _cache_entry(file, n_pairs, seed, Path(cache_dir))
    if stored := read_sealed(entry):
        with np.load(io.BytesIO(stored)) as arrays:
            return Selection(**{**arrays, "rows_in_file": int(arrays["rows_in_file"])})
    selection = _read_selection(file, n_pairs, seed)
    content = io.BytesIO()
    np.savez_compressed(content, **vars(selection))
    write_files({entry: sealed(content.getvalue())})
    return selection


def _cache_entry(file: DataFile, n_pairs: int, seed: int, cache_dir: Path) -> Path:
    code = [file_digest(Path(path)) for path in (__file__, tables.__file__, sources.__file__)]
    content = file_digest(file.path, cache_dir / "digests")
    key = repr((code, content, file.member, int(n_pairs), int(seed)))
    return cache_dir / f"favorita-v{_CACHE_VERSION}-{hashlib.sha256(key.encode()).hexdigest()}.npz"


def _read_selection(file: DataFile, n_pairs: int, seed: int) -> Selection:
    pairs, dates, n_rows = _survey(file)
    drawn = _draw(pairs, n_pairs, seed)
    items, stores = np.divmod(drawn, _STORE_RANGE)
    shape = (len(drawn), len(dates))
    recorded, promoted = np.zeros(shape, bool), np.zeros(shape, bool)
    units = np.zeros(shape, np.float32)
    for block in read_blocks(file, TRAIN_COLUMNS, may_be_blank=["onpromotion"]):
        block.reject(~np.isfinite(block["unit_sales"]), "unit_sales", "is not a finite number")
        rows = np.asarray(pc.index_in(pair_keys(block), value_set=pa.array(drawn)).fill_null(-1))
        wanted = rows >= 0
        days = (block["date"][wanted] - dates[0]).astype(np.int64)
        cells = rows[wanted].astype(np.int64) * len(dates) + days
        twice = np.zeros(len(block), bool)
        twice[wanted] = repeated(cells) | recorded.flat[cells]
        block.reject(twice, "date", "appears a second time for this item and store")
        recorded.flat[cells] = True
        units.flat[cells] = block["unit_sales"][wanted]
        promoted.flat[cells] = block["onpromotion"][wanted]
    return Selection(items, stores, dates, recorded, units, promoted, n_rows)


def pair_key(item: Any, store: Any) -> Any:
    return item * _STORE_RANGE + store


def pair_keys(block: Block) -> pa.Array:
    return pa.array(pair_key(block["item_nbr"].astype(np.int64), block["store_nbr"]))


def _survey(file: DataFile) -> tuple[NDArray[np.int64], NDArray[np.datetime64], int]:
    """Every pair in order of first appearance, every day from first to last, and the row count."""
    pairs = pa.array([], pa.int64())
    ends, n_rows = [], 0
    for block in read_blocks(file, _KEY_COLUMNS):
        pairs = pc.unique(pa.concat_arrays([pairs, pair_keys(block)]))
        ends += pc.min_max(block.rows["date"]).as_py().values()
        n_rows += len(block)
    first, last = np.datetime64(min(ends)), np.datetime64(max(ends))
    if (last - first).astype(int) > _MAX_DAYS:
        raise InputError(
            f"{file}, column date: the dates run from {first} to {last}. Correct the mistyped year."
        )
    return np.asarray(pairs), np.arange(first, last + 1), n_rows


def _draw(pairs: NDArray[np.int64], n_pairs: int, seed: int) -> NDArray[np.int64]:
    """The authors' sampler: ``n_pairs`` items, then ``n_pairs`` of those items' pairs."""
    item_of = pairs // _STORE_RANGE
    # They draw from a Python set, whose order (the same in every process, for integers) matters.
    items = list(set(item_of.tolist()))
    if len(items) > n_pairs:
        chosen = np.random.RandomState(seed).choice(items, n_pairs, replace=False)
        pairs = pairs[np.isin(item_of, chosen)]
    if len(pairs) > n_pairs:
        # The rows that pandas' sample(n_pairs, random_state=seed) picks.
        pairs = pairs[np.random.RandomState(seed).permutation(len(pairs))[:n_pairs]]
    return pairs

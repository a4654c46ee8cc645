"""Data with the shape of the paper's. Each folder is marked as simulated, so it judges nothing."""

from __future__ import annotations

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pyarrow import csv

from benchmarks.m5_tables import SalesTable, read_sales_table, write_sales_tables
from cd.data import m5
from cd.data.simulated import write_simulated_favorita
from cd.data.simulated.folder import staged_folder
from cd.errors import InputError
from experiments.harness.data.datasets import Library
from experiments.harness.data.samples import Dataset

_FAVORITA_PAIRS, _FAVORITA_DAYS = 4_000, 1_688  # The largest sample has 3,000 pairs.
_DONORS = 8  # sample series of about the same rate, among which a catalog series draws


def build(data: Path, target: Path) -> None:
    """``data`` holds m5/, a sample with every day, and m5_catalog/, all series on the last days."""
    if not (target / "m5").exists():
        write_m5(data / "m5", data / "m5_catalog", target / "m5")
    if not (target / "favorita").exists():
        write_simulated_favorita(target / "favorita", _FAVORITA_PAIRS, _FAVORITA_DAYS, seed=0)


def write_m5(sample_folder: Path, catalog_folder: Path, target: Path) -> None:
    """The catalog's own days and prices, after earlier days from a similar series of the sample."""
    prices, calendar = (_find(catalog_folder, name) for name in (m5.PRICES, m5.CALENDAR))
    for folder in (sample_folder, catalog_folder):
        _find(folder, m5.EVALUATION)
    sample, catalog = read_sales_table(sample_folder), read_sales_table(catalog_folder)
    n_earlier = max(sample.units.shape[1] - catalog.units.shape[1], 0)
    earlier = sample.units[_donors(sample, catalog), :n_earlier]
    weeks = pd.read_csv(calendar).wm_yr_wk.to_numpy()[:n_earlier]
    earlier[weeks < _first_priced_weeks(prices, catalog.labels)[:, None]] = 0
    with staged_folder(target, m5.FILE_NAMES, "benchmarks.rehearsal") as stage:
        write_sales_tables(SalesTable(catalog.labels, np.hstack([earlier, catalog.units])), stage)
        for path in (prices, calendar):
            shutil.copyfile(path, stage / path.name)


def _find(folder: Path, name: str) -> Path:
    for path in (folder / name, folder / f"{name}.gz"):
        if path.is_file():
            return path
    raise InputError(f"{folder} has no {name}, plain or gzipped. Check --data.")


def _donors(sample: SalesTable, catalog: SalesTable) -> NDArray[np.intp]:
    """From the same state, whose SNAP days they share, if the sample has it."""
    rates = sample.units[:, -catalog.units.shape[1] :].mean(axis=1)
    donors, rng = np.empty(len(catalog.units), np.intp), np.random.default_rng(0)
    for state, rows in catalog.labels.groupby("state_id").indices.items():
        near = np.flatnonzero(sample.labels.state_id == state)
        ranked = near[np.argsort(rates[near])] if len(near) else np.argsort(rates)
        rank = np.searchsorted(rates[ranked], catalog.units[rows].mean(axis=1))
        rank += rng.integers(-_DONORS // 2, _DONORS // 2, len(rank))
        donors[rows] = ranked[rank.clip(0, len(ranked) - 1)]
    return donors


def _first_priced_weeks(prices: Path, labels: pd.DataFrame) -> NDArray[np.float64]:
    series = ["item_id", "store_id"]
    first = csv.read_csv(prices).group_by(series).aggregate([("wm_yr_wk", "min")]).to_pandas()
    return np.asarray(labels.merge(first, "left", series).wm_yr_wk_min.fillna(np.inf))


class AsIfComplete(Library):
    """Presents the stand-ins as the paper's data, to reach the code that only such data reaches."""

    def _m5(self, key: str, channels: tuple[str, ...]) -> Dataset:
        return replace(super()._m5(key, channels), simulated=False, complete=True)

    def _favorita(
        self, n_pairs: int, seed: int, span: Any, holidays: Any, key: str = "favorita"
    ) -> Dataset:
        dataset = super()._favorita(n_pairs, seed, span, holidays, key)
        return replace(dataset, simulated=False, complete=True) if key == "favorita" else dataset

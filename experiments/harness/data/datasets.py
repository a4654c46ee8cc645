"""Finding the data that a run uses: the user's, or else the simulated retailer."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import joblib
from omegaconf import DictConfig, OmegaConf

from cd.data.favorita import draw_favorita, favorita_files, has_favorita
from cd.data.fingerprint import file_digest, has_m5_units
from cd.data.m5 import has_m5, load_m5, m5_files
from cd.data.simulated import is_simulated, write_simulated_favorita, write_simulated_m5
from cd.errors import InputError
from cd.panel import Panel
from cd.runtime.code_digest import code_digest
from experiments.harness.data.made_folders import made_once
from experiments.harness.data.samples import M5_SHAPE, Dataset
from experiments.harness.data.subset import RECORDED
from experiments.harness.settings.config import unknown

if TYPE_CHECKING:
    from experiments.harness.data.sales_table import SalesTable

PROMOTIONS = "promotions"  # a table, or else the simulated retailer in Favorita's layout
PASTA = Path("retail/tables/pasta.parquet")
_FAVORITAS = ("favorita", PROMOTIONS)
_DEFAULT_DIR = Path("data")

HOW_TO_GET = {
    "m5": "add data.download=true, or put the M5 files in data/m5",
    "favorita": "put Kaggle's favorita-grocery-sales-forecasting files in data/favorita",
}


def locate(data: DictConfig) -> dict[str, Path | None]:
    """The folder of each data set, or None where the simulated retailer stands in.

    With ``data.table`` there is also the key ``table``: the file that takes M5's place.
    """
    if (subset := data.get("subset")) not in (None, RECORDED):
        raise unknown("data.subset", str(subset), [RECORDED, "null"])
    if subset and (data.table or data.simulated):
        other = "data.table" if data.table else "data=simulated"
        raise InputError(f"data.subset cuts the real M5, which {other} replaces. Leave one out.")
    if not data.table:
        if given := [name for name, value in data.table_options.items() if value is not None]:
            raise InputError(f"data.table_options.{given[0]} is set, but no data.table=FILE.")
        return _folders(data)
    if data.simulated:
        raise InputError("data=simulated ignores real data, data.table too. Leave one of them out.")
    if not (table := Path(data.table).expanduser()).is_file():
        raise InputError(f"data.table: {table} is not a file. Check the path.")
    return _folders(data) | {"table": table}


def _folders(data: DictConfig) -> dict[str, Path | None]:
    if data.simulated:
        return dict.fromkeys(("m5", "m5_catalog", "favorita", PROMOTIONS))
    root = Path(data.dir).expanduser() if data.dir else _DEFAULT_DIR
    if data.download:
        _download_m5(Path(data.m5).expanduser() if data.m5 else root / "m5")
    if data.dir and not root.exists():
        raise InputError(f"data.dir: {root} does not exist. Check the path, or leave data.dir out.")
    found = {
        "m5": _find(data, "m5", has_m5, [root / "m5", root]),
        "favorita": _find(data, "favorita", has_favorita, [root / "favorita", root]),
        "m5_catalog": _find(data, "m5_catalog", has_m5, [] if data.m5 else [root / "m5_catalog"]),
        PROMOTIONS: _find(data, PROMOTIONS, Path.is_file, [root / PASTA]),
    }
    if (table := found[PROMOTIONS]) and not table.is_file():
        raise InputError(f"data.promotions: {table} is not a file. Name the table itself.")
    if data.get("subset") and not found["m5"]:
        raise InputError(f"data.subset needs M5, and {root} has none: {HOW_TO_GET['m5']}.")
    if data.dir and not any(found.values()):
        raise InputError(
            f"data.dir: {root} holds neither m5/ nor favorita/ with their files. "
            "Add data.download=true to fetch M5 into it, or leave data.dir out for simulated data."
        )
    return found | {"m5_catalog": found["m5_catalog"] or found["m5"]}


def _find(
    data: DictConfig, key: str, holds_data: Callable[[Path], bool], candidates: list[Path]
) -> Path | None:
    if not data.get(key):
        return next((folder for folder in candidates if holds_data(folder)), None)
    named = Path(data[key]).expanduser()
    if not named.exists():
        raise InputError(f"data.{key}: {named} does not exist. Check the path.")
    return named


def _download_m5(folder: Path) -> None:
    from cd.data.download import download_m5

    only_the_archive = all(path.suffix == ".zip" for path in folder.glob("[!.]*"))
    if only_the_archive or not has_m5(folder):  # An intact archive is not fetched again.
        download_m5(folder)


def is_real(folder: Path | None) -> bool:
    return folder is not None and not is_simulated(folder)


def has_real_data(data: DictConfig, folders: Mapping[str, Path | None]) -> bool:
    """A table of promotions serves one experiment, so it counts only where it is asked for."""
    return any(is_real(f) for key, f in folders.items() if key != PROMOTIONS or data.get(key))


@dataclass(eq=False)
class Library:
    """Loads each data set once for the whole run."""

    folders: dict[str, Path | None]
    simulated: DictConfig
    cache_dir: Path
    # The data sets cut by data.subset, and whether each has the recorded run's sales.
    subset: Mapping[str, bool] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.m5 = cache(self._m5)
        self.favorita = cache(self._favorita)
        self.files = cache(self._files)
        self._read_table = cache(self._read_table_once)
        self._tables = cache(lambda horizon, *table: self._read_table(*table).dataset(horizon))

    def folder(self, key: str) -> Path:
        return self.folders.get(key) or self._simulate("favorita" if key in _FAVORITAS else "m5")

    def sales_table(self, data: DictConfig) -> SalesTable:
        return self._read_table("table", _table_options(data))

    def table(self, data: DictConfig, horizon: int) -> Dataset:
        return self._tables(horizon, "table", _table_options(data))

    def promotions(self, horizon: int) -> Dataset:
        if self.folders.get(PROMOTIONS):
            return self._tables(horizon, PROMOTIONS, "{}")
        return self.favorita(self.simulated.favorita_series, 42, "shared", "by_store", PROMOTIONS)

    def _read_table_once(self, key: str, options: str) -> SalesTable:
        from experiments.harness.data.sales_table import read_table  # The reader is slow to import.

        self.files(key)
        return read_table(self.folder(key), json.loads(options), f"data.{key}")

    def _files(self, key: str) -> dict[str, str]:
        """File name -> SHA-256 of its content."""
        folder = self.folder(key)
        if key in ("table", PROMOTIONS) and self.folders.get(key):
            return {folder.name: file_digest(folder, self.cache_dir / "digests")}
        paths = favorita_files(folder) if key in _FAVORITAS else m5_files(folder)
        digests = {path.name: file_digest(path, self.cache_dir / "digests") for path in paths}
        return digests if is_real(folder) else digests | {"simulated": "yes"}

    def _m5(self, key: str, channels: tuple[str, ...]) -> Dataset:
        folder = self.folder(key)
        self.files(key)  # Hash first: a file changed during the run must count as changed.
        if key != "m5" and self.folders.get(key) == self.folders.get("m5"):
            return self.m5("m5", channels)  # Complete M5 is its own catalog: hold it once.
        panel = load_m5(folder, channels)

        @cache
        def priced() -> Panel:
            return replace(panel, prices=load_m5(folder, channels, prices=True).prices)

        real, full_size = is_real(folder), panel.demand.shape == M5_SHAPE
        complete = full_size and has_m5_units(panel.demand)
        altered = real and full_size and not complete
        dataset = Dataset("M5", panel, priced, not real, complete, panel.n_days, altered=altered)
        return self._marked(key, dataset)

    def _favorita(
        self, n_pairs: int, seed: int, span: Any, holidays: Any, key: str = "favorita"
    ) -> Dataset:
        folder = self.folder(key)
        self.files(key)
        cache_dir = self.cache_dir / "favorita"
        panel, complete = draw_favorita(folder, n_pairs, seed, span, holidays, cache_dir)
        dataset = Dataset("Favorita", panel, lambda: panel, not is_real(folder), complete)
        return self._marked(key, dataset)

    def _marked(self, key: str, dataset: Dataset) -> Dataset:
        if key not in self.subset:
            return dataset
        return replace(dataset, is_subset=True, altered=not self.subset[key])

    def _simulate(self, kind: str) -> Path:
        write = write_simulated_m5 if kind == "m5" else write_simulated_favorita
        size = (self.simulated[f"{kind}_series"], self.simulated.days, self.simulated.seed)
        digest = joblib.hash((size, code_digest(write.__module__)))
        folder = self.cache_dir / "simulated" / f"{kind}-{digest}"
        return made_once(folder, lambda new: write(new, *size), self.cache_dir / "digests")


def _table_options(data: DictConfig) -> str:
    """As text, which can be a cache's key."""
    return json.dumps(OmegaConf.to_container(data.table_options, resolve=True))

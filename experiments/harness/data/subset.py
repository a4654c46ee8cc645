"""``data.subset=recorded``: the recorded run's series and days, cut out of the data given."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import joblib

from cd.data import extracts, favorita, m5
from cd.data.fingerprint import file_digest
from cd.data.simulated import is_simulated
from cd.data.sources import find_files
from cd.errors import InputError
from cd.runtime.code_digest import code_digest
from cd.runtime.files import WriteError
from experiments.harness.data.made_folders import made_once
from experiments.harness.settings.config import CONFIG_DIR, read_yaml

RECORDED = "recorded"
LIST = CONFIG_DIR / "recorded" / "series.yaml"
_SALES_DIGEST = "sales.sha256"
_WITHOUT = {
    "m5_catalog": "The M5 sample takes its place",
    "favorita": "Simulated data takes its place, and is labelled so",
}


@dataclass
class Subset:
    folders: dict[str, Path | None]
    # For each data set that could be cut: whether its sales are those of the recorded run.
    same_sales: dict[str, bool] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def cut(given: Mapping[str, Path | None], cache_dir: Path) -> Subset:
    """The M5 sample is required. The run goes on without another part, which is named."""
    subset = Subset(dict(given))
    for key, part in read_yaml(LIST).items():
        try:
            folder = _cut_part(key, part, given.get(key), cache_dir)
        except WriteError:
            raise
        except InputError as gap:
            if key not in _WITHOUT:
                raise InputError(
                    f"data.subset={RECORDED}: {gap} The complete M5 has all that is needed, and "
                    "data.download=true fetches it into an empty data.dir."
                ) from gap
            subset.warnings.append(f"The subset lacks {key}: {gap} {_WITHOUT[key]}.")
            subset.folders[key] = subset.folders["m5"] if key == "m5_catalog" else None
            continue
        subset.folders[key] = folder
        subset.same_sales[key] = (folder / _SALES_DIGEST).read_text() == part["sales_sha256"]
        if key != "favorita" and not (folder / m5.PRICES).exists():
            subset.warnings.append(f"The subset's {key} lacks {m5.PRICES}: {given[key]} has none.")
        if not subset.same_sales[key]:
            subset.warnings.append(
                f"The subset's {key} in {given[key]} has other sales than the recorded run had, "
                "so its results count as a variant."
            )
    return subset


def _cut_part(key: str, part: Mapping[str, Any], source: Path | None, cache_dir: Path) -> Path:
    if source is None:
        raise InputError("no such data was found.")
    if is_simulated(source):
        raise InputError(f"{source} holds simulated data.")
    extract: Callable[[Path], str]
    if key == "favorita":
        files = {file.path for file in find_files(source, favorita.FILE_NAMES).values()}
        dates = {name: part[name] for name in ("first_date", "last_date")}
        extract = partial(extracts.extract_favorita, source, ids=_ids(part), **dates)
    else:
        files, days = set(m5.m5_files(source)), range(part["first_day"], part["last_day"] + 1)
        extract = partial(extracts.extract_m5, source, ids=_ids(part), days=days)
    digests = cache_dir / "digests"
    contents = [(path.name, file_digest(path, digests)) for path in sorted(files)]
    name = f"{key}-{joblib.hash((contents, repr(part), code_digest(extracts.__name__)))}"

    def write(folder: Path) -> None:
        (folder / _SALES_DIGEST).write_text(extract(folder))

    return made_once(cache_dir / "subset" / name, write, digests)


def _ids(part: Mapping[str, Any]) -> list[str]:
    if "series" in part:
        return str(part["series"]).split()
    return [f"{item}_{store}" for store in part["stores"].split() for item in part["items"].split()]

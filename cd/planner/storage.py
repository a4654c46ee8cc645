"""Saving a planner: a zip of NumPy arrays and one JSON text, with a format version. No pickle."""

from __future__ import annotations

import io
import json
import zipfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cd.data import steps
from cd.errors import InputError
from cd.planner import limits
from cd.planner.history import Driver, History
from cd.planner.notes import Note, Notes
from cd.planner.options import CHOICES, MODELS, ReadOptions
from cd.planner.reading.columns.roles import KINDS
from cd.runtime.files import write_files

FORMAT = "cd-planner"
VERSION = 3
_MANIFEST = "planner.json"
_ARRAYS = {"ids": "U", "demand": "f", "start": "i", "first_day": "i"}  # name -> kind of number


@dataclass(frozen=True, eq=False)
class Saved:
    model: str
    holidays: str | None
    options: ReadOptions
    history: History
    notes: Notes


def save(saved: Saved, path: Path) -> None:
    history = saved.history
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "model": saved.model,
        "holidays": saved.holidays,
        "options": asdict(saved.options),
        "notes": [asdict(note) for note in saved.notes],
        "labels": list(history.labels),
        "keys": history.keys,
        "groups": history.groups,
        "step_days": history.step_days,
        "date_column": history.date_column,
        "date_order": history.date_order,
        "week_date": history.week_date,
        "money": history.money,
        "stock": list(history.stock),
        "columns": dict(history.columns),
        "drivers": [
            {"column": name, "kind": driver.kind, "names": driver.names}
            for name, driver in history.drivers.items()
        ],
    }
    arrays = {name: getattr(history, name) for name in _ARRAYS}
    arrays |= {f"label_{at}": values for at, values in enumerate(history.labels.values())}
    arrays |= {f"driver_{at}": d.values for at, d in enumerate(history.drivers.values())}
    arrays |= {f"stock_{name}": values for name, values in history.stock.items()}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    write_files({path: content.getvalue()})


def load(path: Path) -> Saved:
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            largest = max(member.file_size for member in archive.infolist())
            limits.enforce(largest, 16 * limits.CELLS, f"Bytes in an array of {path}", "Refit it.")
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["format"] != FORMAT or manifest["version"] < 1:
                raise ValueError("another format")
            if manifest["version"] > VERSION:
                raise InputError(
                    f"{path} was saved in format {manifest['version']} by a newer release; this "
                    f"one reads up to format {VERSION}. Upgrade, or fit the sales again."
                )
            return _restore(_migrated(manifest), archive)
    except InputError:
        raise
    except Exception as error:  # Damage can surface in the zip, zlib, JSON or NumPy reader.
        raise InputError(
            f"{path} is damaged, or is not a saved planner ({error}). "
            "Restore it from a copy, or fit the sales again."
        ) from error


def _migrated(manifest: dict[str, Any]) -> dict[str, Any]:
    """Version 1 has no months and no measures, and leaves a week's date to the column's name.

    Version 2 lacks the columns' roles, and the options that came later, which have defaults.
    """
    if manifest["version"] == 1:
        by_end = "end" in manifest["date_column"].casefold().replace("calendar", "")
        manifest = manifest | {"week_date": "end" if by_end else None, "money": False, "stock": []}
    return {"columns": {}} | manifest


def _restore(manifest: dict[str, Any], archive: zipfile.ZipFile) -> Saved:
    def array(name: str, kind: str) -> Any:
        values = np.load(io.BytesIO(archive.read(f"{name}.npy")), allow_pickle=False)
        if values.dtype.kind != kind:
            raise ValueError(f"{name} has the wrong type")
        return values

    history = History(
        **{name: array(name, kind) for name, kind in _ARRAYS.items()},
        labels={name: array(f"label_{at}", "U") for at, name in enumerate(manifest["labels"])},
        keys=tuple(manifest["keys"]),
        groups=tuple(manifest["groups"]),
        step_days=manifest["step_days"],
        drivers={
            entry["column"]: Driver(
                entry["kind"], array(f"driver_{at}", "f"), tuple(entry["names"])
            )
            for at, entry in enumerate(manifest["drivers"])
        },
        date_column=manifest["date_column"],
        date_order=manifest["date_order"],
        week_date=manifest["week_date"],
        money=bool(manifest["money"]),
        stock={name: array(f"stock_{name}", "f") for name in manifest["stock"]},
        columns=dict(manifest["columns"]),
    )
    if manifest["model"] not in MODELS or not _is_consistent(history):
        raise ValueError("its parts do not fit together")
    return Saved(
        manifest["model"],
        manifest["holidays"],
        ReadOptions(**manifest["options"]),
        history,
        Notes(Note(**note) for note in manifest["notes"]),
    )


def _is_consistent(history: History) -> bool:
    n_series, n_steps = history.demand.shape
    per_series = (history.ids, history.start, history.first_day, *history.labels.values())
    return bool(
        all(values.shape == (n_series,) for values in (*per_series, *history.stock.values()))
        and all(
            driver.kind in KINDS and driver.values.shape[:-1] == (n_series,)
            for driver in history.drivers.values()
        )
        and {*history.keys, *history.groups} <= set(history.labels)
        and history.step_days in steps.UNITS
        and history.week_date in (None, *CHOICES["week_date"])
        and 0 <= history.start.min() <= history.start.max() <= n_steps
    )

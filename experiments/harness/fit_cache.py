"""Forecasts on disk, one row for each series, so samples that overlap share their fits."""

from __future__ import annotations

import hashlib
import io
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from cd.files import write_files
from cd.forecaster import Forecast, Forecaster, SeriesForecaster
from cd.panel import Panel

_FORMAT = 1
_DIAGNOSTIC = "diagnostic."


def series_keys(history: Panel, forecaster: Forecaster | None = None) -> list[str]:
    """A digest of everything about each series that the forecaster can see."""
    calendar, holidays = history.calendar, history.holidays
    sees_only_the_series = forecaster and type(forecaster).forecast is SeriesForecaster.forecast
    patterns = [hashlib.sha256(pattern.tobytes()).digest() for pattern in calendar.patterns]
    named_days = (
        [joblib.hash((holidays.channels, p)) for p in holidays.patterns] if holidays else []
    )
    labels = [(name, values.tolist()) for name, values in sorted(history.labels.items())]
    ids, dates = history.ids.tolist(), history.first_date.astype(str).tolist()
    keys = []
    for row in range(len(history)):
        digest = hashlib.sha256(patterns[calendar.pattern_of[row]])
        digest.update(history.demand[row].astype(np.float64))
        digest.update(repr((int(history.start[row]), calendar.channels, history.horizon)).encode())
        if not sees_only_the_series:
            context = [ids[row], dates[row], history.step_days]
            context += [f"{name}={values[row]}" for name, values in labels]
            context += [named_days[holidays.pattern_of[row]]] if holidays else []
            digest.update(repr([str(item) for item in context]).encode())
            for extra in (history.prices, history.closed):
                digest.update(b"none" if extra is None else extra[row].tobytes())
        keys.append(digest.hexdigest()[:32])
    return keys


def select(forecast: Forecast, rows: Sequence[int]) -> Forecast:
    """Some successful rows of a forecast."""
    diagnostics = {name: values[rows] for name, values in forecast.diagnostics.items()}
    return Forecast(forecast.values[rows], forecast.fit_sd[rows], diagnostics)


class FitCache:
    """One method's fits: a folder of immutable shards, each written whole, that runs can share."""

    def __init__(self, root: Path, name: str, digest: str) -> None:
        self._folder = root / f"fits-v{_FORMAT}" / f"{name}-{digest}"

    def shards(self) -> Iterator[tuple[list[str], Forecast]]:
        for path in sorted(self._folder.glob("*.npz")):
            try:
                with np.load(io.BytesIO(path.read_bytes())) as shard:
                    arrays = dict(shard)
                keys, values, fit_sd = (arrays.pop(name) for name in ("keys", "values", "fit_sd"))
            except (OSError, ValueError, EOFError, KeyError, zipfile.BadZipFile):
                continue  # Damaged: its series count as missing and are fitted again.
            diagnostics = {name.removeprefix(_DIAGNOSTIC): a for name, a in arrays.items()}
            yield keys.tolist(), Forecast(values, fit_sd, diagnostics)

    def store(self, keys: Sequence[str], forecast: Forecast) -> None:
        """Failures are left out, so the next run tries them again."""
        rows = [row for row in range(len(keys)) if row not in forecast.failures]
        if not rows:
            return
        kept, kept_keys = select(forecast, rows), np.array(keys)[rows]
        arrays: dict[str, Any] = {_DIAGNOSTIC + name: a for name, a in kept.diagnostics.items()}
        content = io.BytesIO()
        np.savez(content, keys=kept_keys, values=kept.values, fit_sd=kept.fit_sd, **arrays)
        name = hashlib.sha256(kept_keys.tobytes()).hexdigest()[:32]
        write_files({self._folder / f"{name}.npz": content.getvalue()})

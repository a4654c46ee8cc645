"""Forecasts on disk, one row for each series, so samples that overlap share their fits."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray
from xxhash import xxh3_128_digest, xxh3_128_hexdigest

from cd.forecaster import Forecast, Forecaster, SeriesForecaster
from cd.panel import Calendar, Panel
from cd.runtime.files import write_files
from cd.runtime.seal import read_sealed, sealed

_FORMAT = 2
_DIAGNOSTIC = "diagnostic."


def series_keys(history: Panel, forecaster: Forecaster | None = None) -> list[str]:
    """A digest of everything about each series that the forecaster can see."""
    # Each part is one buffer for each series.
    parts: list[Iterable[Any]] = [
        _calendar_digests(history.calendar),
        _rows(np.column_stack([history.start, np.full(len(history), history.horizon)]), np.int64),
        _rows(history.demand, np.float64),
    ]
    if not (forecaster and type(forecaster).forecast is SeriesForecaster.forecast):
        parts += _context(history)
    return [xxh3_128_hexdigest(b"".join(series)) for series in zip(*parts, strict=True)]


def _context(history: Panel) -> list[Iterable[Any]]:
    calendars = {"holidays": history.holidays, "measures": history.measures}
    arrays = {"prices": history.prices, "closed": history.closed, "in_stock": history.in_stock}
    present = [name for name, value in (calendars | arrays).items() if value is not None]
    names = sorted(history.labels)
    shared = repr((int(history.step_days), names, present))
    texts = [history.ids, history.first_date, *(history.labels[name] for name in names)]
    by_series = zip(*(column.astype(str).tolist() for column in texts), strict=True)
    return [
        (f"{shared}{text!r}".encode() for text in by_series),
        *(_calendar_digests(calendar) for calendar in calendars.values() if calendar is not None),
        *(_rows(array, array.dtype) for array in arrays.values() if array is not None),
    ]


def _rows(array: NDArray[Any], dtype: DTypeLike) -> Iterator[NDArray[Any]]:
    return (np.ascontiguousarray(row, dtype) for row in array)


def _calendar_digests(calendar: Calendar) -> list[bytes]:
    channels = repr([str(name) for name in calendar.channels]).encode()
    digests = [xxh3_128_digest(channels + pattern.tobytes()) for pattern in calendar.patterns]
    return [digests[pattern] for pattern in calendar.pattern_of.tolist()]


def panel_digest(panel: Panel) -> str:
    """Of the whole panel as it is held, at the speed of reading it."""

    def summary(value: Any) -> Any:
        if isinstance(value, Panel | Calendar):
            return summary(vars(value))
        if isinstance(value, Mapping):
            return sorted((name, summary(item)) for name, item in value.items())
        if isinstance(value, np.ndarray):
            flat = value.astype(str).ravel() if value.dtype == object else value.ravel()
            return value.shape, flat.dtype.str, xxh3_128_hexdigest(flat.view(np.uint8).data)
        return value

    return xxh3_128_hexdigest(repr(summary(panel)).encode())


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
            content = read_sealed(path)
            if content is None:
                continue  # Damaged: its series count as missing and are fitted again.
            with np.load(io.BytesIO(content)) as shard:
                arrays = dict(shard)
            keys, values, fit_sd = (arrays.pop(name) for name in ("keys", "values", "fit_sd"))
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
        name = xxh3_128_hexdigest(kept_keys.tobytes())
        write_files({self._folder / f"{name}.npz": sealed(content.getvalue())})

"""Turning a method and a history into forecasts: from the cache, else in batches on the engine."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import joblib
import numpy as np
from rich.progress import Progress, TaskID

from cd.errors import InputError
from cd.forecaster import Forecast, Forecaster
from cd.panel import Floats, Panel
from cd.runtime.code_digest import code_digest
from experiments.harness.fits.engines import Engine, WorkerLost
from experiments.harness.fits.fit_cache import FitCache, panel_digest, select, series_keys

_PIECES_OF_A_LOST_BATCH = 32
_HISTORIES_REMEMBERED = 4
_UNUSED = "unused_in_learning"


@dataclass(frozen=True)
class _Batch:
    rows: list[int]
    is_retry: bool = False

    @property
    def runs_alone(self) -> bool:
        """A series' last try. Dask blames a crash on every task that the worker had been sent."""
        return self.is_retry and len(self.rows) == 1


@dataclass(frozen=True)
class Learned:
    forecaster: Forecaster
    key: str  # covers its settings, its code and what it learned from


class Fitter:
    def __init__(self, engine: Engine, cache_dir: Path, progress: Progress) -> None:
        self._engine, self._cache_dir, self._progress = engine, cache_dir, progress
        self._learned: dict[str, Forecaster] = {}
        self._recent_keys: dict[tuple[type, str], list[str]] = {}

    def learn(self, forecaster: Forecaster, pool: Callable[[], Panel]) -> Learned:
        """``pool`` is called only for a method that pools, and its copy is dropped at once."""
        code = code_digest(type(forecaster).__module__)
        if type(forecaster).learn is Forecaster.learn:
            return Learned(forecaster, joblib.hash((forecaster, code, None)))
        panel = pool()
        # Variants that differ only in settings that learning does not read share its result.
        later = {name: getattr(forecaster, name) for name in getattr(forecaster, _UNUSED, ())}
        earlier = {name: value for name, value in vars(forecaster).items() if name not in later}
        key = joblib.hash((type(forecaster), earlier, code, panel_digest(panel)))
        if key not in self._learned:
            with self._bar(f"pooling over {len(panel):,} series", total=None):
                self._learned[key] = forecaster.learn(panel)
        learned: Any = self._learned[key]
        return Learned(replace(learned, **later) if later else learned, joblib.hash((key, later)))

    def forecast(self, learned: Learned, history: Panel, title: str) -> Forecast:
        forecaster = learned.forecaster
        keys = self._series_keys(history, forecaster)
        digest = joblib.hash((learned.key, keys if forecaster.joint else None))
        cache = FitCache(self._cache_dir, type(forecaster).__name__, digest)
        result = _Assembly(len(history), history.horizon)
        missing = result.fill_from(cache, keys)
        if not missing:
            return result.forecast()
        if forecaster.joint:
            missing = list(range(len(history)))
        with self._bar(title, total=len(missing)) as task:
            for rows, part in self._run(forecaster, history, missing):
                cache.store([keys[row] for row in rows], part)
                result.fill(rows, part)
                self._progress.advance(task, len(rows))
        return result.forecast()

    def _series_keys(self, history: Panel, forecaster: Forecaster) -> list[str]:
        """Variants of a method meet the same histories in turn, and share their keys."""
        seen, recent = (type(forecaster), panel_digest(history)), self._recent_keys
        recent[seen] = recent.pop(seen, []) or series_keys(history, forecaster)
        if len(recent) > _HISTORIES_REMEMBERED:
            del recent[next(iter(recent))]
        return recent[seen]

    @contextmanager
    def _bar(self, title: str, total: int | None) -> Iterator[TaskID]:
        task = self._progress.add_task(title, total=total)
        try:
            yield task
        finally:
            self._progress.remove_task(task)

    def _run(
        self, forecaster: Forecaster, history: Panel, rows: list[int]
    ) -> Iterator[tuple[list[int], Forecast]]:
        engine, code = self._engine, code_digest(type(forecaster).__module__)
        largest = engine.config.batch_size or forecaster.batch_size
        per_worker = -(-len(rows) // engine.workers)
        size = len(rows) if forecaster.joint else min(largest, per_worker)
        waiting = deque(_Batch(rows[i : i + size]) for i in range(0, len(rows), size))
        running: dict[Any, _Batch] = {}
        try:
            while waiting or running:
                while waiting and _has_room(waiting[0], running.values(), engine.capacity):
                    batch = waiting.popleft()
                    running[engine.submit(forecaster, history.take(batch.rows), code)] = batch
                for future in engine.finished(list(running)):
                    batch = running.pop(future)
                    try:
                        part = _checked(engine.result(future), len(batch.rows), history.horizon)
                    except InputError:
                        raise
                    except Exception as error:
                        if retries := _retries(batch, error, forecaster.joint):
                            waiting.extend(retries)
                            continue
                        part = _failed(len(batch.rows), history.horizon, error)
                    yield batch.rows, part
        finally:
            for future in running:
                future.cancel()


def _has_room(batch: _Batch, running: Collection[_Batch], capacity: int) -> bool:
    if running and any(one.runs_alone for one in (batch, *running)):
        return False
    return len(running) < capacity


def _retries(batch: _Batch, error: Exception, joint: bool) -> list[_Batch]:
    """Narrow a failure down to its series. A worker lost once may be bad luck, so try again."""
    if isinstance(error, ImportError):
        return []
    if len(batch.rows) > 1 and not joint:
        pieces = np.array_split(batch.rows, min(len(batch.rows), _PIECES_OF_A_LOST_BATCH))
        return [_Batch(piece.tolist(), is_retry=True) for piece in pieces]
    if isinstance(error, WorkerLost) and not batch.is_retry:
        return [replace(batch, is_retry=True)]
    return []


def _failed(n_series: int, horizon: int, error: Exception) -> Forecast:
    reason = str(error) if isinstance(error, WorkerLost) else f"{type(error).__name__}: {error}"
    values = np.full((n_series, horizon), np.nan)
    return Forecast(values, values[:, 0], failures=dict.fromkeys(range(n_series), reason))


def _checked(forecast: Forecast, n_series: int, horizon: int) -> Forecast:
    if forecast.values.shape != (n_series, horizon):
        raise ValueError(f"forecasts of shape {forecast.values.shape}, not {(n_series, horizon)}")
    not_finite = np.flatnonzero(~np.isfinite(forecast.values).all(axis=1)).tolist()
    failures = dict.fromkeys(not_finite, "the forecast is not finite") | dict(forecast.failures)
    return replace(forecast, failures=failures)


class _Assembly:
    """Collects batches, in any order, into one forecast."""

    def __init__(self, n_series: int, horizon: int) -> None:
        self._values = np.full((n_series, horizon), np.nan)
        self._fit_sd = np.full(n_series, np.nan)
        self._diagnostics: dict[str, Floats] = defaultdict(lambda: np.full(n_series, np.nan))
        self._failures: dict[int, str] = {}

    def fill(self, rows: Sequence[int], part: Forecast) -> None:
        self._failures |= {rows[position]: why for position, why in part.failures.items()}
        good = [position for position in range(len(rows)) if position not in part.failures]
        targets, part = [rows[position] for position in good], select(part, good)
        self._values[targets], self._fit_sd[targets] = part.values, part.fit_sd
        for name, values in part.diagnostics.items():
            self._diagnostics[name][targets] = values

    def fill_from(self, cache: FitCache, keys: Sequence[str]) -> list[int]:
        """Take what the cache has, and return the rows still missing."""
        wanted = defaultdict(list)
        for row, key in enumerate(keys):
            wanted[key].append(row)
        for shard_keys, shard in cache.shards():
            hits = [(at, row) for at, key in enumerate(shard_keys) for row in wanted.pop(key, ())]
            if hits:
                self.fill([row for _, row in hits], select(shard, [at for at, _ in hits]))
        return sorted(row for rows in wanted.values() for row in rows)

    def forecast(self) -> Forecast:
        diagnostics = dict(sorted(self._diagnostics.items()))
        return Forecast(
            self._values, self._fit_sd, diagnostics, dict(sorted(self._failures.items()))
        )

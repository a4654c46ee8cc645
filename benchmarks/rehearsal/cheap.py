"""The baselines made cheap: each is timed on a few series, and a weekday mean stands in for it."""

from __future__ import annotations

import time
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import ClassVar

import numpy as np
from rich.progress import Progress

from cd.forecaster import Forecast, Forecaster
from cd.panel import Panel
from experiments.harness.fits.engines import Engine
from experiments.harness.fits.fitting import Fitter, Learned

_SECONDS = "rehearsal_cpu_seconds"
_TIMED_SERIES, _ENOUGH_SECONDS = 8, 1.0
_WARM_UP_DAYS = 150
_WEEK = 7


@dataclass
class Bill:
    """What the fits that were left out would have cost."""

    # By method and kind of data: one series' diagnostics, among them its CPU seconds.
    timed: dict[str, dict[str, float]] = field(default_factory=dict)
    cpu_seconds: dict[str, float] = field(default_factory=dict)  # by method


@dataclass(frozen=True)
class _Timed(Forecaster):
    """Runs on a worker, and gives every row the diagnostics of one series that it fitted."""

    inner: Forecaster
    joint: ClassVar[bool] = True

    @property
    def worker_group(self) -> str:  # type: ignore[override]
        return self.inner.worker_group

    def forecast(self, history: Panel) -> Forecast:
        if self.inner.joint:
            parts = [history]
        else:
            parts = [history.take([row]) for row in range(len(history))]
            late = np.maximum(parts[0].start, history.n_days - _WARM_UP_DAYS)
            self.inner.forecast(replace(parts[0], start=late))  # Imports and compiles.
        started, fitted, good = time.process_time(), 0, None
        for part in parts:
            found, fitted = self.inner.forecast(part), fitted + len(part)
            good = found if len(found.failures) < len(part) else good
            if (seconds := time.process_time() - started) > _ENOUGH_SECONDS and good:
                break
        if good is None:
            raise RuntimeError(next(iter(found.failures.values())))
        diagnostics = {name: values[0] for name, values in good.diagnostics.items()}
        return _weekday_means(self.inner, history, diagnostics | {_SECONDS: seconds / fitted})


def _weekday_means(method: Forecaster, history: Panel, diagnostics: dict[str, float]) -> Forecast:
    """Over a number of weeks that differs between methods, so that they seldom tie."""
    weeks = min(2 + zlib.crc32(repr(method).encode()) % 23, history.n_days // _WEEK)
    recent = history.demand[:, -weeks * _WEEK :].astype(np.float64)
    means = recent.reshape(len(history), weeks, _WEEK).mean(axis=1)
    columns = {name: np.full(len(history), value) for name, value in diagnostics.items()}
    return Forecast(means[:, np.arange(history.horizon) % _WEEK], means.std(axis=1), columns)


class CheapFitter(Fitter):
    """The fit cache works as in a real run, so a fit that experiments share is billed once."""

    def __init__(
        self,
        engine: Engine,
        cache_dir: Path,
        progress: Progress,
        bill: Bill,
        save: Callable[[], None],
    ) -> None:
        super().__init__(engine, cache_dir, progress)
        self._bill, self._save = bill, save

    def learn(self, forecaster: Forecaster, pool: Callable[[], Panel]) -> Learned:
        learned = super().learn(forecaster, pool)
        return replace(learned, key=f"rehearsal {learned.key}")  # No real run can pick these up.

    def _run(
        self, forecaster: Forecaster, history: Panel, rows: list[int]
    ) -> Iterator[tuple[list[int], Forecast]]:
        module, name = type(forecaster).__module__, type(forecaster).__name__
        if not module.startswith("baselines.") or module == "baselines.controls":
            yield from super()._run(forecaster, history, rows)
            return
        kind = f"{forecaster!r} on {history.calendar.channels}, {round(history.n_days, -3)} days"
        if kind not in self._bill.timed:
            few = rows if forecaster.joint else rows[:_TIMED_SERIES]
            ((_, found),) = super()._run(_Timed(forecaster), history, few)
            if found.failures:
                raise RuntimeError(f"{name} could not be timed: {found.failures[0]}")
            self._bill.timed[kind] = {key: float(v[0]) for key, v in found.diagnostics.items()}
        diagnostics, billed = dict(self._bill.timed[kind]), self._bill.cpu_seconds
        billed[name] = billed.get(name, 0.0) + len(rows) * diagnostics.pop(_SECONDS)
        self._save()  # Once they are cached, a resumed rehearsal does not meet these fits again.
        yield rows, _weekday_means(forecaster, history.take(rows), diagnostics)

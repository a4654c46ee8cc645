"""What both engines offer."""

from __future__ import annotations

import signal
import sys
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from typing import Any

from joblib import cpu_count
from omegaconf import DictConfig

from cd.errors import InputError
from cd.forecaster import Forecast, Forecaster
from cd.panel import Panel


class WorkerLost(Exception):
    """The batch hung or took its worker down."""


@contextmanager
def shielded_from_ctrl_c() -> Iterator[None]:
    """Ctrl-C reaches every process of a terminal's job, and the run alone should answer it.

    Threads and processes started here inherit the blocked signal for good; ours is only put off.
    """
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # Starting it unblocks the signal.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Engine(ABC):
    """Workers start with the first batch, so a fully cached run starts none."""

    def __init__(self, config: DictConfig) -> None:
        for key in ("workers", "batch_size", "timeout"):
            value = config[key]
            if value is not None and not (type(value) is int and value > 0):
                raise InputError(f"engine.{key} is {value}; it must be a whole number above 0.")
        self.config = config
        self.workers: int = config.workers or cpu_count()
        self._cleanup = ExitStack()

    @property
    def capacity(self) -> int:
        """Batches in flight: enough to keep workers busy, few enough to bound memory."""
        return 2 * self.workers

    @abstractmethod
    def submit(self, forecaster: Forecaster, history: Panel, code: str) -> Any: ...

    @abstractmethod
    def finished(self, pending: Collection[Any]) -> Collection[Any]:
        """Wait until at least one of the submitted batches ends."""

    @abstractmethod
    def result(self, future: Any) -> Forecast: ...

    def close(self) -> None:
        self._cleanup.close()

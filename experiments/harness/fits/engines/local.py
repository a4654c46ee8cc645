"""Worker processes on this machine, and threads for a method that needs no process."""

from __future__ import annotations

import multiprocessing
from collections.abc import Collection
from concurrent import futures
from dataclasses import dataclass, field
from typing import Any

from omegaconf import DictConfig
from pebble import ProcessExpired, ProcessPool

from cd.errors import InputError
from cd.forecaster import Forecast, Forecaster
from cd.panel import Panel
from experiments.harness.fits import worker
from experiments.harness.fits.engines.base import Engine, WorkerLost, shielded_from_ctrl_c

_POOL_CHECK_SECONDS = 0.5
_POOLS_FOR_A_BATCH = 3
_MOST_BROKEN_POOLS = 8  # in a row, with no batch ended between them


@dataclass(eq=False)
class _Task:
    """A batch on a local pool. It outlives a pool that breaks, and moves to the next."""

    group: str
    arguments: tuple[Forecaster, Panel, str]
    pool: ProcessPool | None = None  # None on a thread
    future: futures.Future[Forecast] = field(init=False)
    pools_tried: int = 0

    def cancel(self) -> None:
        self.future.cancel()

    @property
    def is_stranded(self) -> bool:
        if self.pool is None:
            return False
        if not self.future.done():
            return not self.pool.active
        return isinstance(self.future.exception(), futures.BrokenExecutor)


class LocalEngine(Engine):
    """Pebble replaces a worker that dies at work, but gives up its pool if an idle one dies."""

    def __init__(self, config: DictConfig) -> None:
        super().__init__(config)
        self._pools: dict[str, ProcessPool] = {}
        self._broken_in_a_row = 0
        self._threads = futures.ThreadPoolExecutor(self.workers)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for group in list(self._pools):
            self._discard(group)

    def _discard(self, group: str) -> None:
        pool = self._pools.pop(group)
        pool.stop()
        pool.join()

    def _pool(self, group: str) -> ProcessPool:
        if group in self._pools and not self._pools[group].active:
            self._discard(group)
            self._broken_in_a_row += 1
        if group not in self._pools:
            if self._broken_in_a_row >= _MOST_BROKEN_POOLS:
                raise InputError(
                    "Workers keep dying before they fit anything. "
                    "If memory is short, try engine.workers=1."
                )
            # Spawned, because OpenMP runtimes do not survive a fork.
            context: Any = multiprocessing.get_context("spawn")
            self._pools[group] = ProcessPool(
                self.workers, initializer=worker.prepare, context=context
            )
        return self._pools[group]

    def _schedule(self, task: _Task) -> _Task:
        task.pool = pool = self._pool(task.group)
        task.pools_tried += 1
        try:
            with shielded_from_ctrl_c():  # The first batch starts the workers.
                task.future = pool.schedule(
                    worker.forecast_batch, task.arguments, timeout=self.config.timeout
                )
        except RuntimeError:  # The pool broke just now, which leaves the task stranded.
            task.future = futures.Future()
        return task

    def submit(self, forecaster: Forecaster, history: Panel, code: str) -> Any:
        task = _Task(forecaster.worker_group, (forecaster, history, code))
        if not getattr(forecaster, "runs_in_threads", False):
            return self._schedule(task)
        # Sending such a batch to a process would cost a good part of what fitting it does.
        task.future = self._threads.submit(forecaster.forecast, history)
        return task

    def finished(self, pending: Collection[Any]) -> Collection[Any]:
        while True:
            waited_for = [task.future for task in pending]
            futures.wait(waited_for, _POOL_CHECK_SECONDS, futures.FIRST_COMPLETED)
            done = []
            for task in pending:
                has_ended, is_stranded = task.future.done(), task.is_stranded
                if is_stranded and task.pools_tried < _POOLS_FOR_A_BATCH:
                    self._schedule(task)
                elif has_ended or is_stranded:
                    done.append(task)
            if done:
                return done

    def result(self, future: Any) -> Forecast:
        if future.is_stranded:
            raise WorkerLost(f"its pool of workers broke {future.pools_tried} times")
        self._broken_in_a_row = 0
        try:
            return future.future.result()
        except futures.TimeoutError:
            raise WorkerLost(f"no result within engine.timeout={self.config.timeout} s") from None
        except ProcessExpired as error:
            raise WorkerLost(f"the worker crashed (exit code {error.exitcode})") from None

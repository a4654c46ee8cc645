"""Where batches run: worker processes on this machine, or a Dask cluster."""

from __future__ import annotations

import logging
import multiprocessing
import time
import warnings
from abc import ABC, abstractmethod
from collections.abc import Collection
from concurrent import futures
from contextlib import ExitStack
from typing import Any

from joblib import cpu_count
from omegaconf import DictConfig
from pebble import ProcessExpired, ProcessPool

from cd.errors import InputError
from cd.forecaster import Forecast, Forecaster
from cd.panel import Panel
from experiments.harness import worker
from experiments.harness.config import unknown

_CONNECT_SECONDS = 15
_POLL_SECONDS = 0.01
_WAIT_FOR_WORKERS_SECONDS = 120


class WorkerLost(Exception):
    """The batch hung or took its worker down."""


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


class LocalEngine(Engine):
    def __init__(self, config: DictConfig) -> None:
        super().__init__(config)
        self._pools: dict[str, ProcessPool] = {}

    def _pool(self, group: str) -> ProcessPool:
        if group not in self._pools:
            # Spawned, because OpenMP runtimes do not survive a fork.
            context: Any = multiprocessing.get_context("spawn")
            pool = ProcessPool(self.workers, initializer=worker.prepare, context=context)
            self._cleanup.callback(pool.join)
            self._cleanup.callback(pool.stop)
            self._pools[group] = pool
        return self._pools[group]

    def submit(self, forecaster: Forecaster, history: Panel, code: str) -> Any:
        return self._pool(forecaster.worker_group).schedule(
            worker.forecast_batch, (forecaster, history, code), timeout=self.config.timeout
        )

    def finished(self, pending: Collection[Any]) -> Collection[Any]:
        return futures.wait(pending, return_when=futures.FIRST_COMPLETED).done

    def result(self, future: Any) -> Forecast:
        try:
            return future.result()
        except futures.TimeoutError:
            raise WorkerLost(f"no result within engine.timeout={self.config.timeout} s") from None
        except ProcessExpired as error:
            raise WorkerLost(f"the worker crashed (exit code {error.exitcode})") from None


class DaskEngine(Engine):
    """Batches travel with their data and results come back, so no disk is shared."""

    def __init__(self, config: DictConfig) -> None:
        super().__init__(config)
        try:
            import distributed
        except ImportError:
            raise InputError("engine=dask needs Dask: pip install 'dask[distributed]'") from None
        self._distributed = distributed
        self._clients: dict[str, Any] = {}

    def _client(self, group: str) -> Any:
        address = self.config.address
        key = address or group
        if key not in self._clients:
            self._clients[key] = self._connect(address) if address else self._start_cluster()
        return self._clients[key]

    def _start_cluster(self) -> Any:
        cluster = self._distributed.LocalCluster(
            n_workers=self.workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            silence_logs=logging.CRITICAL,
            memory_limit=None,
            env=worker.ONE_THREAD,
        )
        self._cleanup.enter_context(cluster)
        return self._cleanup.enter_context(self._distributed.Client(cluster, set_as_default=False))

    def _connect(self, address: str) -> Any:
        try:
            client = self._cleanup.enter_context(
                self._distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"engine.address={address}: {error}. Start a scheduler and workers there, "
                "or leave the address out to use a local cluster."
            ) from error
        self._await_workers(client)
        return client

    def submit(self, forecaster: Forecaster, history: Panel, code: str) -> Any:
        client = self._client(forecaster.worker_group)
        self.workers = max(self.workers, sum(client.nthreads().values()))
        task = (forecaster, history, code, self.config.timeout)
        with warnings.catch_warnings():
            # Each batch is sent once, so scattering it first would save nothing.
            warnings.filterwarnings("ignore", "Sending large graph")
            return client.submit(worker.forecast_batch_or_exit, *task, pure=False)

    def finished(self, pending: Collection[Any]) -> Collection[Any]:
        client = next(iter(pending)).client
        last_seen = time.monotonic()
        while not (done := [future for future in pending if future.done()]):
            time.sleep(_POLL_SECONDS)
            if time.monotonic() - last_seen > _WAIT_FOR_WORKERS_SECONDS:
                self._await_workers(client)
                last_seen = time.monotonic()
        return done

    def _await_workers(self, client: Any) -> None:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_SECONDS)
        except OSError as error:
            raise InputError(
                f"The Dask cluster has had no worker for {_WAIT_FOR_WORKERS_SECONDS} s. Start "
                "workers and run again: finished fits are cached."
            ) from error

    def result(self, future: Any) -> Forecast:
        try:
            return future.result()
        except self._distributed.KilledWorker:
            raise WorkerLost(
                f"the worker crashed, or gave no result within {self.config.timeout} s"
            ) from None
        except futures.CancelledError as error:
            raise InputError(
                f"The Dask scheduler went away ({error}). Run again: finished fits are cached."
            ) from None


def make_engine(config: DictConfig) -> Engine:
    engines = {"local": LocalEngine, "dask": DaskEngine}
    if config.name not in engines:
        raise unknown("engine.name", str(config.name), engines)
    return engines[config.name](config)

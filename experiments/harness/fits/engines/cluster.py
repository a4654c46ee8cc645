"""A Dask cluster: the user's, or one started on this machine."""

from __future__ import annotations

import time
import warnings
from collections.abc import Collection
from concurrent import futures
from typing import Any

from omegaconf import DictConfig

from cd.errors import InputError
from cd.forecaster import Forecast, Forecaster
from cd.panel import Panel
from cd.runtime.local_cluster import local_cluster
from experiments.harness.fits import worker
from experiments.harness.fits.engines.base import Engine, WorkerLost, shielded_from_ctrl_c

_CONNECT_SECONDS = 15
_POLL_SECONDS = 0.01
_WAIT_FOR_WORKERS_SECONDS = 120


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
        with shielded_from_ctrl_c():
            cluster = self._cleanup.enter_context(local_cluster(self.workers))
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

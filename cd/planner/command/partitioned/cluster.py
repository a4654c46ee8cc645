"""Running a task for each partition on Dask. Rows go out and results come back: no shared disk."""

from __future__ import annotations

import logging
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from typing import Any

from threadpoolctl import threadpool_limits

from cd.errors import InputError
from cd.planner import limits
from cd.planner.command.partitioned.catalog import Catalog
from cd.planner.command.partitioned.progress import Progress
from cd.planner.command.partitioned.rows import Parcel, table_of
from cd.planner.command.partitioned.work import Work, key_of, source_digest
from cd.planner.unsettled import UnsettledError
from cd.runtime.local_cluster import local_cluster

_CONNECT_SECONDS = 15
_PATIENCE_SECONDS = 120  # with a cluster that has no worker
_WORKER_BYTES, _BYTES_A_ROW = 400_000_000, 400  # a rough upper bound


Outcome = bytes | InputError


class ClusterError(InputError):
    """Not the fault of one partition."""


@dataclass(frozen=True)
class Job:
    """``task(table, *arguments())`` gives bytes. ``inputs`` stand for the arguments in its key."""

    task: Callable[..., bytes]
    arguments: Callable[[], tuple[Any, ...]]
    inputs: tuple[Any, ...]


def _run(code: str, rows: tuple[Any, ...], task: Any, arguments: Any) -> Outcome:
    """On a worker: the result, or why there is none."""
    if source_digest() != code:
        raise ClusterError(
            "A Dask worker has another version of this project. Install the same one on each."
        )
    try:
        with threadpool_limits(1):
            return bytes(task(table_of(*rows), *arguments))
    except UnsettledError as error:
        return UnsettledError(error.problem, error.choices, error.lifted)
    except InputError as error:
        return InputError(str(error))
    except MemoryError:
        mend = "Use fewer --workers, or smaller partitions."
        return InputError(f"Its worker ran out of memory. {mend}")
    except Exception as error:  # Whatever it is, the other partitions are to finish.
        return InputError(f"{type(error).__name__}: {error}")


class Cluster(ExitStack):
    """Started or joined when the first task needs it."""

    def __init__(self, address: str | None, workers: int | None, work: Work, source: str) -> None:
        super().__init__()
        try:
            import distributed
        except ImportError:
            raise InputError("--partition-by needs Dask: pip install 'dask[distributed]'") from None
        self._dask, self._address, self._workers = distributed, address, workers
        self._work, self._source = work, source
        self._probed: set[str] = set()
        if address:  # A wrong address should not wait for the files to be read.
            self._wait_for_a_worker()

    def run(
        self, verb: str, jobs: Mapping[str, Job], catalog: Catalog
    ) -> tuple[dict[str, str], dict[str, InputError]]:
        """The key of each partition's result in the work folder, and why the others have none."""
        keys, failed = {}, {}
        for name, job in jobs.items():
            pieces = [(replace(p.file, path=""), p.digest) for p in catalog.pieces[name]]
            rows = self._source, name, pieces, catalog.days
            keys[name] = key_of(job.task.__name__, rows, job.inputs)
        due = sorted((n for n in jobs if not self._work.get(keys[n])), key=catalog.rows)
        progress = Progress(verb, len(jobs))
        progress.resume(len(jobs) - len(due))
        for name, result in self._results(due, jobs, catalog):
            if isinstance(result, InputError):
                failed[name] = result
                del keys[name]
            else:
                self._work.put(keys[name], result)
            progress.advance()
        return keys, failed

    def _results(
        self, due: list[str], jobs: Mapping[str, Job], catalog: Catalog
    ) -> Iterator[tuple[str, Outcome]]:
        """No more partitions are in memory than there are threads to work on them."""
        if due and not (self._address or self._workers):
            self._workers = _workers_that_fit(len(due), catalog.rows(due[-1]))
        running: dict[Any, str] = {}
        while due or running:
            threads = self._wait_for_a_worker()
            while due and len(running) < threads:
                name = due.pop()
                try:
                    running[self._submit(name, jobs[name], catalog)] = name
                except InputError as error:
                    yield name, error
            look_again = time.monotonic() + 2
            while running and time.monotonic() < look_again and not any(f.done() for f in running):
                time.sleep(0.02)
            for future in [future for future in running if future.done()]:
                yield running.pop(future), self._result(future)

    def _task(self, name: str, job: Job, catalog: Catalog) -> tuple[Any, ...]:
        """The arguments of ``_run``."""
        limits.enforce(catalog.rows(name), limits.ROWS, "Rows", "Use smaller partitions.")
        parcels = [Parcel(piece.file, piece.content()) for piece in catalog.pieces[name]]
        rows = parcels, self._source, catalog.column, catalog.days
        return source_digest(), rows, job.task, job.arguments()

    def _submit(self, name: str, job: Job, catalog: Catalog) -> Any:
        task = self._task(name, job, catalog)
        with warnings.catch_warnings():
            # Scattered data would be lost with a worker; a task's own arguments are sent again.
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(_run, *task, key=f"{job.task.__name__}-{uuid.uuid4().hex}")

    def _result(self, future: Any) -> Outcome:
        try:
            return future.result()
        except self._dask.KilledWorker:
            mend = "Use smaller partitions."
            return InputError(f"Its worker died each time, as from lack of memory. {mend}")
        except (CancelledError, OSError) as error:
            raise self._lost(error) from None
        except ImportError as error:
            raise _lacks_project("A Dask worker", error) from None

    def _lost(self, error: BaseException) -> ClusterError:
        return ClusterError(
            f"The Dask cluster is gone or has no worker ({error}). Start it, and run the same "
            "command again: finished partitions are kept."
        )

    def _wait_for_a_worker(self) -> int:
        """The cluster's threads."""
        client = self._client
        try:
            if client.status != "running":
                raise OSError("no connection to the scheduler")
            client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
            threads = client.nthreads()
            if self._address:
                self._probe(set(threads) - self._probed)
            return max(1, sum(threads.values()))
        except (CancelledError, OSError) as error:
            raise self._lost(error) from None

    def _probe(self, workers: set[str]) -> None:
        """A task that it cannot import would end a worker, so each is first asked to import."""
        if not self._probed:
            try:
                self._client.run_on_scheduler(import_module, __name__)
            except ImportError as error:
                raise _lacks_project("The Dask scheduler", error) from None
        if workers:
            answers = self._client.run(
                import_module, __name__, workers=sorted(workers), on_error="return"
            )
            for answer in answers.values():
                if isinstance(answer, ImportError):
                    raise _lacks_project("A Dask worker", answer)
        self._probed |= workers

    @cached_property
    def _client(self) -> Any:
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        cluster = self._address or self.enter_context(
            local_cluster(self._workers, self._work.path("dask"))
        )
        try:
            client = self._dask.Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ClusterError(
                f"--scheduler {self._address}: {error}. Start a scheduler there, or leave the flag "
                "out to use this machine."
            ) from error
        return self.enter_context(client)


def _lacks_project(who: str, error: ImportError) -> ClusterError:
    return ClusterError(f"{who} lacks this project ({error}). Install the same version there.")


def _workers_that_fit(partitions: int, most_rows: int) -> int:
    from dask.system import CPU_COUNT
    from distributed.system import MEMORY_LIMIT

    room = 0.7 * MEMORY_LIMIT // (_WORKER_BYTES + _BYTES_A_ROW * most_rows)
    return max(1, min(CPU_COUNT, partitions, int(room)))

"""A Dask cluster on this machine, for the harness and the planner alike."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cd.runtime.threads import ONE_THREAD


@contextmanager
def local_cluster(workers: int | None, scratch: Path | None = None) -> Iterator[Any]:
    """Workers of one thread each, on the loopback address, restarted as often as they die."""
    import dask
    from distributed import LocalCluster

    # Dask looks for a dead worker again 15 s later, and never restarts it if it is absent then.
    # One that dies twice, or starts slowly, is absent, so a bad task could use up every worker.
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "365 days"}),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            memory_limit=None,
            env=ONE_THREAD,
            local_directory=scratch and str(scratch),
            host="127.0.0.1",
            dashboard_address=None,
            # Compiled code can keep a worker from answering for minutes.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "worker_ttl": None},
            silence_logs=logging.CRITICAL,
        ) as cluster,
    ):
        yield cluster

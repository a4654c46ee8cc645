"""What a Dask cluster that we start needs, for the harness and the planner alike."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import Any


def restarting_for_good() -> AbstractContextManager[Any]:
    """Keep this open for as long as the cluster lives.

    Dask looks for a dead worker again 15 s later, and never restarts it if it is absent then. One
    that dies twice, or starts slowly, is absent, so a bad task could use up every worker.
    """
    import dask

    return dask.config.set({"distributed.deploy.lost-worker-timeout": "365 days"})

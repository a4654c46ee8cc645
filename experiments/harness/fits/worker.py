"""What runs inside a worker process. Imports stay light, so thread limits are set in time."""

from __future__ import annotations

import multiprocessing
import os
import threading
from typing import TYPE_CHECKING

from cd.errors import InputError
from cd.runtime.code_digest import code_digest
from cd.runtime.threads import ONE_THREAD

if TYPE_CHECKING:
    from cd.forecaster import Forecast, Forecaster
    from cd.panel import Panel


def prepare() -> None:
    os.environ.update(ONE_THREAD)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A run killed with SIGKILL cannot stop its workers, so they watch for it."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def forecast_batch(forecaster: Forecaster, history: Panel, expected_code: str) -> Forecast:
    module = type(forecaster).__module__
    if code_digest(module) != expected_code:
        raise InputError(
            f"A worker has other code or library versions for {module} than this run. "
            "Install the same versions on every worker, and do not edit code during a run."
        )
    return forecaster.forecast(history)


def forecast_batch_or_exit(
    forecaster: Forecaster, history: Panel, expected_code: str, timeout: float
) -> Forecast:
    """Dask cannot stop a running task, so a worker that overruns ends itself and is restarted."""
    watchdog = threading.Timer(timeout, os._exit, [1])
    watchdog.daemon = True
    watchdog.start()
    try:
        return forecast_batch(forecaster, history, expected_code)
    finally:
        watchdog.cancel()

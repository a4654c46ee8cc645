"""Where batches run: worker processes on this machine, or a Dask cluster."""

from __future__ import annotations

from omegaconf import DictConfig

from experiments.harness.fits.engines.base import Engine, WorkerLost
from experiments.harness.fits.engines.cluster import DaskEngine
from experiments.harness.fits.engines.local import LocalEngine
from experiments.harness.settings.config import unknown

__all__ = ["Engine", "WorkerLost", "make_engine"]


def make_engine(config: DictConfig) -> Engine:
    engines = {"local": LocalEngine, "dask": DaskEngine}
    if config.name not in engines:
        raise unknown("engine.name", str(config.name), engines)
    return engines[config.name](config)

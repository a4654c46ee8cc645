"""A baseline that logs each fit, and misbehaves on request."""

import os
import time
from dataclasses import dataclass

import numpy as np
from probe_helper import level

from cd.forecaster import SeriesForecast, SeriesForecaster


@dataclass(frozen=True)
class Probe(SeriesForecaster):
    days: int = 28
    factor: float = 1.0
    pause: float = 0.0
    fault: str = ""
    victim: int = -1  # the series with this total is the one that meets the fault
    batch_size = 4

    def forecast_series(self, demand, events, horizon):
        with open(os.environ["PROBE_LOG"], "a") as log:
            log.write(f"{os.getpid()}\n")
        time.sleep(self.pause)
        if demand.sum() == self.victim:
            if self.fault == "crash":
                os._exit(9)
            if self.fault == "hang":
                time.sleep(600)
            raise ArithmeticError("no fit")
        return SeriesForecast(np.full(horizon, self.factor * level(demand, self.days)))

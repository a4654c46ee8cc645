"""In what order the experiments run, and how long the rest will take."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from omegaconf import DictConfig

from cd.errors import InputError

# By scale: the seconds that any experiment takes, and the share of its about.cpu_seconds.
_COSTS = {"paper": (3.0, 1.0), "quick": (1.0, 0.015), "smoke": (0.7, 0.005)}
_TRUST_IN_ESTIMATES = 0.05  # They weigh as much as this share of the run, once it is timed.


@dataclass(frozen=True)
class Step:
    experiment: str
    protocol: str
    seconds: float  # expected, with nothing cached

    def __str__(self) -> str:
        return f"{self.experiment} ({self.protocol})"


def plan(
    config: DictConfig,
    experiments: Sequence[str],
    protocols: Sequence[str],
    headlines: Collection[str],
    workers: int,
) -> list[Step]:
    """Experiments with a headline claim, then the others; the cheapest first within each."""
    about = {name: config.experiments[name].about for name in experiments}
    cost = {name: _cpu_seconds(name, about[name]) for name in experiments}
    overhead, share = _COSTS.get(config.scale.name, _COSTS["paper"])
    steps = []
    for name in sorted(cost, key=lambda n: (n not in headlines, cost[n], about[n].get("order", 0))):
        computed = protocols[:1] if about[name].get("same_for_all_protocols") else protocols
        seconds = overhead + share * cost[name] / workers / len(computed)
        steps += [Step(name, protocol, seconds * (protocol in computed)) for protocol in protocols]
    return steps


def _cpu_seconds(name: str, about: Mapping[str, Any]) -> float:
    seconds = about.get("cpu_seconds", 0)
    if type(seconds) not in (int, float) or not 0 <= seconds < math.inf:
        raise InputError(f"{name}.yaml: about.cpu_seconds is {seconds!r}. Give a number from 0 up.")
    return float(seconds)


class TimeLeft:
    """The steps' expected times, scaled by the pace of those that have finished."""

    def __init__(self, steps: Sequence[Step], clock: Callable[[], float] = time.monotonic) -> None:
        self._waiting, self._clock = [step.seconds for step in steps], clock
        self._started = clock()
        self._weight, self._log_pace = _TRUST_IN_ESTIMATES * sum(self._waiting), 0.0

    def finish_step(self) -> None:
        expected, took = self._waiting[0], self._clock() - self._started
        self._waiting, self._started = self._waiting[1:], self._clock()
        # The lesser time is the weight, so that compiling or a cached fit does not set the pace.
        if weight := min(expected, took):
            self._weight += weight
            self._log_pace += weight / self._weight * (math.log(took / expected) - self._log_pace)

    def seconds(self, current_at_least: float = 0) -> float:
        current, *later = [seconds * math.exp(self._log_pace) for seconds in self._waiting] or [0]
        return max(current - (self._clock() - self._started), current_at_least, 0) + sum(later)


def in_words(seconds: float) -> str:
    if seconds < 60:
        return "under a minute left"
    minutes = round(seconds / 60)
    if minutes < 60:
        return f"about {minutes} min left"
    hours, minutes = divmod(10 * round(minutes / 10), 60)
    return f"about {hours} h {minutes:02} min left"

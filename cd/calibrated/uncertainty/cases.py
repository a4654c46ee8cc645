"""Forecasts on the square-root scale, with the clues to how far off each may be."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cd.calibrated.fit import Fit
from cd.calibrated.observations import GAP_SURPRISE, TINY, Grid, Index, Mask, Rows

_LEVEL_DRIFT = 0.1  # relative SD of a level's change over four weeks; the errors rescale it
_RECORD_DAYS = 140
_VOLUMES = (0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32, 100)  # expected demand over dispersion
N_CLASSES = 2 * (len(_VOLUMES) + 1)


@dataclass(frozen=True, eq=False)
class State:
    """What was known of some series at some origins. Each array starts with the cases."""

    level: Grid  # (cases, stretches)
    others: Grid  # (cases, levels): other readings of the level
    clues: Grid  # (cases, clues)
    track_record: Grid  # (cases, stretches): the log size of its earlier errors
    dispersion: Grid
    level_variance: Grid  # relative, from having seen few sales
    usual_exposure: Grid
    in_gap: Mask
    whole: Mask

    @classmethod
    def of(cls, fit: Fit, rows: Rows, n_origins: int) -> State:
        """Series by series, at the first ``n_origins``."""
        known, at = fit.known, (rows, slice(n_origins))
        dispersion, slow = known.dispersion[at], known.level(140)[at]
        steady = 0.1 * dispersion + 0.05 * slow
        moved = np.log((known.level(14)[at] + steady) / (slow + steady))
        grown = np.log((slow + steady) / (known.level(1000)[at] + steady))
        track_record = _track_record(fit, rows)[:, :n_origins]
        clues = [
            *np.log(known.roughness[at].transpose(2, 0, 1).clip(0.02)),
            *(moved, np.abs(moved), grown, np.abs(grown), track_record[..., 0]),
            np.log1p(known.surprise[at]) / 2,
            np.minimum(known.surprise[at], 1),
            known.sale_rate[at],
            np.exp(-known.age[at] / max(fit.origins.steps(60), 6)),
        ]
        others = [*known.typical[at].transpose(2, 0, 1), known.level(3)[at], known.level(365)[at]]
        arrays: tuple[NDArray[Any], ...] = (
            fit.levels[at],
            np.stack([*others, known.levels[at][..., -1]], axis=2),
            np.stack(clues, axis=2, dtype=np.float32),
            track_record,
            dispersion,
            np.minimum(dispersion / (known.explained[at] + TINY), 1),
            known.usual_exposure[at],
            known.surprise[at] > GAP_SURPRISE,
            np.broadcast_to(fit.data.whole[rows, None], dispersion.shape),
        )
        return cls(*(array.reshape(dispersion.size, *array.shape[2:]) for array in arrays))

    def take(self, cases: Rows) -> State:
        return State(*(array[cases] for array in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Cases:
    """Forecasts of the demand in some steps, one for each row of ``state``."""

    state: State
    mean: Grid
    exposure: Grid  # summed over the steps
    n_steps: int
    stretch: int
    days_ahead: float

    def root(self, demand: Grid) -> Grid:
        return np.sqrt(demand + self._shift)

    def demand(self, errors: Grid) -> Grid:
        """The inverse of ``errors``."""
        return ((self.root(self.mean) + errors * self.spread).clip(0) ** 2 - self._shift).clip(0)

    def errors(self, demand: Grid) -> Grid:
        return (self.root(demand) - self.root(self.mean)) / self.spread

    @cached_property
    def _shift(self) -> Grid:
        return 3 / 8 * self.state.dispersion + np.float32(0.5) * self.state.whole

    @cached_property
    def spread(self) -> Grid:
        relative = _LEVEL_DRIFT**2 * (self.days_ahead / 28) ** 0.5 + self.state.level_variance
        return np.sqrt(self.state.dispersion + relative * self.mean, dtype=np.float32) / 2

    @property
    def classes(self) -> Index:
        return 2 * np.digitize(self.mean / self.state.dispersion, _VOLUMES) + self.state.in_gap

    @property
    def clues(self) -> Grid:
        """(cases, clues), each with a spread of about 1."""
        state = self.state
        volume = self.mean / state.dispersion
        lift = np.log((self.exposure / self.n_steps / state.usual_exposure).clip(0.1, 10)) * 2
        others = self.errors(state.others.T * self.exposure).clip(-5, 5)
        columns = [
            *others,
            np.abs(others[1]),
            *state.clues.T,
            state.track_record[:, self.stretch],
            np.log(volume + 0.05) / 2,
            np.exp(-volume),
            np.log(4 * self.spread**2 / state.dispersion),
            lift,
            np.abs(lift),
        ]
        return np.stack(columns, axis=1, dtype=np.float32)


def _track_record(fit: Fit, rows: Rows) -> Grid:
    """(series, origins, stretches): how large the errors were that had been seen by each origin."""
    origins, outcomes = fit.origins, fit.outcomes
    due, dispersion = (
        fit.levels[rows] * outcomes.exposure[rows],
        fit.known.dispersion[rows, :, None],
    )
    errors = np.abs(np.sqrt(outcomes.sold[rows] + dispersion / 2) - np.sqrt(due + dispersion / 2))
    errors = np.log(errors / np.sqrt(dispersion + _LEVEL_DRIFT**2 * due) * 2.5 + 0.5)
    counted, record = (due > 0).astype(np.float32), np.empty_like(due)
    for stretch, end in enumerate(origins.edges[1:]):
        earlier = origins.finished(end, max(origins.steps(_RECORD_DAYS), 12)) / np.float32(
            origins.overlap(end)
        )
        seen = counted[..., stretch]
        record[..., stretch] = (
            2 * (errors[..., stretch] - 0.3) * seen @ earlier / (seen @ earlier + 1)
        )
    return record

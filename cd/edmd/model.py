"""The linear model of lifted demand, and its response to an event."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cd.edmd.dictionaries import Dictionary
from cd.edmd.snapshots import Snapshots
from cd.edmd.spectra import spectral_radius
from cd.errors import InputError
from cd.options import check_count, check_option
from cd.panel import Floats

_NO_RESPONSE = 1e-10  # in units of a series' mean


@dataclass(frozen=True, eq=False)
class KoopmanModel:
    """Tomorrow's observables = ``operator`` @ today's + ``inputs`` @ today's channels."""

    operator: Floats
    inputs: Floats
    dictionary: Dictionary
    channels: tuple[str, ...]

    def markov_parameters(self, channel: str, max_lag: int = 14) -> Floats:
        """Demand's response to one event day. Entry 0 is the day after the event."""
        check_option("channel", channel, self.channels)
        check_count("max_lag", max_lag, 0)
        state = self.inputs[:, self.channels.index(channel)]
        response, newest = np.empty(max_lag + 1), self.dictionary.newest
        for lag in range(max_lag + 1):
            response[lag] = state[newest]
            state = self.operator @ state
        return response

    def kernel(self, channel: str, max_lag: int = 14) -> Floats | None:
        """The response scaled to start at 1; None if it starts at 0 or the model is unstable."""
        response = self.markov_parameters(channel, max_lag)
        if abs(response[0]) < _NO_RESPONSE or spectral_radius(self.operator) >= 1:
            return None
        return np.asarray(response / response[0])


def fit_model(snapshots: Snapshots, ridge: float = 0.0, cutoff: float = 1e-10) -> KoopmanModel:
    """Least squares, without the singular values below ``cutoff`` times the largest."""
    if not (0 <= ridge < np.inf and 0 <= cutoff < 1):
        raise InputError(
            f"ridge is {ridge} and cutoff is {cutoff}: both must be at least 0, and cutoff below 1."
        )
    if not snapshots.transitions:
        raise InputError(
            f"EDMD has no series to fit: {snapshots.skipped} were too short or not finite. "
            "Give longer series, or fewer delays."
        )
    dictionary, factor = snapshots.dictionary, snapshots.factor
    input_columns = range(len(dictionary.window_terms), len(factor))
    regressors = factor[:, [*dictionary.state_columns, *input_columns]]
    targets = factor[:, dictionary.successor_columns]
    width, size = regressors.shape[1], targets.shape[1]
    if ridge:
        regressors = np.vstack([regressors, np.sqrt(ridge) * np.eye(width)])
        targets = np.vstack([targets, np.zeros((width, size))])
    weights = np.linalg.lstsq(regressors, targets, rcond=cutoff)[0].T.astype(np.float64)
    return KoopmanModel(weights[:, :size], weights[:, size:], dictionary, snapshots.channels)

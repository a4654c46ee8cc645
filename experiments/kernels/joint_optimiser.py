"""CD whose kernels are refitted in turn with the decomposition: block coordinate descent."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import lsq_linear

from cd.forecaster import Forecast, Forecaster
from cd.model import ContextualDeconvolution
from cd.operator import apply_operator, build_operator
from cd.options import check_count, check_positive
from cd.panel import Floats, Panel


@dataclass(frozen=True)
class JointOptimiser(Forecaster):
    """Starts from the kernels that ``model`` gives a series, and frees every lag but the first."""

    model: ContextualDeconvolution
    rounds: int = 3
    steps: int = 50  # of each inner decomposition, where the solver takes a fixed number
    roughness_penalty: float = 0.1
    largest_weight: float = 2.0
    tolerance: float = 1e-4

    def __post_init__(self) -> None:
        check_count("rounds", self.rounds, 1)
        check_count("steps", self.steps, 0)
        for name in ("roughness_penalty", "largest_weight", "tolerance"):
            check_positive(name, getattr(self, name))

    def learn(self, pool: Panel) -> JointOptimiser:
        return replace(self, model=self.model.learn(pool))

    def forecast(self, history: Panel) -> Forecast:
        model = self.model if self.model.kernels else self.model.learn(history)
        parts = [self._forecast_one(model, history.take([row])) for row in range(len(history))]
        return Forecast(
            np.vstack([part.values for part in parts]),
            np.hstack([part.fit_sd for part in parts]),
            {
                name: np.hstack([part.diagnostics[name] for part in parts])
                for name in parts[0].diagnostics
            },
            {row: part.failures[0] for row, part in enumerate(parts) if part.failures},
        )

    def _forecast_one(self, model: ContextualDeconvolution, series: Panel) -> Forecast:
        assert model.kernels is not None
        names, start = series.calendar.channels, series.start[0]
        free = [names.index(name) for name in model.kernels.channels]
        events = series.calendar.patterns[series.calendar.pattern_of[0], :, start : series.n_days]
        fallback, settled = None, False
        for _ in range(self.rounds):
            parts = replace(model, steps=self.steps).decompose(series)
            if fallback is None:
                fallback = parts.diagnostics["fallback"]
            if parts.forecast.failures:
                break
            kernels = np.vstack([parts.kernels[name] for name in names])
            excess = (series.demand - parts.baseline)[0, start:]
            updated = self.refit_kernels(excess, parts.shocks[0, start:], events, kernels, free)
            model = replace(model, pooling="global").with_kernels(
                dict(zip(names, updated, strict=True))
            )
            if settled := np.abs(updated - kernels).max() < self.tolerance:
                break
        assert fallback is not None
        forecast = model.forecast(series)
        counted = {"fallback": fallback, "kernel_settled": np.array([float(settled)])}
        return replace(forecast, diagnostics={**forecast.diagnostics, **counted})

    def refit_kernels(
        self,
        excess: Floats,
        shocks: Floats,
        events: np.ndarray,
        kernels: Floats,
        free: Sequence[int],
    ) -> Floats:
        """The kernels (channels, lags) that best map fixed shocks to demand less its baseline.

        The response is linear in the kernels, so this is least squares within bounds.
        """
        n_lags = kernels.shape[1]
        if not free or n_lags == 1:
            return kernels

        def response(channels: np.ndarray, weights: Floats) -> Floats:
            operator = build_operator(channels, weights, self.model.gating, self.model.operator)
            return apply_operator(operator, shocks[None])[0]

        updated, lags = kernels.copy(), np.eye(n_lags)
        updated[list(free), 1:] = 0.0
        design = np.column_stack([response(events[c], lag) for c in free for lag in lags[1:]])
        differences = np.sqrt(self.roughness_penalty) * np.diff(lags, axis=0)
        solution = lsq_linear(
            np.vstack([design, np.kron(np.eye(len(free)), differences[:, 1:])]),
            np.hstack(
                [excess - response(events, updated), *(-differences @ updated[c] for c in free)]
            ),
            bounds=(0.0, self.largest_weight),
            method="bvls",
        )
        updated[list(free), 1:] = solution.x.reshape(len(free), -1)
        return updated

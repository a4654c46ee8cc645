"""The ridge bound, and Theorem 3 on median pooling."""

from __future__ import annotations

import math

import numpy as np
from omegaconf import DictConfig
from scipy.linalg import toeplitz

from cd.kernels import Estimates, Outcome
from cd.panel import Floats
from cd.pooling import pool_kernels
from experiments.synthetic.generator import DEFAULT_KERNEL, PROMOTION
from experiments.synthetic.theorems.trials import Trial

_RISK_CURVATURE = 2.0  # The risk is the squared distance from the series' true kernel.


def ridge(generator: np.random.Generator, settings: DictConfig, penalty: float) -> Trial:
    """The proposition's estimator has no intercept, unlike CD's, so it is written out here."""
    days, truth = settings.days, settings.lift * DEFAULT_KERNEL.curve()
    lags, events = len(truth), generator.uniform(size=days) < settings.event_rate
    design = toeplitz(events.astype(np.float64), np.zeros(lags))
    gram = design.T @ design
    least = np.linalg.eigvalsh(gram)[0] / days
    if least <= 0:
        return Trial()
    leftover = np.sin(2 * np.pi * (np.arange(days) / 7 + generator.uniform()))
    leftover *= settings.detrending_error / np.sqrt(np.mean(leftover**2))
    residual = design @ truth + leftover + generator.normal(0, settings.noise_sd, days)
    estimate = np.linalg.solve(gram + penalty * np.eye(lags), design.T @ residual)
    union = math.log(2 * lags / settings.failure_probability)
    bound = (
        settings.noise_sd / least * math.sqrt(2 * lags * union / days)
        + math.sqrt(lags) * settings.detrending_error / least
        + penalty * np.linalg.norm(truth) / (days * least + penalty)
    )
    return Trial.of_bound(math.dist(estimate, truth), bound, 1 - settings.failure_probability)


def median_margin(kernels: Floats, tau: float) -> float:
    """The least delta_0 with which kernels (series, lags) meet the margin assumption."""
    needed = math.ceil((0.5 + tau) * len(kernels))
    offsets = np.sort(kernels - np.median(kernels, axis=0), axis=0)
    return float(max(offsets[needed - 1].max(), -offsets[-needed].min()))


def pooling(generator: np.random.Generator, settings: DictConfig) -> dict[str, Trial]:
    size, tau, centre = settings.series, settings.tau, DEFAULT_KERNEL.curve()
    if not 0 < tau <= 0.5:
        return {}
    lags = len(centre)
    truths = centre + generator.normal(0, settings.heterogeneity, (size, lags))
    noisy = truths + generator.normal(0, settings.noise_sd, truths.shape)
    estimates = {PROMOTION: Estimates(noisy, np.full(size, Outcome.FITTED))}
    pooled = np.array(pool_kernels(estimates, [None] * size).overall[PROMOTION])
    median = np.median(truths, axis=0)
    radius = median_margin(truths, tau) + settings.noise_sd * math.sqrt(2 * math.log(2 / tau))
    promised = max(1 - 2 * lags * math.exp(-size * tau**2 / 2), 0.0)
    risks = np.sum((pooled - truths) ** 2, axis=1)
    bounds = _RISK_CURVATURE * (np.sum((truths - median) ** 2, axis=1) + lags * radius**2)
    tightest = np.argmax(risks / bounds)
    return {
        "concentration": Trial.of_bound(np.abs(pooled - median).max(), radius, promised),
        "risk": Trial.of_bound(risks[tightest], bounds[tightest], promised),
    }

"""How far a real square matrix is from normal, and how much its powers grow before they decay."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cd.options import check_count
from cd.panel import Floats

_POINTS_AT_ONCE = 256


@dataclass(frozen=True)
class Diagnostics:
    """A ratio is NaN or infinite where its denominator is 0."""

    radius: float  # rho: the largest modulus of an eigenvalue
    abscissa: float  # alpha: the largest real part of an eigenvalue
    numerical_abscissa: float  # omega: the largest eigenvalue of (K + K') / 2
    gap: float  # omega - alpha
    henrici_commutator: float  # |K'K - KK'|_F / |K|_F^2, at most sqrt(2)
    henrici_departure: float  # sqrt(|K|_F^2 - sum |eigenvalue|^2) / |K|_F, at most 1
    max_norm: float  # the largest |K^k|_2 for k = 1..steps
    transient_factor: float  # the largest |K^k|_2 / rho^k


def spectral_radius(matrix: Floats) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def power_norms(matrix: Floats, steps: int = 20) -> Floats:
    """|K^k|_2 for k = 0..steps."""
    check_count("steps", steps, 1)
    powers = [np.eye(len(matrix))]
    for _ in range(steps):
        powers.append(powers[-1] @ matrix)
    # Squaring loses only the small singular values, and is quicker than an SVD.
    return np.sqrt(np.linalg.eigvalsh([power.T @ power for power in powers])[:, -1])


def diagnose(matrix: Floats, steps: int = 20) -> Diagnostics:
    """The spectrum, the non-normality, and the transient growth over ``steps`` powers."""
    eigenvalues = np.linalg.eigvals(matrix)
    radius, abscissa = np.abs(eigenvalues).max(), eigenvalues.real.max()
    numerical_abscissa = np.linalg.eigvalsh((matrix + matrix.T) / 2)[-1]
    energy = np.sum(matrix**2)
    commutator = np.linalg.norm(matrix.T @ matrix - matrix @ matrix.T)
    departure = max(energy - np.sum(np.abs(eigenvalues) ** 2), 0.0)
    norms = power_norms(matrix, steps)[1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        return Diagnostics(
            radius=float(radius),
            abscissa=float(abscissa),
            numerical_abscissa=float(numerical_abscissa),
            gap=float(numerical_abscissa - abscissa),
            henrici_commutator=float(commutator / energy),
            henrici_departure=float(np.sqrt(departure / energy)),
            max_norm=float(norms.max()),
            transient_factor=float(np.fmax.reduce(norms / radius ** np.arange(1, steps + 1))),
        )


def pseudospectrum(matrix: Floats, points: ArrayLike) -> Floats:
    """The smallest singular value of zI - K at each complex z.

    It is the norm of the smallest perturbation of K that makes z an eigenvalue.
    """
    flat = np.asarray(points, dtype=np.complex128).ravel()
    smallest, identity = np.empty(len(flat)), np.eye(len(matrix))
    for first in range(0, len(flat), _POINTS_AT_ONCE):
        batch = slice(first, first + _POINTS_AT_ONCE)
        shifted = flat[batch, None, None] * identity - matrix
        smallest[batch] = np.linalg.svd(shifted, compute_uv=False)[:, -1]
    return smallest.reshape(np.shape(points))


def stability_margin(matrix: Floats, angles: int = 32) -> float:
    """The norm of the smallest perturbation found that puts an eigenvalue on the unit circle.

    An upper bound: it searches evenly spaced angles and those of the eigenvalues.
    """
    check_count("angles", angles, 2)
    own = np.abs(np.angle(np.linalg.eigvals(matrix)))
    tried = np.union1d(np.linspace(0, np.pi, angles), own)
    return float(pseudospectrum(matrix, np.exp(1j * tried)).min())

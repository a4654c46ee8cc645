"""How close the kernel that CD finds for a generated series is to the true one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from cd.kernels import fit_family
from cd.model import ContextualDeconvolution
from cd.panel import Floats, Panel
from experiments.harness.study import Study
from experiments.synthetic.generator import PROMOTION, Doe


def cd_model(study: Study, **changes: Any) -> ContextualDeconvolution:
    """CD as configured, for fits that are not scored as forecasts."""
    model = study.method("cd", **changes).forecaster
    assert isinstance(model, ContextualDeconvolution)
    study.used_modules.add(type(model).__module__)
    return model


def own_kernels(model: ContextualDeconvolution, panel: Panel) -> Floats:
    """Each series' promotion kernel (series, lags), learned from it alone; NaN if it has none."""
    kernels = np.full((len(panel), model.max_lag + 1), np.nan)
    for row in range(len(panel)):
        learned = model.learn(panel.take([row])).kernels
        if learned is not None and PROMOTION in learned.overall:
            kernels[row] = learned.overall[PROMOTION]
    return kernels


def parameter_errors(kernels: Floats, truths: Sequence[Doe]) -> dict[str, Floats]:
    """Relative errors in percent. Of alpha and beta, a scaled kernel fixes only the ratio."""
    fit = fit_family(kernels, "doe").parameters
    pairs = {
        "vacuum": (fit["beta"] / fit["alpha"], [k.beta / k.alpha for k in truths]),
        "tau1": (fit["tau1"], [k.tau1 for k in truths]),
        "tau2": (fit["tau2"], [k.tau2 for k in truths]),
    }
    return {name: 100 * np.abs(found / true - 1) for name, (found, true) in pairs.items()}

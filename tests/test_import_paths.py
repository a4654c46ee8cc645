"""Every import path that a released manual showed."""

from pkgutil import resolve_name

import pytest

RELEASED = {
    "cd": "Calendar CalibratedCD ContextualDeconvolution DemandPlanner InputError Panel",
    "cd.calibrated": "CalibratedCD",
    "cd.compiled": "kept_on_disk",
    "cd.data.favorita": "load_favorita",
    "cd.data.m5": "load_m5 discount_depth",
    "cd.data.simulated": "write_simulated_favorita write_simulated_m5",
    "cd.detrending": "detrend",
    "cd.edmd": "diagnose fit_model gather",
    "cd.errors": "InputError",
    "cd.forecaster": "Forecaster SeriesForecast SeriesForecaster",
    "cd.inventory": "Policy",
    "cd.kernels": "fit_family ridge_kernels",
    "cd.metrics": "wmape",
    "cd.model": "ContextualDeconvolution",
    "cd.operator": "build_operator",
    "cd.panel": "Calendar Floats Panel",
    "cd.solvers": "solve",
    "cd.wrmsse": "wrmsse",
    "experiments.harness.findings": "Findings",
    "experiments.harness.study": "Study",
    "experiments.harness.tables": "Num Table",
}


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_import(module):
    for name in RELEASED[module].split():
        assert resolve_name(f"{module}:{name}") is not None

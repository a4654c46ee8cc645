"""Extended dynamic mode decomposition with control, and the non-normality of what it learns.

>>> model = fit_model(gather(history, Dictionary("quadratic")))
>>> diagnose(model.operator).radius, model.kernel("event")
"""

from cd.edmd.dictionaries import DICTIONARIES, Dictionary
from cd.edmd.model import KoopmanModel, fit_model
from cd.edmd.snapshots import Snapshots, gather, merge
from cd.edmd.spectra import (
    Diagnostics,
    diagnose,
    power_norms,
    pseudospectrum,
    stability_margin,
)

__all__ = [
    "DICTIONARIES",
    "Diagnostics",
    "Dictionary",
    "KoopmanModel",
    "Snapshots",
    "diagnose",
    "fit_model",
    "gather",
    "merge",
    "power_norms",
    "pseudospectrum",
    "stability_margin",
]

"""Measuring an experiment again under other settings: evidence for a cause, or a control."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from matplotlib.figure import Figure

from cd.runtime.files import WriteError
from experiments.harness.data.samples import SYNTHETIC
from experiments.harness.findings import Findings, HasBasis
from experiments.harness.results import ZEROS, Repeat, Result
from experiments.harness.study import Study
from experiments.harness.tables import Table
from experiments.harness.verify.variants import touching
from experiments.harness.verify.verdicts import REFERENCE_PROTOCOL

# A solver that starts from zero and takes no step leaves CD with a forecast of zeros.
_ZERO_FORECAST = ["protocol.solver=fixed_steps", "method.cd.steps=0"]
_CONTROL_REPLICATES = 50
_LARGER_DRAW = "larger_draw"  # explains nothing on the paper's own sample

Experiment = Callable[[Study, Findings], None]


class _ValuesOnly(Findings):
    def table(self, table: Table, *on: HasBasis) -> None:
        """Only the first run is shown."""

    def figure(self, label: str, figure: Figure, caption: str, *on: HasBasis) -> None:
        """Only the first run is shown."""


class _Control(_ValuesOnly):
    def measure(self, *arguments: Any, **options: Any) -> dict[str, float]:
        options["replicates"] = self._replicates
        return super().measure(*arguments, **options)


def repeat(run: Experiment, study: Study) -> dict[str, Repeat]:
    """What the YAML asks for with ``about.again`` and ``about.zero_control``."""
    result, about = study.findings.result, study.settings.about
    if not _is_judged(result):
        return {}
    replicates, repeats = study.config.scale.bootstrap, {}
    if result.protocol == REFERENCE_PROTOCOL:
        for name, settings in about.get("again", {}).items():
            if name == _LARGER_DRAW and all(v.basis.is_papers for v in result.values.values()):
                continue
            findings = _ValuesOnly(Result(study.name, result.protocol), replicates)
            repeats[name] = _measure(run, study, list(settings), findings)
    if about.get("zero_control"):
        control = _Control(
            Result(study.name, result.protocol), min(replicates, _CONTROL_REPLICATES)
        )
        repeats[ZEROS] = _measure(run, study, _ZERO_FORECAST, control)
    return repeats


def _is_judged(result: Result) -> bool:
    """Stand-in data and variants do not judge the paper, and so need no evidence."""
    untouched = [v.basis for v in result.values.values() if not touching(result.changed, v)]
    retail = [basis for basis in untouched if basis.data not in ("", SYNTHETIC)]
    if not retail:
        return bool(untouched)
    return any(not basis.simulated and not basis.is_table for basis in retail)


def _measure(run: Experiment, study: Study, settings: Sequence[str], findings: Findings) -> Repeat:
    config = copy.deepcopy(study.config)
    resized = any("sample_size" in setting for setting in settings)
    try:
        own = f"experiments.{study.name}."
        config.merge_with_dotlist([s.replace("experiment.", own, 1) for s in settings])
        as_in_paper = study.as_in_paper and not resized
        run(replace(study, config=config, findings=findings, as_in_paper=as_in_paper), findings)
    except WriteError:
        raise
    except Exception as error:  # The experiment's own result stands, and the report shows this.
        return Repeat(list(settings), error=f"{type(error).__name__}: {error}")
    return Repeat(list(settings), findings.result.values, findings.result.failed_fits)

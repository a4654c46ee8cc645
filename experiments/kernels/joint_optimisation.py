"""Kernels estimated once, before the decomposition, against kernels refitted in turn with it."""

from __future__ import annotations

from dataclasses import replace

from cd.model import ContextualDeconvolution
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import number
from experiments.kernels import cd_variants as variants
from experiments.kernels.joint_optimiser import JointOptimiser

_METRICS = ("variance_ratio", "wmape", "nonzeros", "rmse")
_ADDED = ("reconstruction_rmse",)
_TWO_STAGE, _JOINT = "cd_sku", "cd_joint"


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed)


def _summarise(scores: Scores) -> dict[str, float]:
    values = variants.summarise(scores, _METRICS + _ADDED)

    def pair(metric: str) -> tuple[float, float]:
        return values[f"{_JOINT}.{metric}.mean"], values[f"{_TWO_STAGE}.{metric}.mean"]

    return values | {
        "joint_has_lower_variance_ratio": variants.below(*pair("variance_ratio")),
        "joint_has_more_shocks": variants.below(*reversed(pair("nonzeros"))),
    }


def run(study: Study, out: Findings) -> None:
    two_stage = variants.with_own_kernels(study, _TWO_STAGE, "Two-stage")
    assert isinstance(two_stage.forecaster, ContextualDeconvolution)
    optimiser = JointOptimiser(two_stage.forecaster, **study.settings.optimiser)
    joint = replace(two_stage, forecaster=optimiser).named(_JOINT, "Joint")
    scores = study.evaluate(sample(study), [two_stage, joint])
    values = out.measure(variants.our_set_up(scores), lambda rows: _summarise(scores.take(rows)))

    table = variants.mean_table(
        "joint_optimisation",
        f"Two-stage estimation against block coordinate descent on {study.data_name}, both on the "
        "training days alone. The authors' joint run also saw the test days, a likely reason for "
        "a mismatch.",
        "Estimator",
        {"": [two_stage, joint]},
        values,
        _METRICS,
        _ADDED,
    )
    out.table(table, variants.with_stand_ins(scores))
    shocks = [number(values[f"{name}.nonzeros.mean"], ".1f") for name in (_JOINT, _TWO_STAGE)]
    moving = int((scores[_JOINT]["kernel_settled"] == 0).sum())
    out.say(
        f"Joint optimisation gives {shocks[0]} non-zero shocks a series, and the two stages "
        f"{shocks[1]}. After {optimiser.rounds} rounds, the kernels of {moving:,} of "
        f"{len(scores.sample):,} series were still changing."
    )

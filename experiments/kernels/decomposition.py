"""The kernel-modulated operator against the true identity, which allows a shock on any day."""

from __future__ import annotations

from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring.scores import Scores
from experiments.harness.study import Study
from experiments.harness.tables import number
from experiments.kernels import cd_variants as variants

_OF_THE_FIT = ("reconstruction_rmse", "nonzeros", "smoothness")
_OF_THE_FORECAST = ("wmape", "variance_ratio")


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed).ours()


def _summarise(scores: Scores) -> dict[str, float]:
    values = variants.summarise(scores, _OF_THE_FIT + _OF_THE_FORECAST)

    def pair(metric: str) -> tuple[float, float]:
        return values[f"cd_sku.{metric}.mean"], values[f"cd_identity.{metric}.mean"]

    return values | {
        "fewer_shocks_percent": -variants.percent_change(*pair("nonzeros")),
        "lower_rmse_percent": -variants.percent_change(*pair("reconstruction_rmse")),
        "smoother_baseline": variants.below(*pair("smoothness")),
        "lower_variance_ratio": variants.below(*pair("variance_ratio")),
    }


def run(study: Study, out: Findings) -> None:
    identity = study.method("cd", operator="identity").named("cd_identity", "CD (true identity)")
    learned = variants.with_own_kernels(study, "cd_sku", "CD (kernel-modulated)")
    impulse = study.method("cd", kernel_family="impulse").named("cd_impulse", "CD (impulse kernel)")
    scores = study.evaluate(sample(study), [identity, learned, impulse])
    values = out.measure(scores, lambda rows: _summarise(scores.take(rows)))

    table = variants.mean_table(
        "decomposition",
        f"The decomposition of the training days on {study.data_name}. The true identity (the "
        "paper's A = I here) allows a shock on any day; the impulse kernel allows one on event "
        "days only, with no carry-over. Smoothness is the norm of the baseline's first "
        "differences. The set-up is this project's, since the authors' is not known.",
        "Method",
        {"": [identity, learned], "Added here": [impulse]},
        values,
        _OF_THE_FIT,
        _OF_THE_FORECAST,
    )
    out.table(table, variants.with_stand_ins(scores))
    shocks = [number(values[f"{s.method.name}.nonzeros.mean"], ".1f") for s in scores]
    out.say(
        f"A series has on average {shocks[0]} non-zero shocks under the true identity, "
        f"{shocks[1]} with its learned kernel and {shocks[2]} with the impulse kernel."
    )
    if study.protocol.solver == "fixed_steps":
        out.say(
            "The authors' solver takes a much longer step with the identity than with a kernel, so "
            "their rows differ in how far the solver gets as well as in the operator."
        )

"""The causal operator against one whose kernels also reach back before the event."""

from __future__ import annotations

from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import number
from experiments.kernels import cd_variants as variants

_METRICS = ("reconstruction_rmse", "rmse", "wmape", "variance_ratio", "nonzeros")


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed).ours()


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    methods = [
        variants.with_own_kernels(study, "cd_sku", "Causal"),
        variants.with_own_kernels(study, "cd_non_causal", "Non-causal", operator="non_causal"),
    ]
    scores = study.evaluate(drawn.standard_filter(), methods, pool=drawn)
    values = out.measure(
        scores,
        lambda rows: variants.contrast(scores.take(rows), _METRICS, "cd_non_causal", "cd_sku"),
    )

    caption = (
        f"Each {study.data_name} series' own kernel, as it is and mirrored to negative lags. "
        "Recon. RMSE is on the training days and RMSE on the test days, which neither fit sees. "
        "The set-up is this project's: the authors' test used one synthetic series."
    )
    table = variants.mean_table("non_causal", caption, "Operator", {"": methods}, values, _METRICS)
    out.table(table, variants.with_stand_ins(scores))
    training, test = (number(values[f"{m}_change"], ".2f") for m in ("reconstruction_rmse", "rmse"))
    out.say(
        f"Mirroring the kernels changes mean RMSE by {training}% on the training days, and by "
        f"{test}% on the test days."
    )

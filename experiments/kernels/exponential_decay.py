"""The signed difference of exponentials against kernel families that never go negative."""

from __future__ import annotations

from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import number
from experiments.kernels import cd_variants as variants

_METRICS = ("nonzeros", "reconstruction_rmse", "wmape", "variance_ratio")
_FAMILIES = {
    "doe": "Difference of exponentials",
    "exponential": "Exponential decay",
    "gamma": "Gamma",
    "impulse": "Impulse kernel",
}


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed).ours()


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    methods = [
        variants.with_own_kernels(study, f"cd_{family}", label, kernel_family=family)
        for family, label in _FAMILIES.items()
    ]
    scores = study.evaluate(drawn.standard_filter(), methods, pool=drawn)
    values = out.measure(
        scores,
        lambda rows: variants.contrast(scores.take(rows), _METRICS, "cd_exponential", "cd_doe"),
    )

    table = variants.mean_table(
        "exponential_decay",
        f"Each {study.data_name} series' own kernel, fitted in each family. The set-up is this "
        "project's, since the authors' is not known.",
        "Kernel family",
        {"": methods[:2], "Added here": methods[2:]},
        values,
        _METRICS,
    )
    out.table(table, variants.with_stand_ins(scores))
    out.say(
        "Pure exponential decay in place of the signed kernel changes the mean number of shocks by "
        f"{number(values['nonzeros_change'], '.1f')}%, and mean wMAPE by "
        f"{number(values['wmape_change'], '.2f')}%."
    )

"""How far the measured response to an event reaches, against the kernel's default length."""

from __future__ import annotations

import numpy as np

from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table
from experiments.kernels.cd_variants import below
from experiments.kernels.empirical_kernels import (
    GLOBAL,
    EmpiricalKernels,
    carry_over_lag,
    empirical_kernels,
    energy_within,
)


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed)


def _summarise(
    kernels: EmpiricalKernels, groups: list[str], default_lag: int, threshold: float
) -> dict[str, float]:
    medians = [kernels.median(group) for group in groups]
    energies = [energy_within(median, default_lag) for median in medians]
    reaches = [carry_over_lag(median, threshold) for median in medians]
    values = {
        "least_energy_percent": 100 * float(np.min(energies)),
        "global.energy_percent": 100 * energies[groups.index(GLOBAL)],
        "default_exceeds_carry_over": below(float(np.max(reaches)), default_lag),
    }
    for group, energy, reach in zip(groups, energies, reaches, strict=True):
        values |= {f"{group}.energy": energy, f"{group}.carry_over_lag": reach}
    return values


def run(study: Study, out: Findings) -> None:
    settings, default_lag = study.settings, study.config.method.cd.max_lag
    drawn, threshold = sample(study), settings.threshold
    groups = [*drawn.dataset.categories(settings.categories), GLOBAL]
    kernels = empirical_kernels(study, drawn, settings.max_lag, settings.min_events)
    fitted = kernels.only_fitted()
    values = out.measure(
        fitted, lambda rows: _summarise(fitted.take(rows), groups, default_lag, threshold)
    )
    out.record(kernels, {f"{group}.series": kernels.members(group).sum() for group in groups})

    table = Table(
        "bandwidth",
        f"Reach of the response to the {kernels.channel} channel on {study.data_name}: the median "
        f"over series of kernels estimated to lag {settings.max_lag}. Energy is the share of its "
        "sum of squares; carry-over is the last lag of the unbroken run at or above "
        f"{threshold:.0%} of lag 0.",
        ["Category", "SKUs", f"IR energy by lag {default_lag}", "Carry-over (lag)"],
        added_columns=["SKUs with a kernel"],
    )
    for group in groups:
        table.row(
            group.capitalize(),
            Num(kernels.members(group).sum(), ",.0f"),
            Num(values[f"{group}.energy"], ".3f"),
            Num(values[f"{group}.carry_over_lag"], ".0f"),
            Num(len(kernels.fitted(group)), ",.0f"),
        )
    out.table(table, kernels)
    out.say(
        f"A kernel could be estimated for {len(kernels.fitted()):,} of {len(kernels.kernels):,} "
        f"series. Lags 0 to {default_lag} hold "
        f"{Num(values['global.energy_percent'], '.1f', unit='%').text()} of their median's energy."
    )

"""The counts of series that the paper prints. They need all of M5's series, but few of its days."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from experiments.harness.data.samples import M5_SHAPE, Sample
from experiments.harness.findings import Findings
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table

_CATEGORIES = ("foods", "household", "hobbies")
_PAPERS_FIRST_TEST_DATE = "2016-04-25"
_DAYS_IN_A_STATE = 15  # of EDMD, so that a series has this many fewer transitions than days


def _in_category(sample: Sample, category: str) -> int:
    return int(np.sum(np.char.lower(sample.panel.labels["category"]) == category))


def _selling(sample: Sample) -> int:
    """The standard filter also drops a constant history, but a part of the days cannot show one."""
    return int(sample.actual.any(axis=1).sum())


def _counts(study: Study, catalog: Sample) -> dict[str, tuple[str, float]]:
    """By the id of the claim that each one checks: its description and its value."""
    settings = study.settings
    drawn = catalog.draw(settings.kernel_series, settings.seed)
    wider = catalog.draw(settings.hobbies_among, settings.seed)
    sizes = {name: _in_category(drawn, name) for name in _CATEGORIES}
    transitions = sizes["foods"] * (M5_SHAPE[1] - catalog.horizon - _DAYS_IN_A_STATE)
    return {
        "scale_validation.series": ("Series in the catalog", len(catalog)),
        "scale_validation.series_kept": ("Those with a sale in the test window", _selling(catalog)),
        **{
            f"bandwidth.{name}.series": (f"{name.capitalize()} in a draw of {len(drawn):,}", size)
            for name, size in sizes.items()
        },
        "edmd_spectral.foods.thousand_days": (
            "Thousands of transitions in the whole history of those foods",
            transitions / 1000,
        ),
        "kernel_ablation.hobbies.series": (
            f"Hobbies in a draw of {len(wider):,}",
            _in_category(wider, "hobbies"),
        ),
    }


def run(study: Study, out: Findings) -> None:
    catalog = study.m5("m5_catalog")
    counts = _counts(study, catalog)
    values = {claim: value for claim, (_, value) in counts.items()}
    values["edmd_spectral.foods.series"] = values["bandwidth.foods.series"]
    values["protocol.scale_validation.series"] = len(catalog)
    is_papers = (len(catalog), catalog.first_test_date) == (M5_SHAPE[0], _PAPERS_FIRST_TEST_DATE)
    out.record(replace(catalog.basis, is_papers=is_papers, m5_days=0), values)

    table = Table(
        "sample_counts",
        "The authors' draws from the catalog. With all of its series in their published order, "
        "these counts are exact, whatever sample the other experiments ran on.",
        ["Count", "Value"],
    )
    for label, value in counts.values():
        table.row(label, Num(value, ",.0f"))
    batches = study.settings.eventfulness
    for number, seed in enumerate(batches.seeds, start=1):
        batch = catalog.draw(batches.batch_size, seed)
        label = f"Series with no sale in the test window, eventfulness batch {number}"
        table.row(label, Num(len(batch) - _selling(batch), ",.0f"))
    out.table(table, catalog)

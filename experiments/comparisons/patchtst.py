"""CD against PatchTST on an M5 sample with equally many series of each category."""

from __future__ import annotations

import numpy as np

from cd.errors import InputError
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring.scores import MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Table, number

_PAPERS = (CD, "patchtst")
_MEDIANS = {"wmape": ".2f", "variance_ratio": ".4f"}


def stratified(everything: Sample, size: int, seed: int) -> Sample:
    """Equal shares from the categories, each drawn with the same seed; then any other series."""
    if size < 1:
        raise InputError(f"experiment.sample_size is {size}; it must be at least 1.")
    categories = everything.panel.labels["category"]
    names = np.unique(categories)
    chosen = np.zeros(len(everything), np.bool_)

    def choose(candidates: Sample, count: int) -> None:
        chosen[np.isin(everything.rows, candidates.draw(count, seed).rows)] = True

    for name in names if size >= len(names) else ():
        choose(everything.where(categories == name), size // len(names))
    if missing := size - int(chosen.sum()):
        choose(everything.where(~chosen), missing)
    return everything.take(np.flatnonzero(chosen), size)


def sample(study: Study) -> Sample:
    return stratified(study.m5(), study.settings.sample_size, study.settings.seed)


def _summarise(one: MethodScores) -> dict[str, float]:
    return cmp.moments(one, ["wmape"]) | cmp.medians(one, _MEDIANS)


def _compare(scores: Scores) -> dict[str, float]:
    return {"variance_ratio.ratio": cmp.median_ratio(scores, "variance_ratio", "patchtst", CD)}


def _rows(one: MethodScores) -> list[tuple[Cell, ...]]:
    cells = (*cmp.mean_cells(one, {"wmape": ".2f"}), *cmp.median_cells(one, _MEDIANS))
    return [(one.method.label, *cells, cmp.volume_cell(one))]


def run(study: Study, out: Findings) -> None:
    cd = cmp.cd_counting_failed_kernels(study)
    scores = study.evaluate(sample(study), [cd, "patchtst", *study.settings.added_methods])
    cmp.measure_each(out, scores, _summarise)
    ratio = cmp.measure_across(out, scores, _compare)["variance_ratio.ratio"]
    out.record(scores, {"series": len(scores.sample)})

    table = Table(
        "patchtst",
        f"CD and PatchTST on {study.data_name} series drawn equally from the categories. PatchTST "
        f"sees past demand only, and no calendar. {cmp.VOLUME_NOTE}",
        ["Method", "wMAPE (mean ± SD)", "wMAPE (median)", "VR (median)"],
        added_columns=["Volume"],
    )
    cmp.add_methods(table, scores, _PAPERS, _rows)
    out.table(table, scores)
    out.say(
        f"PatchTST's median VR is {number(ratio, ',.1f')} times CD's. "
        f"{cmp.volumes_in_words(scores, _PAPERS)}"
    )

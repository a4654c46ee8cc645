"""The Variance Ratio by eventfulness, which the paper defines as Vanilla XGBoost's own VR."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from cd.errors import InputError
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number

_VANILLA = "vanilla_xgboost"
# Name -> title, and the bounds (above, up to] of Vanilla XGBoost's VR.
_STRATA = {
    "low": ("Low", 0.0, 0.2),
    "medium": ("Med", 0.2, 0.5),
    "high": ("High", 0.5, 1.0),
    "very_high": ("V. High", 1.0, 10.0),
}
_SEED_STEP = 1000


def sample(study: Study) -> Sample:
    """The distinct series of several seeded batches."""
    settings, everything = study.settings, study.m5()
    if settings.batches < 1:
        raise InputError(f"experiment.batches is {settings.batches}; it must be at least 1.")
    seeds = [settings.seed + _SEED_STEP * batch for batch in range(settings.batches)]
    rows = np.concatenate([everything.draw(settings.batch_size, seed).rows for seed in seeds])
    return everything.take(list(dict.fromkeys(rows.tolist()))).ours()


def stratify(scores: Scores, rows: NDArray[np.intp]) -> dict[str, Scores]:
    ratio = scores[_VANILLA]["variance_ratio"][rows]
    return {
        name: scores.take(rows[(above < ratio) & (ratio <= up_to)])
        for name, (_, above, up_to) in _STRATA.items()
    }


def _summarise(parts: Mapping[str, Scores]) -> dict[str, float]:
    values = {
        f"{stratum}.{name}.{summary.__name__}": summary(part[name]["variance_ratio"])
        for stratum, part in parts.items()
        for name in (CD, _VANILLA)
        for summary in (st.mean, st.sd)
    }
    cd, vanilla = ({s: values[f"{s}.{name}.mean"] for s in parts} for name in (CD, _VANILLA))
    return values | {
        "cd.greatest_mean": cmp.greatest(cd.values()),
        "cd.falls_in_very_high": cmp.holds(cd["high"] - cd["very_high"]),
        "vanilla_xgboost.increase": st.quotient(vanilla["very_high"], vanilla["low"]),
    }


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    cd = study.method(CD, pooling="sku")
    scores = study.evaluate(drawn, [cd, _VANILLA, *study.settings.added_methods])
    values = out.measure(scores, lambda rows: _summarise(stratify(scores, rows)))
    parts = stratify(scores, np.arange(len(drawn)))
    counts = {f"{name}.series": len(part[CD]["wmape"]) for name, part in parts.items()}
    out.record(scores, counts | {"series": len(drawn)})

    def row(stratum: str, name: str) -> tuple[Cell, ...]:
        title, above, up_to = _STRATA[stratum]
        one = parts[stratum][name]
        ratios = st.defined(one["variance_ratio"])
        cells = (Num(st.mean(ratios), ".3f"), Num(st.sd(ratios), ".3f"), Num(len(ratios), ",.0f"))
        return f"{title} ({above:g}–{up_to:g})", one.method.label, *cells, cmp.volume_cell(one)

    def added_rows(one: MethodScores) -> list[tuple[Cell, ...]]:
        return [row(stratum, one.method.name) for stratum in parts]

    table = Table(
        "sensitivity",
        f"The Variance Ratio on {study.data_name}, with each series' own kernel. The strata are "
        "ranges of Vanilla XGBoost's VR, so its mean rises across them by construction; "
        f"{len(drawn) - sum(counts.values()):,} series fall in none. Each series counts once, "
        f"whereas the authors' table probably counts some several times. {cmp.VOLUME_NOTE}",
        ["Eventfulness", "Method", "VR (mean)", "VR (std)", "Count"],
        added_columns=["Volume"],
    )
    for stratum in parts:
        table.block()
        for name in (CD, _VANILLA):
            table.row(*row(stratum, name))
    cmp.add_methods(
        table, [s for s in scores if s.method.name not in (CD, _VANILLA)], (), added_rows
    )
    out.table(table, scores)
    out.say(f"CD's highest mean VR in any stratum is {number(values['cd.greatest_mean'], '.3f')}.")

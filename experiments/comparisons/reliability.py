"""How widely per-series error spreads, for each method, over several draws of M5 series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cd.errors import InputError
from cd.panel import Floats
from experiments.comparisons import comparison as cmp
from experiments.comparisons.comparison import CD
from experiments.comparisons.draws import SUMMARIES, Draws
from experiments.harness.data.samples import Basis, Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import BLOW_UP_WMAPE, MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number
from experiments.kernels.cd_variants import all_hold

_TIGHTEST = ("arimax", "ets")
_BOOSTED = ("lightgbm", "vanilla_xgboost", "tuned_xgboost")
_BASELINES = (*_TIGHTEST, *_BOOSTED, "sba", "stl_arima", "croston", "dl_ridge", "prophet_like")
_FORMATS = {"median": ".3f", "sd": ".2f", "p99": ".2f", "blow_ups": ".2f"}


def _draws(study: Study) -> list[Sample]:
    seeds = list(study.settings.seeds)
    if len(set(map(str, seeds))) < len(seeds):
        raise InputError(f"experiment.seeds is {seeds}: a seed is there twice. Give each once.")
    return [study.m5().draw(study.settings.sample_size, seed) for seed in seeds]


def sample(study: Study) -> Sample:
    """The first draw; the others have its size."""
    return _draws(study)[0]


def _over_draws(per_draw: Floats, names: Sequence[str], suffix: str = "") -> dict[str, float]:
    """The mean over the draws or, with a suffix, their SD."""
    reduce = st.sd if suffix else st.mean
    return {
        f"{name}.{summary}{suffix}": reduce(per_draw[:, row, column])
        for row, summary in enumerate(SUMMARIES)
        for column, name in enumerate(names)
    }


def cd_against_baselines(per_draw: Floats, names: Sequence[str]) -> dict[str, float]:
    """``names`` is CD, then its rivals."""
    means = _over_draws(per_draw, names)

    def of(summary: str, among: Sequence[str] = names[1:]) -> list[float]:
        return [means[f"{name}.{summary}"] for name in among if name in names]

    ranges = {
        "baselines.sd": of("sd"),
        "baselines.blow_ups": of("blow_ups"),
        "median_gap": [value - means["cd.median"] for value in of("median")],
        "sd_ratio": [st.quotient(value, means["cd.sd"]) for value in of("sd")],
        "boosted_sd_ratio": [st.quotient(value, means["cd.sd"]) for value in of("sd", _BOOSTED)],
        # A sample too small to hold a blow-up of CD leaves the ratio undefined, not infinite.
        "blow_up_ratio": [value / (means["cd.blow_ups"] or np.nan) for value in of("blow_ups")],
    }
    values = {f"{name}.min": cmp.least(found) for name, found in ranges.items()}
    values |= {f"{name}.max": cmp.greatest(found) for name, found in ranges.items()}
    looser = of("sd", [name for name in names[1:] if name not in _TIGHTEST])
    not_prophet = of("sd", [name for name in names if name != "prophet_like"])
    return values | {
        "widest_sd_about_twentyfold": cmp.holds(5 - abs(values["sd_ratio.max"] - 20)),
        "arimax_and_ets_tightest": cmp.is_lowest(cmp.greatest(of("sd", _TIGHTEST)), looser),
        "prophet_like_widest": cmp.holds(
            means.get("prophet_like.sd", np.nan) - cmp.greatest(not_prophet)
        ),
    }


def cd_first_in_every_draw(per_draw: Floats) -> float:
    """CD is the first method. Where it and a rival both lack blow-ups, the draw is too small."""
    sd, blow_ups = (per_draw[:, SUMMARIES.index(summary)] for summary in ("sd", "blow_ups"))
    firsts = [cmp.is_lowest(draw[0], draw[1:]) for draw in sd] + [
        np.nan if draw[0] == cmp.least(draw[1:]) == 0 else cmp.is_lowest(draw[0], draw[1:])
        for draw in blow_ups
    ]
    return all_hold(firsts)


def _measure(out: Findings, basis: Basis, draws: Draws, names: list[str]) -> dict[str, float]:
    def per_draw(rows: NDArray[np.intp], chosen: Sequence[str]) -> Floats:
        return draws.distributions(rows, [names.index(name) for name in chosen])

    def measure(chosen: Sequence[str], stochastic: bool) -> dict[str, float]:
        return out.measure(
            basis, lambda r: _over_draws(per_draw(r, chosen), chosen), stochastic, by_method=True
        )

    values: dict[str, float] = {}
    for stochastic in (False, True):
        if group := [name for name in names if (name in cmp.NOT_REPEATABLE) == stochastic]:
            values |= measure(group, stochastic)
    # The spread between draws depends on how far they overlap, so no other sample can check it.
    spreads = _over_draws(per_draw(np.arange(basis.size), names), names, ".spread")
    if CD in names and (rivals := [name for name in _BASELINES if name in names]):
        field = [CD, *rivals]
        out.measure(basis, lambda r: cd_against_baselines(per_draw(r, field), field), True)
        # Draws that share most of their series would be one test made several times.
        apart = draws if basis.is_papers else draws.disjoint()
        rivalry = [names.index(name) for name in field]
        out.measure(
            basis,
            lambda r: {
                "cd_first_in_every_draw": cd_first_in_every_draw(apart.distributions(r, rivalry))
            },
            True,
        )
        steadiest = [
            cmp.is_lowest(spreads[f"cd.{s}.spread"], [spreads[f"{r}.{s}.spread"] for r in rivals])
            for s in ("median", "blow_ups")
        ]
        spreads["cd_steadiest_across_draws"] = float(np.min(steadiest))
    out.record(basis, spreads)
    return values | spreads


def _basis(drawn: Sample, scored: Sequence[Scores], draws: Draws) -> Basis:
    first = scored[0]
    if len(scored) == 1:
        return first.basis
    kept = ", ".join(f"{len(scores.sample):,}" for scores in scored)
    note = f"{drawn.basis.note.removesuffix('.')} in each draw. Left by the filter: {kept}."
    if overlap := draws.overlap():
        note += (
            f" The draws overlap: two of them share {overlap:.1f}% of their series on average, and "
            f"together they hold {len(draws.union):,} distinct ones, which narrows the ± figures."
        )
    failures = {
        one.method.label: sum(len(scores[one.method.name].failures) for scores in scored)
        for one in first
    }
    if failed := [f"{label} {count:,}" for label, count in failures.items() if count]:
        note += f" Failed fits over all draws, left out: {', '.join(failed)}."
    return replace(first.basis, size=len(draws.union), note=note)


def run(study: Study, out: Findings) -> None:
    settings = study.settings
    names = list(dict.fromkeys(settings.methods))
    scored = [
        study.evaluate(
            drawn.standard_filter(), names, drawn.first(settings.pool_size), name=f"seed {seed}"
        )
        for seed, drawn in zip(settings.seeds, _draws(study), strict=True)
    ]
    draws = Draws.of(
        [scores.sample.rows for scores in scored],
        [np.array([scores[name]["wmape"] for name in names]) for scores in scored],
    )
    basis = _basis(sample(study), scored, draws)
    values = _measure(out, basis, draws, names)
    volumes = {name: st.mean([scores[name].volume() for scores in scored]) for name in names}
    by_sd = sorted(names, key=lambda name: np.nan_to_num(values[f"{name}.sd"], nan=np.inf))

    def row(one: MethodScores) -> list[tuple[Cell, ...]]:
        name = one.method.name
        cells = [
            Num(values[f"{name}.{summary}"], spec, values[f"{name}.{summary}.spread"])
            for summary, spec in _FORMATS.items()
        ]
        return [(one.method.label, one.method.family, *cells, Num(volumes[name], ".3f"))]

    table = Table(
        "reliability",
        f"The distribution of wMAPE over {study.data_name} series, as mean ± SD over the draws "
        f"with seeds {', '.join(map(str, settings.seeds))}. A blow-up is a series with wMAPE "
        f"above {BLOW_UP_WMAPE:g}. Baselines are ordered by SD. {cmp.VOLUME_NOTE}",
        ["Method", "Family", "Median", "SD", "p99", "Blowups (%)"],
        added_columns=["Volume"],
    )
    cmp.add_methods(table, scored[0], [CD, *(name for name in by_sd if name in _BASELINES)], row)
    out.table(table, basis)

    def describe(name: str) -> str:
        return (
            f"{scored[0][name].method.label}: SD {number(values[f'{name}.sd'], '.2f')}, "
            f"{number(values[f'{name}.blow_ups'], '.1f')}% blow-ups, "
            f"{number(volumes[name], '.2f')} of the actual volume"
        )

    if not np.isnan(values[f"{by_sd[0]}.sd"]):
        out.say(f"wMAPE spreads least for {describe(by_sd[0])}.")
        beside = [name for name in names if name == CD] + [n for n in by_sd if n in _BASELINES][:1]
        if others := [describe(name) for name in beside if name != by_sd[0]]:
            out.say(f"{'; '.join(others)}.")

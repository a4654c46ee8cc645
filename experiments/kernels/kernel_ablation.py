"""The learned kernel against the impulse kernel, which puts a shock on its event day alone."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from cd.kernels import Estimates, Outcome
from cd.model import ContextualDeconvolution
from cd.pooling import pool_kernels
from experiments.comparisons.favorita_sample import favorita_cd, headline_filter, headline_sample
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Cell, Num, Table, number
from experiments.kernels.cd_variants import all_hold, below, comparable
from experiments.kernels.empirical_kernels import energy_within

_METRICS = {"variance_ratio": ".4f", "wmape": ".3f", "safety_stock": ".3f"}
_LAGS_NAMED = 3
_ADDED = "Added here"
_LEARNED, _IMPULSE = "cd", "cd_impulse"


@dataclass(frozen=True)
class _Case:
    name: str
    title: str
    scored: Sample
    pool: Sample
    method: Method
    channel: str  # whose kernel the table describes


def sample(study: Study) -> Sample:
    return study.m5().with_events().draw(study.settings.sample_size, study.settings.seed)


def _cases(study: Study) -> list[_Case]:
    settings, drawn, method = study.settings, sample(study), study.method("cd")
    event = drawn.dataset.panel.calendar.channels[0]
    pool = drawn.first(settings.pool_size)
    whole = _Case("m5", f"{study.data_name} full", drawn.standard_filter(), pool, method, event)
    if drawn.dataset.is_table:  # The other cases are about the paper's own data.
        return [whole]
    wider = study.m5().draw(settings.hobbies_from, settings.seed).ours()
    is_hobby = np.char.lower(wider.panel.labels["category"]) == "hobbies"
    hobbies = wider.take(np.flatnonzero(is_hobby))
    # The paper's hobbies row seems to date from when the authors' SNAP channel was empty.
    one_channel = hobbies.altered(lambda p: replace(p, calendar=p.calendar.select([event])))
    pairs = headline_sample(study, settings.favorita_pairs)
    return [
        whole,
        _Case("hobbies", "M5 hobbies", hobbies, hobbies, method, event),
        _Case(
            "favorita", "Favorita", headline_filter(pairs), pairs, favorita_cd(study), "promotion"
        ),
        _Case(
            "one_channel",
            f"M5 hobbies, {event} channel only",
            one_channel,
            one_channel,
            method,
            event,
        ),
    ]


def own_kernels(model: ContextualDeconvolution, pool: Sample, channel: str) -> Estimates:
    """Each series' parametric kernel: what pooling takes the median of."""
    unsolved = replace(model, pooling="sku", solver="fixed_steps", steps=0)
    parts = unsolved.with_kernels({channel: [1.0]}).decompose(pool.history)
    fitted = parts.diagnostics["fallback"] == 0
    return Estimates(
        parts.kernels[channel], np.where(fitted, Outcome.FITTED, Outcome.NO_CLEAR_EFFECT)
    )


def _measure_kernel(case: _Case, out: Findings) -> dict[str, float]:
    """The pooled kernel's shape, pooled anew in each resample."""
    model = case.method.forecaster
    assert isinstance(model, ContextualDeconvolution)
    own = own_kernels(model, case.pool, case.channel)

    def shape(rows: np.ndarray) -> dict[str, float]:
        found = {case.channel: Estimates(own.kernels[rows], own.outcome[rows])}
        pooled = pool_kernels(found, [None] * len(rows), model.pool_statistic, model.failed_fits)
        kernel = np.pad(pooled.choose("global", case.channel, None, None, 0)[0], (0, _LAGS_NAMED))
        carry_over = 1 - energy_within(kernel, 0)
        values = {f"lag_{lag}": kernel[lag] for lag in range(1, _LAGS_NAMED + 1)}
        values |= {"carry_over": carry_over, "carry_over_percent": 100 * carry_over}
        return {f"{case.name}.kernel.{name}": value for name, value in values.items()}

    counts = {f"{case.name}.kernels_fitted": float(np.sum(own.outcome == Outcome.FITTED))}
    out.record(case.pool, counts)
    return out.measure(case.pool, shape) | counts


def _compare(scores: Scores, case: str) -> dict[str, float]:
    learned, impulse = scores[_LEARNED], scores[_IMPULSE]
    pairs = {
        metric: (st.median(learned[metric]), st.median(impulse[metric])) for metric in _METRICS
    }
    values = {
        "learned.volume": learned.volume(),
        "impulse.volume": impulse.volume(),
        "improves_all": all_hold(below(*pair) for pair in pairs.values()),
        "matches_impulse": all_hold(comparable(*pair) for pair in pairs.values()),
        "never_degrades": all_hold(max(below(*p), comparable(*p)) for p in pairs.values()),
    }
    for metric, medians in pairs.items():
        values[f"learned.{metric}"], values[f"impulse.{metric}"] = medians
        values[f"win_rate.{metric}"] = st.win_rate(learned[metric], impulse[metric])
    return {f"{case}.{name}": value for name, value in values.items()}


def _measure(study: Study, case: _Case, out: Findings) -> tuple[Scores, dict[str, float]]:
    model = case.method.forecaster
    assert isinstance(model, ContextualDeconvolution)
    impulse = replace(case.method, forecaster=replace(model, kernel_family="impulse"))
    methods = [case.method, impulse.named(_IMPULSE, "CD (impulse kernel)")]
    scores = study.evaluate(case.scored, methods, pool=case.pool, stock=True, name=case.name)
    values = out.measure(scores, lambda rows: _compare(scores.take(rows), case.name))
    out.record(scores, {f"{case.name}.series": len(case.scored)})
    return scores, values | _measure_kernel(case, out)


def _row(case: _Case, kernel: str, values: dict[str, float]) -> list[Cell]:
    name, is_learned = case.name, kernel == "learned"
    fitted = f"{values[f'{name}.kernels_fitted']:,.0f} of {len(case.pool):,}"
    return [
        f"{case.title} ({len(case.scored):,})",
        f"{kernel} kernel",
        Num(values[f"{name}.kernel.carry_over"] if is_learned else 0, ".2f"),
        *(Num(values[f"{name}.{kernel}.{metric}"], spec) for metric, spec in _METRICS.items()),
        Num(values[f"{name}.{kernel}.volume"], ".3f"),
        Num(values[f"{name}.win_rate.variance_ratio"], ".1f", unit="%") if is_learned else "",
        fitted if is_learned else "",
    ]


def run(study: Study, out: Findings) -> None:
    on_hobbies = (
        " The hobbies set-up is this project's; the authors' hobbies run probably lacked the SNAP "
        "channel, as the last rows do."
    )
    table = Table(
        "kernel_ablation",
        "The learned kernel against the impulse kernel (the paper's A = I here, though shocks stay "
        "on event days); medians over series. Carryover is the share of energy beyond lag 0 in the "
        "event or promotion kernel. Volume is forecast units over actual units. Lower VR on is "
        "the share of series where the learned kernel has the lower VR."
        + on_hobbies
        * (not study.config.data.table),
        ["Dataset (n)", "Operator", "Carryover", "VR", "wMAPE", "SS"],
        added_columns=["Volume", "Lower VR on", "Kernels pooled"],
    )
    evaluations = []
    for case in _cases(study):
        if not len(case.scored):
            out.say(f"{case.title} is left out: the sample has no series to score.")
            continue
        scores, values = _measure(study, case, out)
        evaluations.append(scores)
        if table.blocks[-1].title != _ADDED:
            table.block(_ADDED if case.name == "one_channel" else "")
        table.row(*_row(case, "learned", values))
        if case.name == "favorita":  # The paper has no impulse row for it.
            table.block(_ADDED)
        table.row(*_row(case, "impulse", values))
        rates = {m: number(values[f"{case.name}.win_rate.{m}"], ".1f") for m in _METRICS}
        out.say(
            f"{case.title}: the kernel pooled from {values[f'{case.name}.kernels_fitted']:,.0f} "
            "fits has a strictly lower VR than the impulse on "
            f"{rates['variance_ratio']}% of series, and a lower wMAPE on {rates['wmape']}%."
        )
    out.table(table, *evaluations)

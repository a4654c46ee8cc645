"""CD over a grid of its two weights, chosen on the last training days and then tested."""

from __future__ import annotations

import numpy as np

from cd.options import check_positive
from experiments.harness.data.samples import Sample
from experiments.harness.findings import Findings
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, MethodScores, Scores
from experiments.harness.study import Study
from experiments.harness.tables import Num, Table, number
from experiments.kernels import cd_variants as variants

_DECIMALS = 4  # The paper's precision here, and so what counts as a tie.
_WEIGHTS = ("lambda_smooth", "lambda_sparse")


def sample(study: Study) -> Sample:
    return study.m5().draw(study.settings.sample_size, study.settings.seed).ours()


def _axis(study: Study, weight: str) -> list[float]:
    """The values to try, the default among them."""
    values = [*study.settings[weight], study.config.method.cd[weight]]
    for value in values:
        check_positive(weight, value)
    return sorted(set(values))


def _variant(study: Study, smooth: float, sparse: float) -> Method:
    method = study.method("cd", lambda_smooth=smooth, lambda_sparse=sparse)
    return method.named(f"cd_{smooth:g}_{sparse:g}", f"CD ({smooth:g}, {sparse:g})")


def _error(scores: MethodScores) -> float:
    return st.median(scores["wmape"])


def _surface(scores: Scores, default: str) -> dict[str, float]:
    errors = {s.method.name: _error(s) for s in scores}
    least, most = (st.percentile(list(errors.values()), level) for level in (0, 100))
    beaten = variants.below(round(least, _DECIMALS), round(errors[default], _DECIMALS))
    return {
        "validation.least": least,
        "validation.most": most,
        "validation.range_percent": variants.percent_change(most, least),
        "default_ties_for_best": 1 - beaten,
        "insensitive": variants.comparable(least, most),
    }


def _on_test(scores: Scores, default: str, chosen: str) -> dict[str, float]:
    errors = _error(scores[default]), _error(scores[chosen])
    return {
        "test.default": errors[0],
        "test.chosen": errors[1],
        "chosen_is_worse_on_test": variants.below(*errors),
    }


def run(study: Study, out: Findings) -> None:
    drawn = sample(study)
    smooth, sparse = (_axis(study, weight) for weight in _WEIGHTS)
    grid = [[_variant(study, a, b) for b in sparse] for a in smooth]
    default = _variant(study, *(study.config.method.cd[weight] for weight in _WEIGHTS))
    inner = drawn.earlier(drawn.horizon)
    methods = [method for row in grid for method in row]
    validation = study.evaluate(inner.standard_filter(), methods, pool=inner, name="validation")
    values = out.measure(validation, lambda rows: _surface(validation.take(rows), default.name))

    # The default comes first, so that it wins a tie.
    chosen = min(
        [default, *methods], key=lambda m: np.nan_to_num(_error(validation[m.name]), nan=np.inf)
    )
    finalists = list({method.name: method for method in (default, chosen)}.values())
    test = study.evaluate(drawn.standard_filter(), finalists, pool=drawn, name="test")
    values |= out.measure(test, lambda rows: _on_test(test.take(rows), default.name, chosen.name))

    table = Table(
        "weight_sweep",
        f"CD on the last {drawn.horizon} training days of {study.data_name}, forecast from the "
        "days before them, by smoothness weight (rows) and sparsity weight (columns). The sample "
        "and the grid's inner points are this project's, since the authors' are not known.",
        ["Smoothness weight", *(f"Sparsity {weight:g}" for weight in sparse)],
    )
    for title, summary, spec in (
        ("Median wMAPE", _error, f".{_DECIMALS}f"),
        ("Added here: forecast units over actual units", MethodScores.volume, ".3f"),
    ):
        table.block(title)
        for weight, row in zip(smooth, grid, strict=True):
            table.row(f"{weight:g}", *(Num(summary(validation[m.name]), spec) for m in row))
    out.table(table, validation)
    shown = {name: number(value, f".{_DECIMALS}f") for name, value in values.items()}
    out.say(
        f"Median validation wMAPE runs from {shown['validation.least']} to "
        f"{shown['validation.most']}. On the test days the best pair, {chosen.label}, scores "
        f"{shown['test.chosen']}, and the default, {default.label}, {shown['test.default']}."
    )

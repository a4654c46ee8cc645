"""CD with EDMD's kernels in place of its own, beside each series' parametric kernel."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cd.model import ContextualDeconvolution
from cd.panel import Floats
from experiments.comparisons.favorita_sample import favorita_cd
from experiments.edmd.koopman import (
    GLOBAL,
    Fits,
    favorita_operators,
    favorita_sample,
    m5_operators,
    promotion_only,
)
from experiments.harness import style
from experiments.harness.data.samples import Sample
from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import Method, Scores
from experiments.harness.study import Study

PARAMETRIC = "cd_parametric"
EDMD = {"category": "cd_edmd_category", GLOBAL: "cd_edmd_global"}  # pooling -> method
COLORS = {"category": style.PALETTE[1], GLOBAL: style.PALETTE[7]}
BOOSTED = "tuned_xgboost"
CLEAN_NOTE = "Every fit uses training days only; the authors' comparison also saw the test days."
_METRICS = ("wmape", "variance_ratio", "safety_stock")


def with_edmd_kernels(method: Method, fits: Fits, channels: Sequence[str], pooling: str) -> Method:
    """Where an operator gives no kernel, the global one and then the impulse stand in, counted."""
    model = method.forecaster
    assert isinstance(model, ContextualDeconvolution)

    def kernels(name: str) -> dict[str, Floats]:
        found = {c: fits.whole[name].model.kernel(c, model.max_lag) for c in channels}
        return {channel: kernel for channel, kernel in found.items() if kernel is not None}

    by_category = {raw: kernels(n) for n, raw in fits.categories.items() if n in fits.whole}
    given = model.with_kernels(kernels(GLOBAL), by_category).kernels
    assert given is not None
    # Naming every channel, with a kernel or not, is what makes CD count a stand-in.
    forecaster = replace(model, pooling=pooling, kernels=replace(given, channels=tuple(channels)))
    variant = replace(method, forecaster=forecaster, color=COLORS[pooling])
    return variant.named(EDMD[pooling], f"CD ({pooling} EDMD kernel)")


def _evaluate(
    study: Study, sample: Sample, cd: Callable[..., Method], fits: Fits, stock: bool
) -> Scores:
    parametric = cd(pooling="sku").named(PARAMETRIC, "CD (own parametric kernel)")
    channels = study.learn(parametric, sample).kernels.channels
    learned = [with_edmd_kernels(parametric, fits, channels, pooling) for pooling in EDMD]
    name = sample.dataset.name
    return study.evaluate(sample, [parametric, *learned], stock=stock, name=name)


def m5_comparison_sample(study: Study) -> Sample:
    size = study.of("edmd_validation").settings.comparison_size
    return (
        study.m5()
        .with_events()
        .draw(size, study.of("edmd_spectral").settings.seed)
        .standard_filter()
    )


def m5_comparison(study: Study) -> Scores:
    def cd(**changes: str) -> Method:
        return study.method("cd", **changes)

    return _evaluate(study, m5_comparison_sample(study), cd, m5_operators(study).fits, stock=False)


def favorita_comparison_sample(study: Study) -> Sample:
    size = study.of("edmd_cross_dataset").settings.comparison_size
    return favorita_sample(study).draw(size).standard_filter()


def favorita_comparison(study: Study) -> Scores:
    def cd(**changes: str) -> Method:
        return favorita_cd(study, kernel_channels=None, **changes)

    sample = promotion_only(favorita_comparison_sample(study))
    return _evaluate(study, sample, cd, favorita_operators(study).fits, stock=True)


def with_boosted(study: Study, scores: Scores, sample: Sample) -> Scores:
    """The same scores and the boosted baseline's; ``sample`` is the same series, unaltered."""
    boosted = study.evaluate(sample, [BOOSTED], name=sample.dataset.name)
    return replace(scores, by_method={**scores.by_method, **boosted.by_method})


def compare(scores: Scores) -> dict[str, float]:
    """Medians and volume of each method, and the paired tests on VR."""
    values = {}
    for method in scores:
        name = method.method.name
        values[f"{name}.volume"] = method.volume()
        for metric in _METRICS:
            if metric in method.columns:
                values[f"{name}.{metric}"] = st.median(method[metric])
    own = scores[PARAMETRIC]["variance_ratio"]
    for name in EDMD.values():
        values[f"{name}.p"] = st.wilcoxon_p(own, scores[name]["variance_ratio"])
    return values


def holds(*margins: float) -> float:
    """Whether every margin is positive; NaN if one of them is undefined."""
    return np.nan if np.isnan(margins).any() else float(min(margins) > 0)


def variance_statements(values: dict[str, float]) -> dict[str, float]:
    """How the parametric kernel's median VR stands to EDMD's and to the boosted baseline's."""
    own, boosted = values[f"{PARAMETRIC}.variance_ratio"], values[f"{BOOSTED}.variance_ratio"]
    learned = [values[f"{name}.variance_ratio"] for name in EDMD.values()]
    gaps = [(abs(one - own), boosted - max(one, own)) for one in learned]
    return {
        "parametric_lower": holds(*(one - own for one in learned)),
        "below_boosted": holds(*(to_boosted for _, to_boosted in gaps)),
        "closer_than_boosted": holds(*(to_boosted - between for between, to_boosted in gaps)),
        "ten_times_closer": holds(*(to_boosted - 10 * between for between, to_boosted in gaps)),
    }

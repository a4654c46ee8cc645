"""The sample and the CD variant behind the paper's headline Favorita results."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from experiments.harness.data.samples import Sample
from experiments.harness.scoring.scores import Method, Scores
from experiments.harness.study import Study

_LEAST_TEST_SD = 0.5


def headline_sample(study: Study, n_pairs: int) -> Sample:
    """The item-store pairs before the filter. Kernels are pooled over these."""
    return study.favorita(n_pairs)


def headline_filter(sample: Sample) -> Sample:
    """Drop series with a nearly constant test window or constant training days."""
    varies_in_test = sample.actual.std(axis=1) >= _LEAST_TEST_SD
    return sample.where(varies_in_test & sample.varies_in_training())


def favorita_cd(study: Study, **changes: Any) -> Method:
    """CD with a kernel and a future shock for each of the two channels, clipped at 0."""
    settings = {
        "shock_rule": study.protocol.favorita_shock_rule,
        "kernel_channels": ["promotion", "holiday"],
    }
    return study.method("cd", **settings | changes).clipped()


def evaluate_headline(
    study: Study, n_pairs: int, others: Sequence[str], stock: bool = False, name: str = ""
) -> Scores:
    """CD and other methods on the filtered headline sample."""
    drawn = headline_sample(study, n_pairs)
    methods = [favorita_cd(study), *map(study.method, others)]
    return study.evaluate(headline_filter(drawn), methods, pool=drawn, stock=stock, name=name)

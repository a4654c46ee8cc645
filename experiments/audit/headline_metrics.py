"""The three metrics that the paper leads with, and the forecast volume that qualifies them."""

from __future__ import annotations

from experiments.harness.scoring import statistics as st
from experiments.harness.scoring.scores import MethodScores
from experiments.harness.tables import Num

COLUMNS = ("Volume", "Median wMAPE", "Blow-ups (%)", "Median VR")
_FORMATS = {"volume": ".3f", "wmape": ".3f", "blow_ups": ".1f", "variance_ratio": ".4f"}


def summary(scores: MethodScores) -> dict[str, float]:
    return {
        "volume": scores.volume(),
        "wmape": st.median(scores["wmape"]),
        "blow_ups": scores.blow_ups(),
        "variance_ratio": st.median(scores["variance_ratio"]),
    }


def cells(values: dict[str, float]) -> list[Num]:
    return [Num(values[metric], spec) for metric, spec in _FORMATS.items()]

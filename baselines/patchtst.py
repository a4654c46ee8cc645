"""PatchTST, trained on one series at a time. Needs the ``torch`` extra."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cd.errors import InputError
from cd.forecaster import SeriesForecast, SeriesForecaster
from cd.panel import Floats


@dataclass(frozen=True)
class PatchTST(SeriesForecaster):
    """A small Transformer from ``context`` days of demand to the whole horizon; no calendar.

    ``normalised`` adds the instance normalisation and the positional encoding of the original
    architecture, which the run behind the paper's numbers left out.
    """

    context: int = 56
    patch: int = 14
    stride: int = 7
    width: int = 64
    layers: int = 2
    heads: int = 4
    feed_forward: int = 256
    dropout: float = 0.1
    learning_rate: float = 1e-3
    max_steps: int = 100
    patience: int = 15
    training_fraction: float = 0.8
    normalised: bool = False
    seed: int = 42
    batch_size: ClassVar[int] = 1
    worker_group: ClassVar[str] = "torch"

    def __post_init__(self) -> None:
        rules = {
            "patch must be from 1 to context": 1 <= self.patch <= self.context,
            "width must be a multiple of heads": self.heads > 0 and self.width % self.heads == 0,
            "dropout must be at least 0 and below 1": 0 <= self.dropout < 1,
            "training_fraction must be above 0 and below 1": 0 < self.training_fraction < 1,
        }
        for rule, holds in rules.items():
            if not holds:
                raise InputError(f"PatchTST: {rule}")

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        try:
            import torch  # noqa: F401
        except ImportError as error:
            raise ImportError(
                "PatchTST needs PyTorch. Install the `torch` extra: pip install '.[torch]'"
            ) from error
        from baselines.patchtst_network import train_and_predict

        needed = self.context + horizon - 1 + int(np.ceil(1 / self.training_fraction))
        if len(demand) < needed:
            raise ValueError(f"needs at least {needed} training days, has {len(demand)}")
        inputs = sliding_window_view(demand, self.context)
        targets = sliding_window_view(demand[self.context :], horizon)
        outputs, diagnostics = train_and_predict(self, inputs, targets)
        fit = np.r_[demand[: self.context], outputs[: len(targets), 0]]
        return SeriesForecast(outputs[-1], fit, diagnostics)

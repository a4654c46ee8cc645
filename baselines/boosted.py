"""Gradient-boosted trees, fitted to one series at a time and run recursively."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np

from baselines.lag_features import BASIC, DISTRIBUTED_LAG, ROLLING, FeatureSet
from cd.errors import InputError
from cd.forecaster import SeriesForecast, SeriesForecaster
from cd.panel import Floats

_Rows = tuple[Floats, Floats]  # features, targets
_Model = tuple[Callable[[Floats], Floats], int]  # the predictor, its number of trees


def _train_xgboost(
    settings: dict[str, Any],
    rows: _Rows,
    trees: int,
    validation: _Rows | None = None,
    patience: int | None = None,
) -> _Model:
    import xgboost

    # One thread also for the library's work outside the booster.
    with xgboost.config_context(nthread=1):
        # As in XGBRegressor: bins come from the training rows, the intercept is their mean.
        training = xgboost.QuantileDMatrix(*rows, nthread=1)
        watched = []
        if validation is not None:
            watched = [(xgboost.QuantileDMatrix(*validation, ref=training, nthread=1), "held_out")]
        booster = xgboost.train(
            {"objective": "reg:squarederror", "nthread": 1, **settings},
            training,
            trees,
            evals=watched,
            early_stopping_rounds=patience if watched else None,
            verbose_eval=False,
        )
    if watched:
        trees = booster.best_iteration + 1  # The native booster keeps the trees past its best.
    return partial(booster.inplace_predict, iteration_range=(0, trees)), trees


@dataclass(frozen=True)
class VanillaXGBoost(SeriesForecaster):
    """A fixed number of trees on three demand lags and the calendar."""

    trees: int = 200
    max_depth: int = 5
    learning_rate: float = 0.1
    seed: int = 42
    batch_size: ClassVar[int] = 64
    _features: ClassVar[FeatureSet] = BASIC

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        rows = self._features.training_rows(demand, events)
        settings = {"max_depth": self.max_depth, "eta": self.learning_rate, "seed": self.seed}
        predict, trees = _train_xgboost(settings, rows, self.trees)
        values = self._features.forecast(predict, demand, events, horizon)
        return SeriesForecast(values, predict(rows[0]).astype(np.float64), {"trees": trees})


@dataclass(frozen=True)
class DistributedLagXGBoost(VanillaXGBoost):
    """Vanilla XGBoost's settings on lags 0 to 14 of every calendar channel."""

    _features: ClassVar[FeatureSet] = DISTRIBUTED_LAG


@dataclass(frozen=True)
class _EarlyStopped(SeriesForecaster):
    """The latest rows choose the number of trees; only with ``refit`` are they fitted too."""

    max_trees: int = 500
    learning_rate: float = 0.05
    column_fraction: float = 0.8
    training_fraction: float = 0.8
    patience: int = 20
    refit: bool = False
    seed: int = 42
    batch_size: ClassVar[int] = 64

    def __post_init__(self) -> None:
        if not 0 < self.training_fraction < 1:
            raise InputError(
                f"{type(self).__name__}: training_fraction must be above 0 and below 1, "
                f"not {self.training_fraction}"
            )

    @abstractmethod
    def _train(self, rows: _Rows, trees: int, validation: _Rows | None = None) -> _Model: ...

    def forecast_series(self, demand: Floats, events: Floats, horizon: int) -> SeriesForecast:
        features, targets = ROLLING.training_rows(demand, events)
        cut = int(self.training_fraction * len(targets))
        predict, trees = self._train(
            (features[:cut], targets[:cut]), self.max_trees, (features[cut:], targets[cut:])
        )
        if self.refit:
            predict, trees = self._train((features, targets), trees)
        values = ROLLING.forecast(predict, demand, events, horizon)
        return SeriesForecast(values, predict(features).astype(np.float64), {"trees": trees})


@dataclass(frozen=True)
class TunedXGBoost(_EarlyStopped):
    """The paper's "tuned" model: fixed settings, rolling features and early stopping."""

    max_depth: int = 6
    row_fraction: float = 0.8

    def _train(self, rows: _Rows, trees: int, validation: _Rows | None = None) -> _Model:
        settings = {
            "max_depth": self.max_depth,
            "eta": self.learning_rate,
            "subsample": self.row_fraction,
            "colsample_bytree": self.column_fraction,
            "seed": self.seed,
        }
        return _train_xgboost(settings, rows, trees, validation, self.patience)


@dataclass(frozen=True)
class LightGBM(_EarlyStopped):
    """LightGBM on Tuned XGBoost's features. Every tree sees every training row."""

    max_depth: int = 8
    leaves: int = 31

    def _train(self, rows: _Rows, trees: int, validation: _Rows | None = None) -> _Model:
        import lightgbm

        settings = {
            "objective": "regression",
            "max_depth": self.max_depth,
            "num_leaves": self.leaves,
            "learning_rate": self.learning_rate,
            "feature_fraction": self.column_fraction,
            "seed": self.seed,
            "num_threads": 1,
            "force_col_wise": True,  # Otherwise a timing trial picks the layout.
            "verbosity": -1,
        }
        training = lightgbm.Dataset(*rows)
        if validation is None:
            booster = lightgbm.train(settings, training, trees)
        else:
            booster = lightgbm.train(
                settings,
                training,
                trees,
                valid_sets=[training.create_valid(*validation)],
                callbacks=[lightgbm.early_stopping(self.patience, verbose=False)],
            )
        # The booster that train() returns is already cut at its best iteration.
        return lambda x: np.asarray(booster.predict(x, num_threads=1)), booster.num_trees()

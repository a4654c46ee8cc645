"""One LightGBM for a whole panel, with a Tweedie loss: the kind of model that led the M5 contest.

An example is a series, an origin and a target day. Its features use demand before the origin
only, so forecasts are direct, never fed back.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from cd.forecaster import Forecast, Forecaster
from cd.panel import Floats, Panel

Index = NDArray[np.intp]

_WINDOWS = (3, 7, 14, 28, 56, 112, 364)
_FEWEST_EXAMPLES = 100
_MOST_CATEGORIES = 100


@dataclass(frozen=True)
class GlobalLightGBM(Forecaster):
    trees: int = 250
    learning_rate: float = 0.08
    leaves: int = 63
    tweedie_power: float = 1.1
    max_examples: int = 1_500_000
    training_days: int = 1100  # target days are drawn from this many latest days
    seed: int = 42

    joint: ClassVar[bool] = True
    needs_prices: ClassVar[bool] = True

    def forecast(self, history: Panel) -> Forecast:
        values = np.full((len(history), history.horizon), np.nan)
        failures: dict[int, str] = {}
        # Series that end on different dates are fitted apart: none may learn from its own future.
        for date in np.unique(history.first_date):
            rows = np.flatnonzero(history.first_date == date)
            features = _Features(history if len(rows) == len(history) else history.take(rows))
            examples = self._examples(features)
            if len(examples[0]) < _FEWEST_EXAMPLES:
                reason = f"fewer than {_FEWEST_EXAMPLES} training examples after a first sale"
                failures |= dict.fromkeys(rows.tolist(), reason)
            else:
                values[rows] = self._fit_and_predict(features, *examples)
        return Forecast(values, np.full(len(history), np.nan), failures=failures)

    def _examples(self, features: _Features) -> tuple[Index, Index, Index]:
        """Random (series, origin, target day), drawn more often from series that sell more."""
        history, random = features.history, np.random.default_rng(self.seed)
        days = min(history.n_days, max(self.training_days // history.step_days, 1))
        count = min(self.max_examples, 2 * len(history) * days)
        appeal = np.sqrt(features.sums[:, -1]) + 1e-12
        series = np.sort(random.choice(len(history), count, p=appeal / appeal.sum()))
        target = random.integers(history.n_days - days, history.n_days, count)
        origin = (target - random.integers(0, max(history.horizon, 1), count)).clip(0)
        usable = features.seen[series, target] & (features.sums[series, origin] > 0)
        return series[usable], origin[usable], target[usable]

    def _fit_and_predict(
        self, features: _Features, series: Index, origin: Index, target: Index
    ) -> Floats:
        import lightgbm

        history = features.history
        sales = history.demand[series, target].clip(0)
        if not sales.any():  # Tweedie's optimum is then 0, which LightGBM refuses to look for.
            return np.zeros((len(history), history.horizon))
        table, level = features.table(series, origin, target)
        parameters = {
            "objective": "tweedie",
            "tweedie_variance_power": self.tweedie_power,
            "learning_rate": self.learning_rate,
            "num_leaves": self.leaves,
            "min_data_in_leaf": int(np.clip(len(series) // 100, 20, 500)),
            "feature_fraction": 0.6,
            "lambda_l2": 10.0,
            "max_delta_step": 1.0,
            "max_bin": 63,
            "seed": self.seed,
            "deterministic": True,
            "force_row_wise": True,
            "num_threads": 1,
            "verbosity": -1,
        }
        examples = lightgbm.Dataset(
            table,
            sales,
            init_score=np.log(level),  # The trees learn a factor on the recent level.
            categorical_feature=list(range(len(features.categories) + 1)),
        )
        # A small panel has few distinct days, which many trees would learn by heart.
        trees = min(self.trees, int(len(series) ** 0.5 / 4) + 1)
        model = lightgbm.train(parameters, examples, trees)
        series, step = np.divmod(np.arange(len(history) * history.horizon), history.horizon)
        table, level = features.table(
            series, np.full_like(step, history.n_days), history.n_days + step
        )
        values = level * np.asarray(model.predict(table, num_threads=1))
        values = values.reshape(len(history), -1) * (features.sums[:, -1:] > 0)
        return values if history.closed is None else values * ~history.closed[:, history.n_days :]


class _Features:
    def __init__(self, history: Panel) -> None:
        self.history = history
        seen = np.isfinite(history.demand) & (np.arange(history.n_days) >= history.start[:, None])
        if history.closed is not None:
            seen &= ~history.closed[:, : history.n_days]
        sold = seen & (history.demand > 0)
        self.seen = seen & np.logical_or.accumulate(sold, axis=1)
        self.sales = np.where(sold, history.demand, 0)
        self.sums = _before(np.cumsum(self.sales, axis=1, dtype=np.float64))
        self.days_seen = _before(np.cumsum(self.seen, axis=1, dtype=np.int32))
        self.days_sold = _before(np.cumsum(sold, axis=1, dtype=np.int32))
        steps = np.arange(history.n_days, dtype=np.int32)
        self.last_sale = _before(np.maximum.accumulate(sold * steps, axis=1))
        codes = {k: np.unique(v, return_inverse=True)[1] for k, v in history.labels.items()}
        self.categories = [code for code in codes.values() if code.max() < _MOST_CATEGORIES]
        self.item = codes.get("item")

    def table(
        self, series: Index, origin: Index, target: Index
    ) -> tuple[NDArray[np.float32], Floats]:
        """The features, categorical ones first, and each example's recent level."""
        history = self.history

        def mean(sums: NDArray[Any], window: int) -> NDArray[np.float32]:
            first = (origin - window).clip(0)
            days = self.days_seen[series, origin] - self.days_seen[series, first]
            return np.divide(
                sums[series, origin] - sums[series, first], days.clip(1), dtype=np.float32
            )

        means = {window: mean(self.sums, window) for window in _WINDOWS}
        overall = mean(self.sums, history.n_days)
        level = 0.3 * (means[7] + means[28] + means[112]) + 0.1 * overall + 1e-9
        dates = history.first_date[0] + np.arange(history.calendar.n_days) * history.step_days
        holiday, calendar = self._holiday(series, target), history.calendar
        columns: list[NDArray[Any]] = [
            holiday,
            *(code[series] for code in self.categories),
            level,
            *(value / level for value in means.values()),
            *(mean(self.days_sold, window) for window in (28, 364)),
            origin - self.last_sale[series, origin],
            self.days_seen[series, origin].clip(max=120),
            target - origin,
            (dates.astype(np.int64) + 3)[target] % 7,
            (dates - dates.astype("datetime64[M]")).astype(np.int64)[target],
            self._same_weekday(series, origin, target) / level,
            *(
                calendar.patterns[calendar.pattern_of[series], channel, (target - lag).clip(0)]
                for channel in range(len(calendar.channels))
                for lag in (0, 1)
            ),
        ]
        if history.n_days * history.step_days > 2 * 365:  # Otherwise a month is just a date.
            columns.append(dates.astype("datetime64[M]").astype(np.int64)[target] % 12)
        if self.item is not None:
            totals = np.zeros((self.item.max() + 1, self.sums.shape[1]))
            np.add.at(totals, self.item, self.sums)
            now, *then = (totals[self.item[series], (origin - w).clip(0)] for w in (0, 14, 112))
            columns.append((now - then[0]) / (now - then[1] + 1e-9))
        if history.prices is not None:
            price = history.prices[series, target]
            columns.append(price)
            for earlier in (origin - 1, origin - 56):
                columns.append(price / history.prices[series, earlier.clip(0)].clip(1e-9))
        return np.stack(columns, axis=1, dtype=np.float32, casting="unsafe"), level

    def _holiday(self, series: Index, target: Index) -> Index:
        """A code for each named day and for its eve; 0 on other days."""
        holidays = self.history.holidays
        if holidays is None or not holidays.channels:
            return np.zeros_like(series)
        on = holidays.patterns > 0
        code = (2 * on.argmax(axis=1) + 2) * on.any(axis=1)
        code[:, :-1] = np.where(code[:, :-1] > 0, code[:, :-1], (code[:, 1:] - 1).clip(0))
        return code[holidays.pattern_of[series], target]

    def _same_weekday(self, series: Index, origin: Index, target: Index) -> Floats:
        """Mean sales on the target's weekday over the eight weeks before the origin."""
        latest = target - 7 * ((target - origin) // 7 + 1)
        total, count = np.zeros(len(series)), np.zeros(len(series))
        for week in range(8):
            day = latest - 7 * week
            seen = (day >= 0) & self.seen[series, day.clip(0)]
            total += seen * self.sales[series, day.clip(0)]
            count += seen
        return total / count.clip(1)


def _before(running: NDArray[Any]) -> NDArray[Any]:
    """Shifts running values so that column t knows only the days before t."""
    return np.pad(running, ((0, 0), (1, 0)))

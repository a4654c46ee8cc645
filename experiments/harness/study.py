"""What an experiment works with: its settings, the data, the methods, and a way to score them."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from hydra.errors import InstantiationException
from hydra.utils import instantiate
from omegaconf import DictConfig, OmegaConf

from cd import inventory
from cd.blocks import equal_rows
from cd.errors import InputError
from cd.forecaster import Forecast, Forecaster
from cd.inventory import Policy
from cd.panel import Floats, Panel
from experiments.harness.data.datasets import PROMOTIONS, Library
from experiments.harness.data.samples import Dataset, Sample, Unsuitable
from experiments.harness.findings import Findings
from experiments.harness.fits.fitting import Fitter, Learned
from experiments.harness.scoring import per_series as scoring
from experiments.harness.scoring.scores import Method, MethodScores, Scores
from experiments.harness.settings.config import unknown


@dataclass(frozen=True, eq=False)
class Study:
    """The first argument of an experiment's ``run``: its settings, data and methods."""

    name: str
    config: DictConfig
    library: Library
    fitter: Fitter
    findings: Findings
    as_in_paper: bool  # no setting that shapes a sample was changed
    # What the result depends on, gathered as the experiment runs.
    used_data: dict[str, str] = field(default_factory=dict)
    used_modules: set[str] = field(default_factory=set)
    used_methods: set[str] = field(default_factory=set)
    used_experiments: set[str] = field(default_factory=set)
    altered_data: set[str] = field(default_factory=set)

    @property
    def settings(self) -> DictConfig:
        """This experiment's YAML, with the user's overrides."""
        return self.config.experiments[self.name]

    @property
    def protocol(self) -> DictConfig:
        """The protocol's switches."""
        return self.config.protocol

    def of(self, experiment: str) -> Study:
        """The same study with another experiment's settings, to draw that experiment's sample.

        List that experiment under ``about.reads`` in the YAML, or the result is never cached.
        """
        if experiment not in self.config.experiments:
            raise unknown("experiment", experiment, self.config.experiments)
        self.used_experiments.add(experiment)
        return replace(self, name=experiment)

    def switched(self, switches: Mapping[str, Any]) -> Study:
        """The same study with some protocol switches set otherwise."""
        config = copy.deepcopy(self.config)
        config.protocol.merge_with(dict(switches))
        return replace(self, config=config)

    def m5(self, key: str = "m5") -> Sample:
        """Every M5 series there is, or with ``data.table`` every usable series of that file.

        ``key="m5_catalog"`` asks for M5 itself, and prefers a copy with the whole catalog.
        """
        if key != "m5":
            self.require_m5("its hierarchy and prices")
        if self.config.data.table:
            self.used_data["table"] = self.data_name  # Also if it turns out to be unsuitable.
            return self._whole("table", self.library.table(self.config.data, self.config.horizon))
        return self._whole(key, self.library.m5(key, tuple(self.config.data.m5_channels)))

    def favorita(self, n_pairs: int, seed: int = 42) -> Sample:
        """A seeded draw of Favorita's item-store pairs."""
        span, holidays = self.protocol.favorita_span, self.protocol.favorita_holidays
        dataset = self.library.favorita(n_pairs, seed, span, holidays)
        # The authors' sampler depends on Python's set order, so this draw may not be theirs.
        sample = self._whole("favorita", dataset).ours()
        return replace(sample, wanted=None if dataset.complete else n_pairs)

    def promoted(self) -> Sample:
        """Series with promotions: of ``data.table``, else ``data.promotions``, else simulated."""
        if self.config.data.table:
            return self.m5().with_events()
        self.used_data[PROMOTIONS] = PROMOTIONS  # Also if it turns out to be unsuitable.
        return self._whole(PROMOTIONS, self.library.promotions(self.config.horizon)).with_events()

    @property
    def data_name(self) -> str:
        """What a caption calls the data of ``m5()``."""
        return Path(self.config.data.table).name if self.config.data.table else "M5"

    def require_m5(self, what: str) -> None:
        """Skip the experiment where a table has taken M5's place."""
        if self.config.data.table:
            self.used_data["table"] = self.data_name
            raise Unsuitable(f"it needs M5 itself, for {what}")

    def _whole(self, key: str, dataset: Dataset) -> Sample:
        self.used_data[key] = dataset.describe()
        if dataset.altered:
            self.altered_data.add(key)
        is_papers = self.as_in_paper and dataset.complete and not dataset.simulated
        return Sample(dataset, np.arange(len(dataset.panel)), self.config.horizon, is_papers)

    def policy(self, **changes: Any) -> Policy:
        """The inventory policy as configured at ``inventory``, with some settings changed."""
        return Policy(**{**self.config.inventory, **changes})

    def method(self, name: str, **changes: Any) -> Method:
        """A method as configured at ``method.<name>``, with some settings changed."""
        if name not in self.config.method:
            raise unknown("method", name, self.config.method)
        self.used_methods.add(name)
        settings: Any = OmegaConf.to_container(self.config.method[name], resolve=True)
        about = {"label": name, "family": "other", "color": "#555555"} | settings.pop("about", {})
        try:
            forecaster = instantiate(settings | changes, _convert_="all")
        except InstantiationException as error:
            raise InputError(f"method.{name}: {error.__cause__ or error}") from error
        if not isinstance(forecaster, Forecaster):
            raise InputError(f"method.{name}._target_ must name a subclass of Forecaster.")
        return Method(
            name, about["label"], about["family"], about["color"], forecaster, self.protocol.clip
        )

    def learn(self, method: Method, pool: Sample) -> Any:
        """The method's forecaster after pooling over the training days of a sample."""
        return self._learn(method, pool).forecaster

    def _learn(self, method: Method, pool: Sample) -> Learned:
        self.used_modules.add(type(method.forecaster).__module__)
        return self.fitter.learn(method.forecaster, lambda: _history(method, pool))

    def evaluate(
        self,
        sample: Sample,
        methods: Sequence[str | Method],
        pool: Sample | None = None,
        stock: bool = False,
        name: str = "",
    ) -> Scores:
        """Forecast the test window with each method, and score it.

        ``pool`` is where kernels are learned (default: the sample). ``stock`` adds safety stock and
        the inventory simulation, which under some switches costs a second fit. ``name`` tells this
        evaluation from the experiment's others in scores.parquet.
        """
        if not len(sample) and sample.dataset.is_table:
            raise Unsuitable(
                f"no series drawn from {self.data_name} has sales in the test window and varies "
                "before it"
            )
        if not len(sample):
            raise InputError(f"{self.name}: no series is left to score. Use a larger sample.")
        if not methods:
            raise InputError(f"{self.name}: the list of methods is empty. Name at least one.")
        chosen = [self.method(m) if isinstance(m, str) else m for m in methods]
        scales = scoring.error_scales(sample, self.protocol)
        pool = sample if pool is None else pool
        by_method = {m.name: self._score(m, sample, pool, scales, stock) for m in chosen}
        scores = Scores(sample, by_method)
        self.findings.add_scores(scores, name)
        return scores

    def _forecast(self, method: Method, sample: Sample, pool: Sample) -> Forecast:
        learned = self._learn(method, pool)
        forecast = self.fitter.forecast(learned, _history(method, sample), method.label)
        return replace(forecast, values=np.maximum(forecast.values, 0)) if method.clip else forecast

    def _score(
        self,
        method: Method,
        sample: Sample,
        pool: Sample,
        scales: tuple[Floats, Floats],
        stock: bool,
    ) -> MethodScores:
        forecast = self._forecast(method, sample, pool)
        failures, actual = dict(forecast.failures), sample.actual
        columns = _accuracy(sample, forecast.values, scales)
        replenishment = None
        if stock:
            warm_up = None
            if scoring.needs_warm_up(self.protocol):
                before = sample.earlier(sample.horizon)
                earlier = self._forecast(method, before, pool.earlier(sample.horizon))
                failures = {r: f"warm-up: {why}" for r, why in earlier.failures.items()} | failures
                warm_up = (before.actual, earlier.values)
            replenishment = scoring.Replenishment(
                self.protocol, actual, forecast.values, forecast.fit_sd, warm_up
            )
            policy = self.policy()
            calendar = sample.panel.calendar
            event_days = np.count_nonzero(calendar.patterns[:, :, -sample.horizon :], axis=1) > 0
            ledger = replenishment.simulate(policy)
            columns["safety_stock"] = replenishment.safety_stock(policy)
            columns |= inventory.outcomes(ledger, event_days[calendar.pattern_of], policy)
        failed = np.isin(np.arange(len(sample)), list(failures))
        undefined = scoring.count_undefined(columns, ~failed)
        columns = scoring.with_placeholders(columns, self.protocol)
        columns |= {k: v for k, v in forecast.diagnostics.items() if k not in columns}
        columns = {metric: np.where(failed, np.nan, values) for metric, values in columns.items()}
        return MethodScores(
            method, columns, forecast.values, failures, replenishment, slice(None), undefined
        )


def _accuracy(sample: Sample, forecast: Floats, scales: tuple[Floats, Floats]) -> dict[str, Floats]:
    """On the known test days alone; undefined for a series that has none."""
    columns, known = scoring.accuracy(sample.actual, forecast, scales), sample.known
    gapped = np.flatnonzero(~known.all(axis=1))
    for rows in (gapped[same] for same in equal_rows(known[gapped])):
        found: Mapping[str, Floats | float] = dict.fromkeys(columns, np.nan)
        if (days := known[rows[0]]).any():
            cells, theirs = np.ix_(rows, days), (scales[0][rows], scales[1][rows])
            found = scoring.accuracy(sample.actual[cells], forecast[cells], theirs)
        for name, values in found.items():
            columns[name][rows] = values
    return columns


def _history(method: Method, sample: Sample) -> Panel:
    return sample.priced_history if method.forecaster.needs_prices else sample.history

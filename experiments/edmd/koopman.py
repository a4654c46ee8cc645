"""EDMD operators for each category and for all series, fitted once for all who show them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property

import joblib
import numpy as np
from numpy.typing import NDArray

from cd import edmd
from cd.errors import InputError
from cd.options import check_count
from cd.panel import Panel
from experiments.harness.data.samples import Basis, Sample
from experiments.harness.findings import Findings
from experiments.harness.fits.fit_cache import series_keys
from experiments.harness.scoring import statistics
from experiments.harness.study import Study

GLOBAL = "global"
DIAGNOSTICS = tuple(field.name for field in fields(edmd.Diagnostics))
_ROUNDING = 1e-8
_REMEMBERED = 3  # M5, and Favorita under each protocol


@dataclass(frozen=True)
class Recipe:
    """The ``edmd`` block of an experiment's YAML."""

    dictionary: str
    delays: int
    constant: bool
    ridge: float
    cutoff: float
    steps: int
    groups: int


@dataclass(frozen=True, eq=False)
class Operator:
    model: edmd.KoopmanModel
    steps: int
    series: int
    transitions: int

    @cached_property
    def diagnostics(self) -> edmd.Diagnostics:
        return edmd.diagnose(self.model.operator, self.steps)

    @cached_property
    def margin(self) -> float:
        return edmd.stability_margin(self.model.operator)


class Fits:
    """Operators by ``key`` of their category, on the sample or on a bootstrap resample of it.

    The series are dealt into at most ``recipe.groups`` groups for each category, so that memory
    does not grow with their number. A resample takes a group as often as it takes its first series.
    """

    def __init__(self, history: Panel, recipe: Recipe, by_category: bool = True) -> None:
        check_count("edmd.groups", recipe.groups, 1)
        self.recipe, self._size = recipe, len(history)
        dictionary = edmd.Dictionary(recipe.dictionary, recipe.delays, recipe.constant)
        categories = history.labels["category"] if by_category else np.full(len(history), GLOBAL)
        self.categories = {key(name): name for name in np.unique(categories).tolist()}
        self._groups: dict[str, tuple[NDArray[np.intp], list[edmd.Snapshots]]] = {}
        for name, category in self.categories.items():
            rows = np.flatnonzero(categories == category)
            leaders = rows[: recipe.groups]
            members = (rows[i :: recipe.groups] for i in range(len(leaders)))
            parts = [edmd.gather(history, dictionary, rows=group) for group in members]
            self._groups[name] = leaders, parts
        self._resamples: dict[str, dict[str, Operator]] = {}
        if not self.whole:
            raise InputError(
                f"None of the {len(history)} series is long enough for EDMD with {recipe.delays} "
                "delays. Use longer series, or lower edmd.delays."
            )

    @property
    def whole(self) -> dict[str, Operator]:
        return self.on(np.arange(self._size))

    def on(self, rows: NDArray[np.intp]) -> dict[str, Operator]:
        """A category with no usable series among these rows has no entry."""
        counts = np.bincount(rows, minlength=self._size)
        if (digest := joblib.hash(counts)) not in self._resamples:
            merged = {
                name: edmd.merge(parts, counts[leaders])
                for name, (leaders, parts) in self._groups.items()
            }
            merged[GLOBAL] = edmd.merge(list(merged.values()))
            self._resamples[digest] = {n: self._fit(s) for n, s in merged.items() if s.series}
        return self._resamples[digest]

    def _fit(self, snapshots: edmd.Snapshots) -> Operator:
        model = edmd.fit_model(snapshots, self.recipe.ridge, self.recipe.cutoff)
        return Operator(model, self.recipe.steps, snapshots.series, snapshots.transitions)

    def label(self, name: str) -> str:
        return self.categories.get(name, name).replace("_", " ").title()


@dataclass(frozen=True, eq=False)
class Operators:
    """The fits on one sample, and the ways to report them."""

    sample: Sample
    fits: Fits
    listed: Sequence[str]  # the categories that the paper names
    replicates: int

    @property
    def basis(self) -> Basis:
        basis = self.sample.basis
        if short := len(self.sample) - self.fits.whole[GLOBAL].series:
            return replace(basis, note=f"{basis.note} {short:,} too short for EDMD, left out.")
        return basis

    def present(self, categories: Iterable[str]) -> list[str]:
        return [key(name) for name in categories if key(name) in self.fits.whole]

    def absent(self, categories: Iterable[str]) -> list[str]:
        return [name for name in categories if key(name) not in self.fits.whole]

    def absence_note(self, categories: Iterable[str]) -> str:
        if self.sample.dataset.is_table:  # The names are M5's.
            return ""
        names = [name.title() for name in self.absent(categories)]
        return f" Not in this sample: {', '.join(names)}." if names else ""

    def measure(self, out: Findings, statistic: statistics.Statistic) -> dict[str, float]:
        return out.measure(self, statistic, replicates=self.replicates)

    def skip_absent(self, out: Findings, prefix: str = "") -> None:
        for name in self.absent(self.listed):
            values = [f"{prefix}{key(name)}.{value}" for value in DIAGNOSTICS]
            out.skip(values, f"the sample has no usable series of {name}")


def key(category: str) -> str:
    """As it appears in named values: ``BREAD/BAKERY`` is ``bread_bakery``."""
    return re.sub(r"\W+", "_", category.lower())


def spectral_values(operators: Mapping[str, Operator], prefix: str = "") -> dict[str, float]:
    return {
        f"{prefix}{name}.{diagnostic}": value
        for name, operator in operators.items()
        for diagnostic, value in asdict(operator.diagnostics).items()
    }


def ranges(operators: Iterable[Operator], prefix: str = "") -> dict[str, float]:
    """The lowest and highest of each diagnostic; NaN where there is no operator."""
    found = [asdict(operator.diagnostics) for operator in operators]
    return {
        f"{prefix}{name}.{end.__name__}": end((values[name] for values in found), default=np.nan)
        for name in DIAGNOSTICS
        for end in (min, max)
    }


def nature(operators: Mapping[str, Operator]) -> dict[str, float]:
    """Whether all are stable, and whether all amplify some state faster than any eigenvalue."""
    found = [operator.diagnostics for operator in operators.values()]
    if not found:
        return {}
    return {
        "all_stable": all(one.radius < 1 for one in found),
        "all_non_normal": all(one.gap > _ROUNDING for one in found),
    }


def leads(operators: Mapping[str, Operator], name: str, diagnostic: str) -> float:
    """Whether this operator has the highest value of all; NaN where it is missing."""
    values = {n: getattr(operator.diagnostics, diagnostic) for n, operator in operators.items()}
    return values[name] == max(values.values()) if name in values else np.nan


def describe(operators: Mapping[str, Operator]) -> str:
    stable = sum(operator.diagnostics.radius < 1 for operator in operators.values())
    span = ranges(operators.values())
    return (
        f"{stable} of {len(operators)} operators are stable, and the numerical abscissa exceeds "
        f"the spectral one by {span['gap.min']:.2f} to {span['gap.max']:.2f}."
    )


def m5_sample(study: Study) -> Sample:
    settings = study.of("edmd_spectral").settings
    return study.m5().draw(settings.sample_size, settings.seed)


def favorita_sample(study: Study) -> Sample:
    settings = study.of("edmd_spectral_favorita").settings
    return study.favorita(settings.sample_size, settings.seed)


def promotion_only(sample: Sample) -> Sample:
    return sample.altered(lambda p: replace(p, calendar=p.calendar.select(["promotion"])))


def m5_operators(study: Study) -> Operators:
    return _operators(study.of("edmd_spectral"), m5_sample(study))


def favorita_operators(study: Study) -> Operators:
    return _operators(study.of("edmd_spectral_favorita"), promotion_only(favorita_sample(study)))


_recent: dict[str, Fits] = {}


def _operators(study: Study, sample: Sample) -> Operators:
    settings = study.settings
    recipe = Recipe(**settings.edmd)
    digest = joblib.hash((series_keys(sample.history), asdict(recipe)))
    _recent[digest] = _recent.pop(digest) if digest in _recent else Fits(sample.history, recipe)
    if len(_recent) > _REMEMBERED:
        del _recent[next(iter(_recent))]
    listed = sample.dataset.categories(settings.categories)
    return Operators(sample, _recent[digest], listed, settings.replicates)

"""Per-series results of several methods on one sample."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.forecaster import Forecaster
from cd.panel import Floats
from experiments.harness.data.samples import Basis, Sample
from experiments.harness.scoring import statistics
from experiments.harness.scoring.per_series import Replenishment

BLOW_UP_WMAPE = 2.0
_REASONS_KEPT = 3


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    label: str
    family: str
    color: str
    forecaster: Forecaster
    clip: bool

    def named(self, name: str, label: str) -> Method:
        """A variant that can stand beside the original in one evaluation."""
        return replace(self, name=name, label=label)

    def clipped(self) -> Method:
        return replace(self, clip=True)


@dataclass(frozen=True)
class FitCount:
    """How one method's fits went on one sample."""

    method: str
    label: str
    series: int
    failed: int
    not_converged: int
    fallback: int
    undefined: dict[str, int]
    reasons: dict[str, int]
    kernel_support: int

    def remarks(self) -> list[str]:
        counts = {
            "failed": self.failed,
            "stopped before convergence": self.not_converged,
            "used a fallback": self.fallback,
            **{f"without a defined {name}": count for name, count in self.undefined.items()},
        }
        remarks = [f"{count:,} {what}" for what, count in counts.items() if count]
        if self.kernel_support:
            remarks.append(f"the least supported pooled kernel rests on {self.kernel_support:,}")
        return remarks


@dataclass(frozen=True, eq=False)
class MethodScores:
    """``scores["wmape"]`` has a value for each series; NaN where it failed or is undefined."""

    method: Method
    columns: Mapping[str, Floats]
    forecast: Floats  # of the whole sample, also after `take`
    failures: Mapping[int, str]
    replenishment: Replenishment | None
    rows: NDArray[np.intp] | slice
    undefined: Mapping[str, int] = field(default_factory=dict)  # counted before any placeholder

    def __getitem__(self, metric: str) -> Floats:
        if metric not in self.columns and len(self.failures) == len(self.forecast):
            return self.columns["wmape"][self.rows]  # No fit left any diagnostics: all NaN.
        return self.columns[metric][self.rows]

    def volume(self) -> float:
        """Forecast units over actual units, summed over the series."""
        actual = np.nansum(self["actual_units"])
        return float(np.nansum(self["forecast_units"]) / actual) if actual > 0 else np.nan

    def blow_ups(self) -> float:
        """The percentage of series with wMAPE above 2."""
        errors = self["wmape"][~np.isnan(self["wmape"])]
        return 100 * float(np.mean(errors > BLOW_UP_WMAPE)) if len(errors) else np.nan

    def count(self) -> FitCount:
        def where(name: str, value: int) -> int:
            return int(np.sum(self.columns[name] == value)) if name in self.columns else 0

        support = statistics.median(self.columns.get("kernel_support", []))
        return FitCount(
            self.method.name,
            self.method.label,
            len(self.forecast),
            len(self.failures),
            where("converged", 0),
            where("fallback", 1),
            dict(self.undefined),
            dict(Counter(self.failures.values()).most_common(_REASONS_KEPT)),
            int(np.nan_to_num(support)),
        )


@dataclass(frozen=True, eq=False)
class Scores:
    sample: Sample
    by_method: Mapping[str, MethodScores]

    def __getitem__(self, method: str) -> MethodScores:
        return self.by_method[method]

    def __contains__(self, method: str) -> bool:
        return method in self.by_method

    def __iter__(self) -> Iterator[MethodScores]:
        return iter(self.by_method.values())

    def take(self, rows: NDArray[np.intp]) -> Scores:
        """The same scores for some rows of the sample, as a bootstrap or a stratum needs them."""
        return replace(self, by_method={s.method.name: replace(s, rows=rows) for s in self})

    @property
    def basis(self) -> Basis:
        basis = self.sample.basis
        failed = [f"{s.method.label} {len(s.failures):,}" for s in self if s.failures]
        if not failed:
            return basis
        return replace(basis, note=f"{basis.note} Failed fits, left out: {', '.join(failed)}.")

    def frame(self) -> pd.DataFrame:
        """A row for each series and method."""
        ids, dataset = self.sample.panel.ids, self.sample.dataset
        frames = [
            pd.DataFrame(
                {"series": ids, "method": scores.method.name, **scores.columns}
                | {"failure": pd.array([scores.failures.get(r) for r in range(len(ids))], "string")}
            )
            for scores in self
        ]
        frame = pd.concat(frames, ignore_index=True)
        return frame.assign(data=dataset.name, simulated=dataset.simulated)

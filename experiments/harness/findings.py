"""What an experiment yields: tables, figures, named values and sentences."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, Protocol

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from experiments.harness import latex, style
from experiments.harness.data.samples import SYNTHETIC, Basis
from experiments.harness.results import Result, Value, result_folder
from experiments.harness.scoring import statistics
from experiments.harness.scoring.scores import FitCount, Scores
from experiments.harness.tables import Cell, Num, Table, plain, to_csv

SIMULATED = "SIMULATED DATA"


class HasBasis(Protocol):
    """A Sample, Scores, or a Basis itself."""

    @property
    def basis(self) -> Basis: ...


class Findings:
    """The second argument of an experiment's ``run``, which collects what it yields."""

    def __init__(self, result: Result, replicates: int) -> None:
        self.result = result
        self._replicates = replicates
        self._files: dict[str, bytes] = {}
        self._scores: list[pd.DataFrame] = []

    def measure(
        self,
        on: HasBasis,
        statistic: statistics.Statistic,
        stochastic: bool = False,
        replicates: int | None = None,
        by_method: bool = False,
    ) -> dict[str, float]:
        """Named values with bootstrap intervals. ``statistic`` gets row numbers, maybe repeated.

        A yes-or-no result is a bool; NaN means undefined, and infinity "beyond the range tried".
        ``stochastic`` marks values that a rerun elsewhere would not repeat on the same sample.
        ``by_method`` says that each name starts with the id of the one method that it rests on.
        """
        basis = on.basis
        values = {name: float(v) for name, v in statistic(np.arange(basis.size)).items()}
        intervals = statistics.bootstrap(statistic, basis.size, replicates or self._replicates)
        for name, value in values.items():
            bounds = asdict(intervals[name]) if name in intervals else {}
            method = name.partition(".")[0] if by_method else ""
            self._add(name, Value(value, basis, stochastic=stochastic, method=method, **bounds))
        return values

    def record(self, on: HasBasis, values: Mapping[str, float]) -> None:
        """Named values with no interval, such as counts: checked only on the paper's own sample."""
        for name, value in values.items():
            self._add(name, Value(float(value), on.basis))

    def skip(self, names: Sequence[str], reason: str) -> None:
        """Named values that this run cannot measure."""
        self.result.skipped |= dict.fromkeys(names, reason)

    def interval(self, name: str) -> tuple[float, float]:
        """The bootstrap interval of a value that ``measure`` gave."""
        value = self.result.values[name]
        return value.low, value.high

    def _add(self, name: str, value: Value) -> None:
        if name in self.result.values:
            raise ValueError(f"the value {name!r} is given twice")
        self.result.values[name] = value
        self._note([value.basis])

    def say(self, sentence: str) -> None:
        """A finding in words for the report. Its numbers and its conclusion must be computed."""
        self.result.sentences.append(sentence)

    def table(self, table: Table, *on: HasBasis) -> None:
        """The caption gains the protocol and the samples."""
        bases = [item.basis for item in on]
        table = replace(table, caption=self._caption(table.caption, bases))
        sources = [f"simulated {b.data}" if b.simulated else b.data for b in bases]
        stem = f"tables/{self.result.protocol}/{table.label}"
        self._files[f"{stem}.tex"] = latex.to_latex(table)
        self._files[f"{stem}.csv"] = to_csv(table, ", ".join(dict.fromkeys(sources)))
        self.result.tables.append(_as_text(table))

    def figure(self, label: str, figure: Figure, caption: str, *on: HasBasis) -> None:
        """A Matplotlib figure, written as a PDF. Its caption gains what a table's does."""
        bases = [item.basis for item in on]
        stamp = "Synthetic data" if bases and all(b.data == SYNTHETIC for b in bases) else ""
        pdf, png = style.render(figure, SIMULATED if any(b.simulated for b in bases) else stamp)
        self._files[f"figures/{self.result.protocol}/{label}.pdf"] = pdf
        self._files[f"{self._folder}/{label}.png"] = png
        self.result.figures.append({"label": label, "caption": self._caption(caption, bases)})

    def file(self, path: str, content: bytes) -> None:
        """Any other output, by its path under ``out``."""
        self._files[path] = content

    def add_scores(self, scores: Scores, name: str) -> None:
        self._scores.append(scores.frame().assign(sample=name))
        self.result.fits += [_as_record(method.count(), name) for method in scores]
        self._note([scores.sample.basis])

    def files(self) -> dict[str, bytes]:
        if not self._scores:
            return dict(self._files)
        frame = pd.concat(self._scores, ignore_index=True)
        return self._files | {f"{self._folder}/scores.parquet": parquet(frame)}

    @property
    def _folder(self) -> str:
        return result_folder(self.result.experiment, self.result.protocol)

    def _note(self, bases: Sequence[Basis]) -> None:
        self.result.simulated |= any(basis.simulated for basis in bases)

    def _caption(self, caption: str, bases: Sequence[Basis]) -> str:
        self._note(bases)
        warning = [f"{SIMULATED}."] * any(basis.simulated for basis in bases)
        notes = dict.fromkeys(basis.note for basis in bases if basis.note)
        protocol = [] if self.result.same_for_all else [f"Protocol: {self.result.protocol}."]
        return " ".join([*warning, caption, *notes, *protocol])


def parquet(frame: pd.DataFrame) -> bytes:
    content = io.BytesIO()
    frame.to_parquet(content, index=False)
    return content.getvalue()


def _as_record(count: FitCount, sample: str) -> dict[str, Any]:
    return asdict(count) | {"sample": sample, "remarks": count.remarks()}


def _as_text(table: Table) -> dict[str, Any]:
    return {
        "label": table.label,
        "caption": table.caption,
        "header": [plain(name) for name in table.header],
        "added": len(table.added_columns),
        "numeric": [table.is_numeric(column) for column in range(len(table.header))],
        "blocks": [
            {
                "title": block.title,
                "rows": [[plain(cell) for cell in row] for row in block.rows],
                "numbers": [[_numbers(cell) for cell in row] for row in block.rows],
            }
            for block in table.filled_blocks()
        ],
    }


def _numbers(cell: Cell) -> list[str]:
    """Unrounded, by which the report finds a claim's cell. As text, since JSON has no NaN."""
    parts = (cell.value, cell.spread) if isinstance(cell, Num) else ()
    return [repr(float(part)) for part in parts if part is not None]

"""The hierarchy: partitions of the series, from the whole catalog down to each series."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cd.calibrated.observations import Grid, Index
from cd.panel import Floats, Panel

_SERIES = ("", "series")  # No tier of labels can have these.
_STORE = re.compile(r"(store|shop|branch|location|site)[ _]?(id|nbr|no|code|name)?$", re.I)


def is_store(label: str) -> bool:
    return bool(_STORE.search(label))


@dataclass(frozen=True, eq=False)
class Tier:
    """One partition of the series."""

    group_of: Index
    summing: sparse.csr_array  # (groups, series)
    labels: tuple[str, ...]  # what the series of a group have in common

    @classmethod
    def by(cls, history: Panel, labels: Sequence[str]) -> Tier:
        n_series = len(history)
        group_of = np.zeros(n_series, np.intp)
        for name in labels:
            codes = np.unique(history.labels[name], return_inverse=True)[1]
            group_of = np.unique(group_of * n_series + codes, return_inverse=True)[1]
        return cls.of(group_of, tuple(labels))

    @classmethod
    def of(cls, group_of: Index, labels: tuple[str, ...]) -> Tier:
        ones, series = np.ones(len(group_of), np.float32), np.arange(len(group_of))
        return cls(group_of, sparse.csr_array((ones, (group_of, series))), labels)

    def __len__(self) -> int:
        return int(self.summing.shape[0])

    def sums(self, values: Grid) -> Grid:
        """(columns, series) to (columns, groups)."""
        if self.labels == _SERIES:
            return values
        return np.ascontiguousarray((self.summing @ values.T).T)

    def take(self, rows: Index) -> tuple[Tier, Index]:
        """The partition of some series, and the groups that are left."""
        groups, group_of = np.unique(self.group_of[rows], return_inverse=True)
        return Tier.of(group_of, ()), groups

    def counting(self, sale_size: Floats | Grid) -> sparse.csr_array:
        """Like ``summing``, with each series counted in sales of its own size."""
        return sparse.csr_array(self.summing * (1 / sale_size).astype(np.float32))

    def same_as(self, other: Tier) -> bool:
        pairs = np.unique(self.group_of * len(other) + other.group_of)
        return len(pairs) == len(self) == len(other)


def make_tiers(history: Panel, groups: Sequence[str]) -> list[Tier]:
    """The catalog, each label, their crossings, items, series; each partition only once."""
    names = dict.fromkeys(("category", "department", "store", *groups))
    single = [Tier.by(history, [name]) for name in names if name in history.labels]
    n_series = len(history)
    broad = [tier.labels[0] for tier in single if len(tier) ** 2 <= 4 * n_series]
    crossings = [[], ["store", "category"], [name for name in broad if name != "item"], ["item"]]
    crossed = [Tier.by(history, [n for n in names if n in history.labels]) for names in crossings]
    # Where most groups are one series, the series' own tier does the same job.
    candidates = [
        t for t in (crossed[0], *single, *crossed[1:]) if len(t) <= max(0.55 * n_series, 1)
    ]
    tiers: list[Tier] = []
    for tier in sorted([*candidates, Tier.of(np.arange(n_series), _SERIES)], key=len):
        if not any(tier.same_as(earlier) for earlier in tiers):
            tiers.append(tier)
    return tiers

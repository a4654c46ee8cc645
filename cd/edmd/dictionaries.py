"""Polynomial observables of a delay embedding."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from cd.options import check_count, check_option
from cd.panel import Floats

_HIGHEST_POWER = {"linear": 1, "quadratic": 2, "full_quadratic": 1, "cubic": 3}
DICTIONARIES = tuple(_HIGHEST_POWER)

Term = tuple[int, ...]  # the days whose demands are multiplied, 0 being the oldest; () is 1


@dataclass(frozen=True)
class Dictionary:
    """Observables of the last ``delays`` days. Only ``full_quadratic`` multiplies different days.

    A state and its successor share all days but one, so both are read from the observables of a
    window that is one day longer. That about halves the columns of the least-squares problem.
    """

    kind: str = "quadratic"
    delays: int = 15
    constant: bool = False

    def __post_init__(self) -> None:
        check_option("dictionary", self.kind, DICTIONARIES)
        check_count("delays", self.delays, 1)

    def _terms(self, days: int) -> list[Term]:
        terms: list[Term] = [()] if self.constant else []
        for power in range(1, _HIGHEST_POWER[self.kind] + 1):
            terms += [(day,) * power for day in range(days)]
        if self.kind == "full_quadratic":
            terms += combinations_with_replacement(range(days), 2)
        return terms

    @cached_property
    def terms(self) -> list[Term]:
        return self._terms(self.delays)

    @cached_property
    def window_terms(self) -> list[Term]:
        return self._terms(self.delays + 1)

    @cached_property
    def state_columns(self) -> list[int]:
        return [self.window_terms.index(term) for term in self.terms]

    @cached_property
    def successor_columns(self) -> list[int]:
        return [self.window_terms.index(tuple(day + 1 for day in term)) for term in self.terms]

    @property
    def newest(self) -> int:
        """The position of the latest day's demand in the state."""
        return self.terms.index((self.delays - 1,))

    def lift(self, demand: Floats) -> Floats:
        """(window terms, transitions): the observables of each window of one series."""
        transitions = len(demand) - self.delays
        lifted = np.ones((len(self.window_terms), transitions))
        for values, term in zip(lifted, self.window_terms, strict=True):
            for day in term:
                values *= demand[day : day + transitions]
        return lifted

"""Progress as plain lines, which suit a log as well as a terminal."""

from __future__ import annotations

import time

from cd.planner.notes import counted
from cd.runtime.terminal import say

_SECONDS_BETWEEN_LINES = 5


class Progress:
    def __init__(self, verb: str, total: int, noun: str = "partition") -> None:
        self._verb, self._total, self._noun = verb, total, noun
        self._done = self._resumed = self._rows = 0
        self._started = self._shown = time.monotonic()

    def resume(self, count: int) -> None:
        self._done = self._resumed = count
        if count:
            self._show(" in an earlier run")

    def advance(self) -> None:
        self._done, self._rows = self._done + 1, 0
        fresh = self._done - self._resumed
        if self._done == self._total or fresh == 1:
            self._show("")
        elif self._is_due():
            left = (time.monotonic() - self._started) / fresh * (self._total - self._done)
            self._show(f"; about {counted(max(1, round(left / 60)), 'minute')} to go")

    def within(self, rows: int) -> None:
        self._rows += rows
        if self._is_due():
            self._show(f", and {self._rows:,} rows of the next")

    def _is_due(self) -> bool:
        return time.monotonic() - self._shown > _SECONDS_BETWEEN_LINES

    def _show(self, more: str) -> None:
        self._shown = time.monotonic()
        say(f"{self._verb} {self._done:,} of {counted(self._total, self._noun)}{more}")

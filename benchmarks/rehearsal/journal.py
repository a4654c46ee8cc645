"""What each step of a rehearsal cost, on disk. It holds no result, and so no verdict."""

from __future__ import annotations

import json
import threading
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import psutil

from benchmarks.rehearsal.cheap import Bill
from benchmarks.usage import resident_gb
from cd.errors import InputError
from cd.runtime.files import write_files

_POLL_SECONDS = 0.5
_HOUR = 3600


@dataclass(frozen=True)
class Entry:
    seconds: float
    cpu_seconds: float
    peak_gb: float
    faults: list[str]
    failed_fits: int = 0


class Meter:
    """Time and peak memory of this process and its workers, lap by lap."""

    def __init__(self) -> None:
        self._process, self._peak = psutil.Process(), 0.0
        self._last = self._clocks()
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while True:
            size = resident_gb(self._process)
            self._peak = max(self._peak, size)
            time.sleep(_POLL_SECONDS)

    def _clocks(self) -> tuple[float, float]:
        cpu = 0.0
        for member in (self._process, *self._process.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                cpu += sum(member.cpu_times()[:4])  # its own, and that of its ended children
        return time.perf_counter(), cpu

    def lap(self, faults: list[str], failed_fits: int = 0) -> Entry:
        before, self._last = self._last, self._clocks()
        peak, self._peak = max(self._peak, resident_gb(self._process)), 0.0
        return Entry(
            self._last[0] - before[0], self._last[1] - before[1], peak, faults, failed_fits
        )


@dataclass
class Journal:
    path: Path
    settings: list[str]
    entries: dict[str, Entry] = field(default_factory=dict)
    bill: Bill = field(default_factory=Bill)

    @classmethod
    def open(cls, path: Path, settings: list[str]) -> Journal:
        if not path.exists():
            return cls(path, settings)
        try:
            stored = json.loads(path.read_bytes())
            entries = {step: Entry(**entry) for step, entry in stored["entries"].items()}
            journal = cls(path, stored["settings"], entries, Bill(**stored["bill"]))
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path} is damaged. Choose another --work folder.") from error
        if journal.settings != settings:
            raise InputError(
                f"{path} was begun with the settings {journal.settings}. "
                "Give the same ones, or another --work folder."
            )
        return journal

    def is_done(self, step: str) -> bool:
        return step in self.entries and not self.entries[step].faults

    def save(self) -> None:
        write_files({self.path: json.dumps(asdict(self) | {"path": None}, indent=1).encode()})

    def add(self, step: str, entry: Entry) -> None:
        self.entries[step] = entry
        self.save()
        print(
            f"{step}: {entry.seconds:.0f} s, {entry.cpu_seconds:.0f} CPU s, {entry.peak_gb:.1f} GB"
            + f", {entry.failed_fits:,} failed fits" * bool(entry.failed_fits),
            *(f"  FAULT {fault}" for fault in entry.faults),
            sep="\n",
            flush=True,
        )

    def summary(self, workers: int) -> str:
        entries, billed = self.entries.values(), self.bill.cpu_seconds
        wall, cpu = sum(e.seconds for e in entries), sum(e.cpu_seconds for e in entries)
        largest = max(self.entries, key=lambda step: self.entries[step].peak_gb)
        left_out = sum(billed.values())
        by_cost = sorted(billed, key=billed.__getitem__, reverse=True)
        lines = [
            f"Rehearsed on stand-in data: {len(entries)} steps, "
            f"{sum(bool(e.faults) for e in entries)} with a fault, {cpu / _HOUR:.2f} CPU hours.",
            f"Peak memory of all processes: {self.entries[largest].peak_gb:.1f} GB, in {largest}.",
            f"The baselines' fits that were left out: {left_out / _HOUR:.2f} CPU hours.",
            *(f"  {name}: {billed[name] / _HOUR:.2f}" for name in by_cost),
            f"Expected for a real run of these steps: {(cpu + left_out) / _HOUR:.1f} CPU hours, or "
            f"{(wall + left_out / workers) / _HOUR:.1f} hours with engine.workers={workers}.",
        ]
        return "\n".join(lines)

"""The time and memory that a command takes, with all the processes that it starts."""

from __future__ import annotations

import os
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

_POLL_SECONDS = 0.25


@dataclass(frozen=True)
class Usage:
    exit_code: int
    output: str
    seconds: float
    cpu_seconds: float
    peak_gb: float  # resident memory, summed over the processes

    def checked(self) -> Usage:
        if self.exit_code:
            raise SystemExit(f"{self.output}\nThe command ended with status {self.exit_code}.")
        return self


def resident_gb(parent: psutil.Process) -> float:
    size = 0
    for member in (parent, *parent.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            size += member.memory_info().rss
    return size / 1e9


def watch(command: list[str], environment: dict[str, str]) -> Usage:
    started, before, peak = time.perf_counter(), os.times(), 0.0
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, env=os.environ | environment
        )
        while process.returncode is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, resident_gb(psutil.Process(process.pid)))
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
        seconds, after = time.perf_counter() - started, os.times()
        output.seek(0)
        text = output.read().decode(errors="replace")
    cpu = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    return Usage(process.returncode, text, seconds, cpu, peak)

"""Files at the size limits: each is planned or refused under a 4 GB cap. For Linux.

python -m benchmarks.reader_limits
"""

from __future__ import annotations

import gzip
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from openpyxl.styles import Font

CAP_BYTES = 4_000_000_000
DAYS = pd.date_range("2024-01-01", periods=90, name="date")


def write_files(folder: Path) -> list[Path]:
    """The first is an ordinary file, which the others are compared with."""
    sold = np.random.default_rng(0).poisson(5, (len(DAYS), 10_000))
    plain = pd.DataFrame({"sku": "A", "units": sold[:, 0]}, DAYS)
    plain.to_csv(folder / "ordinary.csv")
    plain.join(pd.DataFrame(sold, DAYS).add_prefix("x")).to_csv(folder / "10000-columns.csv")
    plain.assign(memo=["x" * 50_000_000, *[""] * 89]).to_csv(folder / "50-MB-cell.csv")
    block = gzip.compress(b"2024-01-01,A,1\n" * 1_000_000)
    (folder / "7-GB.csv.gz").write_bytes(gzip.compress(b"date,sku,units\n") + block * 470)
    book = openpyxl.Workbook()
    book.active.append(["date", "sku", "units"])
    for row in range(27_000):
        book.active.append([DAYS[row % 90], f"S{row // 90}", int(sold.flat[row])])
    book.active["XFD1"].font = Font(bold=True)
    book.save(folder / "styled-XFD1.xlsx")
    return sorted(folder.iterdir(), key=lambda path: path.name != "ordinary.csv")


def run(path: Path) -> tuple[int, float, float, float]:
    """The exit code, wall seconds, CPU seconds and peak megabytes of ``cd-plan forecast``."""
    command = [sys.executable, "-m", "cd.planner", "forecast", str(path), "--out", f"{path}.plan"]
    began = time.perf_counter()
    with subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)),
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    wall, cpu = time.perf_counter() - began, usage.ru_utime + usage.ru_stime
    return os.waitstatus_to_exitcode(status), wall, cpu, usage.ru_maxrss / 1000


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        # A child starts as large as its parent, so the files are written by another process.
        with ProcessPoolExecutor(1) as writer:
            paths = writer.submit(write_files, Path(folder)).result()
        run(paths[0])  # Compiles what is not compiled yet.
        results = {path.name: run(path) for path in paths}
    usual = results["ordinary.csv"][2]
    for name, (code, wall, cpu, megabytes) in results.items():
        outcome = {0: "planned", 2: "refused"}.get(code, f"FAILED ({code})")
        print(
            f"{name:20}{outcome:12}{wall:5.1f} s, {cpu:5.1f} CPU s ({cpu / usual:.1f} times an "
            f"ordinary file), {megabytes:,.0f} MB"
        )


if __name__ == "__main__":
    main()

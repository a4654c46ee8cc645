"""How soon a planner has a page: python -m benchmarks.page

Times the example's whole command against importing pandas alone, and the page of 10,000
simulated series against that of 10. The pages need Playwright, and chromium on PATH.
"""

from __future__ import annotations

import argparse
import compileall
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil

from cd.planner.history import History
from cd.planner.output.page.digest import MOST_SERIES, Digest
from cd.planner.output.page.render import render_page
from cd.planner.plan import Plan
from cd.planner.precision import PART

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
_EXAMPLE = ["-m", "cd.planner", "forecast", f"{EXAMPLES}/simulated_sales.csv"]
_ORDERS = ["--stock", f"{EXAMPLES}/simulated_stock.csv", "--review-period", "7"]
_DRAWN = '#detail[aria-busy="false"]'
_PAST, _HORIZON = 84, 28
_PARTS = ("trend", "weekday", "season", "day_of_month", "holidays", "promo", "price", "correction")


def simulated_plan(n_series: int) -> tuple[Plan, History]:
    """Random numbers in a plan's shape. They pack worse than a model's smooth parts."""
    random = np.random.default_rng(0)
    rate = random.lognormal(1, 1.3, n_series)
    ids = np.array([f"SIM-{number:06}" for number in range(n_series)])
    history = History(
        ids=ids,
        labels={"store": np.char.add("S", (np.arange(n_series) % 50).astype(str))},
        keys=(),
        groups=("store",),
        demand=random.poisson(rate[:, None], (n_series, _PAST)).astype(float),
        start=np.zeros(n_series, np.intp),
        first_day=np.zeros(n_series, np.int64),
        step_days=1,
        drivers={},
        date_column="date",
        date_order=None,
    )
    level, dates = rate.repeat(_HORIZON), pd.date_range("2025-01-01", periods=_HORIZON)
    parts = {PART + "baseline": level}
    parts |= {PART + name: level * random.normal(0, 0.05, len(level)) for name in _PARTS}
    mean = np.sum(list(parts.values()), axis=0)
    forecast = {"unique_id": ids.repeat(_HORIZON), "ds": np.tile(dates, n_series)}
    forecast |= {"forecast": mean, "q05": (mean / 2).round(), "q95": (mean * 2).round(), **parts}
    on_hand = (rate * random.lognormal(2.6, 0.8, n_series)).round()
    stock = {
        "unique_id": ids,
        "order_quantity": np.maximum(12 * rate - on_hand, 0).round(),
        "on_hand": on_hand,
        "on_order": 0.0,
        "arrival": dates[7],
        "days_of_cover": on_hand / rate,
        "stockout_risk": np.exp(-((on_hand / rate / 6) ** 2)),
        "lead_time_days": 7,
        "service_level": 0.95,
        "lead_time_demand": 7 * rate,
        "safety_stock": 5 * rate,
        "order_up_to": 12 * rate,
        "last_sale": pd.Timestamp("2024-12-31"),
        "rule": "model",
        "flag": random.choice(["", "new", "stopped", "outlier"], n_series, p=[0.94, *[0.02] * 3]),
    }
    return Plan(pd.DataFrame(forecast), pd.DataFrame(stock)), history


def _timed(command: list[str], repeats: int) -> tuple[float, float]:
    """The median wall and CPU seconds."""
    runs = []
    for _ in range(repeats):
        before = os.times()
        subprocess.run([sys.executable, *command], check=True, stdout=subprocess.DEVNULL)
        spent = np.subtract(os.times(), before)
        runs.append((spent[4], spent[2] + spent[3]))
    wall, cpu = np.median(runs, axis=0)
    return wall, cpu


def start_up(folder: Path, repeats: int) -> None:
    compileall.compile_dir(EXAMPLES.parent / "cd", quiet=1)  # as an installation does
    peer = _timed(["-c", "import pandas"], repeats)[0]
    for what, flags in (("", []), (" with orders", _ORDERS)):
        wall, cpu = _timed([*_EXAMPLE, *flags, "--out", str(folder)], repeats)
        print(
            f"Example{what}: {wall:.2f} s ({wall / peer:.1f} x importing pandas), {cpu:.2f} CPU s"
        )


@contextmanager
def _browser() -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )


def _browser_seconds() -> float:
    seconds = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            seconds += sum(process.cpu_times()[:4])
    return seconds


def opening(folder: Path, repeats: int) -> None:
    peer = 0.0
    with _browser() as browser:
        for n_series in (10, MOST_SERIES):
            plan, history = simulated_plan(n_series)
            path, started = folder / f"{n_series}.html", time.process_time()
            path.write_bytes(render_page(Digest.of(plan, history), (), "calibrated", "simulated"))
            written, runs = time.process_time() - started, []
            for _ in range(repeats):
                page = browser.new_page()
                started, spent = time.perf_counter(), _browser_seconds()
                page.goto(path.as_uri())
                page.wait_for_selector(_DRAWN, timeout=0)
                opened, spent = time.perf_counter(), _browser_seconds() - spent
                page.click("#series tbody tr")
                page.wait_for_selector(_DRAWN, timeout=0)
                runs.append((opened - started, spent, time.perf_counter() - opened))
                page.close()
            seconds, cpu, click = np.median(runs, axis=0)
            peer = peer or seconds
            print(
                f"{n_series:,} simulated series: {path.stat().st_size / 1e6:.1f} MB, written in "
                f"{written:.2f} CPU s; table and charts drawn in {seconds:.2f} s "
                f"({seconds / peer:.1f} x the first) and {cpu:.2f} CPU s, a click in {click:.2f} s"
            )


def picture(folder: Path, target: Path) -> None:
    """The manual's picture: the example with orders, and a promoted series chosen."""
    _timed([*_EXAMPLE, *_ORDERS, "--out", str(folder)], 1)
    with _browser() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.goto((folder / "report.html").as_uri())
        page.click("#series tbody tr:has-text('North|SIM-COFFEE')", timeout=0)
        page.wait_for_selector(_DRAWN, timeout=0)
        bottom = page.evaluate("byId('notes').offsetTop") - 2
        clip = {"x": 0, "y": 0, "width": 1400, "height": bottom}
        page.screenshot(path=target, full_page=True, clip=clip)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--out", type=Path, help="keep the pages in this folder")
    parser.add_argument("--picture", type=Path, metavar="PNG", help="only draw the manual's")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.out or Path(scratch)).resolve()
        if arguments.picture:
            picture(folder, arguments.picture)
        else:
            start_up(folder, arguments.repeats)
            opening(folder, arguments.repeats)


if __name__ == "__main__":
    main()

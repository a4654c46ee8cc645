"""`cd-plan forecast --partition-by` on a simulated chain of Favorita's shape.

python -m benchmarks.partitions scale --work DIR    30 and 300 million series-dates
python -m benchmarks.partitions same --work DIR     local, over loopback, and with a worker killed

DIR keeps the data and each finished measurement, so the same command goes on after a stop.
"""

from __future__ import annotations

import argparse
import io
import json
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.usage import watch
from cd.planner.command.partitioned.work import source_digest
from cd.runtime.files import write_files

STORES, ITEMS, DAYS = 60, 2_970, 1_684
_WEEKDAY = np.array([0.85, 0.8, 0.85, 0.95, 1.15, 1.4, 1.0], np.float32)
_FIRST_DAY = 15_706  # 2013-01-01


def simulated_store(store: int, items: int, days: int) -> pa.Table:
    """Geometric sales with a weekly rhythm and promotions. Only a day with a sale has a row."""
    random = np.random.default_rng(store)
    promo = (random.random((items, days // 7 + 1)) < 0.08).repeat(7, axis=1)[:, :days]
    mean = (
        random.lognormal(-0.5, 1.3, (items, 1)).astype(np.float32) * _WEEKDAY[np.arange(days) % 7]
    )
    mean[promo] *= 1.8
    units = random.standard_exponential((items, days), np.float32) / np.log1p(1 / mean)
    units[:, 0] += 1  # So that every series spans all the dates.
    sold = units >= 1
    item, day = (index.astype(np.int32) for index in np.nonzero(sold))
    return pa.table(
        {
            "date": pa.array(day + _FIRST_DAY, pa.date32()),
            "store": np.full(len(day), store, np.int32),
            "sku": item,
            "category": item % 30,
            "units": units[sold].astype(np.int32),
            "promo": promo[sold],
        }
    )


def write_chain(folder: Path, stores: int, items: int, days: int) -> Path:
    """A file for each store, the first tenth of them under tenth/. Returns the stock file."""
    for store in range(stores):
        path = folder / ("tenth" if 10 * store < stores else "rest") / f"{store}.parquet"
        if not path.exists():
            pq.write_table(simulated_store(store, items, days), content := io.BytesIO())
            write_files({path: content.getvalue()})
    place, item = np.divmod(np.arange(stores * items), items)
    stock = pd.DataFrame({"store": place, "sku": item, "on_hand": item % 20})
    stock.to_csv(path := folder.with_suffix(".stock.csv"), index=False)
    return path


def command(source: Path, stock: Path, out: Path, *flags: str) -> list[str]:
    paths = [str(source), "--stock", str(stock), "--out", str(out), "--known-cols", "promo"]
    return [
        sys.executable,
        "-m",
        "cd.planner",
        "forecast",
        *paths,
        "--partition-by",
        "store",
        *flags,
    ]


def once(record: Path, measure: Callable[[], Any]) -> Any:
    """Kept while the project's code stays the same."""
    record = record.with_suffix(f".{source_digest()[:8]}.json")
    if not record.exists():
        write_files({record: json.dumps(measure()).encode()})
    return json.loads(record.read_bytes())


def scale(work: Path, stores: int, items: int, days: int) -> None:
    folder = work / f"simulated-{stores}x{items}x{days}"
    stock, base = write_chain(folder, stores, items, days), None
    for source, count in ((folder / "tenth", -(-stores // 10)), (folder, stores)):
        out = folder.with_name(f"{folder.name}-plan-{count}")

        def measure(source: Path = source, out: Path = out) -> list[float]:
            shutil.rmtree(out, ignore_errors=True)  # A resumed plan would look quicker than it is.
            usage = watch(command(source, stock, out), {}).checked()
            return [usage.seconds, usage.peak_gb, usage.cpu_seconds]

        (wall, memory, cpu), cells = once(out, measure), count * items * days
        base = base or (cells, wall, cpu)
        print(
            f"{cells:,} simulated series-dates ({cells / base[0]:.1f} x): {wall:.0f} s "
            f"({wall / base[1]:.1f} x), {cpu:.0f} CPU s ({cpu / base[2]:.1f} x), "
            f"{memory:.2f} GB over all processes",
            flush=True,
        )


@contextmanager
def loopback_cluster(scratch: Path) -> Iterator[tuple[Any, list[psutil.Popen]]]:
    """A scheduler, and two worker processes that nothing restarts."""
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        flags = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        flags += ["--dashboard-address", "127.0.0.1:0", "--local-directory", str(scratch)]
        start = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        workers = [
            psutil.Popen([*start, *flags, "--name", f"worker-{at}"], stderr=subprocess.DEVNULL)
            for at in range(2)
        ]
        try:
            cluster.wait_for_workers(2, timeout=300)
            yield cluster, workers
        finally:
            for worker in workers:
                if worker.poll() is None:
                    worker.kill()
                worker.wait()


def kill_at_work(cluster: Any, worker: psutil.Popen, running: Callable[[], bool]) -> bool:
    """Kills the first worker while it holds a partition to plan. False if it never did."""
    while running():
        for state in list(cluster.scheduler.workers.values()):
            tasks = [str(task.key) for task in list(state.processing)]
            if state.name == "worker-0" and any(key.startswith("plan_task") for key in tasks):
                worker.kill()
                return True
        time.sleep(0.01)
    return False


def same(work: Path, stores: int, items: int, days: int) -> None:
    folder = work / f"simulated-{stores}x{items}x{days}"
    stock = write_chain(folder, stores, items, days)

    def plan(name: str) -> dict[str, bytes]:
        out = folder.with_name(f"{folder.name}-{name}")

        def run() -> None:
            shutil.rmtree(out, ignore_errors=True)
            if name == "local":
                subprocess.run(command(folder, stock, out), check=True, stdout=subprocess.DEVNULL)
                return
            with loopback_cluster(work) as (cluster, workers):
                remote = command(folder, stock, out, "--scheduler", cluster.scheduler_address)
                process = subprocess.Popen(remote, stdout=subprocess.DEVNULL)
                hit = name != "killed" or kill_at_work(
                    cluster, workers[0], lambda: process.poll() is None
                )
                if process.wait() or not hit:
                    raise SystemExit(f"The run '{name}' failed, or ended before the kill.")

        once(out, run)
        files = [path for path in out.rglob("*.*") if path.suffix != ".xlsx"]  # It holds the time.
        return {str(path.relative_to(out)): path.read_bytes() for path in files}

    local = plan("local")
    for name in ("loopback", "killed"):
        other = plan(name)
        equal = sum(local.get(file) == other.get(file) for file in local | other)
        print(f"{name}: {equal} of {len(local | other)} files are the local run's, byte for byte")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("figure", choices=("scale", "same"))
    parser.add_argument("--work", type=Path, required=True, metavar="DIR")
    parser.add_argument("--size", type=int, nargs=3, metavar=("STORES", "ITEMS", "DAYS"))
    arguments = parser.parse_args()
    if arguments.figure == "scale":
        scale(arguments.work, *arguments.size or (STORES, ITEMS, DAYS))
    else:
        same(arguments.work, *arguments.size or (8, 200, 730))


if __name__ == "__main__":
    main()

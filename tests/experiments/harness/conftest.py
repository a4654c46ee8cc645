import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

from cd.data.simulated import write_simulated_m5
from experiments.harness.command.cli import main

ROOT = Path(__file__).resolve().parents[3]


class Workspace:
    """A researcher's folder: their own method and experiment, data, cache and output."""

    def __init__(self, folder, data):
        self.folder, self.data = folder, folder / "data"
        self.plugin, self.out, self.cache = folder / "plugin", folder / "out", folder / "cache"
        self.log = folder / "fits.log"
        shutil.copytree(Path(__file__).parent / "plugin", self.plugin)
        shutil.copytree(data, self.data / "m5")
        self.environment = os.environ | {
            "PYTHONPATH": os.pathsep.join([str(self.plugin), str(ROOT)]),
            "PYTHONDONTWRITEBYTECODE": "1",
            "PROBE_LOG": str(self.log),
        }

    def arguments(self, *settings):
        return [
            f"--config-dir={self.plugin}",
            *("experiment=probe", "protocol=published", "scale=smoke", "report.pdf=false"),
            *(f"data.dir={self.data}", f"out={self.out}", f"cache.dir={self.cache}"),
            *settings,
        ]

    def start(self, *settings):
        return subprocess.Popen(
            [sys.executable, str(ROOT / "run_paper.py"), *self.arguments(*settings)],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            # A shell's background job inherits Ctrl-C as ignored, and would pass that on.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def run(self, *settings, code=0):
        """In a process of its own, as a user runs it."""
        process = self.start(*settings)
        output = process.communicate(timeout=600)[0]
        assert process.returncode == code, output
        return output

    def call(self, *settings):
        """In this process, which is quicker."""
        return main(self.arguments(*settings))

    def fits(self):
        """The process id behind each fit so far."""
        return list(map(int, self.log.read_text().split())) if self.log.exists() else []

    def wait_for_fits(self, count, process):
        deadline = time.monotonic() + 300
        while len(self.fits()) < count:
            assert process.poll() is None, process.communicate()[0]
            assert time.monotonic() < deadline
            time.sleep(0.02)

    def tables(self, out=None):
        folder = (out or self.out) / "tables"
        tables = {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*.*")}
        assert tables
        return tables

    def scores(self, out=None):
        return pd.read_parquet((out or self.out) / "results/published/probe/scores.parquet")

    def claims(self):
        return pd.read_csv(self.out / "results/claims.csv").set_index("id")


@pytest.fixture(scope="session")
def m5_folder(tmp_path_factory):
    """Generated files without their mark, so that the harness treats them as a user's data."""
    folder = tmp_path_factory.mktemp("m5")
    write_simulated_m5(folder, 40, 200, 1)
    (folder / "SIMULATED.txt").unlink()
    return folder


@pytest.fixture
def workspace(tmp_path, m5_folder, monkeypatch):
    space = Workspace(tmp_path, m5_folder)
    monkeypatch.syspath_prepend(str(Path(__file__).parent / "plugin"))
    monkeypatch.setenv("PROBE_LOG", str(space.log))
    monkeypatch.delenv("CD_DATA_DIR", raising=False)
    return space


@pytest.fixture(scope="session")
def clean(tmp_path_factory, m5_folder):
    """An undisturbed run, to compare others with."""
    space = Workspace(tmp_path_factory.mktemp("clean"), m5_folder)
    space.run()
    return space


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture
def pdflatex():
    return shutil.which("pdflatex") or pytest.skip("needs pdflatex")

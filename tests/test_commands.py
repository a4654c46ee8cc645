"""What both commands do alike."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import cd

ROOT = Path(__file__).parents[1]
RUN_PAPER, CD_PLAN = [sys.executable, "run_paper.py"], [sys.executable, "-m", "cd.planner"]


@pytest.mark.parametrize(("command", "name"), [(RUN_PAPER, "run-paper"), (CD_PLAN, "cd-plan")])
def test_version(command, name):
    done = subprocess.run([*command, "--version"], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, f"{name} {cd.__version__}\n")


@pytest.mark.parametrize(
    "command",
    [[*RUN_PAPER, "--cfg", "job"], [*RUN_PAPER, "--help"], [*CD_PLAN, "forecast", "--help"]],
)
@pytest.mark.slow
def test_a_reader_that_stops_early_is_no_error(command):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command, cwd=ROOT, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "")

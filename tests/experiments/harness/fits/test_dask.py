"""A real scheduler and two worker processes on loopback, none sharing the run's folder."""

import json
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

pytestmark = pytest.mark.slow

pytest.importorskip("distributed")


@pytest.fixture
def address(workspace, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("cluster")
    contact = elsewhere / "scheduler.json"

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host=127.0.0.1", "--no-dashboard"]
        return subprocess.Popen(
            [*command, "--dashboard-address=127.0.0.1:0", f"--scheduler-file={contact}"],
            cwd=elsewhere,
            env=workspace.environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    processes = [start("scheduler", "--port=0")]
    processes += [start("worker", "--nthreads=1", "--no-nanny") for _ in range(2)]
    try:
        deadline = time.monotonic() + 120
        while not (contact.exists() and contact.read_text().rstrip().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        yield json.loads(contact.read_text())["address"]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_results_equal_the_local_engines_also_when_a_worker_is_killed(workspace, address):
    settings = ("experiment.methods=[probe,cd]", "method.probe.pause=0.2")
    process = workspace.start(*settings, "engine=dask", f"engine.address={address}")
    workspace.wait_for_fits(14, process)
    os.kill(workspace.fits()[-1], signal.SIGKILL)
    output = process.communicate(timeout=300)[0]
    assert process.returncode == 0, output
    assert len(set(workspace.fits())) == 2
    local = workspace.folder / "local"
    assert workspace.call(settings[0], f"out={local}", f"cache.dir={local}/cache") == 0
    assert workspace.tables() == workspace.tables(local)
    pd.testing.assert_frame_equal(workspace.scores(), workspace.scores(local), check_exact=True)

"""The local engine when its pool of workers breaks."""

import os
import signal
import time
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from omegaconf import OmegaConf

from cd.data.m5 import load_m5
from cd.errors import InputError
from cd.model import ContextualDeconvolution
from cd.runtime.code_digest import code_digest
from experiments.harness.fits import worker
from experiments.harness.fits.engines import WorkerLost, local, make_engine


@pytest.fixture
def fit(workspace):
    from probe_method import Probe

    history = load_m5(workspace.data / "m5").split(28)[0].take([0, 1])
    settings = {"name": "local", "workers": 1, "batch_size": None, "timeout": 600}
    with closing(make_engine(OmegaConf.create(settings))) as engine:

        def forecast():
            submitted = engine.submit(Probe(), history, code_digest("probe_method"))
            (task,) = engine.finished([submitted])
            return engine.result(task).values

        yield forecast


@pytest.mark.slow
@pytest.mark.parametrize("pause", [0, 1], ids=["unnoticed", "noticed"])
def test_fits_go_on_after_an_idle_worker_dies(workspace, fit, pause):
    expected = fit()
    os.kill(workspace.fits()[-1], signal.SIGKILL)
    time.sleep(pause)
    np.testing.assert_array_equal(fit(), expected)
    assert len(set(workspace.fits())) == 2


def test_workers_that_cannot_start_are_an_error_and_not_an_endless_retry(fit, monkeypatch):
    monkeypatch.setattr(worker, "prepare", partial(os._exit, 1))
    monkeypatch.setattr(local, "_POOLS_FOR_A_BATCH", 1)
    monkeypatch.setattr(local, "_MOST_BROKEN_POOLS", 1)
    with pytest.raises(WorkerLost):
        fit()
    with pytest.raises(InputError, match="Workers keep dying"):
        fit()


@pytest.mark.slow
def test_cd_gives_the_same_on_threads_as_called_directly(m5_folder):
    history, model = load_m5(m5_folder).split(28)[0], ContextualDeconvolution()
    learned = model.learn(history)
    settings = {"name": "local", "workers": 2, "batch_size": None, "timeout": 600}
    with closing(make_engine(OmegaConf.create(settings))) as engine:
        tasks = [engine.submit(learned, history.take(rows), "") for rows in ([0, 1], [2])]
        found = np.vstack([engine.result(task).values for task in tasks])
        assert not engine._pools
    np.testing.assert_allclose(found, learned.forecast(history).values[:3], atol=1e-9)
    assert not replace(model, solver="cvxpy").runs_in_threads

import sys

import numpy as np
import pytest

from baselines.patchtst import PatchTST

pytestmark = pytest.mark.slow


@pytest.fixture
def torch():
    return pytest.importorskip("torch")


@pytest.fixture
def network(torch):
    from baselines import patchtst_network

    with torch.random.fork_rng():
        torch.manual_seed(0)
        yield patchtst_network


def test_without_torch_the_error_names_the_extra(simulated, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(ImportError, match="`torch` extra"):
        PatchTST().forecast_series(*simulated(), 14)


def test_the_lean_encoder_is_torchs_own(torch, network):
    model, tokens = network.Network(PatchTST(), 28).eval(), torch.randn(5, 7, 64)
    torch.testing.assert_close(model.encode(tokens), model.encoder(tokens))


def test_chunks_add_up_to_the_full_batch_gradient(torch, network):
    model = network.Network(PatchTST(dropout=0), 28)
    x, y = torch.randn(300, 56), torch.randn(300, 28)
    network._accumulate_gradient(model, x, y)
    (whole,) = torch.autograd.grad(((model(x) - y) ** 2).mean(), model.embedding.weight)
    torch.testing.assert_close(model.embedding.weight.grad, whole)


def test_dropout_has_its_rate_and_changes_its_mask(torch, network):
    dropout, ones = network.PooledDropout(0.1, 50_000), torch.ones(50_000)
    first, second = dropout(ones), dropout(ones)
    assert float(first.mean()) == pytest.approx(1, abs=0.01)
    assert float((first == 0).float().mean()) == pytest.approx(0.1, abs=0.01)
    assert float((first + second == 0).float().mean()) == pytest.approx(0.01, abs=0.003)


def test_normalised_forecasts_follow_level_and_scale(torch, network):
    model, x = network.Network(PatchTST(normalised=True), 28).eval(), torch.randn(4, 56)
    torch.testing.assert_close(model(10 * x + 50), 10 * model(x) + 50, atol=1e-3, rtol=0)


@pytest.mark.usefixtures("torch")
def test_it_learns_a_season_and_restores_its_best_step(simulated):
    demand, events = simulated(days=150, channels=0)
    result = PatchTST(normalised=True, patience=3).forecast_series(demand, events, 14)
    assert np.corrcoef(result.values, np.sin(2 * np.pi * np.arange(150, 164) / 7))[0, 1] > 0.8
    best = result.diagnostics["best_step"]
    assert result.diagnostics["steps"] == best + 3
    stopped = PatchTST(normalised=True, max_steps=best).forecast_series(demand, events, 14)
    np.testing.assert_array_equal(result.values, stopped.values)
    reseeded = PatchTST(normalised=True, max_steps=best, seed=1).forecast_series(demand, events, 14)
    assert not np.allclose(result.values, reseeded.values)

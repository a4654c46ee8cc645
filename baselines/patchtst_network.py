"""PatchTST's network and training loop. Importing this module loads torch."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import TYPE_CHECKING, Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from cd.panel import Floats

if TYPE_CHECKING:
    from baselines.patchtst import PatchTST

_CHUNK = 256  # windows a pass: the gradient is still the full batch's, but the work stays in cache


class PooledDropout(nn.Module):
    """Dropout whose masks are slices, at random offsets, of one long mask drawn in advance.

    Drawing every mask afresh costs torch more on a CPU than the network's matrix products.
    """

    def __init__(self, rate: float, largest_mask: int) -> None:
        super().__init__()
        self.pool = (torch.rand(4 * largest_mask) >= rate) / (1 - rate)

    def forward(self, values: Tensor) -> Tensor:
        if not self.training:
            return values
        start = int(torch.randint(len(self.pool) - values.numel() + 1, ()))
        return values * self.pool[start : start + values.numel()].view(values.shape)


class Network(nn.Module):
    """Patches, a linear embedding, pre-norm encoder layers and a linear head on all tokens."""

    def __init__(self, settings: PatchTST, horizon: int) -> None:
        super().__init__()
        self.settings = settings
        width, heads, hidden = settings.width, settings.heads, settings.feed_forward
        patches = (settings.context - settings.patch) // settings.stride + 1
        self.embedding = nn.Linear(settings.patch, width)
        layer = nn.TransformerEncoderLayer(
            width, heads, hidden, activation="gelu", batch_first=True, norm_first=True
        )
        self.encoder = nn.TransformerEncoder(layer, settings.layers, enable_nested_tensor=False)
        self.head = nn.Linear(patches * width, horizon)
        widest = max(width, hidden, heads * patches)
        self.dropout = PooledDropout(settings.dropout, _CHUNK * patches * widest)
        if settings.normalised:
            self.position = nn.Parameter(torch.empty(patches, width).uniform_(-0.02, 0.02))

    def forward(self, windows: Tensor) -> Tensor:
        if not self.settings.normalised:
            return self.head(self.encode(self._embed(windows)).flatten(1))
        mean = windows.mean(1, keepdim=True)
        scale = (windows.var(1, correction=0, keepdim=True) + 1e-5).sqrt()
        tokens = self._embed((windows - mean) / scale) + self.position
        return self.head(self.encode(tokens).flatten(1)) * scale + mean

    def encode(self, tokens: Tensor) -> Tensor:
        """What ``self.encoder`` computes, with the cheaper dropout and fewer copies."""
        for layer in self.encoder.layers:
            tokens = tokens + self.dropout(self._attend(layer.self_attn, layer.norm1(tokens)))
            hidden = self.dropout(functional.gelu(layer.linear1(layer.norm2(tokens))))
            tokens = tokens + self.dropout(layer.linear2(hidden))
        return tokens

    def _embed(self, windows: Tensor) -> Tensor:
        return self.embedding(windows.unfold(1, self.settings.patch, self.settings.stride))

    def _attend(self, attention: Any, tokens: Tensor) -> Tensor:
        projected = functional.linear(tokens, attention.in_proj_weight, attention.in_proj_bias)
        query, key, value = (
            part.transpose(1, 2)
            for part in projected.unflatten(2, (3, attention.num_heads, -1)).unbind(2)
        )
        scores = query @ key.transpose(2, 3) * attention.head_dim**-0.5
        # Softmax over a short last axis is not vectorised; over the first axis it is.
        weights = self.dropout(scores.permute(3, 0, 1, 2).softmax(0)).permute(1, 2, 3, 0)
        return attention.out_proj((weights.contiguous() @ value).transpose(1, 2).flatten(2))


@contextmanager
def _seeded_single_thread(seed: int) -> Iterator[None]:
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    try:
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(seed)
            yield
    finally:
        torch.set_flush_denormal(False)
        torch.set_num_threads(threads)


def _predict(network: Network, inputs: Tensor) -> Tensor:
    network.eval()
    with torch.no_grad():
        return torch.cat([network(chunk) for chunk in inputs.split(_CHUNK)])


def _accumulate_gradient(network: Network, inputs: Tensor, targets: Tensor) -> None:
    network.train()
    network.zero_grad()
    for chunk, wanted in zip(inputs.split(_CHUNK), targets.split(_CHUNK), strict=True):
        (functional.mse_loss(network(chunk), wanted, reduction="sum") / targets.numel()).backward()


def train_and_predict(
    settings: PatchTST, inputs: Floats, targets: Floats
) -> tuple[Floats, dict[str, int]]:
    """Train on the leading inputs, which have targets, and predict from every input."""
    x, y = (torch.from_numpy(rows.astype(np.float32, order="C")) for rows in (inputs, targets))
    cut = int(settings.training_fraction * len(y))
    with _seeded_single_thread(settings.seed):
        network = Network(settings, horizon=y.shape[1])
        optimiser = torch.optim.Adam(network.parameters(), lr=settings.learning_rate)
        best_loss, best_step, best_weights = np.inf, 0, None
        for step in range(1, settings.max_steps + 1):
            _accumulate_gradient(network, x[:cut], y[:cut])
            optimiser.step()
            loss = float(functional.mse_loss(_predict(network, x[cut : len(y)]), y[cut:]))
            if loss < best_loss:
                best_loss, best_step, best_weights = loss, step, deepcopy(network.state_dict())
            elif step - best_step >= settings.patience:
                break
        if best_weights is None:
            raise ValueError("no training step gave a finite validation loss")
        network.load_state_dict(best_weights)
        outputs = _predict(network, x).numpy().astype(np.float64)
    return outputs, {"steps": step, "best_step": best_step}

from pathlib import Path

import numpy as np
import pytest
from hydra.utils import instantiate
from omegaconf import OmegaConf

import configs

CONFIGS = Path(configs.__file__).parent


@pytest.fixture(scope="session")
def method():
    """Builds a method from its YAML under a protocol."""

    def build(method_id, protocol="published", **settings):
        config = OmegaConf.create(
            {
                "protocol": OmegaConf.load(CONFIGS / "protocol" / f"{protocol}.yaml"),
                "method": OmegaConf.load(CONFIGS / "method" / f"{method_id}.yaml"),
            }
        )
        del config.method["about"]
        return instantiate(config.method, **settings)

    return build


@pytest.fixture(scope="session")
def simulated():
    """Simulated demand (days,) with a season and a lift, and events (days + 14, channels)."""

    def draw(days=200, channels=2, seed=0):
        rng = np.random.default_rng(seed)
        events = (rng.random((days + 14, channels)) < 0.2).astype(float)
        rate = 6 + 3 * np.sin(2 * np.pi * np.arange(days) / 7) + 8 * events[:days, :1].sum(1)
        return rng.poisson(rate).astype(float), events

    return draw

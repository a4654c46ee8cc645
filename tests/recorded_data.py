"""The real data of the tests: the recorded subset of whatever data is at hand."""

import os
from pathlib import Path

import pytest
from omegaconf import OmegaConf

from cd.data.m5 import has_m5
from experiments.harness.data import datasets, subset
from experiments.harness.settings.config import CONFIG_DIR

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def real_data(tmp_path_factory):
    """A folder with m5/ and m5_catalog/, and with favorita/ where that has been downloaded too."""
    source = Path(os.environ.get("CD_DATA_DIR") or ROOT / "data").resolve()
    if not os.environ.get("CD_DATA_DIR") and not has_m5(source / "m5"):
        pytest.skip("needs M5: set CD_DATA_DIR, or run once with data.download=true")
    settings = OmegaConf.merge(OmegaConf.load(CONFIG_DIR / "data/default.yaml"), {"dir": source})
    cache = Path(os.environ.get("CD_CACHE_DIR") or ROOT / ".cache").resolve()
    kept, folder = subset.cut(datasets.locate(settings), cache), tmp_path_factory.mktemp("real")
    assert "m5_catalog" in kept.same_sales, kept.warnings
    for key in kept.same_sales:
        (folder / key).symlink_to(kept.folders[key], target_is_directory=True)
    return folder

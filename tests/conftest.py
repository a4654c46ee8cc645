import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


def _from_environment(variable, what):
    if not os.environ.get(variable):
        pytest.skip(f"needs {what}: set {variable}")
    return Path(os.environ[variable]).resolve()


@pytest.fixture(scope="session")
def real_data():
    """A folder with m5/, m5_catalog/ and favorita/."""
    return _from_environment("CD_DATA_DIR", "the real M5 and Favorita data")


@pytest.fixture(scope="session")
def reference_dir():
    return _from_environment("CD_REFERENCE_DIR", "the authors' saved per-series values")


@pytest.fixture(scope="session")
def paper_source():
    return _from_environment("CD_PAPER_TEX", "the paper's LaTeX source")

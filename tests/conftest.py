import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.recorded_data import real_data  # noqa: F401

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


def _from_environment(variable, what):
    if not os.environ.get(variable):
        pytest.skip(f"needs {what}: set {variable}")
    return Path(os.environ[variable]).resolve()


@pytest.fixture(scope="session")
def reference_dir():
    return _from_environment("CD_REFERENCE_DIR", "the authors' saved per-series values")


@pytest.fixture(scope="session")
def paper_source():
    return _from_environment("CD_PAPER_TEX", "the paper's LaTeX source")

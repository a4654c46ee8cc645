import shutil

import pytest

from cd.data.simulated import write_simulated_favorita, write_simulated_m5


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    root = tmp_path_factory.mktemp("simulated")
    write_simulated_m5(root / "m5", 24, 300, seed=0)
    write_simulated_favorita(root / "favorita", 24, 300, seed=0)
    return root


@pytest.fixture
def m5(simulated, tmp_path):
    """A copy that the test may damage."""
    return shutil.copytree(simulated / "m5", tmp_path / "m5")


@pytest.fixture
def favorita(simulated, tmp_path):
    return shutil.copytree(simulated / "favorita", tmp_path / "favorita")


@pytest.fixture
def edit():
    """Rewrite a CSV file through a function of its table of text cells."""
    import pandas as pd

    def rewrite(path, change):
        change(pd.read_csv(path, dtype=str, keep_default_na=False)).to_csv(path, index=False)

    return rewrite


@pytest.fixture
def set_cell(edit):
    def change(path, line, column, value):
        edit(path, lambda t: t.assign(**{column: t[column].mask(t.index == line - 2, value)}))

    return change


@pytest.fixture
def small_blocks(monkeypatch):
    """Makes small files span many blocks, as the real ones do."""
    monkeypatch.setattr("cd.data.tables.BLOCK_BYTES", 4000)


@pytest.fixture
def assert_same_panel():
    from numpy.testing import assert_array_equal

    def check(one, other):
        for name in ("ids", "demand", "start", "first_date", "prices"):
            assert_array_equal(getattr(one, name), getattr(other, name))
        assert one.calendar.channels == other.calendar.channels
        for name in one.calendar.channels:
            assert_array_equal(one.calendar.channel(name), other.calendar.channel(name))

    return check

import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cd.data.favorita import load_favorita
from cd.data.m5 import CHANNELS, load_m5
from cd.data.simulated import is_simulated, write_simulated_favorita, write_simulated_m5
from cd.errors import InputError

both_layouts = pytest.mark.parametrize("write", [write_simulated_m5, write_simulated_favorita])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@both_layouts
def test_the_seed_decides_the_files(write, tmp_path):
    write(tmp_path / "a", 8, 120, 0)
    write(tmp_path / "b", 8, 120, 1)
    first, other = contents(tmp_path / "a"), contents(tmp_path / "b")
    assert sum(first[name] != other[name] for name in first if name.endswith(".csv")) >= 2
    write(tmp_path / "b", 8, 120, 0)
    assert contents(tmp_path / "b") == first


@pytest.mark.slow
@settings(max_examples=8)
@given(n_series=st.integers(24, 90), n_days=st.integers(300, 800), seed=st.integers(0, 1000))
def test_the_real_loaders_read_any_size(tmp_path_factory, n_series, n_days, seed):
    root = tmp_path_factory.mktemp("any")
    write_simulated_m5(root / "m5", n_series, n_days, seed)
    write_simulated_favorita(root / "favorita", n_series, n_days, seed)
    m5 = load_m5(root / "m5", CHANNELS)
    assert m5.demand.shape == (n_series, n_days)
    assert set(m5.labels["category"]) == {"FOODS", "HOUSEHOLD", "HOBBIES"}
    assert set(m5.labels["state"]) == {"CA", "TX", "WI"}
    assert not m5.demand[np.isnan(m5.prices)].any()
    families = load_favorita(root / "favorita").labels["category"]
    assert {"BREAD/BAKERY", "GROCERY I", "DAIRY"} <= set(families)


def test_m5_has_the_effects_that_it_is_said_to_have(tmp_path, monkeypatch):
    monkeypatch.setattr("cd.data.simulated.demand.ROWS_AT_ONCE", 150)
    write_simulated_m5(tmp_path, 400, 400, seed=0)
    panel = load_m5(tmp_path, CHANNELS)
    on_sale = ~np.isnan(panel.prices)

    def lift(days, among=on_sale):
        return panel.demand[among & days].mean() / panel.demand[among & ~days].mean()

    cut = panel.calendar.channel("price_cut") > 0
    foods = on_sale & (panel.labels["category"] == "FOODS")[:, None]
    assert 0.4 < (panel.demand == 0).mean() < 0.8
    assert 0.2 < (~on_sale[:, 0]).mean() < 0.5
    assert lift(np.arange(400) % 7 < 2) > 1.2  # day 1 is a Saturday
    assert lift(panel.calendar.channel("snap") > 0, foods) > 1.1
    assert lift(panel.holidays.channel("SuperBowl") > 0) > 1.3
    assert lift(panel.holidays.channel("Christmas") > 0) == 0
    assert lift(cut) > 1.3


def test_favorita_has_the_real_files_quirks(favorita):
    train = pd.read_csv(favorita / "train.csv", dtype={"onpromotion": str})
    holidays = pd.read_csv(favorita / "holidays_events.csv")
    assert train.date.is_monotonic_increasing and train.id.is_unique
    assert (train.unit_sales < 0).any() and (train.unit_sales % 1 > 0).any()
    assert train.unit_sales.all()
    assert set(train.onpromotion.fillna("")) == {"", "True", "False"}
    assert holidays.transferred.sum() == (holidays.type == "Transfer").sum() > 0
    assert set(holidays.locale) == {"National", "Regional", "Local"}


def test_headers_are_the_real_ones(simulated, real_data):
    paths = [p for key in ("m5", "favorita") for p in (real_data / key).glob("*.csv")]
    assert paths
    for path in paths:
        with path.open() as real, (simulated / path.relative_to(real_data)).open() as own:
            # The organisers' calendar has no column d.
            ours, theirs = (file.readline().replace(",d,", ",")[:500] for file in (own, real))
        assert ours.strip() == theirs.strip()


def test_the_marker_travels_with_the_folder(m5, favorita, tmp_path):
    assert is_simulated(m5) and is_simulated(favorita)
    assert not is_simulated(tmp_path) and not is_simulated(tmp_path / "nowhere")
    assert is_simulated(shutil.make_archive(tmp_path / "packed", "zip", m5))


def test_other_data_is_never_overwritten(m5, favorita):
    for write, folder in ((write_simulated_m5, m5), (write_simulated_favorita, favorita)):
        (folder / "SIMULATED.txt").unlink()
        before = contents(folder)
        with pytest.raises(InputError, match="not marked as simulated"):
            write(folder, 24, 300, 1)
        assert contents(folder) == before


def test_a_failed_write_leaves_nothing(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("pyarrow.csv.write_csv", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_simulated_m5(tmp_path / "m5", 24, 300, 0)
    assert not list(tmp_path.iterdir())


@both_layouts
@pytest.mark.parametrize("size", [(0, 300), (24, 99)])
def test_too_small(write, size, tmp_path):
    with pytest.raises(InputError, match="at least 1 series and 100 days"):
        write(tmp_path, *size, 0)

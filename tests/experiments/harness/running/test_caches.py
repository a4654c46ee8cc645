"""A key changes with everything that a forecaster can see, and a damaged entry is never read."""

from copy import deepcopy
from dataclasses import fields, replace
from types import SimpleNamespace

import numpy as np
import pytest

from baselines.intermittent import Croston
from cd.forecaster import Forecast
from cd.panel import Calendar, Panel
from experiments.harness.fits.fit_cache import FitCache, panel_digest, series_keys
from experiments.harness.running.output_cache import OutputCache


def _calendar(name, second_series=0.0):
    return Calendar.per_series({name: [[1, 0, 0, 0, 1], [0, 1, 0, 0, second_series]]})


PANEL = replace(
    Panel.from_arrays([[1, 2, 3], [4, 5, 6]], _calendar("event"), {"store": ["a", "b"]}),
    holidays=_calendar("Easter"),
    measures=_calendar("rain"),
    prices=np.ones((2, 5), np.float32),
    closed=np.zeros((2, 5), bool),
    in_stock=np.ones((2, 3), np.float32),
)
SECOND_SERIES_CHANGED = {
    "ids": np.array(["0", "other"]),
    "demand": np.array([[1.0, 2, 3], [4, 5, 7]]),
    "calendar": _calendar("event", 1),
    "start": np.array([0, 1]),
    "first_date": PANEL.first_date + np.array([0, 1]),
    "labels": {"store": np.array(["a", "longer"])},
    "holidays": _calendar("Easter", 1),
    "measures": _calendar("rain", np.nan),
    "prices": PANEL.prices * np.float32([[1], [2]]),
    "closed": PANEL.closed | [[False], [True]],
    "in_stock": PANEL.in_stock * np.float32([[1], [0.5]]),
}


@pytest.mark.parametrize("name", [f.name for f in fields(Panel) if f.name != "step_days"])
def test_a_key_covers_every_field_of_its_own_series_alone(name):
    changed = replace(PANEL, **{name: SECOND_SERIES_CHANGED[name]})
    assert np.equal(series_keys(PANEL), series_keys(changed)).tolist() == [True, False]
    assert panel_digest(changed) != panel_digest(PANEL) == panel_digest(deepcopy(PANEL))
    is_unseen = name not in ("demand", "calendar", "start")
    assert (series_keys(PANEL, Croston()) == series_keys(changed, Croston())) == is_unseen


def test_a_key_covers_what_the_series_share():
    changes = [
        {},
        {"step_days": 7},
        {"calendar": _calendar("promotion")},
        {"measures": _calendar("snow")},
        {"labels": {"state": PANEL.labels["store"]}},
        {"holidays": None},
        {"measures": None},
        {"measures": PANEL.holidays, "holidays": None},
    ]
    assert len({series_keys(replace(PANEL, **change))[0] for change in changes}) == len(changes)


def test_a_key_does_not_depend_on_how_the_series_is_held():
    narrow = replace(PANEL, demand=np.asfortranarray(PANEL.demand, np.float32))
    assert series_keys(narrow) == series_keys(PANEL) == series_keys(PANEL.take([1, 0]))[::-1]


def _damaged(content):
    yield from (b"", content[:20], content[:-1], content + b"\0")
    for at, byte in enumerate(content):
        yield content[:at] + bytes([byte ^ (1 << at % 8)]) + content[at + 1 :]


@pytest.mark.slow
def test_no_damaged_shard_is_read(tmp_path):
    cache = FitCache(tmp_path, "method", "digest")
    forecast = Forecast(np.array([[1.0, 2.0]]), np.array([3.0]), {"converged": np.ones(1)})
    cache.store(["key"], forecast)
    (entry,) = tmp_path.rglob("*.npz")
    for content in _damaged(entry.read_bytes()):
        entry.write_bytes(content)
        assert list(cache.shards()) == []
    cache.store(["key"], forecast)
    ((keys, shard),) = cache.shards()
    assert (keys, shard.values.tolist()) == (["key"], [[1.0, 2.0]])


def test_no_damaged_output_is_read(tmp_path):
    cache, files = OutputCache(tmp_path, SimpleNamespace()), {"table.tex": b"1 & 2"}
    cache.store("key", files, [], [])
    (entry,) = tmp_path.rglob("*.zip")
    for content in _damaged(entry.read_bytes()):
        entry.write_bytes(content)
        assert cache.load("key") is None
    cache.store("key", files, [], [])
    assert cache.load("key") == files

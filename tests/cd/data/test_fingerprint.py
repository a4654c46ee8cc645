import hashlib
import os
import time

import numpy as np
import pytest

from cd.data import fingerprint
from cd.data.fingerprint import file_digest, has_m5_units
from cd.errors import InputError

ABC = hashlib.sha256(b"abc").hexdigest()


@pytest.fixture
def file(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"abc")
    return tmp_path / "a.csv"


@pytest.fixture
def reads(monkeypatch):
    paths, original = [], fingerprint._hash
    monkeypatch.setattr(fingerprint, "_hash", lambda path: paths.append(path) or original(path))
    return paths


@pytest.fixture
def a_minute_later(monkeypatch):
    now = time.time_ns()
    monkeypatch.setattr(time, "time_ns", lambda: now + 60 * 10**9)


def test_an_old_file_is_read_once(file, tmp_path, reads, a_minute_later):
    assert [file_digest(file, tmp_path / "memo") for _ in range(3)] == [ABC] * 3
    assert len(reads) == 1


def test_a_fresh_file_is_read_every_time(file, tmp_path, reads, monkeypatch):
    monkeypatch.setattr(time, "time_ns", lambda: file.stat().st_ctime_ns + 10**9)
    assert [file_digest(file, tmp_path / "memo") for _ in range(2)] == [ABC] * 2
    assert len(reads) == 2


def test_a_replacement_of_equal_size_and_date_is_noticed(file, tmp_path, a_minute_later):
    file_digest(file, tmp_path / "memo")
    other = tmp_path / "b.csv"
    other.write_bytes(b"abd")
    os.utime(other, ns=(file.stat().st_atime_ns, file.stat().st_mtime_ns))
    other.replace(file)
    assert file_digest(file, tmp_path / "memo") == hashlib.sha256(b"abd").hexdigest()


def test_a_truncated_memo_is_recomputed(file, tmp_path, a_minute_later):
    file_digest(file, tmp_path / "memo")
    (memo,) = (tmp_path / "memo").iterdir()
    memo.write_bytes(memo.read_bytes()[:-5])
    assert file_digest(file, tmp_path / "memo") == ABC


def test_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"Cannot read .*gone\.csv"):
        file_digest(tmp_path / "gone.csv")


def test_the_complete_m5_is_known_by_both_of_its_totals():
    demand = np.zeros((10, 1941), np.float32)
    demand[:, 0], demand[0, 1] = 6_569_540, 9
    demand[0, -1] = 66_927_173 - 65_695_409
    assert has_m5_units(demand)
    demand[0, [1, -1]] += (1, -1)  # One unit moves out of the test days.
    assert not has_m5_units(demand)
    demand[0, 1] -= 1
    assert not has_m5_units(demand)

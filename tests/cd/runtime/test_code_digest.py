"""What is remembered on disk never outlives the code or the libraries that it describes."""

import os

import pytest

from cd.runtime import code_digest as digests


@pytest.fixture
def digest(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)

    def in_a_new_process():
        for remembered in (digests.code_digest, digests._read, digests._version):
            remembered.cache_clear()
        return digests.code_digest("digested")

    return in_a_new_process


@pytest.mark.slow
def test_an_edit_of_the_same_size_and_time_and_a_damaged_memo_are_noticed(digest, tmp_path):
    source = tmp_path / "digested.py"
    source.write_text("x = 1\n")
    first, times = digest(), source.stat()
    (memo,) = tmp_path.rglob("*.digest")
    assert digest() == first
    memo.write_bytes(memo.read_bytes().replace(b"x = 1", b"x = 2"))
    assert digest() == first
    source.write_text("x = 2\n")
    os.utime(source, ns=(times.st_atime_ns, times.st_mtime_ns))
    assert digest() != first


@pytest.mark.slow
def test_a_newly_installed_library_is_noticed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    assert "newcomer" not in digests._distributions.__wrapped__()
    record = tmp_path / "newcomer-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: newcomer\nVersion: 1.0\n")
    (record / "top_level.txt").write_text("newcomer\n")
    assert digests._distributions.__wrapped__()["newcomer"] == ["newcomer"]

"""Every test talks only to its own server on loopback."""

import hashlib
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from cd.data.download import download_m5
from cd.data.m5 import load_m5
from cd.errors import InputError


@pytest.fixture
def server(m5, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    content = Path(shutil.make_archive(tmp_path / "served", "zip", m5)).read_bytes()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.requests += 1
            self.send_response(404 if self.path == "/gone" else 200)
            if self.path != "/unsized":
                self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            bodies = {"/cut": content[:1000], "/other": content[::-1], "/gone": b""}
            self.wfile.write(bodies.get(self.path, content))

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests = 0
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.checksum = f"md5:{hashlib.md5(content).hexdigest()}"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def test_download_loads_and_is_repeated_only_when_damaged(server, tmp_path, capsys):
    folder, url = tmp_path / "new" / "m5", f"{server.url}/m5.zip"
    archive = download_m5(folder, url, server.checksum)
    assert "100%" in capsys.readouterr().err
    assert list(folder.iterdir()) == [archive]
    download_m5(folder, url, server.checksum)
    assert server.requests == 1
    archive.write_bytes(archive.read_bytes()[:100])
    download_m5(folder, url, server.checksum)
    assert server.requests == 2
    assert load_m5(folder).demand.shape == (24, 300)


def test_server_that_gives_no_size(server, tmp_path):
    assert (
        len(load_m5(download_m5(tmp_path / "new", f"{server.url}/unsized", server.checksum))) == 24
    )


@pytest.mark.parametrize(
    ("path", "problem"), [("gone", "HTTP 404"), ("cut", "Cannot download"), ("other", "checksum")]
)
def test_a_failure_is_explained_and_leaves_nothing(server, tmp_path, path, problem):
    folder = tmp_path / "new"
    with pytest.raises(InputError, match=f"{problem}.*by hand"):
        download_m5(folder, f"{server.url}/{path}", server.checksum)
    assert not list(folder.iterdir())


def test_bad_folder_or_checksum_is_refused_before_any_request(server, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Cannot write"):
        download_m5(tmp_path / "file" / "m5", server.url, server.checksum)
    with pytest.raises(InputError, match="not a checksum"):
        download_m5(tmp_path / "new", server.url, "crc:12")
    assert server.requests == 0

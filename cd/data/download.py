"""Fetching M5. This is the only code that touches the network, and only when it is called."""

from __future__ import annotations

import hashlib
import re
from pathlib import Path

from rich.console import Console
from rich.progress import DownloadColumn, Progress, TransferSpeedColumn

from cd.errors import InputError
from cd.runtime.files import WriteError

M5_URL = "https://zenodo.org/records/12636070/files/m5-forecasting-accuracy.zip"
M5_CHECKSUM = "md5:86f57416a314197f40a17cc6fc60cbb4"
_ARCHIVE = "m5-forecasting-accuracy.zip"
_CHUNK_BYTES = 1 << 16


def download_m5(folder: Path, url: str = M5_URL, checksum: str = M5_CHECKSUM) -> Path:
    """Fetch M5's zip into the folder, unless it is already there and intact, and return its path.

    ``checksum`` is ``ALGORITHM:HEX``, or a bare SHA-256. The loader reads the zip as it is.
    """
    import pooch
    import requests

    parts = re.fullmatch(r"(?:(\w+):)?[0-9a-fA-F]+", checksum)
    if not parts or (parts[1] or "sha256").lower() not in hashlib.algorithms_guaranteed:
        raise InputError(f"'{checksum}' is not a checksum. Write it as md5:HEX or sha256:HEX.")
    by_hand = f"Try again, or put M5's zip in {folder} by hand; see docs/paper/data.md."
    columns = (*Progress.get_default_columns(), DownloadColumn(), TransferSpeedColumn())
    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel("WARNING")  # its messages would break up the bar
    try:
        with Progress(*columns, console=Console(stderr=True)) as progress:
            fetch = pooch.HTTPDownloader(progressbar=_Bar(progress), chunk_size=_CHUNK_BYTES)
            return Path(pooch.retrieve(url, checksum, _ARCHIVE, folder, downloader=fetch))
    except requests.RequestException as error:
        response = error.response
        reason = type(error).__name__ if response is None else f"HTTP {response.status_code}"
        raise InputError(f"Cannot download {url} ({reason}). {by_hand}") from error
    except OSError as error:
        raise WriteError(
            f"Cannot write to {folder}: {error.strerror or error}. "
            "Free some disk space, or choose a folder that you can write to."
        ) from error
    except ValueError as error:
        raise InputError(
            f"The file at {url} fails the checksum {checksum}, and was discarded. {by_hand}"
        ) from error
    finally:
        logger.setLevel(level)


class _Bar:
    """A rich bar behind the interface that pooch expects of a progress bar."""

    def __init__(self, progress: Progress) -> None:
        self.total = 0  # set by pooch; 0 where the server does not tell the size
        self._progress = progress
        self._task = progress.add_task("Downloading M5", total=None, visible=False)

    def update(self, n_bytes: int) -> None:
        self._progress.update(self._task, advance=n_bytes, total=self.total or None, visible=True)

    def reset(self) -> None:
        """pooch counts whole chunks, then resets the bar and adds the exact total."""
        if self.total:
            self._progress.update(self._task, completed=0)

    def close(self) -> None:
        self._progress.refresh()

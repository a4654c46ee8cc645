"""Running pdflatex on a source that may be a stranger's."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from cd.runtime.files import temporary_folder, write_files

SECONDS = 300.0
_MOST_BYTES_WRITTEN = 200_000_000  # A loop that prints would fill the disk within the time limit.
_JOB = "document"
_ENVIRONMENT = {
    "openin_any": "p",  # "paranoid": no absolute path, no parent folder, no hidden file
    "openout_any": "p",
    "TEXMFOUTPUT": "",  # It would be exempt from those two.
    "max_print_line": "1000",
    "SOURCE_DATE_EPOCH": "0",
}
_ERROR = re.compile(r"^! (.*)(?:(?:\n.*){0,20}?\nl\.(\d+))?", re.MULTILINE)


class TexError(Exception):
    """The message says what went wrong, as a clause."""


def is_installed() -> bool:
    return shutil.which("pdflatex") is not None


def to_pdf(
    source: bytes, files: Mapping[str, bytes], passes: int = 1, seconds: float = SECONDS
) -> bytes:
    """Compile in an empty folder that gets ``files``. The time limit covers all passes."""
    deadline = time.monotonic() + seconds
    with temporary_folder("LaTeX") as folder:
        contents = {f"{_JOB}.tex": source, **files}
        write_files({folder / name: content for name, content in contents.items()})
        command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape"]
        for left in reversed(range(passes)):
            if _run([*command, *["-draftmode"] * bool(left), _JOB], folder, deadline):
                raise TexError(_first_error(folder / f"{_JOB}.log"))
        if not (pdf := folder / f"{_JOB}.pdf").is_file():
            raise TexError("it made no page")
        return pdf.read_bytes()


def to_bibliography(database: str, keys: Sequence[str]) -> str:
    """What BibTeX makes of these entries; empty if it is missing or reports an error."""
    if not shutil.which("bibtex"):
        return ""
    request = [rf"\citation{{{key}}}" for key in keys]
    request += [r"\bibstyle{plainnat}", rf"\bibdata{{{_JOB}}}"]
    with temporary_folder("BibTeX") as folder, suppress(TexError):
        (folder / f"{_JOB}.bib").write_text(database, "utf-8")
        (folder / f"{_JOB}.aux").write_text("\n".join(request) + "\n", "utf-8")
        if not _run(["bibtex", _JOB], folder, time.monotonic() + SECONDS):
            return (folder / f"{_JOB}.bbl").read_text("utf-8", "replace")
    return ""


def _run(command: Sequence[str], folder: Path, deadline: float) -> int:
    silent = subprocess.DEVNULL
    environment = os.environ | _ENVIRONMENT
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdin=silent, stdout=silent, stderr=silent
    ) as process:
        try:
            while time.monotonic() < deadline:
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(timeout=0.2)
                if sum(path.lstat().st_size for path in folder.iterdir()) > _MOST_BYTES_WRITTEN:
                    raise TexError("it was stopped, because it wrote without end")
            raise TexError("it was stopped at the time limit")
        finally:
            process.kill()


def _first_error(log: Path) -> str:
    found = _ERROR.search(log.read_text("utf-8", "replace")) if log.is_file() else None
    if not found:
        return "it stopped without a message"
    message = "".join(filter(str.isprintable, found[1])).rstrip(".")
    return message + (f" (line {found[2]})" if found[2] else "")

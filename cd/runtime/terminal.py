"""Printing to a reader that may stop early, as `| head` does."""

from __future__ import annotations

import os
import sys


def say(text: str, end: str = "\n") -> None:
    """Once the reader is gone, the rest of the output is dropped and the work goes on."""
    try:
        print(text, end=end, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def flush() -> None:
    """For text that argparse left in the buffer, which would fail loudly at exit."""
    say("", end="")

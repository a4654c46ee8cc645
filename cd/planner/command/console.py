"""What the commands print."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

from cd.planner.notes import Note


def say(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:  # `cd-plan ... | head` still writes the plan.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def show(notes: Sequence[Note]) -> None:
    for note in notes:
        say(str(note))

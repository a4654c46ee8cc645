"""What the commands print."""

from __future__ import annotations

from collections.abc import Sequence

from cd.planner.notes import Note
from cd.runtime.terminal import say


def show(notes: Sequence[Note]) -> None:
    for note in notes:
        say(str(note))

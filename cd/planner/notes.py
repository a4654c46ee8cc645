"""The account of what was read, filled, summed, dropped or assumed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice


@dataclass(frozen=True)
class Note:
    """``kind`` is one of read, ignored, filled, summed, netted, masked, dropped, assumed, check."""

    kind: str
    text: str

    def __str__(self) -> str:
        return f"{self.kind + ':':9}{self.text}"


class Notes(list[Note]):
    def add(self, kind: str, text: str) -> None:
        if Note(kind, text) not in self:
            self.append(Note(kind, text))


def counted(count: float, noun: str) -> str:
    plural = noun if count == 1 or noun.endswith("series") else noun + "s"
    return f"{count:,.10g} {plural}"


def quoted(value: object) -> str:
    """A user's text for a message: short, and with control characters spelled out."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(values: Iterable[object], most: int = 5) -> str:
    first = list(islice(values, most + 1))
    return ", ".join(quoted(value) for value in first[:most]) + (", ..." if first[most:] else "")

"""The account of what was read, filled, summed, dropped or assumed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice


@dataclass(frozen=True)
class Note:
    """``kind`` is one of read, ignored, filled, summed, netted, masked, dropped, assumed, check."""

    kind: str
    text: str
    # An input, such as "stock" -> each of its columns -> the role that the column was given.
    roles: Mapping[str, Mapping[str, str]] = field(default_factory=dict, compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.kind + ':':9}{self.text}"


class Notes(list[Note]):
    def add(self, kind: str, text: str) -> None:
        if Note(kind, text) not in self:
            self.append(Note(kind, text))

    def account(self, source: str, roles: Mapping[str, str]) -> None:
        """Keeps every column's role with the latest note, for the settings file."""
        self[-1] = replace(self[-1], roles={**self[-1].roles, source: dict(roles)})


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

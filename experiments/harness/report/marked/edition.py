"""Matching a source, line by line, to the version of the paper that the ledger was read from."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import accumulate
from pathlib import Path

from experiments.harness.settings.config import read_yaml

BEGIN, END = r"\begin{document}", r"\end{document}"
GRAPHIC = re.compile(r"\\includegraphics\*?(?:\[[^\]]*\])?\{[^}]*\}")
_COMMENT = re.compile(r"(?<!\\)((?:\\\\)*%).*")
_NO_TEXT = "-"
_LEAST_SHARE_MATCHED = 0.9


@dataclass(frozen=True)
class Edition:
    digests: Sequence[str]  # one for each line
    anchors: Mapping[str, int | str] = field(default_factory=dict)  # as in anchors.yaml

    @classmethod
    def of_the_ledger(cls) -> Edition:
        folder = Path(__file__).parent
        return cls(read_yaml(folder / "lines.yaml").split(), read_yaml(folder / "anchors.yaml"))


@dataclass(frozen=True)
class Alignment:
    """Lines count from 1. ``lines`` leaves out every paragraph or table that has a change."""

    lines: Mapping[int, int]  # the ledger's line -> the source's
    changed: Sequence[int]  # lines of the source that differ, or follow a missing one


def without_comments(text: str) -> list[str]:
    """The lines. Each % stays, since it hides the end of its line from TeX."""
    return [_COMMENT.sub(r"\1", line) for line in text.split("\n")]


def digests(lines: Sequence[str]) -> list[str]:
    """Of the document's body. Spaces, comments and the paths of figures play no part."""
    found, inside = [], False
    for line in lines:
        inside = inside or BEGIN in line
        text = "".join(GRAPHIC.sub("[figure]", line).split()).removesuffix("%") * inside
        digest = hashlib.blake2s(text.encode(), digest_size=3).hexdigest()
        found.append(digest if text else _NO_TEXT)
        inside = inside and END not in line
    return found


def align(lines: Sequence[str], edition: Edition) -> Alignment | None:
    """None if the source is too unlike the edition to be a revision of it."""
    (ours, our_numbers), (theirs, their_numbers) = map(_filled, (edition.digests, digests(lines)))
    if not theirs or min(len(ours), len(theirs)) < _LEAST_SHARE_MATCHED * max(
        len(ours), len(theirs)
    ):
        return None
    matcher = SequenceMatcher(None, ours, theirs, autojunk=False)
    if matcher.ratio() < _LEAST_SHARE_MATCHED:
        return None
    same: dict[int, int] = {}
    changed, doubtful = [], []
    for kind, start, end, first, last in matcher.get_opcodes():
        if kind == "equal":
            same.update(zip(our_numbers[start:end], their_numbers[first:last], strict=True))
        elif kind == "delete":
            neighbours = their_numbers[max(first - 1, 0) : first + 1]
            changed.append(neighbours[-1])
            doubtful += neighbours
        else:
            changed += their_numbers[first:last]
    # An unchanged row means something else under a changed header.
    paragraph = [0, *accumulate(not line.strip() for line in lines)]
    touched = {paragraph[number] for number in (*changed, *doubtful)}
    return Alignment({a: b for a, b in same.items() if paragraph[b] not in touched}, changed)


def _filled(found: Sequence[str]) -> tuple[list[str], list[int]]:
    numbers = [number for number, digest in enumerate(found, start=1) if digest != _NO_TEXT]
    return [found[number - 1] for number in numbers], numbers

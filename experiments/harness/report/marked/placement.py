"""Finding where on its line each claim stands. A claim that is in doubt is not placed."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from experiments.harness.report.marked.edition import Alignment
from experiments.harness.verify.claims import Claim

_ARGUMENT = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_OPTION = r"(?:\[[^\]]*\])?"
# Commands whose first argument may hold digits that the reader never sees as a number.
_NOT_TEXT = re.compile(
    r"\\(?:(?:eq)?ref|label|cite\w*|url|texttt|Description|includegraphics|multirow|multicolumn"
    rf"|cmidrule|[hv]space)\*?(?:\(\w*\))?{_OPTION}{_ARGUMENT}"
    r"|[_^](?:\{[^{}]*\}|\d)"
)
# A number is no part of a word or of a longer number, and takes its unit with it.
_BEFORE = r"(?:(?<![\d.A-Za-z])|(?<=\\pm))(?<!\d,)(?<!\{,\})"
_AFTER = r"(?:\\%|\\times(?=[$}])|[kKM]\b|(?![\dA-Za-z^]|\.\d|(?:,|\{,\})\d{3}))"
_MINUS = re.compile(r"(?:\$-\$|\{-\}|(?<![-\w])-)\$?$")
_OPENING = re.compile(
    rf"(?:\s*\\(?:item{_OPTION}|begin{_ARGUMENT}{_OPTION}|caption\{{|label{_ARGUMENT}"
    rf"|(?:paragraph|(?:sub)*section)\*?{_ARGUMENT}))*\s*"
)
_NO_ROOM = re.compile(r"$|%|\\(?:end|item|multicolumn|hline|\w*rule)\b|[{\[]")


@dataclass(frozen=True, order=True)
class Spot:
    """A line of the source and a span of it. A statement in words has an empty span."""

    line: int
    start: int
    end: int
    is_exact: bool = True  # false for a statement of which only the line is known


def place(
    claims: Sequence[Claim],
    lines: Sequence[str],
    alignment: Alignment,
    anchors: Mapping[str, int | str],
) -> dict[str, Spot | str]:
    """For each claim's id, its spot or the reason why it has none."""
    spots: dict[str, Spot | str] = {}
    for claim in claims:
        if (number := alignment.lines.get(claim.line)) is None:
            spots[claim.id] = "this source does not have its passage as the ledger knows it"
            continue
        line, anchor = lines[number - 1], anchors.get(claim.id)
        if claim.is_predicate:
            spots[claim.id] = _statement(number, line, anchor)
        else:
            twins = [c for c in claims if (c.line, c.printed) == (claim.line, claim.printed)]
            span = _number(claim, twins, line, anchor)
            spots[claim.id] = span if isinstance(span, str) else Spot(number, *span)
    return spots


def _statement(number: int, line: str, anchor: int | str | None) -> Spot | str:
    if isinstance(anchor, str) and anchor in line:
        end = line.index(anchor) + len(anchor)
        return Spot(number, end, end)
    opening = _OPENING.match(line)
    assert opening  # It matches the empty string.
    is_titled = opening[0].rstrip().endswith("]")  # as a theorem is, whose text follows
    if _NO_ROOM.match(line, opening.end()) and not is_titled:
        return "its line has no running text"
    return Spot(number, opening.end(), opening.end(), is_exact=False)


def _number(
    claim: Claim, twins: Sequence[Claim], line: str, anchor: int | str | None
) -> tuple[int, int] | str:
    spans = occurrences(claim.printed, line)
    if not spans:
        return "its number is not on its line"
    if len(spans) == 1:
        return spans[0]
    if isinstance(anchor, int) and 1 <= anchor <= len(spans):
        return spans[anchor - 1]
    if claim.place.startswith("Table ") and len(spans) == len(twins):
        return spans[twins.index(claim)]  # The ledger lists a row from left to right.
    return f"its number stands {len(spans)} times on its line"


def occurrences(printed: str, line: str) -> list[tuple[int, int]]:
    """The spans in which a line prints the number, less any sign or relation before it."""
    value = printed.lstrip("<>=~ ")
    hidden = [found.span() for found in _NOT_TEXT.finditer(line)]
    pattern = _BEFORE + _as_typeset(value.removeprefix("-")) + _AFTER
    return [
        found.span()
        for found in re.finditer(pattern, line)
        if not any(start <= found.start() < end for start, end in hidden)
        and bool(_MINUS.search(line[: found.start()][-5:])) == value.startswith("-")
    ]


def _as_typeset(value: str) -> str:
    if " to " in value:
        return r"(?:--|\$--\$| to )".join(map(_as_typeset, value.split(" to ")))
    mantissa, _, exponent = value.partition("e")
    digits = re.escape(mantissa).replace(",", r"(?:\{,\}|,)?")
    if not exponent:
        return digits
    factor = rf"(?:{digits}\s*\\times\s*)" + "?" * (mantissa == "1")
    return rf"{factor}10\^\{{{exponent}\}}"

"""Rewriting the paper's source: marks on its claims, our figures in its slots, its references."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from experiments.harness.latex import escape
from experiments.harness.report import pdflatex
from experiments.harness.report.marked.edition import GRAPHIC
from experiments.harness.report.marked.placement import Spot
from experiments.harness.verify.verdicts import DIFFERS, Check
from experiments.harness.verify.weakness import REPEAT

VARIANT = "variant"
_FIGURE = re.compile(r"\\begin\{figure\*?\}.*?\\end\{figure\*?\}", re.DOTALL)
_LABEL = re.compile(r"\\label\{fig:([^}]*)\}")
_CITATION = re.compile(r"\\cite[a-z]*\*?(?:\[[^\]]*\])*\{([^}]*)\}")
_BIBLIOGRAPHY = re.compile(r"\\bibliography\{([^}]*)\}")
_PACKAGE = re.compile(r"\\usepackage(\[[^\]]*\])?\{([^}]*)\}")
_JOURNAL_STYLE = "tmlr"


@dataclass(frozen=True)
class Mark:
    number: int
    check: Check
    spot: Spot | str  # or why it has none

    @property
    def kind(self) -> str:
        """The name of its colour and sign."""
        return VARIANT if self.check.variant else self.check.verdict.replace("_", "")

    @property
    def is_weak(self) -> bool:
        return self.check.weak not in ("", REPEAT)

    @property
    def has_note(self) -> bool:
        """In the margin."""
        return self.check.claim.is_predicate or self.check.verdict == DIFFERS

    @property
    def sign(self) -> str:
        return rf"\Our{'Weak' * self.is_weak}Sign{{{self.kind}}}"


def numbered(checks: Sequence[Check], spots: Mapping[str, Spot | str]) -> list[Mark]:
    """In the order of reading; those that are not placed come last."""

    def position(check: Check) -> tuple[bool, Spot]:
        spot = spots[check.claim.id]
        return (False, spot) if isinstance(spot, Spot) else (True, Spot(check.claim.line, 0, 0))

    ordered = enumerate(sorted(checks, key=position), start=1)
    return [Mark(number, check, spots[check.claim.id]) for number, check in ordered]


def with_marks(lines: Sequence[str], marks: Sequence[Mark]) -> str:
    marked = list(lines)
    placed = [mark for mark in marks if isinstance(mark.spot, Spot)]
    groups = [(spot, list(own)) for spot, own in groupby(placed, key=lambda mark: mark.spot)]
    done = Spot(0, 0, 0)
    for spot, own in reversed(groups):  # From the end, so that the other spans stay true.
        assert isinstance(spot, Spot)
        # A range may hold another claim's number, and then only that one is coloured.
        overlaps = spot.line == done.line and done.start < spot.end
        line, end = marked[spot.line - 1], spot.start if overlaps else spot.end
        inserted = _marked(line[spot.start : end], spot, own)
        marked[spot.line - 1], done = line[: spot.start] + inserted + line[end:], spot
    return "\n".join(marked)


def _marked(printed: str, spot: Spot, marks: Sequence[Mark]) -> str:
    notes = "".join(rf"\OurNoteHere{{{mark.number}}}" for mark in marks if mark.has_note)
    if not spot.is_exact:
        return notes
    signs = ", ".join(mark.sign + rf"\,{mark.number}" * mark.has_note for mark in marks)
    first = next((mark for mark in marks if mark.has_note), marks[0])
    return rf"\OurMark{{{first.number}}}{{{first.kind}}}{{{printed}}}{{{signs}}}{notes}"


def with_exhibits(text: str, figures: Mapping[str, tuple[str, str]], tables: Sequence[str]) -> str:
    """``figures`` has a path and a caption for each label, and ``tables`` the labels of ours."""

    def fill(figure: re.Match[str]) -> str:
        label = _LABEL.search(figure[0])
        if label and label[1] in figures:
            path, caption = figures[label[1]]
            slots = [rf"\OurFigure{{{path}}}{{{escape(caption)}}}"]
        else:
            slots = [r"\OurMissingFigure"]
        return GRAPHIC.sub(lambda _: slots.pop() if slots else r"\relax", figure[0])

    text = GRAPHIC.sub(r"\\OurMissingFigure", _FIGURE.sub(fill, text))
    for name in tables:
        pattern = rf"\\caption\{{(?=.*\s*\\label\{{tab:{re.escape(name)}\}})"
        text = re.sub(pattern, rf"\g<0>\\OurNoteHere{{tab:{name}}}", text)
    # Marks make a table wider.
    text = text.replace(r"\begin{tabular}", r"\OurFit{\begin{tabular}")
    return text.replace(r"\end{tabular}", r"\end{tabular}}")


def with_references(text: str, others: Mapping[str, str]) -> tuple[str, bool]:
    """The text with its list of references, or else with the keys that it cites; and which."""
    if not _BIBLIOGRAPHY.search(text):
        return text, True
    cited = list(dict.fromkeys(key for keys in _CITATION.findall(text) for key in _keys(keys)))
    lists = [own for name, own in others.items() if name.endswith(".bbl")]
    database = "\n".join(own for name, own in others.items() if name.endswith(".bib"))

    def is_whole(references: str) -> bool:
        return all(f"{{{key}}}" in references for key in cited)

    found = next(filter(is_whole, lists), "")
    if not found and database and is_whole(made := pdflatex.to_bibliography(database, cited)):
        found = made
    if not found:
        text = _CITATION.sub(lambda c: rf"\OurKeys{{{escape(', '.join(_keys(c[1])))}}}", text)
    return _BIBLIOGRAPHY.sub(lambda _: found, text), bool(found)


def _keys(keys: str) -> list[str]:
    return [key.strip() for key in keys.split(",")]


def with_optional_packages(preamble: str) -> str:
    """Our layout replaces the journal's, and any other package is loaded only if installed."""

    def optional(use: re.Match[str]) -> str:
        return "".join(
            rf"\IfFileExists{{{name}.sty}}{{\usepackage{use[1] or ''}{{{name}}}}}{{}}"
            for name in _keys(use[2])
            if name != _JOURNAL_STYLE
        )

    return _PACKAGE.sub(optional, preamble)

"""From the user's source to results/paper.tex and results/paper.pdf."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from cd.errors import InputError
from cd.runtime.files import write_files
from experiments.harness.latex import escape
from experiments.harness.report import compendium, data_used, exhibits, pdflatex
from experiments.harness.report.marked import edition, markup, placement, source
from experiments.harness.report.marked.edition import BEGIN, END, Alignment, Edition
from experiments.harness.report.review import Review, caveat
from experiments.harness.results import Result
from experiments.harness.verify.weakness import WEAKNESSES

PATH = "results/paper.tex"
_HEADER = (
    "% The paper, marked by run_paper.py. Compile it three times in this folder: pdflatex paper"
)
_PASSES = 3  # for the references, then for the places of the notes, then the pages
_MOST_NAMED = 5


@dataclass(frozen=True)
class Paper:
    path: Path
    lines: Sequence[str]
    alignment: Alignment
    anchors: Mapping[str, int | str]
    files: Mapping[str, str]


class _Markup(str):
    """LaTeX, which the template does not escape."""


def open_paper(path: Path, out: Path, known: Edition | None = None) -> Paper:
    known = known or Edition.of_the_ledger()
    files, found = source.read_texts(path), []
    target = out / PATH
    for name, text in files.items():
        if not name.endswith(".tex") or text.startswith(_HEADER):
            continue
        lines = edition.without_comments(text)
        is_whole = all(any(word in line for line in lines) for word in (BEGIN, END))
        if is_whole and (alignment := edition.align(lines, known)):
            if target.resolve() in (path.resolve(), (path / name).resolve()):
                raise InputError(
                    f"report.paper: the marked paper would replace your source, {target}. "
                    "Move the source, or set out=FOLDER."
                )
            found.append(Paper(path, lines, alignment, known.anchors, files))
    if not found:
        raise InputError(
            f"report.paper: {path} does not hold the version of the paper that the claims were "
            f"read from, nor one close to it, so nothing is marked. {source.MEND}"
        )
    return min(found, key=lambda paper: len(paper.alignment.changed))


def write(paper: Paper, review: Review, pdf: bool) -> tuple[list[str], str]:
    """Returns warnings, and a line that says what was written."""
    checks = review.under(review.leading_protocol)
    spots = placement.place([c.claim for c in checks], paper.lines, paper.alignment, paper.anchors)
    marks = markup.numbered(checks, spots)
    results = [result for result in review.results if result.protocol == review.leading_protocol]
    files = compendium.exhibit_files(review.out, results)
    tex = _render(paper, review, marks, results, files)
    warnings = [*_other_version(paper), *_not_placed(marks)]

    target = review.out / PATH
    document = target.with_suffix(".pdf")
    write_files({target: tex}, remove=[document])  # An earlier PDF would no longer match.
    placed = sum(not isinstance(mark.spot, str) for mark in marks)
    count = f"{placed:,} of {len(marks):,} claims placed"
    if not pdf or not pdflatex.is_installed():
        return warnings, f"Marked paper: {target} ({count}{'; no pdflatex here, so no PDF' * pdf})"
    try:
        write_files({document: pdflatex.to_pdf(tex, files, _PASSES, pdflatex.SECONDS)})
    except pdflatex.TexError as error:
        raise InputError(
            f"pdflatex failed on {target}, which was made from {paper.path}: {error}. The other "
            "results are written. Mend the source, or install the TeX package that it needs, and "
            "run again with report.only=true."
        ) from error
    return warnings, f"Marked paper: {document} ({count})"


def _other_version(paper: Paper) -> list[str]:
    changed = paper.alignment.changed
    return [
        "This source is another version of the paper than the one that the claims were read from. "
        f"It differs at line {_some(changed)}. Changed paragraphs and tables are not marked."
    ] * bool(changed)


def _not_placed(marks: Sequence[markup.Mark]) -> list[str]:
    left = [mark.check.claim.id for mark in marks if isinstance(mark.spot, str)]
    return [
        f"Claims that are not placed ({len(left):,}): {_some(left)}. The last pages of the marked "
        "paper list each, with the reason."
    ] * bool(left)


def _some(items: Sequence[object]) -> str:
    more = f" and {len(items) - _MOST_NAMED:,} more" * (len(items) > _MOST_NAMED)
    return ", ".join(map(str, items[:_MOST_NAMED])) + more


def _render(
    paper: Paper,
    review: Review,
    marks: Sequence[markup.Mark],
    results: Sequence[Result],
    files: Mapping[str, bytes],
) -> bytes:
    figures = {
        figure["label"]: (path, caveat(result).removeprefix("Simulated data: ") + figure["caption"])
        for result in results
        for figure in result.figures
        if (path := compendium.figure_path(result, figure)) in files
    }
    tables = {
        table["label"]: _Markup(files[path].decode().replace(r"\label{", r"\label{ours:"))
        for result, table in exhibits.for_the_appendix(results)
        if (path := compendium.table_path(result, table)) in files
    }
    preamble, _, body = markup.with_marks(paper.lines, marks).partition(BEGIN)
    body = markup.with_exhibits(body.partition(END)[0], figures, list(tables))
    body, has_references = markup.with_references(body, paper.files)
    text = _template().render(
        header=_Markup(_HEADER),
        preamble=_Markup(markup.with_optional_packages(preamble)),
        body=_Markup(body),
        has_references=has_references,
        review=review,
        results=results,
        commits=sorted({r.provenance["commit"] for r in results if "commit" in r.provenance}),
        marks=marks,
        counts=Counter((mark.kind, mark.is_weak) for mark in marks),
        tables=tables,
        warnings=_other_version(paper),
    )
    return text.encode()


def _as_latex(value: Any) -> str:
    return value if isinstance(value, _Markup) else escape(str(value))


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        *("<%", "%>", "<<", ">>", "<#", "#>"),  # Jinja's own delimiters are common in LaTeX.
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        undefined=jinja2.StrictUndefined,
        finalize=_as_latex,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["latex"] = _Markup
    environment.globals |= {"caveat": caveat, "data_used": data_used, "weaknesses": WEAKNESSES}
    return environment.get_template("paper.tex.jinja")

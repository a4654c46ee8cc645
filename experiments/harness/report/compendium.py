"""One LaTeX document with every table and figure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from cd.runtime.files import write_files
from experiments.harness.latex import escape
from experiments.harness.report import pdflatex
from experiments.harness.report.review import KINDS, Review
from experiments.harness.results import Result, load_results

PATH = "results/all.tex"
_PREAMBLE = r"""% Compile in this folder: pdflatex all.tex
\documentclass{article}
\usepackage[margin=1in]{geometry}
\usepackage{booktabs,graphicx,float}
\renewenvironment{table}[1][]{\par\medskip\noindent\minipage{\linewidth}%
  \expandafter\def\csname @captype\endcsname{table}}{\endminipage\par\medskip}
\renewcommand{\label}[1]{} % Each table is here once for each protocol.
\makeatletter\def\input@path{{../}}\makeatother\graphicspath{{../}}
\setcounter{secnumdepth}{0}
\begin{document}
\begin{center}\Large Contextual Deconvolution: regenerated tables and figures\end{center}"""


def render(review: Review) -> bytes:
    lines = [_PREAMBLE]
    for kind in sorted(KINDS, key=lambda kind: kind != "paper"):
        if sections := review.of_kind(kind):
            lines.append(rf"\section{{{escape(KINDS[kind])}}}")
        for section in sections:
            lines.append(rf"\subsection{{{escape(f'{section.name}: {section.title}')}}}")
            lines += [line for result in section.distinct_results() for line in _exhibits(result)]
    return "\n".join([*lines, r"\end{document}", ""]).encode("ascii")


def _exhibits(result: Result) -> list[str]:
    lines = [rf"\input{{{table_path(result, table)}}}" for table in result.tables]
    for figure in result.figures:
        path = figure_path(result, figure)
        lines += [
            r"\begin{figure}[H]\centering",
            rf"\includegraphics[width=\linewidth,height=0.7\textheight,keepaspectratio]{{{path}}}",
            rf"\caption{{{escape(figure['caption'])}}}\end{{figure}}",
        ]
    if result.error:
        lines.append(escape(f"Failed under {result.protocol}: {result.error}") + r"\par")
    return lines


def exhibit_files(out: Path, results: Sequence[Result]) -> dict[str, bytes]:
    """The stored tables and figures, by their paths under ``out``."""
    names = [table_path(result, table) for result in results for table in result.tables]
    names += [figure_path(result, figure) for result in results for figure in result.figures]
    return {name: (out / name).read_bytes() for name in names if (out / name).is_file()}


def table_path(result: Result, table: Mapping[str, Any]) -> str:
    return f"tables/{result.protocol}/{table['label']}.tex"


def figure_path(result: Result, figure: Mapping[str, Any]) -> str:
    return f"figures/{result.protocol}/{figure['label']}.pdf"


def build_pdf(out: Path, enabled: bool) -> str:
    """Build all.pdf if that is possible, and return a note that says what happened."""
    source = out / PATH
    target = source.with_suffix(".pdf")
    target.unlink(missing_ok=True)  # An earlier one would no longer match the tables.
    if not enabled or not pdflatex.is_installed():
        return f"Gathered: {source}" + " (no pdflatex here, so no PDF)" * enabled
    files = exhibit_files(out, list(load_results(out).values()))
    try:
        write_files({target: pdflatex.to_pdf(source.read_bytes(), files)})
    except pdflatex.TexError as error:
        return f"pdflatex failed on {source}: {error}."
    return f"Gathered: {target}"

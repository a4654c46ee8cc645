"""One LaTeX document with every table and figure."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from cd.runtime.files import write_files
from experiments.harness.latex import escape
from experiments.harness.report.review import KINDS, Review
from experiments.harness.results import Result

PATH = "results/all.tex"
_SECONDS_TO_COMPILE = 300
_PREAMBLE = r"""% Compile in this folder: pdflatex all.tex
\documentclass{article}
\usepackage[margin=1in]{geometry}
\usepackage{booktabs,graphicx,float}
\renewenvironment{table}[1][]{\par\medskip\noindent\minipage{\linewidth}%
  \expandafter\def\csname @captype\endcsname{table}}{\endminipage\par\medskip}
\renewcommand{\label}[1]{} % Each table is here once for each protocol.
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
    lines = [rf"\input{{../tables/{result.protocol}/{t['label']}.tex}}" for t in result.tables]
    for figure in result.figures:
        path = f"../figures/{result.protocol}/{figure['label']}.pdf"
        lines += [
            r"\begin{figure}[H]\centering",
            rf"\includegraphics[width=\linewidth,height=0.7\textheight,keepaspectratio]{{{path}}}",
            rf"\caption{{{escape(figure['caption'])}}}\end{{figure}}",
        ]
    if result.error:
        lines.append(escape(f"Failed under {result.protocol}: {result.error}") + r"\par")
    return lines


def build_pdf(out: Path, enabled: bool) -> str:
    """Build all.pdf if that is possible, and return a note that says what happened."""
    source = out / PATH
    target = source.with_suffix(".pdf")
    target.unlink(missing_ok=True)  # An earlier one would no longer match the tables.
    if not enabled or not shutil.which("pdflatex"):
        return f"Gathered: {source}" + " (no pdflatex here, so no PDF)" * enabled
    with tempfile.TemporaryDirectory() as scratch:
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        try:
            finished = subprocess.run(
                [*command, f"-output-directory={scratch}", source.name],
                cwd=source.parent,
                env=os.environ | {"SOURCE_DATE_EPOCH": "0"},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_SECONDS_TO_COMPILE,
            )
        except subprocess.TimeoutExpired:
            return f"pdflatex did not finish {source}"
        if finished.returncode:
            log = finished.stdout.decode(errors="replace").splitlines()
            return f"pdflatex failed on {source}: {next((x for x in log if x[:1] == '!'), '')}"
        write_files({target: Path(scratch, target.name).read_bytes()})
    return f"Gathered: {target}"

import shutil
import subprocess

import pytest
from matplotlib.figure import Figure

from experiments.harness.data.samples import Basis
from experiments.harness.findings import Findings
from experiments.harness.report.marked import edition
from experiments.harness.report.review import Review
from experiments.harness.results import Result, Value
from experiments.harness.tables import Num, Table
from experiments.harness.verify.causes import Proposal
from experiments.harness.verify.claims import Claim

PAPER = r"""\documentclass{article}
\usepackage[preprint]{tmlr}
\usepackage{multirow,nosuchpackage}
\title{Weighing Pears}
\author{\name Nobody}
\begin{document}
\maketitle
Pears weigh 0.25 kg~\citep{orchard}, and $\mathbf{40\%}$ are green.\footnote{Of 1{,}200 pears.}

Some are ripe. Ripe pears sink, as Table~\ref{tab:bandwidth} shows.

\begin{table}[t]
\caption{Pears}
\label{tab:bandwidth}
\begin{tabular}{lrr}
Kind & Width & Height \\
\multirow{1}{*}{Bosc} & 7.5 & $7.5$ \\
\end{tabular}
\end{table}

\begin{figure}[t]
\includegraphics[width=0.4\columnwidth]{ }
\includegraphics[width=0.4\columnwidth]{ }
\caption{A pear.}
\label{fig:rmse_trap}
\end{figure}

\begin{equation}
w \le h
\end{equation}

"""
PAPER += "".join(f"Filler number {n}.\n\n" for n in range(30))
PAPER += "\\bibliographystyle{tmlr}\n\\bibliography{refs}\n\\end{document}\n"

# Name -> line, printed value and measured value.
CLAIMS = {
    "weight": (8, "0.25", 0.31),
    "green": (8, "40", 40.2),
    "count": (8, "1,200", 1200),
    "sink": (10, "true", 0),
    "width": (17, "7.5", 7.5),
    "height": (17, "7.5", 9.1),
    "narrow": (29, "true", 1),
}


class Orchard:
    """A small paper, with its ledger and a run."""

    text = PAPER

    def __init__(self, folder):
        self.out, self.path = folder / "out", folder / "source/pears.tex"
        self.path.parent.mkdir()
        self.path.write_text(PAPER)
        lines = edition.without_comments(PAPER)
        self.edition = edition.Edition(edition.digests(lines), {"pears.sink": "pears sink"})
        self.claims = [
            Claim(
                *(f"pears.{name}", "pears", name, printed, f"The {name} of 100% <b>pears_"),
                *("Table bandwidth" if line == 17 else "Text", line),
            )
            for name, (line, printed, _) in CLAIMS.items()
        ]

    def result(self, protocol):
        basis = Basis("M5", 100, is_papers=True)
        values = {name: Value(float(found), basis) for name, (_, _, found) in CLAIMS.items()}
        result = Result("pears", protocol, values, about={"title": "Pears", "kind": "paper"})
        result.provenance = {"commit": "abc123", "data": {"m5": {}}, "shapes": {"m5": "100 pears"}}
        findings, figure = Findings(result, 1), Figure(figsize=(2, 1))
        table = Table("bandwidth", "Our pears.", ["Kind", "Width", "Height"])
        table.row("*Bosc* | <b>$5</b> [a](b)", Num(7.5), Num(9.1))
        findings.table(table, basis)
        findings.figure("rmse_trap", figure, "Our pear.", basis)
        for name, content in findings.files().items():
            (self.out / name).parent.mkdir(parents=True, exist_ok=True)
            (self.out / name).write_bytes(content)
        return result

    def review(self, protocols=("published",)):
        results = {("pears", protocol): self.result(protocol) for protocol in protocols}
        causes = [Proposal("unknown", ["pears.*"], "The scales were wet")]
        manifest = {"arguments": [], "timings": [], "config": {}, "commit": "abc123", "machine": ""}
        return Review.of(self.claims, results, manifest, self.out, causes)


@pytest.fixture
def orchard(tmp_path):
    return Orchard(tmp_path)


@pytest.fixture
def pdf_text(pdflatex):
    reader = shutil.which("pdftotext") or pytest.skip("needs pdftotext")

    def read(path):
        text = subprocess.run([reader, "-raw", path, "-"], capture_output=True, check=True).stdout
        return " ".join(text.decode().split())

    return read

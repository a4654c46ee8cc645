import csv
import io
import math
import subprocess

from experiments.harness.latex import to_latex
from experiments.harness.tables import Formula, Num, Table, to_csv

NAMES = [
    "BREAD/BAKERY",
    "FOODS_3",
    "A&B 50%",
    r"\input{x} #1 $~^",
    "[1] <b>",
    "*Año ρ 牛奶",
    "=SUM(A1)",
]


def _table():
    table = Table("names", " ".join(NAMES), ["Name", Formula(r"\rho", "ρ")], ["Volume"])
    for name in NAMES:
        table.row(name, Num(-1 / 3, ".2f", spread=0.125), Num(math.nan))
    table.block("A&B")
    table.row("last", Num(math.inf), Num(-1e-9, "+.1f"))
    return table


def test_awkward_names_compile(tmp_path, pdflatex):
    (tmp_path / "names.tex").write_bytes(to_latex(_table()))
    document = r"\documentclass{article}\usepackage{booktabs,graphicx}"
    document += r"\begin{document}\input{names}\end{document}"
    command = [pdflatex, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", document]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout


def test_latex_keeps_names_as_text():
    text = to_latex(_table()).decode()
    assert r"A\&B 50\% & $-$0.33 $\pm$ 0.12 & n/a \\" in text
    assert r"\textbackslash{}input\{x\}" in text


def test_csv_is_unrounded_and_holds_no_formula():
    rows = list(csv.DictReader(io.StringIO(to_csv(_table(), "M5").decode())))
    assert [row["Name"] for row in rows] == [*NAMES[:-1], "'=SUM(A1)", "last"]
    assert float(rows[0]["ρ"]) == -1 / 3
    assert (rows[0]["ρ (spread)"], rows[0]["Volume"], rows[0]["data"]) == ("0.125", "", "M5")

"""The marked paper, on a small paper of our own and on the real source."""

import re
import subprocess
from dataclasses import replace

import pytest

from cd.errors import InputError
from experiments.harness.report import compendium, exhibits, pdflatex
from experiments.harness.report.marked import document, edition, placement
from experiments.harness.verify.claims import load_claims

_MARK = re.compile(r"\\OurMark\{\d+\}\{(\w+)\}\{(.*?)\}\{\\Our")
_ALL_MARKS = [
    ("differs", "0.25"),
    ("reproduced", r"40\%"),
    ("reproduced", "1{,}200"),
    ("differs", ""),
    ("reproduced", "7.5"),
    ("differs", "7.5"),
]


def _write(orchard, text=None, pdf=False, protocols=("published",)):
    orchard.path.write_text(text or orchard.text)
    paper = document.open_paper(orchard.path, orchard.out, orchard.edition)
    warnings, written = document.write(paper, orchard.review(protocols), pdf)
    return warnings, written, (orchard.out / document.PATH).read_text()


@pytest.mark.slow
def test_the_pdf_has_the_cover_the_notes_and_our_exhibits(orchard, pdf_text):
    orchard.claims.append(replace(orchard.claims[0], id="pears.lost", printed="0.77"))
    warnings, written, _ = _write(orchard, pdf=True)
    assert "(7 of 8 claims placed)" in written
    assert "pears.lost" in warnings[0]
    text = pdf_text(orchard.out / "results/paper.pdf")
    for words in (
        "Data: 100 pears. Commit: abc123",
        "7.5: ours is 9.10.",
        "0.25: ours is 0.310. The scales were wet.",
        "Cause as in 1.",
        "The narrow of 100%",
        "not the authors’. Our pear.",
        "Ours is Table R1",
        "[orchard]",
        "Not placed: its number is not on its line",
    ):
        assert words in text
    assert "??" not in text
    assert orchard.path.read_text() == orchard.text
    assert [path.name for path in orchard.path.parent.iterdir()] == ["pears.tex"]


def test_each_claim_is_marked_where_it_stands(orchard):
    warnings, _, tex = _write(orchard)
    assert warnings == []
    assert _MARK.findall(tex) == _ALL_MARKS
    assert r"Ripe pears sink\OurMark" in tex
    assert r"\OurNoteHere{7}w \le h" in tex


@pytest.mark.parametrize(
    ("protocols", "marked"), [(("published", "stated"), "published"), (("stated",), "stated")]
)
def test_the_marks_are_published_unless_the_run_lacks_it(orchard, protocols, marked):
    tex = _write(orchard, protocols=protocols)[2]
    assert rf"protocol \textbf{{{marked}}}" in tex
    assert set(re.findall(r"figures/(\w+)/", tex)) == {marked}


def test_comments_line_ends_and_figure_paths_make_no_other_version(orchard):
    text = orchard.text.replace("{ }", "{figs/a.pdf}").replace("\\maketitle", "% 0.25\n\\maketitle")
    text = "\ufeff% A comment\n" + text.replace("shows.", "shows. % 7.5").replace("\n", "\r\n")
    warnings, _, tex = _write(orchard, text)
    assert warnings == []
    assert _MARK.findall(tex) == _ALL_MARKS


@pytest.mark.parametrize(
    ("old", "new", "line", "kept"),
    [
        ("Width & Height", "Height & Width", 16, _ALL_MARKS[:4]),
        ("Kind & Width & Height \\\\\n", "", 16, _ALL_MARKS[:4]),
        ("Pears weigh", "Apples weigh", 8, _ALL_MARKS[3:]),
        ("Some are", "Apples weigh 0.25 kg.\n\nSome are", 10, _ALL_MARKS),
    ],
)
def test_a_revision_is_named_and_its_changes_are_not_marked(orchard, old, new, line, kept):
    warnings, _, tex = _write(orchard, orchard.text.replace(old, new))
    assert "another version" in warnings[0]
    assert f"at line {line}." in warnings[0]
    assert warnings[0] in tex
    assert _MARK.findall(tex) == kept
    assert tex.count("Not placed") == len(_ALL_MARKS) - len(kept)


def test_another_paper_is_refused(orchard):
    with pytest.raises(InputError, match=r"pears\.tex does not hold the version"):
        _write(orchard, orchard.text.replace("Filler", "Other"))
    assert not orchard.out.exists()


def test_the_source_is_never_replaced(orchard):
    source = orchard.out / document.PATH
    source.parent.mkdir(parents=True)
    source.write_text(orchard.text)
    for given in (source, source.parent, orchard.out):
        with pytest.raises(InputError, match="would replace your source"):
            document.open_paper(given, orchard.out, orchard.edition)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("refs.bib", "@misc{orchard, author={A. Grower}, title={On Pears}, year={1999}}"),
        ("pears.bbl", r"\begin{thebibliography}{1}\bibitem[G(1999)]{orchard} On pears."),
    ],
)
def test_references_beside_the_source_are_used(orchard, pdflatex, name, content):
    (orchard.path.parent / name).write_text(content)
    tex = _write(orchard)[2]
    assert "On pears" in tex
    assert r"\citep{orchard}" in tex


@pytest.mark.slow
@pytest.mark.usefixtures("pdflatex")
def test_a_source_that_never_ends_is_stopped_and_leaves_no_old_pdf(orchard, monkeypatch):
    monkeypatch.setattr(pdflatex, "SECONDS", 0.5)
    old = orchard.out / "results/paper.pdf"
    old.parent.mkdir(parents=True)
    old.write_text("outdated")
    with pytest.raises(InputError, match="time limit"):
        _write(orchard, r"\def\again{\again}\again" + orchard.text, pdf=True)
    assert not old.exists()


@pytest.mark.parametrize(
    ("printed", "line", "found"),
    [
        ("4", r"Finding 4b, 14, 4.5, 0.4, $x^4$, $x_{4}$, \ref{a:4}, 4{,}000 and 4\%", [r"4\%"]),
        ("490", "30{,}490 or 30,490", []),
        ("2,845", "2845, 2,845 or 2{,}845", ["2845", "2,845", "2{,}845"]),
        ("0.47", "$-$0.47, $-0.47$, {-}0.47", []),
        ("-0.47", "0.47, 0.1--0.47 and $-$0.47", ["0.47"]),
        ("~12", r"$7$--$12\times$", [r"12\times"]),
        ("0.02", r"$0.23\pm0.02$", ["0.02"]),
        ("3e-36", r"$3 \times 10^{-36}$", [r"3 \times 10^{-36}"]),
        ("<1e-100", r"$p < 10^{-100}$", ["10^{-100}"]),
        ("10 to 15", r"$10^{-6}$ in $10$--$15$", ["10$--$15"]),
    ],
)
def test_a_number_is_found_only_where_it_is_printed(printed, line, found):
    assert [line[start:end] for start, end in placement.occurrences(printed, line)] == found


def test_a_number_that_stands_twice_in_a_text_needs_an_anchor(orchard):
    claim, lines = replace(orchard.claims[0], line=1), ["0.25 or 0.25"]
    same = edition.Alignment({1: 1}, [])
    assert "stands 2 times" in placement.place([claim], lines, same, {})[claim.id]
    assert placement.place([claim], lines, same, {claim.id: 2})[claim.id] == placement.Spot(
        1, 8, 12
    )


def test_every_claim_has_its_place_in_the_real_source(paper_source, tmp_path):
    paper, claims = document.open_paper(paper_source, tmp_path), load_claims()
    assert paper.alignment.changed == []
    spots = placement.place(claims, paper.lines, paper.alignment, paper.anchors)
    assert {name: spot for name, spot in spots.items() if isinstance(spot, str)} == {}
    assert [name for name in paper.anchors if name not in spots or not spots[name].is_exact] == []
    for kind, labels in exhibits.LABELS.items():
        assert re.findall(rf"\\label\{{{kind[:3]}:(\w+)", paper_source.read_text()) == list(labels)


@pytest.mark.slow
def test_a_crowded_margin_keeps_every_note_on_the_page(orchard, pdf_text):
    statement = next(claim for claim in orchard.claims if claim.id == "pears.narrow")
    orchard.claims += [replace(statement, id=f"pears.{n}", says="Crowd") for n in range(120)]
    _write(orchard, pdf=True)
    # pdftotext leaves out what lies off the page. Each is in the margin and in the list.
    assert pdf_text(orchard.out / "results/paper.pdf").count("Crowd") == 2 * 120


@pytest.mark.slow
def test_the_tex_files_compile_by_hand_where_they_lie(orchard, pdflatex):
    _write(orchard)
    (orchard.out / compendium.PATH).write_bytes(compendium.render(orchard.review()))
    for name in ("paper", "all"):
        command = [pdflatex, "-interaction=batchmode", "-halt-on-error", name]
        assert subprocess.run(command, cwd=orchard.out / "results").returncode == 0

"""Reading the paper from a file, a folder or an archive, and compiling what a stranger wrote."""

import gzip
import io
import tarfile
import zipfile

import pytest

from cd.errors import InputError
from experiments.harness.report import pdflatex as tex
from experiments.harness.report.marked import document, source


def _tar(files, links=()):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
        for name, kind, target in links:
            member = tarfile.TarInfo(name)
            member.type, member.linkname = kind, str(target)
            archive.addfile(member)
    return content.getvalue()


def _zip(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def _gzip(files):
    return gzip.compress(next(iter(files.values())))


@pytest.mark.parametrize("pack", [_tar, _zip, _gzip])
def test_an_archive_is_known_by_its_content(orchard, tmp_path, pack):
    archive = tmp_path / "2601.00001v1"
    archive.write_bytes(pack({"src/main.tex": orchard.text.encode(), "a.tex": b"other"}))
    paper = document.open_paper(archive, orchard.out, orchard.edition)
    assert "\n".join(paper.lines) == orchard.text


def test_in_a_folder_the_closest_version_is_taken(orchard):
    (orchard.path.parent / "draft.tex").write_text(orchard.text.replace("0.25", "0.26"))
    paper = document.open_paper(orchard.path.parent, orchard.out, orchard.edition)
    assert paper.alignment.changed == []


@pytest.mark.parametrize("pack", [_tar, _zip])
def test_paths_that_escape_write_nothing(orchard, tmp_path, monkeypatch, pack):
    monkeypatch.chdir(orchard.path.parent)
    files = {"../up.tex": b"x", f"{tmp_path}/absolute.tex": b"x", "main.tex": orchard.text.encode()}
    (tmp_path / "archive").write_bytes(pack(files))
    before = set(tmp_path.rglob("*"))
    document.open_paper(tmp_path / "archive", orchard.out, orchard.edition)
    assert set(tmp_path.rglob("*")) == before


def test_links_are_not_followed(orchard, tmp_path):
    private = tmp_path / "private/notes.bbl"
    private.parent.mkdir()
    private.write_text("private")
    links = [("soft.bbl", tarfile.SYMTYPE, private), ("hard.bbl", tarfile.LNKTYPE, private)]
    (tmp_path / "archive").write_bytes(_tar({"pears.tex": b"x"}, links))
    (orchard.path.parent / "soft.bbl").symlink_to(private)
    (orchard.path.parent / "folder").symlink_to(private.parent)
    for given in (tmp_path / "archive", orchard.path.parent, orchard.path):
        assert list(source.read_texts(given)) == ["pears.tex"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (_gzip({"": bytes(3_000_000)}), "too large"),
        (_tar({"figure.png": bytes(3_000_000)}), "too large"),
        (_zip({f"{n}.tex": bytes(50_000) for n in range(9)}), "too large"),
        (_zip({"a.tex": b"x"}, zipfile.ZIP_BZIP2), "unusual method"),
        (_tar({"a.tex": b"x"})[:-20], "cannot read"),
        (_zip({"a.tex": b"x"})[:-20], "cannot read"),
        (b"%PDF-1.5", "it is a PDF"),
        (b"", "does not hold"),
        (None, "No such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bombs_and_wrong_files_get_a_message(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(source, "_MOST_ARCHIVE_BYTES", 1_000_000)
    monkeypatch.setattr(source, "_MOST_TEXT_BYTES", 200_000)
    if content is not None:
        (tmp_path / "given").write_bytes(content)
    with pytest.raises(InputError, match=message) as raised:
        document.open_paper(tmp_path / "given", tmp_path)
    assert str(tmp_path / "given") in str(raised.value)


def _compile(body):
    return tex.to_pdf(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}".encode(), {}
    )


@pytest.mark.slow
@pytest.mark.usefixtures("pdflatex")
class TestAStrangersSource:
    def test_runs_no_command(self, tmp_path, monkeypatch):
        monkeypatch.setenv("shell_escape", "t")
        pdf = _compile(rf"\immediate\write18{{touch {tmp_path}/ran}}x")
        assert pdf.startswith(b"%PDF")
        assert not (tmp_path / "ran").exists()

    def test_reads_and_writes_only_in_its_folder(self, tmp_path, monkeypatch):
        monkeypatch.setenv("TEXMFOUTPUT", str(tmp_path))
        (tmp_path / "private.tex").write_text("private")
        with pytest.raises(tex.TexError, match="not found"):
            _compile(rf"\input{{{tmp_path}/private.tex}}")
        with pytest.raises(tex.TexError, match="can't write"):
            _compile(rf"\immediate\openout5={tmp_path}/written.tex x")
        assert not (tmp_path / "written.tex").exists()

    def test_cannot_fill_the_disk(self, monkeypatch):
        monkeypatch.setattr(tex, "_MOST_BYTES_WRITTEN", 100_000)
        with pytest.raises(tex.TexError, match="wrote without end"):
            _compile(r"\def\again{\message{and again}\again}\again")

    def test_has_its_error_named_with_the_line(self):
        with pytest.raises(tex.TexError, match=r"Undefined control sequence \(line 3\)"):
            _compile("\n\n\\nosuchcommand")

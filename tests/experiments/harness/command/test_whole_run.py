"""Every experiment at smoke scale with no data, and the report that comes of it."""

import json
import os
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from experiments.harness.report.cells import printed_cells
from experiments.harness.results import load_results
from experiments.harness.verify.claims import load_claims
from experiments.harness.verify.verdicts import check

pytestmark = pytest.mark.slow

PROTOCOLS = ("published", "stated")


def _run(root, folder, *settings):
    command = [sys.executable, str(root / "run_paper.py"), "scale=smoke", "data=simulated"]
    finished = subprocess.run(
        [*command, "cache.dir=cache", *settings], cwd=folder, capture_output=True, text=True
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished


@pytest.fixture(scope="module")
def out(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("smoke")
    finished = _run(root, folder, f"report.record={folder / 'record'}")
    assert "Warning" not in finished.stderr
    assert "about.reads" not in finished.stdout
    return folder


@pytest.fixture(scope="module")
def page(out):
    api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.skip("needs chromium on PATH")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        opened = browser.new_page(viewport={"width": 1300, "height": 900})
        opened.problems = []
        opened.on("pageerror", opened.problems.append)
        opened.on("request", lambda r: r.url.startswith("http") and opened.problems.append(r.url))
        opened.goto((out / "results/report.html").as_uri())
        yield opened
        browser.close()


def test_every_label_of_the_paper_is_written(out, paper_source):
    labels = re.findall(r"\\label\{(tab|fig):(\w+)\}", paper_source.read_text())
    assert [kind for kind, _ in labels].count("tab") == 22
    assert len(labels) == 22 + 12
    patterns = {"tab": ["tables/{}/{}.tex", "tables/{}/{}.csv"], "fig": ["figures/{}/{}.pdf"]}
    paths = [
        p.format(x, label) for kind, label in labels for p in patterns[kind] for x in PROTOCOLS
    ]
    assert [path for path in paths if not (out / path).is_file()] == []


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_some_experiment_yields_every_claim(out, protocol):
    results = load_results(out)
    yielded = {key: {*result.values, *result.skipped} for key, result in results.items()}
    claims = load_claims()
    assert len(claims) > 500
    assert [c.id for c in claims if c.value not in yielded.get((c.experiment, protocol), ())] == []


def test_simulated_results_are_marked_and_unchecked(out):
    claims = pd.read_csv(out / "results/claims.csv")
    assert set(claims.verdict[claims.simulated]) == {"not_checked"}
    assert claims.verdict[claims.experiment == "falsification"].ne("not_checked").any()
    for result in load_results(out).values():
        captions = [exhibit["caption"] for exhibit in result.tables + result.figures]
        if result.provenance["data"]:
            assert any(caption.startswith("SIMULATED DATA") for caption in captions)


def test_each_printed_cell_finds_its_place_in_our_table(out):
    results, claims = load_results(out), load_claims()
    placed, expected = [], []
    for result in results.values():
        own = [
            check(c, result.protocol, result) for c in claims if c.experiment == result.experiment
        ]
        for table in result.tables:
            placed += [c.claim.id for cell in printed_cells(table, own).values() for c in cell]
            place = f"Table {table['label']}"
            expected += [
                c.claim.id
                for c in own
                if c.claim.place == place and c.measured == c.measured and not c.claim.repeat_of
            ]
    assert len(placed) > 600
    assert "dict_robustness.cubic.henrici_departure" not in placed
    # A sample's size stands in a row's label, which is no number.
    assert [name for name in set(expected) - set(placed) if not name.endswith(".series")] == []


def test_the_report_opens_with_computed_conclusions(out, page):
    claims = pd.read_csv(out / "results/claims.csv").query("protocol == 'published'")
    telling = claims.verdict[claims.informative]
    opening = page.locator(".overview").inner_text()
    assert f"{(telling == 'reproduced').sum()} of the {len(telling)} checks" in opening
    assert load_results(out)["readings", "published"].sentences[-1] in opening
    assert claims.cause.notna().equals(claims.verdict == "differs")
    assert page.locator(".cause tbody tr").count() == claims.cause.count()


def test_every_table_and_figure_compiles(out, pdflatex):
    assert (out / "results/all.pdf").read_bytes().startswith(b"%PDF")
    gathered = (out / "results/all.tex").read_text()
    assert [
        p.name for p in (out / "tables/published").glob("*.tex") if p.name not in gathered
    ] == []


def test_the_real_paper_compiles_with_every_claim_marked(root, out, paper_source, pdflatex):
    printed = _run(root, out, "report.only=true", f"report.paper={paper_source}").stdout
    assert f"paper.pdf ({len(load_claims()):,} of {len(load_claims()):,} claims placed)" in printed
    assert (out / "results/paper.pdf").read_bytes().startswith(b"%PDF")
    assert (out / "results/paper.tex").read_text().count(r"\OurFigure{figures/") == 12


def test_figures_embed_their_fonts(out):
    figures = {path.name: path.read_bytes() for path in out.glob("figures/*/*.pdf")}
    assert len(figures) >= 12
    assert [name for name, pdf in figures.items() if b"/FontFile2" not in pdf] == []


def test_a_second_clean_run_gives_the_same_bytes(root, out, tmp_path):
    chosen = (
        "scale_validation,structural_baselines,cost_ratio,edmd_spectral,calendar_noise,favorita"
    )
    _run(root, tmp_path, f"experiment=[{chosen}]", "protocol=stated", "report.pdf=false")
    paths = [path.relative_to(tmp_path) for path in tmp_path.glob("[tf]*/stated/*")]
    assert len(paths) > 10
    assert [p for p in paths if (tmp_path / p).read_bytes() != (out / p).read_bytes()] == []


def test_the_record_names_no_path_of_this_machine(root, out):
    texts = [
        (out / "record" / name).read_text() for name in ("README.md", "manifest.json", "claims.csv")
    ]
    assert not any(str(path) in text for text in texts for path in (out, root))
    assert json.loads(texts[1])["format_version"] == 1
    pictures = re.findall(r"!\[\w+\]\((.+)\)", texts[0])
    assert pictures
    assert set(pictures) <= set(os.listdir(out / "record"))


def test_the_record_shows_all_the_papers_tables_and_figures(out):
    assert (out / "record/tables.md").read_text().count("\n## Table ") == 22
    pictures = re.findall(r"!\[\w+\]\((.+)\)", (out / "record/figures.md").read_text())
    assert len(pictures) == 12
    assert max((out / "record" / name).stat().st_size for name in pictures) < 100_000


def test_the_page_is_whole_and_needs_nothing_else(page):
    assert page.problems == []
    headings = page.locator("h2").evaluate_all("all => all.map(h => h.id)")
    assert headings == [
        "conclusions",
        "mismatches",
        "headlines",
        "audit",
        "paper",
        "ours",
        "provenance",
    ]
    assert page.locator("img").evaluate_all("a => a.length > 12 && a.every(i => i.naturalWidth)")
    dead = "all => all.map(a => a.hash.slice(1)).filter(id => !document.getElementById(id))"
    assert page.locator("a").evaluate_all(dead) == []
    assert "SIMULATED DATA" in page.locator(".warning").first.inner_text()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_page_filters_by_verdict(out, page):
    claims = pd.read_csv(out / "results/claims.csv").query("protocol == 'published'")
    page.select_option("#under", label="published")
    for verdict in ("differs", "reproduced"):
        page.select_option("#verdict", verdict)
        shown = page.locator("section tr.claim:visible").evaluate_all("all => all.map(r => r.id)")
        assert shown
        assert set(shown) == set(claims.id[claims.verdict == verdict])


def test_names_stay_text_on_the_page(clean):
    html = (clean.out / "results/report.html").read_text()
    assert "&lt;b&gt;A&amp;B 50%&lt;/b&gt;" in html
    assert "<b>A&B" not in html

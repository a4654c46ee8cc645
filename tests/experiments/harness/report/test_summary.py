"""What the report and the record say of a run."""

import markdown
from PIL import Image

from experiments.harness.data.samples import Basis
from experiments.harness.report import conclusions, data_used, exhibits, record
from experiments.harness.results import Result, Value
from experiments.harness.verify.claims import Claim
from experiments.harness.verify.verdicts import Check

_PART = "2,147 M5 series over 1,941 days (a part of the paper's data)"


def _result(name, simulated=False, **shapes):
    provenance = {"shapes": shapes, "data": dict.fromkeys(shapes), "scale": "paper"}
    return Result(name, "published", simulated=simulated, provenance=provenance)


def test_the_data_is_named_with_the_few_experiments_that_had_it():
    results = [_result(name, m5=_PART) for name in "abc"]
    results.append(_result("benchmark", m5_catalog="30,490 M5 series"))
    assert data_used.in_words(results) == f"Data: {_PART}; 30,490 M5 series, only in benchmark."
    results[0].provenance["scale"] = "smoke"
    assert "At scale=smoke" in data_used.in_words(results)


def test_only_a_stand_in_for_the_papers_data_raises_the_banner():
    results = [_result("a", m5=_PART), _result("replication", True, promotions="90 simulated")]
    assert data_used.lacking_real_data(results) == []
    results.append(_result("b", True, m5=_PART, favorita="45 simulated series"))
    assert data_used.lacking_real_data(results) == ["b"]
    assert "45 simulated series in place of Favorita" in data_used.in_words(results)


def test_open_claims_are_counted_with_those_that_wait_on_favorita():
    result = _result("both", m5=_PART, favorita="9 Favorita series (a part of the paper's data)")
    cases = [("M5", "inconclusive"), ("Favorita", "not_checked"), ("M5", "differs")]
    result.values = {data: Value(1.0, Basis(data, 9, False)) for data, _ in cases}
    cases.append(("run_time", "not_checked"))
    checks = [
        Check(Claim(name, "both", name, "1", "", "", 1), "published", verdict, "")
        for name, verdict in cases
    ]
    assert conclusions.unsettled(checks, [result]) == (
        "Under published, 3 of the 4 claims are left open: 1 inconclusive and 2 not checked. "
        "Of those, 1 wait on the full Favorita data."
    )
    result.provenance["shapes"]["favorita"] = "2,845 Favorita series (all of the paper's data)"
    assert "Favorita" not in conclusions.unsettled(checks, [result])


def test_a_caption_leaves_out_what_the_one_above_it_says():
    figure = {"label": "a", "caption": "SIMULATED DATA. Stock. Sample: 9. Protocol: published."}
    table = {"label": "a", "caption": "SIMULATED DATA. Stock. Saved. Sample: 9.", "header": []}
    result = Result("a", "published", figures=[figure], tables=[table])
    assert exhibits.new_in(figure, result, result) == "SIMULATED DATA. Stock. Sample: 9."
    assert exhibits.new_in(table, result, result) == "SIMULATED DATA. Saved."


def test_the_record_shows_the_papers_tables_and_figures(orchard, tmp_path):
    review = orchard.review()
    review.manifest["arguments"] = ["data.dir=/private", "experiment=[a,b]", "out=/private"]
    record.write(review, tmp_path / "record")
    pages = {
        page.stem: markdown.markdown(page.read_text(), extensions=["tables", "fenced_code"])
        for page in (tmp_path / "record").glob("*.md")
    }
    assert "python run_paper.py 'experiment=[a,b]'\n" in pages["README"]
    assert "Table 2: Pears" in pages["tables"]
    assert "9.10<br><em>7.5</em> ≠" in pages["tables"]
    assert "<td>*Bosc* | &lt;b&gt;&#36;5&lt;/b&gt; [a](b)</td>" in pages["tables"]
    assert 'src="rmse_trap_published.png"' in pages["figures"]
    with Image.open(tmp_path / "record/rmse_trap_published.png") as picture:
        assert picture.mode == "P"

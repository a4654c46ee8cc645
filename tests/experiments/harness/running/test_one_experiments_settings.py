"""Resizing one experiment leaves the others on the paper's samples, and in the cache."""

import pytest

from experiments.harness.command.cli import main
from experiments.harness.results import load_results

MODULE = """
from experiments.harness.data.samples import synthetic

def run(study, out):
    basis = synthetic(1, study.as_in_paper)
    out.record(basis, {"size": study.of(study.settings.reads).settings.size})
"""
SETTINGS = {
    "resized": "reads: resized\nsize: 1",
    "apart": "reads: apart\nsize: 1",
    "reader": "reads: resized",
    "declarer": "reads: resized",
    "interpolator": "reads: interpolator\nsize: ${experiments.resized.size}",
}


@pytest.mark.slow
def test_an_override_reaches_only_those_that_read_it(tmp_path, monkeypatch, capsys):
    (tmp_path / "experiment").mkdir()
    (tmp_path / "sized_experiment.py").write_text(MODULE)
    for name, text in SETTINGS.items():
        reads = ["resized"] * (name == "declarer")
        about = f"about: {{title: {name}, module: sized_experiment, reads: {reads}}}\n"
        (tmp_path / "experiment" / f"{name}.yaml").write_text(about + text)
    monkeypatch.syspath_prepend(str(tmp_path))

    def run(*overrides):
        chosen = f"experiment=[{','.join(SETTINGS)}]", "protocol=published", "scale=paper"
        folders = f"--config-dir={tmp_path}", f"out={tmp_path}", f"cache.dir={tmp_path / 'cache'}"
        assert main([*chosen, *folders, "data=simulated", "report.pdf=false", *overrides]) == 0
        values = {name: r.values["size"] for (name, _), r in load_results(tmp_path).items()}
        return {name: (value.value, value.basis.is_papers) for name, value in values.items()}

    assert run() == dict.fromkeys(SETTINGS, (1, True))
    capsys.readouterr()
    assert run("experiments.resized.size=2") == dict.fromkeys(SETTINGS, (2, False)) | {
        "apart": (1, True)
    }
    assert "cached  apart" in capsys.readouterr().out
    assert run() == dict.fromkeys(SETTINGS, (1, True))
    said = capsys.readouterr().out
    assert "cached  declarer" in said and "computed  reader" in said
    assert "Add resized to about.reads in reader.yaml" in said

    # An edit of the file is no override, and must be noticed as well.
    resized = tmp_path / "experiment/resized.yaml"
    resized.write_text(resized.read_text().replace("size: 1", "size: 3"))
    assert {name for name, (size, _) in run().items() if size != 3} == {"apart"}

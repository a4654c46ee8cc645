import pytest

from cd.errors import InputError
from experiments.harness.running import discovery
from experiments.harness.running.discovery import experiment_module
from experiments.harness.settings.config import about, options


def test_every_experiment_has_its_module(root):
    for name, path in options("experiment").items():
        module = experiment_module(name, about(path))
        assert "def run(" in (root / f"{module.replace('.', '/')}.py").read_text("utf-8")


def test_where_a_new_module_is_looked_for(tmp_path, monkeypatch):
    def write(path):
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).touch()

    monkeypatch.setattr(discovery, "_EXPERIMENTS", tmp_path)
    with pytest.raises(InputError, match="has no module"):
        experiment_module("mine", {})
    write("costs/mine.py")
    assert experiment_module("mine", {}) == "experiments.costs.mine"
    write("kernels/mine.py")
    with pytest.raises(InputError, match="Rename one"):
        experiment_module("mine", {})
    write("mine.py")
    assert experiment_module("mine", {}) == "experiments.mine"
    assert experiment_module("mine", {"module": "elsewhere"}) == "elsewhere"

"""The project installed outside its checkout, and extended as the manual says."""

import os
import re
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture
def clone(root, tmp_path):
    if not (root / ".git").exists():
        pytest.skip("needs a git checkout")
    subprocess.run(["git", "clone", "--quiet", root, tmp_path / "clone"], check=True)
    return tmp_path / "clone"


def _run(command, folder, path):
    environment = os.environ | {"PYTHONPATH": str(path)}
    finished = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_commands_find_their_files(clone, tmp_path, source):
    site, requirement = tmp_path / "site", f"git+{clone.as_uri()}"
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, clone], check=True)
        requirement = next(tmp_path.glob("*.whl"))
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, requirement], check=True)
    shutil.copy(clone / "examples/simulated_sales.csv", tmp_path)
    shutil.rmtree(clone)
    where = "from experiments.harness.settings.config import CONFIG_DIR; print(CONFIG_DIR)"
    assert _run([sys.executable, "-c", where], tmp_path, site).strip() == str(site / "configs")
    settings = [
        "experiment=scale_validation",
        "protocol=published",
        "scale=smoke",
        "data=simulated",
    ]
    assert "Median wMAPE" in _run([site / "bin/run-paper", *settings], tmp_path, site)
    assert (tmp_path / "tables/published/scale_validation.tex").is_file()
    if source == "wheel":
        _run(
            [site / "bin/cd-plan", "forecast", "simulated_sales.csv", "--out", "plan"],
            tmp_path,
            site,
        )
        assert (tmp_path / "plan/forecast.csv").is_file()


def test_the_manuals_new_baseline_and_experiment_run(clone):
    manual = (clone / "docs/development/extending.md").read_text()
    files = re.findall(r"`([\w/.]+)`:\n\n```(?:python|yaml)\n(.*?)```", manual, re.DOTALL)
    assert len(files) == 4
    for path, content in files:
        (clone / path).write_text(content)
    settings = ["experiment=[reliability,my_volume]", "experiment.methods=[cd,last_value]"]
    settings += ["scale=smoke", "protocol=published", "data=simulated", "report.pdf=false"]
    _run([sys.executable, "run_paper.py", *settings], clone, clone)
    assert "Last value" in (clone / "tables/published/reliability.tex").read_text()
    assert "Moving average" in (clone / "tables/published/my_volume.tex").read_text()


def test_compiled_code_runs_with_nowhere_to_keep_it(clone, tmp_path, monkeypatch):
    # Files in the way, since permissions do not stop a privileged user.
    for package in [path.parent for path in (clone / "cd").rglob("__init__.py")]:
        (package / "__pycache__").touch()
    (tmp_path / "home").touch()
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for variable in ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(variable, raising=False)
    program = (
        "import numba; from cd.detrending import detrend; print(detrend([[2.0] * 9]).values.mean())"
    )
    assert float(_run([sys.executable, "-c", program], tmp_path, clone)) == pytest.approx(2)

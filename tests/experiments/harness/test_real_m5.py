"""The harness on real M5, against the authors' saved values and the printed medians."""

import pandas as pd
import pytest

from experiments.harness.command.cli import main

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def out(real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    paths = [f"data.dir={real_data}", f"out={folder}", f"cache.dir={folder / 'cache'}"]
    assert main(["experiment=scale_validation", "verify.strict=true", *paths]) == 0
    return folder


def _cd(out, protocol):
    scores = pd.read_parquet(out / f"results/{protocol}/scale_validation/scores.parquet")
    return scores[scores.method == "cd"].set_index("series")


def test_inventory_matches_the_authors_saved_values(out, reference_dir):
    saved = pd.read_csv(reference_dir / "m5_series_inventory.csv").query("method == 'cd'")
    ours = _cd(out, "published").loc[saved.item_id + "_" + saved.store_id]
    for metric in saved.columns[3:]:
        assert ours[metric].tolist() == pytest.approx(saved[metric].tolist(), rel=0.01)


def test_published_reproduces_the_headline_medians(out):
    claims = pd.read_csv(out / "results/claims.csv")
    chosen = claims.query(
        "experiment == 'scale_validation' and headline and protocol == 'published'"
    )
    assert chosen.verdict.tolist() == ["reproduced"] * 3


def test_stated_certifies_every_series_and_forecasts_the_volume(out):
    scores = _cd(out, "stated")
    assert scores.converged.eq(1).all()
    assert scores.forecast_units.sum() / scores.actual_units.sum() == pytest.approx(1, abs=0.1)

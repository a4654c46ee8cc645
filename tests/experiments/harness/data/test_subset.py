"""The subset of a larger, shuffled data set is the very data that the record had."""

import csv
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml

from cd.data.favorita import load_favorita
from cd.data.m5 import load_m5
from cd.data.simulated import write_simulated_favorita, write_simulated_m5
from cd.errors import InputError
from experiments.harness.data import subset
from experiments.harness.data.samples import Basis
from experiments.harness.fits.fit_cache import panel_digest
from experiments.harness.results import Result, Value, load_results
from experiments.harness.running import agreement

SALES, LABELS = "sales_train_evaluation.csv", 6
CHANNELS = ("event", "snap", "price_cut")


def edit(path, change):
    change(pd.read_csv(path, dtype=str)).to_csv(path, index=False)


def shuffled(table):
    return table.sample(frac=1, random_state=0)


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    """``public`` has everything. ``recorded`` is a part of it, cut here with pandas."""
    root = tmp_path_factory.mktemp("world")
    public, recorded = root / "public", root / "recorded"
    write_simulated_m5(public / "m5", 30, 200, 1)
    write_simulated_favorita(public / "favorita", 12, 200, 1)
    for path in [*public.glob("*/SIMULATED.txt"), public / "m5/sales_train_validation.csv"]:
        path.unlink()
    shutil.copytree(public, recorded)
    shutil.copytree(public / "m5", recorded / "m5_catalog")
    edit(recorded / "m5" / SALES, lambda t: t.iloc[::-2])
    edit(recorded / "m5_catalog" / SALES, lambda t: t.drop(columns=t.columns[LABELS:-120]))

    def some_pairs(table):
        pair = table.item_nbr + "_" + table.store_nbr
        return table[pair.isin(pair.unique()[:5]) & (table.date > table.date.min())]

    edit(recorded / "favorita/train.csv", some_pairs)
    train = pd.read_csv(recorded / "favorita/train.csv", dtype=str)
    listed = {
        key: {"first_day": first, "last_day": 200, "series": " ".join(load_m5(recorded / key).ids)}
        for key, first in (("m5", 1), ("m5_catalog", 81))
    }
    listed["favorita"] = {
        "first_date": train.date.min(),
        "last_date": train.date.max(),
        "series": " ".join((train.item_nbr + "_" + train.store_nbr).unique()),
    }
    for key, part in listed.items():
        own = subset._cut_part(key, part, recorded / key, root / "cache")
        part["sales_sha256"] = (own / "sales.sha256").read_text()
    (root / "series.yaml").write_text(yaml.safe_dump(listed, sort_keys=False))
    for name in (f"m5/{SALES}", "m5/sell_prices.csv", "favorita/train.csv"):
        edit(public / name, shuffled)
    return root


@pytest.fixture
def data(world, tmp_path, monkeypatch):
    monkeypatch.setattr(subset, "LIST", world / "series.yaml")
    return shutil.copytree(world / "public", tmp_path / "public")


def cut(data, m5="m5", favorita="favorita"):
    given = {"m5": data / m5, "m5_catalog": data / m5, "favorita": favorita and data / favorita}
    return subset.cut(given, data.parent / "cache")


@pytest.mark.parametrize("layout", ["kaggle", "organisers"])
def test_the_panels_are_those_of_the_record(world, data, layout):
    if layout == "organisers":
        edit(data / "m5" / SALES, lambda t: t.drop(columns="id"))
        edit(data / "m5/calendar.csv", lambda t: t.drop(columns="d"))
    shutil.make_archive(data / "m5", "zip", data / "m5")
    kept = cut(data, "m5.zip")
    assert not kept.warnings and list(kept.same_sales.values()) == [True] * 3
    loaders = {
        "m5": [lambda folder: load_m5(folder, CHANNELS)],
        "m5_catalog": [lambda folder: load_m5(folder, CHANNELS)],
        "favorita": [load_favorita, lambda folder: load_favorita(folder, 3, 1, "shared")],
    }
    for key, folder in kept.folders.items():
        for load in loaders[key]:
            assert panel_digest(load(folder)) == panel_digest(load(world / "recorded" / key))


def test_a_missing_series_or_day_of_the_sample_is_named(world, data):
    lost = load_m5(world / "recorded/m5").ids[3]
    edit(data / "m5" / SALES, lambda t: t[t.item_id + "_" + t.store_id != lost].iloc[:, :-2])
    with pytest.raises(InputError, match=rf"1 of the 15 series \({lost}\) and 2 of the days"):
        cut(data)
    assert not list(data.parent.glob("cache/subset/*"))


def test_the_sample_is_cut_without_the_other_parts(world, data):
    shutil.copy(world / "recorded/m5" / SALES, data / "m5")
    kept = cut(data, favorita=None)
    assert kept.same_sales == {"m5": True} and kept.folders["favorita"] is None
    assert kept.folders["m5_catalog"] == kept.folders["m5"]
    assert "15 of the 30 series" in kept.warnings[0] and "lacks favorita" in kept.warnings[1]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda t: t.assign(store_nbr="999"), r"lacks 5 of the 5 item-store pairs \(\d+_\d+"),
        (lambda t: t[t.date < t.date.max()], "has these pairs from"),
    ],
)
def test_what_favorita_lacks_is_named(data, change, said):
    edit(data / "favorita/train.csv", change)
    kept = cut(data)
    assert kept.folders["favorita"] is None and re.search(said, kept.warnings[0])


def test_simulated_data_and_other_sales_do_not_pass(data):
    assert cut(data).same_sales["m5"]
    edit(data / "m5" / SALES, lambda t: t.assign(d_3="77"))
    (data / "favorita/SIMULATED.txt").touch()
    kept = cut(data)
    assert kept.same_sales == {"m5": False, "m5_catalog": True}
    assert "other sales" in kept.warnings[0] and "simulated" in kept.warnings[1]
    (data / "m5/SIMULATED.txt").touch()
    with pytest.raises(InputError, match="holds simulated data"):
        cut(data)


def test_a_damaged_copy_is_cut_again(data):
    path = cut(data).folders["m5"] / SALES
    whole = path.read_bytes()
    path.write_bytes(whole[: whole.rindex(b"\n", 0, -1) + 1])
    assert (cut(data).folders["m5"] / SALES).read_bytes() == whole


def test_the_shipped_lists():
    lists = {key: subset._ids(part) for key, part in subset.read_yaml(subset.LIST).items()}
    assert [len(set(ids)) for ids in lists.values()] == [2_147, 30_490, 9]
    assert set(lists["m5"]) < set(lists["m5_catalog"])


def test_the_shipped_values_are_those_of_the_record():
    with (agreement.RECORD / "claims.csv").open(encoding="utf-8") as file:
        claims = [c for c in csv.DictReader(file) if c["measured"] and c["simulated"] == "false"]
    shipped = agreement._recorded()
    ours = [shipped[c["experiment"], c["protocol"], c["value"]][0] for c in claims]
    assert len(ours) > 1000
    np.testing.assert_allclose(ours, [float(c["measured"]) for c in claims], rtol=1e-5)


@pytest.fixture
def record(tmp_path, monkeypatch):
    monkeypatch.setattr(agreement, "VALUES", tmp_path / "values.csv")

    def write(results):
        assert agreement.record_files(results, tmp_path) == {}
        ((path, content),) = agreement.record_files(results, agreement.RECORD).items()
        path.write_bytes(content)

    return write


def test_values_are_compared_only_like_with_like(record):
    m5, origin = Basis("M5", 10, False), {"subset": "recorded", "scale": "paper"}

    def result(changed=(), **values):
        values = {k: v if isinstance(v, Value) else Value(v, m5) for k, v in values.items()}
        return [Result("e", "stated", values, provenance=origin, changed=list(changed))]

    record(result(a=1.0, b=np.inf, c=np.nan, d=2.0))
    same = result(a=1.0005, b=np.inf, c=np.nan, d=Value(2.2, m5, 1.9, 2.5, stochastic=True))
    assert "agrees with the record: all 4 values" in agreement.sentences(same)[0]
    said = agreement.sentences(result(a=1.002, b=9.0, c=0.0, d=Value(2.2, m5, 1.9, 2.5)))
    assert "4 of the 4 values" in said[0] and "a (stated) is 1.002 here and 1 in" in said[1]
    smaller, simulated = Basis("M5", 9, False), Basis("M5", 10, False, simulated=True)
    said = agreement.sentences(result(a=Value(1.0, smaller), d=Value(2.0, simulated), new=1.0))
    assert said[0].startswith("No value")
    assert "1 on another sample, 1 on simulated data, 1 that it does not have" in said[1]
    assert "under changed settings" in agreement.sentences(result(["horizon=7"], a=5.0))[1]
    assert agreement.sentences([Result("e", "stated")]) == []


@pytest.mark.slow
def test_a_run_says_whether_it_agrees(world, data, workspace, record, capsys):
    def run(*settings):
        code = workspace.call("scale=paper", "scale.bootstrap=2", "engine.workers=1", *settings)
        return code, "".join(capsys.readouterr())

    assert run(f"data.dir={world / 'recorded'}")[0] == 0
    record(load_results(workspace.out).values())
    fits, on_subset = workspace.fits(), (f"data.dir={data}", "data.subset=recorded")
    code, said = run(*on_subset)
    assert code == 0 and "This run agrees with the record" in said
    assert workspace.fits() == fits
    edit(data / "m5" / SALES, lambda t: t.assign(d_200="77"))
    assert "does not agree with the record" in run(*on_subset)[1]
    for wrong, why in (("data=simulated", "Leave one out"), ("data.subset=all", "Valid: null")):
        code, said = run(*on_subset, wrong)
        assert code == 2 and why in said

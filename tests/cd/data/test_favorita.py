import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from cd.data import favorita_sales
from cd.data.favorita import draw_favorita, favorita_files, has_favorita, load_favorita, load_oil
from cd.data.simulated import write_simulated_favorita
from cd.errors import InputError


def assert_matches_pandas(folder, span, holidays):
    panel = load_favorita(folder, span=span, holidays=holidays)
    train = pd.read_csv(folder / "train.csv", parse_dates=["date"], dtype={"onpromotion": str})
    stores = pd.read_csv(folder / "stores.csv", index_col="store_nbr")
    family = pd.read_csv(folder / "items.csv", index_col="item_nbr").family
    events = pd.read_csv(folder / "holidays_events.csv", parse_dates=["date"])
    events = events[~events.transferred & (events.type != "Work Day")]
    pairs = train.groupby(["item_nbr", "store_nbr"], sort=False)
    assert len(panel) == len(pairs)
    for row, ((item, store), records) in enumerate(pairs):
        days = pd.date_range(records.date.min(), (records if span == "own" else train).date.max())
        records = records.set_index("date").reindex(days)
        own = events
        if holidays == "by_store":
            places = {"National Ecuador", f"Regional {stores.state[store]}"}
            places.add(f"Local {stores.city[store]}")
            own = events[(events.locale + " " + events.locale_name).isin(places)]
        start = panel.start[row]
        promotion, holiday = panel.calendar.patterns[panel.calendar.pattern_of[row]]
        assert (panel.ids[row], panel.labels["category"][row]) == (f"{item}_{store}", family[item])
        assert panel.first_date[row] + start == days[0]
        assert_allclose(panel.demand[row, start:], records.unit_sales.fillna(0))
        assert_array_equal(promotion[start:], records.onpromotion == "True")
        assert_array_equal(holiday[start:], days.isin(own.date))
        assert not np.any([panel.demand[row, :start], promotion[:start], holiday[:start]])
    return panel


@pytest.mark.parametrize("holidays", ["all", "by_store"])
@pytest.mark.parametrize("span", ["own", "shared"])
def test_every_series_matches_pandas(favorita, small_blocks, span, holidays):
    panel = assert_matches_pandas(favorita, span, holidays)
    assert panel.demand.min() < 0 and panel.start.min() == 0 and panel.horizon == 0
    assert (len(set(panel.first_date)) == 1) == (span == "shared")


@pytest.mark.parametrize(("span", "holidays"), [("own", "all"), ("shared", "by_store")])
def test_real_pairs_match_pandas(real_data, span, holidays):
    if not (real_data / "favorita").exists():
        pytest.skip("needs the real Favorita data")
    assert len(assert_matches_pandas(real_data / "favorita", span, holidays)) == 9


def test_named_holidays_follow_transfers_and_cities(favorita):
    panel = load_favorita(favorita, span="shared", holidays="by_store")
    dates = (panel.first_date[0] + np.arange(panel.n_days)).astype(str)
    moved = panel.holidays.channel("Batalla de Pichincha")[0]
    assert dates[moved > 0].tolist() == ["2017-05-26"]
    local = panel.holidays.channel("Fundacion de Quito").any(axis=1)
    assert_array_equal(local, panel.labels["store"] == "1")


def test_sampler_draws_items_then_pairs(tmp_path, small_blocks):
    write_simulated_favorita(tmp_path, 90, 200, seed=1)
    train = pd.read_csv(tmp_path / "train.csv", dtype={"onpromotion": str})
    items = np.random.RandomState(7).choice(list(set(train.item_nbr)), 10, replace=False)
    pairs = train[train.item_nbr.isin(items)][["item_nbr", "store_nbr"]].drop_duplicates()
    expected = [f"{item}_{store}" for item, store in pairs.sample(10, random_state=7).to_numpy()]
    assert load_favorita(tmp_path, n_pairs=10, seed=7).ids.tolist() == expected


def test_filter_keeps_30_records_over_80_days(favorita):
    days_of_store = {1: [*range(29), 79], 2: [*range(28), 79], 3: [*range(29), 78]}
    rows = [
        f"{np.datetime64('2017-01-01') + day},{store},100000,1.5,True\n"
        for store, days in days_of_store.items()
        for day in days
    ]
    header = "date,store_nbr,item_nbr,unit_sales,onpromotion\n"
    (favorita / "train.csv").write_text(header + "".join(rows))
    assert load_favorita(favorita).ids.tolist() == ["100000_1"]
    (favorita / "train.csv").write_text(header + "".join(rows[1:]))
    with pytest.raises(InputError, match="none of the 3 pairs drawn has 30 records"):
        load_favorita(favorita)


def test_gzip_with_a_byte_order_mark_and_crlf(favorita, assert_same_panel):
    expected, train = load_favorita(favorita), favorita / "train.csv"
    content = b"\xef\xbb\xbf" + train.read_bytes().replace(b"\n", b"\r\n")
    train.unlink()
    (favorita / "train.csv.gz").write_bytes(gzip.compress(content))
    assert_same_panel(load_favorita(favorita), expected)
    assert favorita / "train.csv.gz" in favorita_files(favorita)


@pytest.mark.parametrize("packing", ["plain", "gzip", "zip"])
def test_a_whole_file_counts_as_whole_however_it_is_packed(
    favorita, tmp_path, monkeypatch, packing
):
    train = favorita / "train.csv"
    content = train.read_bytes()
    if packing == "gzip":
        (favorita / "train.csv.gz").write_bytes(gzip.compress(content))
    if packing == "zip":
        with zipfile.ZipFile(favorita / "train.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(train, "train.csv")
    if packing != "plain":
        train.unlink()
    n_rows = content.count(b"\n") - 1
    for needed, is_whole in ((n_rows, True), (n_rows + 1, False), (n_rows, True)):
        monkeypatch.setattr("cd.data.favorita._ROWS_WHEN_WHOLE", needed)
        assert draw_favorita(favorita, 5, 42, "own", "all", tmp_path / "cache")[1] is is_whole


def test_cache(favorita, tmp_path, monkeypatch, set_cell, assert_same_panel):
    expected = load_favorita(favorita, span="shared", holidays="by_store")
    reads, read = [], favorita_sales._read_selection
    monkeypatch.setattr(favorita_sales, "_read_selection", lambda *a: reads.append(a) or read(*a))
    cache = tmp_path / "cache"

    def load(**options):
        return load_favorita(
            favorita, span="shared", holidays="by_store", cache_dir=cache, **options
        )

    load_favorita(favorita, cache_dir=cache)
    assert_same_panel(load(), expected)
    assert len(reads) == 1
    (entry,) = cache.glob("*.npz")
    for size in (0, 2, 3000):
        entry.write_bytes(entry.read_bytes()[:size])
        assert_same_panel(load(), expected)
    damaged = bytearray(entry.read_bytes())
    damaged[damaged.rindex(b"PK\x01\x02") + 8] ^= 1  # The zip's flag for "encrypted".
    entry.write_bytes(damaged)
    assert_same_panel(load(), expected)
    assert len(reads) == 5
    assert load(n_pairs=5).ids.tolist() != load(n_pairs=5, seed=1).ids.tolist()
    set_cell(favorita / "train.csv", 2, "unit_sales", "999")
    assert load().demand.max() == 999


@pytest.mark.parametrize(
    ("file", "line", "column", "value", "problem"),
    [
        ("train.csv", 3000, "unit_sales", "", "is blank"),
        ("train.csv", 3000, "unit_sales", "inf", "not a finite number"),
        ("train.csv", 3000, "onpromotion", "maybe", "not True, False or blank"),
        ("train.csv", 3000, "date", "2017-02-30", "not a date"),
        ("train.csv", 3000, "store_nbr", "-1", "not a whole number"),
        ("holidays_events.csv", 3, "type", "Fiesta", "not one of Holiday"),
        ("stores.csv", 3, "store_nbr", "1", "appears a second time"),
    ],
)
def test_bad_cell(favorita, set_cell, small_blocks, file, line, column, value, problem):
    set_cell(favorita / file, line, column, value)
    with pytest.raises(InputError, match=f"{file}, line {line}, column {column}: .*{problem}"):
        load_favorita(favorita)


@pytest.mark.parametrize(
    ("file", "change", "problem"),
    [
        ("train.csv", lambda t: pd.concat([t, t[:1]]), "appears a second time"),
        ("train.csv", lambda t: t.drop(columns="onpromotion"), "no column onpromotion"),
        ("train.csv", lambda t: t.assign(onpromotion=""), "'promotion' is all zero"),
        ("train.csv", lambda t: t.replace("2017-01-03", "0217-01-03"), "mistyped year"),
        ("items.csv", lambda t: t[1:], "no row with item_nbr 100000"),
        ("stores.csv", lambda t: t[:2], "no row with store_nbr 3"),
        ("holidays_events.csv", lambda t: t.assign(date="2001-01-01"), "'holiday' is all zero"),
    ],
)
def test_bad_table(favorita, edit, small_blocks, file, change, problem):
    edit(favorita / file, change)
    with pytest.raises(InputError, match=f"{file}.*{problem}"):
        load_favorita(favorita)


def test_truncated_file(favorita):
    train = favorita / "train.csv"
    train.write_bytes(train.read_bytes()[:-15])
    with pytest.raises(InputError, match=r"train\.csv, line \d+: .*truncated"):
        load_favorita(favorita)


def test_archives_that_are_still_packed(tmp_path):
    assert not has_favorita(tmp_path)
    (tmp_path / "train.csv.7z").touch()
    assert has_favorita(tmp_path)
    with pytest.raises(InputError, match=r"has no train\.csv.*unpack its \.7z"):
        load_favorita(tmp_path)


@pytest.mark.parametrize(
    ("option", "problem"),
    [
        ({"span": "all"}, "own, shared"),
        ({"holidays": "own"}, "all, by_store"),
        ({"n_pairs": 0}, "1 pair"),
    ],
)
def test_bad_option(favorita, option, problem):
    with pytest.raises(InputError, match=problem):
        load_favorita(favorita, **option)


def test_oil_is_filled_forward_only(tmp_path):
    quotes = "date,dcoilwtico\n2013-01-01,\n2013-01-05,91\n2013-01-02,93.5\n2013-01-03,\n"
    (tmp_path / "oil.csv").write_text(quotes)
    prices = load_oil(tmp_path, np.datetime64("2013-01-01") + np.arange(6))
    assert_array_equal(prices, [np.nan, 93.5, 93.5, 93.5, 91, 91])

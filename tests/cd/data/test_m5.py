import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from cd.data.m5 import CHANNELS, discount_depth, has_m5, load_m5, m5_files
from cd.errors import InputError

SALES = ("sales_train_evaluation.csv", "sales_train_validation.csv")


def rolling_depth(prices):
    median = pd.DataFrame(prices).T.rolling(30, min_periods=1).median().T.to_numpy()
    return np.nan_to_num(np.clip(1 - prices / median, 0, 1))


def test_every_array_matches_pandas(m5, small_blocks):
    panel = load_m5(m5, CHANNELS)
    sales = pd.read_csv(m5 / SALES[0])
    days = pd.read_csv(m5 / "calendar.csv")[:300]
    assert panel.demand.dtype == np.float32
    assert_array_equal(panel.demand, sales.filter(regex=r"^d_"))
    assert_array_equal(panel.ids, sales.id.str.removesuffix("_evaluation"))
    assert_array_equal(panel.labels["department"], sales.dept_id)
    assert panel.horizon == 0 and not panel.start.any()
    assert_array_equal(panel.calendar.channel("event")[5], days.event_name_1.notna())
    assert_array_equal(panel.calendar.channel("snap"), days["snap_" + sales.state_id].T)
    assert_array_equal(panel.calendar.channel("cultural")[0], days.event_type_1 == "Cultural")
    assert_array_equal(panel.holidays.channel("Easter")[0], days.event_name_1 == "Easter")
    weekly = pd.read_csv(m5 / "sell_prices.csv").pivot(
        index=["item_id", "store_id"], columns="wm_yr_wk", values="sell_price"
    )
    prices = weekly.loc[zip(sales.item_id, sales.store_id, strict=True), days.wm_yr_wk].to_numpy()
    assert_allclose(panel.prices, prices, rtol=1e-6)
    depth = rolling_depth(prices)
    assert_allclose(panel.calendar.channel("price_cut"), depth * (depth > 0.1 + 1e-9), atol=1e-6)


def test_default_has_a_pattern_per_state_and_reads_no_prices(m5):
    (m5 / "sell_prices.csv").write_text("not a price table")
    panel = load_m5(m5)
    assert panel.calendar.patterns.shape == (3, 2, 300)
    assert panel.prices is None
    assert load_m5(m5, channels=[]).calendar.patterns.shape == (3, 0, 300)


def test_a_second_event_on_a_day_counts(m5, set_cell):
    set_cell(m5 / "calendar.csv", 4, "event_name_2", "Regatta")
    set_cell(m5 / "calendar.csv", 4, "event_type_2", "Sporting")
    panel = load_m5(m5, ["event", "sporting", "national"])
    assert panel.calendar.patterns[0, :, 2].tolist() == [1, 1, 0]
    assert np.flatnonzero(panel.holidays.channel("Regatta")[0]).tolist() == [2]


@pytest.mark.parametrize("packing", ["gz", "zip in folder", "zip", "windows", "blank lines"])
def test_packing_changes_nothing(m5, packing, assert_same_panel, small_blocks):
    expected, source = load_m5(m5, prices=True), m5
    for path in sorted(m5.glob("*.csv")):
        content = path.read_bytes()
        path.unlink()
        if packing == "gz":
            path.with_suffix(".csv.gz").write_bytes(gzip.compress(content))
        elif packing == "windows":
            path.write_bytes(b"\xef\xbb\xbf" + content.replace(b"\n", b"\r\n").rstrip())
        elif packing == "blank lines":
            path.write_bytes(content + b"\n" * 9000)
        else:
            with zipfile.ZipFile(m5 / "any.zip", "a", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr(f"m5/data/{path.name}", content)
            source = m5 / "any.zip" if packing == "zip" else m5
    assert has_m5(source)
    assert_same_panel(load_m5(source, prices=True), expected)
    assert set(m5_files(source)) == set(m5.iterdir()) - {m5 / "SIMULATED.txt"}


def test_organisers_layout(m5, edit, assert_same_panel):
    whole = load_m5(m5, prices=True)
    table = pd.read_csv(m5 / SALES[0]).drop(columns="id")
    table.iloc[:, :-28].to_csv(m5 / SALES[0], index=False)
    table.iloc[:, :-56].to_csv(m5 / SALES[1], index=False)
    edit(m5 / "calendar.csv", lambda t: t.drop(columns="d").replace("", "NA"))
    with pytest.raises(InputError, match=r"no sales_test_evaluation\.csv.*organisers"):
        load_m5(m5, test_days=True)
    final = table.iloc[::-1, [*range(5), *range(-28, 0)]]
    final.to_csv(m5 / "sales_test_evaluation.csv", index=False)
    assert_array_equal(load_m5(m5).demand, whole.demand[:, :-28])
    assert_same_panel(load_m5(m5, prices=True, test_days=True), whole)
    final[1:].to_csv(m5 / "sales_test_evaluation.csv", index=False)
    with pytest.raises(InputError, match=f"lacks the series {whole.ids[-1]}"):
        load_m5(m5, test_days=True)
    final.drop(columns="d_273").to_csv(m5 / "sales_test_evaluation.csv", index=False)
    with pytest.raises(InputError, match=r"starts at d_274.*ends at d_272"):
        load_m5(m5, test_days=True)


def test_any_rows_and_any_first_day(m5, edit):
    channels = ["event", "snap", "price_cut"]
    rows = [20, 3, 11, 7, 15]
    expected = load_m5(m5, channels).take(rows)
    for name in SALES:
        edit(m5 / name, lambda t: t.iloc[rows].drop(columns=[f"d_{d}" for d in range(1, 101)]))
    panel = load_m5(m5, channels)
    assert_array_equal(panel.demand, expected.demand[:, 100:])
    assert_array_equal(panel.first_date, expected.first_date + 100)
    assert_array_equal(panel.prices, expected.prices[:, 100:])
    for name in channels:
        assert_array_equal(panel.calendar.channel(name), expected.calendar.channel(name)[:, 100:])


def test_validation_file_in_another_order_or_alone(m5, edit):
    expected = load_m5(m5).demand
    edit(m5 / SALES[1], lambda t: t[::-1])
    assert_array_equal(load_m5(m5).demand, expected)
    (m5 / SALES[0]).unlink()
    assert_array_equal(load_m5(m5).demand, expected[::-1, :-28])


def test_a_cut_of_exactly_ten_percent_is_no_event(m5, edit):
    cuts = {"11130": "2.70", "11140": "2.69"}
    edit(m5 / "sell_prices.csv", lambda t: t.assign(sell_price=t.wm_yr_wk.map(cuts).fillna("3")))
    cut = load_m5(m5, ["price_cut"]).calendar.channel("price_cut")
    assert np.flatnonzero(cut.any(axis=0)).tolist() == list(range(39 * 7, 40 * 7))


@given(st.lists(st.sampled_from([1.0, 2.5, 3.0, 9.0, np.nan]), min_size=1, max_size=40), st.data())
def test_discount_depth_matches_pandas_and_never_looks_ahead(levels, data):
    prices = np.repeat(levels, data.draw(st.integers(1, 9)))
    depth = discount_depth(prices)
    assert_allclose(depth, rolling_depth(prices[None])[0], atol=1e-6)
    today = data.draw(st.integers(1, len(prices)))
    assert_array_equal(discount_depth(prices[:today]), depth[:today])


@pytest.mark.slow
def test_real_sample_and_catalog_agree(real_data):
    sample = load_m5(real_data / "m5", prices=True)
    catalog = load_m5(real_data / "m5_catalog", prices=True)
    assert sample.demand.shape == (2147, 1941) and catalog.demand.shape == (30490, 447)
    assert str(sample.first_date[0] + 1940) == str(catalog.first_date[0] + 446) == "2016-05-22"
    row_of = {series: row for row, series in enumerate(catalog.ids)}
    same = catalog.take([row_of[series] for series in sample.ids])
    assert_array_equal(same.demand, sample.demand[:, -447:])
    assert_array_equal(same.prices, sample.prices[:, -447:])
    assert_array_equal(same.calendar.channel("snap"), sample.calendar.channel("snap")[:, -447:])
    assert len(sample.holidays.channels) == 30
    depth = discount_depth(sample.prices[:300])
    assert_allclose(depth, rolling_depth(sample.prices[:300]), atol=1e-6)

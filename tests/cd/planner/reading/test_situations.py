"""Situations that break other tools. Whatever is filled, summed or dropped must be counted."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cd.errors import InputError
from cd.planner import DemandPlanner

HEADER = "sku,date,units\n"


def weekly(name="A", first="2024-01-03", weeks=30):
    dates = pd.date_range(first, periods=weeks, freq="7D")
    return pd.DataFrame({"sku": name, "date": dates, "units": 70 + np.arange(weeks) % 3})


def test_days_without_a_row_are_zeros_from_the_series_start_to_the_files_end(read):
    result = read(HEADER + "A,2024-01-01,1\nA,2024-01-03,2\nB,2024-01-04,3\nB,2024-01-05,4\n")
    assert (result["A"], result["B"]) == ([1, 0, 2, 0, 0], [3, 4])
    assert "filled:  3 days without a row as 0, in 1 series" in result.notes


def test_rows_of_one_day_are_summed_and_returns_are_netted(read):
    result = read(HEADER + "A,2024-01-01 09:00,5\nA,2024-01-01 17:00,-2\nA,2024-01-02,-1\n")
    assert result["A"] == [3, 0]
    assert "summed:  1 row " in result.notes
    assert "2 rows of returns (3 units)" in result.notes
    assert "1 day ended below zero (by 1 unit)" in result.notes


@pytest.mark.slow
@given(
    st.lists(st.tuples(st.sampled_from("ABC"), st.integers(0, 12), st.integers(0, 9)), min_size=1)
)
def test_the_grid_equals_a_pivot_table(rows):
    frame = pd.DataFrame(rows, columns=["sku", "day", "units"])
    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(frame["day"], "D")
    history = DemandPlanner(freq="daily").fit(frame.assign(ds=dates))._fitted()
    pivot = frame.pivot_table("units", "sku", "day", "sum", fill_value=0)
    pivot = pivot.reindex(columns=range(frame["day"].min(), frame["day"].max() + 1), fill_value=0)
    assert history.ids.tolist() == pivot.index.tolist()
    assert history.demand.tolist() == pivot.to_numpy().tolist()


def test_empty_past_sales_are_unknown(read):
    rows = "A,2024-01-01,1\nA,2024-01-02,\nA,2024-01-03,2\nNew,2024-01-04,\nVoid,2024-01-02,\n"
    result = read(HEADER + rows)
    np.testing.assert_array_equal(result["A"], [1, np.nan, 2])
    assert "1 past day with empty sales" in result.notes
    assert result["New"] == []
    assert "and so no forecast: 'Void'" in result.notes


def test_ids_stay_text(read):
    ids = ["0000023181", "1e5", "23181", "NA", "null"]
    result = read(HEADER + "".join(f"{name},2024-01-01,1\n" for name in ids))
    assert result.history.ids.tolist() == ids
    assert "such as '0000023181', '23181'" in result.notes


def test_ids_that_a_spreadsheet_damaged_are_flagged(read):
    notes = read(HEADER + "4.00638E+12,2024-01-01,1\nTea,2024-01-01,1\nTEA.,2024-01-02,1\n").notes
    assert "rounded long ids" in notes
    assert "such as 'TEA.', 'Tea'" in notes


def test_store_and_item_make_the_key_and_a_row_number_does_not(read):
    rows = "1,2024-01-01,a|b,c,1\n2,2024-01-01,a,b|c,2\n"
    result = read("id,date,store_nbr,item_nbr,unit_sales\n" + rows)
    assert (result[r"a\|b|c"], result[r"a|b\|c"]) == ([1], [2])


def test_an_id_column_with_an_unusual_name_is_found_or_suggested(read, sales):
    frame = sales.rename(columns={"unique_id": "flavour"})
    assert read(frame).history.ids.tolist() == ["A", "B", "C"]
    assert "--id-col 'sku' --id-col 'flavour'" in read(frame.assign(sku="S")).notes


def test_a_single_series_needs_no_id(read):
    assert read("date,sales\n2024-01-01,4\n2024-01-02,5\n")["all"] == [4, 5]


def test_a_product_called_total_is_kept(read):
    assert read(HEADER + "Total,2024-01-01,9\nB,2024-01-01,2\n")["Total"] == [9]


def test_sparse_and_short_series_get_a_labelled_simple_forecast(sales, said):
    one = sales[sales["unique_id"] == "C"]
    extra = [
        one.assign(unique_id="zero", y=0),
        one.assign(unique_id="once", y=np.arange(140) == 100).astype({"y": float}),
        one.tail(5).assign(unique_id="short", y=4),
    ]
    planner = DemandPlanner().fit(pd.concat([sales, *extra]))
    by_id = planner.predict(7).groupby("unique_id")
    rules, means = by_id["rule"].first(), by_id["forecast"].mean()
    assert rules[rules != "model"].index.tolist() == ["once", "short", "zero"]
    assert means["zero"] == 0
    assert 0 <= means["once"] < 0.5
    assert 2 < means["short"] < 6
    assert "simple forecast" in said(planner)


@pytest.mark.parametrize(("past", "word"), [(0, "never"), (1, "always")])
def test_a_series_never_or_always_promoted(sales, said, past, word):
    planner = DemandPlanner().fit(sales[sales["unique_id"] == "C"].assign(promo=past))
    future = pd.DataFrame({"ds": pd.date_range("2024-05-20", periods=7), "promo": 1})
    assert planner.predict(7, future)["forecast"].mean() == pytest.approx(3, rel=0.35)
    assert f"'promo' is {word} on" in said(planner)


def test_future_rows_missing_for_some_series(sales, said):
    ahead = pd.DataFrame(
        {"unique_id": "A", "ds": pd.date_range("2024-05-20", periods=7), "promo": 1}
    )
    planner = DemandPlanner().fit(pd.concat([sales, ahead]))
    assert planner.predict(7).groupby("unique_id").size().tolist() == [7, 7, 7]
    assert planner._panel(7, None).calendar.channel("promo")[:, 140:].sum(axis=1).tolist() == [
        7,
        0,
        0,
    ]
    assert "14 days in 2 series ('B', 'C')" in said(planner)


def test_zoned_timestamps_go_to_their_local_date(read):
    local = pd.date_range("2024-03-09 23:30", periods=3, tz="America/Los_Angeles")
    frame = pd.DataFrame({"ds": local, "y": [1, 2, 3]})
    assert (read(frame).first_date, read(frame)["all"]) == ("2024-03-09", [1, 2, 3])
    in_utc = frame.assign(ds=local.tz_convert("UTC"))
    for source in (in_utc, in_utc.to_csv(index=False)):
        assert "--timezone" in read(source).notes
        assert read(source, timezone="America/Los_Angeles").first_date == "2024-03-09"


@pytest.mark.parametrize("model", ["calibrated", "paper"])
def test_closed_days_forecast_zero_and_stock_outs_are_masked(sales, said, model):
    sold_out = (sales["ds"] > "2024-05-09") & (sales["unique_id"] == "A")
    frame = sales.assign(y=sales["y"].mask(sold_out, 0), in_stock=~sold_out)
    future = pd.DataFrame({"ds": ["2024-05-21"], "open": ["no"]})
    planner = DemandPlanner(model).fit(frame)
    forecast = planner.predict(3, future).set_index(["ds", "unique_id"])
    assert (forecast.loc["2024-05-21"].filter(regex="forecast|^q") == 0).all(axis=None)
    assert forecast["forecast"]["2024-05-20", "A"] > 12
    assert "masked:  10 out-of-stock days" in said(planner)


def test_weekly_sales_are_forecast_weekly_on_their_own_weekday(said):
    frame = pd.concat([weekly().drop(index=4), weekly("B", "2024-01-05")])
    planner = DemandPlanner(holidays="US").fit(frame)
    plan = planner.plan(2)
    days = plan.forecast["ds"].dt.strftime("%a %m-%d").tolist()
    assert days == ["Wed 07-31", "Wed 08-07", "Fri 08-02", "Fri 08-09"]
    assert plan.forecast["forecast"].between(55, 85).all()
    assert plan.stock["lead_time_weeks"].tolist() == [1, 1]
    assert "1 week without a row" in said(planner)


def test_nearly_weekly_sales_are_never_zero_filled_to_daily(read):
    frame = weekly()
    frame.loc[10, "date"] += pd.Timedelta(days=1)
    assert "assumed: 1 row moved" in read(frame).notes
    with pytest.raises(InputError, match=r"row 11.*--freq weekly"):
        read(pd.concat([frame, weekly("B", "2024-01-05")]))
    assert read(frame, freq="weekly")["A"] == frame["units"].tolist()


def test_one_closed_day_does_not_close_its_week():
    planner = DemandPlanner().fit(weekly())
    shut = pd.DataFrame({"date": pd.date_range("2024-08-06", "2024-08-13"), "closed": 1})
    assert (planner.predict(3, shut)["forecast"] > 0).tolist() == [True, False, True]


@pytest.mark.parametrize("year", ["0224", "2204", "2042", "2023"])
def test_one_mistyped_year_is_named(read, sales, year):
    content = sales.to_csv(index=False).replace("A,2024-01-05", f"A,{year}-01-05")
    with pytest.raises(InputError, match=f"row 6, column 'ds': '{year}-01-05'.*mistyped"):
        read(content)
    result = read(content, start="2024-01-01", end="2024-05-19")
    assert result.history.n_steps == 140
    assert "dropped:" in result.notes


def test_a_discontinued_item_is_flagged_and_keeps_its_last_sale(sales, said):
    planner = DemandPlanner().fit(sales[(sales["unique_id"] != "B") | (sales["ds"] < "2024-02-15")])
    stock = planner.plan(7).stock.set_index("unique_id")
    assert stock["last_sale"]["B"] == pd.Timestamp("2024-02-14")
    assert stock["lead_time_demand"]["B"] < 0.25 * 7 * 8
    assert "may be discontinued: 'B'" in said(planner)


def test_future_rows_filled_with_zero_and_a_half_day_are_flagged(read, sales):
    zeroed = sales.assign(y=sales["y"].mask(sales["ds"] > "2024-05-12", 0))
    assert "--end 2024-05-12" in read(zeroed).notes
    halved = sales.assign(y=10 * sales["y"].mask(sales["ds"] == "2024-05-19", 1))
    assert "--end 2024-05-18" in read(halved).notes
    assert "--end" not in read(sales).notes


def test_revenue_is_never_an_input(sales, said):
    frame = sales.assign(revenue=2.5 * sales["y"], price=1.5 * sales["y"], takings=sales["y"] / 2)
    planner = DemandPlanner().fit(frame)
    pd.testing.assert_frame_equal(planner.predict(7), DemandPlanner().fit(sales).predict(7))
    assert "ignored: column 'revenue', 'takings'" in said(planner)
    assert "'price' rises in step with sales" in said(planner)
    for column in ("revenue", "takings"):
        with pytest.raises(InputError, match=f"'{column}'.*known"):
            DemandPlanner(known_cols=[column]).fit(frame)

"""What is known in advance reaches the forecaster on the right series and days."""

import numpy as np
import pandas as pd
import pytest

from cd.errors import InputError
from cd.planner import DemandPlanner
from cd.planner.notes import Notes
from cd.planner.options import ReadOptions
from cd.planner.reading.calendar import add_calendar


@pytest.fixture
def shops():
    index = pd.MultiIndex.from_product(
        [["N", "S"], ["01", "02"], pd.date_range("2024-12-20", periods=4)],
        names=["store", "sku", "date"],
    )
    return pd.DataFrame({"units": 3, "promo": [0, 1, 0, 0] * 4}, index).reset_index()


def panel(sales, future=None, horizon=2, **options):
    return DemandPlanner(**options).fit(sales)._panel(horizon, future)


@pytest.mark.parametrize(
    ("selectors", "expected"),
    [
        ({}, [1, 1, 1, 1]),
        ({"Store": "S"}, [0, 0, 1, 1]),
        ({"item": "02"}, [0, 1, 0, 1]),
        ({"store": "", "sku": "01"}, [1, 0, 1, 0]),
        ({"store": "N", "sku": "02"}, [0, 1, 0, 0]),
        ({"unique_id": "S|01"}, [0, 0, 1, 0]),
    ],
)
def test_a_calendar_row_applies_to_the_series_that_it_names(shops, selectors, expected):
    future = pd.DataFrame([{"date": "2024-12-25", "on_promotion": "yes", **selectors}])
    promo = panel(shops, future).calendar.channel("promo")
    assert promo[:, 5].tolist() == expected
    assert promo[:, :5].tolist() == [[0, 1, 0, 0, 0]] * 4


def test_a_calendar_that_matches_nothing_is_refused(shops):
    future = pd.DataFrame([{"date": "2024-12-25", "sku": 1, "promo": 1}])
    with pytest.raises(InputError, match="leading zeros"):
        panel(shops, future)
    with pytest.raises(InputError, match="no column of promotions"):
        panel(shops, future.rename(columns={"promo": "leaflet"}))
    with pytest.raises(InputError, match="counterpart"):
        panel(shops.drop(columns="store"), future.drop(columns="sku").assign(store="N"))


def test_a_future_frame_of_bare_dates_plans_nothing(shops):
    future = pd.DataFrame([{"date": "2024-12-25", "store": "N", "sku": "01"}])
    assert not panel(shops, future).calendar.channel("promo")[:, 4:].any()


def test_a_calendar_may_hold_the_past_and_a_column_of_its_own(shops):
    future = pd.DataFrame({"date": ["2024-12-22", "2024-12-24"], "leaflet": 1})
    calendar = panel(shops, future, known_cols="leaflet").calendar
    assert calendar.channel("leaflet")[0].tolist() == [0, 0, 1, 0, 1, 0]
    with pytest.raises(InputError, match="'leaflet'"):
        panel(shops, known_cols="leaflet")


def test_a_calendar_follows_the_date_order_of_the_sales(shops):
    sales = shops.assign(date=shops["date"].dt.strftime("%d/%m/%Y"))
    future = pd.DataFrame({"date": ["02/01/2025"], "promo": 1})
    assert panel(sales, future, horizon=10).calendar.channel("promo")[0, -1] == 1


@pytest.mark.parametrize(
    ("cells", "depths"),
    [
        ([0, 10, 30, 0], [0, 0.1, 0.3, 0]),
        (["", "-10%", "-30%", "yes"], [0, 0.1, 0.3, 0.2]),
        ([0, 0.1, 0.3, None], [0, 0.1, 0.3, 0]),
        ([0, 1, 2, 3], [0, 1, 1, 1]),
        (["Spring", None, "BOGO", "No promo"], [1, 0, 1, 0]),
    ],
)
def test_promotions_as_depths_codes_or_names(shops, cells, depths):
    promo = panel(shops.assign(promo=cells * 4)).calendar.channel("promo")
    assert promo[0, :4] == pytest.approx(depths)


def test_prices_are_carried_over_gaps_and_into_the_future(shops):
    sales = shops.assign(price=["$2.00", "", "$3.00", "0"] * 4).iloc[1:]
    prices = panel(sales).prices
    np.testing.assert_array_equal(prices[:2], [[np.nan, 3, 3, 3, 3, 3], [2, 2, 3, 3, 3, 3]])


def test_a_promotions_price_ends_with_the_promotion(shops):
    sales = shops.assign(price=[4, 3, 4, 3] * 4, promo=[0, 1, 0, 1] * 4)
    assert panel(sales).prices[0].tolist() == [4, 3, 4, 3, 4, 4]


def test_named_days_come_from_a_column_and_from_a_country(shops):
    sales = shops.assign(event=[None, None, "Fair", None] * 4).drop(index=2)
    named = panel(sales, holidays="de-by").holidays
    assert named.channels == ("Christmas Day", "Fair")
    assert named.channel("Fair").tolist() == [[0, 0, 1, 0, 0, 0]] * 4
    assert named.channel("Christmas Day").tolist() == [[0, 0, 0, 0, 0, 1]] * 4
    with pytest.raises(InputError, match="country code"):
        DemandPlanner(holidays="Atlantis")


@pytest.mark.parametrize(("column", "week"), [("week_start", 2), ("week_ending", 3)])
def test_a_holiday_falls_in_the_week_that_holds_it(column, week):
    sales = pd.DataFrame({column: pd.date_range("2024-12-08", periods=5, freq="7D"), "units": 1})
    assert panel(sales, holidays="GB").holidays.channel("Christmas Day")[0].argmax() == week


def calendar_of(sales, future, **options):
    history, notes = DemandPlanner(**options).fit(sales)._fitted(), Notes()
    return add_calendar(history, future, history.n_steps + 2, ReadOptions(**options), notes), notes


@pytest.mark.parametrize("header", ["override", "Forecast"])
def test_an_override_is_for_one_series_and_zero_is_a_figure(shops, header):
    future = pd.DataFrame({"date": "2024-12-25", "store": "S", "sku": ["01", "02"], header: [9, 0]})
    figures = calendar_of(shops, future)[0].drivers["override"].values
    assert figures[2:, 5].tolist() == [9, 0] and np.isnan(figures).sum() == figures.size - 2
    with pytest.raises(InputError, match="several series"):
        calendar_of(shops, future.drop(columns="store"))


def test_a_forecast_beside_other_columns_is_no_override_unless_it_is_named(shops):
    future = pd.DataFrame([{"date": "2024-12-25", "unique_id": "S|01", "promo": 1, "forecast": 9}])
    history, notes = calendar_of(shops, future)
    assert "override" not in history.drivers and "override=forecast" in str(notes)
    assert "override" in calendar_of(shops, future, future_col="override=forecast")[0].drivers


def test_the_calendars_columns_can_be_named(shops):
    future = pd.DataFrame([{"a": "2024-12-24", "b": "2024-12-25", "c": "S", "d": 1, "promo": 1}])
    roles = {"date": "b", "id:store": "c", "closed": "d", "unused": "promo"}
    drivers = calendar_of(shops, future, future_col=roles)[0].drivers
    assert np.argwhere(drivers["d"].values > 0).tolist() == [[2, 5], [3, 5]]
    assert not (drivers["promo"].values[:, 4:] > 0).any()

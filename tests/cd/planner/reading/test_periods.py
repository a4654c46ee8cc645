"""Months and weeks, however they are dated, and columns that are known in advance."""

import numpy as np
import pandas as pd
import pytest

from cd.data.steps import MONTH
from cd.errors import InputError
from cd.planner import DemandPlanner
from cd.planner.notes import Notes
from cd.planner.options import ReadOptions
from cd.planner.reading.calendar import add_calendar

MONTHS = pd.date_range("2022-11-01", periods=27, freq="MS")
GERMAN = ["Jan", "Feb", "Mrz", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]
MONTH_SPELLINGS = {
    **{shape: MONTHS.strftime(shape) for shape in ("%Y-%m", "%Y%m", "%m/%Y", "%b %Y", "%b-%y")},
    **{shape: MONTHS.strftime(shape) for shape in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%YM%m")},
    "japanese": [f"{day.year}年{day.month}月" for day in MONTHS],
    "german": [f"{GERMAN[day.month - 1]} {day.year}" for day in MONTHS],
    "periods": MONTHS.to_period("M"),
    "last working day": MONTHS + pd.offsets.BMonthEnd(),
}


@pytest.mark.parametrize("way", MONTH_SPELLINGS)
def test_months_in_any_spelling(read, way):
    result = read(pd.DataFrame({"month": MONTH_SPELLINGS[way], "units": np.arange(27)}))
    assert (result.history.step_days, result.first_date) == (MONTH, "2022-11-01")
    assert result["all"] == list(range(27))


def test_month_ends_stay_month_ends_and_are_saved(tmp_path):
    frame = pd.DataFrame({"date": MONTHS + pd.offsets.MonthEnd(), "revenue": 5.0, "heat": -3.5})
    DemandPlanner(known_cols="heat", target_col="revenue").fit(frame).save(tmp_path / "saved")
    history = DemandPlanner.load(tmp_path / "saved")._fitted()
    assert history.dates(27, 29).astype(str).tolist() == [["2025-02-28", "2025-03-31"]]
    assert (history.money, history.drivers["heat"].kind) == (True, "measure")


def test_a_column_for_each_month(read):
    result = read("sku,Nov 2023,Dec 2023,Jan 2024,Feb 2024,Total\nA,1,,3,4,8\n")
    assert (result["A"], result.history.unit) == ([1, 0, 3, 4], "month")


@pytest.mark.parametrize("spacing", ["QS", "YS", "14D", "28D"])
def test_other_spacings_are_refused(read, spacing):
    with pytest.raises(InputError, match="days apart"):
        read(pd.DataFrame({"date": pd.date_range("2015-01-01", periods=9, freq=spacing), "y": 1}))


def test_days_add_up_to_whole_months_or_weeks(read):
    frame = pd.DataFrame({"date": pd.date_range("2024-01-20", "2024-04-10"), "units": 1})
    monthly, weekly = read(frame, freq="monthly"), read(frame, freq="weekly")
    assert (monthly["all"], monthly.first_date) == ([29, 31], "2024-02-01")
    assert (weekly["all"], weekly.first_date) == ([7] * 11, "2024-01-25")
    assert "22 rows of an incomplete month" in monthly.notes


def test_a_daily_calendar_adds_up_to_months(read):
    frame = pd.DataFrame({"date": MONTHS, "units": 9, "open": 20 + np.arange(27) % 5})
    options = {"known_cols": ["open", "heat"]}
    days = pd.date_range("2025-02-01", "2025-03-31")
    future = pd.DataFrame(
        {"date": days, "open": days.day_of_week < 5, "heat": days.day, "closed": days.day > 1}
    )
    future.loc[days.month == 3, "closed"] = True
    history = read(frame, **options).history
    drivers = add_calendar(history, future, 29, ReadOptions(**options), Notes()).drivers
    ahead = {name: driver.values[0, 27:].tolist() for name, driver in drivers.items()}
    assert ahead == {"open": [20, 21], "heat": [14.5, 16], "closed": [0, 1]}


@pytest.mark.parametrize("shape", ["%G%V", "%G-%V", "%G-W%V", "KW %V/%G", "%V.%G"])
def test_years_and_weeks(read, shape):
    mondays = pd.date_range("2020-10-05", periods=30, freq="7D")
    result = read(pd.DataFrame({"period": mondays.strftime(shape), "units": np.arange(30)}))
    assert (result["all"], result.first_date) == (list(range(30)), "2020-10-05")


def test_a_weeks_date_is_stated_or_assumed(said):
    fridays = pd.DataFrame({"Kalenderwoche": pd.date_range("2024-12-06", periods=5, freq="7D")})
    for week_date, week in ((None, 2), ("end", 3)):
        planner = DemandPlanner(holidays="GB", week_date=week_date).fit(fridays.assign(units=1))
        assert planner._panel(1, None).holidays.channel("Christmas Day")[0].argmax() == week
        assert ("--week-date end" in said(planner)) == (week_date is None)
    assert "'Easter Monday' in 'GB-ENG', 'GB-NIR', 'GB-WLS'" in said(planner)


@pytest.mark.parametrize("name", ["open", "event", "holiday", "in_stock", "anything"])
@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ([0, 1, 1, 0], "promotion"),
        (["no", "yes", "", "no"], "promotion"),
        ([0, 0.2, 0, 0.35], "promotion"),
        (["", "Fair", "Derby", "0"], "event"),
        ([6, 5, 6, 0], "measure"),
        ([-12.5, 3, np.nan, 30], "measure"),
        ([4e13, 0, 7e12, 1], "measure"),
    ],
)
def test_a_known_column_goes_by_its_values_not_its_name(read, sales, name, cells, kind):
    frame = sales.assign(**{name: cells * 105})
    for source in (frame, frame.to_csv(index=False)):
        driver = read(source, known_cols=name).history.drivers[name]
        assert driver.kind == kind
        if kind == "measure":
            np.testing.assert_array_equal(driver.values[0, :4], np.float32(cells))


def test_a_known_open_flag_on_which_nothing_sells_means_closed_days(read, sales):
    is_open = sales["ds"].dt.day_of_week < 6
    result = read(sales.assign(open=is_open * 1, y=sales["y"] * is_open), known_cols="open")
    assert result.history.drivers["open"].kind == "open"
    assert "'open' as open days" in result.notes


def test_rows_of_one_step_share_their_mean_measure(read):
    result = read("date,units,heat\n2024-01-01,1,-4\n2024-01-01,1,9\n", known_cols="heat")
    assert result.history.drivers["heat"].values.tolist() == [[2.5]]

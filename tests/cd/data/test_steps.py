import numpy as np
import pandas as pd
import pytest

from cd.data.steps import MONTH, dates_of, first_days, step_of


@pytest.mark.parametrize(
    ("first", "step_days", "freq"),
    [
        ("2023-11-01", MONTH, "MS"),
        ("2023-02-28", MONTH, "ME"),
        ("2024-01-07", 7, "W"),
        ("2024-02-20", 1, "D"),
    ],
)
def test_steps_agree_with_pandas(first, step_days, freq):
    expected = pd.date_range(first, periods=40, freq=freq).to_numpy().astype("datetime64[D]")
    assert np.array_equal(dates_of(first, step_days, np.arange(40)), expected)
    assert np.array_equal(step_of(first, step_days, expected), np.arange(40))


def test_a_month_dated_in_its_course_still_starts_on_the_first():
    assert dates_of("2024-01-30", MONTH, 1) == np.datetime64("2024-02-29")
    assert first_days("2024-01-30", MONTH, 1) == np.datetime64("2024-02-01")

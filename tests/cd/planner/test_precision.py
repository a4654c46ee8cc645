import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cd.planner import DemandPlanner
from cd.planner.output.exports import csv_bytes
from cd.planner.output.folder import plan_workbook
from cd.planner.precision import in_full, readable, rounded


def written(frame):
    return pd.read_csv(io.BytesIO(csv_bytes(frame)))


@pytest.mark.parametrize("rate", [1, 7, 10, 999, 2.5])
def test_steady_sales_give_round_figures(rate):
    sales = pd.DataFrame({"ds": pd.date_range("2024-01-01", periods=120), "y": rate})
    plan = DemandPlanner().fit(sales).plan(lead_time=16)
    forecast = written(plan.forecast)
    assert set(forecast["forecast"]) == set(forecast["part_baseline"]) == {rate}
    assert not forecast.filter(like="part_").drop(columns="part_baseline").to_numpy().any()
    assert written(plan.stock)["lead_time_demand"].tolist() == [16 * rate]
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook({"stock": plan.stock}, [])))
    assert dict(zip(*book["stock"].values, strict=True))["lead_time_demand"] == 16 * rate


def test_noise_goes_but_whole_units_small_rates_and_given_figures_stay():
    frame = {
        "order_up_to": [160.000003, 123_456_789.4, 0.000421337],
        "safety_stock": [0.000003, 1.4, 0.0],
        "stockout_risk": [1e-12, 0.1234567, 1.0],
        "on_hand": [0.1 + 0.2, 1_234_567.25, np.nan],
    }
    assert csv_bytes(pd.DataFrame(frame)).decode().splitlines()[1:] == [
        "160,0,0,0.3",
        "123456789,1,0.12346,1234567.25",
        "0.000421337,0,1,",
    ]


@given(st.integers(0, 10**6), st.integers(-3, 9), st.integers(2, 15))
def test_rounded_parts_add_up_and_stay_close(seed, power, n_parts):
    parts = np.random.default_rng(seed).normal(size=(20, n_parts)) * 10.0**power
    exact = pd.DataFrame(parts).add_prefix("part_").assign(forecast=parts.sum(axis=1))
    shown, size = rounded(exact), exact.abs().max(axis=1)
    error = shown.filter(like="part_").sum(axis=1) - shown["forecast"]
    assert (error.abs() < 1e-12 * size).all()
    assert ((shown - exact).abs().max(axis=1) < 1e-4 * size).all()
    assert all(value % 1 == 0 or float(f"{value:.6g}") == value for value in shown.to_numpy().flat)


def test_figures_in_sentences():
    values = [0, 3e-7, 0.042, 3.54, 12_345.6, 2.34e6, 7e12, np.nan]
    shown = ["0", "0", "0.042", "3.5", "12,346", "2.34 million", "7.00 trillion", "–"]
    assert list(map(readable, values)) == shown
    assert list(map(in_full, [160.000003, 2.5, 12_345_678.4])) == ["160", "2.5", "12,345,678"]

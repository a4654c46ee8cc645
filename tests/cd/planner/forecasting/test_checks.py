"""Each figure that a check quotes can be found in the file."""

import re

import numpy as np
import pandas as pd
import pytest

from cd.planner import DemandPlanner
from cd.planner.forecasting.assembly import build_panel
from cd.planner.forecasting.checks import note_findings
from cd.planner.forecasting.models import run_model
from cd.planner.notes import Notes


def figures(pattern, text):
    return [float(found.replace(",", "")) for found in re.search(pattern, text).groups()]


@pytest.mark.parametrize(
    ("freq", "steps", "horizon", "year"),
    [
        ("D", 20, 28, 364),
        ("D", 60, 7, 364),
        ("D", 380, 35, 364),
        ("7D", 70, 6, 52),
        ("MS", 30, 3, 12),
    ],
)
def test_a_far_total_is_set_against_what_was_sold(read, freq, steps, horizon, year):
    random, dates = (
        np.random.default_rng(steps),
        pd.date_range("2022-01-01", periods=steps, freq=freq),
    )
    sales = pd.concat(
        pd.DataFrame(
            {"unique_id": f"I{start}", "ds": dates[start:], "y": random.poisson(9, steps - start)}
        )
        for start in (0, 3, steps // 2, steps - 2, steps - 1)
    )
    sales["y"] = sales["y"].mask((random.random(len(sales)) < 0.1) & (sales["ds"] < dates[-2]))
    history, notes = read(sales).history, Notes()
    panel = build_panel(history, horizon, None, notes)
    outlook = run_model("calibrated", panel, notes).revised("test", np.full((5, horizon), 100.0))
    note_findings(history, panel, outlook, horizon, notes)
    text, sold = notes[-1].text, sales.groupby("ds")["y"].sum()
    assert figures(r"total of (\S+) over (\d+)", text) == [500 * horizon, horizon]
    units, span = figures(r"\((\S+) in the last (\d+)", text)
    assert span <= steps and units == sold.iloc[-int(span) :].sum()
    assert ("then" in text) == (steps > year)
    if steps > year:
        then = sold.iloc[-year:][:horizon].sum()
        assert figures(r"and (\S+) in (\d+) \w+ then", text) == [then, horizon]


def test_a_launch_that_goes_on_at_its_rate_is_not_far(said):
    dates = pd.date_range("2024-01-01", periods=90)
    old = pd.DataFrame({"unique_id": "old", "ds": dates, "y": 1})
    planner = DemandPlanner().fit(pd.concat([old, old.tail(8).assign(unique_id="new", y=50)]))
    assert planner.predict()["forecast"].sum() > 800
    assert "far from" not in said(planner)


def test_counts_and_bulk_orders_are_those_of_the_file(sales, said):
    day = sales["ds"].dt.day_of_year
    sales.loc[(sales["unique_id"] == "A") & (day == 100), "y"] = 1_234
    sales.loc[(sales["unique_id"] == "B") & (day > 100), "y"] = 0
    sales["closed"] = day.isin([10, 120]) * 1
    once = sales.tail(1).assign(unique_id="D", y=1)
    planner = DemandPlanner().fit(pd.concat([sales, once]))
    planner.predict()
    text, closed = said(planner), sales[sales["closed"] == 1]
    assert re.search(r"1 bulk order .*: 'A' sold 1,234 on 2024-04-09\n", text)
    assert re.search(r"1 series sold nothing for unusually long.*: 'B'\n", text)
    assert re.search(r"1 series got a simple forecast.*: 'D'\n", text)
    assert figures(r"(\d+) closed days in the past", text) == [len(closed)]
    assert figures(r"(\d+) closed days had sales", text) == [(closed["y"] > 0).sum()]

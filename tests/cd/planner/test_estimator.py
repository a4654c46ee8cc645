import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cd.errors import InputError
from cd.planner import DemandPlanner

PROMISED = 1e-4  # between two runs of the model
FORMAT_1 = Path(__file__).with_name("format_1.cdplan")


@pytest.mark.parametrize("model", ["calibrated", "paper"])
def test_parts_sum_to_the_forecast_and_agree_with_decompose(sales, model):
    planner = DemandPlanner(model).fit(sales)
    forecast, whole = planner.predict(10), planner.decompose(10)
    assert forecast["ds"].tolist() == list(pd.date_range("2024-05-20", periods=10)) * 3
    np.testing.assert_allclose(forecast.filter(like="part_").sum(axis=1), forecast["forecast"])
    np.testing.assert_allclose(whole[whole["y"].isna()]["forecast"], forecast["forecast"], PROMISED)
    past = whole.dropna(subset="y")
    assert past["y"].tolist() == sales["y"].tolist()
    assert past["forecast"].sum() == pytest.approx(sales["y"].sum(), rel=0.1)


@pytest.mark.parametrize("model", ["calibrated", "paper"])
def test_a_planned_promotion_lifts_its_day(sales, model):
    planner = DemandPlanner(model).fit(sales)
    future = pd.DataFrame({"unique_id": ["A"], "ds": ["2024-05-22"], "promo": [1]})
    lift = planner.predict(5, future)["forecast"] / planner.predict(5)["forecast"]
    assert 1.4 < lift[2] < 2.6


def test_future_rows_and_a_future_frame_are_the_same(sales):
    future = pd.DataFrame(
        {"unique_id": "A", "ds": pd.date_range("2024-05-20", periods=3), "promo": 1}
    )
    inline = DemandPlanner().fit(pd.concat([sales, future])).predict(5)
    pd.testing.assert_frame_equal(
        inline, DemandPlanner().fit(sales).predict(5, future), rtol=PROMISED, atol=20 * PROMISED
    )


def test_columns_can_have_any_name_and_the_frame_is_left_alone(sales):
    renamed = sales.set_axis(["what", "when", "how many", "leaflet"], axis=1)
    before = renamed.copy()
    planner = DemandPlanner(
        id_col="what", time_col="when", target_col="how many", known_cols="leaflet"
    )
    expected = DemandPlanner().fit(sales).predict(3)["forecast"]
    np.testing.assert_allclose(planner.fit(renamed).predict(3)["forecast"], expected, PROMISED)
    pd.testing.assert_frame_equal(renamed, before)


def test_stock_comes_from_the_lead_time_quantile(sales):
    planner = DemandPlanner().fit(sales)
    plan = planner.plan(14, quantiles=[0.975, 0.1, 0.5], lead_time=10)
    quantiles = plan.forecast[["q10", "q50", "q97.5"]].to_numpy()
    assert (np.diff(quantiles, prepend=0) >= 0).all()
    expected = plan.forecast.groupby("unique_id").head(10).groupby("unique_id")["forecast"].sum()
    stock = plan.stock
    np.testing.assert_allclose(stock["lead_time_demand"], expected)
    np.testing.assert_allclose(stock["order_up_to"], expected + stock["safety_stock"].to_numpy())
    # Between Poisson noise alone, and several times that.
    assert (stock["safety_stock"] / np.sqrt(stock["lead_time_demand"])).between(1.2, 12).all()
    surer = planner.plan(3, lead_time=10, service_level=0.995)
    assert (surer.stock["safety_stock"] > stock["safety_stock"]).all()
    assert len(surer.forecast) == 9


def test_the_papers_cd_says_that_it_has_no_quantiles(sales, said):
    planner = DemandPlanner("paper").fit(sales)
    plan = planner.plan(7)
    assert "q95" not in plan.forecast
    assert plan.stock["safety_stock"].isna().all()
    assert "gives no quantiles" in said(planner)


@pytest.mark.slow
def test_the_component_plot_draws_each_part_and_any_name(sales):
    planner = DemandPlanner().fit(sales.replace({"unique_id": {"A": r"$\bad$ <b>"}}))
    figure = planner.plot_components(horizon=7)
    figure.draw_without_rendering()
    top, *panels = figure.axes
    drawn = sum(axes.lines[-1].get_ydata() for axes in panels)
    np.testing.assert_allclose(drawn, top.lines[1].get_ydata(), atol=1e-6)
    assert len(drawn) == 147


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: DemandPlanner().predict(), "fit"),
        (lambda p: DemandPlanner("best"), "calibrated"),
        (lambda p: DemandPlanner(id_column="sku"), "id_col"),
        (lambda p: DemandPlanner(timezone="Mars"), "time zone"),
        (lambda p: DemandPlanner(encoding="hex"), "encoding"),
        (lambda p: DemandPlanner(end="May"), "--end"),
        (lambda p: p.fit([1, 2]), "data frame"),
        (lambda p: p.predict(0), "from 1 up"),
        (lambda p: p.predict(pd.DataFrame()), "DataFrame"),
        (lambda p: p.predict(10**9), "limit is 735"),
        (lambda p: p.predict(quantiles=[95]), "like 0.95"),
        (lambda p: p.decompose(ids="Z"), "no series 'Z'"),
        (lambda p: p.backtest(200), "needs 214 days"),
    ],
)
def test_a_wrong_call_says_what_to_do(sales, call, message):
    with pytest.raises(InputError, match=message):
        call(DemandPlanner().fit(sales))


def test_backtest_scores_equal_a_calculation_by_hand(sales):
    result = DemandPlanner().fit(sales).backtest(7, folds=2)
    y = sales["y"].to_numpy().reshape(3, 140)
    errors = (y[:, -14:] - y[:, -21:-7]).reshape(3, 2, 7)
    scales = np.array([np.mean(np.diff(y[:, :origin]) ** 2, axis=1) for origin in (126, 133)]).T
    naive = result.summary.set_index("method").loc["Same as last week"]
    assert naive["wmape"] == pytest.approx(np.abs(errors).sum() / y[:, -14:].sum())
    assert naive["rmsse"] == pytest.approx(np.sqrt((errors**2).mean(axis=2) / scales).mean())
    assert naive["volume_ratio"] == pytest.approx(y[:, -21:-7].sum() / y[:, -14:].sum())
    means = (
        result.series.set_index(["method", "origin"])
        .sort_index()
        .loc["Mean of 4 weeks", "2024-05-13"]
    )
    np.testing.assert_allclose(means["forecast"], y[:, -35:-7].sum(axis=1) / 4)


def test_a_backtest_forecast_never_sees_its_own_sales(sales):
    changed = sales.assign(y=sales["y"].mask(sales["ds"] > "2024-05-12", 999))
    first, second = (DemandPlanner().fit(frame).backtest(7, folds=1) for frame in (sales, changed))
    assert first.series["forecast"].tolist() == second.series["forecast"].tolist()
    assert second.summary["coverage"][0] == 0


def test_a_saved_planner_forecasts_the_same(sales, tmp_path):
    planner = DemandPlanner(holidays="US", group_cols="kind").fit(sales.assign(kind="ü", price=2))
    planner.save(tmp_path / "saved")
    loaded = DemandPlanner.load(tmp_path / "saved")
    pd.testing.assert_frame_equal(
        loaded.predict(9), planner.predict(9), rtol=PROMISED, atol=20 * PROMISED
    )
    assert loaded.notes == planner.notes


def test_format_1_opens_whole():
    """The fixture holds made-up numbers. It must never be written again."""
    planner = DemandPlanner.load(FORMAT_1)
    assert (planner.model, planner.holidays) == ("calibrated", "DE")
    assert planner._options.date_order == "dmy"
    assert "summed:  1 row" in "\n".join(map(str, planner.notes))
    panel = planner._panel(2, None)
    assert panel.ids.tolist() == ["Süd|007", "Süd|NA"]
    np.testing.assert_array_equal(panel.demand, [[5, np.nan, 3], [0, np.nan, 4]])
    assert (panel.start.tolist(), str(panel.first_date[0])) == ([0, 1], "2024-12-21")
    assert panel.labels["category"].tolist() == ["Tea", "Jam"]
    assert panel.calendar.channel("promo")[0] == pytest.approx([0, 0, 0.2, 0.1, 0])
    assert panel.prices[0].tolist() == [2.5, 2.5, 2, 2, 2]
    assert np.argwhere(panel.closed).tolist() == [[0, 4]]
    assert panel.holidays.channels == ("Christmas Day", "Fair")
    forecast = planner.predict(2)
    assert forecast["sku"].tolist() == ["007", "007", "NA", "NA"]
    assert (forecast["forecast"] > 0).tolist() == [True, False, True, True]


def test_format_2_opens_whole():
    """Months, a measure and stock, all made up. The fixture must never be written again."""
    planner = DemandPlanner.load(FORMAT_1.with_name("format_2.cdplan"))
    history = planner._history
    assert history.ids.tolist() == ["007", "Süd"]
    assert history.demand.tolist() == [[5, 7, 3, 6], [0, 2, 4, 1]]
    assert history.stock["on_hand"].tolist() == [9, 2]
    temperature = history.drivers["temperature"]
    assert (temperature.kind, temperature.values[1].tolist()) == ("measure", [1.5, 3, 8, 12.5])
    assert "2 series, monthly" in "\n".join(map(str, planner.notes))
    forecast = planner.predict(2)
    assert forecast["ds"].astype(str).tolist() == ["2024-05-01", "2024-06-01"] * 2
    assert (forecast["forecast"] > 0).all()


def rewritten(path, change):
    with zipfile.ZipFile(FORMAT_1) as old, zipfile.ZipFile(path, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        for name, content in (members | change(members)).items():
            new.writestr(name, content)
    return path


def test_a_newer_format_is_refused(tmp_path):
    def newer(members):
        return {"planner.json": json.dumps(json.loads(members["planner.json"]) | {"version": 99})}

    with pytest.raises(InputError, match="format 99 by a newer release"):
        DemandPlanner.load(rewritten(tmp_path / "newer", newer))


def test_a_damaged_file_is_refused(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}, {}]), allow_pickle=True)
    content = FORMAT_1.read_bytes()
    (tmp_path / "cut").write_bytes(content[:-200])
    (tmp_path / "flipped").write_bytes(content[:100] + bytes([content[100] ^ 1]) + content[101:])
    rewritten(tmp_path / "pickled", lambda _: {"ids.npy": (tmp_path / "objects.npy").read_bytes()})
    rewritten(tmp_path / "mixed", lambda members: {"start.npy": members["first_day.npy"]})
    for name in ("cut", "flipped", "pickled", "mixed"):
        with pytest.raises(InputError, match="damaged"):
            DemandPlanner.load(tmp_path / name)

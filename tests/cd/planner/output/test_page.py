import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.page import simulated_plan
from cd.planner import DemandPlanner
from cd.planner.notes import Note
from cd.planner.output.page import digest
from cd.planner.output.page.digest import Digest
from cd.planner.output.page.render import render_page
from cd.planner.plan import Plan

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[4] / "examples"
NAMES = "#series tbody bdi"


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.skip("needs chromium on PATH")
    with api.sync_playwright() as playwright:
        flags = ["--disable-background-networking"]
        launched = playwright.chromium.launch(executable_path=chromium, args=flags)
        yield launched
        launched.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's page. Any error in it, or request that leaves it, fails the test."""
    page, problems = browser.new_page(viewport={"width": 1400, "height": 900}), []
    page.set_default_timeout(120_000)
    page.on("pageerror", problems.append)
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("request", lambda r: r.url.startswith("file:") or problems.append(r.url))

    def show(plan, history, notes=(), title="sales.csv"):
        path = tmp_path / "report.html"
        tables = {name: table for name, table in vars(plan).items() if len(table.columns)}
        path.write_bytes(render_page(Digest.of(plan, history), notes, "calibrated", title, tables))
        page.goto(path.as_uri())
        return page

    yield show
    page.close()
    assert problems == []


@pytest.fixture(scope="module")
def example():
    planner = DemandPlanner().fit(EXAMPLES / "simulated_sales.csv")
    return planner.plan(stock=EXAMPLES / "simulated_stock.csv", review_period=7), planner._fitted()


def drawn(page, chart):
    page.wait_for_selector('#detail[aria-busy="false"]')
    marks = f"views.{chart}.model.renderers.filter((one) => one.name)"
    tables = page.evaluate(f"{marks}.map((one) => [one.name, {{...one.data_source.data}}])")
    frames = {name: pd.DataFrame(data) for name, data in tables}
    return {name: f["y"] if "y" in f else f["top"] - f["bottom"] for name, f in frames.items()}


def pointed_at_the_last_date(page, chart):
    box = page.locator(f"#{chart}").bounding_box()
    page.hover(
        f"#{chart}", position={"x": box["width"] - (27 if chart == "history" else 60), "y": 60}
    )
    return " ".join(page.inner_text(".bk-tooltip-content:visible").split())


def test_a_planner_finds_an_order_and_its_reasons(show, example):
    plan, history = example
    page, stock = show(plan, history), plan.stock.set_index("unique_id")
    total = plan.forecast.groupby("ds")["forecast"].sum()
    np.testing.assert_allclose(drawn(page, "history")["Forecast"], total, atol=0.01)
    assert page.locator(".card.over bdi").all_inner_texts() == ["North|SIM-PASTA"]
    assert page.inner_text(NAMES) == stock["order_quantity"].idxmax()

    page.click('[data-concern="short"]')
    risky = stock["stockout_risk"][stock["stockout_risk"] >= 0.25].sort_values(ascending=False)
    assert len(risky) and page.locator(NAMES).all_inner_texts() == risky.index.tolist()
    page.select_option("#concern", "")
    page.select_option('[aria-label="store"]', "North")
    page.click('[data-sort="on_hand"]')
    north = stock[stock["store"] == "North"].sort_values("on_hand", ascending=False)
    assert page.locator(NAMES).all_inner_texts() == north.index.tolist()
    page.fill("#search", "drinks cof")
    assert page.locator(NAMES).all_inner_texts() == ["North|SIM-COFFEE"]

    page.click(NAMES)
    assert f"Order {stock['order_quantity']['North|SIM-COFFEE']:g}," in page.inner_text("#advice")
    rows = plan.forecast[plan.forecast["unique_id"] == "North|SIM-COFFEE"]
    sales, parts = drawn(page, "history")["Sales"], drawn(page, "parts")
    assert sales.tolist() == history.demand[0, -84:].tolist()
    readout = pointed_at_the_last_date(page, "history")
    assert "26 Jan 2025" in readout and f"95%: {rows['q95'].iloc[-1]:.0f}" in readout
    np.testing.assert_allclose(sum(parts.values()), rows["forecast"], atol=0.05)
    page.click("#range")
    assert len(drawn(page, "history")["Sales"]) == 364
    assert page.locator("#history .bk-Figure").count() == 1


def test_the_page_shows_each_suppliers_order_and_lost_sales(show, sales):
    sales.loc[(sales["unique_id"] == "A") & (sales["ds"] > "2024-05-09"), "y"] = 0
    names = {"supplier": ["<img src=x>", "Mill", "Mill"], "description": "</td>Tea"}
    stock = pd.DataFrame({"unique_id": list("ABC"), "on_hand": [0, 5, 5], **names})
    planner = DemandPlanner().fit(sales)
    plan = planner.plan(stock=stock.assign(unit_cost=0.125, min_order_value=[0, 500, 500]))
    page, mill = show(plan, planner._planned), plan.suppliers.iloc[1]
    short, other = page.locator("#suppliers summary").all_inner_texts()
    assert f"Mill 2 lines · {mill['value']:.2f} {mill['shortfall']:.2f} under" in short
    assert other.startswith("<img src=x> 1 line") and not page.locator("img").count()
    cells = page.locator("#suppliers tbody tr").last.locator("td").all_inner_texts()
    assert cells[:5] == ["A", "</td>Tea", f"{plan.orders['quantity'][0]:g}", "–", "0.125"]
    page.click(".card.lost li button")
    assert f"estimated {plan.lost_sales['lost_sales'].sum():.0f} in" in page.inner_text("#advice")


def test_names_stay_text_and_large_numbers_fit_a_phone(show):
    ids = ["</script><img src=x>", "<!--<script>", "Crème & <b>", "حليب", "牛奶", "x" * 300]
    months = pd.date_range("2022-01-31", periods=24, freq="ME")
    rows = [(n, n, d, 1_234_567_890, at % 5 == 0) for n in ids for at, d in enumerate(months)]
    sales = pd.DataFrame(rows, columns=["sku", "category", "date", "units", "promo"])
    planner = DemandPlanner().fit(sales)
    plan = planner.plan(3)
    plan = replace(plan, forecast=plan.forecast.assign(**{"part_<i>new": 1e6}))
    page = show(plan, planner._fitted(), [Note("check", ids[0])], title=ids[2])
    page.set_viewport_size({"width": 360, "height": 740})
    assert sorted(page.locator(NAMES).all_inner_texts()) == sorted(ids)
    assert ids[0] in page.inner_text("#attention") and ids[2] in page.inner_text("h1")
    assert "billion" in page.inner_text(".figures") and "e+" not in page.inner_text("body")
    assert page.evaluate("byId('series').getBoundingClientRect().right") <= 360
    page.fill("#search", "creme")
    page.click(NAMES)
    history = drawn(page, "history")
    assert history["Sales"].tolist() == pytest.approx([1_234_567_890] * 24, rel=1e-8)
    readout = pointed_at_the_last_date(page, "parts")
    assert "Mar 2024" in readout and "<i>new: 1,000,000" in readout
    assert "<i>new" in page.inner_text("#parts-legend") and not page.locator("img").count()
    assert page.locator("#detail").bounding_box() == {"x": 0, "y": 0, "width": 360, "height": 740}
    page.click("#back")
    drawn(page, "history")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_large_plan_keeps_its_most_important_series_and_says_so(show):
    plan, history = simulated_plan(10_050)
    smallest = history.ids[0]
    plan.forecast.loc[:27, ["forecast", "part_baseline"]] = history.demand[0] = 0
    plan.stock.loc[0, "on_hand"] = 0
    page = show(plan, history)
    assert "10,000 most important of 10,050 series" in page.inner_text("#cut")
    assert page.inner_text(".card.order b") == f"{(plan.stock['order_quantity'] > 0).sum():,}"
    page.click("#next")
    assert page.inner_text("#count") == "16–30 of 10,000"
    page.fill("#search", smallest)
    assert page.inner_text("#count") == "No series matches."
    page.fill("#search", last := page.evaluate("table.unique_id.at(-1)"))
    page.click(NAMES)
    expected = plan.forecast["forecast"][plan.forecast["unique_id"] == last]
    np.testing.assert_allclose(drawn(page, "history")["Forecast"], expected, atol=0.001)


def test_a_plan_without_quantiles_or_with_a_failed_series_opens(show):
    plan, history = simulated_plan(3)
    forecast = plan.forecast.drop(columns=["q05", "q95"])
    stock = plan.stock.loc[:, "lead_time_days":].assign(safety_stock=np.nan, order_up_to=np.nan)
    forecast.loc[:27, "forecast":], stock.loc[0, "rule"] = np.nan, "failed"
    page = show(Plan(forecast, stock.assign(unique_id=history.ids)), history)
    page.click(".card.failed li button")
    assert drawn(page, "history")["Forecast"].isna().all()
    assert "--stock FILE" in page.inner_text("#attention") and "NaN" not in page.inner_text("body")


def test_a_series_that_needs_attention_outlasts_a_larger_one(example, monkeypatch):
    monkeypatch.setattr(digest, "MOST_SERIES", 1)
    plan, history = example
    stock = plan.stock.drop(columns=["order_quantity", "on_hand", "stockout_risk", "order_rule"])
    flags = np.where(stock["unique_id"] == "South|SIM-PASTA", "new, outlier", "")
    rules = np.where(stock["unique_id"] == "South|SIM-SPICE", "ended", "service_level")
    kept = Digest.of(replace(plan, stock=stock.assign(flag=flags, order_rule=rules)), history)
    assert kept.series["unique_id"].tolist() == ["South|SIM-PASTA"]
    assert kept.sums[["series", "is_new", "is_outlier", "is_stopped"]].tolist() == [8, 1, 1, 1]

"""Simulated brands that take sales from each other within a shop."""

from dataclasses import replace

import numpy as np
import pytest

from cd.calibrated import CalibratedCD
from cd.panel import Calendar, Panel


def brands(loss, by_price):
    """Three brands in six shops. Each brand's offers run in all shops at once."""
    random = np.random.default_rng(0)
    weeks = random.random((3, 40)) < 0.2
    weeks[:, -2:] = [[1, 0], [0, 0], [0, 0]]
    shop, brand = np.divmod(np.arange(18), 3)
    on = weeks.repeat(7, axis=1)
    mean = (20 * 2.0**on * (1 - loss) ** (on.sum(axis=0) - on))[brand]
    calendar = Calendar.empty(18, 280) if by_price else Calendar.per_series({"deal": on[brand]})
    panel = Panel.from_arrays(random.poisson(mean), calendar, {"maker": brand, "outlet": shop})
    if by_price:
        panel = replace(panel, prices=np.where(on[brand], 1.5, 2).astype(np.float32))
    result = CalibratedCD(groups=("maker", "outlet")).explain(panel.split(14)[0], ())
    return result, mean[:, -14:], brand > 0


@pytest.mark.parametrize("by_price", [False, True])
def test_a_rivals_offer_takes_sales_away(by_price):
    result, mean, others = brands(0.4, by_price)
    assert result.values[others].mean(axis=0) == pytest.approx(mean[others][0], rel=0.1)
    assert (result.parts["rivals"][others, :7] < -5).all()


def test_rivals_are_in_one_store_when_each_store_has_its_own_offers():
    random = np.random.default_rng(0)
    on = (random.random((2, 4, 40)) < 0.2).repeat(7, axis=2)
    mean = (20 * 2.0**on * 0.7 ** (on.sum(axis=1, keepdims=True) - on)).reshape(8, -1)
    labels = dict(zip(("Store", "sku"), np.divmod(np.arange(8), 4), strict=True))
    calendar = Calendar.per_series({"deal": on.reshape(8, -1)})
    history = Panel.from_arrays(random.poisson(mean), calendar, labels).split(28)[0]
    assert CalibratedCD().forecast(history).values == pytest.approx(mean[:, -28:], rel=0.2)


@pytest.mark.parametrize("by_price", [False, True])
def test_no_effect_is_found_where_there_is_none(by_price):
    result, _, _ = brands(0, by_price)
    assert np.abs(result.parts.get("rivals", 0)).max() < 0.3

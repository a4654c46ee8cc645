"""Writes simulated_sales.csv, the planner's example: `python examples/make_simulated_sales.py`.

Nothing in it is real. Two shops sell four items for a year, with a weekly rhythm, promotions that
lift one week and dent the next, one stock-out, closed days, and four planned weeks with no sales.
"""

from pathlib import Path

import numpy as np
import pandas as pd

SEED = 0
DATES = pd.date_range("2024-01-01", "2025-01-26")
PLANNED_DAYS = 28
CLOSED = pd.to_datetime(["2024-01-01", "2024-12-25", "2025-01-01"])
WEEKDAY = np.array([0.85, 0.8, 0.85, 0.95, 1.15, 1.4, 1.0])
STORES = {"North": 1.0, "South": 0.6}
ITEMS = {  # category, units a day, price, lift on promotion
    "SIM-COFFEE": ("Drinks", 14.0, 6.5, 1.9),
    "SIM-JUICE": ("Drinks", 24.0, 2.4, 1.6),
    "SIM-PASTA": ("Pantry", 9.0, 1.8, 1.7),
    "SIM-SPICE": ("Pantry", 0.8, 4.0, 1.3),
}


def simulate() -> pd.DataFrame:
    random = np.random.RandomState(SEED)  # Its stream is the same in every NumPy release.
    day, closed = np.arange(len(DATES)), DATES.isin(CLOSED)
    frames = []
    for sku, (category, rate, price, lift) in ITEMS.items():
        promo = day // 7 % 8 == random.randint(8)
        after = np.roll(promo, 7) & (day >= 7)
        season = 1 + 0.15 * np.sin(2 * np.pi * (day / 365 + random.rand()))
        shape = season * WEEKDAY[DATES.day_of_week] * np.select([promo, after], [lift, 0.9], 1)
        for store, size in STORES.items():
            sold_out = (sku == "SIM-JUICE") & (store == "North") & (day >= 300) & (day < 305)
            units = random.poisson(rate * size * shape * random.gamma(40, 1 / 40, len(day)))
            units = pd.Series(units * ~(closed | sold_out), dtype="Int64")
            columns = {
                "date": DATES,
                "store": store,
                "sku": sku,
                "category": category,
                "units": units.where(day < len(day) - PLANNED_DAYS),
                "price": np.round(price * np.where(promo, 0.8, 1), 2),
                "promo": promo.astype(int),
                "closed": closed.astype(int),
                "out_of_stock": sold_out.astype(int),
            }
            frames.append(pd.DataFrame(columns))
    return pd.concat(frames).sort_values(["date", "store", "sku"])


if __name__ == "__main__":
    simulate().to_csv(
        Path(__file__).with_name("simulated_sales.csv"), index=False, lineterminator="\n"
    )

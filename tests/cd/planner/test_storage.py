"""The latest format of a saved planner."""

from pathlib import Path

import pandas as pd

from cd.planner import DemandPlanner


def test_format_3_opens_whole():
    """The fixture holds made-up numbers. It must never be written again."""
    planner = DemandPlanner.load(Path(__file__).with_name("format_3.cdplan"))
    history = planner._fitted()
    assert history.demand.tolist() == [[5, 7, 3, 6], [1, 2, 4, 1]]
    assert history.columns["Cases"] == "sales" and history.stock["shelf_life"].tolist() == [4, 4]
    assert planner._options.stock_col == ("on_hand:cases=x",)
    assert [note.roles["sales"] for note in planner.notes if note.roles] == [history.columns]
    # The sales count cases too, so the stock is not converted.
    stock = planner._stock_list(pd.DataFrame({"sku": ["007"], "x": 2, "case pack": 12}))
    assert stock["on_hand"][0] == 2

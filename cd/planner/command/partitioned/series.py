"""A partition's series without their calendar: enough to match ids, and to draw recent sales."""

from __future__ import annotations

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner import limits
from cd.planner.history import History
from cd.planner.options import ReadOptions
from cd.planner.reading.frequency import STEPS

ID = " id"  # No header has a space in front.


class _BareHistory(History):
    @property
    def longest_horizon(self) -> int:
        """The limit on a forecast's rows holds for each partition, not for the catalog."""
        return limits.HORIZON_DAYS // self.step_days


def series_frame(history: History) -> pd.DataFrame:
    return pd.DataFrame({ID: history.ids, **history.labels})


def bare_history(
    series: pd.DataFrame, options: ReadOptions, sales: Floats | None = None
) -> History:
    """Its dates mean nothing. ``options`` are the settled ones."""
    return _BareHistory(
        ids=series[ID].to_numpy(str),
        labels={
            name: series[name].to_numpy(str) for name in (*options.id_col, *options.group_cols)
        },
        keys=tuple(options.id_col),
        groups=tuple(options.group_cols),
        demand=np.zeros((len(series), 1)) if sales is None else sales,
        start=np.zeros(len(series), np.intp),
        first_day=np.zeros(len(series), np.int64),
        step_days=STEPS[str(options.freq)],
        drivers={},
        date_column=str(options.time_col),
        date_order=options.date_order,
        money=options.sales_in == "money",
        columns={options.target_col: "sales"} if options.target_col else {},
    )

"""The items that replace others, which may not have sold yet."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cd.planner.history import History
from cd.planner.notes import Notes
from cd.planner.reading.matching import item_label, positions
from cd.planner.reading.series import joined_ids

Texts = NDArray[np.str_]


def with_successors(history: History, old: NDArray[np.intp], items: Texts) -> tuple[History, Texts]:
    """Each old series' successor in the same place, and the history with those that it lacked."""
    label = item_label(history)
    if not len(old) or label is None:
        return history, history.ids[old]
    known = np.unique(history.labels[label])
    codes, distinct = pd.factorize(items)
    at = positions(distinct.tolist(), known.tolist(), "", Notes())
    labels = {name: values[old] for name, values in history.labels.items()}
    labels[label] = np.where(at < 0, distinct.astype(str), known[at])[codes]
    ids = joined_ids([labels[key] for key in history.keys])
    new = ~np.isin(ids, history.ids) & ~pd.Index(ids).duplicated()
    if not new.any():
        return history, ids
    n_old = len(history.ids)
    grown = history.take(np.r_[np.arange(n_old), old[new]])
    grown.demand[n_old:], grown.start[n_old:] = 0, history.n_steps
    for values in grown.stock.values():
        values[n_old:] = np.nan
    for driver in grown.drivers.values():
        driver.values[n_old:] = np.nan
    labels = {name: np.r_[values, labels[name][new]] for name, values in history.labels.items()}
    return replace(grown, ids=np.r_[history.ids, ids[new]], labels=labels), ids

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from cd.planner import DemandPlanner
from cd.planner.history import History


@dataclass
class Read:
    history: History
    notes: str

    def __getitem__(self, series):
        row = self.history.ids.tolist().index(series)
        return self.history.demand[row, self.history.start[row] :].tolist()

    @property
    def first_date(self):
        return str(self.history.dates(0, 1).min())


@pytest.fixture
def said():
    return lambda planner: "\n".join(map(str, planner.notes))


@pytest.fixture
def read(tmp_path, said):
    """Reads text, bytes, a path or a frame as sales."""

    def read(source, **options):
        if isinstance(source, str | bytes):
            content, source = source, tmp_path / "sales.csv"
            source.write_bytes(content.encode() if isinstance(content, str) else content)
        planner = DemandPlanner(**options).fit(source)
        return Read(planner._fitted(), said(planner))

    return read


@pytest.fixture(scope="module")
def scheduler():
    """Its one worker is a thread of this process, and so sees what a test patches."""
    with pytest.importorskip("distributed").LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        memory_limit=None,
    ) as running:
        yield running.scheduler_address


@pytest.fixture
def sales():
    """Twenty simulated weeks of three series, to 2024-05-19. Promotions double A and B."""
    random = np.random.default_rng(0)
    dates = pd.date_range("2024-01-01", periods=140)
    frames = []
    for name, rate in (("A", 20), ("B", 8), ("C", 3)):
        promo = (random.random(140) < 0.15) & (name != "C")
        units = random.poisson(rate * (1 + promo)).astype(float)
        frames.append(
            pd.DataFrame({"unique_id": name, "ds": dates, "y": units, "promo": promo * 1})
        )
    return pd.concat(frames, ignore_index=True)

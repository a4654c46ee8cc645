"""A partitioned run reads simulated sales as an ordinary run does. No cluster is started."""

import bz2
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cd.errors import InputError
from cd.planner.command.partitioned import cluster
from cd.planner.command.partitioned.folder import find_files
from cd.planner.command.partitioned.rows import table_of
from cd.planner.command.partitioned.settle import settle
from cd.planner.command.partitioned.split import split
from cd.planner.command.partitioned.work import Work
from cd.planner.notes import Notes
from cd.planner.options import ReadOptions
from cd.planner.reading.sales import read_sales
from cd.planner.unsettled import UnsettledError

pytest.importorskip("distributed")


class InProcess(cluster.Cluster):
    def _results(self, due, jobs, catalog):
        return ((name, cluster._run(*self._task(name, jobs[name], catalog))) for name in due)


def cells(history):
    """Each series' sales by date, from its start."""
    dates = history.dates(0, history.n_steps).astype(str)
    rows = zip(history.ids.tolist(), history.start, dates, history.demand, strict=True)
    return {
        (series, day): "unknown" if np.isnan(sold) else round(sold, 6)
        for series, start, days, sales in rows
        for day, sold in zip(days[start:], sales[start:].tolist(), strict=True)
    }


def ordinary(source):
    return cells(read_sales(source, ReadOptions(), Notes()))


def partitioned(source, by="store", notes=None):
    notes, found = Notes() if notes is None else notes, {}
    with tempfile.TemporaryDirectory() as out, Work(Path(out)) as work:
        local = InProcess(None, None, work, source.name)
        catalog = split(find_files(source, Path(out), [], notes), by, ReadOptions(), work, notes)
        options, surveys = settle(catalog, ReadOptions(), local, work, notes)
        if faults := [*catalog.failed.values(), *catalog.unread]:
            raise InputError(faults[0])
        for name in surveys:
            rows = local._task(name, cluster.Job(bytes, tuple, ()), catalog)[1]
            found |= cells(read_sales(table_of(*rows), options, Notes()))
    return found


def refusal(read, path):
    with pytest.raises(UnsettledError) as caught:
        read(path)
    return str(caught.value)


def chain(seed=0, freq="D", n_steps=30):
    """Two full stores, and a small one that has a few of the dates."""
    random = np.random.default_rng(seed)
    dates = pd.date_range("2024-01-01", periods=n_steps, freq=freq)
    index = pd.MultiIndex.from_product([dates, list("NSX"), list("ABC")])
    frame = index.to_frame(False, ["date", "store", "sku"])
    frame["units"] = random.integers(1, 20, len(frame))
    return frame[(frame["store"] != "X") | (random.random(len(frame)) < 0.05)]


def with_receipts(frame, issue, receipt):
    receipts = frame[frame["date"].isin(frame["date"].unique()[::10])]
    both = [issue(frame), receipt(receipts.assign(units=100))]
    return pd.concat(both).sort_values("date", kind="stable")


HABITS = {
    "plain": lambda frame: frame,
    "eighths": lambda frame: frame.assign(units=frame["units"] / 8 + (frame["store"] == "X")),
    "thousandths": lambda frame: frame.assign(units=np.where(frame["store"] == "N", 1.5, 1.375)),
    "signed": lambda frame: with_receipts(
        frame, lambda f: f.assign(units=-f["units"]), lambda f: f
    ),
    "worded": lambda frame: with_receipts(
        frame,
        lambda f: f.assign(type="Sale")[f["store"] != "X"],
        lambda f: f.assign(type="Purchase"),
    ),
    "coded": lambda frame: with_receipts(
        frame, lambda f: f.assign(movement="Z1"), lambda f: f.assign(movement="Z2")
    ),
    "cancelled": lambda frame: frame.assign(status=np.where(frame["store"] == "X", "void", "paid")),
    "bins": lambda frame: frame.assign(location=frame["units"] % 2),
    "a date lacking": lambda frame: frame[frame["date"] != frame["date"].unique()[4]],
}


@pytest.mark.slow
@settings(max_examples=10)
@given(
    st.integers(0, 999),
    st.sampled_from(["D", "W", "MS"]),
    st.sampled_from(sorted(HABITS)),
    st.sampled_from([(",", "."), (";", ","), (";", ".")]),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y"]),
    st.sampled_from(["store", "sku"]),
)
def test_partitions_read_as_the_whole_does(seed, freq, habit, marks, dates, by):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sales.csv")
        frame = HABITS[habit](chain(seed, freq))
        frame.to_csv(path, index=False, sep=marks[0], decimal=marks[1], date_format=dates)
        assert partitioned(path, by) == ordinary(path)


@pytest.mark.parametrize("by", ["store", "date"])
def test_each_file_has_its_own_decimal_mark_and_spelling_of_headers(tmp_path, by):
    frame = chain()
    first = frame[by] == frame[by].iloc[0]
    frame["units"] = np.where(first, 1.5, 1.375)
    frame[first].to_csv(tmp_path / "a.csv", index=False, sep=";", decimal=",")
    frame[~first].rename(columns=str.title).to_csv(tmp_path / "b.csv", index=False)
    assert partitioned(tmp_path) == ordinary(frame)


@pytest.mark.slow
def test_every_file_is_read_or_named(tmp_path):
    frame = chain().assign(units=1.375)
    parts = [rows for _, rows in frame.groupby(frame["date"].dt.day % 4)]
    parts[0].to_excel(tmp_path / "a.xlsx", index=False)
    parts[1].to_parquet(tmp_path / "b")
    (tmp_path / "c.csv.bz2").write_bytes(bz2.compress(parts[2].to_csv(index=False).encode()))
    with zipfile.ZipFile(tmp_path / "d.csv.zip", "w") as archive:
        archive.writestr("d.csv", parts[3].to_csv(index=False))
    (tmp_path / "e.dat").write_text("date,store,sku,units")
    assert partitioned(tmp_path, notes=(notes := Notes())) == ordinary(frame)
    assert any(note.kind == "check" and "'e.dat'" in note.text for note in notes)


@pytest.mark.parametrize("store", ["N", "Nort"])
@pytest.mark.parametrize("day", ["2023-01-30", "2025-01-30"])
def test_a_mistyped_date_is_refused_as_in_the_whole(tmp_path, store, day):
    (path := tmp_path / "s.csv").write_text(chain().to_csv(index=False) + f"{day},{store},A,5\n")
    assert refusal(partitioned, path) == refusal(ordinary, path)


def test_a_flag_that_all_partitions_need_is_asked_for_once(tmp_path):
    chain().eval("qty = units + 1").to_csv(path := tmp_path / "s.csv", index=False)
    assert refusal(partitioned, path) == refusal(ordinary, path)


def test_a_guess_is_told_though_no_partition_has_to_make_it(tmp_path):
    chain().rename(columns={"units": "revenue"}).to_csv(path := tmp_path / "s.csv", index=False)
    partitioned(path, notes=(notes := Notes()))
    assert any(note.kind == "check" and "looks like money" in note.text for note in notes)


@pytest.mark.parametrize("name", ["category", "shelf"])
def test_an_item_that_moved_is_not_planned_twice(tmp_path, name):
    frame = chain().query("store == 'N'").drop(columns="store")
    frame[name] = (frame["sku"] == "C") | ((frame["sku"] == "B") & (frame["date"].dt.day > 20))
    frame.to_csv(path := tmp_path / "s.csv", index=False)
    with pytest.raises(InputError, match=r"1 series \('B'\) have more than one"):
        partitioned(path, name)


def test_a_store_with_only_future_rows_is_told_why_it_has_no_plan(tmp_path):
    (path := tmp_path / "s.csv").write_text(chain().to_csv(index=False) + "2024-02-01,New,A,\n")
    with pytest.raises(InputError, match="only future rows"):
        partitioned(path)

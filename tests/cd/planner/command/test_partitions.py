import gzip
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

from benchmarks.partitions import kill_at_work, loopback_cluster
from cd.planner import DemandPlanner
from cd.planner.command.cli import main
from cd.planner.command.partitioned import batches, cluster, survey
from cd.planner.command.partitioned.work import Work

distributed = pytest.importorskip("distributed")
ROOT = Path(__file__).parents[4]


@pytest.fixture
def chain(sales):
    """Three simulated stores with the same three items, to 2024-05-19."""
    sales = sales.rename(columns={"unique_id": "sku", "ds": "date", "y": "units"})
    stores = [sales.assign(store=s, units=sales["units"] * k) for k, s in enumerate("NSW", 1)]
    return pd.concat(stores, ignore_index=True).sort_values("date", kind="stable")


@pytest.fixture
def run(tmp_path, scheduler, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(source, *flags, by="store", on=scheduler):
        return main(["forecast", source, "--partition-by", by, "--scheduler", on, *flags])

    return run


def planned(out="plan"):
    return pd.read_parquet(Path(out, "forecast"))


def alone(chain, horizon=None, future=None, **reading):
    """Each store through the ordinary planner."""
    planners = [DemandPlanner(**reading).fit(rows) for _, rows in chain.groupby("store")]
    return pd.concat([p.predict(horizon, future) for p in planners], ignore_index=True)


def assert_same(found, expected):
    assert found["unique_id"].tolist() == expected["unique_id"].tolist()
    assert found["ds"].tolist() == expected["ds"].tolist()
    np.testing.assert_allclose(found[["forecast", "q95"]], expected[["forecast", "q95"]], rtol=1e-9)
    np.testing.assert_allclose(found.filter(like="part_").sum(axis=1), found["forecast"], atol=1e-6)


def as_text(chain):
    body = chain.to_csv(index=False, sep=";", decimal=",", date_format="%d.%m.%Y")
    text = f"Umsätze\n{body}\nTotal;;;;\n"
    Path("source").write_bytes(gzip.compress(text.encode("cp1252")))


def as_mixed_folder(chain):
    Path("source/inner").mkdir(parents=True)
    Path("source/_SUCCESS").touch()
    early = chain["date"] < "2024-03-01"
    chain[early].to_csv("source/early.csv", index=False, encoding="utf-16")
    chain[~early].astype({"store": "category"}).to_parquet("source/inner/late.parquet")


def as_hive_folder(chain):
    chain.to_parquet("source", partition_cols=["store"])


@pytest.mark.slow
@pytest.mark.parametrize("write", [as_text, as_mixed_folder, as_hive_folder])
def test_any_source_gives_each_partitions_own_plan(run, chain, write, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CELLS", 2_000)
    monkeypatch.setattr(survey, "THINNED_ABOVE", 100)
    write(chain)
    assert run("source") == 0
    assert_same(planned(), alone(chain))
    totals = pd.read_csv("plan/totals.csv").groupby("group")
    by_store = planned().groupby("store")["forecast"].sum().to_dict()
    assert totals["forecast"].sum().to_dict() == pytest.approx(
        by_store | {"all": sum(by_store.values())}, rel=1e-4
    )
    assert totals["q95"].count().to_dict() == {"all": 0, "N": 28, "S": 28, "W": 28}
    assert "9 series" in Path("plan/report.html").read_text(encoding="utf-8")
    assert len(pd.read_csv("plan/stock.csv")) == 9 and not Path("plan/.partitions").exists()


@pytest.mark.slow
def test_a_small_partition_is_read_as_the_others_are(run, chain, capsys):
    """On its own its dates are ambiguous, it looks weekly, and it ends early."""
    days = pd.to_datetime(["2024-04-03", "2024-04-10", "2024-05-01", "2024-05-08"])
    small = pd.DataFrame({"sku": "A", "date": days, "units": 7.0, "store": "X"})
    both = pd.concat([chain[chain["store"] == "N"], small])
    both.rename(columns={"store": "bx"}).to_csv("s.csv", index=False, date_format="%d/%m/%Y")
    assert run("s.csv", "--id-col", "sku", by="BX") == 0
    assert_same(planned(), alone(both, end="2024-05-19", freq="daily"))
    assert "1 partition end before 2024-05-19" in capsys.readouterr().out


@pytest.mark.slow
def test_a_till_log_is_counted_and_lines_without_a_store_are_not_lost(run, capsys):
    days = pd.date_range("2024-01-01 09:00", periods=60)
    lines = [(day, store, item) for day in days for store in "NS" for item in ("tea", "tea", "bun")]
    log = pd.DataFrame(lines, columns=["date", "store", "item"])
    log.insert(0, "receipt", 1000 + log.index // 3)
    Path("till.csv").write_text(log.to_csv(index=False) + "1119,,,bun\n1119,,,tea\n")
    assert run("till.csv", "--horizon", "7") == 3
    assert "Every row needs its own 'store'" in capsys.readouterr().err
    assert_same(planned(), alone(log, 7))


@pytest.mark.slow
def test_weeks_summed_from_days_end_together(run, chain):
    chain = chain[(chain["store"] == "N") | (chain["date"] < "2024-05-17")]
    chain.to_parquet("s.parquet")
    assert run("s.parquet", "--freq", "weekly") == 0
    assert_same(planned(), alone(chain, end="2024-05-19", freq="weekly"))


@pytest.mark.slow
def test_bad_partitions_are_named_and_only_they_run_again(run, chain, capsys):
    Path("source").mkdir()
    texts = {s: rows.to_csv(index=False) for s, rows in chain.groupby("store")}
    faulty = texts | {
        "S": texts["S"] + "A,2024-05-19,many,0,S\n",
        "W": texts["W"] + "A,2142-05-19,1,0,W\n",
        "Y": texts["W"].replace("W", "Y") + "A,2024-05-19,1,0,Y,extra\n",
    }
    for store, text in faulty.items():
        Path(f"source/{store}.csv").write_text(text)
    Path("source/Z.parquet").write_bytes(b"PAR1 and no more")
    assert run("source") == 3
    said = capsys.readouterr().err
    for fault in (
        "store 'S': source, row 422 of S.csv",
        "store 'W'",
        "Y.csv, row 422",
        "Z.parquet",
    ):
        assert fault in said
    assert_same(planned(), alone(chain[chain["store"] == "N"]))
    assert "No plan for store" in Path("plan/report.html").read_text(encoding="utf-8")

    for name in ("Y.csv", "Z.parquet"):
        Path("source", name).unlink()
    for store in "SW":
        Path(f"source/{store}.csv").write_text(texts[store])
    assert run("source") == 0
    assert "Planned 1 of 3 partitions in an earlier run" in capsys.readouterr().out
    assert_same(planned(), alone(chain))

    assert main(["forecast", "source/N.csv"]) == 0
    assert not list(Path("plan").rglob("*.parquet"))


@pytest.mark.slow
def test_stock_orders_and_calendar_reach_their_partitions(run, chain, capsys):
    chain.drop(columns="promo").to_parquet("s.parquet")
    Path("stock.csv").write_text("shop,item,on hand\nN,A,5\nN,B,900\nS,A,0\nQ,A,1\n")
    Path("open.csv").write_text("store,sku,due,quantity\nN,A,21/05/2024,30\nS,A,01/06/2024,8\n")
    Path("next.csv").write_text("date,store,shut\n2024-05-22,S,1\n2024-05-22,Q,1\n")
    flags = ["--stock", "stock.csv", "--open-orders", "open.csv", "--future", "next.csv"]
    assert run("s.parquet", *flags, "--closed-col", "shut") == 0
    assert capsys.readouterr().out.count("'Q") == 2
    stock = pd.read_csv("plan/stock.csv", index_col="unique_id")
    north = DemandPlanner().fit(chain[chain["store"] == "N"].drop(columns="promo"))
    expected = north.plan(stock="stock.csv", open_orders="open.csv").stock["order_quantity"]
    np.testing.assert_array_equal(stock["order_quantity"][:3], expected)
    assert stock.query("on_order > 0")["on_order"].to_dict() == {"N|A": 30, "S|A": 8}
    assert set(stock["order_rule"][-3:]) == {"unknown"}
    closed = planned().query("forecast == 0")
    assert (set(closed["store"]), set(closed["ds"].astype(str))) == ({"S"}, {"2024-05-22"})
    assert planned()["part_closed"].notna().all()

    Path("stock.csv").write_text("sku,on_hand\nA,5\n")
    assert run("s.parquet", "--stock", "stock.csv") == 2
    assert "would count for several series" in capsys.readouterr().err


def test_refusals_say_what_to_change(run, chain, capsys, monkeypatch):
    chain.to_parquet("s.parquet")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert run("s.parquet", on=f"tcp://127.0.0.1:{unused.getsockname()[1]}") == 2
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 60)
    assert run("s.parquet", by="region") == run("absent") == main(["forecast", "."]) == 2
    assert run("s.parquet", "--target-col", "sold") == run(".", "--out", ".") == 2
    monkeypatch.setattr("cd.planner.limits.CELLS", 100)
    assert main(["forecast", "s.parquet"]) == 2
    said = capsys.readouterr().err
    for mend in ("Start a scheduler", "no column 'region'", "no such file", "no column 'sold'"):
        assert mend in said
    assert said.count("--partition-by") == 2 and not Path("plan/stock.csv").exists()


@pytest.mark.parametrize("lacking", ["scheduler", "worker"])
def test_a_cluster_without_the_project_is_named_at_once(run, chain, capsys, monkeypatch, lacking):
    chain.to_parquet("s.parquet")
    name = "run_on_scheduler" if lacking == "scheduler" else "run"
    ask = getattr(distributed.Client, name)
    monkeypatch.setattr(
        distributed.Client, name, lambda self, task, _, **more: ask(self, task, "absent", **more)
    )
    assert run("s.parquet") == 2
    assert f"Dask {lacking} lacks this project" in capsys.readouterr().err


@pytest.mark.slow
def test_a_killed_run_resumes(run, chain, tmp_path, capsys, monkeypatch):
    chain.to_parquet("s.parquet")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    # The command stops for good after the first partition, so the kill cannot come too late.
    program = (
        "import threading; from cd.planner.command.cli import main\n"
        "from cd.planner.command.partitioned import progress\n"
        "progress.say = lambda text: 'Planned' in text and "
        "(print(text, flush=True), threading.Event().wait(600))\n"
        "main('forecast s.parquet --partition-by store --workers 1'.split())"
    )
    with psutil.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True) as first:
        assert any(line.startswith("Planned 1 of 3") for line in first.stdout)
        workers = first.children(recursive=True)
        first.kill()
        first.stdout.read()  # It ends when the workers, which share the pipe, have gone too.
    assert workers and not Path("plan/stock.csv").exists()
    assert run("s.parquet") == 0
    assert "Planned 1 of 3 partitions in an earlier run" in capsys.readouterr().out
    assert_same(planned(), alone(chain))


@pytest.mark.slow
def test_a_killed_worker_changes_nothing(run, chain, tmp_path, monkeypatch):
    chain.to_parquet("s.parquet")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    with loopback_cluster(tmp_path) as (remote, workers), ThreadPoolExecutor(1) as pool:
        status = pool.submit(run, "s.parquet", on=remote.scheduler_address)
        assert kill_at_work(remote, workers[0], lambda: not status.done())
        assert status.result() == 0
    assert_same(planned(), alone(chain))


@pytest.mark.slow
def test_a_worker_that_is_slow_to_restart_is_not_given_up(tmp_path):
    import dask

    impatient = dask.config.set({"distributed.deploy.lost-worker-timeout": "0s"})
    with impatient, cluster.Cluster(None, 1, Work(tmp_path), "sales") as local:
        first = local._client.submit(os.getpid, pure=False).result(timeout=120)
        psutil.Process(first).kill()
        assert local._client.submit(os.getpid, pure=False).result(timeout=120) != first

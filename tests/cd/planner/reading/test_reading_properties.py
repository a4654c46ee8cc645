"""Any table reads back the same from any supported form, and any bytes give a plan or a refusal."""

import csv
import gzip
import io
import lzma
import zipfile
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cd.errors import InputError
from cd.planner import DemandPlanner

SEEDED = settings(
    derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
HEADERS = [
    ("sku", "date", "units"),
    ("Artikelnummer", "Datum", "Menge"),
    ("Código producto", "Fecha", "Cantidad"),
    ("T[Item]", "T[Order Date]", "T[Qty]"),
    ("商品名", "日付", "数量"),
]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%B %d, %Y", "%Y%m%d", "%Y/%m/%d 00:00"]
IDS = ["007", "7", "NA", "a,b", 'say "hi"', "x;y|z", "Çay", "茶", "1e5", "=1+1", "two\nlines"]


@st.composite
def tables(draw):
    ids = sorted(draw(st.sets(st.sampled_from(IDS), min_size=2, max_size=4)))
    # Weeks from the 13th, or 14 days or months, settle the order of day and month.
    first = pd.Timestamp(draw(st.integers(1999, 2030)), draw(st.integers(1, 12)), 13)
    dates = pd.date_range(
        first,
        periods=draw(st.integers(14, 20)),
        freq=draw(st.sampled_from(["D", "7D", "MS", "ME"])),
    )
    sold = np.random.default_rng(draw(st.integers(0, 99))).integers(0, 3000, (len(ids), len(dates)))
    return pd.DataFrame(sold / draw(st.sampled_from([1, 4])), ids, dates)


def laid_out(sold, draw):
    item, day, units = draw(st.sampled_from(HEADERS))
    sold = sold.set_axis(sold.columns.strftime(draw(st.sampled_from(DATES))), axis=1)
    layout = draw(st.sampled_from(["long", "dates", "products"]))
    if layout == "dates":
        return sold.rename_axis(item.strip("T[]")).reset_index()
    if layout == "products" and "two\nlines" not in sold.index:
        return sold.T.rename_axis(day.strip("T[]")).reset_index()
    frame = sold.stack().rename_axis([item, day]).reset_index(name=units)
    return frame.sample(frac=1, random_state=0)[draw(st.permutations(list(frame.columns)))]


def as_bytes(frame, draw):
    content, form = io.BytesIO(), draw(st.sampled_from(["text"] * 6 + ["parquet", "xlsx"]))
    if form == "parquet":
        frame.to_parquet(content, index=False)
    elif form == "xlsx":
        with pd.ExcelWriter(content, engine="xlsxwriter") as book:
            book.book.strings_to_formulas = False
            book.book.set_properties({"created": pd.Timestamp("2024-01-01")})  # The same bytes.
            frame.to_excel(book, index=False, startrow=draw(st.integers(0, 2)))
    else:
        separator = draw(st.sampled_from(",;\t|"))
        text = frame.to_csv(
            index=False,
            sep=separator,
            decimal=draw(st.sampled_from(".,")),
            quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
            lineterminator=draw(st.sampled_from(["\n", "\r\n"])),
        )
        text = draw(st.sampled_from(["", "Sales report\n\n"])) + text
        content.write(text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))))
    return draw(
        st.sampled_from([bytes, bytes, partial(gzip.compress, mtime=0), lzma.compress, zipped])
    )(content.getvalue())


def zipped(data):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("sales"), data)
    return content.getvalue()


@pytest.mark.slow
@settings(SEEDED, max_examples=40)
@given(tables(), st.data())
def test_any_table_reads_back_the_same_from_any_form(read, sold, data):
    history = read(as_bytes(laid_out(sold, data.draw), data.draw)).history
    assert history.ids.tolist() == sold.index.tolist()
    assert history.demand.tolist() == sold.to_numpy().tolist()
    assert (history.dates(0, history.n_steps) == sold.columns.to_numpy()).all()


def plans_or_refuses(path, content):
    path.write_bytes(content)
    with suppress(InputError):
        forecast = DemandPlanner().fit(path).predict(2)["forecast"]
        assert len(forecast)
        assert np.isfinite(forecast).all()


@pytest.mark.slow
@settings(SEEDED, max_examples=30)
@given(tables(), st.data())
def test_any_damage_gives_a_plan_or_an_input_error(tmp_path, sold, data):
    content = bytearray(as_bytes(laid_out(sold, data.draw), data.draw))
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, 1000)) * len(content) // 1000
        content[at : at + data.draw(st.sampled_from([0, 1, 9, 999]))] = data.draw(
            st.binary(max_size=4)
        )
    plans_or_refuses(tmp_path / "sales", content)


WORDS = "date sku qty Year Month week order status promo price Total Name store W1 open stock"
CELLS = [
    *[
        "",
        "0",
        "1",
        "-3",
        "2.5",
        "1,234",
        "1e400",
        "A",
        "Total",
        "Cancelled",
        "NA",
        '"',
        "\x00",
        "²",
    ],
    *[
        "2024",
        "202401",
        "2024-W53",
        "2024-01-31",
        "2024-02-01",
        "1/2/24",
        "Jan",
        "Jan 2024",
        "9999-12-31",
    ],
]


@pytest.mark.slow
@settings(SEEDED, max_examples=100)
@given(
    st.binary(max_size=60)
    | st.tuples(
        st.lists(st.sampled_from(WORDS.split() + CELLS[-9:]), min_size=1, max_size=5),
        st.lists(st.lists(st.sampled_from(CELLS), min_size=5, max_size=5), max_size=5),
    ).map(lambda t: "\n".join(",".join(row[: len(t[0])]) for row in (t[0], *t[1])).encode())
)
def test_any_bytes_give_a_plan_or_an_input_error(tmp_path, content):
    plans_or_refuses(tmp_path / "sales", content)

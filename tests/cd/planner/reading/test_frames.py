"""Frames that offer Arrow's stream interface."""

import pandas as pd
import pyarrow as pa
import pytest

from cd.errors import InputError
from cd.planner import DemandPlanner


class Stream:
    """Has the interface and nothing else. Its text has the types that Polars gives."""

    def __init__(self, frame, text=pa.string_view()):  # noqa: B008
        self.table = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata()
        ids = pa.array(frame["unique_id"].tolist())
        if pa.types.is_dictionary(text):
            coded = ids.dictionary_encode()
            codes, names = coded.indices.cast(pa.uint32()), coded.dictionary.cast(pa.string_view())
            ids = pa.DictionaryArray.from_arrays(codes, names)
        self.table = self.table.set_column(0, "unique_id", ids.cast(text))

    def __arrow_c_stream__(self, requested_schema=None):
        return self.table.__arrow_c_stream__(requested_schema)


@pytest.mark.parametrize(
    "text", [pa.string(), pa.string_view(), pa.dictionary(pa.uint32(), pa.string_view())], ids=str
)
def test_an_arrow_frame_reads_as_a_pandas_frame_does(read, sales, text):
    result = read(Stream(sales.assign(ds=sales["ds"].dt.date), text))
    assert result.notes == read(sales).notes
    assert result["B"] == read(sales)["B"]


@pytest.mark.slow
def test_every_input_may_be_an_arrow_frame(sales):
    one = pd.DataFrame({"unique_id": ["A"], "ds": pd.Timestamp("2024-05-22")})
    tables = {
        "future": one.assign(promo=1),
        "stock": pd.DataFrame({"unique_id": list("ABC"), "on_hand": 30}),
        "open_orders": one.assign(quantity=40),
    }
    streams = {name: Stream(frame) for name, frame in tables.items()}
    pd.testing.assert_frame_equal(
        DemandPlanner().fit(Stream(sales)).plan(7, **streams).stock,
        DemandPlanner().fit(sales).plan(7, **tables).stock,
    )


def test_a_stream_that_is_no_table_is_refused(read):
    with pytest.raises(InputError, match="not a table of named columns"):
        read(pa.chunked_array([[1, 2]]))

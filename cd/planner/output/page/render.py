"""The self-contained HTML page of a plan. page.js draws its table and, with Bokeh, its charts."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from importlib import resources, util
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from markupsafe import Markup

from cd.errors import InputError
from cd.panel import Floats
from cd.planner.forecasting.models import MODEL_NAMES
from cd.planner.notes import Note, counted
from cd.planner.output.attention import CONCERNS
from cd.planner.output.page.digest import LABEL, Digest
from cd.planner.precision import in_full, readable, significant
from cd.planner.purchase import NO_SUPPLIER, money, standing

BLOCK = 100  # Series whose curves are packed together. A click unpacks one block.
_MISSING = np.iinfo(np.int32).min
_NAMED_ON_A_CARD = 3
_MOST_SUPPLIERS, _MOST_LINES = 200, 2_000


def render_page(
    digest: Digest,
    notes: Sequence[Note],
    model: str,
    title: str,
    tables: Mapping[str, pd.DataFrame] | None = None,
) -> bytes:
    """``tables`` are the plan's, of which the page shows the orders."""
    series, has_orders = digest.series, "order_quantity" in digest.series
    concerns = [concern for concern in CONCERNS if has_orders or not concern.needs_stock]
    measure = "sales" if digest.money else "units"
    curves = {
        name: digest.whole.get(name, curve[:1] * np.nan) for name, curve in digest.curves.items()
    }
    settings = {
        "unit": digest.unit,
        "measure": measure,
        "horizon": digest.horizon,
        "band": " to ".join(f"{float(name[1:]):g}%" for name in digest.band),
        "curves": [(name, curve.shape[1]) for name, curve in curves.items()],
        "block": BLOCK,
        "concerns": [vars(concern) for concern in concerns],
        "firstDate": _days(pd.Series(digest.dates)).iloc[0],
        "sums": digest.sums.dropna().to_dict(),
    }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {"readable": readable, "counted": counted}
    environment.filters |= {"money": money, "in_full": in_full}
    page = environment.from_string(_own("page.html.jinja")).render(
        title=title,
        model=MODEL_NAMES[model],
        digest=digest,
        measure=measure,
        has_orders=has_orders,
        notes=notes,
        order_book=_order_book(tables or {}),
        no_supplier=NO_SUPPLIER,
        cards=[
            (
                concern,
                int(digest.sums[f"is_{concern.name}"]),
                _leaders(series, concern.name, concern.ranked_by),
            )
            for concern in concerns
        ],
        filters=[
            (LABEL + name, name, sorted(values))
            for name in digest.groups
            if len(values := set(series[LABEL + name]) - {""}) > 1
        ],
        settings=_in_script(json.dumps(settings)),
        table=_in_script(_columns(series)),
        whole=_packed(curves, slice(None)),
        blocks=[
            _packed(digest.curves, slice(at, at + BLOCK)) for at in range(0, len(series), BLOCK)
        ],
        bokeh=_deflated(_bokeh()),
        style=Markup(_own("page.css")),
        script=Markup(_own("page_charts.js") + _own("page.js")),
    )
    return page.encode(errors="replace")


def _order_book(tables: Mapping[str, pd.DataFrame]) -> list[dict[Any, Any]]:
    """Each supplier's total and largest lines. Those under their minimum come first."""
    if "orders" not in tables:
        return []
    suppliers = tables["suppliers"].query("lines > 0").assign(short=lambda s: s["shortfall"] > 0)
    shown = suppliers.sort_values(["short", "value", "quantity"], ascending=False, kind="stable")
    shown = shown.head(_MOST_SUPPLIERS)
    lines = tables["orders"].sort_values(["value", "quantity"], ascending=False, kind="stable")
    lines = lines[lines["supplier"].isin(shown["supplier"])]
    rank = lines.groupby("supplier").cumcount()
    rows = dict(list(lines.loc[rank.nsmallest(_MOST_LINES).index].groupby("supplier")))
    return [
        total | {"standing": standing(total), "rows": rows[total["supplier"]].to_dict("records")}
        for total in shown.to_dict("records")
    ]


def _leaders(series: pd.DataFrame, concern: str, column: str) -> list[tuple[int, str, str]]:
    """The position, id and figure of the few series that a concern's card names."""
    rows = series[series[f"is_{concern}"]].nlargest(_NAMED_ON_A_CARD, column)
    shown = {
        "stockout_risk": "{:.0%}".format,
        "surplus": lambda value: f"{readable(value)} over",
        "size": lambda _: "",
    }.get(column, readable)
    return list(zip(rows.index, rows["unique_id"], map(shown, rows[column]), strict=True))


def _own(name: str) -> str:
    return resources.files("cd.planner.output.page").joinpath(name).read_text(encoding="utf-8")


def _bokeh() -> bytes:
    """The scripts that the bokeh package ships. The package itself is never imported."""
    spec = util.find_spec("bokeh")
    if spec is None or spec.origin is None:
        raise InputError("The page's charts need Bokeh: pip install bokeh")
    folder = Path(spec.origin).parent / "server" / "static" / "js"
    return b";\n".join((folder / f"{name}.min.js").read_bytes() for name in ("bokeh", "bokeh-api"))


def _days(dates: pd.Series) -> Any:
    return (dates - pd.Timestamp(0)) / pd.Timedelta(days=1)


def _columns(series: pd.DataFrame) -> str:
    """JSON with a list for each column. Dates are days since 1970."""
    lists = []
    for name, column in series.drop(columns="importance").items():
        if pd.api.types.is_datetime64_dtype(column):
            column = _days(column)
        elif pd.api.types.is_bool_dtype(column):
            column = column.astype(int)
        elif column.dtype == float:
            column = pd.Series(significant(column.to_numpy()))
        values = column.to_json(orient="records", double_precision=6, force_ascii=False)
        lists.append(f"{json.dumps(name)}:{values}")
    return "{" + ",".join(lists) + "}"


def _in_script(data: str) -> Markup:
    """JSON that no name can break out of."""
    return Markup(data.replace("<", r"\u003c"))


def _packed(curves: Mapping[str, Floats], rows: slice) -> str:
    """For each series a power of ten, then its curves as whole multiples of that.

    The power keeps the units' digit and at least four digits of the usual forecast. The 32-bit
    numbers are stored a byte plane at a time, which deflates to about a byte each.
    """
    values = np.hstack([curve[rows] for curve in curves.values()])
    largest = np.nan_to_num(np.abs(values)).max(axis=1).clip(1e-3)
    usual = np.nan_to_num(curves["forecast"][rows]).mean(axis=1).clip(0.1)
    power = np.minimum(np.floor(np.log10(usual)) - 3, 0).clip(-3)
    power = np.maximum(power, np.ceil(np.log10(largest)) - 9)[:, None]
    whole = np.nan_to_num(np.rint(values / 10**power), nan=_MISSING)
    planes = np.hstack([power, whole]).astype("<i4").view(np.uint8).reshape(-1, 4).T
    return _deflated(planes.tobytes())


def _deflated(content: bytes) -> Markup:
    return Markup(base64.b64encode(zlib.compress(content, 1)).decode())

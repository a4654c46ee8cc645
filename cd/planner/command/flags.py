"""The flags of `cd-plan`."""

from __future__ import annotations

import argparse
from pathlib import Path

from cd import __version__
from cd.planner.options import (
    CHOICES,
    LISTS,
    MODELS,
    PAIRS,
    QUANTILES,
    SERVICE_LEVEL,
    SIDES,
    SWITCHES,
    flag,
)

_COLUMN_FLAGS = {
    "id_col": "what names a series; several make one key, such as store and sku",
    "time_col": "the date, or its parts joined by +, such as Year+Month",
    "target_col": "units sold",
    "group_cols": "series in one group, such as a category, share calendar effects",
    "known_cols": "known in advance: yes/no, a discount, a name, a count or a measurement",
    "event_cols": "named days, such as holidays",
    "price_col": "the unit price",
    "closed_col": "yes on days when the shop is closed",
    "stockout_col": "yes when the item was out of stock, or the share, hours or days without stock",
    "ignore_cols": "never use these",
}
_FILE_FLAGS: dict[str, tuple[str | None, str]] = {
    "start": ("DATE", "leave out rows before this date"),
    "end": ("DATE", "the last date with complete sales; later rows are the future calendar"),
    "freq": (None, "the step of the forecast; daily rows are added up to weeks or months"),
    "week_date": (None, "whether a week's date is its first or its last day"),
    "sales_in": (None, "what the sales are measured in"),
    "layout": (None, "a row for each item and date, or a column for each product"),
    "first_date": ("DATE", "the date of the first period, where they are numbered: week 1, ..."),
    "missing_rows": (None, "what sold on a date for which a series has no row (default: zero)"),
    "count_rows": (None, "each row is one unit sold"),
    "keep_cancelled": (None, "count cancelled orders as sales"),
    "where": ("COLUMN=VALUE", "use only these rows, or with != leave them out; repeatable"),
    "sales_sign": (None, "the sign of the sales in a ledger; net takes negative rows as returns"),
    "open_hours": ("H", "the length of a trading day, for a column of hours out of stock"),
    "date_order": (None, "for dates like 03/04/2024"),
    "timezone": ("ZONE", "the shop's zone for zoned timestamps, such as America/Chicago"),
    "decimal": ("MARK", "the decimal mark, '.' or ',', for numbers like 1,234"),
    "encoding": ("NAME", "for text that is not UTF-8, such as cp1251"),
    "sheet": ("NAME", "the workbook's sheet; several are stacked"),
}
_SIDE_FLAGS: dict[str, tuple[str | None, str | None]] = {
    "col": ("ROLE=COLUMN", "a column's role, such as {}; repeatable"),
    "where": ("COLUMN=VALUE", "as --where"),
    "sheet": ("NAME", None),
    "encoding": ("NAME", None),
    "decimal": ("MARK", None),
    "date_order": (None, None),
}
_ROLE_EXAMPLES = {"stock": "on_hand=Saldo", "order": "due=ETA", "future": "override=Plan"}


def _probability(text: str) -> float:
    """0.95, 95 and 95% are the same."""
    try:
        value = float(text.removesuffix("%"))
    except ValueError:
        value = 0
    value = round(value / 100, 9) if text.endswith("%") or value > 1 else value
    if not 0.001 <= value <= 0.999:
        raise argparse.ArgumentTypeError(f"{text!r} must lie between 0.001 and 0.999, like 0.95")
    return value


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} must be a whole number from 1 up")
    return int(text)


def _steps(text: str) -> int:
    return 0 if text == "0" else _count(text)


def _add_orders(parser: argparse.ArgumentParser, with_open_orders: bool) -> None:
    add = parser.add_argument_group(
        "orders (a stock table can set these for each item)"
    ).add_argument
    add("--stock", type=Path, metavar="FILE", help="a row per item: on hand, on order, terms")
    if with_open_orders:
        add("--open-orders", type=Path, metavar="FILE", help="item, due date and quantity")
    add(
        "--lead-time",
        type=_steps,
        metavar="N",
        help="days, weeks or months until an order arrives (default: 7 days, 1 week or 1 month)",
    )
    add(
        "--review-period",
        type=_steps,
        metavar="N",
        help="the time between orders; an order covers both (default: 0)",
    )
    add(
        "--service-level",
        type=_probability,
        metavar="P",
        help=f"the chance of no stock-out while an order must last (default: {SERVICE_LEVEL})",
    )
    add("--holding-cost", type=float, metavar="COST", help="of a unit, for a day, week or month")
    add(
        "--shortage-cost",
        type=float,
        metavar="COST",
        help="of a lost unit; with both costs, an order has the least expected cost",
    )
    add(
        "--order-gain",
        type=float,
        default=1.0,
        metavar="G",
        help="below 1, steadier orders: each closes only this share of a gap (default: 1)",
    )


def _add_partitions(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "a large catalog, on Dask (FILE may then be a folder of Parquet or CSV files)"
    )
    about = "plan each of its values, such as each store, on its own"
    group.add_argument("--partition-by", metavar="COLUMN", help=about)
    cluster = group.add_mutually_exclusive_group().add_argument
    cluster("--scheduler", metavar="ADDRESS", help="your cluster's, such as tcp://HOST:8786")
    cluster("--workers", type=_count, metavar="N", help="on this machine (default: one a core)")


def _add_shared(parser: argparse.ArgumentParser, with_open_orders: bool) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="sales by item and date: CSV, Excel or Parquet")
    usual = "28 days, 4 weeks or 3 months"
    add("--horizon", type=_count, metavar="N", help=f"steps to forecast (default: {usual})")
    add(
        "--future",
        type=Path,
        metavar="FILE",
        help="a calendar of promotions, prices, named days and closed days",
    )
    add("--holidays", metavar="CC", help="a country's public holidays, such as US or DE-BY")
    add(
        "--model",
        choices=MODELS,
        default=MODELS[0],
        help="Calibrated CD (default), or the paper's CD, which has no quantiles or stock levels",
    )
    add(
        "--settings",
        type=Path,
        metavar="FILE",
        help="flags and column roles, as in the settings.toml that each forecast writes",
    )
    _add_orders(parser, with_open_orders)
    columns = parser.add_argument_group("columns (usual names are found without these)")
    reading = parser.add_argument_group("reading (for when a message asks)")
    sides = parser.add_argument_group("reading the stock list, the open orders and the calendar")
    for name, about in _COLUMN_FLAGS.items():
        _add_reading(columns, name, "COLUMN", about)
    for name, described in _FILE_FLAGS.items():
        _add_reading(reading, name, *described)
    for side in SIDES:
        for name, (metavar, text) in _SIDE_FLAGS.items():
            _add_reading(
                sides, f"{side}_{name}", metavar, text and text.format(_ROLE_EXAMPLES[side])
            )


def _add_reading(
    group: argparse._ArgumentGroup, name: str, metavar: str | None, text: str | None
) -> None:
    if name in (*LISTS, *PAIRS):
        group.add_argument(
            flag(name),
            metavar=metavar,
            help=text,
            nargs="+" if name in LISTS else 1,
            action="extend",
        )
    elif name in SWITCHES:
        group.add_argument(flag(name), help=text, action="store_true")
    else:
        kind = float if name == "open_hours" else str
        group.add_argument(
            flag(name), metavar=metavar, help=text, type=kind, choices=CHOICES.get(name)
        )


def make_parser(
    kind: type[argparse.ArgumentParser] = argparse.ArgumentParser,
) -> argparse.ArgumentParser:
    parser = kind(
        prog="cd-plan",
        description="Demand forecasts and stock levels from a sales export.",
        epilog="Try: cd-plan forecast examples/simulated_sales.csv --horizon 28 --out plan",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    about = "write forecasts, stock levels and a page to work from"
    forecast = commands.add_parser("forecast", help=about, description=about.capitalize() + ".")
    _add_shared(forecast, with_open_orders=True)
    forecast.add_argument(
        "--quantiles",
        type=_probability,
        nargs="+",
        default=QUANTILES,
        metavar="P",
        help=f"of each date's demand (default: {' '.join(map(str, QUANTILES))})",
    )
    forecast.add_argument(
        "--out", type=Path, default=Path("plan"), metavar="DIR", help="the folder (default: plan)"
    )
    _add_partitions(forecast)
    about = "compare with simple methods on the latest sales"
    backtest = commands.add_parser("backtest", help=about, description=about.capitalize() + ".")
    _add_shared(backtest, with_open_orders=False)
    backtest.add_argument(
        "--folds", type=_count, default=3, metavar="N", help="horizons to hold out (default: 3)"
    )
    backtest.add_argument("--out", type=Path, metavar="DIR", help="also write the scores here")
    return parser

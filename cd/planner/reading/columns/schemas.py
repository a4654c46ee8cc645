"""What the stock list, the open orders and the calendar can hold: roles, and their headers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from cd.planner.reading.cells.meanings import DAYS, UNKNOWN, ideas, unbracketed

SURE, USUAL, DOUBTFUL = range(3)  # anywhere, even among sales; in this input; only with a check
_IN_ANY_TABLE = frozenset({"qty", "date", "week", "month", "item", "name", "place", "id"})
_ANYWHERE = frozenset({"item", "level", "box"})


@dataclass(frozen=True)
class Role:
    """A header has the role if it has all ideas of one pattern, and no others but ``allows``.

    ``patterns`` has three parts, SURE; USUAL; DOUBTFUL, each of patterns with commas between.
    """

    name: str
    kind: str  # amount (of stock), time, money, share, date or text
    patterns: str = ""
    allows: str = ""
    many: bool = False  # Several columns may have it.
    loose: bool = False  # It is worth a guess where the header has words that are not known.

    def rank(self, header: str) -> tuple[int, int] | None:
        """How sure the header is, and its pattern's place. Lower is better."""
        if header == "ds" and self.name == "due":  # The planner's own name for a date.
            return USUAL, 0
        meant = ideas(header)
        if UNKNOWN in ideas(unbracketed(header)) and not self.loose:
            return None
        spare = meant - _ANYWHERE - {UNKNOWN, *self.allows.split()}
        for tier, patterns in enumerate(self.patterns.split(";")):
            for place, pattern in enumerate(patterns.split(",")):
                if (needed := set(pattern.split())) and spare <= needed <= meant:
                    return DOUBTFUL + 1 + tier if UNKNOWN in meant else tier, place
        return None


@dataclass(frozen=True)
class Schema:
    flag: str  # --stock-col, --stock-encoding, ...
    title: str
    roles: tuple[Role, ...]  # A header that suits several has the first.

    def __getitem__(self, name: str) -> Role:
        return next(role for role in self.roles if role.name == name)

    def suited(self, header: str) -> list[tuple[Role, tuple[int, int]]]:
        return [(role, rank) for role in self.roles if (rank := role.rank(header))]

    def merit(self, headers: Iterable[str]) -> int:
        """How many roles a row names, which tells the header, and the sheet, from others."""
        weights = {
            found[0][0].name: 1 if ideas(text) <= _IN_ANY_TABLE else 3
            for text in headers
            if (found := self.suited(text)) and found[0][1][0] <= DOUBTFUL
        }
        return sum(weights.values())


_COUNT = "qty total cases pack measure unit"
_HELD = f"{_COUNT} stock hand instock balance closing place"
_TIME = " ".join(DAYS)
_COST = f"cost money value per unit qty {_TIME}"
_PACK_SIZE = Role(
    "pack_size",
    "amount",
    "pack size, pack qty, order multiple; multiple, lot size; pack",
    "qty per size unit order buy supplier measure",
)
_UNIT = Role("unit", "text", "; unit, qty", "stock order buy name id")
_PLACE = Role("place", "text", "; place", "id name stock", many=True)

STOCK = Schema(
    "stock",
    "stock",
    (
        _PACK_SIZE,
        Role("available", "amount", "; available", f"{_HELD} channel", loose=True),
        Role(
            "on_hand",
            "amount",
            "hand, stock, instock qty; instock, balance, closing qty, qty, closing, cases",
            f"{_HELD} lot",
            loose=True,
        ),
        Role(
            "committed", "amount", "; committed, outgoing", f"{_HELD} channel order sold", many=True
        ),
        Role("back_orders", "amount", "; backorder", _COUNT),
        Role("unsellable", "amount", "; spoiled, not available", f"{_HELD} channel", many=True),
        Role(
            "on_order",
            "amount",
            "coming, incoming, open order;; ordered, buy order qty",
            f"{_COUNT} stock transit channel order buy supplier due week",
            many=True,
            loose=True,
        ),
        Role("lead_time_sd", "time", "lead spread", f"time supplier {_TIME}"),
        Role("time_unit", "text", "; lead unit", "time"),
        Role(
            "lead_time",
            "time",
            "lead time; lead, delivery time, delivery day, delivery week; reorder time",
            f"supplier mean order buy delivery reorder due total time interval {_TIME}",
            loose=True,
        ),
        Role(
            "review_period",
            "time",
            "review interval, review time, order interval, reorder interval; review day, "
            "review week; review",
            f"interval {_TIME}",
        ),
        Role("shelf_life", "time", "life", f"total {_TIME}"),
        Role("service_level", "share", "service level;; service", "percent interval"),
        Role(
            "min_order_value",
            "money",
            "; min order value, min order money",
            "money supplier buy",
        ),
        Role("min_order", "amount", "min order; min buy; min qty", f"{_COUNT} supplier size stock"),
        Role("holding_cost", "money", "holding cost; holding", f"{_COST} percent stock"),
        Role("shortage_cost", "money", "shortage cost;; shortage", _COST),
        Role(
            "unit_cost",
            "money",
            "; cost unit, cost, buy price, supplier price",
            "price unit per money mean last buy supplier pack",
        ),
        Role("ended", "text", "ended; retired, active", "flag"),
        Role("replaced_by", "text", "; replaced", "id"),
        Role("expiry", "date", "; expiry, spoiled date, life date", "date lot life"),
        Role(
            "date",
            "date",
            "; snapshot, date, week, month, interval",
            "date stock balance closing id",
        ),
        Role("year", "text", "; year"),
        Role(
            "status",
            "text",
            "; status, spoiled, available",
            "stock lot place id name flag",
            many=True,
        ),
        _UNIT,
        _PLACE,
        Role("lot", "text", "; lot", "id name", many=True),
        Role("component", "text", "; kit", "id name flag"),
        Role("supplier", "text", "; supplier name, supplier, supplier id"),
        Role("description", "text", "; description, item name, name, item"),
    ),
)

_LINE = f"{_COUNT} order buy id stock"
ORDERS = Schema(
    "order",
    "open orders",
    (
        _PACK_SIZE,
        Role(
            "outstanding",
            "amount",
            "; open qty, open received, due qty, not received, backorder, open, balance",
            f"{_LINE} received delivery balance open",
        ),
        Role("received", "amount", "; received, delivery qty", _LINE, loose=True),
        Role("cancelled", "amount", "; cancelled", _LINE),
        Role(
            "quantity",
            "amount",
            "; qty, ordered, coming, incoming, cases",
            f"{_LINE} transit ordered confirmed shipped",
            loose=True,
        ),
        Role(
            "received_on",
            "date",
            "; received, closing delivery",
            "date delivery closing",
            loose=True,
        ),
        Role("placed", "date", "; order date, buy date, ordered, order", "date order buy time"),
        Role(
            "due",
            "date",
            "; confirmed delivery, due, delivery, confirmed date; date, week, month",
            "date delivery due received time day week order ordered supplier",
            many=True,
            loose=True,
        ),
        Role(
            "status",
            "text",
            "; status, cancelled, received, closed, draft, open",
            "order buy id name delivery received flag draft",
            many=True,
        ),
        _UNIT,
        Role("order", "text", "; order, buy id", "id buy name"),
    ),
)

# The calendar's other columns are found as those of the sales are.
CALENDAR = Schema(
    "future",
    "future",
    (
        Role("override", "amount"),
        Role("date", "date", many=True),
        *(Role(name, "text", many=True) for name in ("known", "event")),
        *(Role(name, "text") for name in ("price", "closed", "stockout")),
    ),
)


@lru_cache(maxsize=1 << 12)
def role_in_sales(header: str) -> str | None:
    """The role of a header that can only be about stock, such as 'On hand' or 'Lead time'."""
    meant = ideas(header)
    if "box" in meant or meant == {"stock", "unit"}:  # 'Box qty' may be sales, 'Stock UOM' is text.
        return None
    suited = STOCK.suited(unbracketed(header) if UNKNOWN in meant else header)
    return next((role.name for role, (tier, _) in suited if tier == SURE), None)

"""What a column holds, judged by its values and by single words in its header."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from cd.panel import Floats
from cd.planner.reading.cells import spellings
from cd.planner.reading.cells.names import mentions
from cd.planner.reading.cells.numbers import read_cell
from cd.planner.reading.cells.table import Codes, Column, Table
from cd.planner.reading.cells.vocabulary import MISSING, UNIT_WORDS, word_set
from cd.planner.reading.columns.schemas import role_in_sales

UNITS = UNIT_WORDS
SALES = word_set("sales sale orders ventes ventas vendas vendite satış penjualan volume count")
ITEM = word_set(
    "sku item items product products article material meal dish menu drug medicine model goods "
    "artikel produit producto articulo produto prodotto insumo medicamento barang obat "
    "товар товара 商品 产品 物料 药品 상품 품목 제품 메뉴 สินค้า الصنف المنتج"
)
IDENTIFIER = word_set(
    "id ids key code cd cod no nr num number nbr index idx row line unnamed ref zip till register "
    "terminal lane pos seat floor cashier shift kasse caisse caja"
)
CALENDAR = word_set(
    "date time year month week day hour minute quarter qtr weekday weekend dow daypart season "
    "period of name uhrzeit zeit heure hora ora saat waktu 时间 時間 時刻 wochentag"
)
# One of these in a header rules the column out as the units sold of anything.
NOT_SOLD = word_set(
    "price cost costs tax vat fee fees discount discounts margin profit rate pct percent ratio "
    "share per avg average mean minimum maximum onhand inventory available reorder "
    "returned returns refund refunded cancelled canceled forecast predicted budget planned lag "
    "moq temperature temp humidity precipitation rainfall cpi unemployment rating age "
    "customer customers visitors footfall promo promotion holiday person rep channel latitude "
    "longitude preis prix precio preço prezzo fiyat harga estoque bestand lagerbestand stok "
    "balance saldo solde sisa existencia bakiye остаток цена 库存 结存 单价 在庫 単価 재고 단가 "
    "คงเหลือ الرصيد السعر"
)
# These rule it out only with no other word: 'stock', but not 'stock cubes'.
NOT_SOLD_ALONE = CALENDAR | word_set(
    "stock in on order level closing opening current pack case size weight rain wind sun snow "
    "weather speed open closed is qty quantity units count ad spend marketing table column "
    "min max hand lead"
)
NOT_AN_ITEM = word_set(
    "customer client buyer member user email phone address city country state region zip postal "
    "gender payment card cash currency status cashier staff employee person rep seller supplier "
    "vendor store shop branch channel note notes comment pembeli kunde cliente party "
    "pelanggan müşteri klient vendedor proveedor fornecedor kasir kháchhàng клиент покупатель "
    "контрагент 客户 顾客 会员 供应商 顧客 得意先 고객 거래처 ลูกค้า العميل"
)
WHEN_SOLD = word_set(
    "order ordered purchase purchased created creation placed sale sales sold transaction trans "
    "bestelldatum auftragsdatum verkaufsdatum commande vente pedido venta venda compra ordine "
    "sipariş satış transaksi pesanan 注文日 受注日 下单时间 订单日期"
)
OTHER_TIME = word_set(
    "paid payment payments ship shipped shipping shipment delivery delivered due updated modified "
    "cancelled canceled fulfilled approved estimated expected birth dob expiry expiration stock "
    "return refund signup launch completed lieferdatum versanddatum livraison entrega envío "
    "consegna teslim kirim 发货日期 出荷日"
)
_OTHER_ROLES = NOT_AN_ITEM - {"status"} | NOT_SOLD | CALENDAR | word_set("segment size category")
_SAMPLE, _PAIRED = 300, 200_000
_BARE_DATE = re.compile(r"(19|20)\d\d([0-5]\d([0-3]\d)?)|[2-6]\d{4}([.,]\d+)?|1\d{9}(\d{3})?")


@dataclass(frozen=True, eq=False)
class Numbers:
    """A sample of a column's distinct numbers, and the share of its rows that has each."""

    values: Floats
    shares: Floats
    worded: bool  # Most have a word with them, as '330 ml' and '12 Broadway' do.

    @property
    def whole(self) -> bool:
        return not (self.values % 1).any()

    @property
    def median(self) -> float:
        order = np.argsort(np.abs(self.values))
        return float(np.abs(self.values[order][np.cumsum(self.shares[order]) >= 0.5][0]))

    @property
    def like_codes(self) -> bool:
        """Numbers that are handed out in turn lie close together, far from 0."""
        return bool(self.whole and self.values.min() >= max(100, self.values.max() / 3))

    @property
    def like_line_quantities(self) -> bool:
        """Most order lines are for one unit, or a few."""
        ones = self.shares[self.values == 1].sum()
        return bool(
            self.whole and ones >= max(0.2, 0.8 * self.shares.max()) and self.values.max() > 1
        )


_NUMBERS: WeakKeyDictionary[Column, Numbers | None] = WeakKeyDictionary()


@lru_cache(maxsize=1 << 14)
def _number(text: str) -> float:
    if text.isascii() and text.isdigit() and len(text) < 20:
        return float(text)
    by_mark = read_cell(text).by_mark
    return next((value for value in by_mark.values() if value is not None), np.inf)


def numbers_in(column: Column) -> Numbers | None:
    """None unless most of the filled cells are numbers."""
    if column not in _NUMBERS:
        _NUMBERS[column] = _sampled(column)
    return _NUMBERS[column]


def row_numbers(column: Column) -> Floats:
    """A rough number for each row, or NaN. It serves to judge a column, not to read it."""
    values = np.array([_number(text) for text in column.texts()])
    return np.where(np.isfinite(values), values, np.nan)[column.codes]


def _sampled(column: Column) -> Numbers | None:
    if column.values.dtype.kind in "bMm":
        return None
    texts = column.texts(_SAMPLE)
    values = np.array([_number(text) for text in texts])
    counts = np.bincount(column.codes, minlength=len(values))[: len(values)]
    real = np.isfinite(values)
    if counts[real].sum() <= counts[np.isinf(values)].sum():
        return None
    worded = 2 * sum(text[-1:].islower() for text in texts) > len(texts)
    return Numbers(values[real], counts[real] / counts[real].sum(), worded)


def holds_dates(column: Column, numbers_too: bool = False) -> bool:
    """With ``numbers_too``, 20240131, 202405, 45322 and a Unix time count as dates."""
    sample = [text for text in column.texts(20) if text.casefold() not in MISSING]
    dated = (
        spellings.looks_like_date(t) or (numbers_too and _BARE_DATE.fullmatch(t)) for t in sample
    )
    return 2 * sum(map(bool, dated)) > len(sample)


def holds_times(column: Column) -> bool:
    """True of times of day, alone or after a date, if they differ."""
    times = (re.search(r"\d{1,2}:\d\d", text) for text in column.texts(50))
    return len({found[0] for found in times if found}) > 2


def describes_stock(header: str) -> bool:
    """True of 'on hand', 'lead time' and the like, which the order list reads."""
    return role_in_sales(header) is not None


def names_another_role(header: str) -> bool:
    return mentions(header, _OTHER_ROLES) or describes_stock(header)


def joint_codes(table: Table, names: list[str]) -> Codes:
    """A number for each row, the same where all these columns are."""
    joint = np.zeros(len(table), dtype=np.int64)
    for column in map(table.columns.__getitem__, names):
        joint = pd.factorize(joint * len(column.values) + column.codes)[0]
    return joint


def follows(values: Codes, groups: Codes) -> float | None:
    """The share of rows with the value of their group's previous row. None if few have one."""
    order = np.argsort(groups[:_PAIRED], kind="stable")
    paired = np.diff(groups[order]) == 0
    return float((np.diff(values[order]) == 0)[paired].mean()) if paired.sum() >= 10 else None


def repeats(table: Table, date: str, keys: list[str]) -> float:
    """The share of rows that repeat an earlier row's date and keys."""
    dates = table.columns[date].codes
    rows = np.flatnonzero(dates % (1 + len(table) // 200_000) == 0)
    codes = {name: table.columns[name].codes[rows] for name in (date, *keys)}
    return float(pd.DataFrame(codes).duplicated().mean())

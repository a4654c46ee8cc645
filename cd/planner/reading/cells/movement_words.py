"""What the kinds of a ledger's or a log's rows mean: an issue, a return, a receipt or neither."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache

from cd.planner.reading.cells.names import mentions, tokens
from cd.planner.reading.cells.vocabulary import UNIT_WORDS, plain, word_set


class Movement(Enum):
    ISSUE = "a sale, or another use of stock"
    BOOKING = "an order or an invoice, which is a sale unless it says otherwise"
    RETURN = "a sale that is taken back"
    RECEIPT = "stock that comes in"
    EITHER = "a purchase, receipt or payment: the customer's in a till log, the shop's in a ledger"
    OTHER = "a transfer, an adjustment, a fee"
    UNKNOWN = "a word that is not known"


_RETURNS = word_set(
    "refund refunds return returns creditnote creditmemo erstattung retoure gutschrift retour "
    "remboursement avoir devolución devolução reembolso reso rimborso zwrot iade retur возврат "
    "退货 退款 返品 返金 반품 환불 مرتجع"
)
_OTHERS = word_set(
    "transfer transfers adjustment adjustments adjust adjmt correction reconciliation stocktake "
    "scrap damage damaged waste wastage expired writeoff loss shrinkage journal "
    "contra debitnote rejections fee fees view cart estimate quote umlagerung übertrag anpassung "
    "inventur servicegebühr transfert ajustement traslado traspaso transferencia ajuste merma "
    "trasferimento rettifica penyesuaian opname перемещение списание инвентаризация 调拨 盘点 报废 "
    "調整 棚卸 廃棄 조정 폐기 تحويل تسوية"
)
_SALES = word_set(
    "sale sales sold sell selling verkauf vente ventes venta ventas venda vendas vendita verkoop "
    "sprzedaż prodej satış penjualan jual terjual bánhàng продажа продажи реализация 销售 銷售 "
    "売上 販売 판매 매출 ขาย بيع مبيعات فروش"
)
_PURCHASES = word_set(
    "purchase purchases purchased buy supplier vendor einkauf achat achats compra compras acquisto "
    "inkoop zakup alış pembelian beli закупка покупка 采购 进货 仕入 구매 매입 ซื้อ شراء مشتريات خرید"
)
_OUTWARD = word_set(
    "issue issues issued outward outwards outbound outgoing outflow dispatch despatch shipment "
    "shipments consumption consumed usage used dispensed withdrawal deliverynote deliveryorder "
    "deliveryorders ausgang abgang warenausgang entnahme verbrauch sortie sorties consommation "
    "lagerabgang "
    "salida salidas egreso egresos consumo saída saídas uscita uscite scarico uitgifte rozchód "
    "wydanie výdej ieșire çıkış çıkan keluar pengeluaran pemakaian xuất расход отгрузка выдача "
    "видаток 出库 出庫 领料 领用 发出 払出 출고 불출 เบิก จ่ายออก صادر الصادر صرف منصرف المنصرف خروج"
)
_INWARD = word_set(
    "opening initial received receive receiving inward inwards inbound incoming inflow putaway "
    "restock restocked "
    "replenishment goodsreceipt receiptnote materialreceipt grn eingang zugang wareneingang entrée "
    "lagerzugang "
    "entrées réception entrada entradas ingreso ingresos entrata entrate carico ontvangst przychód "
    "przyjęcie příjem intrare giriş giren masuk penerimaan nhập приход поступление надходження "
    "入库 入庫 入荷 受入 입고 รับเข้า وارد الوارد استلام ورود"
)
_EITHER = word_set("receipt receipts payment bill")
_BOOKINGS = word_set(
    "order orders invoice bestellung rechnung commande facture pedido factura fatura ordine "
    "fattura 注文"
)
# 'Stock in' is a direction, and 'Dine in' is not.
_FILLERS = UNIT_WORDS | word_set("stock goods inventory material item items total check of wh")
_BARE = dict.fromkeys(
    word_set("out gi remove removed ship pick picking consume decrease 出"), Movement.ISSUE
)
_BARE |= dict.fromkeys(word_set("in gr add added increase 入"), Movement.RECEIPT)

# Letters for out and in: English, Spanish, German, Italian, SAP, Indonesian, Turkish, Vietnamese.
_LETTERS = ("oi", "sp", "spw", "ir", "se", "ae", "ue", "hs", "km", "cg", "xn", "-+")
_SAP = dict.fromkeys((201, 221, 231, 241, 251, 261, 281, 291, 543, 601, 633), Movement.ISSUE)
_SAP |= {code + 1: Movement.RETURN for code in _SAP}
_SAP |= dict.fromkeys((651, 653, 655, 657), Movement.RETURN)
_SAP |= dict.fromkeys((101, 103, 105, 131, 501, 521, 531, 561), Movement.RECEIPT)

DIRECTION_HEADERS = word_set(
    "movement mvt mvmt movetype direction inout io vouchertype vchtype entrytype bwart shkzg "
    "debitcredit buchungsart bewegungsart bewegung mouvement sens movimiento movimento mov tmv "
    "causale mutasi hareket pohyb движение движения операция операции 出入库 入出庫 移动类型 "
    "입출고 수불 الحركة حركة"
)
KIND_HEADERS = DIRECTION_HEADERS | word_set(
    "type typ kind action activity operation transaction saleorreturn art belegart vorgang tipo "
    "operación operação jenis tipe türü rodzaj loại тип вид 类型 類型 区分 種別 구분 유형 ประเภท "
    "نوع"
)
# With one of these, a type is not that of the movement.
OTHER_HEADERS = word_set(
    "payment pay card cash tender customer client product item material discount promo price ship "
    "shipping store unit day pago pagamento cliente producto produto pembayaran barang wind"
)


@lru_cache(maxsize=1 << 12)
def movement_of(text: str) -> Movement:
    """Of a cell such as 'Sales Receipt', or a header such as 'Qty out'."""
    if mentions(text, _RETURNS):
        return Movement.OTHER if mentions(text, _PURCHASES) else Movement.RETURN
    for names, movement in (
        (_OTHERS, Movement.OTHER),
        (_SALES, Movement.ISSUE),
        (_PURCHASES, Movement.EITHER),
        (_OUTWARD, Movement.ISSUE),
        (_INWARD, Movement.RECEIPT),
        (_EITHER, Movement.EITHER),
        (_BOOKINGS, Movement.BOOKING),
    ):
        if mentions(text, names):
            return movement
    return _BARE.get("".join(tokens(text.partition(" (")[0]) - _FILLERS), Movement.UNKNOWN)


def movements_of(labels: Sequence[str], coded: bool) -> list[Movement]:
    """Each label's meaning beside the others. ``coded``: letters and numbers have one too."""
    found = list(map(movement_of, labels))
    if coded:
        found = _by_code(labels) or found
    if Movement.ISSUE in found:
        return [Movement.RECEIPT if one is Movement.EITHER else one for one in found]
    either = Movement.UNKNOWN if {Movement.BOOKING, Movement.RECEIPT} & {*found} else None
    return [either or Movement.BOOKING if one is Movement.EITHER else one for one in found]


def _by_code(labels: Sequence[str]) -> list[Movement] | None:
    short = [plain(label) or label for label in labels]
    for letters in _LETTERS:
        if set(short) - {""} == set(letters):
            known = dict.fromkeys(letters, Movement.RECEIPT) | {letters[0]: Movement.ISSUE}
            return [known.get(letter, Movement.UNKNOWN) for letter in short]
    codes = [int(m[1]) if (m := re.match(r"(\d{3})\b", label)) else 0 for label in labels]
    if 2 * sum(map(bool, codes)) <= len(codes) or Movement.ISSUE not in map(_SAP.get, codes):
        return None
    # SAP leaves the codes from 900, and those with a letter, to each company.
    own = [not 0 < code < 900 for code in codes]
    return [
        Movement.UNKNOWN if mine else _SAP.get(code, Movement.OTHER)
        for code, mine in zip(codes, own, strict=True)
    ]

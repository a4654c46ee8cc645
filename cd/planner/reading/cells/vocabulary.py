"""The names that exports give to columns and to yes, no and nothing, in ``plain`` spelling."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=1 << 16, typed=True)
def plain(name: object) -> str:
    """'Units Sold (pcs)' and 'units_sold' are both 'unitssold'."""
    text = unicodedata.normalize("NFKD", str(name)[:300]).casefold()
    text = re.sub(r"(?<=\S)\s*[(\[].*[)\]]\s*$", "", text)
    text = text.replace("ı", "i")
    return "".join(letter for letter in text if letter.isalnum())


def word_set(text: str) -> frozenset[str]:
    return frozenset(plain(word) for word in text.split())


def _coded(nouns: str) -> frozenset[str]:
    after = word_set(
        "id code no nr nbr num number key nummer kod kodu 编码 编号 代码 編號 コード 番号 코드 번호"
    )
    before = word_set(
        "id cod code codigo codigode codigodo codice kode kod ref mã код κωδικός รหัส كود رقم رمز کد"
    )
    stems = word_set(nouns)
    return frozenset(
        {s + end for s in stems for end in after} | {b + s for s in stems for b in before}
    )


def _named(nouns: str) -> frozenset[str]:
    after = word_set("name naam namn navn adı 名 名称 名稱 명")
    before = word_set(
        "nom nomdu nomde nombre nombrede nombredel nome nomedo nomeda nama nazwa název tên назва "
        "название наименование ชื่อ اسم نام שם"
    )
    stems = word_set(nouns)
    return (
        stems | {s + end for s in stems for end in after} | {b + s for s in stems for b in before}
    )


_ITEMS = (
    "item product article material part artikel produkt produit producto articulo produto "
    "prodotto articolo towar towaru produktu vara vare tuote zboží produs termék "
    "ürün malzeme produk barang hàng hànghóa sảnphẩm vậttư προϊόν είδος 产品 单品 製品 產品 物料 "
    "货品 存货 品目 상품 제품 품목 자재 สินค้า الصنف صنف المنتج منتج المادة کالا מוצר פריט"
)
_PLACES = (
    "store shop location site warehouse branch outlet plant depot dc filiale magasin tienda "
    "standort boutique sucursal almacén loja filial negozio winkel vestiging sklep butik "
    "mağaza şube toko cabang werk werks centro gudang depo magazyn magazzino "
    "bodega armazém entrepôt godown kho cửahàng chinhánh магазин склад филиал 门店 店铺 店舗 "
    "仓库 倉庫 매장 지점 창고 สาขา الفرع المخزن"
)
_GROUPS = (
    "category cat subcategory department dept family class group productgroup itemgroup "
    "productcategory itemcategory productfamily kategorie warengruppe categorie categoria famille "
    "productline producttype itemtype productsubcategory produktgruppe artikelgruppe familia "
    "kategori kategoria категория 类别 分类 品类 カテゴリ カテゴリー 分類"
)

# Each role has tiers: a name in an earlier tier wins over a name in a later one.
SERIES = (word_set("uniqueid seriesid series timeseriesid"),)
ITEM = (
    word_set("sku") | _coded("sku"),
    word_set("itemsku productsku variantsku productvariantsku lineitemsku sellersku merchantsku"),
    _coded(_ITEMS + " 商品 товара")
    | word_set("stockcode artikelnummer artnr stokkodu matnr 品番 货号 料号 품번"),
    word_set("upc ean gtin asin barcode plu barkod janコード 条码"),
    word_set(_ITEMS + " артикул товар 商品 상품"),
    _named(_ITEMS + " sku 商品 товара") | word_set("lineitemname 品名 품명"),
    word_set("productdescription itemdescription producttitle description name"),
    word_set("internalreference productinternalreference defaultcode productiddefaultcode"),
    word_set(
        "items products productvariant producttemplate bezeichnung artikelbezeichnung désignation "
        "libellé descripción descrição descrizione omschrijving наименование номенклатура "
        "stockitem"
    ),
)
ITEM_NAME = (*ITEM[4:7], ITEM[8])
PLACE = (_coded(_PLACES), word_set(_PLACES), _named(_PLACES), _coded("center centre restaurant"))
DATE = (
    word_set(
        "ds date datum fecha data dato дата 日期 日付 날짜 일자 ngày วันที่ التاريخ تاريخ تاریخ תאריך"
    ),
    word_set(
        "salesdate saledate dateofsale orderdate transactiondate invoicedate businessdate "
        "calendardate postingdate weekstart weekending weekstarting weekcommencing "
        "weekbeginning weekstartdate weekenddate weekendingdate weekof timestamp datetime "
        "budat buchungsdatum"
    ),
    word_set(
        "day dt tag jour dia tarih tanggal tgl dátum päivämäärä giorno dag 年月日 売上日 销售日期"
    ),
    word_set("week period time woche semaine semana periode yearweek"),
    word_set("month yearmonth 年月"),
)
YEAR = _named("year yr jahr année año ano anno jaar år rok yıl tahun год 年 年份") | _coded("year")
MONTH = _named("month monat mois mes mese maand månad miesiąc ay bulan месяц 月 月份")
MONTH |= _coded("month") | word_set("mon mth monthofyear")
WEEK = word_set(
    "week wk w cw kw weekofyear isoweek calendarweek woche kalenderwoche semaine semana "
    "settimana vecka tydzień hafta minggu неделя 周 週"
) | _coded("week")
DAY = word_set("day d dayofmonth tag jour día giorno dag dzień gün hari день 日 天") | _coded("day")
PERIODS = dict.fromkeys(DAY, "daily") | dict.fromkeys(WEEK, "weekly")
PERIODS |= dict.fromkeys(MONTH | {"m"}, "monthly")
UNITS = (
    word_set("y"),
    word_set(
        "units qty quantity unitssold soldunits unitsales salesunits qtysold soldqty quantitysold "
        "soldquantity salesqty salesquantity netunits netqty netquantity totalunits totalqty "
        "totalquantity itemssold menge absatz anzahl stück quantité cantidad unidades quantidade "
        "quantità aantal количество 数量 销量 수량"
    ),
    word_set("demand orderqty orderquantity qtyordered quantityordered unitsordered sold pieces"),
    word_set("netitemssold lineitemquantity qtyshipped shippedqty unitsshipped numsold salescount"),
    word_set(
        "quantitypurchased productuomqty transactionqty orderdemand itemcntday bottlessold "
        "stückzahl verkaufsmenge qté qtd qtde qtà pezzi ilość antal määrä množství počet cantitate "
        "verkauft verkocht vendu vendus vendido vendidos vendidas venduto venduti "
        "mennyiség adet miktar satışadedi satışmiktarı kuantitas kuantum terjual jumlahterjual "
        "колво 销售数量 销售量 銷量 數量 件数 "
        "販売数 販売数量 売上数 売上数量 個数 点数 판매수량 판매량 sốlượng кількість ποσότητα "
        "количина količina kogus kiekis จำนวน الكمية كمية تعداد כמות मात्रा"
    ),
)
SALES = (
    word_set("sales dailysales weeklysales salesvolume volume ventes ventas vendas verkauf"),
    word_set(
        "sale target monthlysales totalvolume vente venta venda vendite verkäufe verkoop verkopen "
        "sprzedaż försäljning salg myynti prodej vânzări satış satışlar penjualan jumlah продажи"
    ),
)
QUANTITY = (*UNITS, *SALES)
# Single words of a longer header.
QUANTITY_WORDS = word_set(
    "qty quantity quantities menge anzahl quantité qté cantidad cant ctd quantidade qtd qtde "
    "quantità aantal ilość miktar miktarı kuantitas sốlượng количество колво кількість 数量 數量 "
    "수량 الكمية كمية"
)
UNIT_WORDS = QUANTITY_WORDS | word_set(
    "qt jml units sold pcs pieces cnt demand boxes cases unidades adet adedi terjual"
)
PRICE = (
    word_set("sellprice sellingprice saleprice salesprice netprice actualprice"),
    word_set("price unitprice priceperunit preis prix precio preço prezzo prijs цена"),
    word_set("avgprice averageprice retailprice shelfprice itemprice"),
    word_set(
        "einzelpreis stückpreis prixunitaire preciounitario preçounitário prezzounitario cena pris "
        "fiyat birimfiyat harga hargasatuan 单价 价格 销售单价 単価 価格 단가 đơngiá ราคา السعر"
    ),
)
_ORDERS = (
    "order invoice transaction receipt ticket bill basket check salesorder amazonorder sale "
    "bon beleg rechnung rechnungs auftrag auftrags bestell commande facture pedido factura "
    "txn trans trx ordine scontrino fiş sipariş "
    "fatura transaksi nota чек заказ 订单 注文 伝票 주문 영수증 hóađơn الفاتورة"
)
ORDER = _coded(_ORDERS) | word_set(_ORDERS + " orderreference orderref ordername") - {"sale"}
CLOSED = (word_set("closed isclosed storeclosed closure geschlossen fermé cerrado"),)
OPEN = (word_set("open isopen storeopen"),)
TIME_UNITS = {
    "hours": word_set("hours hour hrs hr h stunden heures horas ore uren"),
    "minutes": word_set("minutes mins minuten minutos"),
    "days": word_set("days tage jours días giorni dagen"),
}


def _measured(states: str) -> frozenset[str]:
    """'hours_out' and 'in_stock_share'."""
    measures = word_set("share rate ratio fraction pct percent").union(*TIME_UNITS.values()) - {"h"}
    pairs = [(state, measure) for state in word_set(states) for measure in measures]
    return frozenset(name for a, b in pairs for name in (a + b, b + a))


STOCKOUT = (
    word_set("outofstock isoutofstock stockout isstockout stockoutflag oos soldout"),
    _measured("outofstock stockout oos soldout withoutstock sinstock semestoque derupture")
    | word_set("hoursout daysout"),
)
IN_STOCK = (
    word_set("instock isinstock available isavailable"),
    _measured("instock withstock onshelf availability") | word_set("onshelfavailability osa"),
)

GROUP = _coded(_GROUPS) | _named(_GROUPS)
PROMO_FLAG = word_set(
    "promo promos promotion promotions promoted onpromo onpromotion ispromo ispromotion ispromoted "
    "promoflag promotionflag promoactive promotype promotiontype promoname promotionname promoid "
    "onsale aktion promoción promoção promozione "
    "promocja promosyon promosi акция 促销 特売"
)
PROMOTION = PROMO_FLAG | word_set(
    "promodepth campaign deal offer discount discounted discountpct discountpercent "
    "discountpercentage discountrate pctoff percentoff markdown feature featured display snap "
    "rabatt descuento remise"
)
EVENT = word_set(
    "holiday holidays isholiday holidayflag holidayname publicholiday stateholiday schoolholiday "
    "event events isevent eventflag eventname eventname1 eventname2 feiertag "
    "férié festivo feriado tatil libur 节假日 祝日"
)
WEEK_WORD = re.compile("week|wk|woche|^kw|kw$|semaine|semana|settimana|hafta|minggu|недел|[周週]")
DISCOUNT_WORD = re.compile("discount|promo|rabat|markdown|descuento|desconto|remise|sconto|off$")
MONEY_WORD = re.compile(
    "revenue|turnover|umsatz|profit|margin|cogs|amount|value|netsales|grosssales|takings|money|"
    "dollars|total$|price|betrag|erlos|montant|chiffre|importe|ingreso|valor|receita|faturamento|"
    "importo|fatturato|omzet|bedrag|tutar|ciro|pendapatan|выручка|сумма|金额|金額|销售额|売上$|"
    + "|".join(word_set("금액 매출액 thànhtiền ยอดขาย الإجمالي المبلغ القيمة стоимость wartość"))
)
UNITS_WORD = re.compile(
    "unit(?!price)|qty|quant|cantidad|menge|stuck|anzahl|aantal|pieces|pcs|count$|volume|demand|"
    "items|cases|bottles|kilo|kg|lit(er|re)|adet|miktar|jumlah|ilosc|количество|数|量|"
    + "|".join(sorted(QUANTITY_WORDS - {"cant", "ctd"}))
)
# Known only once the sale has happened.
OUTCOME = re.compile(
    "revenue|turnover|umsatz|profit|margin|cogs|amount|salesvalue|netsales|grosssales|"
    "customers|transactions|footfall|returns"
)

TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|totale|totaal|sum|summe|gesamt(summe|ergebnis)?|toplam|razem"
    r"|итого|合计|总计|合計)( .*|:)?|.* total",
    re.IGNORECASE,
)
MISSING = frozenset(("", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "<na>", "\\n", "?"))
DASHES = frozenset(("-", "--", "–", "—"))
YES = word_set("yes y true t x on ja j wahr oui vrai si sim verdadero да 是 evet ya tak はい")
NO = word_set(
    "no n false f off nein falsch non faux não nee falso нет 否 keine kein regular normal base "
    "standard fullprice nopromo nopromotion nonpromo notpromoted nodiscount noevent noholiday "
    "inactive hayır tidak nie いいえ"
)

"""The names that exports give to columns and to yes, no and nothing, in ``plain`` spelling."""

from __future__ import annotations

import re
import unicodedata


def plain(name: object) -> str:
    """'Units Sold (pcs)' and 'units_sold' are both 'unitssold'."""
    text = unicodedata.normalize("NFKD", str(name)).casefold()
    text = re.sub(r"(?<=\S)\s*[(\[].*[)\]]\s*$", "", text)
    text = text.replace("ı", "i")
    return "".join(letter for letter in text if letter.isalnum())


def _words(text: str) -> frozenset[str]:
    return frozenset(plain(word) for word in text.split())


def _coded(nouns: str) -> frozenset[str]:
    endings = ("id", "code", "no", "nr", "nbr", "num", "number", "key")
    return frozenset(noun + ending for noun in _words(nouns) for ending in endings)


def _named(nouns: str) -> frozenset[str]:
    return _words(nouns) | {noun + "name" for noun in _words(nouns)}


_ITEMS = "item product article material part artikel produkt produit producto articulo produto"
_PLACES = "store shop location site warehouse branch outlet plant depot dc filiale magasin tienda"
_GROUPS = (
    "category cat subcategory department dept family class group productgroup itemgroup "
    "productcategory itemcategory productfamily kategorie warengruppe categorie categoria famille"
)

# Each role has tiers: a name in an earlier tier wins over a name in a later one.
SERIES = (_words("uniqueid seriesid series timeseriesid"),)
ITEM = (
    _words("sku") | _coded("sku"),
    _words("itemsku productsku variantsku productvariantsku lineitemsku sellersku merchantsku"),
    _coded(_ITEMS) | _words("stockcode artikelnummer artnr"),
    _words("upc ean gtin asin barcode plu"),
    _words(_ITEMS + " артикул товар 商品 상품"),
    _named(_ITEMS + " sku"),
    _words("productdescription itemdescription producttitle description name"),
)
PLACE = (_coded(_PLACES), _words(_PLACES), _named(_PLACES))
DATE = (
    _words("ds date datum fecha data dato дата 日期 日付 날짜"),
    _words(
        "salesdate saledate dateofsale orderdate transactiondate invoicedate businessdate "
        "calendardate postingdate weekstart weekending weekstarting weekcommencing "
        "weekbeginning weekstartdate weekenddate weekendingdate weekof timestamp datetime"
    ),
    _words("day dt tag jour dia"),
    _words("week period time woche semaine semana"),
    _words("month yearmonth"),
)
QUANTITY = (
    _words("y"),
    _words(
        "units qty quantity unitssold soldunits unitsales salesunits qtysold soldqty quantitysold "
        "soldquantity salesqty salesquantity netunits netqty netquantity totalunits totalqty "
        "totalquantity itemssold menge absatz anzahl stück quantité cantidad unidades quantidade "
        "quantità aantal количество 数量 销量 수량"
    ),
    _words("demand orderqty orderquantity qtyordered quantityordered unitsordered sold pieces"),
    _words("netitemssold lineitemquantity qtyshipped shippedqty unitsshipped numsold salescount"),
    _words("sales dailysales weeklysales salesvolume volume ventes ventas vendas verkauf"),
)
PRICE = (
    _words("sellprice sellingprice saleprice salesprice netprice actualprice"),
    _words("price unitprice priceperunit preis prix precio preço prezzo prijs цена"),
    _words("avgprice averageprice retailprice shelfprice itemprice"),
)
CLOSED = (_words("closed isclosed storeclosed closure geschlossen fermé cerrado"),)
OPEN = (_words("open isopen storeopen"),)
STOCKOUT = (_words("outofstock isoutofstock stockout isstockout stockoutflag oos soldout"),)
IN_STOCK = (_words("instock isinstock available isavailable"),)

GROUP = _coded(_GROUPS) | _named(_GROUPS)
PROMO_FLAG = _words(
    "promo promos promotion promotions promoted onpromo onpromotion ispromo ispromotion ispromoted "
    "promoflag promotionflag promoactive promotype promotiontype promoname promotionname promoid "
    "onsale aktion promoción promoção"
)
PROMOTION = PROMO_FLAG | _words(
    "promodepth campaign deal offer discount discounted discountpct discountpercent "
    "discountpercentage discountrate pctoff percentoff markdown feature featured display snap "
    "rabatt descuento remise"
)
EVENT = _words(
    "holiday holidays isholiday holidayflag holidayname publicholiday stateholiday schoolholiday "
    "event events isevent eventflag eventname eventname1 eventname2 feiertag"
)
WEEK_WORD = re.compile("week|wk|woche|^kw|kw$|semaine|semana|settimana|hafta|minggu|недел|[周週]")
DISCOUNT_WORD = re.compile("discount|promo|rabat|markdown|descuento|desconto|remise|sconto|off$")
MONEY_WORD = re.compile(
    "revenue|turnover|umsatz|profit|margin|cogs|amount|value|netsales|grosssales|takings|money|"
    "dollars|total$|price|betrag|erlos|montant|chiffre|importe|ingreso|valor|receita|faturamento|"
    "importo|fatturato|omzet|bedrag|tutar|ciro|pendapatan|выручка|сумма|金额|金額|销售额|売上$"
)
UNITS_WORD = re.compile(
    "unit(?!price)|qty|quant|cantidad|menge|stuck|anzahl|aantal|pieces|pcs|count$|volume|demand|"
    "items|cases|bottles|kilo|kg|lit(er|re)|adet|miktar|jumlah|ilosc|количество|数|量"
)
# Known only once the sale has happened.
OUTCOME = re.compile(
    "revenue|turnover|umsatz|profit|margin|cogs|amount|salesvalue|netsales|grosssales|"
    "customers|transactions|footfall|returns"
)

TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|totale|totaal|sum|summe|gesamt(summe|ergebnis)?|итого|合计|合計)"
    r"( .*|:)?|.* total",
    re.IGNORECASE,
)
MISSING = frozenset(("", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "<na>", "\\n", "?"))
DASHES = frozenset(("-", "--", "–", "—"))
YES = _words("yes y true t x on ja j wahr oui vrai si sim verdadero да 是")
NO = _words(
    "no n false f off nein falsch non faux não nee falso нет 否 keine kein regular normal base "
    "standard fullprice nopromo nopromotion nonpromo notpromoted nodiscount noevent noholiday "
    "inactive"
)

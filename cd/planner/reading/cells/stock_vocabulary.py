"""The names that stock lists and order books give their columns."""

from __future__ import annotations

import re

from cd.data.steps import YEAR_DAYS
from cd.planner.reading.cells.vocabulary import plain


def _spelled(*tiers: str) -> tuple[frozenset[str], ...]:
    return tuple(frozenset(map(plain, tier.split())) for tier in tiers)


def _amounts(stems: str) -> str:
    counts = ("qty", "quantity", "units", "stock", "inventory")
    forms = [
        (stem, *(stem + c for c in counts), *(c + stem for c in counts)) for stem in stems.split()
    ]
    return " ".join(form for some in forms for form in some)


# A name in an earlier tier wins. In a sales file, the first tier alone is recognised.
STOCK = {
    "on_hand": _spelled(
        _amounts("onhand")
        + " soh qoh stock inventory stocklevel inventorylevel currentstock currentinventory "
        "stockqty stockquantity inventoryqty inventoryquantity closingstock endinventory "
        "endinginventory unitsinstock qtyinstock quantityinstock variantinventoryqty bestand "
        "lagerbestand existencias inventario estoque giacenza voorraad stok "
        "остаток 库存 在庫 在庫数",
        _amounts("available")
        + " instock currentquantity afnfulfillablequantity freestock balance stockbalance",
        "qty quantity units count menge quantité cantidad quantidade quantità aantal 数量",
    ),
    "on_order": _spelled(
        _amounts("onorder intransit incoming inbound")
        + " openorders openorderqty openpo openpoqty zulauf encommande entránsito 在途 発注残",
        _amounts("ordered") + " pipeline bestellt",
    ),
    "lead_time": _spelled(
        "leadtime supplierleadtime vendorleadtime replenishmentleadtime wiederbeschaffungszeit "
        "délaiapprovisionnement 提前期 リードタイム",
        "lt lead deliverytime deliveryleadtime lieferzeit délai délaidelivraison plazodeentrega "
        "tiempodeentrega prazodeentrega tempodiconsegna levertijd 交货期",
    ),
    "review_period": _spelled(
        "reviewperiod reviewinterval reviewcycle reviewtime ordercycle orderinterval "
        "reorderinterval bestellrhythmus bestellintervall",
        "review orderevery",
    ),
    "service_level": _spelled(
        "servicelevel targetservicelevel serviceleveltarget cycleservicelevel servicelevelpct "
        "servicegrad tauxdeservice niveldeservicio níveldeserviço",
        "service sl csl",
    ),
    "min_order": _spelled(
        _amounts("minorder minimumorder") + " moq mindestbestellmenge pedidomínimo 起订量",
        "minqty minimumqty minimumquantity mindestmenge",
    ),
    "pack_size": _spelled(
        "packsize casepack casesize caseqty packqty packquantity ordermultiple unitspercase "
        "unitsperpack qtypercase verpackungseinheit colisage",
        "pack multiple lotsize batchsize cartonqty cartonsize vpe",
    ),
    "holding_cost": _spelled(
        "holdingcost holdingcosts carryingcost storagecost overagecost lagerkosten", "holding"
    ),
    "shortage_cost": _spelled(
        "shortagecost shortagecosts stockoutcost lostsalecost lostsalescost underagecost "
        "fehlmengenkosten",
        "shortage penalty penaltycost",
    ),
    "ended": _spelled(
        "ended isended discontinued isdiscontinued delisted endoflife eol ausgelistet "
        "descatalogado descontinuado",
        "obsolete inactive archived",
        "status itemstatus productstatus lifecycle active isactive",
    ),
}
ENDED = _spelled(
    "ended discontinued delisted endoflife eol obsolete inactive archived phaseout ausgelistet"
)[0]
RUNNING = _spelled("active current live new ongoing listed aktiv")[0]
SNAPSHOT = _spelled("ds date datum fecha data asof asofdate snapshotdate stockdate week")[0]

DUE = _spelled(
    "ds due duedate eta arrival arrivaldate arrives expected expecteddate expectedarrival "
    "expectedarrivaldate expecteddelivery expecteddeliverydate expectedreceiptdate delivery "
    "deliverydate dueon etadate liefertermin lieferdatum datedelivraison fechadeentrega "
    "datadeentrega datadiconsegna leverdatum 到货日期 納期",
    "promiseddate confirmeddate scheduleddate planneddate receiptdate",
    "date datum fecha data week month",
)
PLACED = _spelled("orderdate podate ordered orderedon created createdat bestelldatum")[0]
OUTSTANDING = _spelled(
    _amounts("open outstanding remaining due") + " balance restmenge offenemenge",
    "quantity qty units menge quantité cantidad quantidade quantità aantal 数量",
    _amounts("ordered onorder incoming intransit expected")
    + " orderqty orderquantity poqty poquantity bestellmenge",
)
RECEIVED = _spelled(_amounts("received delivered"))
NOT_COMING = _spelled("cancelled canceled void received delivered closed completed done storniert")[
    0
]

_PERIODS = {
    1.0: "days?|daily|tagen?|jours?|dias?|giorni|dagen",
    7.0: "weeks?|weekly|wks?|wochen?|semaines?|semanas?",
    YEAR_DAYS / 12: "months?|monthly|monate?n?|mois|meses",
    YEAR_DAYS: "years?|yearly|annual|annum|jahr",
}
_ANY_PERIOD = "|".join(_PERIODS.values())
_TRIMMINGS = re.compile(rf"^(?:{_ANY_PERIOD})|(?:per)?(?:unit)?(?:per|in|en)?(?:{_ANY_PERIOD})?$")
TIMED = ("lead_time", "review_period", "holding_cost", "shortage_cost")


def stem(header: str) -> str:
    """'Lead time in days' and 'holding_cost_per_unit_per_week' without their units."""
    return _TRIMMINGS.sub("", plain(header))


def days_in(text: str) -> float | None:
    """The length of the period that a header or a cell's unit names."""
    letters = "".join(plain(letter) for letter in text)
    named = (
        days for days, words in _PERIODS.items() if re.search(f"^({words})|({words})$", letters)
    )
    return next(named, {"d": 1.0, "w": 7.0}.get(letters))

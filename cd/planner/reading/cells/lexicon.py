"""The words of stock lists and order books, by the ideas that they stand for.

A header is read word by word, so "Qty reserved", "reservierte Menge" and 预留数量 need no entries
of their own. A phrase is written without its spaces. A key may name several ideas.
"""

WORDS = {
    "": "a an the of in on at for to by as de del di da do dos du des d en em na im am la le el à "
    "на в по noteditable forsale tosell touse base standard default net target required primary "
    "main preferred variant our your numberof noof 品 的 and und y e et use transfer",
    "per": "per pro por par je",
    "level": "level levels niveau nivel livello grad taux уровень 水平",
    "total": "total totals totale totaal gesamt overall toplam razem итого всего общий 合计 总 "
    "总计",
    "not": "not non nicht kein não sin sem без не 未 不 belum",
    "flag": "is has flag indicator ind allowed tracked tracker policy enabled published track",
    "percent": "pct percent percentage prozent",
    # Amounts of stock
    "qty": "qty quantity quantities units count counted pcs pieces each ea eaches st stk stück "
    "menge anzahl quantité qté cantidad cant unidades uds un und quantidade qtd qtde quant qtà "
    "quantità pezzi pz aantal stuks ilość szt antal määrä množství počet mennyiség cantitate "
    "miktar miktarı adet adedi jumlah jml kuantitas sốlượng количество колво кол шт кількість 数量 "
    "數量 数 數 量 个 件 個 수량 개 الكمية كمية จำนวน मात्रा ποσότητα nos pc items qt",
    "stock": "stock inventory inventoried inv bestand existencia inventario inventaire estoque "
    "giacenza scorta voorraad stok stoc stan zapas zásoba készlet beholdning persediaan tồn tồnkho "
    "остаток остатки наличие запас залишок 库存 庫存 在庫 存量 재고 المخزون مخزون स्टॉक απόθεμα "
    "สต็อก lagersaldo varastosaldo mevcut",
    "hand": "onhand inhand soh qoh physical physique físico enmano 现存 现有 結存",
    "instock": "instock enstock auflager opvoorraad вналичии ilager pålager",
    "balance": "balance bal saldo solde bakiye kalan sisa remaining left rest 结存 结余 残 الرصيد "
    "رصيد คงเหลือ remainder υπόλοιπο",
    "available": "available avail availability free sellable saleable salable fulfillable usable "
    "unrestricted unrestr labst atp disponible dispo disponível disponibile disponibilità "
    "verfügbar frei freiverwendbar libre livre vrij vrije beschikbaar beschikbare dostępne "
    "dostępna tersedia kullanılabilir доступно свободно свободный 可用 可售 有効 가용 المتاح clabs "
    "المتاحة disponibelt tillgängligt",
    "closing": "closing ending end final current currently now today actual atual aktuell actuel "
    "attuale huidige akhir cuối конец конечный текущий 期末 当前 現在 현재 현 الحالي réel real ist",
    "opening": "opening beginning begin initial starting start previous anfang inicial iniziale "
    "anterior awal đầu начало начальный 期初 기초 전일",
    "committed": "committed commited reserved reserve allocated assigned onsalesorder onso "
    "reserviert reservado reservada réservé riservato impegnato comprometido empenhado "
    "gereserveerd rezerwacja rezerve резерв резерве 预留 占用 锁定 引当 引当済 예약 televeren "
    "reserverat",
    "backorder": "backorder backordered backlog rückstand",
    "spoiled": "damaged damage expired quarantine quarantined blocked restricted defective "
    "unsellable unsaleable unfulfillable unavailable unusable hold held inspection qualityinsp "
    "qualityinspection qualitycontrol qc qa scrap scrapped broken spoiled recalled gesperrt sperr "
    "defekt beschädigt abgelaufen qualitätsprüfung quarantäne bloqué endommagé périmé quarantaine "
    "bloqueado dañado vencido caducado cuarentena avariado avaria quarentena danneggiato scaduto "
    "bloccato rusak брак просрочен карантин 冻结 损坏 过期 不良 残次 불량 speme insme",
    "coming": "onorder onpo onpurchaseorder openpo encommande zulauf inbestelling 発注残 在订 "
    "teontvangen ожидание",
    "coming transit": "transit transittransf tránsito transito unterwegs onderweg впути 在途",
    "incoming": "incoming inbound",
    "incoming channel": "inboundworking inboundshipped inboundreceiving inboundreceived",
    "outgoing": "outgoing outbound",
    "channel": "afn mfn fba fbm",
    "sold": "sold sales sale selling retail demand usage used issued issues out consumption "
    "verkauf vk vente venta venda salida saída keluar продажи расход 销售 出库 販売 売上 çıkan "
    "abgang 출고",
    "forecast": "forecast forecasted projected virtual terme prévisionnel",
    # Terms
    "min": "min minimum minimal mindest mínimo mínima минимальный мин 最小 最低 최소 mini",
    "max": "max maximum höchst máximo máxima massimo максимальный 最大 最高 최대 maxi",
    "min order": "moq 起订",
    "min order value": "mov",
    "reorder": "reorder replenishment restock rop point threshold safety parlevel low alert buffer "
    "melde sicherheits reorden reposición reposição seguridad segurança sécurité seuil 安全 预警",
    "lead": "lead lt délai lieferzeit levertijd leveranstid 交货期",
    "lead time": "leadtime wiederbeschaffungszeit wbz planlieferzeit délaiapprovisionnement "
    "срокпоставки 提前期 リードタイム 리드타임",
    "time": "time zeit tiempo plazo prazo tempo czas süresi срок",
    "interval": "period interval cycle frequency rhythmus intervall periode período 周期",
    "review": "review orderevery",
    "service": "service servicio serviço servizio sl csl",
    "spread": "std sd stdev stddev deviation standarddeviation sigma variability",
    "mean": "avg average mean moving medio moyen promedio",
    "life": "shelflife haltbarkeit vidaútil duréedevie houdbaarheid 保质期",
    "pack": "pack case cs package packing colis",
    "pack box": "carton box ctn karton caja caixa doos 箱",
    "cases": "packs cases cartons boxes ctns kartons cajas caixas outers",
    "pack size": "casepack verpackungseinheit colisage vpe pcb 入数 箱规",
    "multiple": "multiple increment múltiplo кратность",
    "size": "size größe tamaño",
    "holding": "holding",
    "holding cost": "carryingcost storagecost overagecost lagerkosten",
    "shortage": "shortage penalty stockout lostsale lostsales underage fehlmengen",
    "cost": "cost kosten coût costo coste custo koszt maliyet kostprijs себестоимость 成本 原価 "
    "원가",
    "buy price": "ek 进价 仕入単価",
    "price": "price rate mrp msrp rrp preis prix precio preço prezzo prijs cena fiyat harga цена "
    "单价 价格 単価 단가 가격 السعر 价 netpr ราคา",
    "value": "value amount amt valuation wert betrag valeur montant valor importe valore waarde "
    "wartość tutar nilai сумма стоимость 金额 金額 금액 revenue margin profit tax vat discount "
    "dollars",
    "money": "usd eur gbp chf cad aud jpy inr sek nok dkk pln brl idr cny rmb mxn rub rs руб euro",
    "measure": "kg kgs g gr gram mg lb lbs oz l ml cl ltr litre liter ton tonne кг",
    "trait": "weight volume length width height depth grams gewicht poids peso rating hs hsn mfg "
    "manufacture manufactured image position 规格",
    "unit": "unit uom um unitofmeasure unitario unitaire einheit me unité unidad unidade satuan "
    "birim едизм 单位 単位 단위 meins",
    "hour": "hour hr h stunde heure hora ore uur uren час часов 小时",
    "day": "day daily calendarday tag tage kalendertage jour día giorni dagen dagar dni gün hari "
    "дни дней дн 天 日 일",
    "workday": "working workingday workday weekday business businessday wd bd arbeitstag werktag "
    "ouvré ouvrable hábiles laborables úteis lavorativi werkdagen рабочих 工作日 営業日",
    "week": "week weekly wk w woche kw semaine semana settimane weken veckor tygodnie hafta minggu "
    "недели недель 周 週",
    "month": "month monthly mo mth monat mois mes meses mesi maanden месяц месяцев 月",
    "year": "year yearly annual annum jahr año ano год 年",
    # What a row is about
    "item": "item product article material part goods drug medicine artikel produkt produit "
    "producto artículo produto prodotto barang produk ürün товар товара 商品 产品 物料 상품",
    "id": "id no code number num nr nbr nummer key ref reference sku upc ean gtin asin barcode "
    "isbn line row index unnamed sno srno slno phone zip código codice kode kod kodu код артикул "
    "编码 编号 コード 番号 序号 코드",
    "name": "name title nom nombre nome naam nama nazwa adı наименование 名 名称 品名 명",
    "description": "description desc bezeichnung beschreibung kurztext désignation libellé "
    "descripción descrição descrizione omschrijving описание номенклатура 描述",
    "supplier": "supplier vendor lieferant fournisseur proveedor fornecedor fornitore leverancier "
    "dostawca tedarikçi pemasok поставщик 供应商 仕入先 공급업체",
    "place": "warehouse wh whse location loc store shop site plant branch depot dc bin place zone "
    "godown facility storagelocation sloc fulfillmentcenter lager lagerort werk filiale entrepôt "
    "magasin emplacement almacén bodega ubicación tienda armazém depósito loja local magazzino "
    "magazijn magazyn depo gudang kho склад складе 仓库 库位 倉庫 창고 outlet werks lgort",
    "lot": "lot batch serial charge lote lotto partia партия серия 批次 批号 ロット charg",
    "date": "date dt ds datum fecha data dato tarih tarihi tanggal tgl ngày дата 日期 日付 날짜 "
    "일자 تاريخ التاريخ timestamp datetime termin",
    "snapshot": "snapshot asof report stichtag",
    "last": "last latest updated modified",
    "expiry": "expiry expiration expires expire exp bestbefore useby bbd sled mhd verfall ablauf "
    "péremption dlc dluo caducidad vencimiento validade vencimento scadenza tht skt kadaluarsa "
    "срокгодности годендо 有效期 效期 到期 賞味期限 使用期限 유통기한 vfdat expiring",
    "status": "status state condition disposition lifecycle quality zustand statut état estado "
    "estatus situação stato durum статус состояние 状态 状態 상태 stocktype",
    "type": "type",
    "ended": "ended discontinued delisted endoflife eol ausgelistet descatalogado descontinuado",
    "retired": "obsolete inactive archived phaseout inaktiv inactivo inativo",
    "active": "active live ongoing listed aktiv actif activo ativo attivo",
    "fine": "ok good new normal released sufficient adequate high medium healthy critical "
    "overstock valid publish outofstock understock excess",
    "replaced": "replacedby replacement successor supersededby nachfolger ersetztdurch remplacépar "
    "reemplazadopor substituídopor",
    "kit": "kit component bundle bom",
    # Orders
    "order": "order po purchaseorder bestell bestellung commande pedido orden ordine sipariş заказ "
    "заказа 订单 発注 주문 document doc header ebeln",
    "buy": "purchase purchasing buy buying einkauf achat compra acquisto inkoop beli закупки 采购 "
    "purch",
    "ordered": "ordered placed created creation pipeline bestellt commandé pedida solicitada "
    "ordinata besteld заказано 订购 emisión emissão issue 下单 pesan dipesan",
    "open": "open outstanding pending awaiting waiting tobe still toreceive offen restante "
    "reliquat pendiente pendente attente abierto aberto ouvert aperto ожидается 待 encours residua "
    "residuo proses",
    "due": "due eta arrives expected estimated promised scheduled planned needby prevista previsto "
    "previsão prévue estimada geplant ожидаемая 预计 予定 納期 交期 requested eindt requiredby",
    "delivery": "delivery arrival receipt liefer lieferung livraison entrega llegada consegna "
    "lever teslim поставки 到货 交货 入荷 입고 收货",
    "received": "received delivered arrived fulfilled grn geliefert erhalten reçu reçue livré "
    "livrée recibido recibida entregado recebido recebida entregue ricevuto consegnato ontvangen "
    "geleverd entrada masuk получено получен приход 已收 已收货 已到货 入库 入荷済 receiving "
    "recepción recepcionada giren zugang rcvd recd wemng evasa evaso diterima",
    "closed": "closed complete completed done finished locked billed pendingbill pendingbilling "
    "tobill erledigt abgeschlossen clôturé terminé cerrado completado fechado concluído chiuso "
    "закрыт выполнен 完成 关闭 完了 invoiced finalized selesai",
    "cancelled": "cancelled canceled cancel cancellation void voided rejected declined denied "
    "deleted deletion storniert abgelehnt annulé annulée cancelado cancelada anulado rechazado "
    "annullato geannuleerd iptal batal отменен 取消 キャンセル 취소",
    "cancelled flag": "loekz",
    "closed flag": "elikz",
    "draft": "draft rfq quotation quote approval toapprove unapproved requisition entwurf "
    "brouillon borrador rascunho bozza черновик 草稿 solicitud inreview underreview",
    "partial": "partial partially partly teil teilweise partiel partiellement parcial parcialmente "
    "parziale частично 部分",
    "confirmed": "confirmed approved accepted acknowledged submitted processing progress late "
    "overdue delayed bestätigt confirmé confirmado confirmada aprobado aprovado confermato "
    "подтвержден 确认 authorised authorized",
    "shipped": "sent shipped dispatched enviado customs 已发货",
    "invoice": "invoice billing bill payment paid pay",
}

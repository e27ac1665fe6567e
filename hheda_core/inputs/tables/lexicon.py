"""The words of headings, by what they mean. A word may have several meanings.

Case, accents and a plural's ending do not count, and a phrase is written as one word.
"""

from hheda_core.inputs.tables.times import TIME_UNITS

WEIGHTS = {
    "kg kilo kilogram kilogramm 千克 公斤 公克 キロ кг": 1.0,
    "t tn ton tonne tonelada 吨 噸 トン 톤 т": 1000.0,
    "g gram 克": 0.001,
    "斤": 0.5,
    "lb lbs pound": 0.45359237,
    "oz ounce": 0.028349523125,
}
VOLUMES = {"l ltr litre liter litro 升": 1.0, "m3 cbm 立方米 м3": 1000.0, "ft3 cuft": 28.316846592}
CONTAINERS = (
    "cages cage rollcage rollcontainer rolli rollwagen gitterwagen roll jaula",
    "pallets pallet palette palet europallet europalette plt epal bancali 托盘 паллет",
    "boxes box karton carton caja caixa 箱 박스",
    "crates crate kiste kasten caisse krat",
    "parcels parcel package pkg paket colis colli paquete pacote bulto",
    "bags bag sack sac saco",
    "pieces piece pcs items stk pieza 件 件数 шт",
    *("cases case", "totes tote", "trays tray", "kegs keg fasser fut"),
)
"""Things that are counted, each under all its names."""
LENGTHS = {
    "km": "km kms kilometer kilometre kilometro kilometrique 公里 千米 км",
    "m": "m meter metre metro 米 м",
    "mi": "mi mile miles",
}
MONEY = "€ $ £ ¥ ₹ eur euro euros usd gbp chf cad aud pln sek nok dkk czk cny rmb zł kr"

MEANINGS = {
    "filler": "a at in of on the to be is for de del do da du di la le l d e en w per total "
    "totale gesamt optional required local approx est estimated planned requested scheduled "
    "expected preferred north south east west full goods hh mm ss hhmm deg degree dd wgs wgs84 "
    "column flag first second third fourth 1st 2nd 3rd 4th erste zweite deuxieme segunda 第一 "
    "第二 第三 的 单位 度 总 期望 可接受 允许 要求 货物 货品 荷物 当地 груза geograficzna hàng "
    "giao req",
    "id": "id no nr number num ref reference code key nummer numero n codigo codice cod kode kod "
    "identifiant identifier nomor stt номер код 编号 编码 編號 代码 号 序号 番号 コード 번호 코드",
    "name": "name nom nombre nome naam nazwa nama ad adı tên bezeichnung razonsocial название "
    "наименование 名称 名稱 名 名前 이름 명",
    "label": "alias label title description displayname",
    "customer": "customer cust client cliente account acct debtor debitor kunde kd klant klient "
    "store shop site outlet branch restaurant company business firma filiale magasin tienda loja "
    "recipient consignee empfanger destinataire destinatario shipto pelanggan toko müşteri "
    "kháchhàng клиент клиента 客户 顾客 客戶 顧客 门店 网点 店铺 配送先 得意先 고객 거래처",
    "stop": "stop node nodo point punto ponto place vertex visit destination dest location loc "
    "stopp arret parada 节点 節点 節點 站点 需求点 配送点 地点 点",
    "order": "order job task shipment consignment request docket so auftrag bestell bestellung "
    "lieferschein sendung commande cde pedido ordine zamowienia siparis pesanan заказ "
    "заказа 订单 运单 单 伝票 注文 주문",
    "lat": "lat latitude lattitude latitud latitudine breite breitengrad breedtegraad szerokość "
    "enlem lintang vĩđộ широта 위도 纬度 緯度 维度",
    "lon": "lon lng long longitude longtitude longitud longitudine lange laenge langengrad "
    "lengtegraad długość boylam bujur kinhđộ долгота 경도 经度 經度 経度",
    "x": "x cx easting abscisse 横",
    "y": "y cy northing ordonnee 纵",
    "position": "coordinate coord cord coor coordonnee coordenada współrzędna koordinate "
    "koordinat gps geo geolocation position pos location loc axis standort ubicacion координаты "
    "位置 坐标 座標 经纬度 轴 좌표",
    "deliver": "deliver delivery deliveries delivered del dlv drop dropoff unload out outbound "
    "clean linehaul ddemand liefer lieferung anlieferung zustellung zustell livraison livre "
    "livrer entrega entregar consegna levering lever bezorg dostawa dostawy teslimat dağıtım "
    "kirim antar pengiriman доставка доставки 送货 配送 卸货 交付 派送 派件 送貨 配達 納品 送 "
    "交货 배송",
    "collect": "pickup pickedup collect collected collection empties return inbound back soiled "
    "dirty backhaul pdemand abhol abholung retour rucknahme leergut collecte enlevement ramasse "
    "ramassage recogida recoger recoleccion coleta devolucion devolucao ritiro ophalen odbiór "
    "odbioru toplama iade pengambilan jemput retur забор возврат 取货 集货 回收 收集 揽收 揽件 "
    "退货 装货 取件 取貨 集荷 回収 取 수거 회수",
    "amount": "qty quantity quantities amount load demand size units count cnt noof numberof num "
    "menge anzahl bedarf nachfrage quantite qte demande cantidad quantidade qtd qtde quantita "
    "demanda domanda carga charge vraag aantal popyt ilość talep miktar miktarı permintaan jumlah "
    "nhucầu спрос количество 수요 수량 수 량 需求 需要 数量 量 货量",
    "weight": "weight wt wgt mass gewicht poids peso waga ağırlık berat khốilượng вес масса 무게 "
    "중량 重量",
    "volume": "volume volumen vol cube cubic объем 体积 容积",
    "gross": "gross net brutto netto brut bruto neto pack",
    "climate": "chilled frozen ambient dry fresh cold kuhl tk frais surgele seco congelado 冷藏 "
    "冷冻 常温",
    "start": "start starting from begin departure depart origin von ab beginn anfang abfahrt "
    "debut desde inicio inicial salida origen inizio dalle van vanaf od mulai awal başlangıç "
    "начало от с 시작 开始 起始 開始 起 起点 左 下限 下界",
    "end": "end ending to until till finish by bis ende ziel fin fim final fine hasta ate alle "
    "arrivee llegada regreso tot eind koniec selesai akhir bitiş конец окончание до 종료 结束 "
    "終了 终点 止 右 上限 上界",
    "destination": "destination dest destino",
    "early": "earliest early ready open opening opentime first et notbefore noearlierthan "
    "fruhestens fruheste auplustot offnung ouverture apertura abertura buka 最早",
    "late": "latest late due deadline close closing last lt before notafter nolaterthan "
    "spatestens spateste auplustard feierabend fermeture cierre fechamento chiusura tutup 最晚 "
    "最迟 截止",
    "after": "after nach apres",
    "not": "not never except closed blackout unavailable nodelivery nodeliveries nicht kein "
    "geschlossen sperr fermé cerrado chiuso fechado gesloten 不可 禁止",
    "arrive": "arrive arrival receive receiving available complete ankunft 到达 送达 收货 访问 "
    "到着",
    "time": "time tm t zeit uhrzeit heure temps hora horario tiempo tempo ora orario tijd czas "
    "godzina jam waktu saat saati thờigian время работы 时间 时刻 時間 時刻 시간",
    "window": "window win tw slot between period band interval opening hours fenster zeitraum "
    "creneau fenetre plage horaire ventana franja horario horaria janela finestra fascia oraria "
    "venster okno czasowe окно окна интервал интервала временное 窗 窗口 枠 时段 時間帯 시간대",
    "duration": "duration dur length dauer duree duracion duracao durata duur durasi süre süresi "
    "时长",
    "service": "service serv svc st dwell handling unloading unload onsite stand entlade ablade "
    "dechargement servicio servico servizio atencion atendimento descarga scarico los obsługi "
    "rozładunku layanan pelayanan bongkar servis hizmet обслуживания разгрузки 服务 卸货 装卸 "
    "停留 作业 处理 服務 作業 滞在 荷卸 荷卸し 서비스 하차",
    "depot": "depot depo warehouse hub base based home lager betriebshof entrepot deposito "
    "almacen bodega armazem magazzino magazijn magazyn gudang kho склад депо 配送中心 仓库 倉庫 "
    "车场 デポ 拠点 창고 차고지",
    "type": "type typ kind role class art tipo jenis тип 类型 区分 구분",
    "date": "date datum fecha data tanggal tarih дата 日期 日付 날짜 일자",
    "day": "day daily weekday tag tage wochentag jour dia giorno dag день 日 일 星期",
    "ship": "ship shipping dispatch work",
    "strict": "must hard strict ontime mustbeontime keyaccount",
    "need": "need needed require required requires requirement allowed anforderung benotigt "
    "besoin exigence requis requisito requiere necesita req",
    "skill": "skill feature equipment capabilities tags ausstattung fahigkeit merkmal "
    "qualifikation competence equipement habilidad equipamiento 技能",
    "address": "address addr addressline adresse anschrift direccion domicilio endereco indirizzo "
    "adres alamat địachỉ адрес 地址 详细地址 住所 주소",
    "street": "street road strasse str rue voie calle rua logradouro via straat ulica улица",
    "house": "house building haus huis civico дом streetno streetnumber",
    "postcode": "postcode postal zip plz postleitzahl cp cep cap pocztowy индекс 邮编",
    "town": "city town suburb ort stadt ville commune ciudad cidade citta plaats miasto город 城市",
    "region": "state province county bundesland provincia uf 省 省份",
    "country": "country land pays pais paese kraj страна 国家",
    "vehicle": "vehicle veh truck van lorry car fleet fahrzeug kfz lkw wagen fuhrpark vehicule "
    "camion flotte vehiculo flota veiculo frota veicolo voertuig pojazd araç kendaraan транспорт "
    "автомобиль 车辆 車両 车型 车 차량",
    "vehicles": "vehicles trucks vans lorries fahrzeuge vehicules camions vehiculos veiculos",
    "plate": "plate kenteken targa reg registration licence license kennzeichen immatriculation "
    "matricula placa 车牌",
    "model": "model modell modele modelo",
    "driver": "driver fahrer chauffeur conducteur conductor motorista 司机",
    "count": "count cnt quantity qty howmany noof numberof available units anzahl stuck quantite "
    "qte nb nombre cantidad unidades quantidade aantal liczba jumlah количество 数量 台数 수량",
    "capacity": "capacity capaciteit capacities cap payload holds spaces places kapazitat "
    "kapazitaet nutzlast zuladung lade stellplatze capacite utile util capacidad capacidade "
    "capacita portata laadvermogen ładowność kapasitas kapasite вместимость грузоподъемность 载重 "
    "容量 積載 적재",
    "max": "max maximum maximal maxima maximo longest most limit hochst макс 最大 最长 최대",
    "min": "min minimum",
    "shift": "shift duty work working available availability schicht dienst arbeit einsatz "
    "verfugbar poste amplitude journee travail disponible turno jornada смена 班次 工作",
    "route": "route tour trip run ruta rota tournee маршрут 线路 路线",
    "distance": "distance dist mileage strecke distanz entfernung distancia kilometrage 里程 距离",
    "range": "range reichweite autonomie autonomia",
    "break": "break lunch rest pause mittag pausa descanso 休息",
    "drive": "drive driving driven wheel lenk conduite conduccion guida 驾驶",
    "paid": "paid pay bezahlt paye",
    "guaranteed": "guarantee guaranteed garantie",
    "continuous": "continuous consecutive uninterrupted nonstop",
    "usual": "usual regular preferred default habitual habituel stamm",
    "setup": "setup parking rust",
    "reload": "reload reloading turnaround nachlade nachladung rechargement recarga",
    "back": "return back roundtrip ruckkehr retour 返回",
    "cost": "cost rate price fee kosten preis satz cout prix tarif taux coste costo custo precio "
    "preco tarifa koszt biaya стоимость цена 成本 费用 费 价",
    "wage": "wage pay lohn salary",
    "per": "per pro je par por au 每",
    "fixed": "fixed fix fixe fijo fixo fisso startup setup dispatch use callout "
    "calloutcharge pauschale 固定 出车",
    "variable": "variable running",
    "factor": "factor faktor facteur fattore multiplier slowdown congestion coefficient 系数",
    "traffic": "traffic rush travel fahr verkehr stau trafic trafico",
    "sequence": "sequence seq position pos step rank reihenfolge stoporder visitorder ordre 顺序",
    "event": "event activity action",
    "release": "release released goodsready goodsavailable orderready cargoready freigabe 释放 "
    "备货 出餐",
    "prize": "prize profit reward beneficio gewinn 收益 利润",
    "partner": "pair paired pairedwith sibling predecessor successor pickupindex pickupnode "
    "deliveryindex deliverynode 配对",
    "sender": "source sender origem origine 发货 商家 寄件",
    "remark": "note comment remark instruction description phone telephone telefon telefono tel "
    "mobile fax email mail contact colour color make year baujahr annee anno vin status bemerkung "
    "notiz hinweis remarque commentaire nota observacion observacoes телефон комментарий 电话 "
    "手机 备注",
    "aside": "priority prio prioritat rating floor zone area cluster group index idx actual eta "
    "week month elevation altitude penalty level item product sku article artikel producto "
    "produit 优先 楼层 实际 商品",
    "other": "overtime tare kerb empty every cent cents ct pence centime centimo speed "
    "geschwindigkeit vitesse unitweight waiting wait",
    "books": "value valor valeur wert betrag montant importe orderamount ordertotal subtotal "
    "payment terms paid totalamount netamount grossamount invoice billing vat tax mwst tva iva btw "
    "discount margin balance credit lines created updated ordered booked keyed entered rep bedrag "
    "tutar importo 税 额 額 금액 金额 下单 сумма",
    "money": MONEY,
    "unit": " ".join([*WEIGHTS, *VOLUMES, *CONTAINERS]),
    "length": " ".join(LENGTHS.values()),
    "span": " ".join(TIME_UNITS.values()) + " hourly horaire",
}

DEPOT_NAMES = (
    r"depot|depo|warehouse|hub|base|dc|distribution cent(?:er|re)|(?:zentral)?lager|betriebshof"
    r"|entrepot|deposito|almacen|bodega|armazem|centro(?: de)? distribu(?:cion|icao)|cedis|cd"
    r"|magazzino|magazijn|magazyn|gudang|kho|склад|депо|рц|(?:配送|物流|分拨|集散|分拣)中心|中心仓库?"
    r"|仓库|倉庫|总仓|车场|中央厨房|デポ|拠点|(?:配送|物流)センター|(?:물류 )?센터|창고|차고지"
)
"""What a cell calls a depot."""

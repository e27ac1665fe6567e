"""What people call the columns of a stop list, and the things in them.

Each is a pattern for a whole heading, in lower case and without units. Accents do not count, and a
space may be left out.
"""

_THING = (
    r"(?:(?:stop|order|customer|cust|client|location|loc|site|job|task|visit|node|store|shop"
    r"|point|vertex|place|outlet|demand) )?"
)
_PLACE = rf"(?:(?:delivery|destination|dest|address|drop|drop off|ship to|geo) |{_THING})"
_WINDOW = (
    r"(?:(?:delivery|service|visit|order|customer) )?"
    r"(?:(?:time window|window|tw|time slot|slot|time) (?:1 )?)?"
)
_MEASURE = r"(?:qty|quantity|quantities|amount|load|weight|demand|volume|size|units?|count)"
_AMOUNT = rf"(?: {_MEASURE})?(?: 1)?"
_HOW_MUCH = r"(?:(?:demanda|cantidad|quantite|qte|jumlah) )?"
_WHEN = (
    r"(?: (?:at|date|(?:arrival|start|delivery|receive|service)(?: (?:time|tm))?|time|tm|tw"
    r"|(?:time )?window))?(?: 1)?"
)
_PARCEL = r"(?:parcel|package|piece|case|carton)"
_HOUR = (
    r"(?:(?:zeitfenster|lieferzeit|heure|creneau|fenetre|hora|horario|ventana|janela|ora|orario"
    r"|tijd|tijdvenster|tw|время|окно|godzina|okno|jam|waktu) )?"
)
_OF_WINDOW = r"(?: (?:ventana|janela|fenetre|creneau|finestra|horario|окна|интервала|работы))?"
_BUYER = r"客户|顾客|客戶|顧客|门店|网点|店铺|配送先|得意先"
_WHOSE = rf"(?:{_BUYER}|节点|節点|節點|站点|需求点|配送点|地点)?点?"
_CUSTOMER_ID = (
    r"(?:customer|cust|client|account|debtor|store|ship to) (?:id|no|nr|number|num|ref|code)"
    r"|(?:kunden|kd|klant) (?:nr|nummer|id)|(?:id|code|codigo|cod|codice|numero|n|no) (?:do )?"
    rf"cliente?|cliente id|(?:{_BUYER})点?(?:编号|编码|編號|代码|号|番号|コード| id)"
    r"|(?:код|id) клиента|ship to|debi?tor"
)
_ZH_WINDOW = r"(?:时间窗口?|時間窗|時間枠)"
_ZH_TIME = (
    r"(?:(?:开始)?(?:服务|到达|送达|配送|收货|送货|访问|到着|配達)?(?:开始)?"
    r"(?:时间|时刻|時間|時刻)?)"
)

DEPOT = (
    r"depot|depo|warehouse|hub|base|dc|distribution cent(?:er|re)|(?:zentral)?lager|betriebshof"
    r"|entrepot|deposito|almacen|bodega|armazem|centro distribu(?:cion|icao)|cedis|cd|magazzino"
    r"|magazijn|magazyn|gudang|kho|склад|депо|рц|(?:配送|物流|分拨|集散|分拣)中心|中心仓库?|仓库"
    r"|倉庫|总仓|车场|中央厨房|デポ|拠点|(?:配送|物流)センター|(?:물류 )?센터|창고|차고지"
)
DELIVERS = (
    r"deliver|delivery|deliveries|delivered|drop|drop off|unload|lieferung|anlieferung|zustellung"
    r"|livraison|livree?|entrega|consegna|levering|dostawa|teslimat|dağıtım|kirim|antar|доставка"
    r"|送货|配送|卸货|交付|派送|派件|送貨|配達|納品|送|배송"
)
COLLECTS = (
    r"pick ups?|picked up|collect|collected|collections?|empties|returns?|abholung|retouren?"
    r"|rucknahme|leergut|collectee?|enlevement|ramasse|ramassage|recogida|recoleccion|coleta"
    r"|devolucion(?:es)?|devolucao|ritiro|ophalen|odbiór|toplama|iade|pengambilan|jemput|retur"
    r"|забор|возврат|取货|集货|回收|收集|揽收|揽件|退货|装货|取件|取貨|集荷|回収|取|수거|회수"
)
_OF_IT = r"(?: (?:miktarı|menge)|(?:需求)?(?:重?量)?|량)"

LOAD_UNITS = {  # what each measures, and how much of it
    r"kgs?|kilos?|kilogramm?[eo]?s?|千克|公斤|キロ|кг": ("kg", 1.0),
    r"t|tn|tons?|tonnes?|tonnen|toneladas?|吨|噸|トン|톤|т": ("kg", 1000.0),
    r"g|grams?|克": ("kg", 0.001),
    r"斤": ("kg", 0.5),
    r"lbs?|pounds": ("kg", 0.45359237),
    r"l|litres?|liters?|litros?|升": ("l", 1.0),
    r"m3|cbm|立方米": ("l", 1000.0),
}
COUNTED_UNITS = r"pallets?|pcs|boxes|crates|cages|件|箱"
CONTAINERS = {
    "cages": r"(?:roll )?cages?|roll ?container[ns]?|rollis?|rollwagen|gitterwagen|rolls|jaulas?",
    "pallets": r"(?:euro)?(?:pallets?|palett?en|palett?es?|palets?)|plts?|epal",
    "boxes": r"box|boxe[sn]|kartons?|cartons?|cajas?|箱",
    "crates": r"crates?|kisten?|kasten|caisses?",
    "parcels": r"parcels?|packages?|pakete?|colis|paquetes?|bultos?",
    "bags": r"bags?|sacks?|sacke|sacs?|sacos?",
    "pieces": r"pcs|pieces?|items|stk|piezas?|件",
    "totes": r"totes?",
    "trays": r"trays?",
    "kegs": r"kegs?|fasser|futs",
}
"""Things that are counted, each under all its names."""
FLEET_SHEET = (
    r"vehic|veicul|fleet|trucks|\bvans\b|fahrzeug|fuhrpark|flot+[ea]|frota|车辆|车型|車両|транспорт"
)

# For each field, an earlier pattern is a surer sign.
HEADINGS = {
    "id": [
        rf"{_THING}(?:id|no|nr|number|num|ref|reference|code)|{_CUSTOMER_ID}",
        r"nummer|numero|n|codigo|codice|identifiant|identifier|auftrags (?:nr|nummer)|nomor|kode?"
        r"|(?:id|n|no|numero) (?:pedido|commande|nodo)|номер(?: заказа)?|код"
        rf"|{_WHOSE}(?:编号|编码|編號| id)|[订运]?单(?:编?号| id)|(?:伝票)?番号|번호",
        rf"(?:delivery|shipment|external|string) (?:id|no|number)|node|nodo|{_WHOSE}序号|节点|stt",
    ],
    "customer": [_CUSTOMER_ID],
    "name": [
        rf"{_THING}name|(?:company|business|recipient|ship to) name|naam|kunden name|nazwa|nama"
        r"|(?:nom|nombre|nome)(?: (?:do )?cliente?)?|название|наименование"
        rf"|{_WHOSE}(?:名称|名稱|名)|客户|名前|이름",
        r"customer|client|cliente|kunde|klant|alias|label|title|display name|company|recipient"
        r"|store|shop|site|firma|клиент|klient|pelanggan|müşteri|khách hàng|顾客|门店|配送先"
        r"|고객명?",
        r"stop|location|place|description|地点",
    ],
    "lat": [
        rf"{_PLACE}(?:y )?(?:lat|latitude|lattitude|latitud|latitudine|breite)(?: y)?|breitengrad"
        r"|breedtegraad|szerokość(?: geograficzna)?|enlem|lintang|vĩ đo|широта|위도"
        rf"|(?:y )?{_WHOSE}[纬緯维]度(?: y)?"
    ],
    "lon": [
        rf"{_PLACE}(?:x )?(?:lon|lng|long|longitude|longtitude|longitud|longitudine|lange)(?: x)?"
        r"|langengrad|laenge|lengtegraad|długość(?: geograficzna)?|boylam|bujur|kinh đo|долгота"
        rf"|경도|(?:x )?{_WHOSE}[经經経]度(?: x)?"
    ],
    "coordinates": [
        r"(?:geo )?(?:coordinates?|coords?|koordinaten|coordonnees|coordenadas|koordinat)|gps|x y"
        r"|geolocation|(?:(?:location|position|coordinates|coords) )?"
        r"(?:lat(?:itude)? (?:lon|lng|long|longitude)|(?:lon|lng|long|longitude) lat(?:itude)?)"
        rf"|координаты|{_WHOSE}(?:位置)?(?:坐标|座標|经纬度)|좌표",
    ],
    **{
        axis: [
            rf"{_THING}{axis}(?: (?:co?o?r?d|coor|co ?ordinate|pos|position|axis|koordinate|i))?"
            rf"|(?:c|co?ord|coordinate|coordenada|coordonnee|koordinat|pos|position) {axis}"
            rf"|{axis} 轴?(?:坐标|座標|좌표)|坐标 {axis}|{others}"
        ]
        for axis, others in (
            ("x", "easting|abscisse|横坐标(?: x)?"),
            ("y", "northing|ordonnee|纵坐标(?: y)?"),
        )
    },
    "delivery": [
        rf"(?:{_MEASURE} )?(?:to (?:be )?)?(?:{DELIVERS}|linehaul){_AMOUNT}|ddemand|liefermenge"
        rf"|{_HOW_MUCH}(?:{DELIVERS}){_OF_IT}",
        rf"{_THING}(?:demands?|load|quantity|qty|weight)(?: 1)?|amount|menge|gewicht|poids|quantite"
        r"|peso|cantidad|quantidade|qtde?|quantita|demanda|demande|domanda|bedarf|nachfrage|vraag"
        r"|(?:pack )?(?:total|order|gross|package|parcel|cargo) (?:weight|quantity|qty|load|size)"
        r"|carga|waga|popyt|ilość|talep|miktar|ağırlık|permintaan|jumlah|berat|nhu cầu|khối lượng"
        r"|вес(?: груза| заказа)?|спрос|масса|수요량?|무게"
        rf"|{_WHOSE}(?:货物|货品|订单|总|荷物)?(?:需求量?|重量|货量|需要量?|荷物量)",
        rf"(?:pack )?(?:total )?(?:volumen?|size|units)|(?:(?:number|no) )?{_PARCEL}(?:s| count)"
        r"|pallets?|boxes|crates|cages|kgs?|объем|количество|(?:货物|总)?(?:体积|数量|件数)",
    ],
    "pickup": [
        rf"(?:{_MEASURE} )?(?:to (?:be )?)?(?:{COLLECTS}|backhaul){_AMOUNT}|pdemand|abholmenge"
        rf"|{_HOW_MUCH}(?:{COLLECTS}){_OF_IT}"
    ],
    "opens": [
        rf"{_WINDOW}(?:opens?|opening|start|starts|from|begin|earliest|early|ready){_WHEN}",
        r"(?:deliver |arrive |available |complete |open )(?:after|from)|after|not before|et"
        rf"|first receive (?:time|tm)|(?:arrive )?no earlier than|{_HOUR}(?:von|ab|beginn|debut"
        r"|ouverture|desde|inicio|inicial|apertura|abertura|inizio|dalle|van|vanaf|od|buka|mulai"
        rf"|awal|начало|от){_OF_WINDOW}|frühest(?:ens|e ankunft)|시작 시간"
        rf"|(?:(?:期望|可接受|允许)?最早|开始|起始|開始){_ZH_TIME}|左{_ZH_WINDOW}"
        rf"|{_ZH_WINDOW} ?(?:开始|下限|下界|起始?|左|開始)(?:时间)?",
    ],
    "closes": [
        rf"{_WINDOW}(?:closes?|closing|end|ends|to|until|till|latest|late|due|finish"
        rf"|deadline){_WHEN}",
        r"(?:deliver |arrive |available |complete |due |open )(?:before|by|to|until)|before"
        r"|not after|lt|delivery deadline|last receive (?:time|tm)|(?:arrive )?no later than"
        rf"|{_HOUR}(?:bis|ende|fin|fim|final|fine|fermeture|hasta|cierre|fechamento|chiusura|alle"
        rf"|tot|eind|tutup|selesai|akhir|конец|окончание|до){_OF_WINDOW}|spätest(?:ens|e ankunft)"
        rf"|(?:(?:期望|可接受|允许)?最[晚迟]|结束|截止|終了){_ZH_TIME}|右{_ZH_WINDOW}|종료 시간"
        rf"|{_ZH_WINDOW} ?(?:结束|上限|上界|止|截止|右|終了)(?:时间)?|要求[送到]达时间",
    ],
    "window": [
        r"(?:(?:delivery|service|visit) )?(?:time )?(?:windows?|slot)|tw|opening|opening times"
        r"|deliver between|hours|zeitfenster|creneau|horario|ventana(?: horaria| tiempo)?"
        rf"|janela(?: tempo)?|временное окно|(?:服务|配送|期望)?{_ZH_WINDOW}"
    ],
    "service": [
        r"(?:service|serv|svc|stop|dwell|handling|unloading|unload|visit|job) (?:time|duration|dur)"
        r"|service|delivery duration|(?:time|minutes) (?:at|on|per) (?:stop|site)|servicezeit"
        r"|standzeit|entladezeit|servicetijd|czas obsługi|waktu (?:pe)?layanan|waktu bongkar"
        r"|(?:servis|hizmet) süresi|время (?:обслуживания|разгрузки)|(?:서비스|하차) 시간"
        r"|(?:服务|卸货|装卸|停留|作业|处理|服務|作業|滞在|荷卸し?)(?:时间|时长|時間)",
        r"duration|dwell|stop|st|dauer|duree(?: d arret)?|duracion|duracao|durata|servicio|layanan"
        r"|unloading minutes|서비스|(?:temps|duree|tiempo|tempo) (?:service|servicio|servico"
        r"|servizio|atencion|atendimento|descarga)",
    ],
    "depot": [
        rf"(?:is )?(?:{DEPOT})(?: flag)?",
        rf"{_THING}(?:type|kind|role)|type stop|typ|tipo|тип|jenis|区分|구분|(?:订单|{_WHOSE})类型",
    ],
    "date": [
        r"(?:(?:requested|planned|scheduled) )?(?:delivery|deliver|service|visit|route|run|tour"
        r"|trip|drop|collection|pick up) (?:date|day|on)|date (?:delivery|livraison|service|visit)"
        r"|(?:liefer|zustell|tour|bezorg|lever) (?:datum|tag)|(?:fecha|data|dia) (?:entrega"
        r"|consegna|dostawy|reparto)|дата доставки"
        r"|(?:[配派]送|送[货达]|交货|配達|納品)日期?|배송일자?",
        r"(?:(?:ship|shipping|shipment|dispatch|due|plan|planned|scheduled|requested|work) )?"
        r"(?:date|day)|datum|tag|fecha|dia|data|jour|tanggal|tarih|дата|日期|日付|날짜",
    ],
    "must_be_on_time": [r"must (?:be )?on time|(?:hard|strict)(?: time)?(?: window)?"],
    "needs": [
        r"needs|(?:(?:required|needed) )?skills?(?: (?:required|needed))?|requires"
        r"|(?:vehicle )?requirements?|(?:required|allowed) vehicle(?: type)?|vehicle (?:type|class)"
        r"|(?:fahrzeug)?anforderung(?:en)?|benotigt|fahrzeugtyp|competences?(?: requises?)?"
        r"|besoins|exigences|requisitos|habilidades|necesita|车型"
    ],
    "address": [
        r"(?:(?:delivery|destination|customer|shipping|ship to|full|street|stop|drop off) )?"
        r"addr(?:ess)?(?: line)?(?: 1)?|(?:liefer)?adresse(?: livraison)?|anschrift|direccion"
        r"|domicilio|endereco|indirizzo|adres|alamat|địa chỉ|адрес(?: доставки)?"
        r"|(?:客户|收货|配送|详细)?地址|住所|주소"
    ],
    "street": [
        r"street(?: name)?|road|stra(?:ss|ß)e(?: (?:und )?(?:haus)?(?:nr|nummer))?|str|rue|voie"
        r"|calle|rua|logradouro|via|straat|ulica|улица"
    ],
    "house": [
        r"(?:house|street|building) (?:no|nr|number)|house|haus (?:nr|nummer)|huisnummer|civico|дом"
    ],
    "postcode": [
        r"post code|postal(?: code)?|zip(?: code)?|plz|postleitzahl|(?:code|codigo) postal|cp|cep"
        r"|cap|kod pocztowy|индекс|邮编"
    ],
    "town": [
        r"city|town|suburb|ort|stadt|ville|commune|ciudad|cidade|citta|plaats|miasto|город|城市"
    ],
    "region": [r"state|province|county|bundesland|provincia|uf|省份?"],
    "country": [r"country|land|pays|pais|paese|kraj|страна|国家"],
}

HINTS = {
    "pickup": r"pick up|collect|return|abhol|ramass|recog|colet|取货|回收|集货|退货|集荷|수거",
    "delivery": r"deliver|demand|weight|qty|quanti|cantidad|peso|poids|gewicht|menge|entrega|carga"
    r"|pacotes|paquetes|colis|需求|重量|货量|수량|무게|вес",
    "service": r"servi[czs]|atend|unload|entlad|服务|卸货|обслуж",
    "opens": r"earl|ready|open|start|inici|debut|beginn|最早|开始|시작|начал",
    "closes": r"\blate|due|clos|\bend|\bfi[nm]|deadline|最[晚迟]|结束|截止|종료|кон[ец]",
}
"""Part of a heading. It counts where no heading is sure, and one column of numbers has it."""

ORDER = r"order|shipment|request|job|pair|auftrag|pedido|commande|заказ|单|伝票"
TIMED = r"time|dura|tempo|temps|zeit|dauer|时间|时长|时刻|врем"

BESIDE_THE_POINT = (
    r"\b(?:priority|prio\w*|phone|tel\w*|mobile|fax|e ?mail|contact|notes?|comments?|remarks?|price"
    r"|cost|value|invoice|cod|rating|floor|zone|area|cluster|group|index|idx|id|no|nr|number|code"
    r"|seq\w*|rank|route|driver|status|date|day|week|year|created|updated|distance|elevation"
    r"|altitude|eta|travel|vehicles?|penal\w*|valor|preci?o|prix|preis|order time|ordered|actual"
    r"|bemerkung\w*|observ\w*)\b|电话|手机|备注|优先|价|金额|号|日期|距离|楼层|下单|实际"
)
"""Part of a heading whose column holds nothing that a search needs."""

"""Which column of a stop list holds what, told from its heading."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from hheda_core.formats.tables.times import TIME_UNITS, time_unit
from hheda_core.model.stops import STOP_FIELDS

FIELDS = {
    "id": "Id",
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "coordinates": "Both coordinates",
    "x": "x on a plane",
    "y": "y on a plane",
    "delivery": "Delivery",
    "pickup": "Pickup",
    "opens": "Window opens",
    "closes": "Window closes",
    "window": "Whole window",
    "service": "Service time",
    "depot": "Marks the depot",
}
FIELDS |= {
    field.heading: field.heading.replace("_", " ").capitalize()
    for field in STOP_FIELDS
    if field.heading not in FIELDS
}

_LOAD_UNITS = r"kgs?|g|t|tons?|tonnes?|lbs?|l|litres?|liters?|m3|cbm|pallets?|pcs|boxes|crates"
_NOISE = re.compile(
    rf"{'|'.join(TIME_UNITS.values())}|{_LOAD_UNITS}|hh|mm|ss|deg|degrees?|dd|wgs|84|wgs84|gps"
    r"|in|of|the|de|du|di|optional|required|local"
)

_THING = r"(?:(?:stop|order|customer|cust|client|location|site|job|task|visit|node|store|shop) )?"
_PLACE = rf"(?:(?:delivery|destination|address) |{_THING})"
_WINDOW = (
    r"(?:(?:delivery|service|visit) )?"
    r"(?:(?:time ?window|window|tw|time ?slot|slot|time) (?:1 )?)?"
)
_MEASURE = r"(?:qty|quantity|quantities|amount|load|weight|demand|volume|size|units?|count)"
_AMOUNT = rf"(?: {_MEASURE})?(?: 1)?"
_WHEN = r"(?: (?:at|date|(?:arrival|start|delivery)(?: time)?|time|(?:time )?window))?(?: 1)?"
_HOUR = r"(?:(?:zeitfenster|lieferzeit|heure|creneau|hora|horario|ventana|ora|tijd) )?"
_PARCEL = r"(?:parcel|package|piece|case|carton)"

# For each field, patterns for a whole heading in plain words. An earlier one is a surer sign.
_PATTERNS = {
    "id": [
        rf"{_THING}(?:id|no|nr|number|num|ref|reference|code)",
        r"kunden ?(?:nr|nummer)|nummer|numero|n|codigo|codice|identifiant|identifier|编号|序号",
        r"(?:delivery|shipment|external) (?:id|no|number)",
    ],
    "name": [
        rf"{_THING}name|(?:company|business|recipient) name|nom|nombre|nome|naam|名称|客户",
        r"customer|client|cliente|kunde|klant|alias|label|title|company|recipient|store|shop|site",
        r"stop|location|place|description",
        r"address(?: line)?(?: 1)?|adresse|direccion",
    ],
    "lat": [
        rf"{_PLACE}(?:geo |y )?(?:lat|latitude|latitud|latitudine)(?: y)?|breite|breitengrad|纬度"
    ],
    "lon": [
        rf"{_PLACE}(?:geo |x )?(?:lon|lng|long|longitude|longitud|longitudine)(?: x)?"
        r"|lange|langengrad|laenge|经度"
    ],
    "coordinates": [
        r"(?:geo ?)?(?:coordinates?|coords?|koordinaten|coordonnees|coordenadas)|gps|geolocation"
        r"|(?:(?:location|position|coordinates|coords) )?"
        r"(?:lat(?:itude)? ?(?:lon|lng|long|longitude)|(?:lon|lng|long|longitude) ?lat(?:itude)?)",
    ],
    "x": [r"x ?(?:coord|coordinate|pos|position)?|coord x|easting"],
    "y": [r"y ?(?:coord|coordinate|pos|position)?|coord y|northing"],
    "delivery": [
        rf"(?:{_MEASURE} )?(?:to (?:be )?)?(?:deliver|delivery|deliveries|delivered"
        rf"|drop|drop ?off|unload|linehaul){_AMOUNT}|ddemand"
        r"|lieferung|liefermenge|livraison|entrega|consegna|levering|送货量?",
        r"(?:demand|load|quantity|qty|weight)(?: 1)?|amount|menge|gewicht|poids|quantite|peso"
        r"|cantidad|(?:total|order|gross) (?:weight|quantity|qty|load|size)",
        rf"volume|size|units|(?:(?:number|no) )?{_PARCEL}(?:s| count)|pallets?|boxes|crates|kgs?",
    ],
    "pickup": [
        rf"(?:{_MEASURE} )?(?:to (?:be )?)?(?:pick ?ups?|picked up|collect|empties"
        rf"|collected|collections?|returns?|backhaul){_AMOUNT}|pdemand"
        r"|abholung|abholmenge|collecte|enlevement|ramassage|recogida|ritiro|coleta|ophalen|取货量?"
    ],
    "opens": [
        rf"{_WINDOW}(?:opens?|opening|start|starts|from|begin|earliest|early|ready){_WHEN}",
        r"(?:deliver |arrive |available |complete )(?:after|from)|after|not before"
        rf"|(?:arrive )?no earlier than|{_HOUR}(?:von|ab|debut|ouverture|desde|inicio|apertura"
        r"|dalle|van)|最早时间|开始时间",
    ],
    "closes": [
        rf"{_WINDOW}(?:closes?|closing|end|ends|to|until|till|latest|late|due|finish|deadline){_WHEN}",
        r"(?:deliver |arrive |available |complete |due )(?:before|by|to|until)|before|not after"
        rf"|(?:arrive )?no later than|{_HOUR}(?:bis|fin|fermeture|hasta|cierre|chiusura|alle|tot)"
        r"|最晚时间|结束时间",
    ],
    "window": [
        r"(?:(?:delivery|service|visit) )?(?:time ?)?(?:windows?|slot)|tw|opening|opening times"
        r"|deliver between|hours|zeitfenster|creneau|horario|ventana|时间窗"
    ],
    "service": [
        r"(?:service|stop|dwell|handling|unloading|unload|visit|job) ?(?:time|duration)|service"
        r"|delivery duration|(?:time|minutes) (?:at|on|per) (?:stop|site)"
        r"|servicezeit|standzeit|服务时间",
        r"duration|dwell|stop|dauer|duree|duracion|durata|(?:temps|tiempo) (?:service|servicio)"
        r"|unloading minutes",
    ],
    "depot": [
        r"(?:is ?)?(?:depot|warehouse)(?: flag)?",
        rf"{_THING}(?:type|kind|role)|type stop|typ|tipo",
    ],
    "must_be_on_time": [r"must (?:be )?on ?time|(?:hard|strict)(?: time)?(?: window)?"],
}
_PATTERNS |= {field: [field.replace("_", " ")] for field in FIELDS if field not in _PATTERNS}


def words_of(heading: str) -> list[str]:
    """Lower case, without accents or signs, camelCase taken apart."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", heading[:200]) if not unicodedata.combining(c)
    )
    letters = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)", " ", letters).replace(
        "#", " no "
    )
    return re.findall(r"[^\W_]+", letters.lower())


def same_heading(one: str, other: str) -> bool:
    return one == other or (bool(words_of(one)) and words_of(one) == words_of(other))


def load_unit(heading: str) -> str:
    return next((word for word in words_of(heading) if re.fullmatch(_LOAD_UNITS, word)), "")


def candidates(heading: str) -> list[tuple[int, str]]:
    """The fields that a heading could name, each with a rank: the lower, the surer."""
    whole = words_of(heading)
    bare = words_of(re.sub(r"[(\[].*?[)\]]", " ", unicodedata.normalize("NFKC", heading[:200])))
    forms = [
        " ".join(word for word in words if not _NOISE.fullmatch(word)) for words in (whole, bare)
    ]
    found = []
    for field, patterns in _PATTERNS.items():
        for rank, pattern in enumerate(patterns):
            if any(re.fullmatch(pattern, form) for form in (*forms, " ".join(whole))):
                found.append((rank, field))
                break
    if forms[1] == "stop":  # "Stop (min)" is a time, "Stop" a name
        return [(2, "service" if time_unit(whole) else "name")]
    return found


def match_columns(headings: Sequence[str], given: Mapping[str, int]) -> dict[str, int]:
    """Field to column. `given` stands; the other fields take the surest heading left."""
    columns = dict(given)
    # Of "Quantity" and "Weight (kg)", the delivery is the one in the pickup's unit.
    pickup_units = {load_unit(h) for h in headings if (0, "pickup") in candidates(h)} - {""}
    ranked = sorted(
        (rank - 0.5 * (field == "delivery" and load_unit(heading) in pickup_units), index, field)
        for index, heading in enumerate(headings)
        for rank, field in candidates(heading)
    )
    for _, index, field in ranked:
        if field not in columns and index not in columns.values():
            columns[field] = index
    for parts, rivals in (
        (("lat", "lon"), ("coordinates", "x", "y")),
        (("coordinates",), ("x", "y")),
        (("opens", "closes"), ("window",)),
    ):
        if all(part in columns for part in parts):
            chosen = any(r in given for r in rivals) and not any(p in given for p in parts)
            for field in parts if chosen else rivals:
                columns.pop(field, None)
    return columns

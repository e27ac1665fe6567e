"""What people call the columns of a fleet. Patterns are written as those for stop lists are."""

from hheda_core.formats.stops.vocabulary import DEPOT

_VEHICLE = (
    r"(?:vehicle|truck|van|lorry|car|fahrzeug|kfz|lkw|wagen|vehicule|camion|vehiculo|veiculo"
    r"|veicolo|voertuig|车辆|車両)"
)
_MAX = r"(?:max|maximum|maximal[e]?|maxim[ao]|longest|hochst|最[大长])"
_SHIFT = (
    r"(?:shift|duty|work|working|available|availability|driver|schichts?|dienst|arbeits?"
    r"|arbeitszeit|verfugbar|service|poste|journee|travail|disponible|turno|jornada)"
)
_BEGINS = (
    r"(?:start|starts|from|begin|begins|earliest|after|beginn|von|ab|anfang|fruhestens|debut"
    r"|a partir|des|inicio|desde|comienzo)"
)
_ENDS = (
    r"(?:end|ends|to|until|till|finish|latest|before|by|ende|bis|spatestens|fin|jusqu a|avant"
    r"|hasta|final)"
)
_BREAK = r"(?:break|lunch(?: break)?|rest|(?:mittags)?pausen?|pausa|descanso|休息)"
_LONG = r"(?:time|duration|length|dauer|zeit|duree|temps|duracion|tiempo)"
_COST = r"(?:costs?|rate|price|kosten|preis|satz|couts?|prix|tarif|taux|cost[eo]s?|precio|tarifa)"
_PER = r"(?:per|pro|je|par|por|au|a|an|a l)"
_LENGTH = r"(?:km|kms|kilomet(?:er|re|ro)s?|mi|miles?|distance)"
_HOUR = r"(?:h|hr|hours?|std|stunden?|heure|hora|min|minute)"
DAY_OF_USE = rf"(?:day|use|tag|einsatz|jour|dia|{_VEHICLE})"
_PLACE = rf"(?:location|place|point|id|ort|punkt|{DEPOT})"

CURRENCY = r"[€$£¥₹]|\b(?:eur|euros?|usd|gbp|chf|cad|aud|pln|sek|nok|dkk|czk|cny|rmb|zł|kr)\b\.?"
CAPACITY = (
    r"capacity|capacities|cap|payload|load|weight|volume|holds|(?:lade)?kapazita?e?t|nutzlast"
    r"|zuladung|(?:lade)?volumen|gewicht|stellplatze|capacite|charge(?: utile)?|poids|capacidade?"
    r"|carga(?: util)?|peso|capacita|portata|laadvermogen|载重量?|容量|積載量"
)
OWN_WEIGHT = r"weight|gewicht|poids|peso"
"""Alone, it may as well be what the vehicle weighs."""
OTHER_RATE = r"\b(?:cents?|ct|pence|p)\b|week|month|year|annu|woche|monat|jahr|mois|\bmes\b|100"
AROUND_CAPACITY = rf"{_MAX}|{_VEHICLE}|limit|in|of|de|en|no|number|anzahl|spaces|places"

# For each field, an earlier pattern is a surer sign.
HEADINGS = {
    "vehicle": [
        rf"{_VEHICLE}s?(?: name)?|name|bezeichnung|(?:nom|nombre|nome)(?: del?| du)? {_VEHICLE}",
        rf"{_VEHICLE} (?:id|no|nr|number|type|typ|class|art)|(?:type|tipo) {_VEHICLE}|nom|nombre"
        r"|车型",
        r"id|type|typ|tipo|model|modell|modele|modelo|label|reg|registration|(?:number )?plate"
        r"|licen[cs]e plate|kennzeichen|immatriculation|matricula",
        r"driver|fahrer|chauffeur|conducteur|conductor",
    ],
    "count": [
        rf"count|quantity|qty|how many|{_VEHICLE} count|(?:number|no|num|anzahl|nombre|nb|numero"
        rf"|cantidad) {_VEHICLE}[es]?|anzahl|stuck|quantite|qte|nb|cantidad|quantidade|aantal|数量",
        rf"number|available|units|unidades|nombre|{_VEHICLE}[es]",
    ],
    "start": [
        rf"(?:start|starts|starting|home)(?: (?:at|from|{_PLACE}))?|from|origin|standort|abfahrt"
        r"|(?:lieu )?depart|origen|salida|inicio|起点",
        rf"{DEPOT}|based at|location|von|beginn|debut|desde",
    ],
    "end": [
        rf"(?:end|ends|ending|finish|finishes)(?: (?:at|{_PLACE}))?|to|destination|returns? to"
        r"|ziel(?:ort)?|ende|(?:lieu )?arrivee|retour|destino|llegada|fin|终点",
        r"bis|until|hasta",
    ],
    "returns": [
        r"(?:returns?|back)(?: to (?:depot|start|base))?|round trip|ruckkehr|retour (?:au )?depot"
    ],
    "shift_start": [
        rf"{_SHIFT} {_BEGINS}(?: time)?|{_BEGINS} {_SHIFT}|start time|startzeit|time from"
        r"|earliest(?: (?:start|departure))?|departure(?: time)?|abfahrtszeit|tw start"
        r"|(?:heure|hora) (?:debut|depart|inicio|salida)"
    ],
    "shift_end": [
        rf"{_SHIFT} {_ENDS}(?: time)?|{_ENDS} {_SHIFT}|(?:end|finish|return) time|endzeit|time to"
        r"|latest(?: (?:end|finish|return))?|back by|feierabend|tw end"
        r"|(?:heure|hora) (?:fin|retour|regreso|llegada)"
    ],
    "shift": [rf"(?!driver$){_SHIFT}(?: times?)?|time window|hours|horaires?|horario"],
    "max_hours": [
        rf"{_MAX} (?:(?:{_SHIFT}|route|tour|touren|einsatz) )?(?:{_LONG}|{_HOUR}|minutes|heures"
        rf"|horas|时长)|{_MAX} {_SHIFT}|(?:{_LONG}|heures|horas|hours|jornada) {_MAX}s?"
        rf"|{_SHIFT} (?:length|duration|dauer)"
    ],
    "max_km": [
        rf"{_MAX} (?:(?:route|tour|daily) )?(?:{_LENGTH}|mileage|range|strecke|distanz|distancia"
        rf"|里程|距离)|(?:{_LENGTH}|distancia|kilometrage) {_MAX}s?|range|reichweite|autonomi[ea]"
        rf"|{_LENGTH} limit"
    ],
    "break_minutes": [rf"{_BREAK}(?: {_LONG})?|{_LONG} (?:la )?{_BREAK}"],
    "break_from": [rf"{_BREAK} {_BEGINS}(?: start)?|{_BEGINS} (?:la )?{_BREAK}"],
    "break_until": [rf"{_BREAK} {_ENDS}(?: start)?|{_ENDS} (?:la )?{_BREAK}"],
    "break_window": [rf"{_BREAK} (?:window|between|fenster|zwischen|entre)|creneau {_BREAK}"],
    "reload_minutes": [
        rf"(?:{_LONG} )?(?:re ?load|reloads|reloading|turnaround|nachladen?|nachladung"
        rf"|rechargement|recarga)(?: {_LONG})?"
    ],
    "skills": [
        r"skills?|features|equipment|capabilities|tags|ausstattung|fahigkeiten|merkmale"
        r"|qualifikation(?:en)?|competences?|equipements?|habilidades|equipamiento|技能"
    ],
    "fixed_cost": [
        rf"(?:fixed|fix|fixe|daily|day|tages|{_VEHICLE}) {_COST}(?: {_PER} {DAY_OF_USE})?|fixed"
        rf"|{_COST} (?:fixes?|fij[oa]s?|fixo)|(?:{_COST} )?{_PER} {DAY_OF_USE}|{_COST} {DAY_OF_USE}"
        r"|(?:tages)?pauschale|固定成本"
    ],
    "cost_per_km": [
        rf"(?:{_COST} )?{_PER} {_LENGTH}|{_COST} (?:{_LENGTH}|kilometrique)"
        rf"|(?:{_LENGTH}|mileage|variable) {_COST}"
    ],
    "cost_per_hour": [
        rf"(?:(?:{_COST}|wage|pay|lohn) )?{_PER} {_HOUR}|{_COST} (?:{_HOUR}|horaire|horari[oa])"
        rf"|(?:hourly|{_HOUR}) (?:{_COST}|wage|pay|lohn)|wage"
    ],
}

REMARKS = (
    r"notes?|comments?|remarks?|description|phone|mobile|tel\w*|e ?mail|colou?r|make|bemerkung\w*"
    r"|notiz\w*|remarques?|commentaires?|notas?|observ\w*|备注"
)
"""A column that limits nothing."""
FLEET_ONLY = {"max_hours", "max_km", "fixed_cost", "cost_per_km", "cost_per_hour"}
"""Fields that a stop list hardly has."""
OPEN_END = (
    r"none|open(?: end)?|last stop|anywhere|no(?: return)?|keine?s?|offen|nein|aucune?|ouvert|non"
    r"|ningun[oa]|abiert[oa]"
)
SAME_END = r"start|same(?: as start)?|back"
NO_LIMIT = r"(?i)[-–—/]?|n/?a|none|no|no limit|unlimited|any|inf|∞|keine?|nein|unbegrenzt|non"

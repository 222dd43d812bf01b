"""Tell from its headings which of a carrier's own files a table is, and what each column holds."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache

from jcap_model.case.names import name_key


class FileKind(Enum):
    """Each value completes "This seems to be"."""

    BOOKINGS = "a list of bookings"
    WEEKLY_TOTALS = "a table of weekly totals"
    PROFORMA = "a proforma schedule"
    LINERLIB_PORTS = "LINERLIB's table of ports"
    LINERLIB_FLEET = "LINERLIB's table of ships"
    LINERLIB_DISTANCES = "LINERLIB's table of distances"


# What a column holds, and its headings. Of two columns, one before a semicolon beats one after it.
# Capitals, accents, punctuation, the order of words and the short forms below do not count.
HEADINGS = {
    "origin": "POL code, load port code, load code; POL, POL name, load port, load port name, load, "
    "first POL, Ladehafen, Verladehafen, laadhaven, port de chargement, puerto de carga, "
    "puerto de embarque, porto de embarque, porto di imbarco, 起运港, 装货港, 装港, 積港; origin code, "
    "origin port code, from code; origin, origin port, origin name, from, from port, departure port, "
    "export port, von, origen, origine, origem",
    "destination": "POD code, discharge port code, discharge code; POD, POD name, discharge port, "
    "discharge port name, discharge, final POD, last POD, unload port, Löschhafen, Loeschhafen, "
    "Entladehafen, loshaven, port de déchargement, puerto de descarga, porto de descarga, porto di sbarco, "
    "卸货港, 卸港, 揚港; destination code, destination port code, to code; destination, destination port, "
    "destination name, to, to port, arrival port, import port, nach, Zielhafen, Bestimmungshafen, destino, "
    "destinazione, 目的港",
    "booking": "container no, container id, equipment no; booking, booking no, booking id, BL, BL no, "
    "bill of lading, shipment, shipment id, shipment no, carrier booking no, Buchung, Buchungsnummer, 订舱号",
    "date": "cargo ready, cargo ready date, ready date, ready, CRD, cargo available, cargo available date, "
    "cargo date, collection date, pickup date, 货好日期; gate in, gate in date, gate in time, gate in full, "
    "in gate, in gate date, gated in, receipt date, received date, cargo received, cargo received date; "
    "date, Datum, fecha, data, 日期; load date, shipped on board, on board date, SOB, SOB date, "
    "shipment date, ship date, shipped, shipped date, BL date",
    "booked_on": "booking date, booked on, date booked, created, created on, Buchungsdatum",
    "week": "week, week no, week commencing, week starting, week start, week ending, year week, KW",
    "teu": "TEU, total TEU, volume TEU, TEU week, total TEU week, volume TEU week, booked TEU, TEU count, "
    "quantity TEU, no TEU, demand TEU, demand TEU week, average TEU week, laden TEU",
    "ffe": "FFE, total FFE, volume FFE, FFE week, total FFE week, volume FFE week, booked FFE, FFE count, "
    "quantity FFE, no FFE, demand FFE, demand FFE week, average FFE week, laden FFE",
    "volume": "volume, volume week, demand, demand week, total week, total volume, average volume week",
    "quantity": "quantity, containers, no containers, container count, container quantity, "
    "total containers, boxes, no boxes, box count, box quantity, units, no units, unit count, count, "
    "equipment quantity, equipment count, booked quantity, Anzahl, Menge, aantal, quantité, nombre, "
    "cantidad, quantidade, quantità, 箱量, 数量",
    "equipment": "ISO, ISO code, ISO type, ISO size type, ISO equipment code, equipment ISO code, "
    "container ISO code, ISO type code, size type, size type code, equipment size type, "
    "container size type; container size, equipment size, size, length, container length, Größe; equipment, "
    "equipment type, equipment code, container type, container type code, box type, unit type, "
    "Containertyp, type de conteneur, tipo de contenedor, equipo, 箱型",
    "unit": "unit, UOM, unit of measure",
    "freight": "total freight, total freight amount, total revenue, revenue week; freight, ocean freight, "
    "sea freight, freight amount, ocean freight amount, freight revenue, freight charges, net freight, "
    "revenue, net revenue, Fracht, Seefracht, fret, flete, frete, nolo, vracht, 运费, 海运费; amount, "
    "total amount, charges, Betrag, Umsatz",
    "rate": "rate, freight rate, ocean rate, average rate, unit rate, price, unit price, revenue 1, "
    "Frachtrate, tarifa",
    "contract_rate": "contract rate",
    "spot_rate": "spot rate",
    "currency": "currency, currency code, freight currency, CCY, curr, cur, Währung, devise, moneda, 币种",
    "contract_type": "contract type, contract spot, contract or spot, is contract, contract flag, "
    "rate type, pricing type, agreement type; booking type, business type, segment, product",
    "contract": "contract, contract no, contract id, contract code, service contract, service contract no, "
    "SC, SC no, agreement, agreement no, agreement id, rate agreement, rate agreement no, Vertrag, "
    "Vertrag no, Vertragsnummer, Kontrakt, Kontrakt no, Kontraktnummer, contrat, contrat no, contrato, "
    "contrato no, contratto, 合约号, 合同号; named account, NAC",
    "status": "booking status, booking state, booking status code, Buchungsstatus; status, status code, "
    "shipment status, stat, statut, estado, stato, 状态",
    "cancelled": "cancelled, canceled, is cancelled, cancelled flag, cancel flag, cancellation date, "
    "cancel date, cancelled on, storniert",
    "laden": "full empty, laden empty, F E",
    "transit": "transit, transit time, transit days, transit time days, max transit, max transit days, TT",
    "service": "service code, loop code; service, service id, loop, string, service loop, Dienst, servicio, "
    "ligne, 航线; service name, loop name, route, line",
    "vessel": "vessel, vessel name, ship, IMO, IMO no; voyage, voyage no",
    "sequence": "sequence, sequence no, call no, call sequence, port sequence, call order, order",
    "port": "port code, code; port, port name, port of call, call port, Hafen, haven, puerto, porto, "
    "escale, 港口; location",
    "arrival": "ETB, ETB date, berth, berthing, berth date; ETA, ETA date, ETA date time, arrival, "
    "arrival date, arrival date time, ETA ETB, Ankunft, arrivée, llegada, chegada, arrivo, aankomst, 到港",
    "arrival_day": "ETB day, ETB day no, berth day; ETA day, ETA day no, arrival day, arrival day no",
    "arrival_weekday": "ETB weekday; ETA weekday, arrival weekday",
    "arrival_time": "ETB time, berth time; ETA time, arrival time, ETA hour, arrival hour",
    "departure": "ETD, ETS, ETD date, ETD date time, ETD POL, departure, departure date, "
    "departure date time, sailing, sailing date, sail date, unberth, Abfahrt, Abfahrtsdatum, salida, saída, "
    "partenza, vertrek, 离港, 开航日期; ATD",
    "departure_day": "ETD day, ETD day no, ETS day, departure day, departure day no",
    "departure_weekday": "ETD weekday, departure weekday",
    "departure_time": "ETD time, ETS time, departure time, ETD hour, departure hour",
    "offset": "UTC offset, GMT offset, time zone, timezone, TZ",
    "sea_days": "sea days, days at sea, sailing days, sea time, sea hours, steaming time, steaming hours",
    "ships": "ships, vessels, no ships, no vessels",
    "miles": "miles, distance, nautical miles, sea miles, NM, distance NM, leg distance, leg miles, "
    "distance to next, distance to next port, miles to next, miles to next port, NM to next, "
    "distance from previous, distance from previous port, miles from previous, distance km, Distanz, "
    "Seemeilen",
    "cost_per_full": "CostPerFULL",
    "vessel_class": "vessel class, vessel type, ship type, ship class",
    "charter_rate": "TC rate daily",
    "is_suez": "IsSuez",
}
# The first of each group stands for the rest.
_SHORT_FORMS = (
    "no nr nbr num number ref reference n, code cd locode unlocode unloc, date dt, booking bkg bk, "
    "container cntr ctr ctnr cont, containers cntrs ctrs, equipment eq eqp equip eqpt eqt, quantity qty, "
    "load loading loaded, discharge disch discharging dis, unload unloading, origin orig org, "
    "destination dest dst, teu teus, ffe ffes feu feus, week weekly wk, volume vol, freight frt, "
    "amount amt, revenue rev, type tp typ, size sz, status sts, service svc, sequence seq, average avg mean, "
    "arrival arr arrive arrives, departure dep depart departs, distance dist, previous prev, weekday dow"
)
_SAME = {word: group.split()[0] for group in _SHORT_FORMS.split(",") for word in group.split()}
# Words that tell nothing of what a column holds. Units among them are read when the column is.
_FILLERS = re.compile(
    r"of|the|per|de|di|un|local|lt|utc|gmt|estimated|est|planned|scheduled|requested|expected|"
    r"usd|us|eur|gbp|cny|rmb|jpy|sgd|hkd|dkk|nok|sek|chf|aud|inr|aed"
)
_PER_BOX = re.compile(r"(?i)(?:/|(?<![a-z])per)[ _]?(?:teu|ffe|feu|box|container|cntr|unit|[24]0\W*(?:ft)?)$")
_BOX_COLUMN = re.compile(
    r"(?:(?:no|quantity|count) )?(?:20|40|45)(?: ?(?:ft|[a-z]{2}))?(?: (?:quantity|count))?"
)


def folded(text: str) -> str:
    """Lower case and without accents."""
    letters = unicodedata.normalize("NFKD", name_key(text))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading).replace("#", " no ")
    return [
        _SAME.get(word, word)
        for word in re.findall(r"[^\W_]+", folded(spaced))
        if not _FILLERS.fullmatch(word)
    ]


def _keys(heading: str) -> tuple[str, str]:
    return " ".join(sorted(set(words_of(heading)))), re.sub(r"[\W_]", "", folded(heading))


_MEANINGS = {
    key: (meaning, rank)
    for meaning, ranks in HEADINGS.items()
    for rank, headings in enumerate(ranks.split(";"))
    for heading in headings.split(",")
    for key in _keys(heading)
}


@lru_cache(maxsize=1024)
def ranked_meaning(heading: str) -> tuple[str, int] | None:
    """Brackets count if they can, so "Volume (FFE)" is ffe and "ETA (port time)" arrival."""
    if len(heading) > 80:
        return None
    bare = re.split(r"[(\[\uff08]", heading)[0].strip()
    if _BOX_COLUMN.fullmatch(" ".join(words_of(bare))):
        return "boxes", 0
    for text in (heading, bare, _PER_BOX.sub("", bare)):
        if found := next(filter(None, map(_MEANINGS.get, _keys(text))), None):
            return found
    return None


def meaning_of(heading: str) -> str | None:
    """A key of HEADINGS, or "boxes" for a count of one type of container."""
    return (ranked_meaning(heading) or (None,))[0]


def kind_of(headings: Iterable[object]) -> FileKind | None:
    """None unless the row is the header of such a file."""
    return kind_with({meaning_of(heading) for heading in headings if isinstance(heading, str)})


def kind_with(has: set[str | None]) -> FileKind | None:
    arrives = any(meaning and meaning.startswith("arrival") for meaning in has)
    departs = any(meaning and meaning.startswith("departure") for meaning in has)
    if {"origin", "destination"} <= has:
        if {"miles", "is_suez"} <= has:
            return FileKind.LINERLIB_DISTANCES
        has_volume = has & {"teu", "ffe", "volume", "quantity", "boxes"}
        if (has_volume or "equipment" in has) and (has & {"date", "booked_on", "booking"} or departs):
            return FileKind.BOOKINGS
        return FileKind.WEEKLY_TOTALS if has_volume else None
    if "port" in has and arrives and departs:
        return FileKind.PROFORMA
    if {"port", "cost_per_full"} <= has:
        return FileKind.LINERLIB_PORTS
    return FileKind.LINERLIB_FLEET if {"vessel_class", "charter_rate"} <= has else None

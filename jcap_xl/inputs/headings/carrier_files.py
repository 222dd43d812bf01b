"""Tell from its headings which of a carrier's own files a table is, and what each column holds."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache
from itertools import filterfalse

from jcap_model.case.names import name_key


class FileKind(Enum):
    """Each value completes "This seems to be"."""

    BOOKINGS = "a list of bookings"
    WEEKLY_TOTALS = "a table of weekly totals"
    PROFORMA = "a proforma schedule"
    FLEET = "a fleet list"
    TARIFF = "a port tariff"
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
    "origin_country": "POL country, POL country code, load country, load port country; origin country, "
    "origin country code, from country",
    "destination_country": "POD country, POD country code, discharge country, discharge port country; "
    "destination country, destination country code, to country",
    "inland_place": "place of receipt, POR, receipt, place of delivery, DEL, delivery, PLD, FND, "
    "final destination",
    "via": "TS, TS port, TS port code, TS code, POT, POT code, via, via port, hub, hub port, relay port, "
    "transit port, Umladehafen, 中转港",
    "next_service": "connecting service, onward service, next service, TS service, on carriage service",
    "booking": "booking, booking no, booking id, carrier booking no, Buchung, Buchungsnummer, 订舱号; BL, "
    "BL no, bill of lading, shipment, shipment id, shipment no, order no, order id, job no",
    "container": "container no, container id, equipment no, equipment id, box no, unit no, "
    "Containernummer, 箱号",
    "version": "version, version no, ver, booking version, revision, revision no, amendment, amendment no",
    "changed_on": "updated, updated at, updated on, update date, last updated, last update, modified, "
    "modified at, modified on, last modified, changed on, change date, amended on, timestamp",
    "leg": "leg, leg no, leg sequence, leg sequence no, transport leg, stage no",
    "item": "item, item no, line no, line item, booking line, equipment line",
    "charge_code": "charge code, charge type, charge name, charge description, charge item, freight code",
    # Only where the analyst asks, by this heading or by an answer.
    "customer": "keep customer",
    "date": "cargo ready, cargo ready date, ready date, ready, CRD, cargo available, cargo available date, "
    "cargo date, collection date, pickup date, 货好日期; gate in, gate in date, gate in time, gate in full, "
    "in gate, in gate date, gated in, receipt date, received date, cargo received, cargo received date; "
    "date, Datum, fecha, data, 日期; load date, shipped on board, on board date, SOB, SOB date, "
    "shipment date, ship date, shipped, shipped date, BL date",
    "booked_on": "booking date, booked on, date booked, created, created on, Buchungsdatum",
    "week": "week, week no, week commencing, week starting, week start, week ending, year week, KW, "
    "ISO week, ISO week no, calendar week, CW, fiscal week, week id, Woche, Kalenderwoche, semaine, semana",
    "year": "year, yr, ISO year, FY, fiscal year, calendar year, Jahr, année, año, ano, 年",
    "period": "month, month no, year month, quarter, qtr, period, Monat, Quartal, mois, mes, 月",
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
    "reefer": "reefer, is reefer, reefer flag, live reefer, active reefer",
    "weight": "VGM, gross weight, gross, gross mass, total weight, total gross weight, container weight, "
    "container gross weight, GW, Bruttogewicht, poids brut, peso bruto, 毛重; weight, mass, tonnage, "
    "average weight, unit weight, Gewicht, poids, peso, 重量",
    "cargo_weight": "cargo weight, cargo gross weight, net weight, net cargo weight, payload, goods weight, "
    "Nettogewicht, Warengewicht, poids net, peso neto, 净重",
    "unit": "unit, UOM, unit of measure",
    "freight": "total freight, total freight amount, total revenue, revenue week, all in, all in freight, "
    "total charges; OFR, OF, OFT, BAS, base freight, basic freight, basic ocean freight, freight, "
    "ocean freight, "
    "sea freight, freight amount, ocean freight amount, freight revenue, freight charges, net freight, "
    "revenue, net revenue, Fracht, Seefracht, fret, flete, frete, nolo, vracht, 运费, 海运费; amount, "
    "total amount, charges, Betrag, Umsatz",
    "charge": "BAF, CAF, THC, OTHC, DTHC, OHC, DHC, LSS, LSF, EBS, EBA, EFF, FAF, PSS, GRI, ISPS, ETS, ECA, "
    "IMO2020, CIC, PCS, WRS, DOC, bunker, bunker adjustment, terminal handling, other charges, "
    "local charges, "
    "discount, rebate, Zuschläge, 附加费",
    "rate": "rate, all in rate, base rate, freight rate, ocean rate, average rate, unit rate, "
    "price, unit price, revenue 1, "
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
    "cancel date, cancelled on, cancelled at, storniert, storno, CXL, CXL flag, void, deleted, is deleted, "
    "deleted flag, delete flag, del flag, deleted on, deleted at",
    "active": "active, is active, active flag, valid, is valid, is current, current flag, is latest",
    "laden": "full empty, laden empty, F E, F M, L E, FE, full MT, full empty indicator, full empty flag, "
    "full empty code, full empty status, load status, voll leer, plein vide; laden, full, is laden, is full",
    "empty": "empty, is empty, empty flag, empty indicator, empty container, MTY, leer",
    "transit": "transit, transit time, transit days, transit time days, max transit, max transit days, TT",
    "service": "service code, loop code, service lane, service lane code; service, service id, loop, string, "
    "service loop, services, Dienst, servicio, ligne, 航线; service name, loop name, route, line, lane, "
    "lane code, trade lane",
    "direction": "direction, bound, dir",
    "operator": "operator type, operation type, operation, operating mode, service type, cooperation, "
    "cooperation type, participation, deal type; operator, operated by, mode",
    "our_ships": "own ships, own vessels, our ships, our vessels, no own vessels, no own ships, own vessel",
    "frequency": "frequency, freq, interval, sailing interval, sailing frequency, interval weeks, "
    "frequency days, interval days, frequency weeks",
    "slots": "BSA, BSA TEU, our slots, own slots, slots, slots TEU, allocation, allocation TEU, "
    "slot allocation, space allocation, allocated TEU",
    "slot_price": "slot cost, slot price, slot rate, slot hire, slot fee, slot charge",
    "feeder_rate": "feeder rate, feeder cost, feeder price, feeder freight",
    "vessel": "vessel, vessel name, ship, ship name, IMO, IMO no; voyage, voyage no",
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
    "ships": "ships, vessels, no ships, no vessels, no vessel, total ships, total vessels, vessel count, "
    "ship count, vessels deployed",
    "miles": "miles, distance, nautical miles, sea miles, NM, distance NM, leg distance, leg miles, "
    "distance to next, distance to next port, miles to next, miles to next port, NM to next, "
    "distance from previous, distance from previous port, miles from previous, distance km, Distanz, "
    "Seemeilen",
    "cost_per_full": "CostPerFULL",
    "vessel_class": "vessel class, vessel type, ship type, ship class; class, size class, design",
    "capacity": "effective TEU, effective capacity, intake, intake TEU, capacity, capacity TEU, "
    "nominal TEU, nominal capacity, nominal capacity TEU, nominal, nom TEU, vessel capacity",
    "deadweight": "cargo DWT, cargo deadweight, DWCC; DWT, deadweight, summer DWT, deadweight DWT",
    "plugs": "plugs, reefer plugs, no reefer plugs, reefer points, reefer sockets, reefers, RF plugs",
    "draft": "draft, max draft, design draft, summer draft, ship draft, draft limit, Tiefgang",
    "ownership": "ownership, ownership type, owned chartered, own charter, owner charter, own TC, "
    "charter type, tenure",
    "hire": "hire, daily hire, hire rate, charter hire, charter rate, TC hire, TC rate, daily cost, "
    "daily rate, cost",
    "design_speed": "design speed, service speed; speed",
    "min_speed": "min speed",
    "max_speed": "max speed, top speed",
    "fuel_at_sea": "consumption sea, consumption at sea, fuel at sea, fuel sea, FOC sea; consumption, "
    "fuel consumption, FOC",
    "fuel_in_port": "consumption port, consumption in port, fuel in port, fuel port, FOC port, "
    "idle consumption",
    "call_cost": "port dues, port dues call, dues, port cost, port cost call, port costs, call cost, "
    "cost call, port call cost, port charges, port charges call, PDA",
    "free_days": "free days, free time, free time days, free storage days, storage free days",
    "free_days_export": "export free days, export free time",
    "free_days_transship": "TS free days, TS free time",
    "charter_rate": "TC rate daily",
    "is_suez": "IsSuez",
}
# The first of each group stands for the rest.
_SHORT_FORMS = (
    "no nr nbr num number ref reference n, code cd locode unlocode unloc, date dt, booking bkg bk, "
    "container cntr ctr ctnr cont, containers cntrs ctrs, equipment eq eqp equip eqpt eqt, "
    "quantity qty qtty qnty, "
    "load loading loaded, discharge disch discharging dis, unload unloading, origin orig org, "
    "destination dest dst, teu teus, ffe ffes feu feus, week weekly wk, volume vol, freight frt, "
    "amount amt, revenue rev, type tp typ, size sz, status sts, service svc, sequence seq, average avg mean, "
    "arrival arr arrive arrives, departure dep depart departs, distance dist, previous prev, weekday dow, "
    "vessel vsl, vessels vsls, weight wgt wt wght, operator opr oper, consumption cons, draft draught, "
    "ts transshipment transhipment transship tranship tship, charge chg chrg, max maximum, min minimum, "
    "country ctry cntry, gross grs, flag flg ind indicator"
)
_SAME = {word: group.split()[0] for group in _SHORT_FORMS.split(",") for word in group.split()}
# Words that tell nothing of what a column holds. Units among them are read when the column is.
_FILLERS = re.compile(
    r"of|the|per|de|di|un|local|lt|utc|gmt|estimated|est|planned|scheduled|requested|expected|"
    r"usd|us|eur|gbp|cny|rmb|jpy|sgd|hkd|dkk|nok|sek|chf|aud|inr|aed|sum|summe|von|somme|suma"
)
_UNIT_AT_END = re.compile(
    r"(?i)(?:(?:/|(?<![a-z])per)[ _]?(?:teu|ffe|feu|box|container|cntr|unit|slot|day|d|month|[24]0\W*(?:ft)?)"
    r"|[ _](?:in )?(?:kgs?|t|mts?|tons?|tonnes?|lbs?|m|kn|kts|knots|tpd))+$"
)
_CHARGE = re.compile(r"\b(?:surcharges?|fees?|baf|caf|[od]?thc|lss|ebs|pss|isps)\b")
_NO_CHARGE = re.compile(
    r"\b(?:currency|curr|ccy|code|type|terms?|payer|flag|incl\w*|excl\w*|"
    r"cost|agen\w+|broker\w*|forward\w+|feeder)\b"
)
_ORDINAL = re.compile(
    r"(?i)(?:leg[ _]?)?(?:(?<!\d)([1-5])(?:st|nd|rd|th)?(?!\d)|(first)|second|third)(?:[ _]?leg)?"
)

_BOX_COLUMN = re.compile(
    r"(?:(?:no|quantity|count) )?(?:20|40|45)(?: ?(?:ft|[a-z]{2}))?(?: (?:quantity|count))?"
)


def folded(text: str) -> str:
    """Lower case and without accents."""
    letters = unicodedata.normalize("NFKD", name_key(text))
    return letters if letters.isascii() else "".join(filterfalse(unicodedata.combining, letters))


def words_of(heading: str) -> list[str]:
    heading = re.sub(r"(?i)\bt/s\b", "ts", heading)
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
    for text in (heading, bare, _UNIT_AT_END.sub("", bare)):
        if found := _looked_up(text):
            return found
    if ordinal := _ORDINAL.search(bare):
        meaning = (_looked_up(_ORDINAL.sub(" ", bare)) or ("",))[0]
        if meaning in ("service", "via"):
            is_later = meaning == "service" and ordinal[1] != "1" and not ordinal[2]
            return "next_service" if is_later else meaning, 0
    words = " ".join(words_of(bare))
    if _CHARGE.search(words) and not _NO_CHARGE.search(words):
        return "charge", 1
    return ("boxes", 0) if _BOX_COLUMN.fullmatch(words) else None


def _looked_up(text: str) -> tuple[str, int] | None:
    return next((_MEANINGS[key] for key in _keys(text) if key and key in _MEANINGS), None)


def meaning_of(heading: str) -> str | None:
    """A key of HEADINGS, or "boxes" for a count of one type of container."""
    return (ranked_meaning(heading) or (None,))[0]


def kind_of(headings: Iterable[object]) -> FileKind | None:
    """None unless the row is the header of such a file."""
    return kind_with({meaning_of(heading) for heading in headings if isinstance(heading, str)})


_OF_A_BOOKING = {"date", "booked_on", "booking", "container"}


def kind_with(has: set[str | None]) -> FileKind | None:
    """A fleet list or a tariff is too like an input sheet to be told here. Import tells those."""
    arrives = any(meaning and meaning.startswith("arrival") for meaning in has)
    departs = any(meaning and meaning.startswith("departure") for meaning in has)
    if {"origin", "destination"} <= has:
        if {"miles", "is_suez"} <= has:
            return FileKind.LINERLIB_DISTANCES
        has_volume = has & {"teu", "ffe", "volume", "quantity", "boxes"}
        if (has_volume or "equipment" in has) and (has & _OF_A_BOOKING or departs):
            return FileKind.BOOKINGS
        return FileKind.WEEKLY_TOTALS if has_volume else None
    if "port" in has and arrives and departs:
        return FileKind.PROFORMA
    if {"port", "cost_per_full"} <= has:
        return FileKind.LINERLIB_PORTS
    return FileKind.LINERLIB_FLEET if {"vessel_class", "charter_rate"} <= has else None

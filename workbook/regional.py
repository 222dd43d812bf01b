"""Invent the regional example: write its bookings and proforma, and import them to make its case.

python workbook/regional.py
"""

from __future__ import annotations

import csv
import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

from jcap_model import Call, Case, Lane, Port, Service, Settings, ShipType, save_case
from jcap_model.case import WEEKDAYS
from jcap_model.network.sea_routes import position_of, sea_route
from jcap_xl.actions.importing import import_files
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import regional
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.template.build import build_workbook

MONDAY, WEEKS, HOURS_IN_PORT = date(2026, 2, 2), 6, 20
# fmt: off
PORTS = {
    "Casablanca": "MACAS", "Valencia": "ESVLC", "Barcelona": "ESBCN", "Genoa": "ITGOA", "Algiers": "DZALG",
    "Marsaxlokk": "MTMAR", "Koper": "SIKOP", "Piraeus": "GRPIR", "Istanbul": "TRIST", "Constanta": "ROCND",
    "Mersin": "TRMER", "Beirut": "LBBEY", "Alexandria": "EGALY", "Aqaba": "JOAQB", "Jeddah": "SAJED",
}
HUBS, PAST_SUEZ = {"Marsaxlokk", "Piraeus"}, {"Aqaba", "Jeddah"}
IN_THE_PROFORMA = {"Algiers": "Alger"}
IN_THE_EU = {"ES", "IT", "MT", "SI", "GR", "RO"}
# Capacity, daily cost, design speed, fuel at sea, Suez fee.
SHIPS = ((700, 12_000, 16, 25, 90_000), (1100, 14_500, 18, 37, 105_000), (1800, 18_000, 19, 50, 135_000))
# Today's capacity, number of ships, first departure and rotation.
SERVICES = {
    "Med Express": (1800, 2, "Mon", "Valencia Barcelona Marsaxlokk Piraeus Istanbul"),
    "Maghreb": (700, 2, "Wed", "Marsaxlokk Genoa Valencia Casablanca Algiers"),
    "Adriatic": (1100, 1, "Tue", "Marsaxlokk Koper"),
    "Black Sea": (700, 1, "Fri", "Piraeus Istanbul Constanta"),
    "Levant": (1100, 2, "Thu", "Piraeus Mersin Beirut Alexandria"),
    "Red Sea": (1100, 2, "Sat", "Piraeus Alexandria Aqaba Jeddah"),
}
# TEU a week out and back.
TRADES = {
    "Valencia Istanbul": (330, 320), "Barcelona Piraeus": (190, 150), "Valencia Jeddah": (230, 60),
    "Barcelona Alexandria": (170, 110), "Valencia Beirut": (130, 0), "Barcelona Constanta": (110, 90),
    "Genoa Casablanca": (300, 190), "Valencia Algiers": (220, 0), "Genoa Algiers": (150, 50),
    "Istanbul Casablanca": (130, 0), "Koper Marsaxlokk": (180, 130), "Koper Alexandria": (150, 120),
    "Koper Algiers": (90, 0), "Piraeus Constanta": (210, 190), "Istanbul Constanta": (150, 130),
    "Piraeus Mersin": (230, 320), "Mersin Beirut": (170, 0), "Mersin Valencia": (160, 0),
    "Istanbul Jeddah": (260, 150), "Piraeus Aqaba": (250, 90), "Alexandria Jeddah": (310, 0),
    "Jeddah Piraeus": (270, 0), "Piraeus Beirut": (120, 70), "Marsaxlokk Genoa": (140, 0),
}
# fmt: on


def port(name: str) -> Port:
    return Port(
        port=name, locode=PORTS[name], carbon_zone="inside" if PORTS[name][:2] in IN_THE_EU else "outside",
        laden_handling=110, laden_transship_handling=40 if name in HUBS else 65,
        empty_handling=50, empty_transship_handling=30, free_days_export=5, free_days_transship=3,
        call_cost=9_000, call_cost_per_teu=2,
    )  # fmt: skip


def passage(origin: str, destination: str) -> tuple[int, bool]:
    """Its miles, and whether it passes Suez."""
    by_suez = (origin in PAST_SUEZ) != (destination in PAST_SUEZ)
    start, end = (position_of(port(name)) for name in (origin, destination))
    route = sea_route(start, end, ("Suez",) * by_suez)
    assert route
    return 5 * round(route.miles / 5), by_suez


def proforma() -> Iterator[list[object]]:
    yield ["Service", "Port", "ETA", "ETD", "Miles to next", "Vessel class"]
    for service, (capacity, ships, weekday, rotation) in SERVICES.items():
        calls = rotation.split()
        legs = [passage(*ends) for ends in zip(calls, [*calls[1:], calls[0]], strict=True)]
        hours_a_mile = (168 * ships - HOURS_IN_PORT * len(calls)) / sum(miles for miles, _ in legs)
        leaves = datetime.combine(MONDAY, datetime.min.time()) + timedelta(WEEKDAYS.index(weekday), hours=22)
        sailed = 0
        for number, (name, (miles, by_suez)) in enumerate(
            zip([*calls, calls[0]], [*legs, (0, False)], strict=True)
        ):
            hours = round(sailed * hours_a_mile) + HOURS_IN_PORT * number
            times = [_moment(leaves, hours - HOURS_IN_PORT), _moment(leaves, hours)]
            stage = miles // 2 if by_suez else miles
            yield [service, IN_THE_PROFORMA.get(name, name), *times, stage or "", f"{capacity} TEU"]
            if by_suez:
                middle = hours + round(stage * hours_a_mile)
                transit = [_moment(leaves, middle - 6), _moment(leaves, middle + 6)]
                yield [service, "Suez Canal", *transit, miles - stage, f"{capacity} TEU"]
            sailed += miles


def _moment(start: datetime, hours: int) -> str:
    return f"{start + timedelta(hours=hours):%Y-%m-%d %H:%M}"


def bookings(chance: random.Random) -> Iterator[list[object]]:
    """Each lane has a shipper under contract, and spot cargo on two weekdays."""
    for pair, volumes in TRADES.items():
        for (origin, destination), weekly in zip((pair.split(), pair.split()[::-1]), volumes, strict=True):
            miles, by_suez = passage(origin, destination)
            rate = (480 + 0.2 * miles + 130 * by_suez) * (1 if weekly == max(volumes) else 0.72)
            contract, days = f"SC{chance.randrange(2600, 2700)}", chance.sample(range(5), 3)
            for week in range(WEEKS if weekly else 0):
                for day, reference in zip(days, (contract, "", ""), strict=True):
                    box, size = chance.choice([("40HC", 2), ("40HC", 2), ("40GP", 2), ("20GP", 1)])
                    teu = weekly * (0.4 * chance.gauss(1, 0.05) if reference else 0.3 * chance.gauss(1, 0.22))
                    count = max(1, round(teu / size))
                    freight = count * size * round(rate * (0.92 if reference else chance.gauss(1.08, 0.04)))
                    ready = MONDAY + timedelta(7 * week + day)
                    row = [PORTS[origin], PORTS[destination], ready, box, count, freight, reference]
                    yield [*row, "Confirmed"]
                    if chance.random() < 0.03:
                        yield [*row, "Cancelled"]


def write(path: Path, rows: Iterable[list[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def before_the_import() -> Case:
    """Ports, ships and costs, which no file gives. The import replaces its one service and lane."""
    ships = tuple(
        ShipType(
            ship_type=f"{capacity} TEU", capacity=capacity, daily_cost=daily, design_speed=speed,
            min_speed=10, max_speed=speed + 1, fuel_at_sea=fuel, fuel_in_port=2.5, suez_fee=fee,
        )
        for capacity, daily, speed, fuel, fee in SHIPS
    )  # fmt: skip
    calls = tuple(Call(port=name, dwell_days=1, sailing_days=2.5) for name in sorted(HUBS))
    return Case(
        name="Regional line (invented)",
        settings=Settings(
            confidence=0.5, storage_cost=8, max_transshipments=2, fuel_price=560, carbon_price=80
        ),
        ports=tuple(map(port, PORTS)),
        ship_types=ships,
        services=(Service(service="None yet", calls=calls),),
        lanes=(Lane(origin=calls[0].port, destination=calls[1].port),),
    )


def without_hours(case: Case) -> Case:
    """The example was released before services had an hour of departure, and stays as it was."""
    return replace(case, services=tuple(replace(service, departure_hour=0) for service in case.services))


if __name__ == "__main__":
    booked = sorted(bookings(random.Random(1)), key=lambda row: str(row[2]))
    headings = "Booking,POL,POD,Cargo ready,Equipment,Qty,Freight (USD),Contract no,Status"
    numbered = ([f"B{number}", *row] for number, row in enumerate(booked, 26001))
    write(regional.BOOKINGS, [[*headings.split(",")], *numbered])
    write(regional.PROFORMA, proforma())
    book = FileBook(build_workbook(before_the_import()))
    import_files(book, regional.FILES)
    save_case(without_hours(read_inputs(book).case), regional.CASE)

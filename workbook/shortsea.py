"""Invent the short-sea example: write its four files, and import them to make its case.

python workbook/shortsea.py
"""

from __future__ import annotations

import csv
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from jcap_model import Case, save_case
from jcap_model.case import WEEKDAYS
from jcap_model.network.sea_routes import known_ports, sea_route
from jcap_xl.actions.importing import import_files
from jcap_xl.books.book import Block
from jcap_xl.cli.sources import empty_workbook
from jcap_xl.inputs import shortsea
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.inputs.report import Report

MONDAY, WEEKS, HOURS_IN_PORT = date(2026, 2, 2), 8, 18
# fmt: off
# Each port's dues for a call, and its rate for a laden 20-foot box.
PORTS = {
    "NLRTM": (7000, 90), "BEANR": (7000, 85), "IEDUB": (4000, 95), "NOOSL": (4000, 105), "SEGOT": (5000, 100),
    "DKAAR": (3000, 90), "PLGDN": (4000, 70), "LTKLJ": (4000, 65), "PTLEI": (4000, 80), "PTLIS": (4000, 80),
}
# TEU, deadweight, plugs, draft, speed and fuel at sea.
CLASSES = {"Feeder 500": (508, 6400, 80, 7.0, 16, 18), "Feeder 800": (803, 10000, 150, 7.8, 17, 25),
           "Feeder 1400": (1421, 17500, 250, 9.5, 18, 38)}
SHIPS = (
    ("Alder", "Feeder 800", "Owned", 5500), ("Birch", "Feeder 800", "Owned", 5500),
    ("Cedar", "Feeder 800", "TC", 10500), ("Elm", "Feeder 1400", "TC", 15000),
    ("Hazel", "Feeder 500", "TC", 7000), ("Larch", "Feeder 500", "TC", 7200),
)
# The operator, class, ships, ours, our slots, the price, the first departure in hours, and the rotation.
SERVICES = {
    "SCX": ("Own", "Feeder 800", 1, 1, "", "", 20, "NLRTM NOOSL SEGOT"),
    "IBX": ("Own", "Feeder 800", 2, 2, "", "", 66, "NLRTM BEANR PTLEI PTLIS"),
    "BLX": ("VSA", "Feeder 1400", 2, 1, 600, "", 114, "NLRTM PLGDN LTKLJ BEANR"),
    "IRX": ("Slots", "", 1, 0, 120, 180, 46, "NLRTM IEDUB"),
    "JUF": ("Feeder", "", 1, 0, "", 120, 140, "SEGOT DKAAR"),
}
# TEU a week out and back, the rate out, the first service each way, and the hub.
TRADES = {
    "NLRTM NOOSL": (170, 80, 390, "SCX SCX", ""), "NLRTM SEGOT": (140, 170, 360, "SCX SCX", ""),
    "NLRTM PTLIS": (210, 150, 570, "IBX IBX", ""), "BEANR PTLEI": (200, 230, 550, "IBX IBX", ""),
    "NLRTM PLGDN": (230, 200, 460, "BLX BLX", ""), "BEANR LTKLJ": (150, 130, 500, "BLX BLX", ""),
    "NLRTM IEDUB": (90, 70, 430, "IRX IRX", ""), "PTLIS PLGDN": (50, 40, 830, "IBX BLX", "NLRTM"),
    "PTLEI SEGOT": (40, 30, 770, "IBX SCX", "NLRTM"), "NLRTM DKAAR": (40, 30, 480, "SCX JUF", "SEGOT"),
}
# Each box's TEU, share of the cargo, tonnes, and rate a TEU against a 20-foot box's.
BOXES = {"20GP": (1, 0.3, 17, 1.1), "40HC": (2, 0.6, 20, 0.95), "40RH": (2, 0.1, 26, 1.6)}
# fmt: on


def miles(origin: str, destination: str) -> int:
    route = sea_route(known_ports()[origin][0][1], known_ports()[destination][0][1])
    assert route
    return 5 * round(route.miles / 5)


def proforma() -> Iterator[list[object]]:
    yield [
        "Service",
        "Operator",
        "Vessel class",
        "Vessels",
        "Own vessels",
        "Our slots",
        "Slot price",
        "Plugs",
        "Port",
        "ETB",
        "ETD",
        "Miles",
    ]
    for service, (*terms, leaves, rotation) in SERVICES.items():
        calls = rotation.split()
        legs = [miles(*ends) for ends in zip(calls, [*calls[1:], calls[0]], strict=True)]
        hours_a_mile = (168 * SERVICES[service][2] - HOURS_IN_PORT * len(calls)) / sum(legs)
        for number, (port, onward) in enumerate(zip(calls, legs, strict=True)):
            hour = leaves + round(sum(legs[:number]) * hours_a_mile) + HOURS_IN_PORT * number
            times = (f"{WEEKDAYS[at // 24 % 7]} {at % 24:02}:00" for at in (hour - HOURS_IN_PORT, hour))
            yield [service, *terms, 10 if terms[0] == "Slots" else "", port, *times, onward]


def fleet() -> Iterator[list[object]]:
    yield [
        "Vessel",
        "Class",
        "Ownership",
        "Hire/day",
        "TEU",
        "Cargo DWT",
        "Plugs",
        "Draft",
        "Speed",
        "Fuel at sea",
        "Fuel in port",
    ]
    yield from ([*ship, *CLASSES[ship[1]], 2] for ship in SHIPS)


def tariff() -> Iterator[list[object]]:
    yield [
        "Port",
        "Port dues",
        "Laden 20",
        "Laden 40",
        "Empty 20",
        "Empty 40",
        "T/S lift 20",
        "T/S lift 40",
        "Free days",
    ]
    for port, (dues, rate) in PORTS.items():
        yield [port, dues, *(f"{rate * part * size:g}" for part in (1, 0.6, 0.6) for size in (1, 1.5)), 4]


def bookings(chance: random.Random) -> Iterator[list[object]]:
    """Each lane and box type has a booking under contract every week, and a spot booking."""
    for pair, (*volumes, rate, services, hub) in TRADES.items():
        ways = zip(
            (pair.split(), pair.split()[::-1]), volumes, (rate, 0.8 * rate), services.split(), strict=True
        )
        for ends, weekly, own_rate, service in ways:
            for box, (size, share, tonnes, factor) in BOXES.items():
                if box == "40RH" and (hub or service == "IRX"):
                    continue
                references = (f"SC{chance.randrange(2600, 2700)}", "")
                for reference, day in zip(references, chance.sample(range(5), 2), strict=True):
                    for week in range(WEEKS):
                        count = round(
                            weekly * share / 2 / size * chance.gauss(1, 0.05 if reference else 0.25)
                        )
                        freight = count * round(size * own_rate * factor * (0.72 if reference else 0.88))
                        row = [*ends, hub, service, MONDAY + timedelta(7 * week + day), box, count]
                        row += [
                            1000 * tonnes * count,
                            reference,
                            freight,
                            count * round(size * own_rate * 0.2),
                        ]
                        statuses = ["Shipped", *["Cancelled"] * (chance.random() < 0.04)]
                        yield from ([*row, status] for status in statuses if count)


def imported() -> Case:
    """With the two costs that no file gives."""
    book = empty_workbook()
    import_files(book, shortsea.FILES)
    costs = Contents(book, Report()).costs
    book.write(
        [Block(*costs.near(key), [[value]]) for key, value in (("storage_cost", 8), ("fuel_price", 560))]
    )
    return replace(read_inputs(book).case, name="Short sea (invented)")


if __name__ == "__main__":
    booked = sorted(bookings(random.Random(1)), key=lambda row: str(row[4]))
    headings = "Booking,POL,POD,T/S port,Service,Cargo ready,Equipment,Qty,Gross weight (kg),Contract no"
    rows: list[Sequence[object]] = [
        f"{headings},Ocean freight,BAF,Status".split(","),
        *([f"B{n}", *row] for n, row in enumerate(booked, 26001)),
    ]
    for path, lines in zip(shortsea.FILES, (rows, proforma(), fleet(), tariff()), strict=True):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(lines)
    save_case(imported(), shortsea.CASE)

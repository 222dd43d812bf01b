"""One invented fortnight, written in many shapes, always gives the same average week."""

import csv
import io
import random
from collections import Counter
from datetime import date, timedelta

import pytest

from jcap_xl.importing.staging import Total

PORTS, HUB, WEEKS = ("CNSHA", "KRPUS", "NLRTM", "DEHAM"), "SGSIN", 2
# Each type's TEU, and its spellings.
BOXES = {
    "20GP": (1, ["20GP", "22G1", "20'"]),
    "40HC": (2, ["40HC", "45G1", "40HQ"]),
    "40RH": (2, ["40RH", "45R1"]),
}
HEADINGS = {
    "booking": ["Booking", "BKG_NO", "bookingNumber"],
    "container": ["Container no", "EQP_ID", "X1"],
    "origin": ["POL", "Load port", "Ladehafen"],
    "destination": ["POD", "DISCH_PORT_CD"],
    "via": ["T/S port", "Transhipment port 1"],
    "date": ["Cargo ready", "GATE_IN_DT", "When"],
    "box": ["Equipment", "CNTR_TPSZ", "X2"],
    "count": ["Qty", "No. of containers"],
    "kg": ["Gross weight (kg)", "VGM", "GRS_WGT_KGS"],
    "OFR": ["Ocean freight", "OFR", "Freight USD"],
    "BAF": ["BAF", "Bunker surcharge"],
    "THC": ["THC", "OTHC amount"],
    "total": ["Total", "Revenue"],
    "code": ["Charge code", "X3"],
    "amount": ["Amount", "Amount (USD)"],
    "contract": ["Contract no", "SC_NO"],
    "status": ["Status", "Stage"],
    "version": ["Version", "Revision"],
    "leg": ["Leg", "Leg no"],
    "currency": ["Currency", "X4"],
    "customer": ["Shipper", "Account"],
}
CHARGES = ("OFR", "BAF", "THC")


def invent(draw):
    days = [date(2026, 3, 16) + timedelta(day) for day in range(7 * WEEKS)]
    for number, day in enumerate(days + draw.choices(days, k=25)):
        box, count = draw.choice(list(BOXES)), draw.randint(1, 4)
        origin, destination = draw.sample(PORTS, 2)
        yield {
            "booking": f"B{number}",
            "origin": origin,
            "destination": destination,
            "date": day,
            "box": box,
            "via": draw.choice([HUB, ""]),
            "count": count,
            "kg": count * draw.randrange(15_000, 19_000),
            **{
                charge: count * draw.randrange(100, size)
                for charge, size in zip(CHARGES, (3000, 300, 200), strict=True)
            },
            "contract": draw.choice(["", f"SC{number}"]),
            "currency": "USD",
            "customer": f"Acme {number}",
            "status": "Cancelled" if number % 9 == 4 else "Confirmed",
        }


def by_box(row, draw):
    each = {key: row[key] // row["count"] for key in ("kg", *CHARGES)}
    rest = {key: value for key, value in row.items() if key != "count"}
    return [rest | each | {"container": f"ABCU{draw.randrange(10**7):07}"} for _ in range(row["count"])]


def by_version(row, draw):
    earlier = [
        row | {"kg": 9_000, "OFR": 1, "status": "Confirmed", "version": n + 1}
        for n in range(draw.randrange(3))
    ]
    return [*earlier, row | {"version": len(earlier) + 1}]


def by_leg(row, _):
    rest, ports = (
        {key: row[key] for key in row if key != "via"},
        [row["origin"], row["via"], row["destination"]],
    )
    ports = list(filter(None, ports))
    return [rest | {"leg": n, "origin": ports[n - 1], "destination": ports[n]} for n in range(1, len(ports))]


def by_charge(row, _):
    rest = {key: value for key, value in row.items() if key not in CHARGES}
    return [rest | {"code": charge, "amount": row[charge]} for charge in CHARGES]


def with_total(row, _):
    return [row | {"total": sum(row[charge] for charge in CHARGES)}] if "OFR" in row else [row]


def written(rows, draw):
    keys = draw.sample(list(rows[0]), len(rows[0]))
    blank, form = (
        draw.choice(["", "#", "NULL", '=""']),
        draw.choice(["%Y-%m-%d", "%d-%b-%y", "%d.%m.%Y 10:30"]),
    )
    names = {box: draw.choice(spellings) for box, (_, spellings) in BOXES.items()}
    cells = [
        [f"{row[key]:{form}}" if key == "date" else names.get(row[key], row[key] or blank) for key in keys]
        for row in draw.sample(rows, len(rows))
    ]
    lines = [["Extract"]] * draw.randrange(2) + [[draw.choice(HEADINGS[key]) for key in keys], *cells]
    csv.writer(text := io.StringIO(), delimiter=draw.choice(",;\t")).writerows(lines)
    return text.getvalue()


@pytest.mark.parametrize("seed", range(32))
def test_every_shape_gives_the_same_week_with_no_question(on_cargo, seed):
    draw = random.Random(seed)
    rows = list(invent(draw))
    teu, routes, wanted = Counter(), Counter(), Counter()
    for row in (row for row in rows if row["status"] != "Cancelled"):
        volume = row["count"] * BOXES[row["box"]][0] / WEEKS
        teu[row["origin"], row["destination"], row["box"]] += volume
        routes[row["origin"], row["destination"], row["via"], bool(row["contract"])] += volume
        wanted[Total.TONNES] += row["kg"] / 1000 / WEEKS
        wanted[Total.REVENUE] += sum(row[charge] for charge in CHARGES) / WEEKS
    for bit, shape in enumerate((by_box, by_version, by_leg, by_charge, with_total)):
        if seed >> bit & 1:
            rows = [part for row in rows for part in shape(row, draw)]
    if seed & 3 == 3:  # A version is of the whole booking.
        last = Counter()
        for row in rows:
            last[row["booking"]] = max(last[row["booking"]], row["version"])
        rows = [
            row | {"version": last[row["booking"]]} if row["kg"] != 9_000 else row | {"version": 0.5}
            for row in rows
        ]

    staged = on_cargo.read(written(rows, draw))
    assert {total: staged.in_files[total] for total in wanted} == pytest.approx(wanted)
    sailed, by_lane = Counter(), Counter()
    for row in staged.tables["as_sailed"]:
        sailed[row["origin"], row["destination"], "".join(row["via"]), row["kind"] == "contract"] += row[
            "teu"
        ]
        by_lane[row["origin"], row["destination"], row["box_type"]] += row["teu"]
    assert (sailed, by_lane) == (routes, teu)
    cargo = staged.tables["cargo"]
    assert sum(row["contract"] + row["spot_mean"] for row in cargo) == pytest.approx(teu.total(), abs=0.5)
    assert "Acme" not in str([staged.tables, staged.tallies, *staged.assumed, *staged.doubts])

"""From an instance in LINERLIB's data folder to a case with no services. LINERLIB counts in FFE."""

from __future__ import annotations

import csv
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from jcap_model.case import Case, Lane, Port, Settings, ShipType
from jcap_model.case.ranges import AMOUNT
from jcap_model.case.records import CANALS, Distance
from jcap_model.errors import refusal
from jcap_model.json_file import LARGEST_JSON_BYTES, read_file
from jcap_model.words import shown
from jcap_xl.importing.questions import INSTANCE
from jcap_xl.importing.staging import LeftOut, StagedImport, Tally, Total
from jcap_xl.inputs import schema
from jcap_xl.inputs.case_cells import form_values, table_rows
from jcap_xl.inputs.headings.finder import label_key

TEU_AN_FFE = 2
# These two are in LINERLIB's paper, and in none of its files.
FUEL_PRICE, PENALTY_AN_FFE = 600, 1000


class _Line:
    def __init__(self, place: str, cells: dict[str, str]) -> None:
        self._place, self._cells = place, cells

    def text(self, heading: str) -> str:
        if label_key(heading) not in self._cells:
            raise refusal(self._place, f"There is no {heading}.", "Use LINERLIB's file as it is published.")
        return self._cells[label_key(heading)].strip()

    def number(self, heading: str) -> float:
        try:
            if abs(number := float(self.text(heading))) < AMOUNT.most:
                return number
        except ValueError:
            pass
        raise refusal(
            self._place,
            f"Its {heading}, {shown(self.text(heading))}, is not a number that JCAP can use.",
            "Correct it.",
        )

    def optional(self, heading: str) -> float | None:
        return None if self.text(heading) in ("", "NULL") else self.number(heading)


def _lines(folder: Path, name: str) -> list[_Line]:
    path = next((path for path in folder.iterdir() if path.name.casefold() == name.casefold()), folder / name)
    lines = read_file(path, LARGEST_JSON_BYTES).decode("utf-8-sig", "replace").splitlines()
    if not lines:
        raise refusal(path.name, "The file is empty.", "Use LINERLIB's file as it is published.")
    separator, rows = max("\t,;", key=lines[0].count), []
    for number, line in enumerate(lines, 1):
        try:
            rows.append(next(csv.reader([line], delimiter=separator, strict=True), []))
        except csv.Error:
            cause = "A quotation mark opens here, and does not close at the end of a cell."
            raise refusal(f"{path.name}, row {number}", cause, "Close or remove it.") from None
    header = rows.pop(0)
    keys = [label_key(heading) for heading in header]
    return [
        _Line(f"{path.name}, row {number}", dict(zip(keys, [*row, *[""] * len(keys)], strict=False)))
        for number, row in enumerate(rows, 2)
        if any(row)
    ]


def is_linerlib(folder: Path) -> bool:
    return (folder / "fleet_data.csv").exists()


def import_linerlib(folder: Path, staged: StagedImport) -> None:
    names = sorted(path.stem.partition("_")[2] for path in folder.glob("[Dd]emand_*.csv"))
    if not names:
        raise refusal(folder, "It has no file such as Demand_Baltic.csv.", "Give LINERLIB's data folder.")
    name = staged.answers.ask(INSTANCE, str(folder), "Which of LINERLIB's instances is it to be?", *names)
    lanes = list(_lanes(folder, f"Demand_{name}.csv", staged))
    codes = {end for lane in lanes for end in (lane.origin, lane.destination)}
    listed = _lines(folder, "ports.csv")
    ports = sorted(
        (_port(line) for line in listed if line.text("UNLocode") in codes), key=lambda port: port.port
    )
    classes, fleet = _lines(folder, "fleet_data.csv"), _lines(folder, f"fleet_{name.partition('_')[0]}.csv")
    counts = {line.text("Vessel class"): round(line.number("Quantity")) for line in fleet}
    ships = [
        _ship(line, counts[line.text("Vessel class")])
        for line in classes
        if line.text("Vessel class") in counts
    ]
    if unknown := sorted({*codes, *counts} - {p.port for p in ports} - {ship.ship_type for ship in ships}):
        raise refusal(folder, f"{unknown[0]} is in neither ports.csv nor fleet_data.csv.", "Add it there.")
    ways = _lines(folder, "dist_dense.csv")
    distances = [
        _distance(line) for line in ways if {line.text("fromUNLOCODe"), line.text("ToUNLOCODE")} <= codes
    ]
    for file, read, used in (
        ("ports", listed, ports),
        ("fleet_data", classes, ships),
        ("dist_dense", ways, distances),
    ):
        others = [LeftOut("Not in this instance", len(read) - len(used), 0, ())] * (len(read) > len(used))
        staged.tallies.append(
            Tally(f"{file}.csv", "one of LINERLIB's tables", len(read), None, len(used), None, others)
        )
    staged.tallies.append(Tally(f"fleet_{name}.csv", "LINERLIB's fleet", len(fleet), None, len(fleet)))
    settings = Settings(confidence=0.5, storage_cost=0, balance_empties=False, fuel_price=FUEL_PRICE)
    case = Case(
        name=name, settings=settings, ports=tuple(ports), ship_types=tuple(ships), services=(),
        lanes=tuple(lanes), distances=tuple(distances),
    )  # fmt: skip
    for table in schema.TABLES:
        keys = [field.key for field in table.fields]
        staged.tables[table.key] = [dict(zip(keys, row, strict=True)) for row in table_rows(case, table)]
    values = form_values(case, schema.SETTINGS) | form_values(case, schema.COSTS)
    staged.settings = {
        key: values[key] for key in ("name", *vars(settings), *(f.key for f in schema.PORT_COSTS))
    }
    staged.assume("An FFE is 2 TEU. A transshipment's cost is shared between its two lifts.")
    staged.assume(
        f"As in LINERLIB's paper, fuel costs {FUEL_PRICE} a tonne, and an FFE left behind {PENALTY_AN_FFE:,}."
    )
    staged.assume(
        "Demand is contract cargo, collected on Monday. Transit times, storage and empties do not count."
    )


def _lanes(folder: Path, name: str, staged: StagedImport) -> Iterator[Lane]:
    lines, lanes = _lines(folder, name), defaultdict(list)
    for line in lines:
        teu, rate = line.number("FFEPerWeek") * TEU_AN_FFE, line.number("Revenue_1") / TEU_AN_FFE
        lanes[line.text("Origin"), line.text("Destination")].append((teu, rate))
        if teu % 1:
            staged.doubt(f"{name} has fractions of a box, which were rounded. Its points may mean thousands.")
    if len(lanes) < len(lines):
        staged.assume("Rows of the same lane are added up, at their mean rate.")
    totals = {ends: sum(teu for teu, _ in parts) for ends, parts in lanes.items()}
    read = sum(totals.values())
    staged.tallies.append(Tally(name, "LINERLIB's demand", len(lines), read, len(lines), read))
    staged.count(Total.TEU, read)
    staged.count(Total.REVENUE, sum(teu * rate for parts in lanes.values() for teu, rate in parts))
    for (origin, destination), parts in lanes.items():
        total = totals[origin, destination]
        yield Lane(
            origin=origin,
            destination=destination,
            contract=(round(total), 0, 0, 0, 0, 0, 0),
            contract_rate=sum(teu * rate for teu, rate in parts) / total if total else 0,
            shortfall_penalty=PENALTY_AN_FFE / TEU_AN_FFE,
        )


def _port(line: _Line) -> Port:
    return Port(
        port=line.text("UNLocode"),
        latitude=line.optional("Latitude"),
        longitude=line.optional("Longitude"),
        max_draft=line.optional("Draft"),
        laden_handling=line.number("CostPerFULL") / TEU_AN_FFE,
        laden_transship_handling=line.number("CostPerFULLTrnsf") / TEU_AN_FFE / 2,
        empty_handling=0,
        empty_transship_handling=0,
        call_cost=line.number("PortCallCostFixed"),
        call_cost_per_teu=line.number("PortCallCostPerFFE") / TEU_AN_FFE,
    )


def _ship(line: _Line, available: int) -> ShipType:
    return ShipType(
        ship_type=line.text("Vessel class"),
        capacity=round(line.number("Capacity FFE") * TEU_AN_FFE),
        daily_cost=line.number("TC rate daily (fixed Cost)"),
        available=available,
        draft=line.optional("draft"),
        min_speed=line.number("minSpeed"),
        max_speed=line.number("maxSpeed"),
        design_speed=line.number("designSpeed"),
        fuel_at_sea=line.number("Bunker ton per day at designSpeed"),
        fuel_in_port=line.number("Idle Consumption ton/day"),
        panama_fee=line.optional("panamaFee"),
        suez_fee=line.optional("suezFee"),
    )


def _distance(line: _Line) -> Distance:
    return Distance(
        origin=line.text("fromUNLOCODe"),
        destination=line.text("ToUNLOCODE"),
        miles=line.number("Distance"),
        canals=tuple(canal for canal in CANALS if line.number(f"Is{canal}")),
    )

"""Join the sheets' records into a Case, and remember which cell each of its values came from."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from operator import itemgetter
from typing import Any

from jcap_model.case import Call, Case, Lane, Settings
from jcap_model.case.field_paths import FieldPath
from jcap_model.case.fields import Shape, fields_of, name_keys
from jcap_model.case.json_format import fill_unneeded_rates
from jcap_model.case.lane_key import LaneKey
from jcap_model.case.names import name_key
from jcap_model.case.ranges import VOLUME
from jcap_model.case.records import REPORTED, TABLES
from jcap_xl.inputs import schema
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.parsers.records import Record
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.weekly_cargo import by_weekday


@cache
def _weeks(record: type) -> dict[str, Callable[[dict[str, Any]], Any]]:
    weekly = (key for key, declared in fields_of(record).items() if declared.shape is Shape.WEEK)
    return {key: itemgetter(*(f"{key}.{day}" for day in range(7))) for key in weekly}


def _values(record: type, cells: dict[str, Any]) -> dict[str, Any]:
    """The values that belong to the record type, with the seven columns of a week joined."""
    values = {key: cells[key] for key in fields_of(record) if key in cells}
    return values | {key: week(cells) for key, week in _weeks(record).items() if f"{key}.0" in cells}


@dataclass
class _LaneRows:
    """One lane's rows. A row with faulty ports is kept, so that its other faults are found."""

    records: dict[str, Record] = field(default_factory=dict)
    history: list[Record] = field(default_factory=list)
    has_faulty_ports: bool = False

    @property
    def first(self) -> Record:
        return next(iter(self.records.values())) if self.records else self.history[0]

    def observed(self, day: int) -> list[Record]:
        return [week for week in self.history if week.values[f"spot_history.{day}"] is not None]

    @property
    def past_weeks(self) -> list[Record]:
        return [week for week in self.history if week.values["past_weeks"] is not None]


class Assembly:
    def __init__(self, contents: Contents, report: Report) -> None:
        self._contents, self._report = contents, report
        self._records = {key: self._named_once(key) for key in TABLES if key != "lanes"}
        self.calls = self._rotations()
        self._lanes = self._lane_rows()
        self._unmatched_rates = {
            (end, rows.first.values[end])
            for rows in self._lanes
            if rows.has_faulty_ports and "rates" in rows.records
            for end in ("origin", "destination")
        }
        tables: dict[str, Any] = {
            key: tuple(TABLES[key].record(**self._row(key, index)) for index in range(len(records)))
            for key, records in self._records.items()
        }
        self.case = Case(
            name=contents.settings.values["name"],
            settings=self._settings(),
            lanes=tuple(map(self._lane, self._lanes)),
            **tables,
        )

    def _settings(self) -> Settings:
        contents = self._contents
        values = _values(Settings, contents.settings.values | contents.costs.values)
        if values["confidence_basis"] is None:
            values["confidence_basis"] = "week" if contents.tables.get("cargo") else "day"
            if contents.tables.get("cargo") and contents.tables.get("spot"):
                cause = f"As Cargo has rows, ρ is applied by week, also on {contents.names['spot']}."
                cure = "Set Confidence basis to week, or to day as in the paper."
                self._report.warn(contents.settings.near("confidence_basis"), cause, cure)
        return Settings(**values)

    def cell_of(self, path: FieldPath, or_nearby: bool) -> CellRef | None:
        """The cell behind a path into the case. A value with no cell of its own gets one `or_nearby`."""
        table, *rest = path
        if table in ("name", "settings"):
            key = str(rest[0]) if rest else "name"
            return self._contents.settings.cell_of(key) or self._contents.costs.cell_of(key)
        if not rest:
            return self._contents.homes.get("rates" if table == "lanes" else str(table))
        index, key, steps = int(rest[0]), str(rest[1]) if rest[1:] else "", [*rest[2:]]
        if table == "lanes":
            record, key = self._lane_record(self._lanes[index], key, steps)
            if record is None:
                return self._lanes[index].first.near("origin") if or_nearby else None
        elif key == "calls" and steps:
            record, key = self.calls[index][int(steps[0])], str(steps[1]) if steps[1:] else "port"
        elif key == "calls" and "calls" not in self._contents.tables:
            return None
        elif key == "calls" and self.calls[index]:
            record, key = self.calls[index][0], "service"
        else:
            record = self._records[str(table)][index]
            if table == "ports" and key in self._contents.costs.values and record.values[key] is None:
                record = self._contents.costs
            elif key in ("", "calls"):
                key = name_keys(TABLES[str(table)].record)[0]
            elif key in _weeks(TABLES[str(table)].record):
                key += f".{steps[0] if steps else 0}"
        return record.cell_of(key) or (record.near(key) if or_nearby else None)

    def _lane_record(self, rows: _LaneRows, key: str, steps: list[Any]) -> tuple[Record | None, str]:
        if key in ("", "origin", "destination"):
            return rows.first, key or "origin"
        if key == "spot_history":
            day, week = (*steps, 0, 0)[:2]
            observed = rows.observed(day)
            return (observed[week] if observed else None), f"{key}.{day}"
        if key == "past_weeks":
            faulty = (week for week in rows.past_weeks if not 0 <= week.values[key] <= VOLUME.most)
            return next(faulty, None), key
        if "cargo" in rows.records:
            return rows.records["cargo"], key
        record = rows.records.get(fields_of(Lane)[key].sheet or "rates")
        if key not in _weeks(Lane) or record is None:
            return record, key
        busiest = max(range(7), key=lambda day: record.values[f"{key}.{day}"] or 0)
        return record, f"{key}.{steps[0] if steps else busiest}"

    def _named_once(self, table: str) -> list[Record]:
        key, *other_names = name_keys(TABLES[table].record)
        records = self._contents.tables.get(table, [])
        first: dict[str, Record] = {}
        for record in () if other_names or table in REPORTED else records:
            if name := record.values[key]:
                earlier = first.setdefault(name_key(name), record)
                if earlier is not record:
                    noun = TABLES[table].label.lower()
                    cause = f"The {noun} {name} is in both row {earlier.row} and row {record.row}."
                    self._report.fault(record.near(key), cause, "Delete or rename one of them.")
        return records

    def _row(self, table: str, index: int) -> dict[str, Any]:
        values = dict(self._records[table][index].values)
        if table == "ports":
            usual = self._contents.costs.values
            values |= {cost.key: usual[cost.key] for cost in schema.PORT_COSTS if values[cost.key] is None}
        elif table == "services":
            values["calls"] = tuple(Call(**_values(Call, call.values)) for call in self.calls[index])
        return _values(TABLES[table].record, values)

    def _rotations(self) -> list[list[Record]]:
        by_service: dict[str | None, list[Record]] = defaultdict(list)
        for record in self._contents.tables.get("calls", []):
            by_service[record.values["service"]].append(record)
        return [self._in_order(by_service[record.values["service"]]) for record in self._records["services"]]

    def _in_order(self, calls: list[Record]) -> list[Record]:
        """By their numbers. A call with no number stays where it is, if the numbers agree with the rows."""
        numbered = [call for call in calls if call.values["call"] is not None]
        ordered = sorted(numbered, key=lambda call: call.values["call"])
        for earlier, later in pairwise(ordered):
            if earlier.values["call"] == later.values["call"]:
                cause = f"Call {later.values['call']:g} is in both row {earlier.row} and row {later.row}."
                self._report.fault(
                    later.near("call"), cause, "Number the calls in the order sailed, or clear the numbers."
                )
        if len(numbered) == len(calls):
            return ordered
        if [call.row for call in ordered] != [call.row for call in numbered]:
            unplaced = next(call for call in calls if call.values["call"] is None)
            cause = (
                "This call has no number, and the service's other calls are not in the order of their rows."
            )
            self._report.fault(unplaced.near("call"), cause, "Number it.")
        return calls

    def _lane_rows(self) -> list[_LaneRows]:
        """In the order of the Freight rates sheet, and then as first met."""
        ports = {record.values["port"] for record in self._records["ports"]} - {None}
        lanes: dict[LaneKey, _LaneRows] = defaultdict(_LaneRows)
        on_cargo = {record.lane[:2]: record for record in self._contents.tables.get("cargo", [])[::-1]}
        strays = []
        for table in (sheet.key for sheet in schema.LANE_TABLES):
            for record in self._contents.tables.get(table, []):
                key = record.lane
                known = lanes.get(key, _LaneRows()).records
                if (
                    ports.issuperset(key[:2])
                    and self._is_new_lane(record, known.get(table))
                    and (table == "cargo" or self._fits_cargo(record, table, known, on_cargo.get(key[:2])))
                ):
                    rows = lanes[key]
                else:
                    strays.append(rows := _LaneRows(has_faulty_ports=True))
                    self._report.suppress(record.near("origin"))
                    self._report.suppress(record.near("destination"))
                if table == "history":
                    rows.history.append(record)
                else:
                    rows.records[table] = record
        return [*lanes.values(), *strays]

    def _fits_cargo(self, record: Record, table: str, known: dict[str, Record], cargo: Record | None) -> bool:
        """`known` has the rows of the record's lane so far, and `cargo` is a row of Cargo on its ports."""
        if "cargo" in known if table == "history" and (cargo or any(record.lane[2:])) else not cargo:
            return True
        lane, sheet = LaneKey.from_dict(record.values).in_words("→"), self._contents.names["cargo"]
        if cargo and table != "history":
            cause = f"The lane {lane} is also on {sheet}, in row {cargo.row}."
            cure = "Give each pair of ports in one place. Delete its rows from one of the sheets."
        else:
            cause = f"{sheet} has no row for {lane}{'' if any(record.lane[2:]) else ' in plain TEU'}."
            cure = "Give this week the Box type and Customer of its row there, or add that row."
        self._report.fault(record.near("origin"), cause, cure)
        return False

    def _is_new_lane(self, record: Record, earlier: Record | None) -> bool:
        origin, destination = record.values["origin"], record.values["destination"]
        if origin == destination:
            cause = f"The lane in row {record.row} runs from {origin} to itself."
            self._report.fault(record.near("destination"), cause, "Change one of its ports, or delete it.")
        elif earlier:
            both = f"row {earlier.row} and row {record.row}"
            if earlier.row == record.row:
                both = f"{earlier.near('origin').cell} and {record.near('origin').cell}"
            cause = f"The lane {LaneKey.from_dict(record.values).in_words('→')} is in both {both}."
            self._report.fault(record.near("origin"), cause, "Merge the two, or delete one.")
        return origin != destination and not earlier

    def _lane(self, rows: _LaneRows) -> Lane:
        cells = {end: rows.first.values[end] for end in ("origin", "destination")}
        for record in rows.records.values():
            cells |= record.values
        values = _values(Lane, cells)
        if "cargo" in rows.records:
            values |= by_weekday(cells)
        if rows.history:
            history = [
                [week.values[f"spot_history.{day}"] for week in rows.observed(day)] for day in range(7)
            ]
            values["spot_history"] = tuple(map(tuple, history)) if any(history) else None
            values["past_weeks"] = tuple(week.values["past_weeks"] for week in rows.past_weeks)
        fill_unneeded_rates(values)
        has_rates = "rates" in rows.records or "cargo" in rows.records
        if not has_rates and None in (values["contract_rate"], values["spot_rate"]):
            self._report_no_rates(rows, values)
        return Lane(**values)

    def _report_no_rates(self, rows: _LaneRows, values: dict[str, Any]) -> None:
        may_be_mistyped = any(
            (end, values[end]) in self._unmatched_rates for end in ("origin", "destination")
        )
        if not rows.has_faulty_ports and not may_be_mistyped and "rates" in self._contents.tables:
            cause = f"The lane {values['origin']} → {values['destination']} has demand but no freight rates."
            self._report.fault(
                rows.first.near("origin"), cause, f"Add it to the {self._contents.names['rates']} sheet."
            )

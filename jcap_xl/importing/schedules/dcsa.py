"""From DCSA's Operational Vessel Schedules 3.0 to Services and Calls."""

from __future__ import annotations

from collections import Counter, defaultdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from jcap_model.errors import InputError, refusal
from jcap_model.json_file import read_json
from jcap_model.words import shown
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.schedules.rotations import Stop, add_service, usual_rotation
from jcap_xl.importing.staging import LeftOut, StagedImport, Tally
from jcap_xl.inputs.values.spellings import as_text

# Planned times are the proforma's. Estimated and actual ones have the delays in them.
CLASSIFIERS = ("PLN", "EST", "ACT")
NOT_MADE = {"OMIT", "BLNK"}
_START = datetime(2020, 1, 1, tzinfo=UTC)


def import_dcsa(path: Path, ports: Ports, staged: StagedImport) -> None:
    data = read_json(path)
    if isinstance(data, dict):
        lists = [value for value in data.values() if isinstance(value, list)]
        data = lists[0] if len(lists) == 1 and "carrierServiceCode" not in data else [data]
    if not (
        data
        and isinstance(data, list)
        and all(isinstance(s, dict) and "carrierServiceCode" in s for s in data)
    ):
        cause = "It is not a DCSA vessel schedule: its services have no carrierServiceCode."
        raise refusal(path.name, cause, "For a case in JSON, use `jcap new BOOK --case FILE`.")
    vessels: dict[str, dict[object, list[list[Stop]]]] = defaultdict(lambda: defaultdict(list))
    left_out: Counter[str] = Counter()
    read = 0
    for service in data:
        if not (name := as_text(service["carrierServiceCode"]) or as_text(service.get("carrierServiceName"))):
            raise _malformed(path.name, "carrierServiceCode")
        ships = vessels[name]
        for number, vessel in enumerate(_records(service, "vesselSchedules", path.name), 1):
            place = f"{path.name}, {name}, vessel {number}"
            calls = _records(vessel, "transportCalls", place)
            read += len(calls)
            known_as = as_text(vessel.get("vesselIMONumber")) if not vessel.get("isDummyVessel") else None
            ships[known_as or object()].append(_stops(calls, place, ports, left_out))
    used = 0
    for name, ships in vessels.items():
        voyages = [_joined(pieces, left_out) for pieces in ships.values()]
        stops = usual_rotation(name, voyages, path.name, staged)
        if not (stops := [stop for stop in stops if stop.arrives is not None or stop.departs is not None]):
            staged.doubt(f"{name} has no voyage in {path.name}, and was left out.")
            continue
        add_service(name, stops, ports, staged)
        used += len(stops)
    if not used:
        raise refusal(path.name, "No service has a voyage with times.", "Ask for a longer period.")
    left_out["Not the voyage that stands for its service"] = read - used - left_out.total()
    reasons = [LeftOut(why, count, 0, ()) for why, count in left_out.items() if count]
    staged.tallies.append(
        Tally(path.name, "a DCSA schedule, a row for each call", read, None, used, None, reasons)
    )
    staged.assume("A DCSA call has its planned times, or else its estimated or actual ones.")


def _malformed(place: str, key: str) -> InputError:
    return refusal(place, f"Its {key} is missing, or not as DCSA specifies it.", "Export the schedule again.")


def _records(parent: dict[str, Any], key: str, place: str) -> list[dict[str, Any]]:
    records = parent.get(key) or []
    if not (isinstance(records, list) and all(isinstance(record, dict) for record in records)):
        raise _malformed(place, key)
    return records


def _stops(calls: list[dict[str, Any]], vessel: str, ports: Ports, left_out: Counter[str]) -> list[Stop]:
    """An omitted call keeps its place in the rotation, without times. An extra one has no place in it."""
    stops: list[Stop] = []
    for number, call in enumerate(calls, 1):
        place = f"{vessel}, call {number}"
        statuses = {str(code) for code in (call.get("statusCode"), *(call.get("statusCodes") or ())) if code}
        if "ADHO" in statuses:
            left_out["An ad hoc call"] += 1
            if stops:
                stops[-1].is_exception = True
            continue
        location = call.get("location") or call
        if not isinstance(location, dict):
            raise _malformed(place, "location")
        if not (port := as_text(location.get("UNLocationCode")) or as_text(location.get("locationName"))):
            raise _malformed(place, "UNLocationCode")
        stamps = [] if statuses & NOT_MADE else _records(call, "timestamps", place)
        arrives, departs = (_time(stamps, event, place) for event in ("ARRI", "DEPA"))
        days = [(time - _START).total_seconds() / 86400 if time else None for time in (arrives, departs)]
        weekday = departs.weekday() if departs else None
        stops.append(
            Stop(ports.name(port, place), place, days[0], days[1], weekday, is_exception=bool(statuses))
        )
    return stops


def _time(stamps: list[dict[str, Any]], event: str, place: str) -> datetime | None:
    texts = {
        str(s.get("eventClassifierCode")): s.get("eventDateTime")
        for s in stamps
        if s.get("eventTypeCode") == event
    }
    if not (text := next(filter(None, map(texts.get, CLASSIFIERS)), None)):
        return None
    try:
        time = datetime.fromisoformat(str(text))
    except ValueError:
        raise refusal(
            place, f"{shown(text)} is not a time.", "Write it as 2026-03-15T06:00:00+01:00."
        ) from None
    return time if time.tzinfo else time.replace(tzinfo=UTC)


def _joined(pieces: list[list[Stop]], left_out: Counter[str]) -> list[Stop]:
    """One ship's voyages in the order sailed, with its calls at several terminals of a port as one."""
    stops: list[Stop] = []
    for piece in sorted(pieces, key=lambda piece: min((stop.departs or 1e9 for stop in piece), default=0)):
        for stop in piece:
            if not stops or stops[-1].port != stop.port:
                stops.append(stop)
                continue
            left_out["Joined to the call before, at the same port"] += 1
            stops[-1].arrives = stop.arrives if stops[-1].arrives is None else stops[-1].arrives
            if stop.departs is not None:
                stops[-1].departs, stops[-1].weekday = stop.departs, stop.weekday
    return stops

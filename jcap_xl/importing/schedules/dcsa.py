"""From DCSA's Operational Vessel Schedules 3.0 to Services and Calls."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from jcap_model.errors import InputError, refusal
from jcap_model.json_file import read_json
from jcap_model.words import shown
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.schedules.rotations import usual_rotation, weeks_between
from jcap_xl.importing.schedules.services import add_service
from jcap_xl.importing.schedules.stops import Stop, calls_among, canal_at, is_closed, is_waypoint
from jcap_xl.importing.schedules.terms import Terms
from jcap_xl.importing.staging import LeftOut, StagedImport, Tally
from jcap_xl.inputs.values.spellings import as_text

# Planned times are the proforma's. Estimated and actual ones have the delays in them.
CLASSIFIERS = ("PLN", "EST", "ACT")
NOT_MADE = {"OMIT", "BLNK"}
# Carriers differ in their capitals, as in unLocationCode.
_KEYS = {
    key.lower(): key
    for key in [
        "carrierServiceCode",
        "carrierServiceName",
        "vesselSchedules",
        "vesselIMONumber",
        "isDummyVessel",
        "transportCalls",
        "statusCode",
        "statusCodes",
        "isCargoOperationalCall",
        "location",
        "locationName",
        "UNLocationCode",
        "timestamps",
        "eventTypeCode",
        "eventClassifierCode",
        "eventDateTime",
    ]
}
_START = datetime(2020, 1, 1, tzinfo=UTC)


def import_dcsa(path: Path, ports: Ports, staged: StagedImport) -> None:
    data = _respelt(read_json(path))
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
            ships[known_as or object()].append(_stops(calls, place, ports, left_out, staged))
    used = 0
    for name, ships in vessels.items():
        voyages = [_joined(pieces, left_out) for pieces in ships.values()]
        stops = usual_rotation(name, voyages, path.name, staged)
        if not any(stop.arrives is not None or stop.departs is not None for stop in stops):
            staged.doubt(f"{path.name} has no voyage with times for {{}}, which was left out.", name)
            continue
        if not is_closed(stops):
            staged.doubt(
                "No ship of {} returns to its first port in the period. Check that the loop is whole.", name
            )
        add_service(name, stops, Terms(interval=weeks_between(name, stops, voyages, staged)), ports, staged)
        used += len(stops)
    if not used:
        raise refusal(path.name, "No service has a voyage with times.", "Ask for a longer period.")
    left_out["Not the voyage that stands for its service"] = read - used - left_out.total()
    reasons = [LeftOut(why, count, 0, ()) for why, count in left_out.items() if count]
    staged.tallies.append(
        Tally(path.name, "a DCSA schedule, a row for each call", read, None, used, None, reasons)
    )
    staged.assume("A DCSA call has its planned times, or else its estimated or actual ones.")


def _respelt(data: Any) -> Any:
    if isinstance(data, dict):
        return {_KEYS.get(key.lower().replace("_", ""), key): _respelt(value) for key, value in data.items()}
    return list(map(_respelt, data)) if isinstance(data, list) else data


def _malformed(place: str, key: str) -> InputError:
    return refusal(place, f"Its {key} is missing, or not as DCSA specifies it.", "Export the schedule again.")


def _records(parent: dict[str, Any], key: str, place: str) -> list[dict[str, Any]]:
    records = parent.get(key) or []
    if not (isinstance(records, list) and all(isinstance(record, dict) for record in records)):
        raise _malformed(place, key)
    return records


def _stops(
    calls: list[dict[str, Any]], vessel: str, ports: Ports, left_out: Counter[str], staged: StagedImport
) -> list[Stop]:
    """An omitted call keeps its place in the rotation, and its planned times. An extra one has no place."""
    stops: list[Stop] = []
    for number, call in enumerate(calls, 1):
        place, codes = f"{vessel}, call {number}", call.get("statusCodes") or []
        if not isinstance(codes, list | str):
            raise _malformed(place, "statusCodes")
        codes = [call.get("statusCode"), *([codes] if isinstance(codes, str) else codes)]
        statuses = {str(code).upper() for code in codes if code}
        if "ADHO" in statuses:
            left_out["An ad hoc call"] += 1
            if stops:
                stops[-1].is_exception = True
            continue
        location = call.get("location") or call
        if not isinstance(location, dict):
            raise _malformed(place, "location")
        names = [text for key in ("UNLocationCode", "locationName") if (text := as_text(location.get(key)))]
        if not names:
            raise _malformed(place, "UNLocationCode")
        # A terminal may have Canal in its name, and a canal the code of the port at its mouth.
        waypoint = next((name for name in names if canal_at(name)), names[0] * is_waypoint(names[0]))
        if waypoint or str(call.get("isCargoOperationalCall")).lower() == "false":
            left_out["A stop at which no cargo is worked"] += 1
            stops.append(Stop(waypoint or names[0], place, None, None, is_call=False))
            continue
        stamps, classifiers = (
            _records(call, "timestamps", place),
            CLASSIFIERS[: 1 if statuses & NOT_MADE else None],
        )
        arrives, departs = (_time(stamps, event, classifiers, place) for event in ("ARRI", "DEPA"))
        days = [(time - _START).total_seconds() / 86400 if time else None for time in (arrives, departs)]
        stop = Stop(ports.name(names[0], place), place, days[0], days[1], is_exception=bool(statuses))
        if departs:
            stop.weekday, stop.hour = (
                departs.weekday(),
                departs.hour + departs.minute / 60 + departs.second / 3600,
            )
        stops.append(stop)
    return calls_among(stops, staged)


def _time(
    stamps: list[dict[str, Any]], event: str, classifiers: Sequence[str], place: str
) -> datetime | None:
    texts = {
        str(s.get("eventClassifierCode")).upper(): s.get("eventDateTime")
        for s in stamps
        if str(s.get("eventTypeCode")).upper() == event
    }
    if not (text := next(filter(None, map(texts.get, classifiers)), None)):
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
                stops[-1].departs, stops[-1].weekday, stops[-1].hour = stop.departs, stop.weekday, stop.hour
            stops[-1].canals = stop.canals
    return stops

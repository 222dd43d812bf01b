"""From a rotation's timed calls to the rows of Services and Calls, or of Feeders."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from jcap_model.case import Call, Service
from jcap_model.case.names import WEEKDAYS, name_key
from jcap_model.case.partner_records import BUY
from jcap_model.errors import refusal
from jcap_model.network.timetable import Timetable, timetable, weeks_for
from jcap_model.words import counted
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.schedules.open_legs import extra_weeks
from jcap_xl.importing.schedules.stops import Stop, days_until, is_closed, to_the_second
from jcap_xl.importing.schedules.terms import FEEDER, OWN, SHARED, SLOTS, Terms
from jcap_xl.importing.staging import Row, StagedImport, Total


def add_service(service: str, stops: list[Stop], terms: Terms, ports: Ports, staged: StagedImport) -> None:
    first = stops[0]
    if len({stop.port for stop in stops}) < 2:
        raise refusal(
            first.place, f"{service} calls at only one port.", "Give its whole rotation, or remove it."
        )
    if name_key(service) in staged.scheduled:
        raise refusal(
            first.place, f"The service {service} is in two of the tables.", "Keep one, or rename one."
        )
    staged.scheduled.add(name_key(service))
    old = next((row for row in staged.workbook.get("services", ()) if _is(row, service)), {})
    interval = terms.interval or old.get("interval_weeks") or 1
    legs, calls = _calls(service, stops, terms.ships and terms.ships * interval, ports, staged)
    days = to_the_second(sum(call.dwell_days + (call.sailing_days or 0) for call in calls))
    if (
        terms.ships
        and not terms.interval
        and weeks_for(days) > terms.ships
        and not weeks_for(days) % terms.ships
    ):
        terms = replace(terms, interval=(interval := weeks_for(days) // terms.ships))
        words = "By their ships and round trips, these do not sail every week: {}."
        staged.doubt(words, f"{service} (every {interval} weeks)")
    times = timetable(
        Service(service=service, calls=calls, interval_weeks=interval, departure_hour=first.hour)
    )
    _check(service, legs, times, days, terms, staged)
    staged.count(Total.SERVICES, 1)
    staged.tables.setdefault("services", [])
    staged.tables.setdefault("calls", [])
    if terms.operator == FEEDER:
        _add_feeders(service, legs, times, terms, staged)
        return
    if terms.operator:
        staged.count(
            Total.SHIPS, terms.our_ships if terms.our_ships is not None else terms.ships or times.ships
        )
    else:
        staged.count(Total.SHIPS, times.ships if old.get("our_ships") is None else old["our_ships"])
    # A service that may choose its number of ships takes its sailing days from the miles.
    chooses = bool(old.get("ships")) and terms.operator != SLOTS
    if chooses:
        staged.assume("With allowed numbers of ships, {} gets no sailing days.", service)
    for number, (stop, call) in enumerate(zip(legs, calls, strict=True), 1):
        row: Row = {"service": service, "call": number, "port": call.port, "dwell_days": call.dwell_days}
        row["sailing_days"] = None if chooses else call.sailing_days
        row |= {key: value for key in ("miles", "canals") if (value := getattr(stop, key))}
        staged.tables["calls"].append(row)
    day = None if first.weekday is None else WEEKDAYS[first.weekday]
    row = {"service": service, "departure_hour": first.hour} | ({"current_departure_day": day} if day else {})
    row |= {"interval_weeks": terms.interval} if terms.interval else {}
    if terms.ships or chooses or old.get("current_ships") is not None:
        row["current_ships"] = times.ships
    staged.tables["services"].append(row | _our_part(service, terms, day, old, staged))


def _is(row: Row, service: str) -> bool:
    return name_key(row["service"] or "") == name_key(service)


def _calls(
    service: str, stops: list[Stop], weeks: int | None, ports: Ports, staged: StagedImport
) -> tuple[list[Stop], tuple[Call, ...]]:
    """The stops without the return, and their calls. `weeks` are the round trip's, if the file gives them."""
    first = stops[0]
    *calls, back = stops if is_closed(stops) else [*stops, None]
    if back and first.arrives is None and back.arrives is not None and first.departs is not None:
        # The stay at the first port is then the last row's, or else what fills up the week.
        left = back.departs
        stay = days_until(back.arrives, first.departs) if left is None else left - back.arrives
        calls[0] = first = replace(first, arrives=first.departs - stay)
    times = [_times(stop) for stop in calls if stop]
    if back is None:
        calls[-1] = replace(stops[-1], is_open=True)
        home = times[-1][1] + days_until(times[-1][1], times[0][0])
    else:
        home = _times(replace(back, departs=back.arrives))[0]
    legs = [stop for stop in calls if stop]
    sailing = [to_the_second(end - start) for (_, start), (end, _) in pairwise([*times, (home, home)])]
    for stop, days in zip([*legs[1:], stops[-1]], sailing, strict=True):
        if days < 0:
            cause = f"The ship arrives at {stop.port} before it has left the port before."
            raise refusal(stop.place, cause, "Correct the times, or put the calls in the order sailed.")
    extra = extra_weeks(service, legs, sailing, home - times[0][0], weeks, ports, staged)
    return legs, tuple(
        Call(
            port=stop.port,
            dwell_days=to_the_second(leaves - arrives),
            sailing_days=to_the_second(days + 7 * more),
        )
        for stop, (arrives, leaves), days, more in zip(legs, times, sailing, extra, strict=True)
    )


def _times(stop: Stop) -> tuple[float, float]:
    if stop.arrives is None or stop.departs is None:
        missing = "arrival" if stop.arrives is None else "departure"
        raise refusal(stop.place, f"The call at {stop.port} has no {missing}.", "Fill it in.")
    arrives, departs = to_the_second(stop.arrives), to_the_second(stop.departs)
    if departs < arrives:
        raise refusal(stop.place, f"The ship leaves {stop.port} before it arrives.", "Correct the times.")
    return arrives, departs


def _check(
    service: str, legs: Sequence[Stop], times: Timetable, days: float, terms: Terms, staged: StagedImport
) -> None:
    """The loop as JCAP will sail it must have the file's ships and weekdays."""
    if days != times.round_trip:
        words = "Ships wait out the rest of the week, where the round trip is not whole weeks: {}."
        staged.doubt(words, f"{service} takes {days:.8g} days")
    if terms.ships and terms.ships != times.ships:
        words = "The times do not fit the number of ships, and the times count: {}."
        staged.doubt(words, f"{service} has {counted(terms.ships, 'ship')}, and needs {times.ships}")
    for stop, day in zip(legs, times.leaves, strict=True) if legs[0].weekday is not None else ():
        if stop.weekday not in (None, ((legs[0].weekday or 0) + day) % 7):
            words = (
                "A loop keeps the clock of its first port, so these leave on another weekday than "
                "locally: {}."
            )
            staged.doubt(words, f"{service} at {stop.port}")


def _our_part(service: str, terms: Terms, day: str | None, old: Row, staged: StagedImport) -> Row:
    if (terms.operator == SLOTS) or (not terms.operator and old.get("our_ships") == 0):
        if terms.operator:
            _add_deal(service, terms, staged)
        # Any ship type or choice would be a fault.
        cleared = dict.fromkeys(("our_slots", "ship_types", "current_ship_type", "ships"))
        return {"our_ships": 0} | cleared | ({"departure_days": (day,)} if day else {})
    row: Row = {"current_ship_type": name} if (name := _ship_type(terms, staged)) else {}
    if terms.operator in (OWN, SHARED):
        row["our_ships"] = terms.our_ships if terms.operator == SHARED else None
    if terms.slots is not None or terms.operator == OWN:
        row["our_slots"] = terms.slots
    if terms.price is not None:
        staged.doubt(
            "We have ships on {}, so its slot price was not used. Put any deal on Slot deals.", service
        )
    return row


def _ship_type(terms: Terms, staged: StagedImport) -> str | None:
    """A class that is new gets a row for the analyst to complete, if the service cannot do without it."""
    if not terms.vessel_class:
        return None
    if known := staged.names("ship_types", "ship_type").find(terms.vessel_class):
        return known
    if terms.operator != SHARED and staged.workbook.get("ship_types"):
        staged.doubt("Ship types has no {}.", terms.vessel_class)
        return None
    size = re.fullmatch(r"(?i)(\d{3,5}) ?teu", terms.vessel_class.replace(",", ""))
    row = {"ship_type": terms.vessel_class} | ({"capacity": int(size[1])} if size else {})
    staged.additions.setdefault("ship_types", []).append(row)
    return terms.vessel_class


def _add_deal(service: str, terms: Terms, staged: StagedImport) -> None:
    """A signed deal. The workbook's one purchase on the whole loop is the same deal, whatever its name."""
    bought = [
        row for row in staged.workbook.get("slot_deals", ()) if _is(row, service) and row["side"] == BUY
    ]
    own = [row for row in bought if row["deal"] == f"{service} slots"] or bought
    if len(own) > 1 or (own and own[0]["from_call"]):
        staged.doubt(
            "Slot deals has purchases of your own on {}, so the file's slots and price were not used.",
            service,
        )
        return
    row: Row = {"deal": own[0]["deal"] if own else f"{service} slots", "service": service, "side": BUY}
    row |= {
        key: value for key, value in (("price", terms.price), ("plugs", terms.plugs)) if value is not None
    }
    row |= (
        {} if terms.slots is None else dict.fromkeys(("min_slots", "max_slots", "current_slots"), terms.slots)
    )
    staged.additions.setdefault("slot_deals", []).append(row)


def _add_feeders(
    service: str, legs: Sequence[Stop], times: Timetable, terms: Terms, staged: StagedImport
) -> None:
    """A link for each pair of its ports, by the quickest ride."""
    rides: dict[tuple[str, str], tuple[int, int]] = {}
    for board, start in enumerate(legs):
        for alight, end in enumerate(legs):
            if start.port != end.port:
                ride = (
                    times.arrives[alight] - times.leaves[board] + times.round_trip * (0 < alight < board),
                    board,
                )
                rides[start.port, end.port] = min(ride, rides.get((start.port, end.port), ride))
    for (origin, destination), (days, board) in rides.items():
        row: Row = {
            "feeder": f"{service} {origin}-{destination}",
            "origin": origin,
            "destination": destination,
        }
        row |= {"days": days} | (
            {} if (day := legs[board].weekday) is None else {"departure_days": (WEEKDAYS[day],)}
        )
        row |= {
            key: value
            for key, value in (("laden_rate", terms.price), ("capacity", terms.slots))
            if value is not None
        }
        staged.tables.setdefault("feeders", []).append(row)
    if times.interval > 1:
        staged.doubt("A feeder sails every week in JCAP, though {} does not.", service)
    if terms.slots and len(legs) > 2:
        staged.doubt("Each link of {} has all its slots, though they share one ship.", service)

"""From timed calls to a weekly service: its usual rotation, and each leg's days at sea."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from jcap_model.case.names import WEEKDAYS
from jcap_model.errors import refusal
from jcap_model.network.sea_routes import sea_route
from jcap_model.network.timetable import weeks_for
from jcap_model.words import counted
from jcap_xl.importing.cargo.demand import answered_number
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.staging import Row, StagedImport

# Knots. No liner is scheduled to sail faster, or slower except on a short leg.
SLOWEST, FASTEST = 8, 25
MOST_WEEKS_A_LEG = 8
SECONDS_A_DAY = 86_400


@dataclass
class Stop:
    """Times are in days, on one clock. `weekday` is that of the departure, in the port's own time.

    `miles`, `canals` and `sea_days` are those to the next stop. With `is_open`, the next arrival may be
    any whole number of weeks later than it says.
    """

    port: str
    place: str
    arrives: float | None
    departs: float | None
    weekday: int | None = None
    miles: float | None = None
    canals: tuple[str, ...] = ()
    sea_days: Sequence[float] = ()
    is_open: bool = False
    is_exception: bool = False


def to_the_second(days: float) -> float:
    """Schedules are read to the second. Decimals of a day would not add up to whole days and weeks."""
    return round(days * SECONDS_A_DAY) / SECONDS_A_DAY


def days_until(now: float, weekly: float) -> float:
    """Days from `now` to the next weekly repeat of the time `weekly`. It may be 0."""
    return to_the_second(weekly - now) % 7


def usual_rotation(
    service: str, voyages: Sequence[list[Stop]], place: str, staged: StagedImport
) -> list[Stop]:
    """The most common complete rotation, with its most common times. A closed one is preferred."""
    loops = [loop for stops in voyages for loop in _loops(stops)]
    widest = [{stop.port for stop in loop} for loop in loops]
    # A voyage that is cut short can look like a small loop, as B, C, B within A, B, C, B, A.
    parts = [stops for stops in voyages if any({stop.port for stop in stops} < ports for ports in widest)]
    kinds: dict[tuple[str, ...], list[list[Stop]]] = defaultdict(list)
    for loop in [loop for loop in loops if loop not in parts] or [v for v in voyages if len(v) > 1]:
        ports = [stop.port for stop in loop[: -1 if is_closed(loop) else None]]
        kinds[min(tuple(ports[at:] + ports[:at]) for at in range(len(ports)))].append(loop)
    if not kinds:
        return []
    scores = {key: (len(alike), sum(map(_is_regular, alike))) for key, alike in kinds.items()}
    best = {"-".join(key): kinds[key] for key in kinds if scores[key] == max(scores.values())}
    chosen = next(iter(best))
    if len(best) > 1:
        chosen = staged.answers.ask(
            service, place, f"{service} sails these rotations equally often. Which is it?", *best
        )
    alike = best[chosen]
    timed = [loop for loop in alike if _is_regular(loop)] or [min(alike, key=_gaps)]
    timings = Counter(map(_timing, timed))
    usual = max(timed, key=lambda loop: (timings[_timing(loop)], -_off_whole_weeks(loop)))
    if (count := sum(map(len, kinds.values()))) > 1:
        staged.assume(
            f"{service} has the rotation of {len(alike)} of its {count} voyages, "
            f"with their most common times."
        )
    return usual


def is_closed(stops: Sequence[Stop]) -> bool:
    return len(stops) > 2 and stops[0].port == stops[-1].port


def _loops(stops: list[Stop]) -> Iterator[list[Stop]]:
    """A loop ends where its first leg comes round again, since a port may be called at twice."""
    legs = list(pairwise(stop.port for stop in stops))
    at, last = 0, []
    while at < len(legs):
        if legs[at] in legs[at + 1 :]:
            end = legs.index(legs[at], at + 1)
            yield stops[at : end + 1]
            at, last = end, legs[at:end]
        elif legs[at:] == last or (not at and is_closed(stops)):
            yield stops[at:]
            return
        else:
            at += 1


def _gaps(loop: list[Stop]) -> int:
    return sum(stop.departs is None for stop in loop[:-1]) + sum(stop.arrives is None for stop in loop[1:])


def _is_regular(loop: list[Stop]) -> bool:
    return not _gaps(loop) and not any(stop.is_exception for stop in loop)


def _timing(loop: list[Stop]) -> tuple[object, ...]:
    start = loop[0].departs or 0
    times = (
        round((time or start) - start, 3) for stop in loop[1:-1] for time in (stop.arrives, stop.departs)
    )
    return loop[0].port, loop[0].weekday, round((loop[-1].arrives or start) - start, 3), *times


def _off_whole_weeks(loop: list[Stop]) -> float:
    days = (loop[-1].arrives or 0) - (loop[0].arrives or 0)
    return round(abs(days - 7 * round(days / 7)), 3)


def add_service(
    service: str, stops: list[Stop], ports: Ports, staged: StagedImport, ships: float | None = None
) -> Row:
    """Returns its row for the Services sheet."""
    first = stops[0]
    if len({stop.port for stop in stops}) < 2:
        raise refusal(
            first.place, f"{service} calls at only one port.", "Give its whole rotation, or remove it."
        )
    if any(row["service"].casefold() == service.casefold() for row in staged.tables.get("services", ())):
        raise refusal(
            first.place, f"The service {service} is in two of the tables.", "Keep one, or rename one."
        )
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
    weeks = _extra_weeks(service, legs, sailing, home - times[0][0], ships, ports, staged)
    round_trip = to_the_second(home - times[0][0] + 7 * sum(weeks))
    if round_trip % 7:
        staged.doubt(
            f"{service} takes {round_trip:.8g} days, no whole number of weeks. Its ships wait out the rest."
        )
    for number, stop in enumerate(legs):
        row = {"service": service, "call": number + 1, "port": stop.port}
        row["dwell_days"] = to_the_second(times[number][1] - times[number][0])
        row["sailing_days"] = to_the_second(sailing[number] + 7 * weeks[number])
        row |= {"miles": stop.miles} if stop.miles else {}
        row |= {"canals": ", ".join(stop.canals)} if stop.canals else {}
        staged.tables.setdefault("calls", []).append(row)
    today = None if first.weekday is None else WEEKDAYS[first.weekday]
    row = {"service": service, "current_departure_day": today, "current_ships": weeks_for(round_trip)}
    staged.tables.setdefault("services", []).append(row)
    return row


def _times(stop: Stop) -> tuple[float, float]:
    if stop.arrives is None or stop.departs is None:
        missing = "arrival" if stop.arrives is None else "departure"
        raise refusal(stop.place, f"The call at {stop.port} has no {missing}.", "Fill it in.")
    arrives, departs = to_the_second(stop.arrives), to_the_second(stop.departs)
    if departs < arrives:
        raise refusal(stop.place, f"The ship leaves {stop.port} before it arrives.", "Correct the times.")
    return arrives, departs


def _extra_weeks(
    service: str,
    legs: list[Stop],
    sailing: list[float],
    least: float,
    ships: float | None,
    ports: Ports,
    staged: StagedImport,
) -> list[int]:
    """The whole weeks to add to each leg. `least` is the round trip with none."""
    ends = [(stop, legs[(at + 1) % len(legs)].port) for at, stop in enumerate(legs)]
    keys = [f"{service} leg {at + 1}" for at in range(len(legs))]
    options = [
        range(MOST_WEEKS_A_LEG)
        if stop.is_open and staged.answers.given(key)
        else _possible_extra_weeks(stop, to, days, ports)
        for (stop, to), days, key in zip(ends, sailing, keys, strict=True)
    ]
    spare = None if not ships else round(ships) - weeks_for(least)
    weeks: list[int] = []
    for (stop, to), days, key in zip(ends, sailing, keys, strict=True):
        here, *later = options[len(weeks) :]
        if spare is not None and stop.is_open:
            low, high = (spare - sum(weeks) - sum(map(end, later)) for end in (max, min))
            here = [more for more in here if low <= more <= high] or here
        if len(here) > 1 or (stop.is_open and staged.answers.given(key)):
            choices = [f"{days + 7 * more:.4g}" for more in here]
            text = (
                f"The times fix the leg from {stop.port} to {to} only to within whole weeks. "
                f"How many days is it"
            )
            text += f": {', '.join(choices[:4])}{' or more' * (len(choices) > 4)}?"
            said = answered_number(
                staged.answers.ask(key, stop.place, text, *choices, is_open=True), stop.place, 365
            )
            if abs(said - days - 7 * (more := round((said - days) / 7))) >= 1 or more < 0:
                raise refusal(stop.place, f"A leg of {said:g} days does not fit the times.", text)
            here = [more]
        elif stop.is_open:
            staged.assume(
                f"{service}: {stop.port} to {to} takes {counted(round(days + 7 * here[0], 2), 'day')}, "
                "as a week more or less would not fit its distance, days at sea or number of ships."
            )
        weeks.append(here[0])
    return weeks


def _possible_extra_weeks(stop: Stop, to: str, days: float, ports: Ports) -> Sequence[int]:
    if not stop.is_open:
        return [0]
    weeks = range(MOST_WEEKS_A_LEG)
    if stated := [more for more in weeks if any(abs(days + 7 * more - said) < 1 for said in stop.sea_days)]:
        return stated
    shortest = longest = stop.miles
    if not shortest and (start := ports.position(stop.port)) and (end := ports.position(to)):
        ways = [
            way.miles for canals in ((), ("Suez",), ("Panama",)) if (way := sea_route(start, end, canals))
        ]
        shortest, longest = min(ways, default=None), ways[0] if ways else None
    if not (shortest and longest):
        return weeks
    in_time = [more for more in weeks if shortest <= FASTEST * 24 * (days + 7 * more)]
    return [more for more in in_time if longest >= SLOWEST * 24 * (days + 7 * more)] or in_time[:1] or weeks

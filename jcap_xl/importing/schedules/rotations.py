"""From several voyages to a service's usual rotation, and the weeks between its sailings."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from jcap_model.errors import refusal
from jcap_xl.importing.questions import answered_number
from jcap_xl.importing.schedules.stops import Stop, is_closed
from jcap_xl.importing.staging import StagedImport

LONGEST_INTERVAL = 13


def usual_rotation(
    service: str, voyages: Sequence[list[Stop]], place: str, staged: StagedImport
) -> list[Stop]:
    """The most common whole rotation, with its most common times. Never a part of the loop."""
    voyages = [stops for stops in voyages if len(stops) > 1]
    loops = [loop for stops in voyages for loop in _loops(stops) if not _is_part(loop, voyages)]
    loops = loops or _pieced_together(voyages) or _unclosed(service, voyages, place)
    kinds: dict[tuple[str, ...], list[list[Stop]]] = defaultdict(list)
    for loop in loops:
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
    if len(loops) > 1:
        words = "These have their most common rotation and times: {}."
        staged.assume(words, f"{service} ({len(alike)} of {len(loops)} voyages)")
    return usual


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


def _is_part(loop: list[Stop], voyages: Sequence[list[Stop]]) -> bool:
    """A voyage that is cut short can look like a small loop, as B, C, B within A, B, C, B, A.

    Then the ships that sail its last leg go on to somewhere other than its second port.
    """
    onward = {
        stops[end + 1].port for stops in voyages for end in _ends_of_leg(stops, loop) if end + 1 < len(stops)
    }
    before = {stops[end - 2].port for stops in voyages for end in _ends_of_leg(stops, loop[:2]) if end > 1}
    return bool(onward and loop[1].port not in onward) or bool(before and loop[-2].port not in before)


def _ends_of_leg(stops: Sequence[Stop], other: Sequence[Stop]) -> list[int]:
    """Where these stops have just sailed the last leg of the `other`."""
    leg = other[-2].port, other[-1].port
    return [at for at, (a, b) in enumerate(pairwise(stops), 1) if (a.port, b.port) == leg]


def _pieced_together(voyages: Sequence[list[Stop]]) -> list[list[Stop]]:
    """A period shorter than the loop has a part of it for each ship. Parts that share a leg are joined."""
    for first in voyages:
        chain = list(first)
        for _ in voyages:
            onward = [(stops, end) for stops in voyages for end in _ends_of_leg(stops, chain)]
            stops, end = max(onward, key=lambda each: len(each[0]) - each[1])
            times = chain[-1].arrives, stops[end].arrives
            if end + 1 == len(stops) or times[0] is None or times[1] is None:
                break
            shift = 7 * round((times[0] - times[1]) / 7)
            chain[-1:] = [_later(stop, shift) for stop in stops[end:]]
            if loops := [loop for loop in _loops(chain) if not _is_part(loop, voyages)]:
                return loops[:1]
    return []


def _later(stop: Stop, days: float) -> Stop:
    arrives, departs = (None if time is None else time + days for time in (stop.arrives, stop.departs))
    return replace(stop, arrives=arrives, departs=departs)


def _unclosed(service: str, voyages: Sequence[list[Stop]], place: str) -> list[list[Stop]]:
    """Voyages that list the rotation once each, without the return."""
    ports = {stop.port for stops in voyages for stop in stops}
    whole = [stops for stops in voyages if {stop.port for stop in stops} == ports and not is_closed(stops)]
    if voyages and not whole:
        cause = f"No voyage of {service} in the period is whole, and their parts do not join into a loop."
        raise refusal(place, cause, "Ask for a period that is longer than the round trip.")
    return whole


def weeks_between(
    service: str, loop: list[Stop], voyages: Sequence[list[Stop]], staged: StagedImport
) -> int | None:
    """The sailing interval, if the ships sail some leg of the loop more than once."""
    gaps: list[int] = []
    for leg in pairwise(loop):
        times = [stops[end - 1].departs for stops in voyages for end in _ends_of_leg(stops, leg)]
        if len(_ends_of_leg(loop, leg)) == 1 and leg[0].is_dated:
            gaps += [
                round((b - a) / 7) for a, b in pairwise(sorted(time for time in times if time is not None))
            ]
    sailed = sum(len(list(_loops(stops))) for stops in voyages)
    if not any(gaps) or (len(voyages) == 1 and sailed < 2):
        return None
    round_trip = (
        (loop[-1].arrives or 0) - (loop[0].arrives or 0) if is_closed(loop) and loop[0].arrives else 0
    )
    weeks = math.gcd(*gaps, round(round_trip / 7))
    if len(voyages) == 1 and weeks > 2:
        text = (
            f"{service} has one ship here, which comes round every {weeks} weeks. How many weeks apart "
            "are all its sailings?"
        )
        answer = staged.answers.ask(f"{service} interval", loop[0].place, text, "1", is_open=True)
        return round(answered_number(answer, loop[0].place, LONGEST_INTERVAL)) or 1
    if weeks > 1:
        words = (
            "By the gaps between their voyages, these do not sail every week: {}. Are all their ships "
            "in the file?"
        )
        staged.doubt(words, f"{service} (every {weeks} weeks)")
    return weeks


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

"""How many whole weeks a leg takes, where weekdays or a missing last row leave that open."""

from __future__ import annotations

from collections.abc import Sequence

from jcap_model.errors import refusal
from jcap_model.network.sea_routes import sea_route
from jcap_model.network.timetable import weeks_for
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.questions import answered_number
from jcap_xl.importing.schedules.stops import Stop
from jcap_xl.importing.staging import StagedImport

# Knots. No liner is scheduled to sail faster, or slower except on a short leg.
SLOWEST, FASTEST = 8, 25
MOST_WEEKS_A_LEG = 8


def extra_weeks(
    service: str,
    legs: list[Stop],
    sailing: list[float],
    least: float,
    total: int | None,
    ports: Ports,
    staged: StagedImport,
) -> list[int]:
    """The weeks to add to each leg. `least` is the round trip with none, and `total` its weeks if known."""
    ends = [(stop, legs[(at + 1) % len(legs)].port) for at, stop in enumerate(legs)]
    keys = [f"{service} leg {at + 1}" for at in range(len(legs))]
    scopes = [f"{stop.port} to {to}, {days:.3g} days" for (stop, to), days in zip(ends, sailing, strict=True)]
    answered = [
        stop.is_open and staged.answers.given(key, scope)
        for stop, key, scope in zip(legs, keys, scopes, strict=True)
    ]
    options = [
        range(MOST_WEEKS_A_LEG) if said else _possible_extra_weeks(stop, to, days, ports)
        for (stop, to), days, said in zip(ends, sailing, answered, strict=True)
    ]
    spare = None if not total else total - weeks_for(least)
    weeks: list[int] = []
    for (stop, to), days, key, scope in zip(ends, sailing, keys, scopes, strict=True):
        here, *later = options[len(weeks) :]
        if spare is not None and stop.is_open:
            low, high = (spare - sum(weeks) - sum(map(end, later)) for end in (max, min))
            here = [more for more in here if low <= more <= high] or here
        if len(here) > 1 or answered[len(weeks)]:
            choices = [f"{days + 7 * more:.4g}" for more in here]
            text = (
                f"The times fix the leg from {stop.port} to {to} only to within whole weeks. "
                f"How many days is it"
            )
            text += f": {', '.join(choices[:4])}{' or more' * (len(choices) > 4)}?"
            said = answered_number(
                staged.answers.ask(key, stop.place, text, *choices, is_open=True, scope=scope),
                stop.place,
                365,
            )
            if abs(said - days - 7 * (more := round((said - days) / 7))) >= 1 or more < 0:
                raise refusal(stop.place, f"A leg of {said:g} days does not fit the times.", text)
            here = [more]
        elif stop.is_open and here[0]:
            words = "These legs take over a week, as their distance, days at sea or ships show: {}."
            staged.assume(words, f"{service} from {stop.port} to {to} ({days + 7 * here[0]:.3g} days)")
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

"""A ship's timed stops, of which only those that work cargo are calls."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from jcap_xl.importing.staging import StagedImport

SECONDS_A_DAY = 86_400
_CANALS = {
    "Suez": r"suez ?(?:canal|kanal)|canal de suez|EGSUC|EGSCN",
    "Panama": r"panama ?(?:canal|kanal)|canal de panam.|PAPCN",
}
_WAYPOINT = re.compile(
    r"(?i).*(?:canal|kanal|\bstraits?|\bpassage|\bway ?point|\bpilot(?: station)?|\banchorage|\btransit)\b.*"
    r"|(?:via )?(?:(?:cape (?:of )?)?good hope|cape horn|cogh|bosp?h?orus|dardanelles|DECKL)\b.*"
)


@dataclass
class Stop:
    """Times are in days, on one clock. `weekday` and `hour` are the departure's, in local time.

    `miles`, `canals` and `sea_days` are those to the next stop. With `is_open`, the next arrival may be
    any whole number of weeks later than it says.
    """

    port: str
    place: str
    arrives: float | None
    departs: float | None
    weekday: int | None = None
    hour: float = 0
    miles: float | None = None
    canals: tuple[str, ...] = ()
    sea_days: Sequence[float] = ()
    is_open: bool = False
    is_dated: bool = True
    is_exception: bool = False
    is_call: bool = True


def to_the_second(days: float) -> float:
    """Schedules are read to the second. Decimals of a day would not add up to whole days and weeks."""
    return round(days * SECONDS_A_DAY) / SECONDS_A_DAY


def days_until(now: float, weekly: float) -> float:
    """Days from `now` to the next weekly repeat of the time `weekly`. It may be 0."""
    return to_the_second(weekly - now) % 7


def is_closed(stops: Sequence[Stop]) -> bool:
    return len(stops) > 2 and stops[0].port == stops[-1].port


def is_waypoint(name: str) -> bool:
    return bool(canal_at(name) or _WAYPOINT.fullmatch(name))


def canal_at(name: str) -> str | None:
    return next((canal for canal, names in _CANALS.items() if re.search(rf"(?i)\b(?:{names})\b", name)), None)


def calls_among(stops: Sequence[Stop], staged: StagedImport) -> list[Stop]:
    """The time, miles and canal of any other stop join the leg that it is on."""
    calls = [stop for stop in stops if stop.is_call]
    leg = calls[-1] if calls else None
    for stop in stops:
        if stop.is_call:
            leg = stop
        elif leg:
            canal = canal_at(stop.port)
            leg.canals += (canal,) if canal and canal not in leg.canals else ()
            leg.miles, leg.sea_days = leg.miles + stop.miles if leg.miles and stop.miles else None, ()
            staged.assume("No cargo is worked at {}, so the time there counts as sailing.", stop.port)
    return calls

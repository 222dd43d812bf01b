"""Follow one container along a path, to find its waits, transit time and costs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from jcap_model.case import WEEKDAYS, Case
from jcap_model.network import costs
from jcap_model.network.service_options import OptionMaker
from jcap_model.network.timetable import waiting_days
from jcap_model.plan.choices import option_as_stated
from jcap_model.plan.decisions import Choice, Ride


@dataclass(frozen=True, slots=True)
class Journey:
    """Costs are for one TEU. `ports` runs from origin to destination; `legs` count calls from 0."""

    ports: tuple[str, ...]
    legs: tuple[tuple[str, int], ...]
    waits: tuple[int, ...]
    transit_days: int
    handling: float
    storage: float
    sailing: float

    @property
    def cost(self) -> float:
        return self.handling + self.storage + self.sailing


class Deployment:
    """A case's services with their weekdays and ships chosen."""

    def __init__(self, case: Case, choices: Iterable[Choice]) -> None:
        chosen = {choice.service: choice for choice in choices}
        self.settings = case.settings
        self.ports = {port.port: port for port in case.ports}
        self.services = {service.service: service for service in case.services}
        maker = OptionMaker(case)
        self.options = {
            name: option_as_stated(maker, service, chosen[name]) for name, service in self.services.items()
        }
        self.timetables = {
            name: option.timetable for name, option in self.options.items() if option.timetable
        }
        self.first_days = {name: WEEKDAYS.index(chosen[name].departure_day) for name in self.timetables}
        self._journeys: dict[tuple[tuple[Ride, ...], str | None], Journey] = {}
        self._legs: dict[tuple[Ride, ...], tuple[tuple[tuple[str, int], ...], float]] = {}

    def journey(self, rides: Iterable[Ride], day: str | None) -> Journey:
        """The journey of a laden box collected on `day`, or of an empty if `day` is None."""
        key = tuple(rides), day
        if key not in self._journeys:
            self._journeys[key] = self._follow(*key)
        return self._journeys[key]

    def _follow(self, rides: tuple[Ride, ...], day: str | None) -> Journey:
        laden = day is not None
        clock = start = WEEKDAYS.index(day) if day else 0
        ports: list[str] = []
        waits: list[int] = []
        handling = storage = 0.0
        for name, board, alight in rides:
            calls, times = self.services[name].calls, self.timetables[name]
            port = self.ports[calls[board - 1].port]
            at_origin = not ports
            if at_origin:
                ports.append(port.port)
                handling += costs.terminal_handling(port, laden)
            else:
                handling += costs.transshipment_handling(port, laden)
            least = 1 if at_origin else int(port.min_connection_days)
            waits.append(waiting_days(clock, self.first_days[name] + times.leaves[board - 1], least))
            clock += waits[-1] + times.ride_days(board - 1, alight - 1)
            if laden:
                storage += costs.storage(self.settings, port, waits[-1], at_origin)
            ports.append(calls[alight - 1].port)
        handling += costs.terminal_handling(self.ports[ports[-1]], laden)
        legs, sailing = self._at_sea(rides)
        return Journey(tuple(ports), legs, tuple(waits), clock - start, handling, storage, sailing)

    def _at_sea(self, rides: tuple[Ride, ...]) -> tuple[tuple[tuple[str, int], ...], float]:
        """The legs and their cost, which are the same for every day's cargo."""
        if rides not in self._legs:
            times = self.timetables
            legs = [(name, leg) for name, on, off in rides for leg in times[name].legs(on - 1, off - 1)]
            sailing = [self.options[name].teu_day_cost * times[name].sailing_days[leg] for name, leg in legs]
            self._legs[rides] = tuple(legs), sum(sailing, 0.0)
        return self._legs[rides]


def path_in_words(rides: Iterable[Ride], journey: Journey) -> str:
    """Such as `HKG → Route 2 → SIN → Route 1 → SHA`."""
    steps = [f"{ride.service} → {port}" for ride, port in zip(rides, journey.ports[1:], strict=True)]
    return " → ".join([journey.ports[0], *steps])

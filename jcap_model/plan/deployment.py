"""A case's services with their weekdays, ships and slots chosen: the room that they give, and its cost."""

from __future__ import annotations

from collections.abc import Iterable

from jcap_model.case import WEEKDAYS, Case, ShipType
from jcap_model.case.records import allowed_days
from jcap_model.network import fleet
from jcap_model.network.feeders import room_on_sailing
from jcap_model.network.room import Room
from jcap_model.network.service_options import OptionMaker
from jcap_model.network.slot_deals import cost_per_slot, deals_by_service, room_after, sign
from jcap_model.plan.choices import option_as_stated
from jcap_model.plan.decisions import Choice, DealSlots


class Deployment:
    """`timetables` and `first_days` have the services that sail. `slots` has every deal.

    `room` is by service, limit and leg; or by feeder, limit and weekday. `weekly_costs` are by service and
    line of the profit, and negative for slots sold.
    """

    def __init__(self, case: Case, choices: Iterable[Choice], slot_deals: Iterable[DealSlots] = ()) -> None:
        chosen, maker = {choice.service: choice for choice in choices}, OptionMaker(case)
        self.case, self.settings = case, case.settings
        self.ports = {port.port: port for port in case.ports}
        self.services = {service.service: service for service in case.services}
        self.feeders = {feeder.feeder: feeder for feeder in case.feeders}
        self.options = {name: option_as_stated(maker, s, chosen[name]) for name, s in self.services.items()}
        self.timetables = {name: each.timetable for name, each in self.options.items() if each.timetable}
        self.first_days = {
            name: WEEKDAYS.index(chosen[name].departure_day or allowed_days(self.services[name])[0])
            for name in self.timetables
        }
        self.slots = {deal.deal: 0 for deal in case.slot_deals} | dict(slot_deals)
        self.room: dict[str, Room] = {name: option.room for name, option in self.options.items()}
        self.weekly_costs = {name: dict(option.weekly_costs) for name, option in self.options.items()}
        self._add_deals()
        self._add_listed_ships()
        for name, feeder in self.feeders.items():
            self.room[name] = {limit: (most,) * 7 for limit, most in room_on_sailing(feeder).items()}

    def ships_used(self, ship: ShipType) -> int:
        return sum(option.our_ships for option in self.options.values() if option.ship is ship)

    def _add_deals(self) -> None:
        for name, deals in deals_by_service(self.case).items():
            service, costs = self.services[name], self.weekly_costs[name]
            agreed = [(deal, self.slots[deal.deal]) for deal in deals if name in self.timetables]
            self.room[name] = room_after(self.room[name], service, agreed)
            for deal, slots in agreed:
                line = "Slots bought" if sign(deal) > 0 else "Slots sold"
                costs[line] = costs.get(line, 0) + slots * cost_per_slot(deal, service)

    def _add_listed_ships(self) -> None:
        """Any ships of a type may share a loop, so each service pays the mean cost of those in use."""
        self.idle_cost = fleet.cost_if_all_idle(self.case)
        for ship in self.case.ship_types:
            needed = self.ships_used(ship)
            if not needed or not (rows := fleet.in_use(self.case, ship, needed)):
                continue
            self.idle_cost -= 7 * sum(used * each.row.idle_cost for each, used in rows)
            unlisted = needed - sum(used for _, used in rows)
            cost = 7 * (sum(used * each.daily_cost for each, used in rows) + unlisted * ship.daily_cost)
            for name, option in self.options.items():
                if option.ship is ship:
                    self.weekly_costs[name]["Ships"] = cost * option.our_ships / needed

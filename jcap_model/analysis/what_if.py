"""Quick answers for given weekdays and ships, with no search."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd

from jcap_model.case.arguments import check_arguments
from jcap_model.case.lane_key import LaneKey
from jcap_model.case.records import (
    WEEKDAYS,
    Case,
    Lane,
    allowed_days,
    box_of,
    is_partners,
    transshipment_limit,
)
from jcap_model.errors import Finding, InfeasibleError, NoPlanError, refusal
from jcap_model.network.cargo import Cargo
from jcap_model.network.checks.voyages import check_voyages
from jcap_model.network.fleet import listed_ships
from jcap_model.network.graph import Network, Path, Setup
from jcap_model.network.lane_groups import closures
from jcap_model.network.service_options import OptionMaker, ServiceOption, options_on_offer
from jcap_model.plan.choices import choice_of, option_as_stated, option_of
from jcap_model.plan.decisions import Choice
from jcap_model.plan.deployment import Deployment
from jcap_model.plan.journey import Journeys, path_in_words
from jcap_model.plan.tables import frame
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import rides_of
from jcap_model.solver.routing.link_costs import LinkCosts, link_costs
from jcap_model.solver.routing.rounding import in_whole_teu
from jcap_model.solver.routing.router import Router
from jcap_model.solver.routing.shortest_paths import Onward
from jcap_model.words import listed

MOST_PARTIAL_PATHS = 50_000
NO_TIME = "not worked out in the time"


def network_for(
    case: Case, *choice_sets: Sequence[Choice], as_stated: bool = False
) -> tuple[Network, list[Setup]]:
    """A network with just the options of these choices, allowed or not, and their set-ups.

    Only `as_stated` may a ship break a rule of its voyage.
    """
    option_for = option_as_stated if as_stated else option_of
    maker, options, setups = OptionMaker(case), [list[ServiceOption]() for _ in case.services], []
    for choices in choice_sets:
        chosen, days, numbers = by_service(case, choices), [], []
        for service, own in zip(case.services, options, strict=True):
            option = replace(option_for(maker, service, chosen[service.service]), days=tuple(range(7)))
            own += [option] * (option not in own)
            days.append(WEEKDAYS.index(chosen[service.service].departure_day or "Mon"))
            numbers.append(own.index(option))
        setups.append((days, numbers))
    network = Network(case, options)
    return network, [network.setup(*each) for each in setups]


def by_service(case: Case, choices: Sequence[Choice]) -> dict[str, Choice]:
    """A partner's service need have no choice."""
    given = {choice.service: choice for choice in choices}
    partners = (s for s in case.services if is_partners(s))
    chosen = given | {
        s.service: Choice(service=s.service, departure_day=allowed_days(s)[0], ship_type=None)
        for s in partners
    }
    names, ships = [s.service for s in case.services], [ship.ship_type for ship in case.ship_types]
    faults = [f"{name} has no choice" for name in names if name not in chosen]
    faults += [f"there is no service {name}" for name in chosen if name not in names]
    faults += [f"there is no ship type {c.ship_type}" for c in choices if c.ship_type not in (None, *ships)]
    faults += [
        f"there is no weekday {c.departure_day}"
        for c in choices
        if c.ship_type and c.departure_day not in WEEKDAYS
    ]
    faults += [
        f"{c.service} cannot have {c.ships} ships"
        for c in choices
        if c.ship_type and c.ships not in (None, *range(1, 101))
    ]
    faults += [
        f"{c.service} is a partner's, and leaves on {chosen[c.service].departure_day} with their ships"
        for c in choices
        if c.sails and replace(c, ships=None) != replace(chosen[c.service], ships=None)
    ]
    if faults or len(given) < len(choices):
        cause = f"They do not fit the case: {'; '.join(faults) or 'a service has two'}."
        cure = "Give each service one weekday, Mon to Sun, and one of the case's ship types."
        raise refusal("Choices", cause, cure)
    return chosen


def profit_of(case: Case, choices: Sequence[Choice], *, time_limit: float = 5.0) -> float:
    """The profit of the best routing, slots and tenders for these weekdays and ships, allowed or not.

    A ship beyond the fleet list costs its type's daily cost. With weights, plugs or tenders, the figure
    may fall a little short of what `solve` finds for the same choices.
    """
    check_arguments(case=case, time_limit=time_limit)
    check_voyages(case)
    network, (setup,) = network_for(case, choices)
    return routed_profit(Router(Cargo(network)), setup, Clock(time_limit))


def is_quick_to_round(cargo: Cargo) -> bool:
    """On a large network, rounding to whole TEU takes longer than routing, and changes next to nothing."""
    return cargo.batch_count <= PARAMETERS.most_milp_flows // 4


def routed_profit(router: Router, setup: Setup, clock: Clock, is_whole: bool = True) -> float:
    routed = None if clock.over else router.route(setup, clock)
    if routed and not clock.over:
        if routed.stranded:
            cause = f"With them, {routed.stranded:,.0f} contract TEU have no room or no path in time."
            raise InfeasibleError(
                [Finding(place="Choices", cause=cause, cure="Try larger ships or other weekdays.")]
            )
        unlisted = surcharge_for_unlisted_ships(router.network, setup)
        if not is_whole:
            return float(router.network.in_case_money(routed.value)) - unlisted
        # Polishing a large network's weights would take all the time that there is.
        is_slow = len(router.network.limits) > 1 and not is_quick_to_round(router.cargo)
        if whole := in_whole_teu(routed, clock, loss_accepted=1e-4 if is_slow else 1e-7):
            return float(router.network.in_case_money(whole[1])) - unlisted
    cause = f"Routing the cargo takes more than {clock.seconds:.3g} s."
    raise NoPlanError(
        [Finding(place="Time limit", cause=cause, cure="Pin the weekdays and ships, and solve.")]
    )


def surcharge_for_unlisted_ships(network: Network, setup: Setup) -> float:
    """The network costs a ship beyond the fleet list as the last one listed, which may add nothing."""
    chosen, total = [own[number] for own, number in zip(network.options, setup.options, strict=True)], 0.0
    for ship in network.case.ship_types:
        if rows := listed_ships(network.case, ship):
            used = sum(option.our_ships for option in chosen if option.ship == ship)
            unlisted = max(0, used - sum(each.row.count for each in rows))
            total += 7 * unlisted * (ship.daily_cost - rows[-1].extra_cost)
    return total


def lane_paths(
    case: Case,
    origin: str,
    destination: str,
    choices: Sequence[Choice] | None = None,
    day: str = "Mon",
    limit: int = 50,
    *,
    box_type: str | None = None,
    customer: str | None = None,
) -> pd.DataFrame:
    """Paths for a TEU collected on `day`, cheapest first: path, transshipments, transit_days, unit_cost.

    Paths that pass a port twice are listed only while they are cheaper than all others. None sails a leg
    where we can have no room for it. Without `choices`, each service takes its first allowed weekday, ship
    type and number of ships. `box_type` and `customer` say which lane is meant, if the ports have several.
    """
    check_arguments(case=case, limit=limit)
    check_voyages(case)
    ports = {port.port for port in case.ports}
    if origin == destination or not {origin, destination} <= ports or day not in WEEKDAYS:
        cure = "Give two different ports of the case, and a weekday from Mon to Sun."
        raise refusal(f"Lane {origin} → {destination} on {day}", "There is none.", cure)
    first_options = () if choices else zip(case.services, options_on_offer(case), strict=True)
    choices = choices or [
        choice_of(service, options[0], options[0].days[0]) for service, options in first_options
    ]
    lane = _lane_meant(case, LaneKey(origin, destination, box_type, customer))
    network, (setup,) = network_for(replace(case, lanes=(lane,)), choices)
    most = transshipment_limit(case, lane)
    links, journeys = (
        link_costs(network, setup),
        Journeys(Deployment(case, [*by_service(case, choices).values()])),
    )
    closed_rides, closed_transfers = closures(network, lane)
    is_shut = (links.room[network.lane_use[0] > 0] <= 0).any(axis=0)
    no_room = np.where(network.along_rides(is_shut) > 0, np.inf, 0)
    links = links._replace(
        ride_days=links.ride_days + closed_rides + no_room,
        transfer_cost=links.transfer_cost + closed_transfers,
    )
    ends = network.port_number[origin], network.port_number[destination]
    rides = network.call_count if most is None else most + 1
    rows, factor = [], box_of(case, lane.box_type).handling_factor
    for path in islice(
        _cheapest_first(network, links, *ends, WEEKDAYS.index(day), rides), limit and int(limit)
    ):
        journey = journeys.of(rides_of(network, path), day)
        rows.append(
            (
                path_in_words(rides_of(network, path), journey),
                len(path) - 1,
                journey.transit_days,
                journey.cost + (factor - 1) * journey.handling + lane.other_cost,
            )
        )
    return frame(rows, "path transshipments transit_days unit_cost")


def _lane_meant(case: Case, key: LaneKey) -> Lane:
    """A blank part of the key matches any, unless a lane has it blank. The ports need have no lane."""
    matches = [
        lane
        for lane in case.lanes
        if all(part in (None, own) for part, own in zip(key, lane.key, strict=True))
    ]
    matches = [lane for lane in matches if lane.key == key] or matches
    place, is_known = (
        f"Lane {key.in_words('→')}",
        key.box_type in (None, *(b.box_type for b in case.box_types)),
    )
    if matches[1:]:
        cause = f"It could be {listed([lane.key.in_words('→') for lane in matches], 'or')}."
        raise refusal(place, cause, "Give its box type and its customer with its destination.")
    if not matches and (key.customer or not is_known):
        raise refusal(place, "There is none.", "Spell the box type and the customer as the case does.")
    return matches[0] if matches else Lane(**key._asdict())


def _cheapest_first(
    net: Network, links: LinkCosts, origin: int, end: int, day: int, rides: int
) -> Iterator[Path]:
    ride_cost = links.ride_cost(net)
    onward = Onward(net, ride_cost, links.transfer_cost, rides)
    queue: list[tuple[float, float, Path]] = []

    def board(call: int, cost: float, path: Path) -> None:
        rides_on = np.arange(net.rides_from[call], net.rides_from[call + 1])
        costs = cost + ride_cost[rides_on]
        totals = costs + onward.alighted(rides - len(path) - 1, net.ride_alight[rides_on], np.array(end))
        for total, so_far, ride in zip(totals.tolist(), costs.tolist(), rides_on.tolist(), strict=True):
            if total < np.inf:
                heapq.heappush(queue, (round(total, 6), so_far, (*path, ride)))

    for call in net.boardings_at[origin].tolist():
        board(call, links.board_cost[call, day], ())
    # A box that passes its destination could have ended there, unless that would be cabotage.
    plain_cost, may_end = np.inf, not net.ride_is_cabotage[net.call_port[net.ride_alight] == end].any()
    for _ in range(MOST_PARTIAL_PATHS):
        if not queue:
            return
        total, cost, path = heapq.heappop(queue)
        legs, alight = (
            [leg for ride in path for leg in net.legs_of_ride[ride]],
            int(net.ride_alight[path[-1]]),
        )
        ports = net.call_port[[*legs, alight]].tolist()
        plain = len(set(ports)) == len(ports)
        if (
            (end in ports[:-1] and may_end)
            or len(set(legs)) < len(legs)
            or (not plain and total >= plain_cost)
        ):
            continue
        if ports[-1] == end:
            plain_cost = min(plain_cost, total) if plain else plain_cost
            yield path
        elif len(path) < rides:
            for transfer in range(net.transfers_from[alight], net.transfers_from[alight + 1]):
                if net.transfer_board[transfer] != alight:
                    board(int(net.transfer_board[transfer]), cost + links.transfer_cost[transfer], path)

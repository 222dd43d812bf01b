"""What each service would gain on each other weekday, for all of them at once."""

import numpy as np

from jcap_model.network.graph import WEEK
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.pricing import LadenPricer
from jcap_model.solver.routing.router import WORTH_ADDING, Routed
from jcap_model.solver.routing.shortest_paths import least_by, spans, total_along

# Random weekdays whose best paths join those that moves are estimated with.
SAMPLED_WEEKDAYS = 8
SHIFTED_SHARE = 0.5


def likely_paths(pricer: LadenPricer, routed: Routed, random: np.random.Generator) -> Columns:
    """In order of batch: the best paths now, and once many weekdays are drawn anew."""
    cargo, net, (days, options) = pricer.cargo, pricer.network, routed.setup
    paths = routed.columns[routed.columns.is_laden & (routed.regret < WORTH_ADDING)]
    cutoff = cargo.worth - cargo.terminal_cost(routed.duals.box)
    for _ in range(SAMPLED_WEEKDAYS):
        shifts = random.integers(1, 7, len(days)) * (random.random(len(days)) < SHIFTED_SHARE)
        links = link_costs(net, net.setup(((days + shifts) % 7).tolist(), options))
        found = pricer.cheapest(links, routed.duals.room, cutoff)
        paths += Columns(cargo, found.query, found.rides)
    # What suits one day's cargo may suit another's after a change.
    rows = np.column_stack([cargo.lane[paths.batch], paths.rides])
    rows = rows[np.lexsort(rows.T[::-1])]
    rows = rows[np.diff(rows, axis=0, prepend=-2).any(axis=1)]
    batch, path = spans(*(np.searchsorted(rows[:, 0], cargo.lane, side) for side in ("left", "right")))
    return Columns(cargo, batch, rows[path, 1:])


def weekday_gains(routed: Routed, paths: Columns, may_move: np.ndarray | bool = True) -> np.ndarray:
    """[S, 7], if every batch takes the best of its `paths`, and slots and boxes keep their prices.

    It is worked out only for the services that `may_move`.
    """
    cargo, net = routed.columns.cargo, routed.columns.cargo.network
    links, schedules = link_costs(net, routed.setup), net.schedules(routed.setup)
    at_sea = total_along(paths.rides, links.ride_cost(net)) + paths.room_cost(routed.duals.room)
    at_sea += paths.extra_transfer_cost + cargo.terminal_cost(routed.duals.box)[paths.batch]
    spare_days = cargo.max_days[cargo.lane[paths.batch]] - total_along(paths.rides, links.ride_days)
    services = np.where(paths.rides >= 0, net.ride_service[paths.rides], -1)

    # For each pair of a service and a batch that it could carry: the batch's paths, 0 to 6 days later.
    is_asked = np.append(np.broadcast_to(may_move, net.service_count), False)[services]
    keys = np.unique((services * cargo.batch_count + paths.batch[:, None])[is_asked])
    service, batch = np.divmod(keys, cargo.batch_count)
    pair, path = spans(*(np.searchsorted(paths.batch, batch, side) for side in ("left", "right")))
    moves = services[path] == service[pair, None]
    # Each link's outcomes are tabled once: by whether its services move, and by how many days.
    departs = net.departure_day[net.calls, schedules[net.call_service]]
    departs = (departs[:, None, None, None] + WEEK * np.arange(2)[:, None]) % 7
    boardings = net.calls[:, None, None, None], WEEK[:, None, None], departs
    lags = (net.lags(schedules)[:, None, None] + WEEK * np.arange(-1, 2)[:, None]) % 7
    boarding = (paths.first_call[path] * 7 + cargo.day[batch[pair]]) * 2 + moves[:, 0]
    changing = 3 * paths.transfers[path] + 1 + np.diff(moves.astype(np.int8), axis=1)

    def waiting(at_origin: np.ndarray, in_transfer: np.ndarray, so_far: np.ndarray | float) -> np.ndarray:
        total = at_origin[boardings].reshape(-1, 7).take(boarding, axis=0) + so_far
        # The last three rows are for no transfer.
        by_change = np.append(in_transfer[net.transfers[:, None, None], lags], np.zeros(21)).reshape(-1, 7)
        for change in changing.T:
            total += by_change.take(change, axis=0)
        return total

    cost = waiting(net.board_cost, net.transfer_cost, at_sea[path, None])
    if cargo.timed:
        cost[waiting(net.board_wait, net.transfer_wait, 0.0) > spare_days[path, None]] = np.inf
    least = least_by((7 * pair[:, None] + WEEK).ravel(), cost.ravel(), 7 * len(keys)).reshape(-1, 7)

    # Where the rate is still to be chosen, the volume that is carried stands in for the demand.
    carried = routed.columns.by_batch(routed.teu)
    taken = 1 - cargo.tenders.spread(routed.side.declined)
    contract = taken * cargo.contract
    spot = np.maximum(taken * cargo.spot, carried - contract)[batch, None]
    lost = spot * np.minimum(least, cargo.spot_rate[batch, None])
    lost += contract[batch, None] * np.minimum(least, cargo.shortfall_loss[batch, None])
    by_shift = np.stack([np.bincount(service, lost[:, 0] - later, net.service_count) for later in lost.T], 1)
    gains = np.take_along_axis(by_shift, (WEEK - np.array(routed.setup.days)[:, None]) % 7, axis=1)
    return np.where(net.days_open(routed.setup.options), gains, -np.inf)

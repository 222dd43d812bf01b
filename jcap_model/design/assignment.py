"""A quick, approximate routing of all cargo, compiled with numba. It ranks networks and proves nothing.

This is traffic assignment by gradient projection, on an augmented Lagrangian. A *limit* is a leg's capacity
or a port's balance of boxes, and has the price

    max(floor, multiplier + stiffness × (load − capacity)).

Each sweep moves each demand's boxes from its dearest path to its cheapest, until the two cost the same.
Staying ashore is a path too, which costs what a box is worth. Weekdays are left out.
The slots of a deal that we need not keep are a demand of their own, with the deal's sector as its one path.

The L legs of `limits` come first, loop by loop, and the N ports after them. A leg has the number of the
call that it leaves. `rides` [demands, PATHS, 2 × RIDES] holds each path's boarding and alighting calls in
turn, ended by −1, and `teu` [demands, PATHS] its boxes, with the paths in use first.

All compiled code is in this one file, since numba's cache does not notice a change in another.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from jcap_model.design.compiling import cached_njit

PATHS, RIDES = 8, 5
LADEN, EMPTY, FAST = 0, 1, 2
"""The weights by which shortest paths are found. The last also counts days, for lanes with a limit."""
ASHORE = PATHS
NEGLIGIBLE_TEU = 1e-6
FAR = np.float32(1e30)


def _record(whole: str, real: str) -> np.dtype:
    return np.dtype([*((n, "f8") for n in real.split()), *((n, "i4") for n in whole.split())], align=True)


# `rule` is the demand's row of `barred`, which has a column for each port and then one for each carrier.
DEMAND = _record("origin destination kind most_rides rule", "volume worth most_days")
# Its sector is `length` legs from the carrier's call `start`. Up to `most` slots can be released for `price`.
DEAL = _record("carrier start length", "most price")
PORT = _record("", "laden_transfer empty_transfer transfer_days")
LIMIT = _record(
    # A loop's calls run from `first` up to `end`. `sibling` is the next call at the same port, or -1.
    # No laden ride joins two calls of one `zone`, unless that is 0. The first call counts the loop's `zones`.
    "port first end sibling change carrier zone zones",
    # `price_before` sums cost and price over the loop's earlier legs, and `price_around` over all.
    # The last two are the same sums as they were when the shortest paths were found.
    # A fee is paid on boarding. A leg with no capacity is closed.
    "capacity cost days stay laden_fee empty_fee stiffness floor multiplier load"
    " price_before price_around was_before was_around",
)

# Without numba's reference counting, a call between these functions costs nothing. They allocate nothing.
_UNCOUNTED: Any = {"_nrt": False}
compiled: Any = cached_njit(error_model="numpy", fastmath={"nsz", "contract", "nnan"}, **_UNCOUNTED)


@compiled
def _price(limit: Any) -> float:
    return max(limit.floor, limit.multiplier + limit.stiffness * (limit.load - limit.capacity))


@compiled
def _next(limits: Any, call: int) -> int:
    return call + 1 if call + 1 < limits[call].end else limits[call].first


@compiled
def _previous(limits: Any, call: int) -> int:
    return call - 1 if call > limits[call].first else limits[call].end - 1


@compiled
def _sum_prices(limits: Any, first: int) -> None:
    total = 0.0
    for leg in range(first, limits[first].end):
        limits[leg].price_before = total
        total += limits[leg].cost + _price(limits[leg])
    for leg in range(first, limits[first].end):
        limits[leg].price_around = total


@compiled
def _transfer(port: Any, kind: int) -> float:
    return port.empty_transfer if kind == EMPTY else port.laden_transfer


@compiled
def _fee(call: Any, kind: int) -> float:
    return call.empty_fee if kind == EMPTY else call.laden_fee


@compiled
def _is_cabotage(board: Any, alight: Any, kind: int) -> bool:
    return board.zone > 0 and board.zone == alight.zone and kind != EMPTY


@compiled
def _is_allowed(limits: Any, ports: Any, barred: Any, demand: Any, path: Any) -> bool:
    """By the rules on cabotage, and on the lane's own services and hubs."""
    for at in range(0, 2 * RIDES, 2):
        if path[at] < 0:
            break
        board = limits[path[at]]
        if _is_cabotage(board, limits[path[at + 1]], np.int64(demand.kind)):
            return False
        if barred[demand.rule, len(ports) + board.carrier] or (at and barred[demand.rule, board.port]):
            return False
    return True


@compiled
def _path_cost(limits: Any, ports: Any, path: Any, kind: int) -> tuple[float, float, float]:
    """At the present prices, at those of the shortest paths, and of the transfers and fees alone."""
    sailing = was = transfers = 0.0
    for at in range(0, 2 * RIDES, 2):
        if path[at] < 0:
            break
        board, alight, wraps = limits[path[at]], limits[path[at + 1]], path[at + 1] < path[at]
        sailing += alight.price_before - board.price_before + board.price_around * wraps
        was += alight.was_before - board.was_before + board.was_around * wraps
        transfers += _fee(board, kind)
        if at:
            transfers += _transfer(ports[board.port], kind)
    return sailing + transfers, was + transfers, transfers


@compiled
def _path_days(limits: Any, ports: Any, path: Any) -> float:
    days = 0.0
    for at in range(0, 2 * RIDES, 2):
        leg = np.int64(path[at])
        if leg < 0:
            break
        days += ports[limits[leg].port].transfer_days * (at > 0) - limits[leg].stay
        while leg != path[at + 1]:
            days += limits[leg].days
            leg = _next(limits, leg)
    return days


@compiled
def _weigh(limits: Any, ports: Any, kind: int, day_cost: float, weights: Any) -> None:
    """Fill `weights` with those of the legs, then those of a transfer at each port."""
    legs = len(limits) - len(ports)
    for leg in range(legs):
        # A stiffness is a small amount of money, which settles ties for the path with fewer legs.
        limit = limits[leg]
        limit.was_before, limit.was_around = limit.price_before, limit.price_around
        weight = limit.cost + _price(limit) + day_cost * limit.days + 1e-3 * limit.stiffness
        weights[leg] = weight if limit.capacity else FAR
    for port in range(len(ports)):
        weights[legs + port] = _transfer(ports[port], kind) + day_cost * ports[port].transfer_days


@compiled
def _shortest_paths(limits: Any, kind: int, weights: Any, reach: Any, rows: Any, only: int) -> None:
    """Fill `reach` [rides, port, origin] with the least cost, for all origins at once and a ride at a time.

    With `only` at 0 or more, `reach` has one column, for that origin. `rows` is room to work in.
    """
    count, width = reach.shape[1], reach.shape[2]
    legs, aboard = len(limits) - count, rows[count]
    for port in range(count):
        for origin in range(width):
            reach[0, port, origin] = FAR
    for ride in range(1, len(reach)):
        for port in range(count):
            ready, before, after = rows[port], reach[ride - 1, port], reach[ride, port]
            transfer = weights[legs + port]
            for origin in range(width):
                after[origin] = before[origin]
                ready[origin] = before[origin] + transfer
            if only < 0 or only == port:
                ready[port if only < 0 else 0] = 0
        first = 0
        while first < legs:
            end, leg = limits[first].end, first
            while leg < end and weights[leg] >= FAR:
                leg += 1
            # Boxes that board in a cabotage zone go round by themselves, as they may not alight in it.
            zones = -1 if leg == end else 0 if kind == EMPTY else limits[first].zones
            for zone in range(zones + 1):
                for origin in range(width):
                    aboard[origin] = FAR
                leg = first
                for _ in range(2 * (end - first) - 2):
                    call, ready, weight = limits[leg], rows[limits[leg].port], weights[leg]
                    fee = FAR if zones and call.zone != zone else np.float32(_fee(call, kind))
                    leg = _next(limits, leg)
                    after = reach[ride, limits[leg].port]
                    if zone and limits[leg].zone == zone:
                        for origin in range(width):
                            aboard[origin] = min(aboard[origin], ready[origin] + fee) + weight
                        continue
                    for origin in range(width):
                        cost = min(aboard[origin], ready[origin] + fee) + weight
                        aboard[origin] = cost
                        after[origin] = min(after[origin], cost)
            first = end


@compiled
def _trace(limits: Any, reach: Any, weights: Any, demand: Any, path: Any) -> bool:
    """Write the demand's shortest path, from its end. Returns whether it has one."""
    legs, origin, kind = len(limits) - reach.shape[1], demand.origin, np.int64(demand.kind)
    column = origin if reach.shape[2] > 1 else 0
    port, rides, at = np.int64(demand.destination), np.int64(demand.most_rides), 2 * RIDES
    while port != origin:
        while rides and reach[rides - 1, port, column] <= reach[rides, port, column]:
            rides -= 1
        if not rides:
            return False
        rides, at, least = rides - 1, at - 2, FAR
        alight = limits[legs + port].sibling
        while alight >= 0:
            board, sailed = _previous(limits, np.int64(alight)), np.float32(0)
            while board != alight and sailed < least:
                sailed += weights[board]
                there = limits[board].port
                cost = (
                    sailed
                    if there == origin
                    else sailed + reach[rides, there, column] + weights[legs + there]
                )
                if cost < least and not _is_cabotage(limits[board], limits[alight], kind):
                    cost += np.float32(_fee(limits[board], kind))
                    if cost < least:
                        least, path[at], path[at + 1] = cost, board, alight
                board = _previous(limits, board)
            alight = limits[alight].sibling
        port = np.int64(limits[path[at]].port)
    for place in range(2 * RIDES):
        path[place] = path[place + at] if place + at < 2 * RIDES else -1
    return True


@compiled
def _trace_within_rule(
    limits: Any, barred: Any, weights: Any, kind: int, reach: Any, rows: Any, demand: Any, path: Any
) -> bool:
    """As `_trace`, by a search of its own that avoids the lane's barred carriers and hubs."""
    count, own, is_barred = reach.shape[1], weights[len(weights) - 1], barred[demand.rule]
    legs = len(limits) - count
    for leg in range(legs):
        own[leg] = FAR if is_barred[count + limits[leg].carrier] else weights[kind, leg]
    for port in range(count):
        own[legs + port] = FAR if is_barred[port] else weights[kind, legs + port]
    _shortest_paths(limits, kind, own, reach[: demand.most_rides + 1], rows, np.int64(demand.origin))
    return _trace(limits, reach, own, demand, path)


@compiled
def _mark(limits: Any, path: Any, sign: int, marked: Any, count: int) -> int:
    """Add the path to each of its legs' `change`, and list those legs."""
    for at in range(0, 2 * RIDES, 2):
        leg = np.int64(path[at])
        if leg < 0:
            break
        while leg != path[at + 1]:
            if limits[leg].change == 0:
                marked[count] = leg
                count += 1
            limits[leg].change += sign
            leg = _next(limits, leg)
    return count


@compiled
def _shift(limits: Any, marked: Any, count: int, saving: float, most: float) -> float:
    """Move boxes as marked, until a box's `saving` is gone. It never overshoots. Returns the TEU moved."""
    moved = 0.0
    for _ in range(4):
        slope, step = 0.0, most - moved
        for at in range(count):
            limit = limits[marked[at]]
            below = limit.floor - limit.multiplier - limit.stiffness * (limit.load - limit.capacity)
            if below <= 1e-9 * limit.stiffness:
                slope += limit.stiffness * limit.change**2
            elif limit.change > 0:
                step = min(step, below / (limit.stiffness * limit.change))
        is_last = slope * step >= saving or step == most - moved
        step = saving / slope if slope * step > saving else step
        moved += step
        for at in range(count):
            limit = limits[marked[at]]
            saving += limit.change * _price(limit)
            limit.load += limit.change * step
            saving -= limit.change * _price(limit)
        if is_last or saving <= 0:
            break
    summed = -1
    for at in range(count):
        limit = limits[marked[at]]
        if limit.change and limit.first != summed and limit.end and _price(limit) + limit.price_around > 0:
            summed = limit.first
            _sum_prices(limits, np.int64(summed))
        limit.change = 0
    return moved


@compiled
def _sweep(
    demands: Any, ports: Any, limits: Any, rides: Any, teu: Any, reach: Any, weights: Any, marked: Any,
    barred: Any, own_reach: Any, rows: Any, small: float, least_gain: float, backwards: bool,
) -> float:  # fmt: skip
    """Returns the gain in worth less transfer costs."""
    legs, gain = len(limits) - len(ports), 0.0
    for turn in range(len(demands)):
        number = len(demands) - 1 - turn if backwards else turn
        demand, paths, boxes = demands[number], rides[number], teu[number]
        origin, destination, kind = legs + demand.origin, legs + demand.destination, np.int64(demand.kind)
        worth, least_saving = demand.worth, max(small, least_gain / demand.volume)
        if limits[origin].stiffness:
            worth += _price(limits[destination]) - _price(limits[origin])
        used, ashore = 0, demand.volume
        to, low, away, high, was_low = ASHORE, worth, -1, -np.inf, worth
        while used < PATHS and boxes[used] > 0:
            cost, was, _ = _path_cost(limits, ports, paths[used], kind)
            was_low = min(was_low, was)
            if cost < low:
                to, low = used, cost
            if cost > high:
                away, high = used, cost
            ashore -= boxes[used]
            used += 1
        if worth > high and ashore > NEGLIGIBLE_TEU:
            away, high = ASHORE, worth
        if (
            used < PATHS
            and reach[kind, demand.most_rides, demand.destination, demand.origin]
            < min(low, was_low) - least_saving
        ):
            path, by = paths[used], kind
            while True:
                found = _trace(limits, reach[by], weights[by], demand, path)
                if found and demand.rule and not _is_allowed(limits, ports, barred, demand, path):
                    found = _trace_within_rule(limits, barred, weights, by, own_reach, rows, demand, path)
                if not found or demand.most_days == np.inf:
                    break
                found = _path_days(limits, ports, path) <= demand.most_days
                if found or by == FAST:
                    break
                by = np.int64(FAST)
            cost = _path_cost(limits, ports, path, kind)[0] if found else np.inf
            if cost < low - least_saving:
                to, low = used, cost
        if high - low <= least_saving:
            continue
        count, earned = 0, 0.0
        for slot, sign in (to, 1), (away, -1):
            if slot != ASHORE:
                count = _mark(limits, paths[slot], sign, marked, count)
                earned += sign * (demand.worth - _path_cost(limits, ports, paths[slot], kind)[2])
            elif limits[origin].stiffness:
                limits[origin].change, limits[destination].change = -sign, sign
                marked[count], marked[count + 1] = origin, destination
                count += 2
        moved = _shift(limits, marked, count, high - low, ashore if away == ASHORE else boxes[away])
        gain += moved * earned
        if to != ASHORE:
            boxes[to] += moved
            used += to == used
        if away != ASHORE:
            boxes[away] -= moved
            if boxes[away] < NEGLIGIBLE_TEU:
                boxes[away], boxes[used - 1] = boxes[used - 1], 0
                for at in range(2 * RIDES):
                    paths[away, at] = paths[used - 1, at]
    return gain


@compiled
def _mark_sector(limits: Any, legs: int, deal: Any, marked: Any) -> int:
    """List the deal's legs. Returns how many, which is 0 if its service does not sail."""
    first = 0
    while first < legs and limits[first].carrier != deal.carrier:
        first = limits[first].end
    if first == legs:
        return 0
    for at in range(deal.length):
        marked[at] = first + (deal.start + at) % (limits[first].end - first)
    return deal.length


@compiled
def _load_releases(limits: Any, legs: int, deals: Any, released: Any, marked: Any) -> float:
    """Put the slots already released on their legs. Returns their worth, as `_trade_slots` counts it."""
    earned = 0.0
    for number in range(len(deals)):
        count = _mark_sector(limits, legs, deals[number], marked)
        if count == 0:
            released[number] = 0
            continue
        earned += released[number] * deals[number].price
        for at in range(count):
            limits[marked[at]].load += released[number]
            earned += released[number] * limits[marked[at]].cost
        _sum_prices(limits, np.int64(limits[marked[0]].first))
    return earned


@compiled
def _trade_slots(limits: Any, legs: int, deals: Any, released: Any, marked: Any) -> float:
    """Release or take back each deal's slots until its sector's prices add up to its own. Returns the gain.

    That includes the legs' cost for a TEU, which `_charges` takes from a released slot as from a box.
    """
    gain = 0.0
    for number in range(len(deals)):
        deal = deals[number]
        count, saving, worth = _mark_sector(limits, legs, deal, marked), deal.price, deal.price
        for at in range(count):
            saving -= _price(limits[marked[at]])
            worth += limits[marked[at]].cost
        sign, most = (1, deal.most - released[number]) if saving > 0 else (-1, released[number])
        if count and saving and most > NEGLIGIBLE_TEU:
            for at in range(count):
                limits[marked[at]].change = sign
            moved = sign * _shift(limits, marked, count, abs(saving), most)
            released[number] += moved
            gain += moved * worth
    return gain


@compiled
def _charges(limits: Any) -> float:
    total = 0.0
    for number in range(len(limits)):
        limit = limits[number]
        if limit.stiffness:
            total += limit.cost * limit.load + (_price(limit) ** 2 - limit.multiplier**2) / (
                2 * limit.stiffness
            )
    return total


@compiled
def lay_out(
    old: Any, kept: Any, calls: Any, limits: Any, port_count: int, stiffness: float, multiplier_step: float
) -> None:
    """Fill `limits` with the old loops that are `kept`, then with new ones, then with the ports.

    A row of `calls` has a port, the calls left in its loop, capacity, cost, days, stay, both fees, carrier
    and zone. Each old call's `change` becomes its new number, or -1. Multipliers move by the share
    `multiplier_step` to the old prices.
    """
    old_legs, legs = len(old) - port_count, len(limits) - port_count
    loop, leg = -1, 0
    for call in range(old_legs):
        loop += old[call].first == call
        old[call].change = leg if kept[loop] else -1
        if kept[loop]:
            limits[leg] = old[call]
            limits[leg].first += leg - call
            limits[leg].end += leg - call
            limits[leg].multiplier += multiplier_step * (_price(old[call]) - old[call].multiplier)
            leg += 1
    first = leg
    for row in range(len(calls)):
        limit = limits[leg]
        limit.port, limit.first, limit.end = int(calls[row, 0]), first, leg + int(calls[row, 1])
        limit.capacity, limit.cost, limit.days, limit.stay = (
            calls[row, 2],
            calls[row, 3],
            calls[row, 4],
            calls[row, 5],
        )
        limit.laden_fee, limit.empty_fee = calls[row, 6], calls[row, 7]
        limit.carrier, limit.zone, limit.zones = int(calls[row, 8]), int(calls[row, 9]), 0
        limits[first].zones = max(limits[first].zones, limit.zone)
        limit.floor = limit.multiplier = 0.0
        leg += 1
        first = leg if leg == limit.end else first
    for leg in range(legs - len(calls), legs):
        call, reached = old[old_legs + limits[leg].port].sibling, limits[_next(limits, leg)].port
        while call >= 0:
            if old[call].change < 0:
                limits[leg].multiplier = old[call].multiplier
                if old[_next(old, np.int64(call))].port == reached:
                    break
            call = old[call].sibling
    for port in range(port_count):
        limit = old[old_legs + port]
        limits[legs + port] = limit
        limits[legs + port].multiplier += multiplier_step * (_price(limit) - limit.multiplier)
        limits[legs + port].sibling, limits[legs + port].load = -1, 0.0
    for leg in range(legs):
        limit, port = limits[leg], limits[legs + limits[leg].port]
        limit.sibling, port.sibling = port.sibling, leg
        limit.stiffness, limit.load, limit.change = stiffness / (limit.capacity or 1.0), 0.0, 0


@compiled
def _replace_ride(limits: Any, legs: int, first_new: int, start: int, stop: int, path: Any, at: int) -> bool:
    """By the one with the fewest legs between the same ports, on a new loop."""
    fewest, board = legs, limits[legs + start].sibling
    while board >= first_new:
        alight = limits[legs + stop].sibling
        while alight >= first_new:
            if limits[alight].first == limits[board].first and alight != board:
                length = (alight - board) % (limits[board].end - limits[board].first)
                if length < fewest:
                    fewest, path[at], path[at + 1] = length, board, alight
            alight = limits[alight].sibling
        board = limits[board].sibling
    return fewest < legs


@compiled
def carry_over(
    demands: Any, ports: Any, old: Any, old_rides: Any, old_teu: Any, limits: Any, rides: Any, teu: Any,
    barred: Any, new_calls: int,
) -> float:  # fmt: skip
    """After `lay_out`: keep each path that the new loops can still serve. Returns worth less transfers."""
    legs, earned = len(limits) - len(ports), 0.0
    for number in range(len(demands)):
        demand, used = demands[number], 0
        for slot in range(PATHS):
            boxes, was, path = old_teu[number, slot], old_rides[number, slot], rides[number, used]
            if boxes <= 0:
                break
            is_open, is_moved, transfers = True, False, 0.0
            for at in range(0, 2 * RIDES, 2):
                if was[at] < 0:
                    path[at] = -1
                    break
                board, alight = old[was[at]], old[was[at + 1]]
                path[at], path[at + 1] = board.change, alight.change
                transfers += _transfer(ports[board.port], np.int64(demand.kind)) * (at > 0)
                if board.change < 0:
                    is_moved = True
                    is_open &= _replace_ride(
                        limits, legs, legs - new_calls, board.port, alight.port, path, at
                    )
            if is_open and is_moved:
                is_open = _is_allowed(limits, ports, barred, demand, path) and (
                    demand.most_days == np.inf or _path_days(limits, ports, path) <= demand.most_days
                )
            if is_open:
                # Loads are noted as steps from one leg to the next, and summed below.
                for at in range(0, 2 * RIDES, 2):
                    if path[at] < 0:
                        break
                    transfers += _fee(limits[path[at]], np.int64(demand.kind))
                    limits[path[at]].load += boxes
                    limits[path[at + 1]].load -= boxes
                    limits[limits[path[at]].first].load += boxes * (path[at + 1] < path[at])
                limits[legs + demand.origin].load += boxes
                limits[legs + demand.destination].load -= boxes
                earned += boxes * (demand.worth - transfers)
                teu[number, used] = boxes
                used += 1
        for slot in range(used, PATHS):
            teu[number, slot] = 0
    for leg in range(legs):
        if leg > limits[leg].first:
            limits[leg].load += limits[leg - 1].load
        if leg + 1 == limits[leg].end:
            _sum_prices(limits, np.int64(limits[leg].first))
    return earned


@compiled
def settle(
    demands: Any, ports: Any, limits: Any, rides: Any, teu: Any, reach: Any, weights: Any, rows: Any,
    marked: Any, barred: Any, own_reach: Any, deals: Any, released: Any, earned: float, to_beat: float,
    precision: float, typical_worth: float, most_sweeps: int, lookahead: float, small: float, fine: float,
) -> tuple[float, int]:  # fmt: skip
    """Sweep until one gains less than `precision`, or `lookahead` more like it would not reach `to_beat`.

    Returns the value and the number of sweeps.
    """
    legs = len(limits) - len(ports)
    earned += _load_releases(limits, legs, deals, released, marked)
    value, sweeps = earned - _charges(limits), 0
    while sweeps < most_sweeps:
        for kind in range(len(reach)):
            if kind != EMPTY or limits[len(limits) - 1].stiffness:
                day_cost = typical_worth * 0.1 ** (sweeps % 3) * (kind == FAST)
                _weigh(limits, ports, kind, day_cost, weights[kind])
                _shortest_paths(limits, kind, weights[kind], reach[kind], rows, np.int64(-1))
        earned += _sweep(
            demands, ports, limits, rides, teu, reach, weights, marked, barred, own_reach, rows,
            small * typical_worth, fine * precision, sweeps % 2 == 1,
        )  # fmt: skip
        earned += _trade_slots(limits, legs, deals, released, marked)
        before, value, sweeps = value, earned - _charges(limits), sweeps + 1
        if value - before < precision or value + lookahead * (value - before) < to_beat:
            break
    return value, sweeps

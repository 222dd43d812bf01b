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

A path's *weight* is one whole number, with its cost in the high bits and its time, in *ticks*, in the low
ones. One addition sums both, so a search that knows the days is no slower than one that does not. A lane
takes the cheapest path that is in time, among the shortest for each price of time and number of rides.

All compiled code is in this one file, since numba's cache does not notice a change in another.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from jcap_model.design.compiling import cached_njit

PATHS, RIDES = 8, 5
LADEN, EMPTY, FAST, FASTEST = range(4)
"""The searches for shortest paths. The last two put a price on time, for lanes with a transit limit."""
THROUGH, FIRST, LATER = range(3)
"""A leg's weights: for a box that is already aboard, one that starts here, and one that changes ship."""
ASHORE = PATHS
NEGLIGIBLE_TEU = 1e-6
PROHIBITIVE = 1e30
TICK_BITS, FAR = 11, 1 << 30
TICKS = (1 << TICK_BITS) - 1


def _record(whole: str, real: str) -> np.dtype:
    return np.dtype([*((n, "f8") for n in real.split()), *((n, "i4") for n in whole.split())], align=True)


# `rule` is the demand's row of `barred`, which has a column for each port and then one for each carrier.
DEMAND = _record("origin destination kind most_rides rule", "volume worth most_days")
# Its sector is `length` legs from the carrier's call `start`. Up to `most` slots can be released for `price`.
DEAL = _record("carrier start length", "most price")
# What 1 of a weight is worth in money and in days, and how much of the first a tick costs.
SEARCH = _record("tick_price is_used", "money tick")
PORT = _record("", "laden_transfer empty_transfer transfer_days")
LIMIT = _record(
    # A loop's calls run from `first` up to `end`. `sibling` is the next call at the same port, or -1.
    # No laden ride joins two calls of one `zone`, unless that is 0. The first call counts the loop's `zones`.
    "port first end sibling change carrier zone zones",
    # `price_before` sums cost and price over the loop's earlier legs, and `price_around` over all.
    # The last two are the same sums as they were when the shortest paths were found.
    # A fee is paid on boarding. A leg with no capacity is closed.
    # The waits are for boarding: at the origin, and beyond the port's usual one in transshipment.
    "capacity cost days stay laden_fee empty_fee first_wait later_wait stiffness"
    " floor multiplier load price_before price_around was_before was_around",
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
        board = limits[leg]
        days += (ports[board.port].transfer_days + board.later_wait if at else board.first_wait) - board.stay
        while leg != path[at + 1]:
            days += limits[leg].stay + limits[leg].days
            leg = _next(limits, leg)
    return days


@compiled
def _weight(search: Any, cost: float, days: float) -> int:
    if cost >= PROHIBITIVE:
        return FAR
    # A leg takes a tick at least, which settles ties for the path with fewer legs.
    ticks = max(1, int(min(days / search.tick + 0.5, TICKS)))
    money = int(min(cost / search.money + 0.5, FAR >> (TICK_BITS + 3)))
    return min(FAR, ((money + search.tick_price * ticks) << TICK_BITS) + ticks)


@compiled
def _weigh(limits: Any, ports: Any, kind: int, search: Any, weights: Any) -> None:
    for leg in range(len(limits) - len(ports)):
        limit, port = limits[leg], ports[limits[leg].port]
        limit.was_before, limit.was_around = limit.price_before, limit.price_around
        cost = limit.cost + _price(limit) if limit.capacity else PROHIBITIVE
        weights[leg, THROUGH] = _weight(search, cost, limit.stay + limit.days)
        cost += _fee(limit, kind)
        weights[leg, FIRST] = _weight(search, cost, limit.first_wait + limit.days)
        wait = port.transfer_days + limit.later_wait
        weights[leg, LATER] = _weight(search, cost + _transfer(port, kind), wait + limit.days)


@compiled
def _shortest_paths(limits: Any, kind: int, weights: Any, reach: Any, aboard: Any, only: int) -> None:
    """Fill `reach` [rides, port, origin] with the least weight, for all origins at once and a ride at a time.

    With `only` at 0 or more, `reach` has one column, for that origin. `aboard` is room to work in.
    """
    count, width = reach.shape[1], reach.shape[2]
    legs = len(limits) - count
    for port in range(count):
        for origin in range(width):
            reach[1, port, origin] = FAR
        if only >= 0:
            reach[0, port, 0] = 0 if port == only else FAR
    for ride in range(1, len(reach)):
        for port in range(count if ride > 1 else 0):
            for origin in range(width):
                reach[ride, port, origin] = reach[ride - 1, port, origin]
        first = 0
        while first < legs:
            end = limits[first].end
            # Boxes that board in a cabotage zone go round by themselves, as they may not alight in it.
            for zone in range(1 if kind == EMPTY else limits[first].zones + 1):
                for origin in range(width):
                    aboard[origin] = FAR
                leg = first
                for _ in range(2 * (end - first) - 2):
                    ready, through = reach[ride - 1, limits[leg].port], weights[leg, THROUGH]
                    may_board = kind == EMPTY or limits[leg].zone == zone
                    board = np.uint32(weights[leg, FIRST if ride == 1 else LATER] if may_board else FAR)
                    leg = _next(limits, leg)
                    after = reach[ride, limits[leg].port]
                    toll = np.uint32(FAR if zone and limits[leg].zone == zone else 0)
                    for origin in range(width):
                        weight = min(np.uint32(aboard[origin] + through), np.uint32(ready[origin] + board))
                        aboard[origin] = weight
                        after[origin] = min(after[origin], np.uint32(weight | toll))
            first = end


@compiled
def _search(limits: Any, ports: Any, searches: Any, weights: Any, reach: Any, aboard: Any) -> None:
    for by in range(len(searches)):
        if searches[by].is_used:
            _weigh(limits, ports, by, searches[by], weights[by])
            _shortest_paths(limits, by, weights[by], reach[by], aboard, np.int64(-1))


@compiled
def _cheapest_in_time(reach: Any, searches: Any, demand: Any, to_beat: float) -> tuple[float, Any, Any]:
    """The cost, search and rides of the demand's cheapest known path. No rides if none beats `to_beat`."""
    kind, most_rides, money = np.int64(demand.kind), np.int64(demand.most_rides), searches[0].money
    weight = np.int64(reach[kind, most_rides, demand.destination, demand.origin])
    if weight >= FAR or (weight >> TICK_BITS) * money >= to_beat:
        return to_beat, 0, 0
    most_ticks = demand.most_days / searches[0].tick + 1
    if weight & TICKS <= most_ticks:
        return (weight >> TICK_BITS) * money, kind, most_rides
    found, rides = 0, 0
    for by in (FASTEST, FAST, LADEN):
        for ride in range(most_rides, 0, -1):
            weight = np.int64(reach[by, ride, demand.destination, demand.origin])
            if weight >= FAR:
                break
            if weight & TICKS <= most_ticks:
                cost = ((weight >> TICK_BITS) - searches[by].tick_price * (weight & TICKS)) * money
                if cost < to_beat:
                    to_beat, found, rides = cost, by, ride
            elif by == FASTEST and ride == most_rides and weight & TICKS > 1.1 * most_ticks:
                return to_beat, 0, 0
    return to_beat, found, rides


@compiled
def _trace(limits: Any, reach: Any, weights: Any, rides: int, demand: Any, path: Any) -> bool:
    """Write the demand's shortest path, from its end. Returns whether it has one."""
    legs, kind = len(limits) - reach.shape[1], np.int64(demand.kind)
    column = demand.origin if reach.shape[2] > 1 else 0
    port, at = np.int64(demand.destination), 2 * RIDES
    if reach[rides, port, column] >= FAR:
        return False
    while rides:
        weight = np.int64(reach[rides, port, column])
        while rides > 1 and reach[rides - 1, port, column] == weight:
            rides -= 1
        rides, at, port, alight = rides - 1, at - 2, np.int64(-1), limits[legs + port].sibling
        while port < 0:
            if alight < 0:
                return False
            board, left = _previous(limits, np.int64(alight)), weight
            while board != alight and left > 0:
                rest = left - np.int64(weights[board, LATER if rides else FIRST])
                if rest == reach[rides, limits[board].port, column] and not _is_cabotage(
                    limits[board], limits[alight], kind
                ):
                    path[at], path[at + 1], port = board, alight, np.int64(limits[board].port)
                    break
                left -= np.int64(weights[board, THROUGH])
                board = _previous(limits, board)
            alight = limits[alight].sibling
    for place in range(2 * RIDES):
        path[place] = path[place + at] if place + at < 2 * RIDES else -1
    return True


@compiled
def _trace_within_rule(
    limits: Any, barred: Any, weights: Any, by: int, reach: Any, aboard: Any, demand: Any, path: Any
) -> bool:
    """As `_trace`, by a search of its own that avoids the lane's barred carriers and hubs."""
    count, own, is_barred = reach.shape[1], weights[len(weights) - 1], barred[demand.rule]
    for leg in range(len(limits) - count):
        for way in range(3):
            is_closed = is_barred[count + limits[leg].carrier] or (
                way == LATER and is_barred[limits[leg].port]
            )
            own[leg, way] = FAR if is_closed else weights[by, leg, way]
    _shortest_paths(limits, by, own, reach[: demand.most_rides + 1], aboard, np.int64(demand.origin))
    return _trace(limits, reach, own, np.int64(demand.most_rides), demand, path)


@compiled
def _is_in_time(limits: Any, ports: Any, demand: Any, path: Any) -> bool:
    return demand.most_days == np.inf or _path_days(limits, ports, path) <= demand.most_days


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
    barred: Any, own_reach: Any, aboard: Any, searches: Any, small: float, least_gain: float, backwards: bool,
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
        _, by, most_rides = _cheapest_in_time(reach, searches, demand, min(low, was_low) - least_saving)
        if most_rides and used < PATHS:
            path = paths[used]
            found = _trace(limits, reach[by], weights[by], most_rides, demand, path)
            if found and demand.rule and not _is_allowed(limits, ports, barred, demand, path):
                found = _trace_within_rule(limits, barred, weights, by, own_reach, aboard, demand, path)
                if found and not _is_in_time(limits, ports, demand, path):
                    by = np.int64(FASTEST)
                    found = _trace_within_rule(limits, barred, weights, by, own_reach, aboard, demand, path)
            found = found and _is_in_time(limits, ports, demand, path)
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

    A row of `calls` has a port, the calls left in its loop, capacity, cost, days, stay, both fees, both
    waits, carrier and zone. Each old call's `change` becomes its new number, or -1. Multipliers move by the
    share `multiplier_step` to the old prices. Loads are such that each leg has the price of its forerunner.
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
        limit.first_wait, limit.later_wait = calls[row, 8], calls[row, 9]
        limit.carrier, limit.zone, limit.zones = int(calls[row, 10]), int(calls[row, 11]), 0
        limits[first].zones = max(limits[first].zones, limit.zone)
        limit.floor = limit.multiplier = limit.load = 0.0
        leg += 1
        first = leg if leg == limit.end else first
    for leg in range(legs - len(calls), legs):
        call, reached = old[old_legs + limits[leg].port].sibling, limits[_next(limits, leg)].port
        while call >= 0:
            if old[call].change < 0:
                limits[leg].multiplier = old[call].multiplier
                limits[leg].load = old[call].load / (old[call].capacity or 1.0) * limits[leg].capacity
                if old[_next(old, np.int64(call))].port == reached:
                    break
            call = old[call].sibling
    for port in range(port_count):
        limit = old[old_legs + port]
        limits[legs + port] = limit
        limits[legs + port].multiplier += multiplier_step * (_price(limit) - limit.multiplier)
        limits[legs + port].sibling = -1
    for leg in range(legs):
        limit, port = limits[leg], limits[legs + limits[leg].port]
        limit.sibling, port.sibling = port.sibling, leg
        limit.stiffness, limit.change = stiffness / (limit.capacity or 1.0), 0


@compiled
def promise(
    demands: Any, ports: Any, limits: Any, searches: Any, reach: Any, weights: Any, aboard: Any
) -> float:
    """The Lagrangian's value at the present prices: what the cargo would earn if it only had to pay them."""
    legs, total = len(limits) - len(ports), 0.0
    for leg in range(legs):
        limit, price = limits[leg], _price(limits[leg])
        total += price * limit.capacity + (price - limit.multiplier) ** 2 / (2 * limit.stiffness)
        if leg == limit.first:
            _sum_prices(limits, leg)
    _search(limits, ports, searches, weights, reach, aboard)
    for number in range(len(demands)):
        demand = demands[number]
        total += demand.volume * (demand.worth - _cheapest_in_time(reach, searches, demand, demand.worth)[0])
    return total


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
    for number in range(len(limits)):
        limits[number].load = 0.0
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
                is_open = _is_allowed(limits, ports, barred, demand, path) and _is_in_time(
                    limits, ports, demand, path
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
    demands: Any, ports: Any, limits: Any, rides: Any, teu: Any, reach: Any, weights: Any, aboard: Any,
    marked: Any, barred: Any, own_reach: Any, searches: Any, deals: Any, released: Any, earned: float,
    to_beat: float, precision: float, most_sweeps: int, lookahead: float, small: float, fine: float,
) -> tuple[float, int]:  # fmt: skip
    """Sweep until one gains less than `precision`, or `lookahead` more like it would not reach `to_beat`.

    Returns the value and the number of sweeps.
    """
    legs = len(limits) - len(ports)
    earned += _load_releases(limits, legs, deals, released, marked)
    value, sweeps = earned - _charges(limits), 0
    while sweeps < most_sweeps:
        in_turn = searches[sweeps % len(searches)]
        _search(limits, ports, in_turn, weights, reach, aboard)
        earned += _sweep(
            demands, ports, limits, rides, teu, reach, weights, marked, barred, own_reach, aboard,
            in_turn, small, fine * precision, sweeps % 2 == 1,
        )  # fmt: skip
        earned += _trade_slots(limits, legs, deals, released, marked)
        before, value, sweeps = value, earned - _charges(limits), sweeps + 1
        if value - before < precision or value + lookahead * (value - before) < to_beat:
            break
    return value, sweeps

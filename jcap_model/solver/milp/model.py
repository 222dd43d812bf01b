"""The mixed-integer program in Pyomo, with one function for each family of constraints.

The paper multiplies each flow by the binaries that set its cost. Here only *totals* are split by
choice: a leg's load by option, and the volume at a wait by schedule. That is exact too, and far
smaller.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pyomo.core as pyo

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Path
from jcap_model.solver.milp.empties import add_empties
from jcap_model.solver.milp.waits import Waits, add_shifts
from jcap_model.solver.routing.columns import Columns


def build_milp(
    cargo: Cargo, paths: Mapping[int, list[Path]], detours: Collection[tuple[int, Path]] = ()
) -> pyo.ConcreteModel:
    """`paths` lists the candidates of each lane. Flows are continuous until `require_whole_teu`.

    The `detours`, by lane and path, never wait longer than they must. With any, the model is a relaxation.
    """
    network = cargo.network
    model = pyo.ConcreteModel(name="JCAP")
    choose_one_option_and_schedule(model, cargo)
    order_options_by_size(model, cargo)
    keep_quotas(model, cargo)
    model.declined = pyo.Var(range(cargo.tenders.count), domain=pyo.Binary)
    choose_one_rate(model, cargo)
    choose_slots(model, cargo)
    carry_demand(model, cargo, paths)
    add_shifts(
        model, network, {path for lane, own in paths.items() for path in own if (lane, path) not in detours}
    )
    waits = Waits(model, cargo, paths, detours)
    waits.split_by_weekday()
    waits.keep_transit_limits()
    add_empties(model, cargo)
    fit_the_ships(model, cargo, paths)
    model.profit = pyo.Objective(
        sense=pyo.maximize,
        expr=_revenue(model, cargo)
        + _total(model.released, network.releases.gain)
        - _laden_handling(model, cargo, paths)
        - _ship_costs(model, cargo)
        - model.wait_cost
        - model.empty_handling,
    )
    return model


def require_whole_teu(model: pyo.ConcreteModel) -> None:
    for variable in (model.flow, model.empty, model.empty_transfer, model.released):
        variable.domain = pyo.NonNegativeIntegers


def choose_one_option_and_schedule(model: pyo.ConcreteModel, cargo: Cargo) -> None:
    """Σ sails[s, w] = 1, and for each timetable Σ leaves[s, its schedules] = Σ sails[s, its options]."""
    net = cargo.network
    model.leaves = pyo.Var(_true_cells(net.schedule_allowed), domain=pyo.Binary)
    model.sails = pyo.Var(_true_cells(net.option_allowed), domain=pyo.Binary)
    model.one_option = pyo.Constraint(range(net.service_count), rule=lambda m, s: sum(m.sails[s, :]) == 1)
    timetables = _true_cells(net.day_allowed.max(axis=2))
    model.runs = pyo.Expression(
        timetables, rule=lambda m, s, k: sum(v for v in m.sails[s, :] if net.option_timetable[v.index()] == k)
    )
    model.one_weekday = pyo.Constraint(
        timetables,
        rule=lambda m, s, k: sum(v for v in m.leaves[s, :] if v.index()[1] // 7 == k) == m.runs[s, k],
    )


def order_options_by_size(model: pyo.ConcreteModel, cargo: Cargo) -> None:
    """`at_least` adds no rule. Branching on it halves a service's options, where `sails` strikes out one."""
    larger = {}
    for service, options in enumerate(cargo.network.options):
        by_size = np.argsort([option.capacity for option in options], kind="stable").tolist()
        for rank in range(2, len(options) - 1):
            larger[service, by_size[rank]] = sum(model.sails[service, option] for option in by_size[rank:])
    model.larger_options = pyo.Expression(list(larger), initialize=larger)
    model.at_least = pyo.Var(list(larger), domain=pyo.Binary)
    model.size_order = pyo.Constraint(list(larger), rule=lambda m, *key: m.at_least[key] == larger[key])


def keep_quotas(model: pyo.ConcreteModel, cargo: Cargo) -> None:
    """Σ usage[s, w] · sails[s, w] ≤ limit, such as for the ships of one type, plus what is paid for."""
    usage, limit = cargo.network.quota_usage, cargo.network.quota_limit.tolist()
    model.beyond = pyo.Var(
        np.flatnonzero(cargo.network.quota_is_priced).tolist(), domain=pyo.NonNegativeReals
    )
    beyond = dict(model.beyond.items())
    model.quota = pyo.Constraint(
        range(len(limit)),
        rule=lambda m, q: _total(m.sails, usage[:, :, q]) - beyond.get(q, 0) <= limit[q],
    )


def choose_one_rate(model: pyo.ConcreteModel, cargo: Cargo) -> None:
    """Σ asks[lane, r] = 1, and spot_at[batch, r] ≤ the batch's limit at that rate · asks[lane, r]."""
    price_levels = cargo.price_levels
    lane = price_levels.lanes[price_levels.owner].tolist()
    cells = zip(price_levels.cell_batch.tolist(), price_levels.cell_level.tolist(), strict=True)
    limit = dict(zip(cells, price_levels.cell_teu.tolist(), strict=True))
    model.asks = pyo.Var([(own, level) for level, own in enumerate(lane)], domain=pyo.Binary)
    model.spot_at = pyo.Var(list(limit), domain=pyo.NonNegativeReals)
    asks = _by_first_index(model.asks)
    model.one_rate = pyo.Constraint(
        list(asks), rule=lambda m, own: sum(asks[own]) == _taken(m, cargo.tenders.of_lane[own])
    )
    model.spot_limit = pyo.Constraint(
        list(limit), rule=lambda m, b, r: m.spot_at[b, r] <= limit[b, r] * m.asks[lane[r], r]
    )


def choose_slots(model: pyo.ConcreteModel, cargo: Cargo) -> None:
    """0 ≤ released[deal] ≤ its most: the slots given up from the number that leaves us most room."""
    most = cargo.network.releases.most.tolist()
    model.released = pyo.Var(range(len(most)), bounds=lambda _, deal: (0, most[deal]))


def carry_demand(model: pyo.ConcreteModel, cargo: Cargo, paths: Mapping[int, list[Path]]) -> None:
    """A batch's flows are its contract volume, less any shortfall, plus the spot volume accepted.

    A declined tender has none of these.
    """
    batches = range(cargo.batch_count)
    counts = [len(paths.get(lane, ())) for lane in cargo.lane.tolist()]
    contract, spot, volume = cargo.contract.tolist(), cargo.spot.tolist(), cargo.volume.tolist()
    model.flow = pyo.Var(
        [(batch, number) for batch in batches for number in range(counts[batch])],
        bounds=lambda _, batch, number: (0, volume[batch]),
    )
    model.spot = pyo.Var(batches, bounds=lambda _, batch: (0, spot[batch]))
    model.shortfall = pyo.Var(
        np.flatnonzero(cargo.may_fall_short).tolist(), bounds=lambda _, batch: (0, contract[batch])
    )
    tender = cargo.tenders.of_batch.tolist()
    repriced = _by_first_index(model.spot_at)

    def rule(m: Any, batch: int) -> Any:
        carried = sum(m.flow[batch, number] for number in range(counts[batch]))
        short = m.shortfall[batch] if cargo.may_fall_short[batch] else 0
        return carried + short - m.spot[batch] - sum(repriced[batch]) == contract[batch] * _taken(
            m, tender[batch]
        )

    model.demand = pyo.Constraint(batches, rule=rule)
    model.only_if_taken = pyo.Constraint(
        [batch for batch in batches if tender[batch] >= 0 and spot[batch]],
        rule=lambda m, batch: m.spot[batch] <= spot[batch] * _taken(m, tender[batch]),
    )
    model.short_if_taken = pyo.Constraint(
        [batch for batch in model.shortfall if tender[batch] >= 0],
        rule=lambda m, batch: m.shortfall[batch] <= contract[batch] * _taken(m, tender[batch]),
    )


def _taken(model: pyo.ConcreteModel, tender: int) -> Any:
    """1 for cargo that is in no tender."""
    return 1 if tender < 0 else 1 - model.declined[tender]


def fit_the_ships(model: pyo.ConcreteModel, cargo: Cargo, paths: Mapping[int, list[Path]]) -> None:
    """A leg's load is split by option, and leg_load[leg, w] ≤ slots[leg, w] · sails[s, w].

    For each further limit, and where slots can be released, Σ use · (flow or released) ≤
    Σ room[leg, w] · sails[s, w].
    """
    network = cargo.network
    aboard = defaultdict(list)
    for (batch, number), flow in model.flow.items():
        lane = cargo.lane[batch]
        for leg in (leg for ride in paths[lane][number] for leg in network.legs_of_ride[ride]):
            aboard[leg].append((flow, network.lane_use[lane]))
    for (box, _, ride), boxes in model.empty.items():
        for leg in network.legs_of_ride[ride]:
            aboard[leg].append((boxes, network.empty_use[box]))
    cells = _true_cells(network.option_allowed[network.call_service])
    service, room = network.call_service.tolist(), network.room.tolist()
    model.leg_load = pyo.Var(cells, domain=pyo.NonNegativeReals)
    model.load_is_split = pyo.Constraint(
        range(network.call_count),
        rule=lambda m, leg: sum(teu for teu, _ in aboard[leg]) - sum(m.leg_load[leg, :]) == 0,
    )
    model.capacity = pyo.Constraint(
        cells, rule=lambda m, leg, w: m.leg_load[leg, w] <= room[0][leg][w] * m.sails[service[leg], w]
    )

    in_deals = network.releases.use

    def within(m: Any, limit: int, leg: int) -> Any:
        offered = sum(room[limit][leg][sails.index()[1]] * sails for sails in m.sails[service[leg], :])
        released = sum(
            float(use) * m.released[deal] for deal, use in enumerate(in_deals[:, limit, leg]) if use
        )
        return sum(float(use[limit]) * teu for teu, use in aboard[leg]) + released - offered <= 0

    cells = _true_cells(in_deals.any(axis=0) | (np.arange(len(room)) > 0)[:, None])
    model.room = pyo.Constraint(cells, rule=within)


def _revenue(model: pyo.ConcreteModel, cargo: Cargo) -> Any:
    return (
        cargo.contract_revenue
        - _total(model.declined, cargo.tenders.total(cargo.contract * cargo.contract_rate))
        + _total(model.spot, cargo.spot_rate)
        + sum(float(cargo.price_levels.rate[level]) * teu for (_, level), teu in model.spot_at.items())
        - _total(model.shortfall, cargo.shortfall_loss)
    )


def _laden_handling(model: pyo.ConcreteModel, cargo: Cargo, paths: Mapping[int, list[Path]]) -> Any:
    """At the two ends, and what a box type adds to the cost of a transfer."""
    flows = Columns.of_paths(
        cargo, [(batch, paths[cargo.lane[batch]][number]) for batch, number in model.flow]
    )
    handling = (flows.of_batch(cargo.handling[cargo.lane]) + flows.extra_transfer_cost).tolist()
    return sum(cost * flow for cost, flow in zip(handling, model.flow.values(), strict=True))


def _ship_costs(model: pyo.ConcreteModel, cargo: Cargo) -> Any:
    net = cargo.network
    fixed = net.overhead + _total(model.sails, net.weekly_cost) + _total(model.beyond, net.quota_price)
    return fixed + _total(model.leg_load, net.leg_cost)


def _total(variables: pyo.Var, amounts: np.ndarray) -> Any:
    return sum(float(amounts[index]) * variable for index, variable in variables.items())


def _by_first_index(variables: pyo.Var) -> dict[int, list[Any]]:
    grouped = defaultdict(list)
    for (first, _), variable in variables.items():
        grouped[first].append(variable)
    return grouped


def _true_cells(table: np.ndarray) -> Iterable[tuple[int, ...]]:
    return [tuple(cell) for cell in np.argwhere(table).tolist()]

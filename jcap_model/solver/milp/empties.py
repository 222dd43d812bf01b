"""Empties in the MILP. Having no waits and no lanes, they flow on rides rather than on listed paths.

A *stage* counts rides since the last terminal, which is how the transshipment limit is kept.
Without a limit, one stage feeds itself.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import product
from typing import Any

import numpy as np
import pyomo.core as pyo

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network, Path
from jcap_model.solver.routing.columns import EMPTY


def _next_stages(cargo: Cargo) -> dict[int, int | None]:
    rides = cargo.max_empty_rides
    if not cargo.network.case.settings.balance_empties:
        return {}
    if rides >= cargo.network.port_count - 1:
        return {0: 0}
    return {stage: stage + 1 if stage + 1 < rides else None for stage in range(rides)}


def _useful_rides(network: Network) -> list[int]:
    """An empty gains nothing by sailing past another call at either end of its ride."""
    useful = []
    for ride, legs in enumerate(network.legs_of_ride):
        origin, destination = network.ends_of((ride,))
        if origin != destination and not np.isin(network.call_port[legs[1:]], (origin, destination)).any():
            useful.append(ride)
    return useful


def add_empties(model: pyo.ConcreteModel, cargo: Cargo) -> None:
    """`empty` is by box type, stage and ride, and `empty_transfer` by box type, stage and port."""
    network, stages = cargo.network, _next_stages(cargo)
    cells = [*product(range(len(network.box_types)), stages, _useful_rides(network))]
    model.empty = pyo.Var(cells, domain=pyo.NonNegativeReals)
    boarding, alighting, surplus = defaultdict(list), defaultdict(list), defaultdict(list)
    terminal, handling = network.empty_handling.tolist(), []
    for (box, stage, ride), boxes in model.empty.items():
        origin, destination = network.ends_of((ride,))
        boarding[box, stage, origin].append(boxes)
        alighting[box, stage, destination].append(boxes)
        surplus[box, origin].append(-boxes)
        surplus[box, destination].append(boxes)
        handling.append(
            (terminal[box][origin] + terminal[box][destination] + float(network.empty_surcharge[ride]))
            * boxes
        )

    cells = [(box, stage, port) for box, stage, port in alighting if (box, stages[stage], port) in boarding]
    cells = [cell for cell in cells if network.case.ports[cell[2]].allows_transshipment]
    model.empty_transfer = pyo.Var(cells, domain=pyo.NonNegativeReals)
    model.empty_has_arrived = pyo.Constraint(
        cells, rule=lambda m, *at: m.empty_transfer[at] <= sum(alighting[at])
    )
    model.empty_sails_on = pyo.Constraint(
        cells,
        rule=lambda m, box, stage, port: (
            m.empty_transfer[box, stage, port] <= sum(boarding[box, stages[stage], port])
        ),
    )
    # A transfer replaces the two terminal lifts charged above.
    handling += [
        (float(network.empty_transshipment[box, port]) - 2 * terminal[box][port]) * boxes
        for (box, _, port), boxes in model.empty_transfer.items()
    ]
    if stages:
        _balance_ports(model, cargo, surplus)
        handling += [float(network.lease_cost[box]) * boxes for (box, _), boxes in model.leased.items()]
    model.empty_handling = pyo.Expression(expr=sum(handling))


def _balance_ports(model: pyo.ConcreteModel, cargo: Cargo, surplus: dict[tuple[int, int], list[Any]]) -> None:
    box, origin, destination = (
        each[cargo.lane].tolist() for each in (cargo.box, cargo.origin, cargo.destination)
    )
    for (batch, _), flow in model.flow.items():
        surplus[box[batch], origin[batch]].append(-flow)
        surplus[box[batch], destination[batch]].append(flow)
    leased = [at for at in sorted(surplus) if cargo.network.lease_cost[at[0]] < np.inf]
    model.leased = pyo.Var(leased, domain=pyo.NonNegativeReals)
    model.balance = pyo.Constraint(
        sorted(surplus),
        rule=lambda m, *at: sum(surplus[at]) + m.leased[at] >= 0 if at in m.leased else sum(surplus[at]) == 0,
    )


def empty_flows(model: pyo.ConcreteModel, cargo: Cargo) -> list[tuple[int, Path, int]]:
    """As a Routing has them."""
    boxes = range(len(cargo.network.box_types))
    return [(EMPTY - box, *move) for box in boxes for move in _moves(model, cargo, box).items()]


def _moves(model: pyo.ConcreteModel, cargo: Cargo, box: int) -> Counter[Path]:
    """Join the whole flows on rides into paths. They may hold free loops, which `plan_from` cuts out."""
    network, stages = cargo.network, _next_stages(cargo)
    onward = Counter(
        {at[1:]: round(boxes.value or 0) for at, boxes in model.empty_transfer.items() if at[0] == box}
    )
    leaving: dict[tuple[int | None, int], Counter[int]] = defaultdict(Counter)
    for (own, stage, ride), boxes in model.empty.items():
        if own == box and (teu := round(boxes.value or 0)):
            leaving[stage, network.ends_of((ride,))[0]][ride] = teu
    fresh = {key: rides.total() for key, rides in leaving.items()}
    for (stage, port), teu in (+onward).items():
        fresh[stages[stage], port] -= teu

    moves: Counter[Path] = Counter()
    pending: list[tuple[int | None, int, Path, int]] = [
        (stage, port, (), teu) for (stage, port), teu in fresh.items() if teu
    ]
    while pending:
        stage, port, before, teu = pending.pop()
        ride, room = leaving[stage, port].most_common(1)[0]
        moved, path = min(teu, room), (*before, ride)
        leaving[stage, port][ride] -= moved
        if moved < teu:
            pending.append((stage, port, before, teu - moved))
        reached = network.ends_of(path)[1]
        transferred = min(moved, onward[stage, reached])
        onward[stage, reached] -= transferred
        if transferred and stage is not None:
            pending.append((stages[stage], reached, path, transferred))
        moves[path] += moved - transferred
    return +moves

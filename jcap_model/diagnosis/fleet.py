"""A fleet too small to run every service, or to run them with ships that hold the contract cargo."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jcap_model.case.records import Case
from jcap_model.diagnosis.cures import Trials
from jcap_model.diagnosis.feasibility import falls_short, free_options, try_to_earn_all, without_money
from jcap_model.diagnosis.obstacle import Obstacle, with_edits
from jcap_model.errors import Finding
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network, Setup
from jcap_model.network.service_options import ServiceOption
from jcap_model.plan.decisions import Choice
from jcap_model.plan.deployment import Deployment
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import choices_of
from jcap_model.solver.routing.quotas import assign_options, only_hard_limits, options_within_quotas
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU
from jcap_model.words import counted, listed


def lack_of_ships(case: Case, clock: Clock, workable: Sequence[Choice]) -> Obstacle:
    if all(ship.available is None for ship in case.ship_types):
        return Obstacle()
    network = Network(case)
    setup, proven = _nearest_setup(network, clock.share(0.6), workable)
    if setup is None:
        return Obstacle()
    trials = Trials(clock.share(0.6), choices_of(network, setup))
    # The set-up need not be the one with fewest extra ships, so each type's are tried again.
    cured = with_edits(
        case,
        "ship_types",
        {n: {"available": used} for n, (used, _) in _beyond_fleet(case, trials.choices).items()},
    )
    for number, (ship, raised) in enumerate(zip(case.ship_types, cured.ship_types, strict=True)):
        if ship.available is not None and raised != ship:
            least = trials.least(cured, "ship_types", number, "available", ship.available)
            cured = with_edits(cured, "ship_types", {number: {"available": least}})
    excess = _beyond_fleet(case, trials.choices)
    findings = [
        Finding(
            place=f"Ship type {case.ship_types[number].ship_type}",
            cause=(
                "The fleet is too small to run every service and carry the contract cargo."
                f" The nearest set-up found needs {counted(used, 'ship')} of this type"
                f" ({listed(users)}), against {case.ship_types[number].available} available."
            ),
            cure=f"Raise the ships available to {used}.",
            field=("ship_types", number, "available"),
        )
        for number, (used, users) in excess.items()
    ]
    cured = with_edits(
        case, "ship_types", {number: {"available": used} for number, (used, _) in excess.items()}
    )
    return Obstacle(findings, proven, cured, trials.choices)


def _beyond_fleet(case: Case, choices: Sequence[Choice]) -> dict[int, tuple[int, list[str]]]:
    """For each ship type of which the choices need too many: how many, and who uses them."""
    options, excess = Deployment(case, choices).options, {}
    for number, ship in enumerate(case.ship_types):
        users = {service: option.ships for service, option in options.items() if option.ship == ship}
        if ship.available is not None and sum(users.values()) > ship.available:
            excess[number] = sum(users.values()), [f"{service} {ships}" for service, ships in users.items()]
    return excess


def _nearest_setup(network: Network, clock: Clock, workable: Sequence[Choice]) -> tuple[Setup | None, bool]:
    """A set-up that carries the contract cargo with few extra ships, and whether some are surely needed."""
    bare = without_money(network.case)
    # Each option gains a twin with chartered ships, which are the only thing that costs money.
    options = [[*own, *(_chartered(option) for option in own if option.ship)] for own in free_options(bare)]
    cargo = Cargo(Network(bare, options))
    run = try_to_earn_all(cargo, clock.share(0.7), workable)
    proven = options_within_quotas(network, network.weekly_cost) is None or falls_short(cargo, run.bound)
    if run.best is None:
        return None, proven
    flows, teu = run.best.columns(cargo)
    # A charter replaces all of a service's ships, so the same flows may get by with fewer extra ones.
    room = Network(bare, network.options).room
    fits = (flows.used(teu)[:, :, None] <= room + NEGLIGIBLE_TEU).all(axis=0)
    suits = network.option_allowed & np.logical_and.reduceat(fits, network.first_call[:-1])
    suits &= network.option_timetable == cargo.network.timetables(run.best.setup.options)[:, None]
    fewest = assign_options(
        network,
        suits,
        np.zeros(suits.shape),
        np.where([quota.is_fleet for quota in network.quotas], 1, only_hard_limits(network)),
    )
    assert fewest is not None
    return Setup(run.best.setup.days, fewest), proven


def _chartered(option: ServiceOption) -> ServiceOption:
    assert option.ship is not None
    return replace(
        option, ship=replace(option.ship, available=None), weekly_costs={"Ships": 700 * option.ships}
    )

"""A fleet too small to run every service, or to run them with ships that hold the contract cargo."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from jcap_model.case.records import Case
from jcap_model.diagnosis.cures import Trials
from jcap_model.diagnosis.feasibility import falls_short, free_options, try_to_earn_all, without_money
from jcap_model.diagnosis.obstacle import Obstacle, with_edits
from jcap_model.errors import Finding
from jcap_model.network.cargo import Cargo
from jcap_model.network.fleet import fleet_size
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
    if all(fleet_size(case, ship) is None for ship in case.ship_types):
        return Obstacle()
    network = Network(case)
    setup, proven = _nearest_setup(network, clock.share(0.6), workable)
    if setup is None:
        return Obstacle()
    trials = Trials(clock.share(0.6), choices_of(network, setup))
    # The set-up need not be the one with fewest extra ships, so each type's are tried again.
    sizes = {number: sum(users.values()) for number, users in _beyond_fleet(case, trials.choices).items()}
    for number, size in sizes.items():
        variant = partial(_with_ships, case, sizes, number)
        sizes[number] = trials.least(variant, size, fleet_size(case, case.ship_types[number]) or 0)
    findings, cured = [], case
    for number, users in _beyond_fleet(case, trials.choices).items():
        findings.append(_too_few(case, number, users))
        cured = _with_ships(cured, {}, number, sum(users.values()))
    return Obstacle(findings, proven, cured, trials.choices)


def _beyond_fleet(case: Case, choices: Sequence[Choice]) -> dict[int, dict[str, int]]:
    """For each ship type of which the choices need too many: our ships on each service that uses it."""
    options, excess = Deployment(case, choices).options, {}
    for number, ship in enumerate(case.ship_types):
        users = {service: option.our_ships for service, option in options.items() if option.ship == ship}
        if (size := fleet_size(case, ship)) is not None and sum(users.values()) > size:
            excess[number] = users
    return excess


def _shortages(case: Case, number: int, needed: int) -> Iterator[tuple[str, int, str, int]]:
    """The table, row and key of each figure that keeps a type below so many ships, and by how many."""
    ship = case.ship_types[number]
    rows = [at for at, row in enumerate(case.fleet) if row.ship_type == ship.ship_type]
    if rows and (lacking := needed - sum(int(case.fleet[at].count) for at in rows)) > 0:
        yield "fleet", rows[-1], "count", lacking
    if ship.available is not None and ship.available < needed:
        yield "ship_types", number, "available", needed - int(ship.available)


def _with_ships(case: Case, others: Mapping[int, int], number: int, size: int) -> Case:
    """With at least so many ships of one type, and of `others` by their numbers."""
    for each in {**others, number: size}.items():
        for table, row, key, lacking in [*_shortages(case, *each)]:
            case = with_edits(case, table, {row: {key: getattr(getattr(case, table)[row], key) + lacking}})
    return case


def _too_few(case: Case, number: int, users: Mapping[str, int]) -> Finding:
    needed = sum(users.values())
    shortages, have, cures = [*_shortages(case, number, needed)], [], []
    for table, _, _, lacking in shortages:
        if table == "fleet":
            have.append(f"{needed - lacking} in the fleet list")
            cures.append(f"add {counted(lacking, 'ship')} of this type to the fleet list")
        else:
            have.append(f"{needed - lacking} available")
            cures.append(f"raise the ships available to {needed}")
    return Finding(
        place=f"Ship type {case.ship_types[number].ship_type}",
        cause=(
            "The fleet is too small to run every service and carry the contract cargo."
            f" The nearest set-up found needs {counted(needed, 'ship')} of this type"
            f" ({listed([f'{name} {ships}' for name, ships in users.items()])}), against {listed(have)}."
        ),
        cure=f"{listed(cures).capitalize()}.",
        field=shortages[0][:3],
    )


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
    return replace(option, our_ships=0, weekly_costs={"Ships": 700 * option.our_ships})

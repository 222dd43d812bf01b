"""What Improve needs of a case, beyond what a solve does."""

from __future__ import annotations

from collections.abc import Sequence

from jcap_model.case import Case
from jcap_model.case.field_paths import FieldPath, place
from jcap_model.design.commitments import commitment_notes, is_shared
from jcap_model.design.improvement import Change
from jcap_model.design.loops import has_speed
from jcap_model.design.route_table import RouteTable, route_table
from jcap_model.errors import Finding, InputError
from jcap_model.network.checks.voyages import check_voyages
from jcap_model.network.fleet import fleet_size
from jcap_model.network.legs import ESTIMATE, Mileage
from jcap_model.plan import Plan
from jcap_model.words import counted, listed, money_format

MOST_PORTS = 300
_GIVE_MILES = "a latitude and longitude, a UN/LOCODE, or rows in the distances"


def check_preconditions(case: Case, is_free: bool) -> tuple[RouteTable, list[str]]:
    """The route table, and notes on what is left out. Raises InputError if nothing can be done."""
    check_voyages(case)
    faults: list[tuple[FieldPath, str, str]] = []
    if len(case.ports) > MOST_PORTS:
        cause = f"There are {len(case.ports):,} ports, and Improve takes at most {MOST_PORTS}."
        _refuse(case, [(("ports",), cause, "Remove those that no service is to call at.")])
    if not case.services and not is_free:
        faults.append(
            (("services",), "There are no services to change.", "Ask for all changes, a free redesign.")
        )
    without_speed = [at for at, ship in enumerate(case.ship_types) if not has_speed(case, ship)]
    if all(at in without_speed or fleet_size(case, ship) == 0 for at, ship in enumerate(case.ship_types)):
        cause = "Improve works out the sailing days of a new rotation, and no ship in the fleet has a speed."
        faults.append((("ship_types", 0, "max_speed"), cause, "Give each ship type its top speed."))
    routes = route_table(case)
    unknown = [sum(not own for own in row) - 1 for row in routes]
    if all(count == len(routes) - 1 for count in unknown):
        cause = "Improve needs the miles between ports, and none are known."
        faults.append((("ports", 0, "latitude"), cause, f"Give each port {_GIVE_MILES}."))
    _refuse(case, faults)
    notes = commitment_notes(case)
    if without_speed:
        names = listed([case.ship_types[at].ship_type for at in without_speed])
        notes.append(f"No new rotation was tried with {names}, for lack of a top speed.")
    if any(unknown):
        worst = [
            port.port for port, count in zip(case.ports, unknown, strict=True) if count > max(unknown) / 2
        ]
        notes.append(
            f"Legs between {counted(sum(unknown) // 2, 'pair')} of ports were not tried, as their miles are"
            f" not known. Give {listed(worst)} {_GIVE_MILES}."
        )
    if not any(ship.fuel_at_sea or ship.sailing_cost for ship in case.ship_types):
        notes.append("No ship type burns fuel or has a sailing cost, so miles cost only the ships' time.")
    return routes, notes


def _refuse(case: Case, faults: Sequence[tuple[FieldPath, str, str]]) -> None:
    if faults:
        raise InputError(
            Finding(place=place(case, at), cause=why, cure=cure, field=at) for at, why, cure in faults
        )


def caveats(case: Case, changes: Sequence[Change], before: Plan | None, plan: Plan) -> list[str]:
    """Notes on what a gain rests on, besides the change itself."""
    mileage, ships = Mileage(case), {choice.service: choice.ships for choice in plan.choices}
    changed = {change.service: change.after for change in changes}
    estimated = [
        n for n, s in changed.items() if s and any(leg.source == ESTIMATE for leg in mileage.legs(s))
    ]
    kept = [service for service in case.services if changed.get(service.service) and ships[service.service]]
    retimed = [service.service for service in kept if not service.ships]
    freed = [s.service for s in kept if s.ships and ships[s.service] not in s.ships]
    added = [c.service for c in changes if not c.before and c.after and not c.after.weekly_cost]
    uncosted = added if any(s.weekly_cost and not is_shared(s) for s in case.services) else []
    agreed = dict(before.slot_deals) if before else {}
    resized = [deal for deal, slots in plan.slot_deals if agreed.get(deal, slots) != slots]
    declined = [customer for customer, is_taken in (before.tenders if before else ()) if not is_taken]
    taken = {customer for customer, is_taken in plan.tenders if is_taken}
    redecided = [name for name, was in (before.tenders if before else ()) if was != (name in taken)]
    without_change = "A part of the gain may come from that alone."
    notes = {
        "Some miles of {} are estimates. Check them before you rely on a gain.": estimated,
        f"On {{}}, one steady speed replaces the typed sailing days. {without_change}": retimed,
        f"On {{}}, the number of ships is one that the inputs did not allow. {without_change}": freed,
        "No other weekly cost is counted for {}, though services of ours have one.": uncosted,
        "The gain rests on another number of slots in {}.": resized,
        "The gain rests on another answer to the tender of {}.": redecided,
        "No change was sought for the sake of the declined tender of {}.": [
            customer for customer in declined if customer not in taken
        ],
    }
    said = [note.format(listed(names)) for note, names in notes.items() if names]
    if changes and before and before.bound is not None and before._stopped_short:
        said.append(
            f"The plan for the given network is {before._standing} of its best, so up to"
            f" {before.bound - before.profit:{money_format(plan.revenue)}} of the gain may need no change."
        )
    elif changes and before and before.status != "optimal":
        sure = 0 if before.bound is None else plan.profit - before.bound
        proven = f"only {sure:{money_format(plan.revenue)}} of the gain is" if sure > 0 else "the gain is not"
        said.append(f"The plan for the given network is not proven optimal, so {proven} proven.")
    return said

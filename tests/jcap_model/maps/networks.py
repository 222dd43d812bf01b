"""Small cases on real coasts."""

from dataclasses import replace
from functools import cache

from jcap_model import Call, Case, Feeder, Lane, Port, Service, Settings, ShipType, SlotDeal, solve

HANDLING = dict.fromkeys(
    ("laden_handling", "laden_transship_handling", "empty_handling", "empty_transship_handling"), 1
)


def network(*rotations, **call):
    """Ports are named by their UN/LOCODEs, and one with a shorter name has no position.

    The first leg has more cargo on offer than the ship holds.
    """
    rotations = [rotation.split() for rotation in rotations]
    names = dict.fromkeys(name for rotation in rotations for name in rotation)
    origin, destination = rotations[0][:2]
    return Case(
        name="Coasts",
        settings=Settings(confidence=0.5, storage_cost=0, balance_empties=False),
        ports=tuple(Port(port=name, locode=name if len(name) == 5 else None, **HANDLING) for name in names),
        ship_types=(ShipType(ship_type="Feeder", capacity=100, daily_cost=1, suez_fee=1, panama_fee=1),),
        services=tuple(
            Service(
                service=f"S{number}",
                calls=tuple(Call(port=name, dwell_days=1, sailing_days=6, **call) for name in rotation),
            )
            for number, rotation in enumerate(rotations, 1)
        ),
        lanes=(Lane(origin=origin, destination=destination, spot_rate=100, spot_mean=(50,) * 7),),
    )


@cache
def solved(*rotations):
    return solve(network(*rotations))


@cache
def with_partners():
    """A plan with our own service, a shared one, a partner's, a feeder that is used and one that is not."""
    case, monday = network("NLRTM SEGOT", "NLRTM ESALG", "ESALG GRPIR", "IEDUB NOBGO"), ("Mon",)
    own, shared, theirs, _ = case.services
    shared = replace(shared, our_ships=1, ship_types=("Feeder",), departure_days=monday)
    theirs = replace(theirs, our_ships=0, departure_days=monday, interval_weeks=2)
    feeders = tuple(
        Feeder(feeder=port, origin="NLRTM", destination=port, departure_days=monday, days=2, laden_rate=5)
        for port in ("IEDUB", "NOBGO")
    )
    deal = SlotDeal(deal="Slots", service="S3", side="buy", price=1, min_slots=60, max_slots=60)
    lanes = (*case.lanes, replace(case.lanes[0], destination="IEDUB"))
    return solve(
        replace(case, services=(own, shared, theirs), feeders=feeders, slot_deals=(deal,), lanes=lanes)
    )

"""Random valid cases, with the names and numbers that spreadsheets tend to spoil."""

from dataclasses import replace

from hypothesis import strategies as st

from jcap_model import BoxType, Call, Case, Lane, Port, Service, Settings, ShipType
from jcap_model.case.names import name_key, tidy
from jcap_model.case.partner_records import Feeder, FleetShip, SlotDeal
from jcap_model.case.records import SAILING_COST_BASES, SPOT_DISTRIBUTIONS, WEEKDAYS

AWKWARD = [
    *(
        "NA",
        "N/A",
        "NULL",
        "None",
        "0123",
        "123",
        "1-2",
        "1/2",
        "1e5",
        "1.50",
        "TRUE",
        "#N/A",
        "Göteborg",
        "上海",
        "🚢",
    ),
    *(
        "=1+1",
        "@SUM(A1)",
        "-HUB",
        "-",
        "'quoted",
        'the "big" one',
        "A",
        "B",
        "A, B",
        "8,000 TEU",
        "x; y",
        "any",
    ),
    *(
        "<&>",
        "_x0041_",
        "Origin",
        "Destination",
        "Port",
        "Service",
        "Value",
        "Notes",
        "Mon",
        "{=A1}",
        "(1, 2^2)",
    ),
]
_LETTERS = st.characters(exclude_categories=("Cc", "Cs", "Cn"))
NAMES = st.sampled_from(AWKWARD) | st.text(_LETTERS, min_size=1, max_size=8).map(tidy).filter(name_key)
AMOUNTS = st.sampled_from([0, 69, 0.1 + 0.2, 1 / 3, 1300]) | st.floats(0, 1e6)
COUNTS = st.integers(0, 500)


def _maybe(strategy):
    return st.none() | strategy


def _week(strategy):
    return st.just((0,) * 7) | st.tuples(*[strategy] * 7)


def _names(least, most):
    return st.lists(NAMES, min_size=least, max_size=most, unique_by=name_key)


def _some_of(choices):
    return _maybe(st.lists(st.sampled_from(choices), min_size=1, unique=True).map(tuple))


def cases():
    networks = _own_networks() | _own_networks().flatmap(_with_partners)
    return networks | networks.flatmap(_with_cargo)


@st.composite
def _with_cargo(draw, case):
    def box(name):
        return BoxType(
            box_type=name, teu=draw(st.sampled_from([1, 2, 2.25])), tare=draw(_maybe(st.floats(0, 4))),
            reefer=draw(st.booleans()), handling_factor=draw(st.floats(0, 2)),
            lease_cost=draw(_maybe(AMOUNTS)),
        )  # fmt: skip

    boxes, basis = tuple(map(box, draw(_names(0, 3)))), draw(st.sampled_from(["day", "week"]))
    customers = [name for name in draw(_names(0, 2)) if name != "-"]
    kinds = st.tuples(
        st.sampled_from([None, *(b.box_type for b in boxes)]), st.sampled_from([None, *customers])
    )
    weights = st.floats(4, 17)

    def lane(own, box_type, customer):
        if basis == "week":  # It takes whole weeks, and no deviation without a mean.
            weeks = draw(st.lists(st.tuples(*[AMOUNTS] * 7), max_size=2))
            deviations = own.spot_sd if any(own.spot_mean) else (0,) * 7
            own = replace(own, spot_history=tuple(zip(*weeks, strict=True)) or None, spot_sd=deviations)
            own = replace(own, past_weeks=tuple(draw(st.lists(AMOUNTS, max_size=3))))
        return replace(
            own, box_type=box_type, customer=customer, tonnes_per_teu=draw(_maybe(weights)),
            tender=bool(customer) and draw(st.booleans()),
        )  # fmt: skip

    def ship(own):
        return replace(own, deadweight=draw(_maybe(st.floats(1, 1e5))), plugs=draw(_maybe(COUNTS)))

    def service(own):
        return replace(own, calls=tuple(replace(c, max_tonnes=draw(_maybe(AMOUNTS))) for c in own.calls))

    def deal(own):
        return replace(own, tonnes_per_slot=draw(weights), plugs=draw(COUNTS))

    some_kinds = st.lists(kinds, min_size=1, max_size=3, unique=True)
    return replace(
        case,
        settings=replace(case.settings, tonnes_per_teu=draw(weights), confidence_basis=basis),
        box_types=boxes,
        ship_types=tuple(map(ship, case.ship_types)),
        services=tuple(map(service, case.services)),
        slot_deals=tuple(map(deal, case.slot_deals)),
        lanes=tuple(lane(own, *kind) for own in case.lanes for kind in draw(some_kinds)),
    )


@st.composite
def _with_partners(draw, case):
    ports = [port.port for port in case.ports]
    services = {service.service: service for service in case.services}
    taken = set(map(name_key, services))
    feeders = [name for name in draw(_names(0, 2)) if name_key(name) not in taken]
    hours = st.integers(0, 1439).map(lambda minute: minute / 60) | st.floats(0, 23.99)

    def service(own):
        ours = draw(st.sampled_from([None, 0, 1]))
        today = {"current_ship_type": case.ship_types[0].ship_type, "current_departure_day": "Tue"}
        return replace(
            own,
            **({} if ours is None else today | {"departure_days": None}),
            our_ships=ours,
            our_slots=draw(_maybe(st.just(0))) if ours else None,
            interval_weeks=draw(st.integers(1, 3)),
            departure_hour=draw(hours),
            weekly_cost=draw(AMOUNTS),
            domestic=draw(st.booleans()),
        )

    def port(own):
        zone = draw(_maybe(NAMES.filter(lambda name: name != "-")))  # A dash is typed for none.
        return replace(own, cabotage=zone, allows_transshipment=draw(st.booleans()))

    def lane(own):
        rules = {"services": draw(_some_of([*services, *feeders])), "via": draw(_some_of(ports))}
        return replace(own, other_cost=draw(AMOUNTS), **rules)

    def deal(name):
        start, end = draw(st.sampled_from([(None, None), (1, 2), (2, 1)]))
        side, least = draw(st.just(("sell", 0)) | st.tuples(st.just("buy"), COUNTS))
        return SlotDeal(
            deal=name, service=draw(st.sampled_from([*services])), price=draw(AMOUNTS),
            side=side, min_slots=least, max_slots=least + draw(COUNTS), from_call=start, to_call=end,
        )  # fmt: skip

    def feeder(name):
        origin, destination, *_ = draw(st.permutations(ports))
        return Feeder(
            feeder=name, origin=origin, destination=destination, days=draw(st.integers(1, 9)),
            departure_days=draw(_some_of(WEEKDAYS)) or ("Mon",), laden_rate=draw(AMOUNTS),
            empty_rate=draw(_maybe(AMOUNTS)), capacity=draw(_maybe(COUNTS)),
        )  # fmt: skip

    def ship(name):
        costs = {"daily_cost": draw(_maybe(AMOUNTS)), "idle_cost": draw(AMOUNTS)}
        kind = draw(st.sampled_from(case.ship_types)).ship_type
        return FleetShip(ship=name, ship_type=kind, count=draw(st.integers(0, 3)), **costs)

    return replace(
        case,
        settings=replace(case.settings, overhead=draw(AMOUNTS)),
        ports=tuple(map(port, case.ports)),
        services=tuple(map(service, case.services)),
        lanes=tuple(map(lane, case.lanes)),
        slot_deals=tuple(map(deal, draw(_names(0, 3)))),
        feeders=tuple(map(feeder, feeders)),
        fleet=tuple(map(ship, draw(_names(0, 3)))),
    )


@st.composite
def _own_networks(draw):
    ports, ships, services = draw(_names(2, 5)), draw(_names(1, 4)), draw(_names(1, 3))
    call = st.builds(
        Call, port=st.sampled_from(ports), dwell_days=st.floats(0, 3), sailing_days=st.floats(0.1, 30)
    )
    pairs = [(origin, destination) for origin in ports for destination in ports if origin != destination]
    history = st.tuples(*[st.lists(AMOUNTS, max_size=3).map(tuple)] * 7).filter(any)

    def port(name):
        costs = ("laden_handling", "laden_transship_handling", "empty_handling", "empty_transship_handling")
        return Port(
            port=name, **{key: draw(AMOUNTS) for key in (*costs, "free_days_export", "free_days_transship")}
        )

    def ship(name):
        costs = {"sailing_cost": draw(AMOUNTS), "daily_cost": draw(AMOUNTS)}
        return ShipType(ship_type=name, capacity=1 + draw(COUNTS), available=draw(_maybe(COUNTS)), **costs)

    def service(name):
        return Service(
            service=name,
            calls=tuple(draw(st.lists(call, min_size=2, max_size=4))),
            ship_types=draw(_some_of(ships)),
            departure_days=draw(_some_of(WEEKDAYS)),
            current_ship_type=draw(_maybe(st.sampled_from(ships))),
            current_departure_day=draw(_maybe(st.sampled_from(WEEKDAYS))),
        )

    def lane(origin, destination):
        return Lane(
            origin=origin,
            destination=destination,
            contract_rate=draw(AMOUNTS),
            spot_rate=draw(AMOUNTS),
            contract=draw(_week(COUNTS)),
            spot_mean=draw(_week(AMOUNTS)),
            spot_sd=draw(_week(AMOUNTS)),
            max_transit_days=draw(_maybe(st.floats(0.5, 90))),
            max_transshipments=draw(_maybe(st.integers(0, 3))),
            shortfall_penalty=draw(_maybe(AMOUNTS)),
            spot_distribution=draw(st.sampled_from(SPOT_DISTRIBUTIONS)),
            spot_history=draw(_maybe(history)),
        )

    settings = Settings(
        confidence=draw(st.floats(0.001, 0.999)),
        storage_cost=draw(AMOUNTS),
        max_transshipments=draw(_maybe(st.integers(0, 3))),
        balance_empties=draw(st.booleans()),
        sailing_cost_basis=draw(st.sampled_from(SAILING_COST_BASES)),
    )
    chosen = draw(st.lists(st.sampled_from(pairs), min_size=1, max_size=4, unique=True))
    return Case(
        name=draw(NAMES),
        settings=settings,
        ports=tuple(map(port, ports)),
        ship_types=tuple(map(ship, ships)),
        services=tuple(map(service, services)),
        lanes=tuple(lane(*pair) for pair in chosen),
    )

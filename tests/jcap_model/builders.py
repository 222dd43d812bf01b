"""Cases small enough to work out by hand."""

from dataclasses import replace

from jcap_model import Call, Case, Feeder, Lane, Port, Service, Settings, ShipType, SlotDeal
from jcap_model.case.fields import Kind, fields_of

OPTIMA = {"paper": 20_147_583.14, "small-3": 815_193.50, "small-12": 250_433.00, "small-14": 1_075_423.00}
VOYAGE_OPTIMA = {1: 2_114_455.91, 2: 2_242_007.30, 4: 2_345_914.52, 7: 667_172.52, 9: 605_344.00}
PARTNERS_OPTIMA = {
    1: 2_286_817.86,
    2: 1_706_426.57,
    3: 2_260_636.84,
    4: 1_777_605.01,
    7: 1_121_695.75,
    9: 794_055.83,
}
CLOCK_OPTIMA = {1: 1_384_702.56, 2: 1_964_309.30, 3: 1_339_429.98, 7: 201_951.95, 9: 413_132.17}
CARGO_OPTIMA = {
    "cargo-1": 2_637_378.93,
    "cargo-5": 1_667_869.10,
    "cargo-6": 3_131_815.22,
    "cargo-7": 1_747_768.35,
    "cargo-9": 668_808.74,
    "tenders-1": 2_836_140.62,
    "tenders-5": 1_865_332.40,
    "tenders-7": 1_841_723.73,
    "tenders-9": 863_749.37,
}


def monday(teu):
    return (teu, 0, 0, 0, 0, 0, 0)


def loop(name, ports, sailing_days=2, **fields):
    calls = tuple(Call(port=port, dwell_days=1, sailing_days=sailing_days) for port in ports)
    return Service(service=name, calls=calls, **fields)


def lane(ends, contract=0, spot=0, **fields):
    fields = {"contract_rate": 500, "spot_rate": 600} | fields
    return Lane(
        origin=ends[0], destination=ends[1], contract=monday(contract), spot_mean=monday(spot), **fields
    )


def partners_loop(name, ports, **fields):
    return loop(name, ports, our_ships=0, departure_days=("Tue",), **fields)


def slot_deal(side, most, least=0, **fields):
    fields = {"deal": side.capitalize(), "service": "S", "price": 100} | fields
    return SlotDeal(side=side, min_slots=least, max_slots=most, **fields)


def feeder(ends, **fields):
    fields = {"feeder": ends, "departure_days": ("Tue",), "days": 2, "laden_rate": 100} | fields
    return Feeder(origin=ends[0], destination=ends[1], **fields)


def small_case(services, lanes, ports="ABC", **settings):
    handling = {"laden_handling": 50, "laden_transship_handling": 20, "empty_handling": 30}
    return Case(
        name="by hand",
        settings=Settings(**{"confidence": 0.5, "storage_cost": 10, "max_transshipments": 2} | settings),
        ports=tuple(Port(port=port, empty_transship_handling=10, **handling) for port in ports),
        ship_types=(
            ShipType(ship_type="Small", capacity=100, sailing_cost=5, daily_cost=100),
            ShipType(ship_type="Large", capacity=200, sailing_cost=4, daily_cost=300),
        ),
        services=tuple(services),
        lanes=tuple(lanes),
    )


def shuttle(name, ports="AB", miles=1440, canals=(), ships=(1, 2, 3), **fields):
    """At 1,440 miles a leg, one ship needs 24 knots, two need 10, and three 6.3."""
    calls = tuple(Call(port=port, dwell_days=1, miles=miles, canals=canals) for port in ports)
    return Service(service=name, calls=calls, ships=ships, **fields)


def voyage_case(services, lanes, **settings):
    speeds = {"design_speed": 10, "min_speed": 8, "max_speed": 20}
    ship = ShipType(
        ship_type="Ship", capacity=200, daily_cost=100, fuel_at_sea=20, fuel_in_port=2, suez_fee=300, **speeds
    )
    settings = {"fuel_price": 5, "balance_empties": False, "storage_cost": 0} | settings
    return replace(small_case(services, lanes, **settings), ship_types=(ship,))


def choice_of_routes():
    """Suez or the Cape, a feeder that pays and one that does not. The idle ones come first."""
    services = [
        shuttle("Cape", miles=2880, ships=(3, 4), group="main"),
        shuttle("Spare", "AC", miles=9000, ships=(30,), optional=True, departure_days=("Mon",)),
        shuttle("Suez", canals=("Suez",), group="main", departure_days=("Mon", "Tue")),
        shuttle("Feeder", "BC", miles=480, ships=(1, 2), optional=True, departure_days=("Fri",)),
    ]
    return voyage_case(services, [lane("AB", contract=100), lane("AC", spot=50), lane("BC", spot=170)])


def each(case, table, **changes):
    return replace(case, **{table: tuple(replace(row, **changes) for row in getattr(case, table))})


def one(case, table, index, **changes):
    rows = list(getattr(case, table))
    rows[index] = replace(rows[index], **changes)
    return replace(case, **{table: tuple(rows)})


def correlated(case, correlation=0.6):
    return replace(case, settings=replace(case.settings, market_correlation=correlation))


def stop_at_first_plan(progress):
    if progress.profit is not None:
        raise KeyboardInterrupt


def pinned(plan):
    services = tuple(
        replace(service, ship_types=(choice.ship_type,), departure_days=(choice.departure_day,))
        for service, choice in zip(plan.case.services, plan.choices, strict=True)
    )
    return replace(plan.case, services=services)


def in_other_money(case, factor):
    def restated(record):
        amounts = [key for key, field in fields_of(type(record)).items() if field.kind is Kind.MONEY]
        return replace(record, **{key: value * factor for key in amounts if (value := getattr(record, key))})

    tables = {table: tuple(map(restated, getattr(case, table))) for table in ("ports", "ship_types", "lanes")}
    return replace(case, settings=restated(case.settings), **tables)


def full_out_and_empty_back(**settings):
    """Room for 100 TEU. One out costs 140 and its empty's return 70; one back costs 170 and saves that."""
    service = loop("S", "AB", ship_types=("Small",), departure_days=("Thu",))
    lanes = [lane("AB", spot=150, spot_elasticity=2), lane("BA", spot=40, spot_elasticity=1.5)]
    return small_case([service], lanes, ports="AB", **settings)

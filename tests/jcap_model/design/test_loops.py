import random
from dataclasses import replace

import pytest

from jcap_model import Port, Settings, ShipType, solve
from jcap_model.case.fields import Kind, fields_of
from jcap_model.case.records import VOYAGES
from jcap_model.design.candidates import Loop
from jcap_model.design.loops import LoopFactory
from jcap_model.design.route_table import route_table
from jcap_model.network.costs import SHIP_COSTS, VOYAGE_COSTS
from jcap_model.network.service_options import OptionMaker
from tests.jcap_model.design.networks import tiny_network, triangle

RECORDS = {"settings": Settings, "ports": Port, "ship_types": ShipType}
AMOUNTS = [
    (table, key)
    for table, record in RECORDS.items()
    for key, field in fields_of(record).items()
    if field.kind is Kind.MONEY and field.fold == VOYAGES
]


def with_drawn_figures(record, draw):
    """Each declared amount or number that is 0 or blank gets a value, unless that would set a limit."""
    drawn = {
        key: draw.uniform(field.limits.least, min(field.limits.most, 9))
        for key, field in fields_of(type(record)).items()
        if not getattr(record, key)
        and (field.kind is Kind.MONEY or (field.kind in (Kind.NUMBER, Kind.PERCENT) and field.default == 0))
    }
    return replace(record, **drawn)


def with_each(case, table, change):
    own = getattr(case, table)
    return replace(case, **{table: change(own) if table == "settings" else tuple(map(change, own))})


@pytest.mark.parametrize("seed", range(30))
def test_a_loops_options_are_those_of_the_full_model(seed):
    case, draw = tiny_network(seed), random.Random(seed)
    for table in RECORDS if seed % 3 else ():
        case = with_each(case, table, lambda record: with_drawn_figures(record, draw))
    factory, maker = LoopFactory(case, route_table(case)), OptionMaker(case)
    for _ in range(10):
        ports = [*draw.sample(range(len(case.ports)), 3), draw.randrange(3)]
        loop = factory.calling(
            Loop((), (), draw.randrange(2), source=draw.choice([-1, 0, 1])), ports, draw.random()
        )
        offered, cheapest = maker.offered(factory.service(loop, range(1, 9), "New")), []
        for option in (option for option in offered if option.ship == case.ship_types[loop.ship]):
            if not cheapest or sum(option.weekly_costs.values()) < cheapest[-1][1]:
                cheapest.append((option.ships, sum(option.weekly_costs.values())))
        options = [option for option in factory.options(loop) if option[0] < 9]
        assert options == [pytest.approx(option) for option in cheapest]


@pytest.mark.parametrize(("table", "key"), AMOUNTS)
def test_a_voyages_amount_on_its_own_costs_the_same_everywhere(table, key):
    """A case with no other voyage costs must not lose it."""
    case = with_each(triangle(), "ship_types", lambda ship: replace(ship, fuel_at_sea=0, fuel_in_port=0))
    for each_table, each_key in AMOUNTS:
        amount = 7 * ((each_table, each_key) == (table, key))
        case = with_each(case, each_table, lambda record, own={each_key: amount}: replace(record, **own))
    factory, plan = LoopFactory(case, route_table(case)), solve(case)
    (loop,), own = factory.loops_of(plan.choices), plan.service_accounts.iloc[0]
    estimate = dict(factory.options(loop._replace(as_given=False)))[plan.choices[0].ships]
    for lines in (plan.profit_lines, own):
        assert -sum(lines.get(line, 0) for line in (*SHIP_COSTS, *VOYAGE_COSTS)) == pytest.approx(estimate)

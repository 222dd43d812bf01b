import math
from dataclasses import replace

import pytest

from jcap_model import FleetShip, SlotDeal, partner_values, pin, solve
from jcap_model.network.slot_deals import signed
from tests.jcap_model.builders import lane, loop, one, small_case


@pytest.fixture(scope="module")
def values(carrier):
    return partner_values(carrier, time_limit=120)


def test_a_slot_breaks_even_where_solving_again_says(carrier, values):
    case, slots = pin(carrier.case, carrier.choices), dict(carrier.slot_deals)
    deals = values.deals.set_index("deal")
    for number, deal in enumerate(case.slot_deals[:3]):
        for column, step in (("one_more", 1), ("one_fewer", -1)):
            if (count := slots[deal.deal] + step) < 0:
                assert math.isnan(deals.at[deal.deal, column])
                continue
            terms = {"min_slots": count, "max_slots": count, "price": deal.price}
            gain = solve(one(signed(case, slots), "slot_deals", number, **terms)).profit - carrier.profit
            even = deal.price + gain * step * (1 if deal.side == "buy" else -1)
            assert deals.at[deal.deal, column] == pytest.approx(even, abs=0.01)
    assert deals.loc["Swap", ["one_more", "one_fewer"]].isna().all()
    assert not deals["estimated"].any()


@pytest.mark.parametrize(("row", "is_idle"), [(1, False), (2, True)])
def test_a_ship_is_used_at_a_hire_just_below_its_worth_and_not_above(carrier, values, row, is_idle):
    ship = values.ships.iloc[row]
    assert (ship["worth"] < ship["hire"], ship["estimated"]) == (is_idle, False)
    for margin in (-1, 1):
        fleet = solve(one(carrier.case, "fleet", row, daily_cost=ship["worth"] + margin), start=carrier).fleet
        assert fleet["service"][fleet["ship"] == ship["ship"]].notna().any() == (margin < 0)


def test_a_ship_that_a_shared_service_needs_has_no_figure(values):
    ship = values.ships.iloc[3]
    assert math.isnan(ship["worth"])
    assert ship["note"] == "no plan is possible without it" in values.summary()


def test_with_no_time_the_figures_are_estimates_on_the_right_side(carrier, values):
    quick = partner_values(carrier, time_limit=1e-9)
    charter, exact = quick.deals.iloc[0], values.deals.iloc[0]
    assert exact["one_more"] - 0.01 <= charter["one_more"] <= exact["one_fewer"] + 0.01
    assert quick.deals["estimated"].tolist() == quick.ships["estimated"].tolist() == [True] * 3 + [False]
    assert quick.ships["worth"].tolist()[:3] == [9000, 9000, 5200]
    assert quick.ships["note"][3] == "not worked out in the time"


@pytest.mark.parametrize(("count", "daily_cost", "worth"), [(2, 100, 1000), (2, 2000, 1000), (3, 100, 0)])
def test_of_several_alike_the_last_one_is_valued(count, daily_cost, worth):
    """A TEU clears 490. The second loop's 50 earn 3,500 a day, and it has other costs of 2,500."""
    terms = {"optional": True, "ship_types": ("Small",)}
    services = [loop("First", "AB", **terms), loop("Second", "AC", weekly_cost=17_500, **terms)]
    case = small_case(services, [lane("AB", spot=100), lane("AC", spot=50)], balance_empties=False)
    ships = FleetShip(ship="Sisters", ship_type="Small", count=count, daily_cost=daily_cost, idle_cost=40)
    case = replace(case, fleet=(ships,), settings=replace(case.settings, storage_cost=0))
    (found,) = partner_values(solve(case), time_limit=120).ships.itertuples()
    assert (found.worth, found.hire) == (pytest.approx(worth), daily_cost - 40)


@pytest.mark.parametrize(("contract", "one_fewer"), [(0, 500), (20, math.nan)])
def test_a_fortnightly_slot_is_priced_by_the_sailing(contract, one_fewer):
    theirs = loop("Theirs", "AB", 6, our_ships=0, interval_weeks=2, departure_days=("Tue",))
    case = small_case([theirs], [lane("AB", contract, 50)], balance_empties=False, storage_cost=0)
    deal = SlotDeal(deal="Charter", service="Theirs", side="buy", price=100, max_slots=40)
    values = partner_values(solve(replace(case, slot_deals=(deal,))), time_limit=120)
    assert values.deals.iloc[0].tolist()[1:] == pytest.approx([500, one_fewer, True], nan_ok=True)


def test_a_case_with_neither_has_empty_tables(paper_plan):
    values = partner_values(paper_plan)
    assert (values.deals.shape, values.ships.shape) == ((0, 4), (0, 5))
    assert "no slot deals" in values.summary()


def test_a_plan_that_is_only_within_a_gap_gives_estimates():
    case = small_case([loop("S", "AB")], [lane("AB", spot=50)])
    plan = solve(replace(case, fleet=(FleetShip(ship="Only", ship_type="Small"),)))
    loose = replace(plan, status="optimal", bound=1.01 * plan.profit)
    assert [partner_values(each, time_limit=120).ships["estimated"][0] for each in (plan, loose)] == [
        False,
        True,
    ]

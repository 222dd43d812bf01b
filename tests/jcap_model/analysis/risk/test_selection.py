from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from jcap_model import Choice, InputError, search_setups, simulate, solve
from jcap_model.analysis.risk.monte_carlo import simulate_scenarios
from jcap_model.analysis.risk.selection import CUT_SHORT, WEEKS_AFTER_STOP
from jcap_model.analysis.risk.simulated_week import Scenario
from jcap_model.analysis.risk.simulation import worst_tenth
from jcap_model.solver.progress import Clock
from tests.jcap_model.builders import choice_of_routes, correlated, each, lane, loop, monday, one, small_case

WEEKS = 400


@pytest.fixture(autouse=True)
def few_weeks_in_the_search(monkeypatch):
    monkeypatch.setattr("jcap_model.analysis.risk.setup_search.MOST_WEEKS", 25)


def shuttle(**fields):
    """At ρ = 50% the small ship holds all. The large one pays in good weeks, and costs in bad ones."""
    lanes = [lane("AB", contract=20, spot=75, spot_sd=monday(30))]
    return small_case([loop("S", "AB", **fields)], lanes, balance_empties=False)


def ships(shortlist):
    return {entry.label: [choice.ship_type for choice in entry.choices] for entry in shortlist.entries}


def test_the_papers_case_gives_the_known_figures_and_the_search_does_no_worse(paper_plan):
    plan = replace(paper_plan, case=correlated(paper_plan.case))
    known = {"4000 TEU": (19.60, 14.05), "5000 TEU": (19.73, 14.01), "6000 TEU": (19.76, 13.97)}
    setups = [(replace(plan.choices[0], ship_type=ship), plan.choices[1]) for ship in known]
    (table,) = simulate_scenarios([Scenario(plan, 0, setups)], WEEKS // 2, Clock(60), None, None)
    figures = np.array([(own.mean(), worst_tenth(own)) for own in table.T])
    # Two standard errors of a difference between two samples of 200 weeks.
    assert (abs(figures / 1e6 - [*known.values()]) < (0.6, 1.2)).all()
    leads = np.array([*known.values()]) - known["5000 TEU"]
    assert (figures - figures[1]) / 1e6 == pytest.approx(leads, abs=0.045)

    found = search_setups(plan, weeks=WEEKS // 2)
    assert found.frontier[0].mean >= figures[:, 0].max() - 1
    assert found.frontier[-1].worst_tenth >= figures[:, 1].max() - 1
    assert ["6000 TEU", "8000 TEU"] in ships(found).values()


def test_it_finds_the_ship_that_only_good_weeks_pay_for_and_says_what_safety_costs():
    plan = solve(shuttle(current_ship_type="Small", current_departure_day="Fri"))
    found = search_setups(plan, weeks=WEEKS, seed=5)
    assert ships(found) == {"Best mean": ["Large"], "Plan, best worst tenth": ["Small"], "Today": ["Small"]}
    bold, safe = found.frontier
    assert f"Safety costs {bold.mean - safe.mean:,.1f} a week" in found.sentences()[0]
    # In a bad week all fits either ship, and the large one costs 1,400 more but sails each TEU for 2 less.
    assert 1400 - 2 * 60 < safe.worst_tenth - bold.worst_tenth < 1400 - 2 * 20
    assert safe.profits == pytest.approx(simulate([plan], weeks=WEEKS, seed=5)[0].hopeful_profits)


def test_the_search_never_meets_a_week_that_judges_it(monkeypatch):
    from jcap_model.case.random_demand import SpotSampler

    drawn, week = [], SpotSampler.week
    monkeypatch.setattr(SpotSampler, "week", lambda own, number: drawn.append(number) or week(own, number))
    search_setups(solve(shuttle()), weeks=10)
    assert sorted(drawn[-10:]) == list(range(10)) and min(drawn[:-10]) >= 10**6


def test_it_keeps_within_the_fleet_and_reaches_both_ends_of_all_set_ups():
    lanes = [lane("AB", spot=95, spot_sd=monday(30)), lane("BC", spot=95, spot_sd=monday(45))]
    case = small_case([loop("S", "AB"), loop("T", "BC")], lanes, balance_empties=False, confidence=0.9)
    plan = solve(correlated(one(case, "ship_types", 1, available=1)))
    found = search_setups(plan, weeks=200)
    fleets = [each for each in product(("Small", "Large"), repeat=2) if each != ("Large", "Large")]
    setups = [[replace(c, ship_type=s) for c, s in zip(plan.choices, own, strict=True)] for own in fleets]
    (table,) = simulate_scenarios([Scenario(plan, 0, setups)], 200, Clock(60), None, None)
    assert found.frontier[0].mean == pytest.approx(table.mean(axis=0).max())
    assert found.frontier[-1].worst_tenth == pytest.approx(max(map(worst_tenth, table.T)))
    assert ships(found)["Best mean"] == ["Small", "Large"]


def test_it_weighs_whether_a_service_sails_at_all():
    plan = solve(correlated(each(choice_of_routes(), "lanes", spot_sd=monday(200))).with_confidence(0.95))
    found = search_setups(plan, weeks=50)
    assert plan.choices[-1].ship_type is None and found.frontier[0].choices[-1].ship_type == "Ship"
    assert [row["ships"] for row in found.to_list()[0]["services"]][2:] == [2, 1]


def test_todays_set_up_is_shown_but_not_advised_if_the_inputs_rule_it_out():
    found = search_setups(solve(shuttle(ship_types=("Small",), current_ship_type="Large")), weeks=100)
    assert ships(found) == {"Today": ["Large"], "Plan, best mean, best worst tenth": ["Small"]}
    assert "do not allow today's set-up" in found.summary()


def test_todays_set_up_is_left_out_if_it_strands_contract_cargo():
    case = one(shuttle(current_ship_type="Small"), "lanes", 0, contract=monday(150))
    found = search_setups(solve(case), weeks=5)
    assert found.today is None and "cannot carry all contract cargo" in found.sentences()[1]


def test_it_holds_the_plans_spot_rates():
    plan = solve(each(shuttle(), "lanes", spot_elasticity=3))
    found = search_setups(plan, weeks=10)
    assert plan.spot_rates[0].spot_rate != 600 and found.case == plan.case
    assert found.planned.profits == pytest.approx(simulate([plan], weeks=10)[0].hopeful_profits)


def test_a_stopped_search_judges_what_it_has():
    stops = [KeyboardInterrupt]

    def stop_once(_):
        if stops:
            raise stops.pop()

    found = search_setups(solve(shuttle()), progress=stop_once)
    assert found.weeks == WEEKS_AFTER_STOP and CUT_SHORT in found.sentences()


def test_workers_find_the_same_list(monkeypatch):
    plan = solve(shuttle())
    here = search_setups(plan, weeks=40)
    monkeypatch.setattr("jcap_model.analysis.risk.selection.LANES_IN_PROCESS", 0)
    assert search_setups(plan, weeks=40).to_list() == here.to_list()


def test_bad_arguments_are_refused(paper, paper_plan):
    for plan, more in ((paper, {}), (paper_plan, {"weeks": 0}), (Choice, {})):
        with pytest.raises(InputError):
            search_setups(plan, **more)

import math

import pytest

from jcap_model import service_options, solve
from jcap_model.analysis import service_changes as module
from tests.jcap_model.builders import choice_of_routes, each, lane, one, shuttle, voyage_case


def options_of(case, **arguments):
    return service_options(solve(case), **arguments).set_index("service")


def test_each_change_worked_by_hand():
    options = options_of(choice_of_routes())
    assert list(options.index) == ["Suez", "Feeder"]
    # A third ship costs 700, and burns 165.6 tonnes in place of 244.
    assert options.loc["Suez", "one_more"] == pytest.approx(-700 + 5 * (244 - 165.6))
    assert options.loc["Suez", "one_fewer_note"] == "it needs 24 knots, and makes at most 20"
    assert options.loc["Suez", "dropped_note"] == "some contract cargo could not be carried"
    assert math.isnan(options.loc["Suez", "one_fewer"]) and math.isnan(options.loc["Suez", "dropped"])
    # The network loses all that the feeder's boxes earn, not just the feeder's share.
    cargo, costs = 170 * (600 - 100) + 30 * (600 - 140), 700 + 5 * (5 * 20 * 0.8**3 + 2 * 2)
    assert options.loc["Feeder", "dropped"] == pytest.approx(costs - cargo)


def test_a_gain_that_the_plan_could_not_take_says_why():
    case = voyage_case([shuttle("S", ships=(2,))], [lane("AB")], fuel_price=10)
    row = options_of(case).loc["S"]
    assert (row["one_more"], row["one_more_note"]) == (pytest.approx(84), "not an allowed number")
    assert (row["dropped"], row["dropped_note"]) == (pytest.approx(3840), "it may not be left out")
    short = each(one(case, "services", 0, ships=(2, 3)), "ship_types", available=2)
    assert options_of(short).loc["S", "one_more_note"] == "1 ship beyond the fleet"


def test_no_time_gives_no_figures():
    options = options_of(choice_of_routes(), time_limit=0)
    assert options["one_more"].isna().all() and set(options["one_more_note"]) == {module.NO_TIME}


def test_ctrl_c_keeps_the_figures_so_far(monkeypatch):
    profits = [0.0, -1.0]

    def route(*_):
        if not profits:
            raise KeyboardInterrupt
        return profits.pop(0)

    monkeypatch.setattr(module, "routed_profit", route)
    options = options_of(choice_of_routes())
    assert options["one_more"].dropna().tolist() == [-1]
    assert set(options["dropped_note"]) == {module.NO_TIME}

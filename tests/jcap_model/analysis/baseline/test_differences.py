from dataclasses import replace

import pytest

from jcap_model import Actual, baseline, load_case, solve
from tests.jcap_model.builders import one
from tests.jcap_model.sailing import as_sailed, edited, hub_case, reported, sailed

WEEK = hub_case(sailed("AB", "M", teu=30), sailed("AC", "MG", "B", teu=10))


def compared(*actuals, **options):
    return baseline(replace(WEEK, actuals=actuals), **options)


@pytest.fixture(scope="module")
def voyages(cases):
    case = as_sailed(solve(load_case(cases / "voyage-7.json")))
    lines = "Spot revenue", "Laden handling", "Empty handling", "Fuel", "Port calls", "Ships"
    found = baseline(case)
    burnt = Actual(line="Fuel burnt", amount=-found.profit_lines["Fuel"] / case.settings.fuel_price, weeks=1)
    return replace(case, actuals=(*reported(found, *lines, by_service=True), burnt))


def test_any_period_and_either_sign_give_weekly_figures():
    found = compared(
        Actual(line="total revenue", amount=13 * 22_000, weeks=13),
        Actual(line="Charter hire", amount=-4 * 700, weeks=4, service="M"),
        Actual(line="TEU", amount=80, weeks=2, service="M"),
        Actual(line="Leg load", amount=10, weeks=1, service="G", port="B"),
        Actual(line="Laden handling", amount=30 * 50 + 10 * 40, weeks=1, port="B"),
    )
    table = found.differences
    assert table["model"].tolist() == pytest.approx(table["actual"].tolist())
    assert sorted(table["actual"]) == [10, 40, 700, 1900, 22_000]
    assert found.verdict == "The model meets 5 of 5 reported figures, at a tolerance of 5%."
    assert not any(table["explanation"])


def test_the_largest_miss_comes_first_and_the_tolerance_is_the_analysts():
    actuals = (
        Actual(line="Revenue", amount=22_900, weeks=1),
        Actual(line="Ships", amount=2400, weeks=1),
        Actual(line="Laden TEU", amount=12, weeks=1, service="G"),
    )
    assert compared(*actuals).differences[["line", "within"]].values.tolist() == [
        ["Laden TEU", False],
        ["Ships", False],
        ["Revenue", True],
    ]
    found = compared(*actuals, tolerance=0.2)
    assert found.differences["within"].all() and found.profit == baseline(WEEK).profit


@pytest.mark.parametrize(
    ("actual", "key", "words"),
    [
        ({"line": "Fule"}, "line", "Did you mean Fuel?"),
        ({"line": "Fuel", "service": "X"}, "service", "no service or feeder"),
        ({"line": "Overhead", "service": "M"}, "service", "belongs to no service"),
        ({"line": "Fuel", "port": "A"}, "port", "no Fuel by port"),
        ({"line": "Leg load", "service": "M", "port": "C"}, "port", "no such leg"),
    ],
)
def test_a_figure_that_the_model_has_no_counterpart_for_is_a_finding(actual, key, words):
    found = compared(Actual(amount=1, weeks=1, **actual))
    (finding,) = found.findings
    assert finding.field == ("actuals", 0, key) and words in str(finding)
    assert found.differences.empty


def test_a_planted_error_is_named_first_with_the_value_that_was_right(voyages):
    found = baseline(voyages)
    assert found.differences["within"].all() and not found.findings
    busy = {port for flow in found.flows if flow.day for port in (flow.origin, flow.destination)}
    ship = [ship.ship_type for ship in voyages.ship_types].index(
        next(c for c in found.choices if c.sails).ship_type
    )
    planted = [
        (("settings", "fuel_price"), voyages.settings.fuel_price),
        (("ship_types", ship, "fuel_at_sea"), voyages.ship_types[ship].fuel_at_sea),
        (("ship_types", ship, "daily_cost"), voyages.ship_types[ship].daily_cost),
        *(
            (("ports", n, "laden_handling"), p.laden_handling)
            for n, p in enumerate(voyages.ports)
            if p.port in busy
        ),
    ]
    for field, right in planted:
        first = baseline(edited(voyages, field, 1.6 * right)).differences.iloc[0]
        assert (first["field"], first["value"]) == (field, pytest.approx(right))
        assert "explain it" in first["explanation"]


def test_no_input_is_named_that_would_spoil_a_figure_that_is_met():
    found = compared(
        Actual(line="Ships", amount=1000, weeks=1, service="M"),
        Actual(line="Ships", amount=700, weeks=1, service="F"),
    )
    assert found.differences["explanation"][0] == "No one input explains it."


def test_two_errors_that_offset_each_other_in_the_profit_are_both_named():
    found = baseline(WEEK)
    actuals = *reported(found, "Ships", "Storage"), Actual(line="Profit", amount=found.profit, weeks=1)
    case = edited(replace(WEEK, actuals=actuals), ("ship_types", 0, "daily_cost"), 160)
    table = baseline(edited(case, ("settings", "storage_cost"), 1), tolerance=0.01).differences.set_index(
        "line"
    )
    assert table["value"][["Ships", "Storage"]].tolist() == pytest.approx([100, 10])


def test_a_rate_that_is_out_of_line_with_its_own_ports_others_is_named_before_a_dear_port():
    dear = {"laden_handling": 150, "laden_transship_handling": 60, "empty_handling": 90}
    case = one(WEEK, "ports", 0, empty_transship_handling=30, **dear)
    case = replace(case, actuals=reported(baseline(case), "Laden handling"))
    found = baseline(edited(case, field := ("ports", 1, "laden_handling"), 75))
    assert found.differences["field"][0] == field


def test_where_several_inputs_would_do_the_odd_one_out_is_named_and_the_others_are_counted():
    total = Actual(line="Laden handling", amount=baseline(WEEK).profit_lines["Laden handling"], weeks=1)
    found = baseline(edited(replace(WEEK, actuals=(total,)), ("ports", 2, "laden_handling"), 100))
    assert found.differences["explanation"][0].startswith(
        "Laden handling at C: 50, not 100, is one of 3 ways"
    )

"""Faults and warnings about box types, weights, plugs and tenders."""

from dataclasses import replace

import pytest

from jcap_model import BoxType, check_case
from tests.jcap_model.builders import each, feeder, lane, loop, one, partners_loop, slot_deal, small_case

CASE = replace(
    small_case(
        [loop("S", "AB", 2.5, ship_types=("Small",)), partners_loop("P", "BC", sailing_days=2.5)],
        [
            lane("AB", 5, box_type="20DC", tonnes_per_teu=28),
            lane("AB", 5, box_type="40RF", tonnes_per_teu=15, customer="Acme", tender=True),
            lane("AC", 5, tonnes_per_teu=12),
        ],
        ports="ABCD",
    ),
    box_types=(BoxType(box_type="20DC"), BoxType(box_type="40RF", teu=2, tare=4.6, reefer=True)),
    slot_deals=(slot_deal("buy", 30, service="P", plugs=4), slot_deal("sell", 20)),
)
CASE = one(CASE, "ship_types", 0, deadweight=1200, plugs=10)
NO_DEADWEIGHT = one(CASE, "ship_types", 0, deadweight=None)
WEIGHT, USUAL = "tonnes_per_teu", ("settings", "tonnes_per_teu")


def with_settings(case, **values):
    return replace(case, settings=replace(case.settings, **values))


def with_call_limit(case, row, tonnes):
    return one(case, "services", row, calls=one(case.services[row], "calls", 0, max_tonnes=tonnes).calls)


def only_finding(case, field, words):
    [finding] = check_case(case)
    assert finding.field == field
    assert words in str(finding)
    return finding


def test_the_sound_case_has_no_finding_though_its_tender_is_one_row():
    assert check_case(CASE) == []


@pytest.mark.parametrize(
    ("table", "row", "key", "value", "words"),
    [
        ("lanes", 0, WEIGHT, 14_000, "tonnes, not kilograms"),
        ("lanes", 1, WEIGHT, 14_000, "tonnes, not kilograms"),
        ("lanes", 2, WEIGHT, 14_000, "tonnes, not kilograms"),
        ("lanes", 0, WEIGHT, 56, "none can weigh over 40"),
        ("lanes", 1, WEIGHT, 28, "one 40RF weighs 56 tonnes, and none can weigh over 40. Give the weight of"),
        ("lanes", 2, WEIGHT, 56, "one box weighs 56 tonnes"),
        ("lanes", 1, WEIGHT, 2, "less than its tare of 4.6"),
        ("lanes", 2, WEIGHT, 0, "less than its tare of 2"),
        ("lanes", 2, WEIGHT, None, "Small has a deadweight"),
        ("lanes", 2, WEIGHT, "heavy", "heavy"),
        ("lanes", 2, WEIGHT, float("nan"), "weight"),
        ("lanes", 2, "box_type", "40HC", "40HC"),
        ("lanes", 1, "customer", None, "names no customer"),
        ("lanes", 1, "customer", " ", "customer"),
        ("lanes", 2, "customer", "ACME", 'also spelt "Acme"'),
        ("lanes", 2, "customer", 7, "customer"),
        ("box_types", 0, "tare", 2200, "15"),
        ("box_types", 0, "teu", 20, "3"),
        ("ship_types", 0, "deadweight", 0, "deadweight"),
        ("slot_deals", 0, "tonnes_per_slot", 14_000, "40"),
    ],
)
def test_a_fault_names_its_field(table, row, key, value, words):
    assert not only_finding(one(CASE, table, row, **{key: value}), (table, row, key), words).is_warning


@pytest.mark.parametrize(("terms", "limit"), [({"min_slots": 90}, "tonnes"), ({"plugs": 60}, "plugs")])
def test_a_sale_names_what_is_not_there_to_sell(terms, limit):
    case = one(CASE, "slot_deals", 1, **{"min_slots": 20, "max_slots": 90} | terms)
    only_finding(case, ("slot_deals", 1, "min_slots"), f"More {limit} must be sold")


def test_the_usual_weight_must_suit_each_box_that_takes_it_and_is_checked_if_none_does():
    assert check_case(with_settings(CASE, tonnes_per_teu=25)) == []
    only_finding(with_settings(CASE, tonnes_per_teu=12_000), USUAL, "not kilograms")
    only_finding(with_settings(each(CASE, "lanes", tonnes_per_teu=None), tonnes_per_teu=25), USUAL, "40RF")


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (CASE, "Small has a deadweight"),
        (with_call_limit(NO_DEADWEIGHT, 0, 0), "S has a weight limit at A"),
        (one(NO_DEADWEIGHT, "slot_deals", 0, tonnes_per_slot=10), "Buy has a weight limit"),
    ],
)
def test_any_stated_weight_limit_needs_weights_and_says_so_once(case, words):
    assert not only_finding(each(case, "lanes", tonnes_per_teu=None), USUAL, words).is_warning


@pytest.mark.parametrize(
    ("table", "row", "key", "value", "words"),
    [
        ("box_types", 1, "teu", 1, "a box of 2 TEU, but it counts as 1"),
        ("box_types", 1, "tare", 2.3, "for one whole box"),
        ("box_types", 1, "lease_cost", 90_000, "out of scale"),
        ("ship_types", 0, "deadweight", 12, "0.12 tonnes a slot"),
        ("ship_types", 0, "deadweight", 1_200_000, "12,000 tonnes a slot"),
        ("ship_types", 0, "deadweight", None, "any weight"),
        ("ship_types", 0, "plugs", None, "any number of reefers"),
        ("ship_types", 0, "plugs", 101, "more plugs than slots"),
        ("slot_deals", 0, "plugs", 31, "more plugs than slots"),
        ("slot_deals", 0, "plugs", 0, "no reefer can ride"),
        ("slot_deals", 0, "tonnes_per_slot", 28, "for one TEU"),
    ],
)
def test_a_warning_names_its_field(table, row, key, value, words):
    assert only_finding(one(CASE, table, row, **{key: value}), (table, row, key), words).is_warning


@pytest.mark.parametrize(
    ("row", "tonnes", "words"), [(0, 11.5, "out of scale"), (0, 9e5, "out of scale"), (1, 400, "load 420")]
)
def test_a_calls_limit_that_is_unlikely_or_that_bought_slots_pass(row, tonnes, words):
    assert check_case(with_call_limit(CASE, row, 420)) == []
    only_finding(with_call_limit(CASE, row, tonnes), ("services", row, "calls", 0, "max_tonnes"), words)


def test_plugs_without_reefers():
    fields = [finding.field for finding in check_case(one(CASE, "box_types", 1, reefer=False))]
    assert fields == [("box_types", 1, "reefer"), ("ship_types", 0, "plugs")]


def test_a_row_with_no_weight_is_not_passed_over_where_only_a_deal_limits_it():
    first, _ = check_case(one(NO_DEADWEIGHT, "lanes", 2, tonnes_per_teu=None))
    assert (first.field, first.is_warning) == (("lanes", 2, WEIGHT), True)


def test_a_lease_needs_empties_to_balance():
    case = with_settings(one(CASE, "box_types", 0, lease_cost=90), balance_empties=False)
    only_finding(case, ("box_types", 0, "lease_cost"), "no box is leased")


def test_leased_boxes_need_no_way_back():
    case = one(replace(CASE, feeders=(feeder("BD"),)), "lanes", 0, destination="D")
    only_finding(case, ("lanes", 0), "or give its box type a lease cost")
    assert check_case(one(case, "box_types", 0, lease_cost=90)) == []


def test_the_handling_cost_counts_the_handling_factor_and_the_row_is_named_by_its_key():
    case = each(CASE, "lanes", contract_rate=110, spot_rate=110)
    finding = only_finding(
        one(case, "box_types", 1, handling_factor=1.2), ("lanes", 1, "contract_rate"), "120"
    )
    assert "A → B, 40RF, Acme" in finding.place
    assert check_case(each(one(case, "lanes", 1, contract_rate=80), "box_types", handling_factor=0.75)) == []


def test_like_warnings_on_many_rows_are_one():
    rows = tuple(replace(CASE.lanes[1], customer=f"C{n}", contract_rate=60, spot_rate=60) for n in range(300))
    finding = only_finding(replace(CASE, lanes=rows), ("lanes", 0, "contract_rate"), "299 more like it")
    assert "A → B, 40RF, C1," in finding.cause

import pytest

FLEET = """Name,Type,TEU,DWT (t),Draught (ft),Status,Hire (USD/day),Consumption (mt/day),Speed (kn)
Ada,small,1000,12000,30,Owned,6000,30,18
Bea,Small,1020,12500,30,Time charter,9000,32,18
Cleo,Small,1000,12000,30,Partner,1,30,18
Total,,3020,,,,,,
"""
TARIFF = """Port,Port dues,Full 20',Full 40',MT 20',MT 40',T/S lift 20,Transhipment lift 40,Max draft (m)
A,5000,100,150,50,75,60,90,12
B,6000,80,120,40,60,,,
C,7000,100,180,,,,,9.5
"""


def test_a_fleet_list_gives_the_ships_and_their_types(files):
    staged = files.read(FLEET)
    assert staged.tables["fleet"] == [
        {"ship": "Ada", "ship_type": "Small", "count": 1, "daily_cost": 6000, "idle_cost": 6000},
        {"ship": "Bea", "ship_type": "Small", "count": 1, "daily_cost": 9000},
    ]
    assert staged.additions["ship_types"] == [
        {"ship_type": "Small", "capacity": 1000, "deadweight": 12000, "draft": 9.14, "design_speed": 18,
         "fuel_at_sea": 31, "daily_cost": 7500}
    ]  # fmt: skip
    assert "Ships of one class differ" in str([*staged.doubts])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Bea", "ADA", 'row 3: The ship "ADA" is listed twice'),
        ("USD/day", "USD/month", "no fixed size"),
        ("Hire (USD/day)", "Opex", "Does it hold the hire?"),
    ],
)
def test_a_fleet_list_that_is_not_clear(files, old, new, words):
    assert words in files.refusal(FLEET.replace(old, new))


def test_a_tariff_gives_the_rates_for_20_feet_and_the_handling_factors(on_cargo):
    on_cargo.sheets["box_types"] = [{"box_type": "Small box", "teu": 1}, {"box_type": "45HC", "teu": 2.25}]
    staged = on_cargo.read(TARIFF)
    first, second, _ = staged.additions["ports"]
    assert first == {
        "port": "A", "call_cost": 5000, "max_draft": 12, "laden_handling": 100, "empty_handling": 50,
        "laden_transship_handling": 60, "empty_transship_handling": 60,
    }  # fmt: skip
    assert second == {"port": "B", "call_cost": 6000, "laden_handling": 80, "empty_handling": 40}
    assert [row.get("handling_factor") for row in staged.additions["box_types"]] == [None, 0.6667]
    assert "than it gives: C +20%." in str([*staged.doubts])


def test_a_tariff_may_have_a_row_for_each_size(on_cargo):
    staged = on_cargo.read(
        "Port,Size,Laden,T/S\nA,20,100,120\nA,40,160,192\n", answers={"transshipment rate": "both"}
    )
    (port,) = staged.additions["ports"]
    assert (port["laden_handling"], port["laden_transship_handling"]) == (100, 60)
    assert staged.additions["box_types"] == [{"box_type": "40GP", "teu": 2, "handling_factor": 0.8}]
    assert "row 3: It gives A another figure" in on_cargo.refusal("Port,Laden 20\nA,100\nA,110\n")

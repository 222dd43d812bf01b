import pytest

from jcap_xl.importing.staging import Total

CALLS = "A,Mon 06:00,Mon 18:30,700", "B,Thu 00:00,Fri 00:00,3000"


def proforma(header, *services):
    rows = (f"S{n},{call},{terms}" for n, terms in enumerate(services, 1) for call in CALLS)
    return "\n".join([f"Service,Port,ETA,ETD,Miles,{header}", *rows])


def test_who_operates_a_service_decides_its_rows(files):
    header = "Operator type,Vessel class,Vessels,Own vessels,BSA,Slot cost (USD/FFE)"
    staged = files.read(
        proforma(header, "Own,Small,2,2,,", "VSA,small,2,1,300,", "Slot,Big,2,0,80,400", "Feeder,,2,,,240")
    )
    own, shared, partners = staged.tables["services"]
    assert (own["our_ships"], own["current_ship_type"], own["departure_hour"]) == (None, "Small", 18.5)
    assert (shared["our_ships"], shared["our_slots"], shared["current_ships"]) == (1, 300, 2)
    assert (partners["our_ships"], partners["current_ship_type"]) == (0, None)
    assert staged.additions["slot_deals"] == [
        {"deal": "S3 slots", "service": "S3", "side": "buy", "price": 200}
        | dict.fromkeys(("min_slots", "max_slots", "current_slots"), 80)
    ]
    assert [tuple(row.values()) for row in staged.tables["feeders"]] == [
        ("S4 A-B", "A", "B", 3, ("Mon",), 120),
        ("S4 B-A", "B", "A", 10, ("Fri",), 120),
    ]
    assert (staged.in_files[Total.SERVICES], staged.in_files[Total.SHIPS]) == (4, 3)


def test_our_ships_and_slots_tell_the_operator_where_no_word_does(files):
    services = files.read(proforma("Carrier,Ships,Our ships,Slots", "X,2,2,", "Y,2,1,", "Z,2,0,50")).tables[
        "services"
    ]
    assert [row["our_ships"] for row in services] == [None, 1, 0]
    content = proforma("Operator,Ships", "Zeta Line,2")
    assert 'S1 is marked "Zeta Line"' in files.refusal(content)
    assert "How many of its ships are ours?" in files.refusal(content, answers={"S1 operator": "shared"})
    assert "The rows of S1 differ" in files.refusal(proforma("Ships", "2").replace("3000,2", "3000,3"))


@pytest.mark.parametrize(
    ("heading", "text"),
    [("Frequency", "Fortnightly"), ("Frequency", "14"), ("Interval (weeks)", "2"), ("X", "every 2 weeks")],
)
def test_a_fortnightly_service(files, heading, text):
    (service,) = files.read(proforma(f"Ships,{heading}", f"1,{text}")).tables["services"]
    assert (service["interval_weeks"], service["current_ships"]) == (2, 1)


def test_a_frequency_that_is_not_clear_is_asked_about(files):
    assert "How many weeks apart" in files.refusal(proforma("Ships,Frequency", "1,2"))
    assert "How many weeks apart" in files.refusal(proforma("Ships,Frequency", "1,2/week"))


def test_numbers_that_start_again_begin_another_service(files):
    rows = [
        f"{name},{n},{call}"
        for name, calls in (("N", CALLS), ("S", ("C" + CALLS[0][1:], CALLS[1])))
        for n, call in enumerate(calls, 1)
    ]
    content = "\n".join(["ZZ,Seq,Port,ETA,ETD,Miles", *rows])
    answers = {f"{name} leg 2": "10.25" for name in ("N", "S", "file1", "file1 2")}
    assert [row["service"] for row in files.read(content, answers=answers).tables["services"]] == ["N", "S"]
    unnamed = files.read(content, answers=answers | {"ZZ": "ignore"})
    assert [row["service"] for row in unnamed.tables["services"]] == ["file1", "file1 2"]

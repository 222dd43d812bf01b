import json
import re
from collections import Counter
from pathlib import Path
from statistics import mean, stdev

import pytest

from jcap_model import load_case
from jcap_model.case import WEEKDAYS
from jcap_model.case.demand import spot_limits
from jcap_model.network.timetable import timetable
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs


def test_the_example_files_give_their_expected_case_which_solves_and_can_be_undone(jcap, cases):
    files = cases / "imports"
    jcap("new", "paper.xlsm")
    said = jcap(
        "import", "paper.xlsm", files / "bookings.csv", files / "proforma.csv", "--out", "in.xlsm"
    ).out
    assert "383 rows, 4,210 TEU" in said and "29 rows, 980 TEU. Cancelled" in said
    jcap("export", "in.xlsm", "case.json")
    case, expected = load_case("case.json"), json.loads((files / "expected.json").read_text())

    lanes = {(lane.origin, lane.destination): lane for lane in case.lanes}
    assert len(lanes) == len(expected["lanes"])
    for wanted in expected["lanes"]:
        lane = lanes[wanted["origin"], wanted["destination"]]
        assert {key: json.loads(json.dumps(getattr(lane, key))) for key in wanted} == wanted
        assert lane.spot_mean == pytest.approx([mean(day) for day in wanted["spot_history"]], abs=1e-6)
        assert lane.spot_sd == pytest.approx([stdev(day) for day in wanted["spot_history"]], abs=1e-6)
    services = json.loads(Path("case.json").read_text())["services"]
    assert [service.pop("departure_hour") for service in services] == [18, 12]
    assert services == expected["services"]
    paper = paper_case()
    assert (case.ports, case.ship_types, case.settings) == (paper.ports, paper.ship_types, paper.settings)

    assert "today" in jcap("solve", "in.xlsm").out
    jcap("import", "in.xlsm", "--undo", "--out", "back.xlsm")
    assert read_inputs(FileBook.open("back.xlsm")).case == paper
    jcap("import", "back.xlsm", "--undo", "--out", "back.xlsm")
    assert read_inputs(FileBook.open("back.xlsm")).case == case


@pytest.mark.long
def test_a_lines_four_files_give_its_week_and_lack_only_two_costs(jcap, shared):
    folder = shared / "imports" / "intra-asia"
    expected = json.loads((folder / "expected.json").read_text())
    jcap("new", "line.xlsm", "--empty")
    said = jcap("import", "line.xlsm", *folder.glob("*.csv"), "--out", "line.xlsm")
    assert re.search(r"TEU a week +12,304 +12,30\d\n.*153,758.*\n.*8,768,583", said.out) and not said.err
    book = FileBook.open("line.xlsm")
    assert re.findall(r"To supply: (\S+):", said.out) == ["Costs!B5", "Costs!B13"]
    book.write([Block("Costs", 5, 2, [[5]]), Block("Costs", 13, 2, [[600]])])
    case = read_inputs(book).case

    reefers = {box.box_type for box in case.box_types if box.reefer}
    week = Counter()
    for lane, spot in zip(case.lanes, spot_limits(case).sum(axis=1), strict=True):
        teu = (contract := sum(lane.contract)) + spot
        week.update(teu=teu, contract_teu=contract, reefer_teu=teu * (lane.box_type in reefers))
        week.update(
            tonnes=teu * lane.tonnes_per_teu, revenue=contract * lane.contract_rate + spot * lane.spot_rate
        )
    assert week == pytest.approx(expected["average_week"], rel=0.01)
    assert sum(ship.daily_cost for ship in case.fleet) == expected["daily_hire"]
    feeder = expected["services"].pop("KHF")
    assert [(each.origin, *each.departure_days) for each in case.feeders] == list(
        zip(feeder["calls"], feeder["leaves"], strict=True)
    )
    for service in case.services:
        times, start = timetable(service), WEEKDAYS.index(service.current_departure_day)
        assert expected["services"].pop(service.service) == {
            "calls": [call.port for call in service.calls],
            "ships": times.ships,
            "our_ships": times.ships if service.our_ships is None else service.our_ships,
            "interval_weeks": service.interval_weeks,
            "leaves": [WEEKDAYS[(start + day) % 7] for day in times.leaves],
        }
    assert not expected["services"]

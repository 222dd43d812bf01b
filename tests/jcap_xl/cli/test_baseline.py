import csv
import json
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import count, product
from pathlib import Path

import pytest

from jcap_model import Actual, JcapError, save_case, solve
from jcap_model.case.records import WEEKDAYS, weight_of
from jcap_xl import actions
from jcap_xl.books.disk import FileBook
from jcap_xl.template.build import build_workbook
from tests.jcap_model import random_cases
from tests.jcap_model.builders import each, one
from tests.jcap_model.sailing import hub_case, sailed, with_todays_setup
from tests.jcap_xl.results.books import set_setting


def test_a_week_that_no_plan_could_match_is_printed_and_saved_with_its_findings(jcap):
    case = one(each(hub_case(sailed("AB", "M", teu=130.5)), "ship_types", draft=12), "ports", 0, max_draft=9)
    save_case(replace(case, actuals=(Actual(line="Ships", amount=2200, weeks=1),)), "case.json")
    assert "no way to run it" in jcap("solve", "case.json", status=2).err
    run = jcap("baseline", "case.json", "--plan", "week.json", "--out", "book.xlsm", "--tolerance", "2%")
    assert "meets 0 of 1 reported figure, at a tolerance of 2%" in run.out
    week = json.loads(Path("week.json").read_text(encoding="utf-8"))
    assert week["services"][0] == {"service": "M", "departure_day": "Tue", "ship_type": "Small", "ships": 1}
    assert sum(flow["teu"] for flow in week["flows"] if flow["day"]) == pytest.approx(130.5)
    assert (week["findings"][0]["field"], week["findings"][0]["teu"]) == (["ship_types", 0, "capacity"], 30.5)
    assert "B5 (Capacity of Small): M carries" in jcap("baseline", "book.xlsm").out


def write_as_bookings(plan, path, weeks=3):
    """The plan's week, again and again. A row's TEU say how many boxes it has."""
    case, monday = plan.priced_case, date(2027, 1, 4)
    rows = []
    for week, trip in product(range(weeks), plan._accounts.trips):
        flow, lane = trip.flow, plan._accounts.lane(trip.lane)
        weight = lane and weight_of(case, lane)
        rows.append(
            {
                "Booking": f"B{len(rows):06}",
                "POL": flow.origin,
                "POD": flow.destination,
                "Cargo ready": monday + timedelta(7 * week + WEEKDAYS.index(flow.day or "Wed")),
                "TEU": flow.teu,
                "Equipment": flow.box_type,
                "Full/Empty": "Full" if lane else "Empty",
                "Contract": "SC1" * (flow.kind == "contract"),
                "Freight": flow.teu * trip.rate,
                "Gross weight (tonnes)": weight and flow.teu * weight,
                "Service": " > ".join(ride[0] for ride in flow.rides),
                "T/S port": " > ".join(trip.journey.ports[1:-1]),
            }
        )
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(
            file, [key for key in rows[0] if any(row[key] for row in rows)], extrasaction="ignore"
        )
        writer.writeheader()
        writer.writerows(rows)


@pytest.mark.parametrize(("seed", "kind"), [*enumerate(["voyage_", "partners_", "cargo_"])])
def test_a_plan_written_as_bookings_and_imported_gives_its_profit_back(jcap, kind, seed):
    for number in count(100 * seed):
        with suppress(JcapError):
            plan = solve(getattr(random_cases, f"tiny_{kind}case")(number))
            # Bookings say nothing of cargo that was left behind.
            if plan.teu["contract"] + plan.teu["spot"] and not plan.profit_lines["Shortfall penalties"]:
                break
    Path("book.xlsm").write_bytes(build_workbook(with_todays_setup(plan)))
    write_as_bookings(plan, "bookings.csv")
    jcap("import", "book.xlsm", "bookings.csv", "--out", "book.xlsm")
    jcap("baseline", "book.xlsm", "--plan", "week.json")
    week = json.loads(Path("week.json").read_text(encoding="utf-8"))
    assert week["profit"] == pytest.approx(plan.profit, rel=1e-3) and not week["unrouted"]


def test_a_regional_lines_files_give_their_revenue_and_the_teu_on_each_service(jcap, shared):
    folder = shared / "imports" / "intra-asia"
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    jcap("new", "line.xlsm", "--empty")
    jcap("import", "line.xlsm", *folder.glob("*.csv"), "--out", "line.xlsm")
    book = FileBook.open(Path("line.xlsm"))
    set_setting(book, "storage_cost", 5)
    set_setting(book, "fuel_price", 550)
    found = actions.baseline(book, actions.Request(write=False)).baseline
    assert found.revenue == pytest.approx(expected["average_week"]["revenue"], rel=1e-4)
    teu = found.services.groupby(found.services["service"].str[:3])["laden_teu"].sum()
    assert teu.to_dict() == pytest.approx(expected["teu_by_service"], rel=0.01)

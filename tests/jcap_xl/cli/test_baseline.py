import json
from dataclasses import replace
from pathlib import Path

import pytest

from jcap_model import Actual, save_case
from tests.jcap_model.builders import each, one
from tests.jcap_model.sailing import hub_case, sailed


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

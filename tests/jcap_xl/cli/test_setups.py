import json
from pathlib import Path

import pytest

from jcap_model import save_case
from jcap_xl.books.disk import FileBook
from jcap_xl.results.pages import chart_data
from tests.jcap_model.builders import one
from tests.jcap_xl.results.books import chart_points
from tests.stand_ins.small_case import CASE


def test_search_saves_the_list_and_the_sheet_and_a_set_up_can_be_adopted(jcap):
    save_case(one(CASE, "services", 0, current_ship_type="Small", current_departure_day="Mon"), "case.json")
    said = jcap(
        "risk", "case.json", "--search", "--weeks", "40", "--json", "list.json", "--out", "b.xlsm"
    ).out
    best, today = listed = json.loads(Path("list.json").read_text(encoding="utf-8"))
    assert [entry["label"] for entry in listed] == ["Plan, best mean, best worst tenth", "Today"]
    assert today["services"] == [
        {"service": "=1+1", "departure_day": "Mon", "ship_type": "Small", "ships": 1}
    ]
    assert f"{today['worst_tenth']:,.1f}" in said and "Safety costs nothing" in said

    book = FileBook.open("b.xlsm")
    rows = {row[2]: row[3:] for row in book.read("Set-ups") if row[3:]}
    assert rows["Mean profit a week ($)"] == pytest.approx([best["mean"], today["mean"]])
    assert rows["=1+1: ship type"] == ["Large", "Small"]
    label, *place = chart_points(book, chart_data.SETUP_POINTS)[1]
    assert (label, place) == ("2 Today", pytest.approx([today[k] - best[k] for k in ("worst_tenth", "mean")]))

    assert "Adopted set-up 2" in jcap("adopt", "b.xlsm", "today", "--out", "c.xlsm").out
    jcap("solve", "c.xlsm", "--plan", "plan.json")
    assert json.loads(Path("plan.json").read_text(encoding="utf-8"))["services"] == today["services"]
    jcap("adopt", "c.xlsm", "--undo")
    assert FileBook.open("c.xlsm").read("Services") == book.read("Services")


def test_flags_that_do_not_go_together_are_refused_before_any_work(jcap, case, book):
    for arguments, cure in (
        (("risk", case(), "--json", "list.json"), "Add --search"),
        (("risk", case(), "--search", "--sweep"), "Leave out one"),
        (("risk", case(), "--search", "--json", case()), "would replace the input"),
        (("adopt", case(), "1"), "Only a workbook"),
        (("adopt", book), "a set-up or --undo"),
        (("adopt", book, "1"), "holds no list"),
    ):
        assert cure in jcap(*arguments, status=2).err

from dataclasses import replace

import pytest

from jcap_model.design.improvement import NO_OPTIMUM, NO_TIME, UNSOLVED
from jcap_xl import actions, results
from jcap_xl.results import layout
from tests.jcap_xl.improvements import improved_book, improvement
from tests.stand_ins.cells import PROFIT, banner, text_of, value_at


def pictures(book):
    parts = book.package.related(book.part("Improve"), "drawing")
    return [anchor for part in parts for anchor in book.package.xml(part)]


def figures(book):
    return [value_at(book, "Improve", each.row, each.column) for each in layout.IMPROVE_FIGURES]


def test_the_sheet_lists_the_changes_above_their_map_and_the_plan_stays_that_of_the_inputs():
    book, found = improved_book(), improvement()
    rows = book.read("Improve")
    assert figures(book) == pytest.approx([found.before.profit, found.plan.profit, found.gain])
    listed = [row[1:] for row in rows if row[:1] == ["decision"]]
    assert [row[:2] for row in listed] == [[n, each.description] for n, each in enumerate(found.changes, 1)]
    assert sum(row[2] for row in listed) == pytest.approx(found.gain)
    assert listed[0][3:5] == [300, 0] and "Wins 300 TEU: D → C 200 and A → D 100" in text_of(rows)
    assert [sum(row[5:11]) for row in listed] == pytest.approx([row[2] for row in listed])
    assert listed[1][11] == -1 and "Frees 1 ship of type Ship" in text_of(rows)
    assert "A note." in text_of(rows) and NO_OPTIMUM in text_of(rows)
    (picture,) = pictures(book)
    assert int(picture.findtext("{*}from/{*}row")) >= len(rows)
    assert value_at(book, *PROFIT) == pytest.approx(found.before.profit)
    assert results.stored_plan(book).case == found.given
    assert value_at(book, *banner("Summary")).startswith("Up to date")
    actions.clear(book)
    assert not pictures(book) and book.tabs["Improve"].get("state") == "hidden"


def test_a_redesign_has_no_gains_and_a_long_rotation_is_all_there():
    book, found = improved_book(), improvement()
    words = "Add Loop: " + ", ".join(f"Port{number}" for number in range(60))
    change = replace(found.changes[0], description=words, gain=None, cargo=(), effects=None)
    results.write_improvement(book, replace(found, before=None, changes=(change,)))
    assert figures(book) == ["no plan", pytest.approx(found.plan.profit), "–"]
    assert words in " ".join(row[2] for row in book.read("Improve")[layout.CHANGES.row :] if row[2:])
    assert "only as a whole" in text_of(book.read("Improve"))


def test_with_no_change_the_last_list_and_map_go():
    book, found = improved_book(), improvement()
    results.write_improvement(book, replace(found, plan=found.before, changes=()))
    said = text_of(book.read("Improve"))
    assert "No change was found" in said and "Drop Idle" not in said and not pictures(book)
    results.write_improvement(book, replace(found, plan=found.before, changes=(), notes=(NO_TIME,)))
    said = text_of(book.read("Improve"))
    assert said.count(NO_TIME) == 1 and "No change was found" not in said
    results.write_improvement(book, replace(found, plan=found.before, changes=(), notes=(UNSOLVED,)))
    assert figures(book) == ["–"] * 3 and "too little time" in text_of(book.read("Improve"))

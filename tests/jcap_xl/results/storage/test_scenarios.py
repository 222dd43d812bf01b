import pytest

from jcap_model import InputError
from jcap_xl import results
from jcap_xl.results import layout
from tests.jcap_xl.results.books import new_book, paper_plan, small_plan, solved_book, table


def test_scenarios_keep_their_own_inputs_and_outlive_solving_and_clearing():
    book = solved_book()
    results.save_scenario(book, " Base ", paper_plan())
    results.save_scenario(book, "=Göteborg", small_plan())
    results.write_plan(book, paper_plan())
    results.clear_results(book)
    assert results.stored_plan(book) is None
    assert results.scenario_names(book) == ["Base", "=Göteborg"]
    assert results.load_scenario(book, "=göteborg") == small_plan()
    listed = table(book, "Scenarios", layout.SAVED)
    assert [row["Profit a week ($)"] for row in listed] == pytest.approx([20_147_583.14, 815_193.50])


def test_saving_under_the_same_name_replaces_that_scenario_alone():
    book = new_book()
    for name, plan in (("A", paper_plan()), ("B", paper_plan()), ("a", small_plan())):
        results.save_scenario(book, name, plan)
    assert results.scenario_names(book) == ["a", "B"]
    assert [results.load_scenario(book, name) for name in "AB"] == [small_plan(), paper_plan()]


def test_a_wrong_scenario_name_is_answered_with_the_right_ones():
    book = new_book()
    with pytest.raises(InputError, match="no name"):
        results.save_scenario(book, "  ", paper_plan())
    results.save_scenario(book, "Base", paper_plan())
    with pytest.raises(InputError, match="Choose one of: Base"):
        results.load_scenario(book, "Bsae")

import pytest

from jcap_model import solve
from jcap_xl import actions, results
from jcap_xl.results import layout
from tests.jcap_model.builders import each, full_out_and_empty_back
from tests.jcap_xl.results.books import figure, new_book, table, words

CASE = full_out_and_empty_back()


def advice(book):
    return [list(row.values()) for row in table(book, layout.LANES.name, layout.ADVISED_RATES)]


def test_solve_shows_the_advice_and_clears_it_once_there_is_none():
    book = new_book(each(CASE, "services", current_ship_type="Small", current_departure_day="Thu"))
    actions.solve(book)
    assert advice(book) == [
        ["A", "B", 600, 720, 0.2, 150, 104, 100, 12_000, None],
        ["B", "A", 600, 510, -0.15, 40, 51, 51, 910, None],
    ]
    assert "other rates stay as planned" in words(book, layout.LANES.name)
    assert figure(book, "GainFromRates") == figure(book, "Gain") == pytest.approx(12_910)
    assert results.stored_plan(book).spot_rates[0].spot_rate == 720

    results.write_plan(book, solve(each(CASE, "lanes", spot_elasticity=None)))
    assert "rate" not in words(book, layout.LANES.name)
    assert figure(book, "GainFromRates") is None


def test_a_plan_written_without_its_gains_still_shows_its_rates():
    book = new_book(CASE)
    results.write_plan(book, solve(CASE))
    assert [(row[3], row[-2]) for row in advice(book)] == [(720, "no figure"), (510, "no figure")]

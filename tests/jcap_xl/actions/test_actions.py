import time
from types import SimpleNamespace

import pytest

import jcap_model
from jcap_model import InputError, NoPlanError
from jcap_xl import actions, results
from jcap_xl.actions import Request, time_budget
from jcap_xl.books.book import Block
from jcap_xl.results import layout
from tests.stand_ins.cells import PROFIT, STATUS, banner, input_cell, text_of, type_in, value_at
from tests.stand_ins.small_case import LARGE_SHIP_PROFIT, SMALL_SHIP_PROFIT


@pytest.fixture
def spy(monkeypatch):
    """spy("solve") is the list of that function's calls from now on, as (arguments, keywords)."""

    def watch(name):
        calls, original = [], getattr(jcap_model, name)

        def record(*arguments, **keywords):
            calls.append((arguments, keywords))
            return original(*arguments, **keywords)

        monkeypatch.setattr(jcap_model, name, record)
        return calls

    return watch


def raising(error):
    def fail(*arguments, **keywords):
        raise error

    return fail


def test_the_last_plan_is_the_start_even_after_an_edit(book, spy):
    solves, last = spy("solve"), results.stored_plan(book)
    type_in(book, "Spot demand", "Mon mean", 20)
    assert actions.solve(book).plans[0].profit == SMALL_SHIP_PROFIT
    assert solves[0][1]["start"] == last


def test_a_damaged_last_plan_does_not_stop_a_solve(book):
    book.write([Block(layout.PLANS, 2, 1, [["zdamaged"]])])
    assert actions.solve(book).plans[0].profit == results.stored_plan(book).profit


def test_overrides_replace_settings_and_change_no_input(book, spy):
    solves, settings = spy("solve"), book.read("Settings")
    outcome = actions.solve(book, Request(time_limit=9, gap=0.0), confidence=0.9)
    assert outcome.plans[0].teu["spot"] == 44
    assert solves[0][1]["time_limit"] < 9 and solves[0][1]["gap"] == 0
    assert book.read("Settings") == settings


@pytest.mark.parametrize(
    ("action", "search"), [("solve", "solve"), ("sweep", "sweep"), ("risk", "simulate"), ("prices", "price")]
)
def test_time_already_spent_comes_off_the_search(book, spy, action, search):
    searches = spy(search)
    for label, value in (("Time limit", 100), ("Sweep step", 0.45), ("Weeks to simulate", 10)):
        type_in(book, "Settings", label, value)
    getattr(actions, action)(book, Request(started=time.monotonic() - 70))
    assert 0 < searches[0][1]["time_limit"] < 30


@pytest.mark.parametrize(
    ("now", "reading", "share", "seconds"),
    [(2, 1, 1, 58 - time_budget.WRITE_TO_READ_RATIO), (20, 20, 0.5, 15.5), (90, 1, 1, 0.5)],
    ids=["keeps time for writing", "but not most of it", "always searches a little"],
)
def test_time_budget(monkeypatch, now, reading, share, seconds):
    monkeypatch.setattr(time_budget, "time", SimpleNamespace(monotonic=lambda: now))
    assert time_budget.TimeBudget(60, started=0, reading_seconds=reading).share(share) == seconds


@pytest.mark.parametrize(
    ("limit", "solving", "seconds"), [(None, 0.1, 3), (None, 4, 4), (None, 30, 6), (300, 4, 30), (2, 1, 2)]
)
def test_what_ifs_take_a_small_part_of_the_time(monkeypatch, limit, solving, seconds):
    monkeypatch.setattr(time_budget, "time", SimpleNamespace(monotonic=lambda: 0))
    assert time_budget.TimeBudget(limit, started=0, reading_seconds=0).for_extra(1, solving) == seconds


@pytest.mark.parametrize(
    ("setting", "overrides", "ends_early"),
    [(None, {}, True), (("Time limit", 60), {}, False), (("Gap", 0.01), {}, False),
     (None, {"time_limit": 60}, False), (None, {"gap": 0.0}, False)],
)  # fmt: skip
def test_a_solve_ends_early_unless_a_limit_or_a_gap_is_stated(book, spy, setting, overrides, ends_early):
    solves = spy("solve")
    if setting:
        type_in(book, "Settings", *setting)
    actions.solve(book, Request(write=False, **overrides))
    assert solves[0][1]["may_end_early"] is ends_early
    assert 30 < solves[0][1]["time_limit"] < 60


@pytest.mark.parametrize(("limit", "now", "seconds"), [(10, 1, 9), (10, 8, 6), (60, 59, 8)])
def test_a_slow_start_leaves_a_solve_most_of_a_short_limit(monkeypatch, limit, now, seconds):
    monkeypatch.setattr(time_budget, "time", SimpleNamespace(monotonic=lambda: now))
    assert time_budget.TimeBudget(limit, started=0, reading_seconds=0).for_solving(1) == seconds


def test_without_writing_the_book_is_untouched(book):
    type_in(book, "Spot demand", "Mon mean", 20)
    before = book.to_bytes()
    assert actions.solve(book, Request(write=False)).plans[0].profit == SMALL_SHIP_PROFIT
    assert book.to_bytes() == before


def test_the_gain_over_today_comes_with_a_current_ship(book):
    assert actions.solve(book).gain is None
    type_in(book, "Services", "Current ship type", "Small")
    gain = actions.solve(book).gain
    assert gain.total == LARGE_SHIP_PROFIT - SMALL_SHIP_PROFIT
    assert gain.total == value_at(book, *layout.KEY_FIGURES["JCAP_Gain"])


def test_the_plan_stands_if_its_gain_fails(book, monkeypatch):
    monkeypatch.setattr(jcap_model, "gain_over_current", raising(KeyboardInterrupt()))
    type_in(book, "Services", "Current ship type", "Small")
    type_in(book, "Spot demand", "Mon mean", 20)
    outcome = actions.solve(book)
    assert value_at(book, *PROFIT) == SMALL_SHIP_PROFIT and outcome.warnings[-1].place == "Gain over today"


@pytest.mark.parametrize("error", [OSError("disk"), KeyboardInterrupt()])
def test_the_plan_is_returned_when_writing_fails(book, monkeypatch, error):
    monkeypatch.setattr(book, "write", raising(error))
    outcome = actions.solve(book)
    assert outcome.write_error is error and outcome.plans[0].profit == LARGE_SHIP_PROFIT


def test_a_time_out_is_noted_and_keeps_the_results(book, monkeypatch):
    monkeypatch.setattr(jcap_model, "solve", raising(NoPlanError([])))
    with pytest.raises(NoPlanError):
        actions.solve(book)
    assert "no plan was found in the time" in value_at(book, *STATUS)
    assert value_at(book, *PROFIT) == LARGE_SHIP_PROFIT


def test_check_lists_faults_then_forgets_them(book):
    type_in(book, "Calls", "Port", "123")
    with pytest.raises(InputError):
        actions.check(book)
    assert "Did you mean 0123?" in text_of(book.read("Checks"))
    type_in(book, "Calls", "Port", "0123")
    assert actions.check(book).warnings == [] and "0123" not in text_of(book.read("Checks"))


@pytest.mark.parametrize("action", [actions.risk, actions.prices])
def test_a_plan_is_reused_only_while_its_inputs_stand(book, action):
    type_in(book, "Settings", "Weeks to simulate", 20)
    assert action(book).plans == []
    type_in(book, "Spot demand", "Mon mean", 20)
    assert [plan.profit for plan in action(book).plans] == [SMALL_SHIP_PROFIT]
    assert value_at(book, *PROFIT) == SMALL_SHIP_PROFIT
    for sheet in ("Summary", action.__name__.title()):
        assert value_at(book, *banner(sheet)).startswith("Up to date")


def test_a_plan_solved_for_risk_is_kept_if_the_simulation_fails(book, monkeypatch):
    monkeypatch.setattr(jcap_model, "simulate", raising(MemoryError()))
    type_in(book, "Spot demand", "Mon mean", 20)
    salvaged = []
    with pytest.raises(MemoryError):
        actions.risk(book, Request(on_partial_result=salvaged.append))
    assert value_at(book, *PROFIT) == salvaged[0].plans[0].profit == SMALL_SHIP_PROFIT


def test_risk_takes_the_sweeps_plans_while_they_are_current(book):
    def levels(**overrides):
        return [risk.confidence for risk in actions.risk(book, weeks=20, **overrides).risks]

    type_in(book, "Settings", "Sweep step", 0.2)
    assert actions.sweep(book, stop=0.8).status == "Swept: 2 of 2 levels have a plan."
    type_in(book, "Settings", "Confidence level ρ", 0.6)
    assert levels() == [0.5, 0.7]
    assert levels(confidence=0.9) == [0.9]
    type_in(book, "Freight rates", "Spot rate", 201)
    assert levels() == [0.6]


def test_no_scenario_without_a_plan(book):
    actions.clear(book)
    with pytest.raises(InputError, match="Solve it first"):
        actions.save_scenario(book, "Base")


@pytest.mark.parametrize(
    ("sheet", "label", "typed"),
    [
        ("Freight rates", "Spot rate", 201),
        ("Freight rates", "Spot rate", "soon"),
        ("Settings", "Confidence level ρ", 0.8),
    ],
)
def test_a_plan_of_earlier_inputs_is_no_scenario_until_they_are_put_back(book, sheet, label, typed):
    earlier = value_at(book, *input_cell(book, sheet, label))
    type_in(book, sheet, label, typed)
    with pytest.raises(InputError, match="inputs have changed since the last solve"):
        actions.save_scenario(book, "Base")
    assert results.scenario_names(book) == []
    type_in(book, sheet, label, earlier)
    actions.save_scenario(book, "Base")
    assert results.scenario_names(book) == ["Base"]


def test_a_plan_at_a_level_named_for_the_run_is_a_scenario(book):
    actions.solve(book, confidence=0.95)
    actions.save_scenario(book, "Cautious")
    assert results.load_scenario(book, "Cautious").confidence == 0.95

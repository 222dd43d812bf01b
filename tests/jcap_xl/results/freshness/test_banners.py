"""What the banners say in the stored values, which is all that a reader who does not recalculate sees."""

import re
from dataclasses import replace
from importlib.metadata import version

import pytest

from jcap_model import load_case
from jcap_model.case.fingerprint import fingerprint
from jcap_xl import results
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results import layout
from jcap_xl.results.freshness import banners
from jcap_xl.results.freshness.banners import SOLVE
from jcap_xl.results.freshness.snapshot import Snapshot
from tests.jcap_xl.results.analyses import paper_prices, paper_risks, paper_sweep
from tests.jcap_xl.results.books import (
    CASES,
    banner,
    cell,
    new_book,
    paper_plan,
    replanned,
    set_setting,
    solved_book,
)

PLAN_SHEETS = [sheet.name for sheet in layout.PLAN_SHEETS]


def states(book):
    return {sheet: banner(book, sheet)[:11] for sheet in ("Start", "Summary", "Sweep", "Risk", "Prices")}


def outdated(book):
    assert set(states(book).values()) <= {"Up to date.", "OUT OF DATE"}
    return {sheet for sheet, state in states(book).items() if state == "OUT OF DATE"}


@pytest.fixture
def book():
    book = solved_book()
    results.write_sweep(book, paper_sweep())
    results.write_risk(book, paper_risks(), paper_plan().case)
    results.write_prices(book, paper_prices(), paper_plan().case)
    return book


def test_results_say_when_by_which_version_and_from_which_inputs():
    pattern = (
        rf"Up to date\. Proven optimal\. Solved \d+ \w{{3}} 20\d\d, \d\d:\d\d UTC "
        rf"by JCAP {re.escape(version('jcap'))} "
        rf"from “paper” \(inputs {fingerprint(paper_plan().case)}\) at ρ = 50%\."
    )
    book = solved_book()
    assert all(re.fullmatch(pattern, banner(book, sheet)) for sheet in ["Start", *PLAN_SHEETS])


@pytest.mark.parametrize(
    ("more", "verdict"),
    [
        (8_059_033.1, "Up to date, but more time may find up to $8,059,034 a week more (40%). Solved"),
        (50_000, "Up to date. More time may find up to $50,000 a week more (0.25%). Solved"),
        (None, "Up to date, but more time may find a better plan, by an amount not yet known. Solved"),
    ],
)
def test_the_banner_says_how_much_more_there_may_be_and_the_note_how_to_find_out(more, verdict):
    plan = replace(paper_plan(), status="feasible", bound=more and paper_plan().profit + more)
    book = solved_book(plan)
    results.write_prices(book, paper_prices(), plan.case)
    assert all(banner(book, sheet).startswith(verdict) for sheet in ["Start", *PLAN_SHEETS])
    assert "Time limit" in cell(book, "Summary", layout.NOTE_ROW, layout.LEFT)
    results.write_plan(book, paper_plan())
    assert "Time limit" not in cell(book, "Summary", layout.NOTE_ROW, layout.LEFT)


def test_each_run_stays_out_of_date_until_it_is_itself_repeated(book):
    assert outdated(book) == set()
    set_setting(book, "storage_cost", 11)
    edited = replace(paper_plan(), case=read_inputs(book).case)
    results.write_plan(book, edited)
    assert outdated(book) == {"Sweep", "Risk", "Prices"}
    results.write_prices(book, paper_prices(), edited.case)
    assert outdated(book) == {"Sweep", "Risk"}
    set_setting(book, "storage_cost", 10)
    results.write_risk(book, paper_risks(), paper_plan().case)
    assert outdated(book) == {"Start", "Summary", "Prices"}


def test_a_new_confidence_level_leaves_the_sweep_standing(book):
    set_setting(book, "confidence", 0.95)
    results.write_plan(book, paper_sweep().plans[0.95])
    assert outdated(book) == {"Risk", "Prices"}


def test_a_different_plan_for_the_same_inputs_outdates_what_came_of_the_old_one(book):
    results.write_plan(book, replace(paper_plan(), seconds=9))
    assert outdated(book) == set()
    results.write_plan(book, replace(paper_sweep().plans[0.95], case=paper_plan().case))
    assert outdated(book) == {"Risk", "Prices"}
    assert "the plan has changed" in banner(book, "Prices")


@pytest.mark.parametrize("typed", [11, "not a number"])
def test_an_edit_made_during_the_solve_outdates_its_results(typed):
    book = new_book()
    set_setting(book, "storage_cost", typed)
    results.write_plan(book, paper_plan())
    assert all(banner(book, sheet).startswith("OUT OF DATE") for sheet in PLAN_SHEETS)


def test_a_level_given_on_the_command_line_is_stated_and_is_not_stale():
    book = new_book()
    results.write_plan(book, paper_sweep().plans[0.95])
    assert banner(book, "Summary").startswith("Up to date.")
    assert banner(book, "Summary").endswith("at ρ = 95%, not the 50% in Settings.")


@pytest.mark.parametrize("path", sorted(CASES.glob("*.json")), ids=lambda path: path.stem)
def test_a_case_has_the_same_fingerprint_in_json_and_in_a_workbook(path):
    case = load_case(path)
    assert fingerprint(read_inputs(new_book(case)).case) == fingerprint(case)


def test_the_fingerprint_follows_the_meaning():
    case = paper_plan().case
    same = replace(case.with_confidence(0.9), name="Other", lanes=case.lanes[::-1])
    assert fingerprint(same) == fingerprint(case)
    first = case.lanes[0]
    swapped = replace(first, contract=(*first.contract[1::-1], *first.contract[2:]))
    reversed_loop = replace(case.services[0], calls=case.services[0].calls[::-1])
    others = (
        replace(case, lanes=(swapped, *case.lanes[1:])),
        replace(case, services=(reversed_loop, case.services[1])),
        replace(case, lanes=(replace(first, max_transshipments=0), *case.lanes[1:])),
    )
    assert len({fingerprint(each) for each in (case, *others)}) == 4


class BreakingBook(FileBook):
    """Fails after writing this many blocks."""

    blocks_left = 10**6

    def write(self, blocks):
        for block in blocks:
            self.blocks_left -= 1
            if self.blocks_left < 0:
                raise OSError("Excel is busy")
            super().write([block])


def test_a_write_that_fails_at_any_point_leaves_each_sheet_whole_or_marked():
    before = solved_book()
    new_plan = paper_sweep().plans[0.95]
    after = FileBook(saved := before.to_bytes())
    results.write_plan(after, new_plan)

    def body(book, sheet):
        return book.read(sheet)[layout.BANNER_ROW :]

    marked = 0
    for blocks in range(100):
        book = BreakingBook(saved)
        book.blocks_left = blocks
        try:
            results.write_plan(book, new_plan)
        except OSError:
            trusted = [sheet for sheet in PLAN_SHEETS if not banner(book, sheet).startswith("INCOMPLETE")]
            marked += not trusted
            whole = (
                all(body(book, sheet) == body(other, sheet) for sheet in trusted) for other in (before, after)
            )
            assert any(whole), blocks
        else:
            break
    assert 10 < marked < blocks < 99


def test_another_run_does_not_lift_the_incomplete_mark():
    book = BreakingBook(solved_book().to_bytes())
    book.blocks_left = len(SOLVE.sheets) + 2  # Enough to mark them all.
    with pytest.raises(OSError, match="busy"):
        results.write_plan(book, replanned(paper_plan(), name="Second"))
    book.blocks_left = 10**6
    results.write_sweep(book, paper_sweep())
    assert all(banner(book, sheet).startswith("INCOMPLETE") for sheet in ["Start", *PLAN_SHEETS])
    results.write_plan(book, paper_plan())
    assert banner(book, "Summary").startswith("Up to date.")


def test_clearing_gives_back_the_unsolved_workbook(book):
    results.write_findings(book, [])
    results.clear_results(book)
    new = new_book()
    assert [sheet for sheet in new.sheet_names() if book.read(sheet) != new.read(sheet)] == []


def test_a_released_stamp_holds_for_an_unsorted_spot_history():
    case = paper_plan().case
    case = replace(case, lanes=(replace(case.lanes[0], spot_history=((3, 1, 2),) * 7),))
    state = [["Solve", "", "Solved.", "inputs ba1bb5f7 at 0.5"]]
    read = banners.read_stamps(state, case)[0]
    assert banners.state_blocks(read, Snapshot(case))[1][banners.SOLVE] == "Up to date. Solved."

from datetime import datetime

import pytest

from jcap_model import InputError
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import contents
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.inputs.editing import Draft
from tests.jcap_xl.inputs.sheets import Sheets


def with_mondays(*weeks):
    sheets = Sheets()
    sheets["Spot history"] += [["SHA", "HKG", week, volume] for week, volume in weeks]
    return sheets


@pytest.mark.parametrize(
    ("weeks", "observed"),
    [
        ([("W1", 10), ("W1", 5), ("W2", 20)], (15, 20)),
        ([(datetime(2026, 3, 2), 10), (datetime(2026, 3, 9), 20), ("2026-03-04", 5)], (15, 20)),
        ([(1, 10), (2, 20), ("Total", 30), ("Average", 15), ("Std dev", 5)], (10, 20)),
        ([(None, 10), (None, 10), (None, 30)], (10, 10, 30)),
    ],
    ids=["bookings", "dates", "statistics", "no labels"],
)
def test_each_observation_is_one_week(weeks, observed):
    assert with_mondays(*weeks).inputs().case.lanes[0].spot_history[0] == observed


@pytest.mark.parametrize(
    ("weeks", "words"),
    [
        ([(1, 10), (2, 20), (None, 30)], "holds the sums"),
        ([("W4", 10), ("W5", 20), ("Jan", 30), ("W6", 7)], "holds the sums"),
        ([(1, 10), (2, 20), ("Mittelwert", 15)], "holds the averages"),
        ([(1, 10), (2, 20), (1, 5)], "another year's"),
    ],
)
def test_a_row_that_may_be_no_week_is_refused(weeks, words):
    (fault,) = with_mondays(*weeks).faults()
    assert fault.startswith("Spot history!C7") and words in fault


def test_the_row_limit_is_exact_and_met_before_the_sheet_is_read(monkeypatch):
    monkeypatch.setitem(contents.MOST_ROWS, "history", 150)
    monkeypatch.setattr(contents, "_SLOW_TO_READ", 100)
    draft = Draft()
    for week in range(150):
        draft["Spot history"].append(["SHA", "HKG", f"week of {week}", 5])
    assert len(read_inputs(FileBook(draft.to_bytes())).case.lanes[0].spot_history[0]) == 150

    draft["Spot history"].append(["SHA", "HKG", "last", 5])
    book, asked = FileBook(draft.to_bytes()), []
    book.read = lambda sheet: asked.append(sheet) or FileBook.read(book, sheet)
    with pytest.raises(InputError, match="has 151 rows, and JCAP takes at most 150"):
        read_inputs(book)
    assert "Spot history" not in asked

"""Any one cell damaged gives a message naming it or a valid reading, never a traceback."""

import random
from dataclasses import replace
from datetime import datetime

import pytest

from jcap_model import InputError, load_case
from jcap_model.case.faults import find_faults
from jcap_xl.books.addresses import address
from jcap_xl.books.book import CellError, Uncalculated
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import schema
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.template.build import build_workbook
from tests.jcap_xl.inputs.memory_book import MemoryBook

NONSENSE = [
    "?",
    "12 apples",
    "1.2.3",
    "=1+1",
    "9" * 400,
    "x" * 40_000,
    "\x01",
    "٣؟",
    "1e999",
    "nan",
    "1/2",
    "(1, 2",
]
NEVER_VALUES = [CellError("#REF!"), Uncalculated()]
PLAUSIBLE = [None, " ", "-", "Total", "HUB", "Mon", True, datetime(2024, 1, 2), 0.0, -1.0, 0.5, 7.0, 1e300]
TRIALS = 300


@pytest.fixture(scope="module")
def clean(cases):
    case = load_case(cases / "small-3.json")
    first = replace(case.lanes[0], spot_history=((4, 5), (), (1,), (), (), (), ()), shortfall_penalty=9)
    book = FileBook(build_workbook(replace(case, lanes=(first, *case.lanes[1:]))))
    return MemoryBook({sheet.sheet: book.read(sheet.sheet) for sheet in schema.INPUT_SHEETS})


def test_one_damaged_cell(clean):
    original = read_inputs(clean).case
    cells = [
        (sheet, row, column)
        for sheet, rows in clean.items()
        for row, values in enumerate(rows, 1)
        for column in range(1, len(values) + 2)
    ]
    draw, refused = random.Random(5), 0
    for _ in range(TRIALS):
        spot, value = draw.choice(cells), draw.choice(NONSENSE + NEVER_VALUES + PLAUSIBLE)
        refused += is_refused(clean, original, *spot, value)
    assert TRIALS / 4 < refused < TRIALS


def is_refused(clean, original, sheet, row, column, value):
    before = [*clean[sheet][row - 1], None][column - 1]
    trial = f"{sheet}!{address(row, column)}: {before!r} became {value!r:.40}"
    try:
        case = read_inputs(clean.changed(sheet, row, column, value)).case
    except InputError as error:
        # A name changed to another good name is a fault only where it clashes, or where the old one is used.
        names_it = any(
            (fault.sheet, fault.cell) == (sheet, address(row, column))
            or (fault.sheet == sheet and (f"row {row}" in fault.cause or address(row, column) in fault.cause))
            or (isinstance(before, str) and before in str(fault))
            or (value in ("HUB", "nan") and (fault.sheet, fault.cell) == (sheet, address(row, 1)))
            for fault in error.findings
        )
        assert names_it, f"{trial}\n{error}"
        assert all(len(str(fault)) < 600 for fault in error.findings), trial
        return True
    assert find_faults(case) == [], trial
    if value in NEVER_VALUES or (value in NONSENSE and not isinstance(before, str)):
        assert case == original, trial
    return False

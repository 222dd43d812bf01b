"""A case with a partner, slot deals, feeders and a fleet list, and its workbook."""

from functools import cache
from pathlib import Path

from jcap_model import load_case
from jcap_xl.books.disk import FileBook
from tests.jcap_xl.workbooks import workbook_of

CASE = load_case(Path(__file__).parents[2] / "cases" / "partners-1.json")
OPTIMUM = 2_286_817.86


@cache
def _file():
    return workbook_of(CASE)


def partners_book():
    return FileBook(_file())

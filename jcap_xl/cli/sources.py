"""A command's INPUT, whether a workbook or a JSON case."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import cast

from jcap_model import Case, check_case
from jcap_model.case.json_format import parse_case
from jcap_model.case.records import UNTITLED, Settings
from jcap_model.case.run_options import Options
from jcap_model.json_file import read_json
from jcap_model.network.checks.voyages import check_voyages
from jcap_xl.books.book import Block, Book
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.reader import Inputs, read_inputs
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.schema import COSTS


class Source:
    """`file` is the workbook, if there is one. `given` holds a JSON case, whose findings name no cells."""

    def __init__(self, path: Path, confidence: float | None = None, to_plan: bool = True) -> None:
        self.file: FileBook | None = None
        self.given: Inputs | None = None
        if _is_json(path):
            self.given = _json_inputs(path, confidence, to_plan)
        else:
            self.file = FileBook.open(path)

    @property
    def book(self) -> Book:
        return self.file or cast(Book, _NoSheets())

    def inputs(self) -> Inputs:
        return self.given or read_inputs(self.book)

    def workbook(self) -> FileBook:
        """The input workbook or, for a JSON case, a new one."""
        if self.file is None:
            self.file = new_workbook(self.inputs().case)
        return self.file


def new_workbook(case: Case) -> FileBook:
    from jcap_xl.template.build import build_workbook

    return FileBook(build_workbook(case))


def empty_workbook() -> FileBook:
    """A workbook with no case. Its costs are blank, so that Check asks for each."""
    settings = Settings(confidence=0.5, storage_cost=0)
    book = new_workbook(
        Case(name=UNTITLED, settings=settings, ports=(), ship_types=(), services=(), lanes=())
    )
    costs = Contents(book, Report()).costs
    book.write([Block(*costs.near(field.key), [[None]]) for field in COSTS.fields if not field.blank])
    return book


def _is_json(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix == ".json" or suffix.startswith(".xl"):
        return suffix == ".json"
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(256).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    return True


def _json_inputs(path: Path, confidence: float | None, to_plan: bool) -> Inputs:
    case, unused_fields = parse_case(read_json(path))
    check_voyages(case, to_plan=to_plan)
    if confidence is not None:
        case = case.with_confidence(confidence)
    return Inputs(
        case=case,
        options=Options(),
        warnings=unused_fields + check_case(case),
        locate=lambda finding: finding,
    )


class _NoSheets:
    """The book of a JSON case whose results are only printed: it holds no earlier plan, and takes none."""

    def sheet_names(self) -> list[str]:
        return []

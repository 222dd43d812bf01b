"""What the JCAP that built a workbook put into it, as short codes on a hidden sheet.

Features are what the declarations name: sheets, columns, settings, buttons and modules. A workbook that
lacks one of today's is older, which is known without building a template. Marks are the template's texts,
objects and VBA. They tell an upgrade what is JCAP's to replace, and what the analyst added.
Saved workbooks hold these codes, so the words behind a code never change.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from jcap_model.errors import Finding
from jcap_model.words import listed
from jcap_xl.books.addresses import address
from jcap_xl.books.book import Block, Book, RowColumn, by_row_column
from jcap_xl.books.sheet_names import MANIFEST_SHEET, OWNER_MARK, code
from jcap_xl.inputs import schema
from jcap_xl.results import layout
from jcap_xl.results.layout_types import ResultSheet
from jcap_xl.results.ownership import OwnSheets, about_sheet
from jcap_xl.results.page import Page
from jcap_xl.template import vba

NOTICE = (
    "This workbook is from an earlier JCAP. It goes on working, and upgrading gives it today's sheets, "
    "columns and buttons. Click Upgrade on a new workbook's JCAP tab, or run: jcap upgrade BOOK --out NEW"
)


@dataclass(frozen=True)
class Manifest:
    """The features and marks of one workbook. `told` has the missing features already reported."""

    features: frozenset[str]
    marks: frozenset[str]
    told: frozenset[str] = frozenset()

    def has(self, *words: object) -> bool:
        return code(*words) in self.features

    def block(self) -> Block:
        rows = [[name, *textwrap.wrap(" ".join(sorted(codes)), 8000)] for name, codes in vars(self).items()]
        return Block(MANIFEST_SHEET, 1, 1, [[OWNER_MARK], *rows], width=20, clear_below=True)


def module_mark(name: str, source: str) -> str:
    """The VBA editor changes capitals and spaces by itself."""
    text = re.sub(r"(?m)^(Attribute|Rem Attribute|Option VBASupport) .*|\s", "", source)
    return code(name, text.casefold())


def todays_features() -> frozenset[str]:
    buttons = re.findall(r'<button id="(\w+)', vba.source("customUI.xml"))
    singles = (*layout.KEY_FIGURES, *layout.WORKING_SHEETS, *vba.MODULES, *buttons)
    named: list[Iterable[object]] = [[name] for name in singles]
    for inputs in schema.INPUT_SHEETS:
        named += [[inputs.sheet], *([inputs.sheet, field.label] for field in inputs.fields)]
    named += [[sheet.name, column] for sheet in layout.RESULT_SHEETS for column in range(1, sheet.width + 1)]
    return frozenset(code(*words) for words in named)


def manifest_of(book: Book) -> Manifest:
    """The workbook's manifest. The first release wrote none, so its codes are kept in a file."""
    rows = [" ".join(map(str, row)) for row in OwnSheets(book).read(MANIFEST_SHEET)]
    first = Path(__file__).with_name("first_manifest.txt").read_text(encoding="ascii").splitlines()
    codes = {name: frozenset(codes) for name, *codes in filter(None, map(str.split, first + rows))}
    return Manifest(codes["features"], codes["marks"], codes.get("told", frozenset()))


def notice(book: Book, manifest: Manifest, remember: bool) -> str:
    """What to tell the analyst, if the workbook lacks something that they have not been told of."""
    missing = todays_features() - manifest.features
    if missing <= manifest.told:
        return ""
    if remember:
        own = OwnSheets(book)
        own.claim([MANIFEST_SHEET])
        own.set_visible(MANIFEST_SHEET, False)
        own.write([replace(manifest, told=missing).block()])
    return NOTICE


def cells_in_the_way(book: Book, manifest: Manifest, sheets: Iterable[ResultSheet]) -> Iterator[Finding]:
    """The analyst's cells beside a result table, where the table has since grown."""
    own = OwnSheets(book)
    for sheet in sheets:
        old = sum(manifest.has(sheet.name, column) for column in range(1, sheet.width + 1))
        if not 0 < old < sheet.width or own.is_analysts(sheet.name):
            continue
        cells, labels = by_row_column(own.read(sheet.name)), by_row_column(Page(sheet).rows)
        # A solve may have written some of the new columns already, under their headings.
        unwritten = [ref[1] for ref, label in labels.items() if ref[1] > old and cells.get(ref) != label]
        written = [ref[1] for ref, label in labels.items() if ref[1] > old and cells.get(ref) == label]
        if written:
            old = max(written) if unwritten else sheet.width
        if refs := [ref for ref in cells if old < ref[1] <= sheet.width]:
            yield in_the_way(sheet.name, refs)


def in_the_way(sheet: str, refs: list[RowColumn]) -> Finding:
    cells = [address(*ref) for ref in refs]
    cause = f"JCAP now needs {listed(cells)}, where you have something of your own."
    cure = "Cut and paste that further right, or onto a sheet of your own."
    return about_sheet(sheet, cause, cure, cells[0])

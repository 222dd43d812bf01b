"""Which sheets are JCAP's to write on."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from jcap_model.errors import Finding, InputError
from jcap_xl.books.book import Block, Book, Cell, Picture, RowColumn, by_row_column
from jcap_xl.books.sheet_names import OWNER_MARK, SECOND, free_name, is_new
from jcap_xl.results import layout
from jcap_xl.results.freshness.banners import find_banner
from jcap_xl.results.layout import WORKING_SHEETS
from jcap_xl.results.page import fixed_labels
from jcap_xl.results.placement import SEARCHED_ROWS, Placement

_LABELS: dict[str, dict[RowColumn, Cell]] = {
    sheet.name: {**fixed_labels(sheet)} for sheet in layout.RESULT_SHEETS
}
_LABELS[layout.START] = {(1, 1): OWNER_MARK, **layout.START_LABELS}
_LABELS[layout.SWEEP.name] |= {
    (row, layout.STACK_LABEL_COLUMN): label
    for row, label in enumerate(layout.SWEEP_LEVEL_STYLES, layout.SWEEP_TABLE_ROW)
}


class OwnSheets:
    """JCAP's sheets in one workbook, by their declared names. `spelling` gives the name in use."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._names = {name.casefold(): name for name in book.sheet_names()}
        self._undecided = {sheet.name for sheet in layout.RESULT_SHEETS if is_new(sheet.name)}
        self._tops: dict[str, list[list[Cell]]] = {}
        self._placements: dict[str, Placement] = {}

    def spelling(self, sheet: str) -> str | None:
        if sheet in self._undecided:
            self._undecided.remove(sheet)
            self._choose_name(sheet)
        return self._names.get(sheet.casefold())

    def _choose_name(self, sheet: str) -> None:
        """Choose between a result sheet's name and its second name, by which has JCAP's mark and title.

        Less is no proof: an empty sheet may hold the analyst's picture, and a marked one be a copy of
        another.
        """
        key, titles = sheet.casefold(), {each.name: each.title for each in layout.RESULT_SHEETS}
        names = list(filter(None, (self._names.get(key), self._names.get((SECOND + sheet).casefold()))))
        for name in names:
            self._names[key] = name
            if self.is_marked(sheet) and titles[sheet] in by_row_column(self.top(sheet)).values():
                return
            del self._placements[sheet]
        if len(names) < 2:  # With both names taken, `check` asks for the second.
            self._names.pop(key, None)

    def top(self, sheet: str) -> list[list[Cell]]:
        """Its first rows, as they were when first asked for."""
        if (name := self.spelling(sheet)) and name not in self._tops:
            self._tops[name] = self.book.top(name, SEARCHED_ROWS)
        return self._tops[name] if name else []

    def placement(self, sheet: str) -> Placement:
        if sheet not in self._placements:
            labels = _LABELS.get(sheet, {})
            top = self.top(sheet) if labels else []
            cells = by_row_column(top)
            title = next((ref for ref, cell in cells.items() if cell == labels.get((1, layout.LEFT))), None)
            if banner := title and find_banner(cells, title):
                labels = {**labels, (layout.BANNER_ROW, layout.LEFT): cells[banner]}
            self._placements[sheet] = Placement(labels, top)
        return self._placements[sheet]

    def is_marked(self, sheet: str) -> bool:
        placement = self.placement(sheet)
        ref = placement.row(1), placement.column(1)
        if ref != (1, 1) and len(placement.found) < 2:
            return False  # The analyst's own sheet may well mention JCAP.
        return by_row_column(self.top(sheet)[: ref[0]]).get(ref) == OWNER_MARK

    def is_analysts(self, sheet: str) -> bool:
        if sheet in WORKING_SHEETS or self.is_marked(sheet):
            return False
        return any(cell is not None for row in self.read(sheet) for cell in row)

    def taken(self, sheet: str) -> Finding:
        cause = "JCAP writes results to a sheet of this name, and this one is not laid out as JCAP's."
        cure = "Rename it, and JCAP adds a sheet of its own."
        return about_sheet(self._name(sheet), cause, cure)

    def can_write(self, sheet: str) -> bool:
        return self.spelling(sheet) is not None and not self._fault(sheet)

    def check(self, sheets: Iterable[str]) -> None:
        """Raises InputError for each sheet that is the analyst's, is protected, or lacks rows or columns."""
        if findings := list(filter(None, map(self._fault, sheets))):
            raise InputError(findings)

    def _fault(self, sheet: str) -> Finding | None:
        if (name := self.spelling(sheet)) is None:
            return None
        if self.is_analysts(sheet):
            return self.taken(sheet)
        if self.book.is_protected(name):
            cause = "It is protected, so JCAP cannot write its results."
            return about_sheet(name, cause, "Choose Review > Unprotect Sheet there, and try again.")
        if self.placement(sheet).is_broken:
            cause = (
                "Some of its rows or columns were deleted or moved, so results would land in the wrong cells."
            )
            return about_sheet(name, cause, "Delete or rename the sheet, and JCAP adds a new one.")
        return None

    def claim(self, sheets: Iterable[str]) -> None:
        """Check the sheets, then add any that are missing."""
        # Working sheets first, since the charts and banners of the others read them.
        sheets = sorted(sheets, key=lambda sheet: sheet not in WORKING_SHEETS)
        self.check(sheets)
        for sheet in sheets:
            if self.spelling(sheet) is None:
                self._names[sheet.casefold()] = name = free_name(sheet, self.book.sheet_names())
                self.book.add_sheet(name)
                if sheet in WORKING_SHEETS:
                    self.book.set_visible(sheet, False)

    def write(self, blocks: Iterable[Block]) -> None:
        """Blocks go by the declared layout, and are moved past any rows and columns inserted since."""
        placed = (self.placement(block.sheet).place(block) for block in blocks)
        self.book.write([replace(block, sheet=self._name(block.sheet)) for block in placed])

    def read(self, sheet: str) -> list[list[Cell]]:
        cells = self.book.read(name) if (name := self.spelling(sheet)) else []
        return self.placement(sheet).declared(cells) if self.placement(sheet).has_moved else cells

    def reveal(self, sheet: str) -> None:
        """Show the sheet and all its rows. Rows hidden for the last results would hide some new ones."""
        self.set_visible(sheet, True)
        self.book.show_rows(self._name(sheet))

    def set_visible(self, sheet: str, visible: bool) -> None:
        self.book.set_visible(self._name(sheet), visible)

    def activate(self, sheet: str) -> None:
        self.book.activate(self._name(sheet))

    def set_picture(self, sheet: str, name: str, picture: Picture | None) -> None:
        self.book.set_picture(self._name(sheet), name, picture)

    def _name(self, sheet: str) -> str:
        return self.spelling(sheet) or sheet


def about_sheet(name: str, cause: str, cure: str, cell: str = "A1") -> Finding:
    return Finding(place=f"Sheet {name}", cause=cause, cure=cure, sheet=name, cell=cell)

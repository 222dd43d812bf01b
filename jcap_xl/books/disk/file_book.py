"""The Book for a file."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lxml import etree

from jcap_model.atomic import replace_file
from jcap_model.json_file import read_file
from jcap_xl.books.addresses import LAST_ROW, Area, sheets_in
from jcap_xl.books.book import Block, Cell, Marks, Picture, RowColumn
from jcap_xl.books.disk.cell_reader import CellReader, count_rows
from jcap_xl.books.disk.charts import refresh_charts
from jcap_xl.books.disk.formulas import formulas_in
from jcap_xl.books.disk.package import (
    LARGEST_UNPACKED_BYTES,
    SAVE_AGAIN,
    Element,
    Package,
    Relationship,
    child,
    is_on,
    parse_xml,
    tag_like,
    xml_bytes,
)
from jcap_xl.books.disk.pictures import add_drawing, replace_picture
from jcap_xl.books.disk.sheet_tables import lift_filter, match_headers
from jcap_xl.books.disk.worksheet import Worksheet, blank_sheet

WORKBOOK_TYPES = {
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
}
_WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
# Most sheets have no formula, and parsing a long one takes much memory. NUL is for UTF-16.
_MAY_BE_FORMULA = re.compile(rb"[<:]f[\s/>]|\x00")


class FileBook:
    """Changes stay in memory until `save`. A file that cannot be read raises InputError."""

    def __init__(self, data: bytes, name: str = "Workbook") -> None:
        self.package = package = Package(data, name)
        with package.reporting_damage():
            parts = package.related("", "officeDocument")
            self.main = parts[0] if parts else ""
            self.root: Element = package.xml(self.main) if self.main.endswith(".xml") else None
            if self.root is None or self.root.find("{*}sheets/{*}sheet") is None:
                raise package.fault("It is not an .xlsm or .xlsx workbook.", SAVE_AGAIN)
            self._list_tabs()
        self._reader = CellReader(package, self.main, self.root)
        self._opened: dict[str, Worksheet] = {}
        self._unsaved: set[str] = set()
        self._values: dict[str, tuple[list[list[Cell]], Marks]] = {}

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> FileBook:
        return cls(read_file(path, LARGEST_UNPACKED_BYTES), str(path))

    def copy(self) -> FileBook:
        return FileBook(self.to_bytes(), self.package.name)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Atomic. As in Excel, saving as .xlsx leaves out the macros and their ribbon."""
        replace_file(path, self.to_bytes(Path(path).suffix.lower()))

    def to_bytes(self, suffix: str = "") -> bytes:
        with self.package.reporting_damage():
            for sheet in list(self._unsaved):
                self._store(sheet)
            if any(worksheet.written for worksheet in self._opened.values()):
                self._refresh_charts()
                # The stored values of formulas that point at written cells are now out of date.
                child(self.root, "calcPr").set("fullCalcOnLoad", "1")
            # Excel rebuilds a missing chain, but rejects one that lists a cell with no formula.
            if any(worksheet.replaced_formula for worksheet in self._opened.values()):
                self.package.remove_related(self.main, "calcChain")
            if suffix in WORKBOOK_TYPES and not self.package.parts_of_type(WORKBOOK_TYPES[suffix]):
                self._convert(suffix)
            self.package[self.main] = xml_bytes(self.root)
        return self.package.to_bytes()

    @property
    def has_macros(self) -> bool:
        return bool(self.package.related(self.main, "vbaProject"))

    def sheet_names(self) -> list[str]:
        return list(self.tabs)

    def read(self, sheet: str) -> list[list[Cell]]:
        return [list(row) for row in self._contents(sheet)[0]]

    def marks(self, sheet: str, area: Area, rows: Sequence[Sequence[Cell]]) -> Marks:
        marks = self._contents(sheet)[1]
        with self.package.reporting_damage(f"The sheet {sheet}"):
            notes = self._reader.notes(self.part(sheet)) if rows else {}
        return replace(marks, formats=dict(marks.formats), notes=notes)

    def formulas(self, sheet: str) -> dict[RowColumn, str]:
        with self.package.reporting_damage(f"The sheet {sheet}"):
            xml = self._xml(sheet)
            return formulas_in(parse_xml(xml)) if _MAY_BE_FORMULA.search(xml) else {}

    def top(self, sheet: str, rows: int) -> list[list[Cell]]:
        with self.package.reporting_damage(f"The sheet {sheet}"):
            return self._reader.rows(self._xml(sheet), sheet, last_row=rows)[0]

    def count_rows(self, sheet: str) -> int:
        with self.package.reporting_damage(f"The sheet {sheet}"):
            return count_rows(self._xml(sheet))

    def _contents(self, sheet: str) -> tuple[list[list[Cell]], Marks]:
        sheet = self._named(sheet)
        if sheet not in self._values:
            with self.package.reporting_damage(f"The sheet {sheet}"):
                self._values[sheet] = self._reader.rows(self._xml(sheet), sheet)
        return self._values[sheet]

    def _xml(self, sheet: str) -> bytes:
        self._store(self._named(sheet))
        return self.package[self.part(sheet)] if self._has_part(sheet) else b"<worksheet/>"

    def write(self, blocks: Sequence[Block]) -> None:
        for block in blocks:
            sheet = self._named(block.sheet)
            if block.row + len(block.rows) - 1 > LAST_ROW:
                cause = f"The sheet {sheet} would need more rows than Excel has."
                raise self.package.fault(cause, "Save the plan as JSON instead.")
            with self.package.reporting_damage(f"The sheet {sheet}"):
                self._write(sheet, block)

    def add_sheet(self, sheet: str, after: str | None = None) -> None:
        """With `after` as "", it comes first."""
        if sheet.casefold() in self._spellings:
            raise ValueError(f"there is already a sheet named {sheet}")
        id_attribute = _id_attribute(next(iter(self.tabs.values())))
        xml = blank_sheet(etree.QName(self.root).namespace)
        part = self.package.add("xl/worksheets/sheet1.xml", _WORKSHEET_TYPE, xml)
        link_id = self.package.link(self.main, f"{etree.QName(id_attribute).namespace}/worksheet", part)
        number = 1 + max(int(tab.get("sheetId", 0)) for tab in self.tabs.values())
        attributes = {"name": sheet, "sheetId": str(number), id_attribute: link_id}
        position = len(self.tabs) if after is None else ["", *self.tabs].index(after and self._named(after))
        child(self.root, "sheets").insert(position, etree.Element(tag_like(self.root, "sheet"), attributes))
        # These count tabs by their position.
        for element in (*self._views(), *self.root.iterfind("{*}definedNames/*")):
            for attribute in ("activeTab", "localSheetId"):
                if int(element.get(attribute, -1)) >= position:
                    element.set(attribute, str(int(element.get(attribute)) + 1))
        self._list_tabs()

    def names(self, sheet: str | None = None) -> dict[tuple[str, str], Element]:
        """Defined names by scope, which is a sheet or "", and name. With `sheet`, those that point at it."""
        scopes = {str(position): name for position, name in enumerate(self.tabs)}
        return {
            (scopes.get(name.get("localSheetId"), ""), name.get("name")): name
            for name in self.root.iterfind("{*}definedNames/*")
            if sheet is None or sheet in sheets_in(name.text)
        }

    def editing(self, sheet: str) -> Worksheet:
        """The sheet's XML, to be changed."""
        sheet = self._named(sheet)
        self._unsaved.add(sheet)
        self._values.pop(sheet, None)
        return self.worksheet(sheet)

    def set_picture(self, sheet: str, name: str, picture: Picture | None) -> None:
        with self.package.reporting_damage(f"The sheet {sheet}"):
            parts = self.package.related(self.part(sheet), "drawing")
            if picture and not parts:
                parts = [add_drawing(self.package, self.part(sheet), self.editing(sheet).frame)]
            if parts:
                replace_picture(self.package, parts[0], name, picture)

    def set_visible(self, sheet: str, visible: bool) -> None:
        tab = self.tabs[self._named(sheet)]
        if visible:
            tab.attrib.pop("state", None)
            return
        others = [name for name, other in self.tabs.items() if other is not tab and _is_visible(other)]
        if others and _is_visible(tab):
            tab.set("state", "hidden")
            position = str(tab.getparent().index(tab))
            if any(view.get("activeTab", "0") == position for view in self._views()):
                self.activate(others[0])

    def show_rows(self, sheet: str) -> None:
        with self.package.reporting_damage(f"The sheet {sheet}"):
            worksheet = self.editing(sheet)
            worksheet.show_rows(1, LAST_ROW)
            for sizes in worksheet.frame.iterfind("{*}sheetFormatPr"):
                sizes.attrib.pop("zeroHeight", None)

    def show_column(self, sheet: str, column: int) -> None:
        with self.package.reporting_damage(f"The sheet {sheet}"):
            look = self.worksheet(sheet).columns().get(column, {})
            if look.pop("hidden", None):
                self.editing(sheet).set_columns({column: look})

    def activate(self, sheet: str) -> None:
        sheet = self._named(sheet)
        self.set_visible(sheet, True)
        for view in self._views():
            view.set("activeTab", str(self.sheet_names().index(sheet)))
            view.attrib.pop("firstSheet", None)
        # Two selected tabs would be a group, and what the analyst types would go into both.
        with self.package.reporting_damage():
            for name in self.tabs:
                if not self._has_part(name):
                    continue
                if name == sheet or name in self._opened or b"tabSelected" in self.package[self.part(name)]:
                    self._select(name, name == sheet)

    def is_protected(self, sheet: str) -> bool:
        sheet = self._named(sheet)
        with self.package.reporting_damage(f"The sheet {sheet}"):
            if b"sheetProtection" not in self.package[self.part(sheet)]:
                return False
            if not self._has_cells(sheet):
                return True
            locks = self.worksheet(sheet).frame.iterfind("{*}sheetProtection")
            return any(is_on(lock, "sheet") for lock in locks)

    def tables(self, sheet: str) -> dict[str, Element]:
        """The sheet's Excel tables, by part."""
        return {part: self.package.xml(part) for part in self.package.related(self.part(sheet), "table")}

    def _list_tabs(self) -> None:
        self._links = {link.id: link for link in self.package.relationships(self.main)}
        self.tabs = {tab.attrib["name"]: tab for tab in self.root.iterfind("{*}sheets/{*}sheet")}
        self._spellings = {name.casefold(): name for name in self.tabs}

    def _named(self, sheet: str) -> str:
        """Excel does not tell sheet names apart by their capitals."""
        return self._spellings[sheet.casefold()]

    def _link(self, sheet: str) -> Relationship:
        tab = self.tabs[self._named(sheet)]
        return self._links[tab.get(_id_attribute(tab))]

    def part(self, sheet: str) -> str:
        return self._link(sheet).part

    def _has_part(self, sheet: str) -> bool:
        """A tab that is left from an old macro module has none."""
        tab = self.tabs[self._named(sheet)]
        return tab.get(_id_attribute(tab)) in self._links

    def _has_cells(self, sheet: str) -> bool:
        return self._link(sheet).kind == "worksheet"

    def worksheet(self, sheet: str) -> Worksheet:
        sheet = self._named(sheet)
        if sheet not in self._opened:
            self._opened[sheet] = Worksheet(self.package[self.part(sheet)])
        return self._opened[sheet]

    def _views(self) -> list[Element]:
        return self.root.findall("{*}bookViews/{*}workbookView")

    def _write(self, sheet: str, block: Block) -> None:
        worksheet = self.editing(sheet)
        area = worksheet.write(block)
        if block.clear_below:
            lift_filter(worksheet.frame, worksheet, area)
        for part, table in self.tables(sheet).items():
            lifted = block.clear_below and lift_filter(table, worksheet, area)
            if match_headers(table, worksheet, block, area) or lifted:
                self.package[part] = xml_bytes(table)

    def _select(self, sheet: str, selected: bool) -> None:
        part = self.part(sheet)
        root = self.worksheet(sheet).frame if self._has_cells(sheet) else self.package.xml(part)
        for view in root.iterfind("{*}sheetViews/{*}sheetView"):
            if is_on(view, "tabSelected") != selected:
                view.set("tabSelected", str(int(selected)))
                if self._has_cells(sheet):
                    self._unsaved.add(sheet)
                else:
                    self.package[part] = xml_bytes(root)

    def _store(self, sheet: str) -> None:
        if sheet in self._unsaved:
            self.package[self.part(sheet)] = self._opened[sheet].to_bytes()
            self._unsaved.remove(sheet)

    def _refresh_charts(self) -> None:
        def changed_values(sheet: str, area: Area) -> list[list[Cell]] | None:
            if sheet not in self._opened or not any(map(area.overlaps, self._opened[sheet].written)):
                return None
            rows = [row[area.left - 1 : area.right] for row in self.read(sheet)[area.top - 1 : area.bottom]]
            rows += [[]] * (area.bottom - area.top + 1 - len(rows))
            return [row + [None] * (area.right - area.left + 1 - len(row)) for row in rows]

        refresh_charts(self.package, changed_values)

    def _convert(self, suffix: str) -> None:
        """Excel refuses a file whose contents disagree with its extension."""
        self.package.set_content_type(self.main, WORKBOOK_TYPES[suffix])
        if suffix == ".xlsx":
            self.package.remove_related(self.main, "vbaProject")
            self.package.remove_related("", "extensibility")


def _id_attribute(tab: Element) -> str:
    return {etree.QName(name).localname: name for name in tab.attrib}["id"]


def _is_visible(tab: Element) -> bool:
    return tab.get("state", "visible") == "visible"

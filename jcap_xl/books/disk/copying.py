"""Copy cells, columns and whole sheets from one workbook into another, with their formats.

The source is a workbook that XlsxWriter built. The target may be anybody's.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from copy import deepcopy
from functools import cache, partial
from html import unescape
from typing import Any

from jcap_xl.books.addresses import LAST_COLUMN, LAST_ROW, Area, sheets_in
from jcap_xl.books.book import Block, Formula, RowColumn, Value, by_row_column
from jcap_xl.books.disk.file_book import FileBook
from jcap_xl.books.disk.package import Element, child, local_name, place, xml_bytes
from jcap_xl.books.disk.sheet_objects import SheetObjects
from jcap_xl.books.disk.worksheet import Row

_LAST_BUILT_IN_FORMAT = 163
_ROW_LOOK = ("ht", "customHeight", "s", "customFormat", "outlineLevel")
_SET_UP = "sheetPr sheetFormatPr dataValidations pageMargins pageSetup headerFooter ignoredErrors"


class SheetCopier:
    """Copies from `source` to `target`. Sheets go by their source names; `renamed` has the target's."""

    def __init__(self, source: FileBook, target: FileBook, renamed: Mapping[str, str] | None = None) -> None:
        self.source, self.target, self._renamed = source, target, renamed or {}
        if source.root.tag != target.root.tag:
            raise target.package.fault("It is saved as Strict Open XML.", "Save it as an ordinary workbook.")
        if not target.package.related(target.main, "styles"):
            link = next(link for link in source.package.relationships(source.main) if link.kind == "styles")
            target.package.adopt(source.package, source.main, link.id, target.main)
        self._styles_part = target.package.related(target.main, "styles")[0]
        self._styles = target.package.xml(self._styles_part)
        self._source_styles = source.package.xml(source.package.related(source.main, "styles")[0])
        self._format, self._source_cells = cache(self._copy_format), cache(self._read_source)

    def name(self, sheet: str) -> str:
        return self._renamed.get(sheet, sheet)

    def add_sheet(self, sheet: str) -> None:
        """A whole copy, which follows the tab that it follows in the source."""
        present, order = {name.casefold() for name in self.target.tabs}, self.source.sheet_names()
        before = [name for name in map(self.name, order[: order.index(sheet)]) if name.casefold() in present]
        self.target.add_sheet(self.name(sheet), after=["", *before][-1])
        self.target.tabs[self.name(sheet)].set("state", self.source.tabs[sheet].get("state", "visible"))
        self.apply_design(sheet)
        for scope, name in self.source.names(sheet):
            self.define(scope, name)

    def apply_design(
        self, sheet: str, kept: Collection[RowColumn] = (), replaces: Callable[[set[str]], bool] = bool
    ) -> None:
        """Give a sheet the source's formats and objects, and the source's values where it has none.

        The `kept` cells stay as they are, and so do the objects whose keys `replaces` rejects.
        """
        model, worksheet = self.source.worksheet(sheet), self.target.editing(self.name(sheet))
        self.columns(sheet, {column: column for column in model.columns()})
        for row in range(1, max(model.rows, default=0) + 1):
            self.row(sheet, row, row)
        filled = worksheet.filled()
        for ref in sorted({*worksheet.cells(), *self._source_cells(sheet)}):
            if ref not in kept:
                self.cell(sheet, ref, ref, with_value=ref not in filled)

        old, new = SheetObjects(self.target, self.name(sheet)), SheetObjects(self.source, sheet)
        # A picture is a result, and the source has only a placeholder.
        pictures = {key for item in new.items for key in item.keys if key.startswith("picture")}
        pictures &= {key for item in old.items for key in item.keys}
        old.remove([item for item in old.items if replaces(item.keys) and not item.keys & pictures])
        for link in model.frame.iterfind(".//{*}hyperlink[@location]"):
            link.set("location", self._with_target_names(link.get("location")))
        added = [item for item in new.items if not item.keys & pictures]
        old.add(new, added, partial(self._format, "dxfs"))

        frame = worksheet.frame
        for element in model.frame:
            if local_name(element) in _SET_UP.split() and frame.find(element.tag) is None:
                place(frame, deepcopy(element)).attrib.pop("codeName", None)
        view, wanted = child(child(frame, "sheetViews"), "sheetView"), model.frame.find(".//{*}sheetView")
        view.attrib.update({name: value for name, value in wanted.items() if name != "tabSelected"})
        view[:] = deepcopy(wanted)
        if (wanted := model.frame.find("{*}autoFilter")) is not None and frame.find("{*}tableParts") is None:
            child(frame, "autoFilter").set("ref", wanted.get("ref"))
            self.define(sheet, "_xlnm._FilterDatabase")

    def cell(self, sheet: str, origin: RowColumn, ref: RowColumn, with_value: bool = True) -> None:
        if with_value and (value := self._source_cells(sheet).get(origin)) is not None:
            self.target.write([Block(self.name(sheet), *ref, [[value]])])
        style = self._format("cellXfs", self.source.worksheet(sheet).style(*origin))
        self.target.editing(self.name(sheet)).restyle(*ref, style)

    def row(self, sheet: str, origin: int, number: int) -> None:
        look = self.source.worksheet(sheet).rows.get(origin, Row()).attributes
        attributes = self.target.editing(self.name(sheet)).rows.setdefault(number, Row()).attributes
        for name in _ROW_LOOK:
            attributes.pop(name, None)
        attributes |= {name: look[name] for name in (*_ROW_LOOK, "hidden", "collapsed") if name in look}
        if "s" in look:
            attributes["s"] = f'"{self._format("cellXfs", look["s"][1:-1])}"'
        self._show_outline(sheet, "outlineLevelRow")

    def columns(self, sheet: str, places: Mapping[int, int]) -> None:
        """`places` maps the source's columns to the target's."""
        model = self.source.worksheet(sheet).columns()
        looks = {place: model[origin] for origin, place in places.items() if origin in model}
        for look in looks.values():
            look["style"] = self._format("cellXfs", look.get("style", "0"))
        if looks:
            self.target.editing(self.name(sheet)).set_columns(looks)
        self._show_outline(sheet, "outlineLevelCol")

    def validations(self, sheet: str, origin: RowColumn, ref: RowColumn) -> None:
        """Copy the dropdowns and prompts that begin at a cell. Those that reach the foot still do."""
        frame = self.target.editing(self.name(sheet)).frame
        for rule in self.source.worksheet(sheet).frame.iterfind("{*}dataValidations/*"):
            for area in filter(None, map(Area.parse, rule.get("sqref").split())):
                if area.top == origin[0] and area.left <= origin[1] <= area.right:
                    rules = child(frame, "dataValidations")
                    rules.append(deepcopy(rule))
                    bottom = LAST_ROW if area.bottom == LAST_ROW else ref[0]
                    rules[-1].set("sqref", str(Area(*ref, bottom, ref[1])))
                    rules.set("count", str(len(rules)))

    def define(self, scope: str, name: str) -> None:
        definition = deepcopy(self.source.names()[scope, name])
        definition.text = self._with_target_names(definition.text)
        if scope:
            definition.set("localSheetId", str(self.target.sheet_names().index(self.name(scope))))
        names = child(self.target.root, "definedNames")
        for (other_scope, other), element in self.target.names().items():
            if (other_scope, other.casefold()) == (self.name(scope), name.casefold()):
                names.remove(element)
        names.append(definition)

    def redraw(self, sheets: Iterable[str]) -> None:
        """Have the charts that read these sheets of the target take their values anew."""
        for sheet in sheets:
            self.target.worksheet(sheet).written.append(Area(1, 1, LAST_ROW, LAST_COLUMN))

    def _read_source(self, sheet: str) -> dict[RowColumn, Value]:
        values: dict[RowColumn, Any] = by_row_column(self.source.read(sheet))
        for ref, xml in self.source.worksheet(sheet).cells().items():
            shown = values.setdefault(ref, None)
            if formula := re.search("<f>(.*)</f>", xml, re.DOTALL):
                values[ref] = Formula(self._with_target_names(unescape(formula[1])), shown)
        return values

    def _with_target_names(self, formula: str) -> str:
        """The formula, with the target's names for its sheets."""
        for sheet in sheets_in(formula) & set(self._renamed):
            name = "'{}'!".format(self.name(sheet).replace("'", "''"))
            formula = name.join(re.split(rf"'{re.escape(sheet)}'!|\b{re.escape(sheet)}!", formula))
        return formula

    def _show_outline(self, sheet: str, depth: str) -> None:
        """Make room for a group's + button, on the source's side unless the analyst has groups too."""
        model, frame = self.source.worksheet(sheet).frame, self.target.editing(self.name(sheet)).frame
        if (wanted := model.find(f"{{*}}sheetFormatPr[@{depth}]")) is None:
            return
        sizes, sides = child(frame, "sheetFormatPr"), model.find("{*}sheetPr/{*}outlinePr")
        if sides is not None and all(sizes.get(f"outlineLevel{axis}", "0") == "0" for axis in ("Row", "Col")):
            child(child(frame, "sheetPr"), "outlinePr").attrib.update(sides.attrib)
        sizes.set("defaultRowHeight", sizes.get("defaultRowHeight", "15"))
        sizes.set(depth, max(wanted.get(depth), sizes.get(depth, "0")))

    def _copy_format(self, kind: str, number: str) -> str:
        """The target's number for one of the source's fonts, fills, borders, cell formats or rule formats."""
        element = deepcopy(child(self._source_styles, kind)[int(number)])
        for part in ("font", "fill", "border") if kind == "cellXfs" else ():
            element.set(f"{part}Id", self._format(f"{part}s", element.get(f"{part}Id")))
            element.set(f"apply{part.title()}", "1")
        if kind == "cellXfs":
            element.attrib.update({"xfId": "0", "numFmtId": self._number_format(element.get("numFmtId"))})
        for code in element.iterfind("{*}numFmt"):
            code.set("numFmtId", self._number_format(code.get("numFmtId")))
        return str(self._index(kind, element))

    def _number_format(self, number: str) -> str:
        original = self._source_styles.find(f"{{*}}numFmts/*[@numFmtId='{number}']")
        if original is None:
            return number  # It is built in.
        listed = self._styles.iterfind("{*}numFmts/*")
        if same := [each for each in listed if each.get("formatCode") == original.get("formatCode")]:
            return same[0].get("numFmtId")
        element, taken = deepcopy(original), self._styles.xpath("//@numFmtId")
        element.set("numFmtId", str(1 + max([_LAST_BUILT_IN_FORMAT, *map(int, taken)])))
        self._index("numFmts", element)
        return element.get("numFmtId")

    def _index(self, kind: str, element: Element) -> int:
        formats = child(self._styles, kind)
        spellings = [[(e.tag, dict(e.attrib)) for e in entry.iter()] for entry in (*formats, element)]
        if (index := spellings.index(spellings[-1])) == len(formats):
            formats.append(element)
            formats.set("count", str(len(formats)))
            self.target.package[self._styles_part] = xml_bytes(self._styles)
        return index

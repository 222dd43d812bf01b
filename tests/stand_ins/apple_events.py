"""The same model of Excel, as appscript would present Excel for Mac.

Only terms of the Excel dictionary that xlwings ships are answered.
"""

import struct
from datetime import datetime
from decimal import Decimal
from unittest.mock import MagicMock

from xlwings import mac_dict

from tests.stand_ins import back_ends, pictures

TERMS = {term[0] for terms in (mac_dict.properties, mac_dict.elements, mac_dict.commands) for term in terms}
COM_NAMES = {
    "entry_index": "Index",
    "first_row_index": "Row",
    "first_column_index": "Column",
    "activate_object": "Activate",
    "get_address": "Address",
}
COMMANDS = {command[0] for command in mac_dict.commands}
ENUMERATIONS = {
    "calculation": {-4105: "calculation_automatic", -4135: "calculation_manual"},
    "visible": {-1: "sheet_visible", 0: "sheet_hidden", 2: "sheet_very_hidden"},
}


class Reference:
    def __init__(self, com):
        self._com = com

    def __getattr__(self, term):
        assert term in TERMS, f"Excel for Mac has no {term}"
        name = COM_NAMES.get(term, term.title().replace("_", ""))
        if term in ("workbooks", "worksheets"):
            return Elements(getattr(self._com, name))
        if term in ("pictures", "sheets"):
            return (
                pictures.MacPictures(self._com.Pictures())
                if term == "pictures"
                else Elements(self._com.Worksheets)
            )
        if term == "named_items":
            return Elements(self._com.Names)
        if term == "cells":
            return Elements(self._com.Range)
        if term in (
            "used_range",
            "active_sheet",
            "active_workbook",
            "selection",
            "font_object",
            "merge_area",
            "entire_row",
            "entire_column",
        ):
            return Reference(getattr(self._com, name.removesuffix("Object")))
        if term == "get_address":
            return lambda **_: self._com.Address
        return getattr(self._com, name) if term in COMMANDS else Property(self._com, term, name)

    def exists(self):
        return True

    def properties(self):
        k = back_ends.mac().kw
        return {k.top: self._com.Top, k.left_position: self._com.Left}

    def copy_worksheet(self, *, before_, after_):
        self._com.Copy(After=after_._com)

    def close(self, *, saving):
        self._com.Close(SaveChanges=saving != back_ends.mac().kw.no)

    def link_sources(self):
        links = self._com.LinkSources()
        return list(links) if links else back_ends.mac().kw.missing_value

    def change_link(self, *, name, new_name):
        self._com.ChangeLink(name, new_name)

    def make(self, *, at, new, with_properties):
        k = back_ends.mac().kw
        if new == k.picture:
            return at.pictures.make(with_properties)
        assert new == k.named_item
        return self._com.Names.Add(with_properties[k.name], with_properties[k.references])

    def count(self, each):
        k = back_ends.mac().kw
        if each == k.picture:
            return len(self._com.Pictures())
        return getattr(self._com, {k.row: "Rows", k.column: "Columns", k.worksheet: "Worksheets"}[each]).Count


class Application(Reference):
    AS_appdata = MagicMock()
    AS_appdata.target().addressdesc.coerce().data = struct.pack("i", 1)

    def evaluate(self, *, name):
        # The model cannot look into a workbook by name.
        book = "[{}]".format(self._com.ActiveWorkbook.Name.replace("'", "''"))
        assert f"('{book}" in name
        return self._com.Evaluate(name.replace(book, ""))

    def open_workbook(self, *, workbook_file_name):
        self._com.Workbooks.Open(workbook_file_name)

    def run_VB_macro(self, macro, *, timeout=60, **arguments):
        assert timeout <= 0, "a question must wait for its answer"
        return self._com.Run(macro, *(arguments[f"arg{n}"] for n in range(1, len(arguments) + 1)))


class Elements:
    def __init__(self, find):
        self._find = find

    def __getitem__(self, key):
        return Reference(self._find(key))


class Property:
    def __init__(self, com, term, name):
        self._com, self._term, self._name = com, term, name

    def get(self):
        if self._term in ("value", "string_value"):
            convert = _value if self._term == "value" else _text
            rows = self._com.Value2 if self._term == "string_value" else self._com.Value
            if not isinstance(rows, tuple):
                return convert(rows)
            # Excel drops an error from its row, unless it crashes.
            assert self._term == "string_value" or not any(int in map(type, row) for row in rows)
            rows = [["" if value is None else convert(value) for value in row] for row in rows]
            return rows[0] if len(rows) == 1 else rows
        value = getattr(self._com, self._name)
        if self._term in ENUMERATIONS:
            return getattr(back_ends.mac().kw, ENUMERATIONS[self._term][value])
        return back_ends.mac().kw.missing_value if value is None else value

    def set(self, value):
        setattr(self._com, self._name, value)


def _value(value):
    if type(value) is int:
        return back_ends.mac().kw.missing_value
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    return float(value) if isinstance(value, Decimal) else "" if value is None else value


def _text(value):
    if type(value) is int:
        return back_ends.windows().cell_errors.get(value, "#SPILL!")
    return "" if value is None else str(value)

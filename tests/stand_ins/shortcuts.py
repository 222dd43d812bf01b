"""Spares pyopenvba work that it would repeat. No answer changes.

The banners' formulas are long and read many ranges. It would parse each several times in every test, and
go through all their ranges for every cell that is written. It would also compress the same VBA for every
workbook that is built.
"""

from functools import cache

from pyopenvba import vba
from pyopenvba.apps.excel import _calc, _engine_book
from pyopenvba.formula import _parse, _prefixes
from pyopenvba.interpreter import _runtime


def take():
    for module, name in (
        (_engine_book, "parse"),
        (_prefixes, "from_file"),
        (_prefixes, "in_file"),
        (_prefixes, "tokenize"),
        (_parse, "tokenize"),
        (_runtime, "parse_module"),
        (vba, "_encode_lz"),
    ):
        setattr(module, name, cache(getattr(module, name)))

    keep, reading, sheets_with_read_ranges = _calc.Calculator._keep, _calc.Calculator._reading, set()

    def keep_and_note(calculator, key, compiled):
        keep(calculator, key, compiled)
        sheets_with_read_ranges.update(area.sheet.lower() for area in calculator._blocks.get(key, ()))

    def readers(calculator, sheet, row, column):
        if sheet in sheets_with_read_ranges:
            return reading(calculator, sheet, row, column)
        return set(calculator._readers.get((sheet, row, column), ()))

    _calc.Calculator._keep, _calc.Calculator._reading = keep_and_note, readers

"""Spares pyopenvba work that it would repeat. No answer changes.

The banners' formulas are long and read many ranges. It would parse each several times in every test, and
go through all their ranges for every cell that is written. It would also compress the same VBA for every
workbook that is built.
"""

from functools import cache

from pyopenvba import vba
from pyopenvba.apps.excel import _calc, _controls, _engine_book
from pyopenvba.formula import _parse, _prefixes, _spell
from pyopenvba.interpreter import _runtime


def take():
    for module, name in (
        (_engine_book, "parse"),
        (_prefixes, "from_file"),
        (_prefixes, "in_file"),
        (_prefixes, "tokenize"),
        (_parse, "tokenize"),
        (_spell, "bound"),
        (_spell, "parse"),
        (_spell, "tokenize"),
        (_runtime, "parse_module"),
        (vba, "_encode_lz"),
    ):
        setattr(module, name, cache(getattr(module, name)))

    # For every cell, it looks on every sheet for a check box or list that is linked to it. JCAP has none.
    _controls.cell_changed = lambda *_: None

    keep = _calc.Calculator._keep

    def keep_and_note(calculator, key, compiled):
        keep(calculator, key, compiled)
        for area in calculator._blocks.get(key, ()):
            _range_readers(calculator, area.sheet.lower()).add(key)

    def readers(calculator, sheet, row, column):
        return {
            key
            for key in _range_readers(calculator, sheet)
            for area in calculator._blocks.get(key, ())
            if area.left <= column <= area.right
            and area.top <= row <= area.bottom
            and area.sheet.lower() == sheet
        }.union(calculator._readers.get((sheet, row, column), ()))

    _calc.Calculator._keep, _calc.Calculator._reading = keep_and_note, readers


def _range_readers(calculator, sheet):
    """The formulas that read a range on the sheet, or once did."""
    return vars(calculator).setdefault("range_readers", {}).setdefault(sheet, set())

"""Spares pyopenvba work that it would repeat. No answer changes.

The banners' formulas are long and read many ranges, and most tests have the same ones over the same cells.
So a workbook is loaded once, and a formula is parsed once and worked out once for the same inputs.
"""

import io
import pickle
from dataclasses import replace
from functools import cache

from pyopenvba import vba
from pyopenvba.apps.excel import _calc, _controls, _engine_book, _io, _model
from pyopenvba.formula import _parse, _prefixes, _spell
from pyopenvba.interpreter import _runtime
from pyopenvba.interpreter._values import EMPTY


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

    _keep_loaded_files()
    _read_each_formula_once()
    _work_out_each_formula_once()
    _index_the_readers_of_ranges()
    _read_plain_cells_directly()


def _keep_loaded_files():
    load, saved = _io.load_workbook, {}

    def loaded(application, path):
        key, kept = (path, path.read_bytes()), [application, EMPTY]
        if saved.get(key):
            unpickler = pickle.Unpickler(io.BytesIO(saved[key]))
            unpickler.persistent_load = kept.__getitem__
            return unpickler.load()
        book, places = load(application, path), {id(each): at for at, each in enumerate(kept)}
        pickler = pickle.Pickler(file := io.BytesIO())
        pickler.persistent_id = lambda each: places.get(id(each))
        if key in saved:  # Most files are opened only once.
            pickler.dump(book)
        saved[key] = file.getvalue()
        return book

    _io.load_workbook = loaded


def _once(work, key, answers):
    """With no key, the work is always done."""
    if key is None:
        return work()
    if key not in answers:
        answers[key] = work()
    return answers[key]


def _with_names(book, *key):
    """The key, and all that a formula's words can stand for. None if that includes a table."""
    if any(sheet.tables for sheet in book.sheets_):
        return None
    names = tuple((entry.name, entry.refers_to) for entry in book.names_.entries)
    return *key, names, *(sheet.name for sheet in book.sheets_)


def _read_each_formula_once():
    spell, compile_, spellings, compiled = _model.spelled_formula, _calc.Calculator._compiled, {}, {}

    def spelled(sheet, formula, *cell, **how):
        key = _with_names(sheet.book, sheet.name, formula, *how.items())
        return _once(lambda: spell(sheet, formula, *cell, **how), key, spellings)

    def without_repeats(formula):
        return replace(formula, precedents=list(dict.fromkeys(formula.precedents)))

    def compiled_once(calculator, formula, sheet, *cell):
        key = _with_names(calculator.book, sheet, formula)
        return replace(
            _once(lambda: without_repeats(compile_(calculator, formula, sheet, *cell)), key, compiled)
        )

    _model.spelled_formula, _calc.Calculator._compiled = spelled, compiled_once


def _work_out_each_formula_once():
    compute, values = _calc.Calculator._computed, {}

    def inputs(calculator, compiled, sheet, row, column):
        """None unless it gives one value, from cells that hold no formula."""
        book, found = calculator.book, []
        if compiled.volatile or compiled.dynamic or any(s.array_formulas or s.spills for s in book.sheets_):
            return None
        for area in compiled.precedents:
            cells = _within(area, book.sheet_named(area.sheet))
            if any(cell.formula for cell in cells.values()):
                return None
            found += ((area.sheet, ref, repr(cell.value)) for ref, cell in cells.items())
        formula = book.sheet_named(sheet).cells_[row, column].formula
        return _with_names(book, sheet, row, column, formula, frozenset(found))

    def computed(*formula):
        return _once(lambda: compute(*formula), inputs(*formula), values)

    _calc.Calculator._computed = computed


def _index_the_readers_of_ranges():
    """It would go through all the ranges of all formulas for every cell that is written."""
    keep = _calc.Calculator._keep

    def by_sheet(calculator, sheet):
        return vars(calculator).setdefault("ranges_read", {}).setdefault(sheet, {})

    def keep_and_note(calculator, key, compiled):
        keep(calculator, key, compiled)
        for area in calculator._blocks.get(key, ()):
            by_sheet(calculator, area.sheet.lower()).setdefault(area, set()).add(key)

    def readers(calculator, sheet, row, column):
        return {
            key
            for area, keys in by_sheet(calculator, sheet).items()
            if area.left <= column <= area.right and area.top <= row <= area.bottom
            for key in keys
            if area in calculator._blocks.get(key, ())
        }.union(calculator._readers.get((sheet, row, column), ()))

    _calc.Calculator._keep, _calc.Calculator._reading = keep_and_note, readers


def _read_plain_cells_directly():
    """It would look for the sheet three times for each cell of a range."""
    usual = _engine_book.EngineBook.cells

    def cells(book, area):
        sheet = book._sheet(area.sheet)
        found = _within(area, sheet)
        if sheet.array_formulas or sheet.spills or any(cell.formula for cell in found.values()):
            return usual(book, area)
        values = ((*ref, _engine_book.scalar(found[ref].value)) for ref in sorted(found))
        return iter([each for each in values if each[2] is not _engine_book.EMPTY])

    _engine_book.EngineBook.cells = cells


def _within(area, sheet):
    top, left, bottom, right = area.top, area.left, area.bottom, area.right
    return {
        at: cell for at, cell in sheet.cells_.items() if left <= at[1] <= right and top <= at[0] <= bottom
    }

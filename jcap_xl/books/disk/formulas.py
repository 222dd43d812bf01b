"""The formulas of a worksheet's cells."""

from __future__ import annotations

from jcap_xl.books.addresses import Area
from jcap_xl.books.book import RowColumn
from jcap_xl.books.disk.package import Element


def formulas_in(worksheet: Element) -> dict[RowColumn, str]:
    """Excel stores a filled formula once, in its first cell, and here each of the others has its own."""
    found: dict[RowColumn, str] = {}
    firsts: dict[str, tuple[str, str]] = {}
    for formula in worksheet.iterfind("{*}sheetData/*/*/{*}f"):
        cell, text, group = formula.getparent().get("r", ""), formula.text, formula.get("si")
        if not (area := Area.parse(cell)):
            continue
        if text:
            firsts[group] = f"={text}", cell
            found[area.top, area.left] = f"={text}"
        elif group and group in firsts:
            from openpyxl.formula.translate import Translator

            found[area.top, area.left] = Translator(*firsts[group]).translate_formula(cell)
    return found

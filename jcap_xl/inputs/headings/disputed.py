"""Headings that JCAP introduced after a workbook was made, and that may be the analyst's own columns.

A workbook lists the sheets and headings that it was made with, so each newly declared field is covered.
"""

from __future__ import annotations

from collections.abc import Container, Iterable
from functools import cached_property

from jcap_model.case.fields import Field
from jcap_model.errors import InputError
from jcap_model.words import shown
from jcap_xl.books.book import Book, Cell
from jcap_xl.books.sheet_names import SECOND, code, is_new, listed_features
from jcap_xl.inputs.headings.finder import CONFIRMED
from jcap_xl.inputs.headings.unread import OWN_MARK
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.schema import InputSheet
from jcap_xl.inputs.values.spellings import as_text, is_blank

# Release e7be63d's Import added these, with no prefix, to workbooks that keep no list.
_IMPORTED = frozenset((
    "locode", "latitude", "longitude", "max_draft", "call_cost", "call_cost_per_teu", "current_ships",
    "miles", "canals", "design_speed", "min_speed", "max_speed", "fuel_at_sea", "fuel_in_port", "draft",
    "suez_fee", "panama_fee",
))  # fmt: skip


class DisputedHeadings:
    def __init__(self, book: Book, report: Report) -> None:
        # A worksheet function reads some ranges, of a `whole` workbook.
        self._book, self._report = getattr(book, "whole", book), report
        self._disputes: dict[tuple[str, str], tuple[CellRef, str, str]] = {}

    def is_known(self, sheet: InputSheet, field: Field) -> bool:
        """Whether the heading was JCAP's when the workbook got this sheet."""
        if not field.added or self._features is None:
            return True
        is_later_sheet = is_new(sheet.sheet) and code(sheet.sheet) not in self._features
        return is_later_sheet or code(sheet.sheet, field.label) in self._features

    def check(self, sheet: InputSheet, field: Field, text: Cell, ref: CellRef, cells: Iterable[Cell]) -> None:
        """Report a disputed heading: as a fault, or as a warning if its `cells` are blank."""
        heading = as_text(text)
        if self.is_known(sheet, field) or CONFIRMED.match(heading) or self._was_imported(field, heading):
            return
        cause = f"{shown(heading)} may be your own, as this workbook is older than JCAP's {field.label}."
        cure = f"If it is, add {OWN_MARK} after it. If JCAP should read it, type {SECOND}before it."
        self._report.add(ref, cause, cure, is_warning=all(map(is_blank, cells)))
        self._disputes[sheet.key, field.key] = ref, cause, cure

    def check_writable(self, sheet: InputSheet, keys: Container[str]) -> None:
        """Raises InputError if one of these fields has a disputed heading, even over blank cells."""
        report = Report()
        for (sheet_key, key), dispute in self._disputes.items():
            if sheet_key == sheet.key and key in keys:
                report.fault(*dispute)
        if report.findings:
            raise InputError(report.findings)

    def new_heading(self, sheet: InputSheet, field: Field) -> str:
        """The heading for a column that JCAP adds, spelt so that it is not disputed."""
        return _spelling(field) if self.is_known(sheet, field) else SECOND + _spelling(field)

    @cached_property
    def _features(self) -> frozenset[str] | None:
        """None for sheets that came from no template, whose maker chose JCAP's headings."""
        features = listed_features(self._book)
        return features if features or {"Start", "xlwings.conf"} & {*self._book.sheet_names()} else None

    def _was_imported(self, field: Field, heading: str) -> bool:
        return field.key in _IMPORTED and heading == _spelling(field) and self._has_import_page

    @cached_property
    def _has_import_page(self) -> bool:
        names = {"Import", SECOND + "Import"} & {*self._book.sheet_names()}
        return any(row[:2] == ["JCAP", "Import"] for name in names for row in self._book.top(name, 1))


def _spelling(field: Field) -> str:
    return f"{field.label} ({field.unit})" if field.unit else field.label

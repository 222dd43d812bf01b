"""Places in a workbook, and the findings gathered about them."""

from __future__ import annotations

from typing import NamedTuple

from jcap_model.case.like_warnings import grouped
from jcap_model.errors import Finding
from jcap_xl.books.addresses import address


class CellRef(NamedTuple):
    """A cell. Rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    @property
    def cell(self) -> str:
        return address(self.row, self.column)

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}"


class Report:
    """Keeps one fault a cell, since a second would only be a consequence of the first."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self._refs: dict[Finding, CellRef] = {}
        self._suppressed: set[CellRef] = set()

    @property
    def has_faults(self) -> bool:
        return any(not finding.is_warning for finding in self.findings)

    def fault(self, ref: CellRef, cause: str, cure: str, about: str = "") -> None:
        if ref not in self._suppressed:
            self._suppressed.add(ref)
            self.add(ref, cause, cure, about)

    def add(self, ref: CellRef, cause: str, cure: str, about: str = "", is_warning: bool = False) -> None:
        place = f"{ref} ({about})" if about else str(ref)
        finding = Finding(
            place=place, cause=cause, cure=cure, sheet=ref.sheet, cell=ref.cell, is_warning=is_warning
        )
        self.findings.append(finding)
        self._refs[finding] = ref

    def warn(self, ref: CellRef, cause: str, cure: str) -> None:
        self.add(ref, cause, cure, is_warning=True)

    def suppress(self, ref: CellRef) -> None:
        """Suppress further faults for a cell that cannot be checked until another fault is mended."""
        self._suppressed.add(ref)

    def withdraw(self, ref: CellRef) -> None:
        """Take back the fault of a cell that turns out not to be needed."""
        self.findings[:] = [each for each in self.findings if each.is_warning or self._refs.get(each) != ref]

    def in_reading_order(self, sheets: list[str]) -> list[Finding]:
        def position(finding: Finding) -> tuple[int, ...]:
            ref = self._refs.get(finding)
            return (
                finding.is_warning,
                *((sheets.index(ref.sheet), ref.row, ref.column) if ref else (-1,)),
            )

        faulty = {(each.sheet, each.cell) for each in self.findings if each.cell and not each.is_warning}
        ordered = sorted(self.findings, key=position)
        warnings = (each for each in ordered if each.is_warning and (each.sheet, each.cell) not in faulty)
        return [each for each in ordered if not each.is_warning] + grouped(warnings)

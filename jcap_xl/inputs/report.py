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
        self._spots: dict[Finding, CellRef] = {}
        self._settled: set[CellRef] = set()

    @property
    def has_faults(self) -> bool:
        return any(not finding.is_warning for finding in self.findings)

    def fault(self, spot: CellRef, cause: str, cure: str, about: str = "") -> None:
        if spot not in self._settled:
            self._settled.add(spot)
            self.add(spot, cause, cure, about)

    def add(self, spot: CellRef, cause: str, cure: str, about: str = "", is_warning: bool = False) -> None:
        place = f"{spot} ({about})" if about else str(spot)
        finding = Finding(
            place=place, cause=cause, cure=cure, sheet=spot.sheet, cell=spot.cell, is_warning=is_warning
        )
        self.findings.append(finding)
        self._spots[finding] = spot

    def warn(self, spot: CellRef, cause: str, cure: str) -> None:
        self.add(spot, cause, cure, is_warning=True)

    def settle(self, spot: CellRef) -> None:
        """Say nothing more about a cell that cannot be judged until another fault is mended."""
        self._settled.add(spot)

    def in_reading_order(self, sheets: list[str]) -> list[Finding]:
        def position(finding: Finding) -> tuple[int, ...]:
            spot = self._spots.get(finding)
            return (
                finding.is_warning,
                *((sheets.index(spot.sheet), spot.row, spot.column) if spot else (-1,)),
            )

        faulty = {(each.sheet, each.cell) for each in self.findings if each.cell and not each.is_warning}
        ordered = sorted(self.findings, key=position)
        warnings = (each for each in ordered if each.is_warning and (each.sheet, each.cell) not in faulty)
        return [each for each in ordered if not each.is_warning] + grouped(warnings)

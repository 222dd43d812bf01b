"""What merged and struck-out cells mean."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from jcap_model.case.fields import Field, Kind
from jcap_xl.inputs.headings.finder import SheetCells
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.values.conversion import has_unit
from jcap_xl.inputs.values.spellings import is_blank


def fill_merges(
    sheet: SheetCells,
    rows: Collection[int],
    fields: Mapping[int, Field],
    report: Report,
    is_grid: bool = False,
) -> None:
    """Give a merged value to each cell that it covers, in these rows and in the columns of `fields`."""
    wanted = set(rows) if sheet.marks.merges else set()
    for area in sheet.marks.merges:
        covered = [row for row in range(area.top, min(area.bottom, len(sheet.rows)) + 1) if row in wanted]
        if not covered or area.left not in fields or is_blank(value := sheet.at(area.top, area.left)):
            continue
        field, ref = fields[area.left], CellRef(sheet.name, area.top, area.left)
        across = [at for at in range(area.left + 1, area.right + 1) if at in fields and has_unit(field)]
        if across and not is_grid and value and not all(_may_share(field, fields[at]) for at in across):
            cause = f"It is merged over {area}, and could be the figure for each cell or for all together."
            report.fault(ref, cause, "Unmerge them, and give each its own figure.")
        elif covered[1:] and value and field.unit == ("TEU" if "." in field.key else "TEU/week"):
            cause = f"It is merged over {area}, and was read as the volume of each row."
            report.warn(ref, cause, "If it is their sum, unmerge them, and give each its own figure.")
        for row in covered:
            cells = sheet.rows[row - 1]
            for column in (area.left, *across):
                cells += [None] * (column - len(cells))
                cells[column - 1] = value
                if code := sheet.marks.formats.get(area[:2]):
                    sheet.marks.formats[row, column] = code


def _may_share(first: Field, other: Field) -> bool:
    """A mean or a price may hold for several columns. A volume or a time over several may be their sum."""
    if first.kind is Kind.MONEY:
        return first.unit == other.unit
    return first.key[:-1] == other.key[:-1] and first.key[:-2] in ("spot_mean", "spot_sd")


def warn_of_struck(
    sheet: SheetCells, rows: Collection[int], columns: Collection[int], report: Report
) -> None:
    wanted, first = set(rows) if sheet.marks.struck else set(), {}
    for row, column in sorted(sheet.marks.struck, reverse=True):
        if row in wanted and column in columns and not is_blank(sheet.at(row, column)):
            first[row] = column
    for ref in sorted(first.items()):
        cure = "To leave it out, delete it. To keep it, take the line off."
        report.warn(CellRef(sheet.name, *ref), "It is struck out, but it was read.", cure)

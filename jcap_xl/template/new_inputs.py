"""Give the analyst's input sheets the columns and settings that they lack, after all that they hold."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import count
from statistics import mode

from lxml import etree

from jcap_model.errors import Finding
from jcap_xl.books.addresses import Area
from jcap_xl.books.book import Block, Cell, RowColumn, by_row_column
from jcap_xl.books.disk import FileBook
from jcap_xl.books.disk.cell_xml import column_name
from jcap_xl.books.disk.copying import SheetCopier
from jcap_xl.books.disk.package import Element, child, tag_like, xml_bytes
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.finder import SheetCells, find_header, label_key, labels_of
from jcap_xl.inputs.schema import InputSheet, Table
from jcap_xl.results.ownership import about_sheet

_FOLD_HINT = re.compile(r" [^.]*\+ in the margin[^.]*\.$")
LABEL, VALUE = 1, 2  # The columns of a form in the template.


def add_inputs(copier: SheetCopier, found: Collection[str]) -> Iterator[Finding]:
    """`found` has the keys of the input sheets that the workbook has."""
    for declared in (each for each in schema.INPUT_SHEETS if each.key in found):
        sheet, name = declared.sheet, copier.name(declared.sheet)
        model, rows = copier.source.read(sheet), copier.target.read(name)
        # Today's line of help also names the collapsed groups.
        for (row, column), cell in by_row_column(rows[:20]).items():
            if isinstance(cell, str) and _FOLD_HINT.sub("", cell) == declared.help:
                copier.target.write([Block(name, row, column, [[str(model[1][0])]])])
        if not isinstance(declared, Table):
            _add_rows(copier, declared, by_row_column(model), by_row_column(rows))
            continue
        ours, theirs = (find_header(SheetCells(name, each), declared) for each in (model, rows))
        # A sheet that is one of the paper's grids stays so.
        if not (ours and theirs and all(f.omittable or f.key in theirs.columns for f in declared.fields)):
            continue
        if columns := [column for key, column in ours.columns.items() if key not in theirs.columns]:
            right = _add_columns(copier, sheet, columns, ours.row, theirs.row)
            yield from _extend_filters(copier.target, name, (theirs.row, min(theirs.columns.values())), right)


def _add_columns(copier: SheetCopier, sheet: str, columns: list[int], top: int, row: int) -> int:
    """`top` is the template's header row, and `row` the analyst's. Returns the last column."""
    book, name = copier.target, copier.name(sheet)
    places = dict(zip(columns, count(_last_used(book, name)[1] + 1)))
    copier.columns(sheet, places)
    for origin, column in places.items():
        copier.cell(sheet, (top, origin), (row, column))
        for below in (0, 1):
            copier.validations(sheet, (top + below, origin), (row + below, column))
    heights = copier.source.worksheet(sheet).rows[top].attributes, book.editing(name).rows[row].attributes
    if float(heights[0].get("ht", '"0"')[1:-1]) > float(heights[1].get("ht", '"0"')[1:-1]):
        heights[1].update(ht=heights[0]["ht"], customHeight='"1"')
    ruled = {each.text for each in copier.source.worksheet(sheet).frame.iter("{*}formula")}
    for rules in book.editing(name).frame.iterfind("{*}conditionalFormatting"):
        if rules.findtext("*/{*}formula") in ruled and (area := Area.parse(rules.get("sqref"))):
            rules.set("sqref", str(area._replace(right=max(places.values()))))
    return max(places.values())


def _extend_filters(book: FileBook, name: str, corner: RowColumn, right: int) -> Iterator[Finding]:
    """Extend filters and Excel tables over the new columns, or sorting would mix up the rows."""
    row, heading, tables = corner[0], Area(*corner, *corner), _table_areas(book, name)
    for auto_filter in book.editing(name).frame.iterfind("{*}autoFilter"):
        area = _widen(auto_filter, heading, right)
        if area and (definition := book.names().get((name, "_xlnm._FilterDatabase"))) is not None:
            definition.text = f"{definition.text.rpartition('!')[0]}!{area._replace(right=right).absolute}"
    for part, table in book.tables(name).items():
        if not (area := _widen(table, heading, right)):
            continue
        for auto_filter in table.iterfind("{*}autoFilter"):
            _widen(auto_filter, heading, right)
        gained, entries = area._replace(left=area.right + 1, right=right), child(table, "tableColumns")
        blocked = table.get("headerRowCount") == "0" or any(map(gained.overlaps, tables))
        for column, cell in enumerate(book.read(name)[row - 1][area.right : right], gained.left):
            title = f"Column{column}" if cell is None else cell
            taken = {entry.get("name").casefold() for entry in entries}
            if blocked or not isinstance(title, str) or column_name(title).casefold() in taken:
                cause = f"Its Excel table cannot grow over {gained} to take the new columns."
                cure = "Move what is there to a sheet of your own, or convert the table to a range."
                yield about_sheet(name, cause, cure)
                return
            book.editing(name).write(Block(name, row, column, [[title]] * (cell is None)))
            number = 1 + max(int(entry.get("id")) for entry in entries)
            etree.SubElement(entries, tag_like(table, "tableColumn"), id=str(number), name=column_name(title))
        entries.set("count", str(len(entries)))
        book.package[part] = xml_bytes(table)


def _widen(owner: Element, heading: Area, right: int) -> Area | None:
    """Returns the range as it was, if it holds the heading."""
    area = Area.parse(owner.get("ref", ""))
    if area is None or not area.overlaps(heading) or area.right >= right:
        return None
    owner.set("ref", str(area._replace(right=right)))
    return area


def _table_areas(book: FileBook, name: str) -> list[Area]:
    return [area for table in book.tables(name).values() if (area := Area.parse(table.get("ref")))]


def _last_used(book: FileBook, name: str) -> RowColumn:
    areas = [*book.worksheet(name).merges(), *_table_areas(book, name)]
    rows, columns = zip(*book.worksheet(name).filled(), *(area[2:] for area in areas), strict=True)
    return max(rows), max(columns)


def _add_rows(
    copier: SheetCopier, form: InputSheet, model: dict[RowColumn, Cell], cells: dict[RowColumn, Cell]
) -> None:
    labels = labels_of(form)
    ours = {field: row for (row, _), cell in model.items() if (field := labels.field(cell))}
    theirs = {field: column for (_, column), cell in cells.items() if (field := labels.field(cell))}
    missing = {row: field for field, row in ours.items() if field not in theirs}
    titles = {_title(cell): column for (_, column), cell in reversed(cells.items())}
    if not (missing and theirs and "value" in titles):
        return
    places = {at: titles[key] for at, key in enumerate(map(_title, schema.FORM_HEADERS), 1) if key in titles}
    places[LABEL] = mode(theirs.values())
    # Each comes under the heading of its section, which is the last row above it that is no setting.
    headings = {row for row, _ in model} - set(ours.values())
    rows = {max(at for at in headings if at < row) for row, field in missing.items() if field.section}
    # A setting that was missing had its default, whatever the template's example says.
    examples = {(row, VALUE) for row, field in missing.items() if model.get((row, VALUE)) != field.default}
    first = _last_used(copier.target, copier.name(form.sheet))[0] + 1
    for row, origin in enumerate(sorted({*rows, *missing}), first):
        copier.row(form.sheet, origin, row)
        for column, place in places.items():
            copier.cell(form.sheet, (origin, column), (row, place), (origin, column) not in examples)
            copier.validations(form.sheet, (origin, column), (row, place))


def _title(cell: Cell) -> str:
    return label_key(str(cell)).removesuffix("s")

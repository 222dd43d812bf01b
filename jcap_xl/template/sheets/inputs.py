"""The input sheets, laid out from the schema. Formats and dropdowns run to the foot of each column."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_range
from xlsxwriter.worksheet import Worksheet

from jcap_model.case import Case
from jcap_model.case.fields import LISTS, Field, Kind
from jcap_model.case.names import WEEKDAYS
from jcap_model.case.values import allowed_range
from jcap_xl.books.addresses import quoted
from jcap_xl.inputs import schema
from jcap_xl.inputs.case_cells import Entry, folds_in_use, form_values, needs_cargo_sheet, table_rows
from jcap_xl.inputs.paper import FITTED_NOTE, uses_fitted_times
from jcap_xl.inputs.schema import Form, InputSheet, Table
from jcap_xl.inputs.values.time_of_day import is_time_of_day
from jcap_xl.template.sheets import styles as s
from jcap_xl.template.sheets.styles import Look, Styles

HEADER_ROW = 3  # Counted from 0, as in XlsxWriter.
NUMBER_FORMATS = {Kind.NUMBER: "General", Kind.MONEY: "#,##0.00", Kind.WHOLE: "#,##0", Kind.PERCENT: "0.0#%"}
LIST_NAMES = {
    "ports": "JCAP_PortList",
    "services": "JCAP_ServiceList",
    "ship_types": "JCAP_ShipTypeList",
    "box_types": "JCAP_BoxTypeList",
}
# As is usual in financial models, inputs are blue.
TYPED: Look = {"font_color": "#1A4FA0"}
BOXED: Look = s.RULED | {"right": 1, "right_color": s.RULE}


def leads_with_cargo(case: Case) -> bool:
    """A workbook with no lanes is waiting for an import, which fills Cargo."""
    return needs_cargo_sheet(case) or not case.lanes


def leading_sheets(case: Case) -> list[InputSheet]:
    """The input sheets whose tabs are amber, and stand before the results."""
    sheets: list[InputSheet] = [declared for declared in schema.INPUT_SHEETS if not declared.advanced]
    at = sheets.index(schema.CONTRACT)
    return [*sheets[:at], schema.CARGO, schema.BOX_TYPES, *sheets[at:]] if leads_with_cargo(case) else sheets


def add_input_sheet(styles: Styles, declared: InputSheet, case: Case) -> None:
    is_leading = declared in leading_sheets(case)
    sheet = styles.workbook.add_worksheet(declared.sheet)
    s.set_up(sheet, s.AMBER if is_leading else s.GREY)
    sheet.write_string(0, 0, declared.caption, styles.cell(s.TITLE, indent=1))
    closed = _closed_folds(declared, case)
    hint = f" Click + in the margin for: {', '.join(closed)}." if closed else ""
    if any(field.fold for field in declared.fields):
        sheet.outline_settings(symbols_below=False, symbols_right=False)
    sheet.write_string(1, 0, declared.help + hint, styles.cell(s.CAPTION, indent=1))
    if declared is schema.CALLS and uses_fitted_times(case):
        sheet.write_string(2, 0, FITTED_NOTE, styles.cell(s.FOOTNOTE, indent=1))
    else:
        sheet.set_row(2, 6)
    sheet.ignore_errors({"number_stored_as_text": f"A1:Z{s.LAST_ROW}"})
    if isinstance(declared, Table):
        _lay_out_table(styles, sheet, declared, rows := table_rows(case, declared), closed)
        if declared.since > 1 and not (rows or is_leading):
            sheet.hide()
    elif isinstance(declared, Form):
        _lay_out_form(styles, sheet, declared, form_values(case, declared), closed)


def _closed_folds(declared: InputSheet, case: Case) -> list[str]:
    """A table's folds are nested, so one that is in use opens those before it."""
    folds = list(dict.fromkeys(field.fold for field in declared.fields if field.fold))
    used = folds_in_use(case, declared)
    if isinstance(declared, Table):
        return [fold for at, fold in enumerate(folds) if used.isdisjoint(folds[at:])]
    return [fold for fold in folds if fold not in used]


def _lay_out_table(
    styles: Styles, sheet: Worksheet, table: Table, rows: list[list[Entry]], closed: list[str]
) -> None:
    # Notes keeps the column that it has had since the first release.
    last = len(table.fields)
    notes = sum(not field.added for field in table.fields) or last
    outline = _outline([*table.fields[:notes], None, *table.fields[notes:]], closed)
    for index, field in enumerate(table.fields):
        column, entries = index + (index >= notes), [row[index] for row in rows]
        look = _look(field)
        sheet.set_column(column, column, _width(field, entries), styles.cell(look, TYPED), outline[column])
        header = styles.cell(
            s.HEADER,
            {"align": look["align"], "indent": look.get("indent", 0), "num_format": "General;;;@_ "},
            {"text_wrap": True, "valign": "top", "bg_color": s.GREY if field.advanced else s.NAVY},
        )
        sheet.write_string(HEADER_ROW, column, _header(field), header)
        sheet.data_validation(HEADER_ROW, column, HEADER_ROW, column, {"validate": "any", **_prompt(field)})
        if rule := _rule(field):
            sheet.data_validation(HEADER_ROW + 1, column, s.LAST_ROW - 1, column, rule)
        for row, entry in enumerate(entries, HEADER_ROW + 1):
            _write(sheet, row, column, entry)
    sheet.set_column(notes, notes, 24, styles.cell(font_color=s.GREY, indent=1), outline[notes])
    sheet.write_string(
        HEADER_ROW, notes, "Notes", styles.cell(s.HEADER, indent=1, valign="top", bg_color=s.GREY)
    )
    # The last line is left to the filter buttons.
    sheet.set_row(HEADER_ROW, 19 + 15 * max(_header_lines(field) for field in table.fields))
    sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + max(1, len(rows)), last)
    sheet.freeze_panes(HEADER_ROW + 1, 0)
    sheet.repeat_rows(HEADER_ROW)
    sheet.set_selection(HEADER_ROW + 1, 0, HEADER_ROW + 1, 0)

    first = HEADER_ROW + 2
    body = xl_range(first - 1, 0, s.LAST_ROW - 1, last)
    if table is schema.CALLS:
        styles.when(sheet, body, f"AND($B{first}=1,ROW()>{first})", BOXED, {"top": 1, "top_color": s.NAVY})
    styles.when(sheet, body, f"COUNTA($A{first}:$C{first})>0", BOXED)
    if table.key in LIST_NAMES:
        header_cell = f"{quoted(table.sheet)}!$A${HEADER_ROW + 1}"
        names = f"COUNTA({quoted(table.sheet)}!$A:$A)-3"  # Less the title, the help and the header.
        styles.workbook.define_name(LIST_NAMES[table.key], f"=OFFSET({header_cell},1,0,MAX(1,{names}),1)")


def _lay_out_form(
    styles: Styles, sheet: Worksheet, form: Form, values: dict[str, Entry], closed: list[str]
) -> None:
    text = {"align": "left", "indent": 1}
    for column, (header, width) in enumerate(zip(schema.FORM_HEADERS, (32, 20, 12, 76), strict=True)):
        sheet.set_column(column, column, width)
        align = "right" if header == "Value" else "left"
        sheet.write_string(HEADER_ROW, column, header, styles.cell(s.HEADER, text, align=align))
    sheet.set_row(HEADER_ROW, 21)
    lines = list(_lines(form))
    outline = _outline([line if isinstance(line, Field) else None for line in lines], closed)
    for row, (field, options) in enumerate(zip(lines, outline, strict=True), HEADER_ROW + 1):
        sheet.set_row(row, 26 if isinstance(field, str) else 19, None, options)
        if isinstance(field, str):
            sheet.write_string(row, 0, field, styles.cell(s.HEADING, text, s.RULED, valign="bottom"))
            continue
        quiet = styles.cell(text, s.RULED, font_color=s.GREY)
        sheet.write_string(row, 0, field.label, quiet if field.advanced else styles.cell(text, s.RULED))
        box = {"align": "right", "border": 1, "border_color": s.RULE, "bg_color": "#FFFBEF"}
        _write(sheet, row, 1, values[field.key], styles.cell(_look(field), TYPED, box))
        _write(sheet, row, 2, field.unit or None, quiet)
        sheet.write_string(row, 3, field.help, quiet)
        if rule := _rule(field):
            sheet.data_validation(row, 1, row, 1, rule)


def _lines(form: Form) -> Iterator[Field | str]:
    """The fields, with a heading before each section. A collapsed group's heading stays visible."""
    section = ""
    for field in form.fields:
        if field.section not in ("", section):
            yield (section := field.section)
        yield field


def _outline(fields: list[Field | None], closed: list[str]) -> list[Look]:
    """XlsxWriter's options for each row or column. The one before a group carries its + button.

    Excel would join two groups that touch, so the second is nested in the first.
    """
    folds = [field.fold if field else "" for field in fields]
    options, level = [], 0
    for before, fold, after in zip(["", *folds], folds, [*folds[1:], ""], strict=False):
        level = level + (fold != before) if fold else 0
        options.append({"level": level, "hidden": fold in closed, "collapsed": fold != after in closed})
    return options


def _is_number(field: Field) -> bool:
    # In a number's format, Excel would show 18:30 as 0.77.
    return field.kind in NUMBER_FORMATS and field.shape not in LISTS and not is_time_of_day(field)


def _write(sheet: Worksheet, row: int, column: int, entry: Entry, look: Format | None = None) -> None:
    if isinstance(entry, str):
        sheet.write_string(row, column, entry, look)
    elif entry is not None:
        sheet.write_number(row, column, entry, look)
    elif look is not None:
        sheet.write_blank(row, column, None, look)


def _look(field: Field) -> Look:
    if _is_number(field):
        # A week's deviation is a square root, with more digits than anyone wants to see.
        is_weekly = field.kind is Kind.NUMBER and field.unit == "TEU/week"
        code = "#,##0.00" if is_weekly else NUMBER_FORMATS[field.kind]
        return {"num_format": f"{code}_ ", "align": "right", "shrink": True}
    # As text, so that Excel keeps a port called 0123 or 1-2.
    return {"num_format": "@", "align": "left", "indent": 1, "shrink": True}


def _least_width(field: Field) -> float:
    if not _is_number(field):
        return 26 if field.shape in LISTS else max(13, len(field.label) + 3)
    if "." in field.key:  # One of seven weekdays.
        return max(8, min(len(field.label) + 2, 14))
    return 22 if len(field.label) > 20 else 19 if len(field.label) > 13 else 14


def _width(field: Field, entries: list[Entry]) -> float:
    longest = max((len(entry) for entry in entries if isinstance(entry, str)), default=0)
    return max(_least_width(field), min(longest + 3, 64))


def _header(field: Field) -> str:
    says_unit = field.unit.casefold() in field.label.casefold()
    return field.label if says_unit else f"{field.label}\n({field.unit})"


def _header_lines(field: Field) -> int:
    width = int(_least_width(field))
    return sum(len(textwrap.wrap(line, width + 2)) for line in _header(field).splitlines())


def _prompt(field: Field) -> Look:
    blank = f" Blank: {field.blank}." if field.blank else ""
    return {"input_title": field.label[:32], "input_message": (field.help + blank)[:255]}


def _rule(field: Field) -> Look | None:
    """The data validation. It only warns, so that a name can be typed before it is listed."""
    choices = {Kind.WEEKDAY: WEEKDAYS, Kind.YES_NO: ("Yes", "No")}.get(field.kind, field.choices)
    if field.source or choices:
        source = f"={LIST_NAMES[field.sources[0]]}" if field.source else list(choices)
        rule: Look = {"validate": "list", "source": source, "show_error": field.shape not in LISTS}
        message = "That is not in the list."
    elif _is_number(field):
        whole = field.kind is Kind.WHOLE
        rule = {"validate": "integer" if whole else "decimal", "criteria": ">=", "value": field.limits.least}
        message = f"Type a {'whole ' * whole}number, {allowed_range(field)}."
    else:
        return None
    alert = {"error_title": field.label[:32], "error_message": f"{message} {field.help}"[:255]}
    return {**rule, **alert, "error_type": "warning"}

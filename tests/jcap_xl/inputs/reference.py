"""Writes the part of docs/inputs.md that follows from the code: python -m tests.jcap_xl.inputs.reference"""

import json
import re
from itertools import groupby
from pathlib import Path

from jcap_model import json_file
from jcap_model.case import ranges as limits
from jcap_model.case.fields import LISTS, NUMERIC, Kind, Shape, fields_of
from jcap_model.case.records import TABLES, Case, Service
from jcap_model.case.values import allowed_range
from jcap_xl.books.disk.cell_reader import MOST_CELLS_A_SHEET
from jcap_xl.books.disk.package import LARGEST_UNPACKED_BYTES
from jcap_xl.inputs import schema
from jcap_xl.inputs.contents import MOST_ROWS

PAGE = Path(__file__).parents[3] / "docs" / "inputs.md"
MARK = "<!-- The rest of this page is generated: python -m tests.jcap_xl.inputs.reference -->\n"


def current_page():
    written, _ = PAGE.read_text(encoding="utf-8").split(MARK)
    return written + MARK + "\n".join(["", *_limits(), "", "## The sheets", *_sheets(), *_json(), ""])


def _limits():
    yield "## Limits\n\nPast these, JCAP refuses the input and says which limit it met.\n"
    yield "| What | At most |\n|---|---|"
    for what, most in {
        **{f"{table.label}s": table.limits.most for table in TABLES.values()},
        "Calls in all": limits.MOST_CALLS,
        "Calls of one service": fields_of(Service)["calls"].limits.most,
        "Rows of spot history": MOST_ROWS["history"],
        "Characters in a name": limits.LONGEST_NAME,
        "Any number, unless its column says less": limits.AMOUNT.most,
        "Cells of one sheet, counting blanks to the left of a value": MOST_CELLS_A_SHEET,
        "A workbook file when unpacked, in MB": LARGEST_UNPACKED_BYTES // 2**20,
        "A JSON case, in MB": json_file.LARGEST_JSON_BYTES // 2**20,
    }.items():
        yield f"| {what} | {most:,} |"


def _sheets():
    for sheet in schema.INPUT_SHEETS:
        noun = "Setting" if isinstance(sheet, schema.Form) else "Column"
        yield f"\n### {sheet.sheet}\n\n{sheet.help}{' The sheet is optional.' * sheet.advanced}\n"
        yield f"| {noun} | Holds | If blank | Meaning |\n|---|---|---|---|"
        for _, week in groupby(sheet.fields, lambda field: field.key.partition(".")[0]):
            field, *others = week
            label = f"{field.label} to {others[-1].label}" if others else field.label
            holds = _holds(field) + (", with commas between" if field.shape in LISTS else "")
            meaning = re.sub(r"(on a|on that|every) Monday", "on that weekday", field.help)
            yield f"| {label}{' †' * field.omittable} | {holds} | {field.blank or 'a fault'} | {meaning} |"


def _holds(field):
    holds = " or ".join(f"`{word}`" for word in field.choices) or field.kind.value
    holds += "s" * (field.shape is not Shape.ONE and not field.choices)
    holds += f" ({field.unit})".replace("$", "\\$") if field.unit else ""
    if field.kind in (*NUMERIC, Kind.PERCENT) and allowed_range(field) != "0 or more":
        holds += f", {allowed_range(field)}"
    return holds


def _json():
    yield "\n## The fields in JSON\n"
    yield "Each means what its column does. An optional field may be absent or `null`.\n"
    yield "| Record | Field | Column | Holds | If absent |\n|---|---|---|---|---|"
    yield from _json_fields("the case", Case)


def _json_fields(name, record):
    fields = fields_of(record).values()
    for field in fields:
        holds = {Kind.YES_NO: "`true` or `false`", Kind.PERCENT: "fraction"}.get(field.kind)
        holds = holds or _holds(field).split(", ")[0]
        if field.shape is not Shape.ONE:
            holds += ", as a list" if field.shape in LISTS else f": {field.shape.value}"
        absent = field.blank or (f"`{json.dumps(field.default)}`" if field.optional else "a fault")
        column = "" if field.record else field.label.format(day="Mon to Sun")
        yield f"| {name} | `{field.key}` | {column} | {holds} | {absent} |"
    for field in fields:
        if field.record:
            yield from _json_fields(f"`{field.key}`", field.record)


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8", newline="\n")

"""Writes the part of docs/inputs.md that follows from the code: python -m tests.jcap_xl.inputs.reference"""

import json
import re
from collections import defaultdict
from itertools import groupby
from pathlib import Path

from jcap_model import json_file
from jcap_model.case import ranges as limits
from jcap_model.case.fields import LISTS, NUMERIC, Kind, fields_of
from jcap_model.case.records import TABLES, Case, Service
from jcap_model.case.values import allowed_range
from jcap_xl.books.disk.cell_reader import MOST_CELLS_A_SHEET
from jcap_xl.books.disk.package import LARGEST_UNPACKED_BYTES
from jcap_xl.inputs import schema
from jcap_xl.inputs.contents import MOST_ROWS

PAGE = Path(__file__).parents[3] / "docs" / "inputs.md"
MARK = "<!-- The rest of this page is generated: python -m tests.jcap_xl.inputs.reference -->\n"
KEY = """## The sheets

Each column or setting is given with its field [in JSON](formats.md#a-case-in-json). \
Unless it says otherwise, a number is 0 or more, a percentage is above 0 and below 100%, and a blank \
means 0, no or not stated. One marked \\* may not be deleted."""
# The records whose fields stand on sheets of another name. The last is the case itself.
ON_OTHER_SHEETS = "lanes.", "ports.", "settings.", ""
USUAL_BLANKS = {"0", "no", "none", "not stated", "no label", "no group"}
PLAIN_KINDS = {Kind.NAME, Kind.TEXT, Kind.REMARK, Kind.NUMBER, Kind.MONEY, Kind.WEEKDAY}


def current_page():
    written, _ = PAGE.read_text(encoding="utf-8").split(MARK)
    return written + MARK + "\n".join(["", *_limits(), "", *_sheets(), ""])


def _limits():
    yield "## Limits\n"
    yield "| What | At most |\n|---|---|"
    for what, most in {
        **{f"{table.label}s": table.limits.most for table in TABLES.values()},
        "Calls in all": limits.MOST_CALLS,
        "Calls of one service": fields_of(Service)["calls"].limits.most,
        "Rows of spot history": MOST_ROWS["history"],
        "Characters in a name": limits.LONGEST_NAME,
        "TEU in a volume or a ship": limits.VOLUME.most,
        "Any number, unless its column says less": limits.AMOUNT.most,
        "Cells of one sheet, counting blanks to the left of a value": MOST_CELLS_A_SHEET,
        "A workbook file when unpacked, in MB": LARGEST_UNPACKED_BYTES // 2**20,
        "A JSON case, in MB": json_file.LARGEST_JSON_BYTES // 2**20,
    }.items():
        yield f"| {what} | {most:,} |"


def _sheets():
    """A column that stands on several sheets is described once."""
    yield KEY
    in_json, first_sheet = dict(_json_fields("", Case)), {}
    for sheet in schema.INPUT_SHEETS:
        yield f"\n### {sheet.sheet}\n\n{sheet.help}{' The sheet is optional.' * sheet.advanced}\n"
        repeated = defaultdict(list)
        for key, week in groupby(sheet.fields, lambda field: field.key.partition(".")[0]):
            field, *others = week
            label = f"{field.label} to {others[-1].label}" if others else field.label
            label = f"**{label}**" + "\\*" * (not field.omittable)
            paths = (table + key for table in (f"{sheet.key}.", *ON_OTHER_SHEETS))
            path = next((path for path in paths if path in in_json), "")
            if field.blank == "as on Costs":
                repeated["Costs"].append(label)
            elif path and first_sheet.setdefault((path, field.help), sheet.sheet) != sheet.sheet:
                repeated[first_sheet[path, field.help]].append(label)
            else:
                yield f"- {label}{_described(field, path, in_json.get(path, field))}"
        for other, labels in repeated.items():
            yield f"- {', '.join(labels)}: as on {other}."
    placed = {path for path, _ in first_sheet}
    if unplaced := [(path, field) for path, field in in_json.items() if path not in placed]:
        yield "\n### Only in JSON\n"
        for path, field in unplaced:
            yield f"- **{field.label}**{_described(field, path, field)}"


def _described(field, path, declared):
    words = [f" `{path}`" * bool(path) + (f" ({holds}):" if (holds := _holds(field)) else ":")]
    words.append(re.sub(r"(on a|on that|every) Monday", "on that weekday", field.help))
    if not field.blank:
        words.append(
            f"Required; in JSON, `{json.dumps(declared.default)}` if absent."
            if declared.optional
            else "Required."
        )
    elif field.blank not in USUAL_BLANKS and not re.search("[Bb]lank (for|if|means) ", field.help):
        words.append(f"Blank: {field.blank}.")
    return " ".join(words)


def _holds(field):
    kind = field.kind.value * (field.kind not in PLAIN_KINDS)
    holds = [
        "list" * (field.shape in LISTS),
        " or ".join(f"`{word}`" for word in field.choices if field.kind is Kind.CHOICE) or kind,
        field.unit.replace("$", "\\$"),
    ]
    usual = [limits.LEVEL] if field.kind is Kind.PERCENT else [limits.AMOUNT, limits.VOLUME]
    if field.kind in (*NUMERIC, Kind.PERCENT) and field.limits not in usual:
        holds.append(allowed_range(field).replace(" or more and at most", " to"))
    return ", ".join(filter(None, holds))


def _json_fields(table, record):
    """Each field's path and declaration."""
    for key, field in fields_of(record).items():
        if field.record:
            yield from _json_fields(f"{key}.", field.record)
        else:
            yield table + key, field


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8", newline="\n")

"""Plans kept in the workbook, each with its case: the last solve, the last sweep and named scenarios.

A record takes a column of the hidden plans sheet: a header in JSON, then compressed JSON in as many
cells as it needs. One case serves all of a record's plans, which differ only in ρ. A *note* is
a record of any other data, under a key.
"""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from jcap_model.case.json_format import CASE_FORMAT, case_from_dict, case_to_dict
from jcap_model.case.records import format_of
from jcap_model.errors import InputError, refusal
from jcap_model.plan import Plan
from jcap_xl.books.book import Block, Book, Cell
from jcap_xl.results.layout import PLANS
from jcap_xl.results.ownership import OwnSheets

# Of a note. A record of plans has the format of their case.
STORE_FORMAT = 1
PLAN_COLUMN, SWEEP_COLUMN, FIRST_SCENARIO_COLUMN = 1, 2, 3
CELL_LENGTH = 8_000
MOST_UNPACKED_BYTES = 1 << 30
# Base64 can begin with a sign or a digit, which a spreadsheet may take for a formula or a number.
PREFIX = "z"
# Release 44546e8 gave this one note a header of its own.
BEFORE_IMPORT = "before_import"


@dataclass(frozen=True)
class StoredRecord:
    column: int
    header: dict[str, Any]
    cells: Sequence[Cell]

    @property
    def note(self) -> str | None:
        return BEFORE_IMPORT if self.header.get(BEFORE_IMPORT) else self.header.get("note")

    def data(self) -> Any:
        packed = base64.b64decode("".join(str(cell)[len(PREFIX) :] for cell in self.cells))
        return json.loads(zlib.decompressobj().decompress(packed, MOST_UNPACKED_BYTES))

    def plans(self, place: str) -> list[Plan]:
        if isinstance(saved_as := self.header.get("format"), int) and saved_as > CASE_FORMAT:
            raise refusal(place, "It was saved by a newer release of JCAP.", "Upgrade JCAP.")
        try:
            data = self.data()
            case = case_from_dict(data["case"])
            return [Plan.from_dict(case, plan) for plan in data["plans"]]
        except (ValueError, KeyError, TypeError, zlib.error, InputError) as error:
            cause = f"Its copy on the hidden sheet {PLANS} is damaged."
            raise refusal(place, cause, "Solve it again.") from error


def record_block(column: int, plans: Sequence[Plan] = (), **header: Any) -> Block:
    data = plans and {"case": case_to_dict(plans[0].case), "plans": [plan.to_dict() for plan in plans]}
    return _packed(column, data, {"format": format_of(plans[0].case), **header} if plans else header)


def note_block(book: Book, key: str, data: Any) -> Block:
    """It replaces the note of that key. With no data, it only removes that."""
    records = read_records(book)
    own = (column for column, record in records.items() if record.note == key)
    return _packed(next(own, max([FIRST_SCENARIO_COLUMN - 1, *records]) + 1), data, {"note": key})


def write_notes(book: Book, notes: Mapping[str, Any]) -> None:
    """One at a time, as a new note takes the first free column."""
    for key, data in notes.items():
        OwnSheets(book).write([note_block(book, key, data)])


def read_note(book: Book, key: str) -> Any:
    """None if there is none, or it is damaged or of another format."""
    for record in read_records(book).values():
        if record.note == key and record.header.get("format") == STORE_FORMAT:
            with suppress(ValueError, zlib.error):
                return record.data()
    return None


def _packed(column: int, data: Any, header: dict[str, Any]) -> Block:
    cells = []
    if data:
        plain = json.dumps(data, separators=(",", ":"), check_circular=False)
        text = base64.b64encode(zlib.compress(plain.encode(), level=1)).decode()
        cells = [json.dumps({"format": STORE_FORMAT, **header})]
        cells += [PREFIX + text[start : start + CELL_LENGTH] for start in range(0, len(text), CELL_LENGTH)]
    return Block(PLANS, 1, column, [[cell] for cell in cells], width=1, clear_below=True)


def read_records(book: Book) -> dict[int, StoredRecord]:
    return {
        column: StoredRecord(column, _parsed(header), [cell for cell in cells if cell is not None])
        for column, (header, *cells) in enumerate(zip_longest(*OwnSheets(book).read(PLANS)), 1)
        if header is not None
    }


def _parsed(header: Cell) -> dict[str, Any]:
    try:
        parsed = json.loads(str(header))
    except ValueError:
        return {}
    return parsed if isinstance(parsed, dict) else {}


def stored_plan(book: Book) -> Plan | None:
    """The last solve, with the case it was solved from. Raises InputError if the copy is damaged."""
    record = read_records(book).get(PLAN_COLUMN)
    return record.plans("The last plan")[0] if record else None


def stored_sweep_plans(book: Book) -> list[Plan]:
    """The last sweep's plans, by rising ρ. Raises InputError if the copy is damaged."""
    record = read_records(book).get(SWEEP_COLUMN)
    return record.plans("The last sweep") if record else []

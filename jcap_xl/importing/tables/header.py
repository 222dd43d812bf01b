"""Find a table's header, and tell which kind of file it is: by headings, then by contents, then by asking."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from jcap_model.errors import refusal
from jcap_model.words import listed, shown
from jcap_xl.books.book import Cell
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables import contents
from jcap_xl.importing.tables.raw_table import ANSWERED, BY_CONTENTS, IGNORE, ZEROS, RawTable, Rows
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.headings.carrier_files import HEADINGS, FileKind, kind_with, ranked_meaning, words_of
from jcap_xl.inputs.parsers.grid_finder import Grid, find_grid
from jcap_xl.inputs.values.numbers import is_number
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import is_unit

HEADER_WITHIN = 50
NONE = "none"
VOLUMES = ("teu", "ffe", "volume", "quantity", "boxes", "equipment")
# In a cargo file, headings such as Code, Class or Cost mean something else, which the contents may show.
_NOT_OF_CARGO = ("port", "operator", "vessel_class", "hire", "slots", "slot_price", "plugs", "call_cost")
_SUBHEADING = re.compile(r"(?i)day|date|time|weekday|day no\.?|code|name")
_TRANSSHIPMENT, _EMPTY = re.compile(r"\b(?:ts|relay)\b"), re.compile(r"\b(?:empty|empties|mty?|leer)\b")
_HANDLING = re.compile(r"\b(?:laden|full|fcl|handling|thc|lifts?|moves?|stevedoring|voll)\b")


def handling_in(heading: str) -> tuple[str, int | None] | None:
    """For a heading of a tariff: which handling it prices, and the box's length if it names one."""
    words = " ".join(words_of(re.sub(r"(?<=[a-zA-Z])(?=\d)|(?<=\d)(?=[a-zA-Z])", " ", heading)))
    cargo = "empty" if _EMPTY.search(words) else "laden" if re.search(r"laden|full", words) else ""
    if re.search(r"\b(?:free|storage|days?|port|reefer|rf|rh|imo|dg|oog|45)\b", words):
        return None
    if not (cargo or _TRANSSHIPMENT.search(words) or _HANDLING.search(words)):
        return None
    length = (
        40 if re.search(r"\b(?:40|ffe)\b", words) else 20 if re.search(r"\b(?:20|teu)\b", words) else None
    )
    return f"{cargo} transship".strip() if _TRANSSHIPMENT.search(words) else cargo or "laden", length


def week_columns(table: RawTable) -> list[int]:
    """Those that are headed by a week: by its name, its date or, with others beside it, its number."""
    unread = [(at, text) for at, text in enumerate(table.headings) if text and not table.meanings[at]]
    weeks = [at for at, text in unread if contents.names_a_week(text) or contents.is_date(text)]
    numbers = [at for at, text in enumerate(table.headings) if re.fullmatch(r"(20\d\d\W?)?[0-5]?\d", text)]
    is_sizes = {table.headings[at] for at in numbers} <= {"20", "40", "45"}
    return weeks or ([] if is_sizes or len(numbers) < 2 else numbers)


def candidates(
    name: str, label: str, rows: Rows, top: Sequence[Sequence[Any]], staged: StagedImport
) -> Iterator[RawTable]:
    """The table under each row that could be its header. Its kind is still to be told."""
    texts = [[_heading(cell) for cell in row] for row in top[: HEADER_WITHIN + 1]]
    for at, row in enumerate(texts):
        titles = [text for above in texts[:at] for text in above if text]
        below = texts[at + 1] if at + 1 < len(texts) else []
        for end, headings in ((at + 2, _joined(row, below)), (at + 1, row)):
            if sum(map(bool, headings)) > 1:
                meanings = [_meaning(heading, staged) for heading in headings]
                yield RawTable(
                    name, label, FileKind.BOOKINGS, rows, end, titles, headings, meanings, top[end:]
                )


def told_by_headings(tables: Sequence[RawTable]) -> RawTable | None:
    return next((table for table in tables if _kind(table)), None)


def grid_of_totals(name: str, label: str, rows: Rows, top: Sequence[Sequence[Any]]) -> RawTable | None:
    texts = [[as_text(cell) for cell in row] for row in top[: HEADER_WITHIN + 1]]
    if not (grid := _grid(texts)):
        return None
    end = grid.header_row
    titles = [text for row in texts[: end - 1] for text in row if text]
    return RawTable(
        name, label, FileKind.WEEKLY_TOTALS, rows, end, titles, texts[end - 1], [], top[end:], grid
    )


def likeliest(name: str, tables: Sequence[RawTable]) -> RawTable:
    """Of tables whose headings are not enough: the one with most that are known, or else the widest."""
    headed = [table for table in tables if not any(map(is_number, filter(None, table.headings)))] or tables
    best = max(headed, key=lambda table: (len(table.has), _fit(table)), default=None)
    if best is None or not (len(best.has) > 1 or any(contents.holds_ports(best, at) for at in best.unread())):
        cause = (
            f"Its first {HEADER_WITHIN} rows have no header of bookings, weekly totals, a proforma, "
            "a fleet list or a port tariff."
        )
        raise refusal(name, cause, "Head its columns such as POL, POD, Date and TEU, or Port, ETA and ETD.")
    return best


def settle_kind(table: RawTable, staged: StagedImport) -> None:
    """Let the contents speak, ask for any column that is still needed, and give the table its kind."""
    for at, heading in enumerate(table.headings):
        if table.rank(at) == ANSWERED:
            staged.answers.given(heading)  # Now that its row is known to be the header.
    for at in table.holding(*_NOT_OF_CARGO) if {"origin", "destination"} <= table.has else ():
        table.meanings[at] = None
    contents.read_contents(table)
    if not _kind(table):
        for meaning, words, fits in _needs(table):
            if not any(each.startswith(meaning) for each in table.has) and not _kind(table):
                need(table, meaning, words, [at for at in table.unread() if fits(table, at)], staged)
    if (kind := _kind(table)) is None:
        cure = 'Add it, or name one with --answer "HEADING=teu".'
        raise refusal(table.name, "Demand needs a column for its volume.", cure)
    table.kind = kind
    if kind is FileKind.WEEKLY_TOTALS and "week" not in table.has:
        _find_weeks_or_dates(table)


def need(table: RawTable, meaning: str, words: str, likely: Sequence[int], staged: StagedImport) -> None:
    """Find the column for a meaning that must have one. If only one is `likely`, the file has said."""
    if len(likely) == 1:
        table.meanings[likely[0]] = meaning, BY_CONTENTS
        return
    offered = {table.headings[at]: at for at in (*likely, *table.unread())}
    choices = listed([f"{shown(text)} ({table.examples(at)})" for text, at in offered.items()], "or", 30)
    question, answer = f"Which column has {words}? It could be {choices}.", NONE
    if offered:
        key = f"{meaning} column"
        answer = staged.answers.ask(key, table.name, question, *offered, NONE, scope=table.kind.name.lower())
    if answer not in offered:
        raise refusal(table.name, f"It needs a column for {words}.", "Add one, and import it again.")
    table.meanings[offered[answer]] = meaning, ANSWERED


def _needs(table: RawTable) -> list[tuple[str, str, Any]]:
    """What the kind of file that this most resembles needs, and the test of a column for each."""
    has = table.has
    codes = sum(contents.holds_ports(table, at) for at in table.unread())
    if has & {"origin", "destination"} or (codes > 1 and "port" not in has):
        return [
            ("origin", "the port of loading", contents.holds_ports),
            ("destination", "the port of discharge", contents.holds_ports),
            *[("teu", "the volume in TEU", _nothing)] * has.isdisjoint(VOLUMES),
        ]
    if has & {"vessel", "vessel_class"} and not (codes or has & {"port", "arrival", "departure"}):
        return [("capacity", "each ship's capacity in TEU", _nothing)]
    return [
        ("port", "the port", contents.holds_ports),
        ("arrival", "the ship's arrival", _nothing),
        ("departure", "the ship's departure", contents.holds_dates),
    ]


def _nothing(table: RawTable, at: int) -> bool:
    return False


def _kind(table: RawTable) -> FileKind | None:
    has: set[Any] = table.has
    if {"origin", "destination"} <= has and week_columns(table):
        return FileKind.WEEKLY_TOTALS
    if kind := kind_with(has):
        return kind
    if any(each.startswith(("origin", "destination", "arrival", "departure")) for each in has):
        return None
    prices = has & {"call_cost", "draft", "free_days"} or any(map(handling_in, table.headings))
    if "port" in has and prices and "vessel" not in has:
        return FileKind.TARIFF
    is_fleet = has & {"vessel", "vessel_class", "deadweight", "design_speed"} and has & {
        "capacity",
        "teu",
        "hire",
    }
    return FileKind.FLEET if is_fleet else None


def _find_weeks_or_dates(table: RawTable) -> None:
    """Dates on several weekdays are those of bookings. Dates that are all on one weekday name weeks."""
    for at in table.unread():
        values = table.values(at)[: contents.LOOKED_AT]
        if contents.holds_dates(table, at) and len(values) > 1 and not week_columns(table):
            if len(contents.fewest_weekdays(values)) > 1:
                table.kind = FileKind.BOOKINGS
                return
        elif not contents.mostly(values, contents.names_a_week):
            continue
        table.meanings[at] = "week", BY_CONTENTS


def _heading(cell: Any) -> str:
    return as_text(cell) or (f"{cell:%Y-%m-%d}" if hasattr(cell, "year") else "")


def _meaning(heading: str, staged: StagedImport) -> tuple[str, int] | None:
    """An answer such as "Loaded at=origin" says what a column holds."""
    said = staged.answers.peek(heading).replace(" ", "_")
    return (said, ANSWERED) if said in (*HEADINGS, "boxes", IGNORE) else ranked_meaning(heading)


def _fit(table: RawTable) -> int:
    """How many headings it has, if the next row is as wide."""
    below = next((row for row in table.sample if any(row)), ())
    return sum(map(bool, table.headings)) * (abs(len(below) - len(table.headings)) < 2)


def _joined(row: list[str], below: list[str]) -> list[str]:
    """A header of two rows, the second with units, or with Day and Time under ETA. Otherwise empty."""
    if not any(below) or not all(_SUBHEADING.fullmatch(text) or is_unit(text) for text in below if text):
        return []
    headings, above = [], ""
    for upper, lower in zip_longest(row, below, fillvalue=""):
        above = upper or above
        headings.append(f"{above} ({lower})" if lower else upper)
    return headings


def _grid(texts: list[list[str]]) -> Grid | None:
    """No port is known yet, so a grid needs a name on both sides, or a caption in its corner."""

    def is_figure(cell: Cell) -> bool:
        return is_number(str(cell))

    def is_name(cell: Cell) -> bool:
        return not (is_missing(cell) or is_figure(cell) or cell in ("x", "X"))

    while grid := find_grid(texts, is_name, is_figure):
        header, side, body = texts[grid.header_row - 1], grid.origin_column, texts[grid.header_row :]
        across = {text.casefold() for text in header[side:] if text not in ZEROS}
        down = {text.casefold() for cells in body for text in cells[side - 1 : side]} - {"total"}
        says_so = re.search(r"(?i)(from|orig|pol).*(to|dest|pod)", header[side - 1])
        inside = [text for cells in body for text in cells[side:]]
        is_numeric = sum(map(is_figure, inside)) > sum(map(is_name, inside))
        if (across & down or says_so) and is_numeric and not any(map(is_figure, across)):
            return grid
        texts = [*[[]] * grid.header_row, *body]
    return None

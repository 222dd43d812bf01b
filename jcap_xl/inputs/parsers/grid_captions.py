"""What a grid's captions say of its directions, and of the order of the figures in a cell."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from jcap_model.words import shown
from jcap_xl.inputs import schema
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.schema import Table
from jcap_xl.inputs.values.numbers import plain

_END = re.compile(
    r"\b(?:(origins?|orig|from|pol|load(?:ing)?)|destinations?|dest|to|pod|discharge)\b",
)
_DIRECTION = re.compile(
    r"(↓|\b(?:down|rows?|side|left|vertical\w*)\b)|→|->|\b(?:across|columns?|top|horizontal\w*)\b"
)
_BY_SIZE = re.compile(r"\b(20|teu|40|f[fe][eu])(?:'|\w\w)? ?(?:/|and|then|,) ?\$?(20|teu|40|f[fe][eu])(?!\d)")
_FIRST_DAY = re.compile(
    r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]* ?(?:/|-|to|,) ?(?:mon|tue|wed|thu|fri|sat|sun)"
)


def read_captions(
    captions: Mapping[CellRef, str], corner: CellRef, table: Table, report: Report
) -> tuple[bool, bool]:
    """Whether origins run across the top, and whether the contract rate comes first."""
    clues: dict[bool | None, CellRef] = {}
    is_swapped = False
    for ref, caption in captions.items():
        text = plain(caption)
        for is_transposed in _direction_clues(text, ref, corner):
            clues.setdefault(is_transposed, ref)
        if cause := _other_meaning(text, table):
            report.fault(
                ref, f"{shown(caption)} says that {cause}.", "Give these figures as a table instead."
            )
        elif table is schema.RATES and re.search(r"contract\b.*(/|then|,| and ).*\bspot", text):
            is_swapped = True
            report.warn(ref, "Each pair was read as contract, then spot.", "If not, correct this caption.")
    if clues.keys() >= {True, False} or clues.keys() == {None}:
        cure = (
            'Caption it "Origin (down) / Destination (across)", or the other way round, and in no other way.'
        )
        report.fault(max(clues.values()), "It is not clear which way the grid runs.", cure)
    elif True in clues:
        report.warn(
            clues[True], "The grid was read with its origins across the top.", "If not, correct this."
        )
    return True in clues, is_swapped


def _direction_clues(text: str, ref: CellRef, corner: CellRef) -> Iterator[bool | None]:
    """True for each sign that origins run across, False for down, and None for a doubt."""
    ends = [bool(match[1]) for match in _END.finditer(text)]
    directions = [bool(match[1]) for match in _DIRECTION.finditer(text)]
    is_label = len(_DIRECTION.sub("", _END.sub("", re.sub(r"ports?|\bof\b|\W", " ", text))).split()) == 0
    if ends and len(ends) == len(directions):
        yield from (is_origin != is_down for is_origin, is_down in zip(ends, directions, strict=True))
    elif not (ends and is_label):
        return
    elif len(set(ends)) == 2:
        yield False if ends[0] else True if "\\" in text else None
    elif ref.row < corner.row and ref.column > corner.column:
        yield ends[0]
    elif ref.row > corner.row and ref.column <= corner.column:
        yield not ends[0]
    elif not ends[0]:
        yield None  # In the corner, it could head the row of ports or the column.


def _other_meaning(text: str, table: Table) -> str:
    if table is schema.RATES and (sizes := _BY_SIZE.search(text)) and sizes[1] != sizes[2]:
        return "the pair is 20 and 40 foot, not spot and contract"
    if table is not schema.RATES and (day := _FIRST_DAY.search(text)) and day[1] != "mon":
        return "the week does not start on Monday"
    if table is schema.SPOT and re.search(r"weekly|(/|\bper|\ba) ?(week|wk)", text):
        return "the figures are for a week, where a grid's are for each day"
    return ""

"""The analyst's columns and rows of numbers that JCAP does not read, named together in one warning."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from jcap_model.case.fields import Field
from jcap_model.words import listed, shown
from jcap_xl.books.book import Cell
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.values.numbers import is_number, plain
from jcap_xl.inputs.values.units import split_amount

OWN_MARK = "(mine)"
MARK_AS_OWN = f"To mark one as your own, add {OWN_MARK} to its name."
_OWN = re.compile(r"\bmine\s*[)\]\uff09]", re.IGNORECASE)
_REMARK = re.compile(r"\W*(notes?|comments?|remarks?|sources?|description)\b", re.IGNORECASE)
# Groups of related words, which suggest that an unread column was meant as one of JCAP's.
_RELATED_WORDS = (
    "draft draught", "miles distance nm km", "speed knots", "fuel bunker consumption", "suez", "panama",
    "dues call", "transit", "penalty", "latitude lat", "longitude lon", "available fleet",
)  # fmt: skip


def is_remark(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_REMARK.match(cell))


def is_marked_own(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_OWN.search(cell))


class UnreadNumbers:
    def __init__(self) -> None:
        self._names: dict[CellRef, str] = {}

    def add(self, name: str, ref: CellRef, cells: Iterable[Cell], unfilled: Sequence[Field] = ()) -> None:
        """`ref` has the heading or label. `unfilled` are the fields that it might have been meant for."""
        if is_remark(name) or is_marked_own(name) or not any(map(_is_figure, set(cells))):
            return
        words = set(re.findall(r"\w+", plain(name)))
        akin = {
            word for group in map(str.split, _RELATED_WORDS) if words.intersection(group) for word in group
        }
        like = [field.label for field in unfilled if akin.intersection(plain(field.label).split())]
        hint = f" (is it {listed(like, 'or')}?)" if like else ""
        self._names[ref] = shown(name) + hint if name else f"the numbers with no name at {ref.cell}"

    def warn(self, report: Report) -> None:
        by_sheet = defaultdict(list)
        for ref in sorted(self._names):
            by_sheet[ref.sheet].append(self._names[ref])
        if by_sheet:
            names = "; ".join(f"{', '.join(names)} on {sheet}" for sheet, names in by_sheet.items())
            report.warn(min(self._names), f"JCAP does not read {names}.", MARK_AS_OWN)


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and is_number(split_amount(cell)[0]))

"""An older workbook may have a sheet of the analyst's under a name that JCAP has since taken.

That sheet stays theirs, and JCAP's own goes by a second name.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable

from jcap_xl.books.book import Book

MANIFEST_SHEET = "JCAP edition"
SECOND = "JCAP "
# In A1, unseen, this tells the sheets that JCAP writes from the analyst's.
OWNER_MARK = "JCAP"
# fmt: off
_RELEASED = frozenset((
    "Start", "Settings", "Ports", "Services", "Calls", "Contract demand", "Spot demand", "Freight rates",
    "Costs", "Ship types", "Spot history", "Summary", "Schedule", "Capacity", "Allocation", "Lanes",
    "Empties", "Sweep", "Risk", "Prices", "Compare", "Scenarios", "Checks", "xlwings.conf",
))
# fmt: on


def is_new(sheet: str) -> bool:
    """Whether JCAP has taken this name since its first release."""
    return sheet not in _RELEASED and not sheet.startswith(SECOND)


def free_name(sheet: str, names: Iterable[str]) -> str:
    """The name under which to add one of JCAP's sheets beside these."""
    return SECOND + sheet if sheet.casefold() in map(str.casefold, names) else sheet


def code(*words: object) -> str:
    """The short code by which the manifest sheet lists something that the workbook has."""
    return hashlib.sha256(ascii(words).encode()).hexdigest()[:8]


def listed_features(book: Book) -> frozenset[str]:
    """The codes of what the workbook was made with. The first release listed none."""
    rows = book.read(MANIFEST_SHEET) if MANIFEST_SHEET in book.sheet_names() else []
    return frozenset(
        " ".join(str(cell) for row in rows if row[:1] == ["features"] for cell in row[1:]).split()
    )

"""The data that an import has read and not yet written, and its tally of every row and TEU."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple, TypeAlias

from jcap_model.case.names import Names
from jcap_model.errors import Finding
from jcap_model.words import listed
from jcap_xl.importing.questions import Answers

# The cells of a row of an input sheet, by the keys of its fields.
Row: TypeAlias = dict[str, Any]


class LeftOut(NamedTuple):
    why: str
    rows: int
    teu: float
    first_rows: Sequence[int]


@dataclass
class Tally:
    """How many of one table's rows and TEU were used or left out, and its columns. A schedule has no TEU."""

    name: str
    kind: str
    rows: int
    teu: float | None = None
    used_rows: int = 0
    used_teu: float | None = None
    left_out: list[LeftOut] = field(default_factory=list)
    columns_read: Sequence[str] = ()
    columns_left: Sequence[str] = ()


class Total(Enum):
    """The figures that an analyst knows by heart."""

    TEU = "TEU a week"
    TONNES = "Tonnes a week"
    REVENUE = "Revenue a week"
    CONTRACT_SHARE = "Share under contract (%)"
    SERVICES = "Services, with partners' and feeders"
    SHIPS = "Our ships on them"
    FLEET = "Ships in the fleet"
    HIRE = "Their cost a day"


class Notes:
    """Sentences for the analyst. Those of one kind share their words, and take one line."""

    def __init__(self) -> None:
        self._items: dict[str, dict[str, None]] = {}

    def add(self, text: str, item: str = "") -> None:
        """The `item` joins any others where the text has {}."""
        self._items.setdefault(text, {}).update({item: None} if item else {})

    def __iter__(self) -> Iterator[str]:
        for text, items in self._items.items():
            yield text.replace("{}", listed(list(items), at_most=20), 1) if items else text


@dataclass
class StagedImport:
    """What an import will write, and what it has to report. `workbook` has the rows that are there now.

    `tables` are all the rows that the input tables of those keys will have, and `additions` join the rows
    that are there. Either way, a row that is there already changes only in the cells that are staged.

    Nothing here may quote a customer unless the analyst has asked, as all of it goes into the workbook.
    """

    answers: Answers
    progress: Callable[[str], None] = lambda _: None
    workbook: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    tables: dict[str, list[Row]] = field(default_factory=dict)
    additions: dict[str, list[Row]] = field(default_factory=dict)
    scheduled: set[str] = field(default_factory=set)  # The name keys of the files' services and feeders.
    settings: Row = field(default_factory=dict)
    tallies: list[Tally] = field(default_factory=list)
    in_files: dict[Total, float] = field(default_factory=dict)
    in_workbook: dict[Total, float] = field(default_factory=dict)
    assumed: Notes = field(default_factory=Notes)
    doubts: Notes = field(default_factory=Notes)
    changes: list[Finding] = field(default_factory=list)
    to_supply: list[Finding] = field(default_factory=list)

    def assume(self, text: str, item: str = "") -> None:
        self.assumed.add(text, item)

    def doubt(self, text: str, item: str = "") -> None:
        self.doubts.add(text, item)

    def count(self, total: Total, amount: float) -> None:
        self.in_files[total] = self.in_files.get(total, 0) + amount

    def rows(self, table: str) -> list[Row]:
        """The workbook's rows, and then the staged ones."""
        return [*self.workbook.get(table, ()), *self.tables.get(table, ()), *self.additions.get(table, ())]

    def names(self, table: str, key: str) -> Names:
        return Names(row[key] for row in self.rows(table))

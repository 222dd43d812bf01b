"""The data that an import has read and not yet written, and its tally of every row and TEU."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from jcap_model.errors import Finding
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
    """How many of one table's rows and TEU were used or left out. A schedule has no TEU."""

    name: str
    kind: str
    rows: int
    teu: float | None = None
    used_rows: int = 0
    used_teu: float | None = None
    left_out: list[LeftOut] = field(default_factory=list)


@dataclass
class StagedImport:
    """What an import will write, and what it has to report.

    `tables` replace the input tables of those keys. A new row keeps, from an old one of its name, the cells
    that it lacks. `additions` go below a table, unless it has that name already.

    Nothing here may quote a cell of a booking but its ports, as all of it goes into the workbook.
    """

    answers: Answers
    progress: Callable[[str], None] = lambda _: None
    tables: dict[str, list[Row]] = field(default_factory=dict)
    additions: dict[str, list[Row]] = field(default_factory=dict)
    settings: Row = field(default_factory=dict)
    tallies: list[Tally] = field(default_factory=list)
    weekly_teu: dict[str, float] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    changes: list[Finding] = field(default_factory=list)
    to_supply: list[Finding] = field(default_factory=list)

    def assume(self, text: str) -> None:
        self.assumed += [text] * (text not in self.assumed)

    def doubt(self, text: str) -> None:
        self.doubts += [text] * (text not in self.doubts)

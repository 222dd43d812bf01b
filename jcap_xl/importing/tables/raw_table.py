"""A table as it stands in a file, with what each of its columns is taken to hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from jcap_model.words import shown
from jcap_xl.books.book import DAY_ZERO
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.headings.carrier_files import FileKind
from jcap_xl.inputs.headings.finder import MENTIONS_TOTAL
from jcap_xl.inputs.parsers.grid_finder import Grid
from jcap_xl.inputs.values.spellings import as_text

IGNORE = "ignore"
# The rank of a meaning that the analyst gave, and of one that only the contents show. Headings lie between.
ANSWERED, BY_CONTENTS = -1, 9
# What a link to an empty cell leaves in a file.
ZEROS = frozenset((None, "", 0.0, DAY_ZERO, "0", "0.0", "0,0", "0.00", "0,00"))

Rows = Callable[[], Iterator[Sequence[Any]]]


@dataclass
class RawTable:
    """Its data stand below the row `top`, and `sample` has some of those rows. Columns count from 0.

    A grid's cells are weekly totals. `formats` has, by column, the units that number formats show.
    """

    name: str
    label: str
    kind: FileKind
    rows: Rows
    top: int
    titles: list[str]
    headings: list[str]
    meanings: list[tuple[str, int] | None]
    sample: Sequence[Sequence[Any]]
    grid: Grid | None = None
    separator: str = ""
    code_page: str = ""
    formats: dict[int, set[str]] = field(default_factory=dict)

    @property
    def has(self) -> set[str]:
        return {found[0] for found in self.meanings if found}

    def holding(self, *meanings: str) -> list[int]:
        return [at for at, found in enumerate(self.meanings) if found and found[0] in meanings]

    def rank(self, at: int) -> int:
        return (self.meanings[at] or ("", BY_CONTENTS))[1]

    def read_as(self, **meanings: str) -> None:
        """A heading may mean something else in this kind of file. It yields to one that says so outright."""
        for at in self.holding(*meanings):
            self.meanings[at] = meanings[(self.meanings[at] or ("",))[0]], BY_CONTENTS

    def unread(self) -> list[int]:
        """The columns that hold something, and have no meaning yet."""
        return [
            at
            for at, found in enumerate(self.meanings)
            if not found and self.headings[at] and self.values(at)
        ]

    def cells(self, at: int) -> list[Any]:
        """Its cell in each row of the sample."""
        return [row[at] if at < len(row) else None for row in self.sample]

    def values(self, at: int) -> list[Any]:
        """Its distinct cells in the sample, without blanks, totals' labels and the heading again."""
        return [
            cell
            for cell in dict.fromkeys(self.cells(at))
            if not (is_missing(cell) or cell in ZEROS or as_text(cell) == self.headings[at])
            if not MENTIONS_TOTAL.search(as_text(cell).lower())
        ]

    def examples(self, at: int) -> str:
        return ", ".join(shown(as_text(cell) or str(cell)) for cell in self.values(at)[:3])

    def place(self, at: int) -> str:
        return f"{self.name}, column {shown(self.headings[at])}"

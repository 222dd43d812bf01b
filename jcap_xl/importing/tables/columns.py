"""A table's columns, each as its distinct values and a code for every row, so that each is read only once."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import count, filterfalse, islice
from operator import itemgetter
from typing import Any

import numpy as np

from jcap_model.errors import Finding, InputError, refusal
from jcap_model.words import counted, listed, shown
from jcap_xl.books.book import CellError, Uncalculated
from jcap_xl.importing.staging import LeftOut, StagedImport, Tally
from jcap_xl.importing.tables.files import IGNORE, ZEROS, RawTable
from jcap_xl.importing.tables.files import is_missing as is_missing
from jcap_xl.inputs.headings.carrier_files import folded, words_of
from jcap_xl.inputs.headings.finder import MENTIONS_TOTAL
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import as_text

MOST_ROWS = 5_000_000
ROWS_AT_A_TIME = 20_000
FAULTS_SHOWN = 5


@dataclass
class RawColumn:
    table: str
    heading: str
    values: list[Any]
    codes: np.ndarray
    row_numbers: np.ndarray
    formats: Collection[str] = ()

    @property
    def place(self) -> str:
        return f"{self.table}, column {shown(self.heading)}"

    def place_of(self, value: Any) -> str:
        first = np.argmax(self.codes == self.values.index(value))
        return f"{self.place}, row {self.row_numbers[first]:,}"

    def where(self, test: Callable[[Any], object]) -> np.ndarray:
        return np.array([bool(test(value)) for value in self.values], bool)[self.codes]

    def texts(self) -> list[str]:
        return [as_text(self.values[code]) for code in self.codes]

    def read(self, meaning: Callable[[Any], Any], needed: np.ndarray, kind: type = float) -> np.ndarray:
        """What each row's cell means. Only the `needed` rows are read, and the rest have no value."""
        found: list[Any] = [None] * len(self.values)
        faults = []
        for code in np.flatnonzero(np.bincount(self.codes[needed], minlength=len(found))).tolist():
            value = self.values[code]
            try:
                if isinstance(value, CellError | Uncalculated):
                    what = value.code if isinstance(value, CellError) else "a formula with no stored value"
                    raise Unreadable(f"The cell holds {what}.", "Mend it in Excel, and save the file.")
                found[code] = meaning(value)
            except Unreadable as problem:
                rows = self.row_numbers[(self.codes == code) & needed]
                more = f" and {len(rows) - 1:,} more" * (len(rows) > 1)
                place = f"{self.place}, row {rows[0]:,}{more}"
                faults.append(Finding(place=place, cause=problem.cause, cure=problem.cure))
                if len(faults) == FAULTS_SHOWN:
                    break
        if faults:
            raise InputError(faults)
        meanings: np.ndarray = np.empty(len(found), kind)
        meanings[:] = found if kind is float else np.fromiter(found, object, len(found))
        return meanings[self.codes]


def choose(table: RawTable, wanted: Iterable[Sequence[str]], staged: StagedImport) -> dict[str, int]:
    """The column for each meaning. Of each group of meanings, only the first that is there."""
    chosen = {}
    for group in wanted:
        ranked = sorted(
            (found[1] >= 0, group.index(found[0]), found[1], at)
            for at, found in enumerate(table.meanings)
            if found and found[0] in group
        )
        # A column that is empty as far as was sampled gives way to one that is not.
        ranked = [each for each in ranked if not each[0] or any(sample_of(table, each[3]))] or ranked
        if not ranked:
            continue
        best = [at for *rank, at in ranked if tuple(rank) == ranked[0][:3]]
        meaning = group[ranked[0][1]]
        if any(sample_of(table, at) != sample_of(table, best[0]) for at in best[1:]):
            headings = [table.headings[at] for at in best]
            words = meaning.replace("_", " ")
            if len(set(headings)) < len(headings):
                cause = f"Two columns are headed {shown(headings[0])}."
                raise refusal(table.name, cause, "Rename the one that JCAP should not read.")
            text = f"The {words} could be in {listed([*map(shown, headings)], 'or')}. Which is it?"
            best = [best[headings.index(staged.answers.ask(f"{words} column", table.name, text, *headings))]]
        chosen[meaning] = best[0]
    return chosen


def sample_of(table: RawTable, at: int) -> list[Any]:
    return [row[at] if at < len(row) else None for row in table.sample]


def ask_about_unknown_columns(table: RawTable, hints: dict[str, str], staged: StagedImport) -> None:
    """Ask what an unknown column holds, if its heading has the `hints` for a meaning that is needed."""
    for meaning, hint in hints.items():
        for at, heading in enumerate(table.headings):
            is_missed = not any(found and found[0].startswith(meaning) for found in table.meanings)
            if is_missed and not table.meanings[at] and re.search(hint, " ".join(words_of(heading))):
                text = f"Does this column hold the {meaning}, or is it to be ignored?"
                place = f"{table.name}, column {shown(heading)}"
                table.meanings[at] = staged.answers.ask(heading, place, text, IGNORE, meaning), 0


class Body:
    """The rows below the header that hold more than zeros. `kept` marks those that have not been left out."""

    def __init__(self, table: RawTable, chosen: dict[str, int], staged: StagedImport) -> None:
        self.table = table
        distinct: dict[str, dict[Any, int]] = {key: defaultdict(count().__next__) for key in chosen}
        codes: dict[str, list[np.ndarray]] = {key: [] for key in chosen}
        numbers, prints = [], []
        lengths = Counter(len(row) for row in table.sample if any(row))
        width = max(len(table.headings), *(length for length, _ in lengths.most_common(1)), 1)
        rows, done = islice(table.rows(), table.top, None), table.top
        while batch := list(islice(rows, ROWS_AT_A_TIME)):
            filled = np.flatnonzero(~np.fromiter(map(ZEROS.issuperset, batch), bool)) + done + 1
            done += len(batch)
            if done > MOST_ROWS + table.top:
                cause = f"It has more than {MOST_ROWS:,} rows, the most that JCAP imports from one file."
                raise refusal(table.name, cause, "Take fewer weeks, or split it into several files.")
            batch = list(filterfalse(ZEROS.issuperset, batch))
            if set(map(len, batch)) != {width}:
                batch = [
                    self._fitted(row, number, width)
                    for row, number in zip(batch, filled.tolist(), strict=True)
                ]
            for key, at in chosen.items():
                cells = map(itemgetter(at), batch)
                codes[key].append(np.fromiter(map(distinct[key].__getitem__, cells), np.int32))
            numbers.append(filled)
            prints.append(np.fromiter(map(hash, map(tuple, batch)), np.int64))
            staged.progress(f"reading {table.name}: {done - table.top:,} rows")
        if not sum(map(len, numbers)):
            raise refusal(table.name, "It has a header, and no rows below it.", "Export it again.")
        self.row_numbers, self.fingerprints = np.concatenate(numbers), np.concatenate(prints)
        self.columns = {
            key: RawColumn(
                table.name, table.headings[at], list(distinct.pop(key)), np.concatenate(codes[key]),
                self.row_numbers, table.formats.get(at, ()),
            )
            for key, at in chosen.items()
        }  # fmt: skip
        self.kept = np.ones(len(self.row_numbers), bool)
        self._left_out: dict[str, np.ndarray] = {}
        if not table.grid:
            read = [f"{shown(table.headings[at])} as {key.replace('_', ' ')}" for key, at in chosen.items()]
            staged.assume(f"{table.name}: read {listed(read, at_most=20)}.")
            if unread := [
                shown(text) for at, text in enumerate(table.headings) if text and at not in chosen.values()
            ]:
                staged.assume(f"{table.name}: did not read {listed(unread, at_most=15)}.")

    def _fitted(self, row: Sequence[Any], number: int, width: int) -> list[Any]:
        if len(row) > width and self.table.separator:
            cause = (
                f"It has {counted(len(row), 'cell')}, and other rows have {width}, "
                f"so its columns have slipped."
            )
            cure = f"Put quotation marks around the cell that has a {shown(self.table.separator)} in it."
            raise refusal(f"{self.table.name}, row {number:,}", cause, cure)
        return [*row, *[""] * (width - len(row))]

    def leave_out(self, rows: np.ndarray, why: str) -> None:
        if (rows := rows & self.kept).any():
            self._left_out[why] = self._left_out.get(why, False) | rows
            self.kept = self.kept & ~rows

    def leave_out_non_data(self, first: str, last: str, dates: RawColumn | None = None) -> None:
        """Leave out totals, notes and repeated headers, told by the port columns. A dated row is data."""
        ends = self.columns[first], self.columns[last]
        heading = folded(ends[1].heading)
        self.leave_out(ends[1].where(lambda cell: folded(as_text(cell)) == heading), "The header again")
        for column in ends:
            self.leave_out(column.where(lambda cell: MENTIONS_TOTAL.search(as_text(cell).lower())), "A total")
        unnamed = np.all([column.where(lambda cell: not as_text(cell)) for column in ends], axis=0)
        if dates and unnamed.any():
            unnamed &= ~dates.read(lambda cell: re.match(r"\s*\d", str(cell)), unnamed, object).astype(bool)
        self.leave_out(unnamed, "A total or a note, with no port")

    def tally(self, teu: np.ndarray | None = None) -> Tally:
        def total(rows: np.ndarray) -> float:
            return 0.0 if teu is None else float(np.nansum(teu[rows]))

        tally = Tally(self.table.name, self.table.kind.value, len(self.kept), used_rows=int(self.kept.sum()))
        if teu is not None:
            tally.teu, tally.used_teu = float(np.nansum(teu)), total(self.kept)
        for why, rows in self._left_out.items():
            tally.left_out.append(
                LeftOut(why, int(rows.sum()), total(rows), self.row_numbers[rows][:3].tolist())
            )
        return tally

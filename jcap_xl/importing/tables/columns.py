"""A table's columns, each as its distinct values and a code for every row, so that each is read only once."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, filterfalse, islice
from operator import itemgetter
from typing import Any

import numpy as np

from jcap_model.errors import Finding, InputError, refusal
from jcap_model.words import counted, listed, shown
from jcap_xl.books.book import CellError, Uncalculated
from jcap_xl.importing.staging import LeftOut, StagedImport, Tally
from jcap_xl.importing.tables.raw_table import ANSWERED, IGNORE, ZEROS, RawTable
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.headings.carrier_files import folded, words_of
from jcap_xl.inputs.headings.finder import MENTIONS_TOTAL
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import as_text

ROWS_AT_A_TIME = 20_000
FAULTS_SHOWN = 5
# Nearly every row has its own, so these are kept only as hashes.
REFERENCES = ("booking", "container")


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

    def decide(
        self,
        needed: np.ndarray,
        known: Callable[[Any], Any],
        question: str,
        choices: Mapping[str, Any],
        staged: StagedImport,
        is_private: bool = False,
    ) -> np.ndarray:
        """As `read`, for a column that decides something: a value is `known`, or it is asked about.

        The question has {} for the value. The analyst may also overrule what is known.
        """
        counts = np.bincount(self.codes[needed], minlength=len(self.values)).tolist()
        rows, answers = dict(zip(self.values, counts, strict=True)), staged.answers

        def meaning(cell: Any) -> Any:
            text, found = as_text(cell) or str(cell), known(cell)
            if (
                found is not None
                and (answers.given(text, self.heading, is_private) or "").lower() not in choices
            ):
                return found
            words = question.replace("{}", f"{shown(text)}, in {counted(rows[cell], 'row')},")
            place = self.place_of(cell)
            return choices[
                answers.ask(text, place, words, *choices, scope=self.heading, is_private=is_private)
            ]

        return self.read(meaning, needed, object)


def choose(table: RawTable, wanted: Iterable[Sequence[str]], staged: StagedImport) -> dict[str, int]:
    """The column for each meaning. Of each group of meanings, only the first that is there."""
    chosen = {}
    for group in wanted:
        ranked = sorted(
            (found[1] != ANSWERED, group.index(found[0]), found[1], at)
            for at, found in enumerate(table.meanings)
            if found and found[0] in group
        )
        # A column that is empty as far as was sampled gives way to one that is not.
        ranked = [each for each in ranked if not each[0] or any(table.cells(each[3]))] or ranked
        if not ranked:
            continue
        best = [at for *rank, at in ranked if tuple(rank) == ranked[0][:3]]
        meaning = group[ranked[0][1]]
        if any(table.cells(at) != table.cells(best[0]) for at in best[1:]):
            headings = [table.headings[at] for at in best]
            words = meaning.replace("_", " ")
            if len(set(headings)) < len(headings):
                cause = f"Two columns are headed {shown(headings[0])}."
                raise refusal(table.name, cause, "Rename the one that JCAP should not read.")
            offered = [f"{shown(table.headings[at])} ({table.examples(at)})" for at in best]
            text = f"The {words} could be in {listed(offered, 'or')}. Which is it?"
            answer = staged.answers.ask(f"{words} column", table.name, text, *headings)
            for at in best:
                table.meanings[at] = (meaning if table.headings[at] == answer else IGNORE), ANSWERED
            best = [best[headings.index(answer)]]
        chosen[meaning] = best[0]
    return chosen


def ask_about(table: RawTable, at: int, question: str, meanings: Iterable[str], staged: StagedImport) -> None:
    """Ask what a column holds, and give it that meaning."""
    text = f"It holds such as {table.examples(at)}, and JCAP has not read it. {question}"
    choices = [IGNORE, *(meaning.replace("_", " ") for meaning in meanings)]
    answer = staged.answers.ask(table.headings[at], table.place(at), text, *choices)
    table.meanings[at] = answer.replace(" ", "_"), ANSWERED


def ask_about_hinted(
    table: RawTable,
    hints: Iterable[tuple[str, Sequence[str]]],
    fits: Callable[[int], object],
    staged: StagedImport,
) -> None:
    """Ask about each unread column whose heading has a hint's words, if one of its meanings has no column."""
    for hint, meanings in hints:
        for at in table.unread():
            missing = [meaning for meaning in meanings if meaning not in table.has]
            if missing and re.search(hint, " ".join(words_of(table.headings[at]))) and fits(at):
                ask_about(table, at, f"Does it hold the {missing[0].replace('_', ' ')}?", missing, staged)


class Body:
    """The rows below the header that hold more than zeros. `kept` marks those that have not been left out.

    `references` has a hash of each booking or container number, and 0 for a blank. Without those,
    `fingerprints` has one of each whole row. `shorten` may, by meaning, drop what is not needed of a cell.
    """

    def __init__(
        self,
        table: RawTable,
        chosen: dict[str, int],
        staged: StagedImport,
        shorten: Mapping[str, Callable[[Any], Any]] = {},
    ) -> None:
        self.table, self._chosen = table, chosen
        distinct: dict[str, dict[Any, int]] = {key: defaultdict(count().__next__) for key in chosen}
        codes: dict[str, list[np.ndarray]] = {key: [] for key in chosen}
        numbers, prints = [], []
        lengths = Counter(len(row) for row in table.sample if any(row))
        width = max(len(table.headings), *(length for length, _ in lengths.most_common(1)), 1)
        as_reference: Callable[[Any], str] = str.strip if table.separator else as_text
        rows, done = islice(table.rows(), table.top, None), table.top
        while batch := list(islice(rows, ROWS_AT_A_TIME)):
            filled = np.flatnonzero(~np.fromiter(map(ZEROS.issuperset, batch), bool)) + done + 1
            done += len(batch)
            if len(filled) < len(batch):
                batch = list(filterfalse(ZEROS.issuperset, batch))
            if set(map(len, batch)) != {width}:
                batch = [
                    self._fitted(row, number, width)
                    for row, number in zip(batch, filled.tolist(), strict=True)
                ]
            for key, at in chosen.items():
                cells = map(itemgetter(at), batch)
                if key in REFERENCES:
                    codes[key].append(np.fromiter(map(hash, map(as_reference, cells)), np.int64))
                else:
                    cells = map(shorten[key], cells) if key in shorten else cells
                    codes[key].append(np.fromiter(map(distinct[key].__getitem__, cells), np.int32))
            numbers.append(filled)
            prints.append(
                np.fromiter(map(hash, map(tuple, batch * chosen.keys().isdisjoint(REFERENCES))), np.int64)
            )
            staged.progress(f"reading {table.name}: {done - table.top:,} rows")
        if not sum(map(len, numbers)):
            raise refusal(table.name, "It has a header, and no rows below it.", "Export it again.")
        self.row_numbers, self.fingerprints = np.concatenate(numbers), np.concatenate(prints)
        self.references = {key: self._references(key, codes[key]) for key in REFERENCES if key in chosen}
        self.columns = {
            key: RawColumn(
                table.name, table.headings[at], list(distinct.pop(key)), np.concatenate(codes.pop(key)),
                self.row_numbers, table.formats.get(at, ()),
            )
            for key, at in chosen.items()
            if key not in REFERENCES
        }  # fmt: skip
        self.kept = np.ones(len(self.row_numbers), bool)
        self._left_out: dict[str, np.ndarray] = {}

    def _references(self, key: str, parts: list[np.ndarray]) -> np.ndarray:
        hashes, cells = np.concatenate(parts), {as_text(cell) for cell in self.table.cells(self._chosen[key])}
        blanks = [hash(text) for text in cells if is_missing(text) or not text.strip("0")]
        return np.where(np.isin(hashes, blanks), 0, hashes)

    def of_kind(self, meaning: str) -> list[RawColumn]:
        """The columns of a meaning that several may have. Their keys end in their place."""
        return [column for key, column in self.columns.items() if key.partition(" ")[0] == meaning]

    def heading(self, key: str) -> str:
        return self.table.headings[self._chosen[key]]

    def place(self, at: int) -> str:
        return f"{self.table.name}, row {self.row_numbers[at]:,}"

    def _fitted(self, row: Sequence[Any], number: int, width: int) -> list[Any]:
        if len(row) > width and self.table.separator:
            cause = (
                f"It has {counted(len(row), 'cell')}, and other rows have {width}, "
                f"so its columns have slipped."
            )
            cure = f"Put quotation marks around the cell that has a {shown(self.table.separator)} in it."
            raise refusal(f"{self.table.name}, row {number:,}", cause, cure)
        return [*row, *[""] * (width - len(row))]

    def fill_down(self, rows: np.ndarray, keys: Iterable[str]) -> None:
        """In these rows, a blank cell takes the value of the last row above that is not one of them."""
        above = np.maximum.accumulate(np.where(rows, 0, np.arange(len(rows))))
        for key in keys:
            if key in self.references:
                hashes = self.references[key]
                self.references[key] = np.where(hashes == 0, hashes[above], hashes)
            elif column := self.columns.get(key):
                column.codes = np.where(column.where(is_missing), column.codes[above], column.codes)

    def leave_out(self, rows: np.ndarray, why: str) -> None:
        """`rows` is a mask, or their places."""
        if rows.dtype != bool:
            rows = np.bincount(rows, minlength=len(self.kept)) > 0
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
        if not self.table.grid:
            headings, read = self.table.headings, {at: key for key, at in self._chosen.items()}
            tally.columns_read = [
                f"{shown(headings[at])} as {read[at].partition(' ')[0].replace('_', ' ')}"
                for at in sorted(read)
            ]
            tally.columns_left = [shown(text) for at, text in enumerate(headings) if text and at not in read]
        for why, rows in self._left_out.items():
            tally.left_out.append(
                LeftOut(why, int(rows.sum()), total(rows), self.row_numbers[rows][:3].tolist())
            )
        return tally


def all_holding(table: RawTable, meaning: str) -> dict[str, int]:
    """Every column of that meaning, under the keys that `Body.of_kind` looks for."""
    return {f"{meaning} {at}": at for at in table.holding(meaning)}

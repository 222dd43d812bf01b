"""Work out what a sheet is to hold when an edit of it is undone. Nothing is written here."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any

from jcap_model.errors import InputError, refusal
from jcap_model.words import shown
from jcap_xl.actions.journal.entries import SheetEdit
from jcap_xl.actions.journal.formulas import Precedents, comparable, moved
from jcap_xl.actions.journal.matching import Layout, match_columns, match_rows
from jcap_xl.books.addresses import address
from jcap_xl.books.book import Formula, RowColumn
from jcap_xl.books.pending import Grid, at, differences, plain, put
from jcap_xl.inputs import schema

UNCHANGED = "so nothing was undone."


class Reversal:
    """`grid` is the sheet with the edit undone. `retyped` are the places of later edits, which stay.

    Raises InputError if the edit cannot be undone without losing or misplacing something.
    """

    def __init__(self, name: str, table: schema.Table | None, edit: SheetEdit, now: Grid) -> None:
        self.name, self._table, self._edit, self._now = name, table, edit, now
        self.grid: Grid = [list(row) for row in now]
        self.retyped: list[str] = []
        self._formulas: list[tuple[RowColumn, RowColumn]] = []
        self._changed = differences(edit.before, edit.after)
        if edit.before and not differences(edit.after, now):  # Nothing has moved or been retyped.
            self.grid = [list(row) for row in edit.before]
            refs = ((row, column) for row, columns in self._changed.items() for column in columns)
            self._formulas = [(ref, ref) for ref in refs if isinstance(at(edit.before, *ref), Formula)]
            return
        self._layout, self._present = Layout(edit.after, table), Layout(now, table)
        self._earlier = Layout(edit.before, table)
        self._columns = self._find_columns()
        self._rows = match_rows(edit.after, now, self._layout, self._present.row, self._columns)
        self._place_other_rows()
        self._restore_order()
        for row, columns in self._changed.items():
            if row != self._layout.row and (row > self._layout.row or edit.before):
                self._undo_row(row, columns)
        self._undo_header()

    def restore_formulas(self, precedents: Precedents) -> Iterator[str]:
        """Yields those that come back as their values."""
        for old, new in self._formulas:
            formula, checksum = at(self._edit.before, *old), self._edit.precedents[address(*old)]
            restored = precedents.restored(self.name, formula, old, new, checksum)
            put(self.grid, *new, restored or formula.value)
            if not restored:
                yield f"{self._place(*new)} ({formula.text})"

    def _find_columns(self) -> dict[int, int]:
        width = max(map(len, [*self._edit.before, *self._edit.after]), default=0)
        columns = match_columns(self._layout, self._present, width)
        for column in {*self._layout.keys, *(each for own in self._changed.values() for each in own)}:
            if column in columns:
                continue
            heading = self._layout.headings.get(column)
            if self._present.headings.get(column) != self._earlier.headings.get(column) or not heading:
                what = (
                    f"The column headed {shown(heading)}"
                    if heading
                    else f"The column of {address(1, column)}"
                )
                raise refusal(f"Sheet {self.name}", f"{what} is gone, {UNCHANGED}", "Put it back first.")
            columns[column] = column  # The action was cut short before it wrote this heading.
        return columns

    def _place_other_rows(self) -> None:
        """A blank row is where it would be if its neighbours have not moved, or else below the table."""
        taken, shift = set(self._rows.values()), 0
        missing, free = [], count(len(self._now) + 1)
        for row in range(1, max(self._changed, default=0) + 1):
            if row in self._rows:
                shift = self._rows[row] - row
            elif row + shift not in taken and self._is_at(row, row + shift):
                taken.add(row + shift)
                self._rows[row] = row + shift
            elif row in self._changed:
                missing.append(row)
        below = range(self._present.row + 1, len(self._now) + 1)
        has_new_rows = any(row not in taken and self._key_now(row) for row in below)
        for row in missing:
            key = self._layout.key(self._edit.after, row)
            if row < self._layout.row:
                continue
            if key and has_new_rows:  # One of them may be this row, under another name.
                cause = f"The row of {_in_words(key)} is gone or renamed, {UNCHANGED}"
                raise refusal(f"Sheet {self.name}", cause, "Put it back first.")
            if not key or self._is_replaced(row):
                self._rows[row] = next(each for each in free if each not in taken)
                self._changed[row] = list(self._columns)

    def _is_at(self, row: int, place: int) -> bool:
        """Whether the place is blank as the row was, or holds the row as an action cut short left it."""
        before, after, _ = self._edit
        is_vacant = not (self._layout.key(after, row) or self._key_now(place))
        return (place > self._present.row) == (row > self._layout.row) and all(
            (is_vacant and isinstance(cell, Formula))
            or _same(cell, at(after, row, old))
            or _same(cell, at(before, row, old))
            for old, cell in ((old, at(self._now, place, new)) for old, new in self._columns.items())
        )

    def _restore_order(self) -> None:
        """Undo a later sort too, if the earlier rows cannot be told apart without their order."""
        rows = sorted(row for row in self._rows if row > self._layout.row)
        places = sorted(self._rows[row] for row in rows)
        if places == [self._rows[row] for row in rows] or not self._needs_order(rows):
            return
        now = self._now + [[] for _ in range(places[-1] - len(self._now))]
        self._now = list(now)
        for row, place in zip(rows, places, strict=True):
            old, self._rows[row] = self._rows[row], place
            self._now[place - 1] = [
                Formula(moved(cell.text, (old, 1), (place, 1)), cell.value) if type(cell) is Formula else cell
                for cell in now[old - 1]
            ]
        self.grid = [list(row) for row in self._now]

    def _needs_order(self, rows: list[int]) -> bool:
        """A blank name or call number goes by the rows above."""
        before, layout = self._edit.before, self._layout
        naming = [*layout.keys, *([layout.fields.get("call", 0)] if self._table is schema.CALLS else [])]
        return self._has_new_layout() or any(
            not column or at(before, row, column) is None or isinstance(at(before, row, column), Formula)
            for row in rows
            if layout.key(before, row)
            for column in naming
        )

    def _has_new_layout(self) -> bool:
        earlier, layout = self._earlier, self._layout
        is_extended = earlier.row == layout.row and earlier.headings.items() <= layout.headings.items()
        return bool(self._edit.before) and not is_extended

    def _is_replaced(self, row: int) -> bool:
        return self._layout.key(self._edit.before, row) != self._layout.key(self._edit.after, row)

    def _undo_row(self, row: int, columns: list[int]) -> None:
        if row not in self._rows:
            key = self._layout.key(self._edit.after, row)
            self.retyped += [f"the deleted row of {_in_words(key)} on {self.name}"] * (row > self._layout.row)
            return
        place, is_replaced = self._rows[row], self._is_replaced(row) or self._has_new_layout()
        for column in columns:
            cell, old = at(self._now, place, self._columns[column]), at(self._edit.before, row, column)
            is_blank_row = not any(at(self._now, place, new) for new in self._columns.values())
            if is_blank_row or _same(cell, at(self._edit.after, row, column)) or _same(cell, old):
                self._put_back(row, column)
            elif is_replaced or self._table is schema.CALLS:  # A rotation holds only as a whole.
                raise self._typed_over(place, self._columns[column], at(self._edit.after, row, column))
            else:
                self.retyped.append(self._place(place, self._columns[column]))
        if is_replaced and row > self._layout.row:
            self._check_nothing_added(row, columns)

    def _check_nothing_added(self, row: int, undone: list[int]) -> None:
        """What was typed for one lane or service must not pass to the one that comes back in its row."""
        olds = {new: old for old, new in self._columns.items()}
        for column in self._present.fields.values():
            cell, old = at(self._now, self._rows[row], column), olds.get(column)
            written = at(self._edit.after, row, old) if old else None
            if old not in undone and not (_same(cell, written) or type(cell) is type(written) is Formula):
                raise self._typed_over(self._rows[row], column, written)

    def _undo_header(self) -> None:
        """An added heading stays if the sheet has gained another since, or has anything left under it."""
        row, place = self._layout.row, self._present.row
        has_grown = len(self._present.headings) > len(self._layout.headings) or not self._edit.before
        for column in self._changed.get(row, ()):
            below = (
                at(self.grid, each, self._columns[column]) for each in range(place + 1, len(self.grid) + 1)
            )
            if self._has_new_layout() or not (has_grown or any(cell is not None for cell in below)):
                self._put_back(row, column)

    def _put_back(self, row: int, column: int) -> None:
        cell, ref = at(self._edit.before, row, column), (self._rows[row], self._columns[column])
        if isinstance(cell, Formula) and address(row, column) in self._edit.precedents:
            self._formulas.append(((row, column), ref))
        elif isinstance(cell, Formula):
            cell = cell.value
        if cell != at(self.grid, *ref):
            put(self.grid, *ref, cell)

    def _key_now(self, row: int) -> tuple[Any, ...]:
        return self._layout.key(self._now, row, self._columns)

    def _place(self, row: int, column: int) -> str:
        return f"{self.name}!{address(row, column)}"

    def _typed_over(self, row: int, column: int, written: Any) -> InputError:
        cure = "Clear it" if written is None else f"Type {shown(plain(written))} there"
        cause = f"It has been edited since, and Undo would lose or misplace that, {UNCHANGED}"
        return refusal(self._place(row, column), cause, f"{cure}, and undo again.")


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, Formula) or isinstance(b, Formula):
        return type(a) is type(b) and a.text == b.text
    return a == b or comparable(plain(a)) == comparable(plain(b))


def _in_words(key: tuple[Any, ...]) -> str:
    return ", ".join(str(part) for part in key if part is not None)

"""A checksum of a table that any edit changes and sorting does not, computed here and by a formula.

Each cell becomes a number: a text its place in a list, and a figure its inverse hyperbolic sine, so that
large figures do not hide small ones. A row's numbers are weighted by column and hashed, and the rows added.

The formulas avoid IF, as SUMPRODUCT does not evaluate it cell by cell in every Excel.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import count, repeat
from typing import Any, TypeAlias

import numpy as np

from jcap_xl.books.book import DAY_ZERO, Cell

# Excel takes 8,192 characters, and the last term may add a few hundred.
LONGEST_FORMULA = 6_000
# MATCH takes 255 characters, and reads these as wildcards.
PIECE, WILDCARDS = 200, {"*": "¤", "?": "¿", "~": "¬"}
# For each row: a few times the rounding in its sum, and in a figure that is cut to 15 digits.
TOLERANCE = 1e-12
_KIND_NUMBERS: dict[type, int] = {float: 1, int: 1, bool: 1, datetime: 1, str: 2}
_YEAR_2000, _SECONDS_A_DAY = 36_526, 86_400

# Puts texts in a column of the formula's own sheet, and returns their address.
Store: TypeAlias = Callable[[Sequence[str]], str]


@dataclass(frozen=True)
class SummedColumn:
    """A column's address and cells, from its heading down."""

    address: str
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Term:
    """A formula for a number in each row, and those numbers today."""

    text: str
    values: Any

    def __add__(self, other: Term) -> Term:
        return Term(f"({self.text}+{other.text})", self.values + other.values)

    def __mul__(self, other: Term) -> Term:
        return Term(f"{self.text}*{other.text}", self.values * other.values)


def _term(text: str, values: Any) -> Term:
    return Term(text, np.fromiter(values, float))


def position(column: SummedColumn) -> Term:
    return _term(f"(ROW({column.address})-MIN(ROW({column.address})))", range(len(column.cells)))


def is_filled(column: SummedColumn) -> Term:
    return _term(f'({column.address}<>"")', map(_KIND_NUMBERS.__contains__, map(type, column.cells)))


def is_not_among(column: SummedColumn, texts: set[str], store: Store) -> Term:
    """1 in each row whose cell is neither blank nor one of the `texts`."""
    if not texts:
        return is_filled(column)
    formula, found = _lookup_keys(column.address, [_text(cell) for cell in column.cells])
    listed = sorted({key for key, cell in zip(found, column.cells, strict=True) if cell in texts})
    absent = _term(f"ISNA(MATCH({formula},{store(listed)},0))", (key not in listed for key in found))
    return is_filled(column) * absent


def text_terms(column: SummedColumn, store: Store, only: Term | None = None) -> Iterator[Term]:
    """Terms for a column's texts. A new text gives an error value, which also counts as an edit."""
    if str not in map(type, column.cells[1:]):
        return
    cells, texts = column.address, [_text(cell) for cell in column.cells]
    if only:
        texts = [text * int(counts) for text, counts in zip(texts, only.values, strict=True)]
    longest = max(map(len, texts))
    is_plain = not only and longest < PIECE and _kinds(column) <= {str}
    for start in range(0, longest + 1, PIECE):
        piece = f'MID({cells}&"",{start + 1},{PIECE}*ISTEXT({cells}){f"*{only.text}" if only else ""})'
        formula, found = _lookup_keys(cells if is_plain else piece, [t[start : start + PIECE] for t in texts])
        places = {key: place for place, key in enumerate(dict.fromkeys(["|", *found]))}
        yield _term(f"(MATCH({formula},{store(list(places))},0)-1)", map(places.get, found))


def figure_terms(column: SummedColumn) -> Iterator[Term]:
    """Terms for a column's figures. A blank differs from 0, and a formula that gives "" is blank."""
    cells, kinds = column.address, _kinds(column)
    filled = map(_KIND_NUMBERS.get, map(type, column.cells), repeat(0))
    kind = _term(f'({cells}<>"")*(1+ISTEXT({cells}))', filled)
    if kinds <= {str}:
        yield kind
        return
    figures = np.array([cell if type(cell) is float else _figure(cell) for cell in column.cells], float)
    is_figure = f"ISNUMBER({cells})"
    if bool in kinds:
        # To LibreOffice TRUE is the number 1, and to Excel it is not.
        yield Term(f"SIGN(({cells}=TRUE)+({cells}=1))", figures == 1)
        is_figure += f"*({cells}<>TRUE)*({cells}<>FALSE)*({cells}<>1)"
        figures = np.where(figures == 1, 0, figures)
    digits = f'0&LEFT({cells}&"",99*{is_figure})'
    value = f'VALUE(SUBSTITUTE({digits},"0-","-"))' if figures.min() < 0 else f"VALUE({digits})"
    if datetime in kinds:
        # A workbook may count its days from 1904.
        value = f"ROUND(({value}+{is_figure}*({_YEAR_2000}-DATE(2000,1,1)))*{_SECONDS_A_DAY},0)"
        figures = np.round(figures * _SECONDS_A_DAY)
    yield kind + Term(f"ASINH({value})", np.arcsinh(figures))


def change_conditions(
    names: Sequence[Term], texts: Sequence[Term], figures: Sequence[Term], counts: Term | None
) -> list[str]:
    """Conditions, of which at least one is TRUE after an edit.

    `figures` matter only in the rows where `counts` is 1. A wide table needs several conditions, and each
    includes the `names` that tell its rows apart.
    """
    batches: list[list[tuple[Term, bool]]] = [[]]
    for term, is_figure in [*((each, False) for each in texts), *((each, True) for each in figures)]:
        if (
            sum(len(each.text) + 20 for each in (*names, term, *(t for t, _ in batches[-1])))
            > LONGEST_FORMULA
        ):
            batches.append([])
        batches[-1].append((term, is_figure))
    conditions = []
    for batch in batches:
        weights = _weights()
        terms = [next(weights) * term for term in (*names, *(t for t, is_figure in batch if not is_figure))]
        if weighted := [next(weights) * term for term, is_figure in batch if is_figure]:
            terms.append(counts * _sum(weighted) if counts else _sum(weighted))
        if terms:
            row = _sum(terms)
            # This hash has no flat part, so even a small edit changes it. A blank row adds 0.
            expected, slack = math.fsum(np.exp(row.values % 1) - 1), TOLERANCE * (len(row.values) + 100)
            conditions.append(f"ABS(SUMPRODUCT(EXP(MOD({row.text},1))-1)-{expected:.15G})>{slack:.1E}")
    return conditions


def _weights() -> Iterator[Term]:
    """Roots of primes, so that no change in one column makes up for a change in another."""
    primes = (number for number in count(2) if all(number % factor for factor in range(2, number)))
    weights = (round(1 + math.sqrt(prime) % 1, 13) for prime in primes)
    return (Term(repr(weight), weight) for weight in weights)


def _sum(terms: Sequence[Term]) -> Term:
    return Term(f"({'+'.join(term.text for term in terms)})", sum(term.values for term in terms))


def _kinds(column: SummedColumn) -> set[type]:
    return set(map(type, column.cells)) - {type(None)}


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else ""


def _figure(cell: Cell) -> float:
    if isinstance(cell, datetime):
        return (cell - DAY_ZERO) / timedelta(days=1)
    return cell if isinstance(cell, float | int) else 0.0


def _lookup_keys(formula: str, texts: list[str]) -> tuple[str, list[str]]:
    """The formula and texts as keys for MATCH, which ignores case. A leading | lets it find a blank."""
    for wildcard, stand_in in WILDCARDS.items():
        if wildcard in "".join(texts):
            formula = f'SUBSTITUTE({formula},"{wildcard}","{stand_in}")'
            texts = [text.replace(wildcard, stand_in) for text in texts]
    first: dict[str, str] = {}
    return f'"|"&{formula}', [first.setdefault(text.lower(), f"|{text}") for text in texts]

"""Each row's freight, which is the sum of its charges."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from jcap_model.words import shown
from jcap_xl.importing.cargo.volumes import TEU_IN, Volumes
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.columns import RawColumn, all_holding, ask_about, choose
from jcap_xl.importing.tables.contents import numbers_in
from jcap_xl.importing.tables.raw_table import ANSWERED, IGNORE, RawTable
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.headings.carrier_files import words_of
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import BOX, CURRENCY, SCALE, currency_named, read_unit

# With more columns than this, only all of them together are tried as the parts of a total.
MOST_COMBINED = 10
# The meanings to which a charge can be added.
BASE_FREIGHT = {"freight", "rate", "contract_rate", "spot_rate"}
_TOTAL = re.compile(r"\b(?:total|revenue|all in|umsatz|gesamt\w*)\b")
_BASE = re.compile(r"\b(?:ocean|sea|base|basic|ofr|oft|bas|seefracht)\b")


def find_totals(table: RawTable, unknown: Sequence[int]) -> None:
    """Where one amount is the sum of others, read it alone. The `unknown` have no meaning yet."""
    known = table.holding("freight", "charge")
    amounts = {
        at: np.nan_to_num(found) for at in (*known, *unknown) if (found := numbers_in(table, at)) is not None
    }
    words = {at: " ".join(words_of(table.headings[at])) for at in amounts}
    for total in sorted(amounts, key=lambda at: -amounts[at].sum()):
        meaning = (table.meanings[total] or ("",))[0]
        if meaning == IGNORE or _BASE.search(words[total]):
            continue
        others = [
            at
            for at in amounts
            if at != total and at not in table.holding(IGNORE) and table.rank(at) != ANSWERED
        ]
        # Charges may be alike by chance. THC is the sum of only such as OTHC and DTHC.
        parts = _parts(
            amounts, total, [at for at in others if meaning != "charge" or words[total] in words[at]]
        )
        if len(parts) == 1 and {*parts, total} & {*table.holding("charge")}:
            parts = ()
        named = [at for at in others if at in known]
        if not parts and named and _TOTAL.search(words[total]) and meaning != "charge":
            parts = tuple(named) * _holds(amounts[total] >= sum(amounts[at] for at in named) - 1)
        if not meaning and {*parts} & {*table.holding("freight")}:
            table.meanings[total] = "freight", 0
        for at in parts if table.meanings[total] else ():
            table.meanings[at] = IGNORE, 0


def _parts(amounts: dict[int, np.ndarray], total: int, others: Sequence[int]) -> tuple[int, ...]:
    sizes = range(len(others), 0, -1) if len(others) <= MOST_COMBINED else [len(others)]
    filled = amounts[total] != 0
    for parts in (parts for size in sizes for parts in combinations(others, size)):
        if _holds((abs(sum(amounts[at] for at in parts) - amounts[total]) <= 0.51 * len(parts))[filled]):
            return parts
    return ()


def _holds(by_row: np.ndarray) -> bool:
    return bool(len(by_row)) and bool(by_row.mean() >= 0.98)


def freight_columns(table: RawTable, staged: StagedImport) -> dict[str, int]:
    chosen = choose(table, [["freight", "rate"]], staged)
    for base in chosen.values() if "freight" in chosen and table.rank(chosen["freight"]) != ANSWERED else ():
        for at in table.holding("freight"):
            if table.values(at) and table.cells(at) != table.cells(base):
                question = (
                    f"Is it a charge to add to {shown(table.headings[base])}, or the freight in its place?"
                )
                ask_about(table, at, question, ("charge", "freight"), staged)
        chosen = choose(table, [["freight"]], staged)
    if not table.has & BASE_FREIGHT:
        for at in table.holding("charge"):
            staged.doubt("There is no freight to add {} to, so that was not read.", shown(table.headings[at]))
        return {}
    return chosen | all_holding(table, "charge") | all_holding(table, "currency")


class Freight:
    """Reads a table whose volumes have been read."""

    def __init__(self, volumes: Volumes, staged: StagedImport) -> None:
        self._volumes, self._body, self._staged = volumes, volumes.body, staged

    def by_row(self, key: str) -> np.ndarray:
        """With this column as the base to which the charges are added. NaN where the base is blank."""
        column = self._body.columns[key]
        is_whole = {"total", "week"} & set(words_of(column.heading)) or not self._volumes.is_weekly
        usual = self._volumes.unit_name if self._volumes.is_weekly else ""
        total, basis = self._amounts(
            column, "row" * bool(is_whole) if key == "freight" else usual, "freight per"
        )
        for charge in self._body.of_kind("charge"):
            more, _ = self._amounts(charge, "row" * (basis == "row"), f"{charge.heading} per", is_signed=True)
            is_deducted = {"discount", "rebate"} & set(words_of(charge.heading))
            total = total + np.nan_to_num(-abs(more) if is_deducted else more)
        self._note_currencies(~np.isnan(total), [column, *self._body.of_kind("charge")])
        return total

    def _amounts(
        self, column: RawColumn, usual: str, key: str, is_signed: bool = False
    ) -> tuple[np.ndarray, str]:
        """Each row's amount, and what the file's figures are for. That is `usual` unless a unit says."""
        volumes = self._volumes
        numbers = volumes.amounts.read(
            column, self._body.kept, is_signed=is_signed or "charge_code" in self._body.columns
        )
        titles = [title for title in volumes.titles if CURRENCY in read_unit(title).unit]
        titles = [title for title in titles if volumes.is_weekly or not read_unit(title).vague]
        unit = volumes.amounts.unit(column, BOX, "/box", also=titles)
        for_each = {"row": 1.0} | {name: volumes.teu / size for name, size in TEU_IN.items()}
        for_each |= {} if volumes.boxes is None else {"box": volumes.boxes}
        size = unit.get("/box", unit.get(BOX))
        basis = usual if size is None else {1.0: "TEU", 2.0: "FFE"}.get(size, "box")
        if basis not in for_each:
            text = "What is each amount for: the whole row, or one TEU, FFE or box of it?"
            basis = self._staged.answers.ask(key, column.place, text, *for_each, scope=column.heading)
        self._staged.assume(f"Each amount is for one {basis} in {{}}.", shown(column.heading))
        return numbers * for_each[basis] * unit.get(SCALE, 1), basis

    def _note_currencies(self, priced: np.ndarray, money: Sequence[RawColumn]) -> None:
        table, rows = self._body.table, self._body.kept & priced
        is_stated = all(CURRENCY in read_unit(column.heading).unit for column in money)
        for at, column in zip(table.holding("currency"), self._body.of_kind("currency"), strict=True):
            # Beside amounts that are headed USD, an unknown column of currencies is about something else.
            if table.rank(at) <= 0 or not is_stated:
                for cell in (column.values[code] for code in np.unique(column.codes[rows])):
                    if not is_missing(cell):
                        text = as_text(cell)
                        self._volumes.amounts.currencies.add(currency_named(text) or text.upper())

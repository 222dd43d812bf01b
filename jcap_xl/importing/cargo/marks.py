"""The columns that decide what a row is for: cancelled or not, laden or empty, contract or spot."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

import numpy as np

from jcap_xl.importing import vocabulary
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.columns import Body, RawColumn
from jcap_xl.importing.tables.contents import is_date
from jcap_xl.importing.vocabulary import is_missing, is_no_date, is_yes
from jcap_xl.inputs.headings.carrier_files import ranked_meaning, words_of
from jcap_xl.inputs.values.spellings import as_text

MARKS = (["status"], ["cancelled"], ["active"], ["laden"], ["empty"], ["contract"], ["contract_type"])
COUNT, LEAVE_OUT = "count", "leave out"
CANCELLED, CHOSEN = "Cancelled", "A status that you chose to leave out"
# With more than this many, words without a number are asked about together.
FEW_NAMES = 8
_KINDS = {"contract": True, "spot": False}


def leave_out_cancelled(body: Body, staged: StagedImport) -> None:
    def by_status(cell: Any) -> str | None:
        known = False if is_missing(cell) else vocabulary.is_cancelled(as_text(cell))
        return None if known is None else CANCELLED * known

    def by_flag(cell: Any) -> str | None:
        known = False if is_no_date(cell) else is_yes(as_text(cell))
        if known is None and (is_date(cell) or (isinstance(cell, float) and cell > 20_000)):
            known = True
        return by_status(cell) if known is None else CANCELLED * known

    def by_activity(cell: Any) -> str | None:
        known = None if is_missing(cell) else is_yes(as_text(cell))
        return None if known is None else CANCELLED * (not known)

    for key, known, question in (
        ("status", by_status, "Does a booking with the status {} count as demand?"),
        ("cancelled", by_flag, "Does a booking that is marked {} count as demand?"),
        ("active", by_activity, "Does a booking that is marked {} count as demand?"),
    ):
        if column := body.columns.get(key):
            reasons = column.decide(body.kept, known, question, {COUNT: "", LEAVE_OUT: CHOSEN}, staged)
            for reason in (CANCELLED, CHOSEN):
                body.leave_out(reasons == reason, reason)


def empties(body: Body, staged: StagedImport) -> np.ndarray:
    def known(column: RawColumn, yes_means: bool | None, cell: Any) -> bool | None:
        text = as_text(cell)
        if is_missing(cell):
            return False
        if yes_means is not None and (mark := is_yes(text)) is not None and text.lower() != "f":
            return mark == yes_means
        if text.lower() == "f" and yes_means is False and {"t", "T"} & set(column.values):
            return True
        # L is laden in English, and leer in German.
        is_german = text.lower() == "l" and (
            {"v", "V"} & set(column.values) or "leer" in words_of(column.heading)
        )
        # Where only the word Empty showed what the column is, its other values are kinds of cargo.
        is_cargo = False if ranked_meaning(column.heading) is None and len(text) > 1 else None
        found = bool(is_german) or vocabulary.is_empty(text)
        return is_cargo if found is None else found

    is_empty = np.zeros(len(body.kept), bool)
    for key in ("laden", "empty"):
        if column := body.columns.get(key):
            is_flag = key == "empty" or set(words_of(column.heading)) <= {"is", "laden", "full"}
            meaning = partial(known, column, key == "empty" if is_flag else None)
            question = "Is a box that is marked {} laden or empty?"
            marks = column.decide(body.kept, meaning, question, {"laden": False, "empty": True}, staged)
            is_empty |= marks.astype(bool)
    return is_empty


def contracts(body: Body, rows: np.ndarray, staged: StagedImport) -> np.ndarray | None:
    """Which of these rows are under contract. None if the table does not say."""
    reference, kind = body.columns.get("contract"), body.columns.get("contract_type")
    # A column such as Product, or one beside a reference, is about something else unless it names spot.
    if kind and not any(vocabulary.is_contract(as_text(cell)) is False for cell in kind.values):
        kind = kind if not reference and "contract" in kind.heading.lower() else None
    if not (kind or reference):
        return None
    is_contract = np.zeros(len(rows), bool)
    if kind:
        typed = rows & ~kind.where(is_missing)
        question = "Is cargo of the type {} contract or spot?"
        stated = kind.decide(
            typed, lambda cell: vocabulary.is_contract(as_text(cell)), question, _KINDS, staged
        )
        is_contract, rows = typed & stated.astype(bool), rows & ~typed
    if reference:
        is_contract |= rows & _by_reference(reference, rows, staged).astype(bool)
    return is_contract


def _by_reference(column: RawColumn, rows: np.ndarray, staged: StagedImport) -> np.ndarray:
    """A reference has a number in it. A mere word could be a customer's name, or say that there is none."""

    def known(cell: Any) -> bool | None:
        text = as_text(cell)
        if is_missing(cell) or re.fullmatch(r"[\W0]+|no (?:sc|agreement)", text.lower()):
            return False
        if re.fullmatch(r"-1|9{4,}|\D+0{4,}", text):
            return None
        word = vocabulary.is_contract(text)
        return word if word is not None else True if re.search("[0-9]", text) else names

    names = True if {"named", "nac"} & set(words_of(column.heading)) else None
    unknown = [
        column.values[code] for code in np.unique(column.codes[rows]) if known(column.values[code]) is None
    ]
    if len(unknown) > FEW_NAMES:
        text = f"It has {len(unknown):,} words with no number. Is cargo that has one contract or spot?"
        place, key = column.place_of(unknown[0]), "contract names"
        names = _KINDS[staged.answers.ask(key, place, text, *_KINDS, scope=column.heading)]
    return column.decide(
        rows, known, "Is cargo with the reference {} contract or spot?", _KINDS, staged, True
    )

"""What a proforma says of a service as a whole: who operates it, how often, and our ships and slots."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from jcap_model.errors import refusal
from jcap_model.words import listed, shown
from jcap_xl.importing.questions import answered_number
from jcap_xl.importing.schedules.rotations import LONGEST_INTERVAL
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.amounts import Amounts, check_one_currency
from jcap_xl.importing.tables.columns import Body
from jcap_xl.importing.tables.contents import mostly
from jcap_xl.importing.tables.raw_table import BY_CONTENTS, RawTable
from jcap_xl.importing.vocabulary import is_missing, words_in
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import BOX

OWN, SHARED, SLOTS, FEEDER = "own", "shared", "slots", "feeder"
TERMS = (
    "operator",
    "ships",
    "our_ships",
    "frequency",
    "slots",
    "plugs",
    "slot_price",
    "feeder_rate",
    "vessel_class",
)
_OPERATORS = {
    OWN: r"own(?:ed)?(?: (?:op\w*|service|vessels?|feeder))?|self|solo|independent|operated|ours?|"
    r"us|dedicated feeder",
    SHARED: r"vsa|vessel sharing.*|shared|joint(?: service| operation)?|consortium|alliance|js",
    SLOTS: r"slots?(?: (?:charter\w*|purchase|buy\w*|hire))?|sca|spa|partner.*",
    FEEDER: r"(?:(?:common|commercial|third party|3rd party|3p|public) )?(?:feeder|fdr)|cca|3pf|soc",
}
_WEEKS_APART = {
    1: r"weekly|wkly|w|fixed day weekly|every week|1 ?x? (?:per |a )?(?:week|wk)|wochentlich|"
    r"semanal|hebdomadaire",
    2: r"fortnight(?:ly)?|bi ?weekly|every (?:other|second) week|zweiwochentlich|quincenal",
}


@dataclass(frozen=True)
class Terms:
    """Each is None if the file does not give it. `price` is for a slot, or for a TEU on a feeder."""

    operator: str | None = None
    ships: int | None = None
    our_ships: int | None = None
    interval: int | None = None
    slots: int | None = None
    price: float | None = None
    vessel_class: str | None = None
    plugs: float | None = None


def find_terms(table: RawTable) -> None:
    """Give a meaning to the unread columns whose values name operators or frequencies."""
    for meaning, known in (("operator", _operator), ("frequency", _weeks_in_words)):
        for at in table.unread():
            if meaning not in table.has and mostly(table.values(at), known):
                table.meanings[at] = meaning, BY_CONTENTS


def _operator(text: str) -> str | None:
    return next((kind for kind, words in _OPERATORS.items() if re.fullmatch(words, words_in(text))), None)


def _weeks_in_words(text: str) -> int | None:
    words = words_in(text)
    if found := re.fullmatch(r"(?:every )?(\d+) ?(?:(w|wks?|weeks?|weekly)|d|days?)", words):
        days = int(found[1]) * (7 if found[2] else 1)
        return (
            days // 7 if days and not days % 7 and "/" not in text else 1 if re.match(r"1 ?/", text) else None
        )
    return next((weeks for weeks, names in _WEEKS_APART.items() if re.fullmatch(names, words)), None)


class TermsReader:
    def __init__(self, body: Body, staged: StagedImport) -> None:
        self._body, self._staged, amounts = body, staged, Amounts(body, staged)
        self._figures = {key: amounts.figures(key, "ship") for key in ("ships", "our_ships", "plugs")}
        self._figures["slots"] = amounts.figures("slots", BOX)
        for key in ("slot_price", "feeder_rate"):
            self._figures[key] = amounts.figures(key, "/box", divisor=BOX)
        check_one_currency(amounts.currencies, body.table.name, staged, "price")

    def of(self, service: str, rows: Sequence[int]) -> Terms:
        figures = {key: self._one(service, key, rows, values[rows]) for key, values in self._figures.items()}
        ships, ours, slots = (
            None if figures[key] is None else round(figures[key]) for key in ("ships", "our_ships", "slots")
        )
        operator = self._operator(service, rows, ships, ours, figures)
        if operator == SHARED and ours is None:
            text, place = f"{service} is shared. How many of its ships are ours?", self._body.place(rows[0])
            said = self._staged.answers.ask(f"{service} ships", place, text, "1", is_open=True)
            ours = round(answered_number(said, place, 100))
        if operator in (OWN, SHARED) and ours is not None and ours != ships and (ships or not ours):
            operator = SHARED if ours else SLOTS
        prices = [figures[key] for key in ("slot_price", "feeder_rate")][:: -1 if operator == FEEDER else 1]
        price = next(filter(None, prices), prices[0] if operator in (SLOTS, FEEDER) else None)
        classes = self._texts("vessel_class", rows)
        if len(set(classes)) > 1:
            self._staged.doubt("A loop has one ship type in JCAP, so {} has its commonest.", service)
        return Terms(
            operator, ships or None, 0 if operator in (SLOTS, FEEDER) else ours,
            self._interval(service, rows), slots or None, price,
            max(classes, key=classes.count, default=None), figures["plugs"],
        )  # fmt: skip

    def _texts(self, key: str, rows: Sequence[int]) -> list[str]:
        column = self._body.columns.get(key)
        cells = [column.values[code] for code in column.codes[rows]] if column else []
        return [as_text(cell) for cell in cells if not is_missing(cell)]

    def _one(self, service: str, key: str, rows: Sequence[int], values: Any) -> Any:
        """What its rows agree on. It may stand on one of them alone."""
        distinct = list(dict.fromkeys(each for each in values if each == each))
        if len(distinct) > 1 and 0 in distinct:
            distinct.remove(0)
        if len(distinct) > 1:
            shown_values = listed(
                [shown(each if isinstance(each, str) else float(each)) for each in distinct]
            )
            place = f"{self._body.columns[key].place}, row {self._body.row_numbers[rows[0]]:,}"
            raise refusal(place, f"The rows of {service} differ: {shown_values}.", "Give it one value.")
        return (
            distinct[0].item()
            if distinct and isinstance(distinct[0], np.generic)
            else next(iter(distinct), None)
        )

    def _operator(
        self, service: str, rows: Sequence[int], ships: int | None, ours: int | None, figures: dict[str, Any]
    ) -> str | None:
        texts, answers = self._texts("operator", rows), self._staged.answers
        if known := self._one(service, "operator", rows, filter(None, map(_operator, texts))):
            return known
        if ours:
            return OWN if ours == ships else SHARED
        if figures["feeder_rate"] and not figures["slot_price"]:
            return FEEDER
        if figures["slots"] and (ours == 0 or figures["slot_price"]):
            return SLOTS
        if not texts and ours is None:
            return None
        how = f"is marked {shown(texts[0])}" if texts else "has none of our ships"
        text = (
            f"{service} {how}. Is it our own, shared with partners, one on which we buy slots, or a "
            "common feeder?"
        )
        place = self._body.place(rows[0])
        return answers.ask(
            f"{service} operator", place, text, OWN, SHARED, SLOTS, FEEDER, scope=next(iter(texts), "")
        )

    def _interval(self, service: str, rows: Sequence[int]) -> int | None:
        texts = self._texts("frequency", rows)
        if not (text := self._one(service, "frequency", rows, map(str.casefold, texts))):
            return None
        column = self._body.columns["frequency"]
        is_in_weeks = re.search(r"(?i)weeks|interval", column.heading) and text.isdigit() and int(text) < 7
        unit = " weeks" if is_in_weeks or text == "1" else " days" * text.isdigit()
        if weeks := _weeks_in_words(text + unit):
            return weeks
        question = (
            f"How many weeks apart are the sailings of {service}, which is marked {shown(texts[0])}? "
            "For several a week, give each a service of its own."
        )
        place = self._body.place(rows[0])
        said = self._staged.answers.ask(texts[0], place, question, "1", is_open=True, scope=column.heading)
        if (number := answered_number(said, place, LONGEST_INTERVAL)) < 1 or number % 1:
            raise refusal(
                place, f"Sailings cannot be {number:g} weeks apart in JCAP.", "Answer a whole number."
            )
        return int(number)

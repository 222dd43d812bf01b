"""Text beside the data, such as titles, notes and the analyst's own columns, that bears on its meaning."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from jcap_model.case.fields import Field
from jcap_model.words import listed, shown
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.values import units
from jcap_xl.inputs.values.conversion import Converter
from jcap_xl.inputs.values.numbers import plain
from jcap_xl.inputs.values.units import BOX, CURRENCY, SCALE, SHARE, TIME

UNIT_HEADING = re.compile(r"(.*?)(units?|uom|unitofmeasure(ment)?|currency|ccy)(code)?|per|(rate)?basis")
_WITHDRAWN = re.compile(
    r"\b(cancell?ed|inactive|suspended|(do not|don't) use|not in use|ignore|obsolete|discontinued|excluded?|"
    r"deleted|withdrawn|expired|superseded)\b"
)
_FIGURES = re.findall(
    r"\w+", "cost costs hire rate rates volume volumes demand figures amounts totals paid charged"
)
_SWITCH = re.compile(r"(is )?(active|included?|use|in use|enabled|valid)\W*")
# What text may say that JCAP has no way to apply, and what JCAP takes instead.
_OTHER_MEANINGS = {
    r"fortnight|bi-?weekly|every (other|second|two|three|\d+) (week|day)|twice (a|per) week|twice.weekly": (
        "every volume is weekly, and so is a service with no Sailing interval"
    ),
    r"both (ways|directions)|vice.versa|each way": "each row is one direction",
    r"\b(variances?|cv|coefficient of variation)\b": "a deviation is a standard deviation",
    r"(local|own|mixed|different) currenc": "all amounts are in one currency",
    r"\bcumulative\b|\b(weekly|monthly|annual) totals?": "each figure is for its own row and column",
}


class Annotations:
    """Checks the text on one sheet that is neither a heading nor a value, and applies the units it states."""

    def __init__(self, converter: Converter, report: Report) -> None:
        self._converter, self._report = converter, report

    def unit_cell(self, text: str, ref: CellRef, fields: Sequence[Field], row: int = 0) -> None:
        """A cell that is there to state the unit of some of these fields."""
        meant = _fitting_fields(text, tuple(fields), is_whole=True)
        if self._is_unambiguous(text, ref, meant):
            for field in meant or fields[:1]:
                self._converter.state(text, ref, field, row)

    def blank_unit(self, other: str, ref: CellRef, fields: Sequence[Field]) -> None:
        """A blank in a unit column. `other`, its first unit, may have been meant for this row too."""
        meant = _fitting_fields(other, tuple(fields), is_whole=True)
        if any(units.needs_converting(units.fitted(other, field), field) for field in meant):
            self._report.fault(
                ref, f"The unit is blank, where another row has {shown(other)}.", "Fill it in."
            )

    def title(self, text: str, ref: CellRef, fields: Sequence[Field], subject: str) -> None:
        """Text above or below a table. It is applied if it is only a unit, with words of the `subject`."""
        named = [field for field in fields if _stem(field) in plain(text)]
        own = {*units.tokens(subject), *(word for field in fields for word in _stem(field).split())}
        words = units.tokens(text)
        rest = " ".join(word for word in words if word not in own or units.is_unit(word))
        meant = _fitting_fields(rest, tuple(named or fields), is_whole=False) if _is_only_unit(rest) else ()
        if meant and self._is_unambiguous(rest, ref, meant, text):
            for field in meant:
                self._converter.state(rest, ref, field, title=text)
        elif not meant:
            self.note(text, ref, fields, is_title=True)

    def note(self, text: str, ref: CellRef, fields: Sequence[Field], is_title: bool = False) -> None:
        """Text elsewhere. It is never applied, since nothing says which cells it is about."""
        foreign = [f for f in fields if _other_units(text, f) and not self._converter.is_stated(text, f, ref)]
        if not foreign:
            self._check_meaning(text, ref, fields)
            return
        labels = listed([field.label for field in foreign], "or", 3)
        cause = f"{shown(text)} may state the unit of {labels}, and JCAP cannot be sure."
        cure = "If it does, state the unit in the heading's brackets or in a column headed Unit."
        if _is_only_unit(text) or (is_title and any(any(_other_units(text, f)) for f in foreign)):
            self._report.fault(ref, cause, f"{cure} If not, reword or delete it.")
        else:
            self._report.warn(ref, f"{cause} It was not applied.", cure)

    def remark(self, text: str, heading: str, ref: CellRef) -> None:
        """Text in a record's own row."""
        is_off = _SWITCH.fullmatch(plain(heading)) and plain(text) in ("no", "n", "false", "0")
        if is_off or _WITHDRAWN.search(plain(text)):
            cause = f"The row is marked {shown(f'{heading}: {text}' if is_off else text)}, but it was read."
            self._report.warn(ref, cause, "To leave a marked row out, delete it.")

    def column_of_sizes(self, ref: CellRef) -> None:
        cause = "The column seems to hold box sizes, but it was not read: the figures were taken for TEU."
        self._report.warn(ref, cause, "If it gives each row's unit, head it Unit.")

    def _check_meaning(self, text: str, ref: CellRef, fields: Sequence[Field]) -> None:
        taken = _other_meaning(text)
        if (
            not taken
            and fields
            and _is_only_unit(text)
            and not _fitting_fields(text, tuple(fields), is_whole=False)
        ):
            is_weekly = units.read_unit(text).unit.keys() == {"/time"} and "week" in plain(text)
            taken = "" if is_weekly else "each figure is in its column's unit"
        if taken:
            cause = f"{shown(text)} was not applied: to JCAP, {taken}."
            self._report.warn(ref, cause, "If the figures are meant otherwise, restate them.")

    def _is_unambiguous(self, text: str, ref: CellRef, meant: Sequence[Field], said: str = "") -> bool:
        changed = [
            field for field in meant if units.needs_converting(units.fitted(text, field, False), field)
        ]
        if len({field.unit for field in changed}) < 2:
            return True
        cause = f"{shown(said or text)} could be the unit of {listed([f.label for f in changed], 'or', 3)}."
        self._report.fault(ref, cause, "State it in brackets in each heading that it is meant for, instead.")
        return False


@lru_cache(maxsize=4096)
def _other_meaning(text: str) -> str:
    return next((taken for words, taken in _OTHER_MEANINGS.items() if re.search(words, plain(text))), "")


def _stem(field: Field) -> str:
    return re.sub(r" days$", "", plain(field.label))


def _is_only_unit(text: str) -> bool:
    """Whether the text is only a unit. A lone short word, such as M or MT, is more likely a code."""
    return units.is_unit(text) and (len(plain(text)) > 2 or not text.isalpha())


@lru_cache(maxsize=1024)
def _fitting_fields(text: str, fields: tuple[Field, ...], is_whole: bool) -> tuple[Field, ...]:
    """The fields that the unit fits. A bare FFE is a volume's, if there is one, and not a rate's."""
    fits = [field for field in fields if field.unit and units.fits(text, field, is_whole)]
    stated = units.read_unit(text).unit
    if CURRENCY not in stated and BOX in stated:
        fits = [field for field in fits if BOX in units.declared_unit(field)] or fits
    return tuple(fits)


@lru_cache(maxsize=8192)
def _other_units(text: str, field: Field) -> tuple[bool, ...]:
    """For each unit named that is not the field's: does it read as a statement, like "rates per 40ft"?"""
    words = units.tokens(text[:1000])
    others, names_own = [], False
    for at, word in enumerate(words):
        unit, _, vague = units.read_unit(word)
        before, around = words[at - 1] if at else "", [*words[max(0, at - 3) : at], *words[at + 1 : at + 3]]
        for measure, size in {**unit, **vague}.items():
            own = _declared_size(field, measure, before, around)
            names_own |= size == own and measure in (BOX, TIME)
            is_led = before == "/" or (
                before == "in" and (measure != TIME or word not in ("week", "month", "year"))
            )
            is_led = is_led or (len(words) == 1 and len(word) > 2) or measure == SCALE
            is_weekday = "." in field.key and measure == TIME and size == 7
            # "Two weeks" and "boxes" are everyday words, where FFE and EUR are not.
            is_rare = measure in (CURRENCY, BOX, SHARE) and not vague
            if own is not None and size != own and not is_weekday and (is_led or is_rare):
                others.append(is_led)
    return tuple(is_led and not names_own for is_led in others)


def _declared_size(field: Field, measure: str, before: str, around: list[str]) -> object:
    """The field's own size for this measure. None if the words around show that it is not about the field."""
    declared = units.declared_unit(field)
    is_about_figures = any(word in _FIGURES or units.read_unit(word).unit.keys() - {TIME} for word in around)
    if measure == SCALE:
        is_scale = not before.isdigit() and (before == "in" or is_about_figures or not around)
        return 1 if is_scale and declared.keys() & {CURRENCY, BOX} else None
    if measure == SHARE:
        return 1 if field.key.startswith("spot_sd") and not before.isdigit() else None
    if measure == TIME and before == "/":
        return (1 if "." in field.key else declared.get("/time")) if is_about_figures else None
    return declared.get(measure, None if measure == TIME else declared.get(f"/{measure}"))

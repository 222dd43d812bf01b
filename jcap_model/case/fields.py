"""How a field is declared. The sheets, both readers, the checks and the reference all follow from that."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum
from functools import cache
from typing import Any, ParamSpec

from jcap_model.case.ranges import AMOUNT, Range
from jcap_model.words import percent

_Arguments = ParamSpec("_Arguments")


class Kind(Enum):
    """What one value is, in the words of the reference page."""

    NAME = "name"
    TEXT = "text"
    REMARK = "any label"
    NUMBER = "number"
    MONEY = "amount"
    WHOLE = "whole number"
    PERCENT = "percentage"
    YES_NO = "yes or no"
    WEEKDAY = "weekday"
    CHOICE = "choice"
    RECORD = "record"


class Shape(Enum):
    """How many values a field holds. Repeats count in a LIST, and not in a SET."""

    ONE = "one"
    SET = "set"
    LIST = "list"
    WEEK = "seven, Monday first"
    HISTORY = "seven lists, Monday first"


NUMERIC = (Kind.NUMBER, Kind.MONEY, Kind.WHOLE)
LISTS = (Shape.SET, Shape.LIST)
BY_WEEKDAY = (Shape.WEEK, Shape.HISTORY)


@dataclass(frozen=True, eq=False)
class Field:
    """One value of a record: a key in JSON, and a column or a labelled row in the workbook."""

    label: str
    kind: Kind
    help: str = ""
    unit: str = ""
    _: KW_ONLY
    default: Any = None
    blank: str = ""  # What an empty cell means, if the default does not say. With none, it is a fault.
    needed: Callable[[Any, Any], object] | None = None  # Of the record and its parent: is None a fault?
    stated: bool = False  # Despite its default, it is always written to JSON and must have its column.
    shape: Shape = Shape.ONE
    limits: Range = AMOUNT  # Of a number, or of the length of a table.
    choices: tuple[str, ...] = ()
    source: str = ""  # The table of the Case whose names it takes, or several with " or " between.
    may_be_unknown: bool = False  # A name that its source lacks is kept as typed, and is no fault.
    record: Any = None  # The class of a Kind.RECORD.
    noun: str = ""  # For messages, if the label does not read well after "The".
    aliases: tuple[str, ...] = ()  # Other headings that are understood.
    sheet: str = ""  # The key of its sheet, if not the record's own.
    section: str = ""  # Its heading on a sheet of settings.
    advanced: bool = False  # Beyond the paper's model, and so shown in grey.
    fold: str = ""  # The outline group that hides it, unless the case uses that group.
    since: int = 1  # The format of a file that uses it. An older JCAP refuses that, and so cannot ignore it.
    by_box: bool = False  # It may be typed for a box, as its row says how large one is.
    compared: bool = True  # Otherwise two cases that differ only in it are equal, and share a fingerprint.
    # `declare` and `fields_of` fill in the rest.
    key: str = ""
    optional: bool = False
    added: bool = False

    @property
    def sources(self) -> list[str]:
        return self.source.split(" or ") if self.source else []

    @property
    def omittable(self) -> bool:
        return self.optional and not self.stated


def _declarer(make: Callable[_Arguments, Field], added: bool) -> Callable[_Arguments, Any]:
    def declare(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Any:
        field = replace(make(*args, **kwargs), added=added, optional="default" in kwargs)
        if field.optional and "blank" not in kwargs:
            field = replace(field, blank=_default_in_words(field))
        default = field.default if field.optional else dataclasses.MISSING
        return dataclasses.field(default=default, compare=field.compared, metadata={Field: field})

    return declare


declare = _declarer(Field, added=True)
# For the first release's fields alone: every saved file has them, and every fingerprint counts them.
original = _declarer(Field, added=False)


def _default_in_words(field: Field) -> str:
    default = field.default[0] if field.shape is Shape.WEEK else field.default
    if default in (None, "", ()):
        return "not stated" if default is None else "none"
    if field.kind is Kind.YES_NO:
        return "yes" if default else "no"
    if field.kind is Kind.PERCENT:
        return percent(default)
    return f"{default:,.12g}" if field.kind in NUMERIC else str(default)


@cache
def fields_of(record: type) -> dict[str, Field]:
    """A caller's subclass may have fields of its own, which are left out."""
    declared = (each for each in dataclasses.fields(record) if Field in each.metadata)
    return {each.name: replace(each.metadata[Field], key=each.name) for each in declared}


@cache
def name_keys(record: type) -> tuple[str, ...]:
    """The fields that say what a record is about: its own name, or such as a lane's two ports."""
    names = [field for field in fields_of(record).values() if field.kind is Kind.NAME and not field.optional]
    return tuple(field.key for field in (names if names and names[0].source else names[:1]))

"""The parts from which `schema` declares the input sheets."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum


class Kind(Enum):
    """What a cell holds. Each value is the description on the reference page."""

    NAME = "name"
    NAMES = "names, with commas between"
    TEXT = "text"
    NUMBER = "number"
    MONEY = "amount"
    WHOLE = "whole number"
    PERCENT = "percentage"
    YES_NO = "yes or no"
    WEEKDAY = "weekday"
    WEEKDAYS = "weekdays, with commas between"
    CHOICE = "one of a list"


@dataclass(frozen=True, eq=False)
class Field:
    """A column of a table, or a labelled value on a form.

    `blank` says in words what an empty cell means, and `default` is that value; with no `blank`
    the cell must be filled. `choices` is a fixed dropdown, and `source` is the key of the table whose
    first column is the dropdown. An `omittable` column or label may be left off the sheet altogether.
    An `advanced` one goes beyond the paper's model and can be kept out of a newcomer's way.
    """

    key: str
    label: str
    kind: Kind
    help: str
    unit: str = ""
    blank: str = ""
    default: str | float | bool | None = None
    choices: tuple[str, ...] = ()
    source: str = ""
    aliases: tuple[str, ...] = ()
    omittable: bool = False
    advanced: bool = False
    section: str = ""


@dataclass(frozen=True)
class InputSheet:
    key: str
    sheet: str
    caption: str
    help: str
    fields: tuple[Field, ...]
    aliases: tuple[str, ...] = ()
    advanced: bool = False

    def __getitem__(self, key: str) -> Field:
        return next(field for field in self.fields if field.key == key)


class Table(InputSheet):
    """A header row with the fields' labels, anywhere on the sheet, and one record a row below it."""


class Form(InputSheet):
    """One field a row: its label, and its value in the column headed "Value"."""

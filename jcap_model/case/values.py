"""Check one value against its declaration, be it a case's, a setting's, a flag's or an argument's."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from numbers import Real
from typing import Any, TypeAlias

from jcap_model.case.field_paths import FieldPath
from jcap_model.case.fields import LISTS, NUMERIC, Field, Kind, Shape
from jcap_model.case.names import WEEKDAYS, Names, name_key
from jcap_model.case.ranges import AMOUNT, LONGEST_NAME
from jcap_model.words import listed, percent, shown

# The path, the cause and the cure.
Faults: TypeAlias = Iterator[tuple[FieldPath, str, str]]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def value_faults(field: Field, value: Any, at: FieldPath = (), known: Names | None = None) -> Faults:
    """No type is trusted, so that a reader can pass on what it found. `known` has the source's names."""
    items: list[tuple[FieldPath, Any]] = []
    if value is None and field.optional and field.default is None:
        return
    if field.shape is Shape.ONE:
        items = [(at, value)]
    elif field.shape in LISTS and isinstance(value, Collection) and not isinstance(value, str):
        items = [(at, item) for item in value]
    elif field.shape in LISTS:
        yield at, f"It is {'missing' if value is None else shown(value)}.", "Give a list."
    elif field.shape is Shape.WEEK and _is_week(value):
        items = [((*at, day), volume) for day, volume in enumerate(value)]
    elif field.shape is Shape.WEEK:
        yield at, f"It is {shown(value)}.", "Give seven volumes, Monday first."
    elif _is_week(value) and all(isinstance(observed, tuple | list) for observed in value):
        items = [((*at, day, week), item) for day in range(7) for week, item in enumerate(value[day])]
    else:
        cure = "Give seven lists of observed volumes, Monday first. A list may be empty."
        yield at, "It is not a list for each weekday.", cure
    for path, item in items:
        if fault := _fault(field, item, known):
            yield path, *fault


def is_plainly_right(field: Field, value: Any) -> bool:
    """A quick test for the many numbers of a large case. False only means that it needs the full check."""
    if field.kind not in NUMERIC:
        return False
    least, most, above, _ = field.limits
    is_whole = field.kind is Kind.WHOLE
    is_week = field.shape is Shape.WEEK and type(value) is tuple and len(value) == 7
    for number in value if is_week else (value,):
        if not ((type(number) is int or (type(number) is float and not is_whole)) and least <= number < most):
            return False
    return not above and (is_week or field.shape is Shape.ONE)


def subject(field: Field) -> str:
    return f"The {field.noun or field.label[0].lower() + field.label[1:]}"


def allowed_range(field: Field) -> str:
    """Such as `above 0 and below 100%`."""
    least, most, above, below = field.limits
    low, high = (percent(end) if field.kind is Kind.PERCENT and end else f"{end:,}" for end in (least, most))
    lower = f"above {low}" if above else f"{low} or more"
    return lower if most >= AMOUNT.most else f"{lower} and {'below' if below else 'at most'} {high}"


def is_number(value: object) -> bool:
    return type(value) in (int, float) or (isinstance(value, Real) and not isinstance(value, bool))


def _is_week(values: object) -> bool:
    return isinstance(values, tuple | list) and len(values) == 7


def _fault(field: Field, value: Any, known: Names | None) -> tuple[str, str] | None:
    if field.kind in (Kind.NAME, Kind.TEXT):
        return _name_fault(field, value, known)
    if field.kind is Kind.YES_NO:
        return None if value in (True, False) else (f"It is {shown(value)}.", "Enter true or false.")
    if field.kind in (Kind.CHOICE, Kind.WEEKDAY):
        choices = field.choices or WEEKDAYS
        return None if value in choices else (f"It is {shown(value)}.", f"Enter {listed(choices, 'or', 99)}.")
    return _number_fault(field, value)


def _number_fault(field: Field, value: Any) -> tuple[str, str] | None:
    least, most, above, below = field.limits
    if value is None:
        return f"{subject(field)} is missing.", "Enter it: JCAP never takes it to be 0."
    if not is_number(value) or value != value:
        flaw = ", not a number"
        cure = "Write a plain number, without quotation marks" if isinstance(value, str) else "Enter a number"
    elif value > most >= AMOUNT.most:
        flaw, cure = ", which is too large", f"Enter at most {most:,}"
    elif not least <= value <= most or (above and value == least) or (below and value == most):
        flaw, cure = "", f"It must be {allowed_range(field)}"
        cure += ", such as 0.95 for 95%" if field.kind is Kind.PERCENT else ""
        cure += ", or blank for no limit" if field.blank == "no limit" else ""
    elif field.kind is Kind.WHOLE and value != int(value):
        flaw, cure = ", not a whole number", "Round it"
    else:
        return None
    return f"{subject(field)} is {shown(value)}{flaw}.", f"{cure}."


def _name_fault(field: Field, name: object, known: Names | None) -> tuple[str, str] | None:
    if not isinstance(name, str) or not name_key(name):
        return f"{subject(field)} is {'missing' if name is None else shown(name)}.", "Enter a name, as text."
    if known:
        if known.find(name) == name:
            return None
        plural = field.source.replace("_", " ")
        noun = " or ".join(table[:-1] for table in plural.split(" or "))
        return f"There is no {noun} {shown(name)}.", known.cure(name, f"add it to the {plural}")
    if len(name) > LONGEST_NAME:
        return f"The name has {len(name):,} characters.", f"Shorten it to {LONGEST_NAME}."
    if _UNPRINTABLE.search(name):
        return "The name holds a character that cannot be printed.", "Type it again."
    return None

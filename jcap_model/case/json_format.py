"""The JSON case format, as docs/formats.md describes it."""

from __future__ import annotations

import os
import re
from dataclasses import is_dataclass, replace
from difflib import get_close_matches
from typing import Any

from jcap_model.case.faults import find_faults
from jcap_model.case.field_paths import FieldPath, place
from jcap_model.case.fields import LISTS, NUMERIC, Field, Kind, Shape, fields_of
from jcap_model.case.names import NEAR_MISS, Names, name_key, tidy, weekday
from jcap_model.case.records import UNTITLED, Case, Lane, format_of, names_in
from jcap_model.errors import Finding, InputError, refusal
from jcap_model.json_file import read_json, write_json
from jcap_model.words import shown

CASE_FORMAT = 2
"""The highest that this release reads. A case is saved in the lowest that can hold it."""
_REMARKS = ("note", "notes", "comment", "comments", "description", "source")
# Not 1.300 or 1,300, which may mean one thing to a person and another to a program.
_PLAIN_NUMBER = re.compile(r"(?![1-9][0-9]{0,2}\.[0-9]{3}$)-?[0-9]{1,15}(\.[0-9]{1,20})?")


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read a JSON case. Raises InputError, with every fault."""
    return case_from_dict(read_json(path))


def save_case(case: Case, path: str | os.PathLike[str]) -> None:
    write_json(case_to_dict(case), path)


def case_from_dict(data: Any) -> Case:
    """Raises InputError, with every fault."""
    return parse_case(data)[0]


def case_to_dict(case: Case) -> dict[str, Any]:
    """Optional fields that say nothing are left out."""
    return {"format": format_of(case), **_plain(case)}


def parse_case(data: Any) -> tuple[Case, list[Finding]]:
    """The case, and a warning for each field that was not used."""
    _check_format(data)
    parser = _Parser()
    case = parser.record(Case, {key: value for key, value in data.items() if key != "format"}, ())
    case = replace(case, name=case.name or UNTITLED)
    findings = [replace(finding, place=place(case, finding.field)) for finding in parser.findings]
    faults = [finding for finding in findings if not finding.is_warning]
    faults += [fault for fault in find_faults(case) if not parser.is_unread(fault.field)]
    if faults:
        raise InputError(faults)
    return case, findings


def fill_unneeded_rates(lane: dict[str, Any]) -> None:
    """A rate that was left out is 0 if there is no such cargo. Otherwise it stays None, which is a fault."""
    cargo = {"contract_rate": ("contract",), "spot_rate": ("spot_mean", "spot_sd", "spot_history")}
    for rate, volumes in cargo.items():
        if lane.get(rate) is None:
            lane[rate] = None if any(_has_volume(lane.get(key)) for key in volumes) else 0


def _has_volume(value: Any) -> bool:
    return any(map(_has_volume, value)) if isinstance(value, tuple | list) else bool(value)


def _unquoted(value: Any) -> Any:
    """Numbers in quotation marks, as converters from CSV write them."""
    if isinstance(value, list):
        return [_unquoted(item) if isinstance(item, str | list) else item for item in value]
    if isinstance(value, str) and _PLAIN_NUMBER.fullmatch(value.strip()):
        return float(value) if "." in value else int(value)
    return value


def _check_format(data: Any) -> None:
    version = _unquoted(data.get("format", CASE_FORMAT)) if isinstance(data, dict) else None
    if not isinstance(data, dict) or ("flows" in data and "lanes" not in data):
        cause = "It is a plan, not a case." if isinstance(data, dict) else "It is not a case."
        cure = "Give one JSON object with settings, ports, ship_types, services and lanes."
    elif version in range(1, CASE_FORMAT + 1):
        return
    elif isinstance(version, int | float) and version > CASE_FORMAT:
        cause = f"It has format {shown(version)}, from a newer release; this one reads up to {CASE_FORMAT}."
        cure = "Upgrade JCAP."
    else:
        cause, cure = f"Its format is {shown(version)}.", f"Set it to the plain number {CASE_FORMAT}."
    raise refusal("Case", cause, cure)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [item if isinstance(item, int | float) else _plain(item) for item in value]
    if not is_dataclass(value):
        return value
    items = ((field, getattr(value, key)) for key, field in fields_of(value.__class__).items())
    return {field.key: _plain(item) for field, item in items if not field.omittable or item != field.default}


class _Parser:
    """Gives the data the shape of a Case and settles spellings. `find_faults` then judges the values."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self._unread: set[FieldPath] = set()
        self._unused_keys: set[tuple[type, str]] = set()
        self._names: dict[str, Names] = {}
        self._tables: dict[str, tuple[Any, ...]] = {}

    def is_unread(self, at: FieldPath) -> bool:
        return any(at[:length] in self._unread for length in range(1, len(at) + 1))

    def record(self, record: type, data: Any, at: FieldPath) -> Any:
        """A required value that is absent is None."""
        fields = fields_of(record)
        if not isinstance(data, dict):
            self._wrong_shape(data, at, "a record, in curly brackets")
            data = {}
        for key in data:
            if key not in fields:
                self._unknown_key(record, data, at, str(key))
        values = {key: self._value(field, data.get(key), at) for key, field in fields.items()}
        if record is Lane:
            values |= {key: _unquoted(data.get(key)) for key in ("contract_rate", "spot_rate")}
            fill_unneeded_rates(values)
        return record(**values)

    def _value(self, field: Field, value: Any, within: FieldPath) -> Any:
        if value is None and (field.optional or field.shape is Shape.SET):
            return field.default
        if field.record:
            return self._records(field, value, (*within, field.key))
        if field.kind in (*NUMERIC, Kind.PERCENT):
            value = _unquoted(value)
        if field.kind in (Kind.NUMBER, Kind.MONEY) and field.shape in (Shape.ONE, Shape.WEEK):
            return tuple(value) if isinstance(value, list) else value
        if field.shape is Shape.ONE:
            return self._respelt(field, value)
        if not isinstance(value, list | tuple):
            return (self._respelt(field, value),) if field.shape in LISTS else value
        if field.shape is Shape.HISTORY:
            history = tuple(tuple(day) if isinstance(day, list) else day for day in value)
            return None if history in ((), ((),) * 7) else history
        if field.shape is Shape.WEEK:
            return tuple(item if type(item) is int else self._respelt(field, item) for item in value)
        return tuple(self._respelt(field, item) for item in value) or field.default

    def _records(self, field: Field, data: Any, at: FieldPath) -> Any:
        if field.shape is Shape.ONE:
            return self.record(field.record, data, at)
        if not isinstance(data, list | tuple):
            self._wrong_shape(data, at, "a list of records, in square brackets")
            data = []
        records = tuple(self.record(field.record, row, (*at, index)) for index, row in enumerate(data))
        self._tables[field.key] = records
        return records

    def _respelt(self, field: Field, value: Any) -> Any:
        if field.kind is Kind.YES_NO:
            return bool(value) if value in (0, 1) else value
        is_name = field.kind in (Kind.NAME, Kind.TEXT)
        if isinstance(value, float) and (is_name or field.kind is Kind.WHOLE) and value.is_integer():
            value = int(value)
        if is_name and type(value) is int:
            value = str(value)
        if not isinstance(value, str):
            return value
        if field.source:
            if field.source not in self._names:
                self._names[field.source] = names_in(
                    row for key in field.sources for row in self._tables.get(key, ())
                )
            return self._names[field.source].find(value) or value
        if field.kind is Kind.WEEKDAY:
            return weekday(value) or value
        if field.kind is Kind.TEXT:
            return tidy(value) or field.default
        return tidy(value) if is_name else Names(field.choices).find(value) or value

    def _wrong_shape(self, data: Any, at: FieldPath, wanted: str) -> None:
        if not self.is_unread(at):
            cause = f"It is {'missing' if data is None else shown(data)}."
            self.findings.append(Finding(place="", cause=cause, cure=f"Give {wanted}.", field=at))
            self._unread.add(at)

    def _unknown_key(self, record: type, data: dict[str, Any], at: FieldPath, key: str) -> None:
        if name_key(key) in _REMARKS or key.startswith(("_", "$")) or (record, key) in self._unused_keys:
            return
        absent = [field for field in fields_of(record).values() if data.get(field.key) is None]
        close = get_close_matches(name_key(key)[:100], [field.key for field in absent], 1, NEAR_MISS)
        if meant := close[0] if close else Names(field.key for field in absent if not field.added).guess(key):
            cure = f"Did you mean {meant}? If not, start its name with _ to keep it as a remark."
            self._unread.add((*at, meant))
        else:
            cure = "It was not used. Start its name with _ to keep it as a remark."
            self._unused_keys.add((record, key))
        cause = f"There is no field {shown(key)}."
        self.findings.append(Finding(place="", cause=cause, cure=cure, field=at, is_warning=not meant))

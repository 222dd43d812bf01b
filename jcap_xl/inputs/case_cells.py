"""A Case as the cells of the input sheets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from typing import Any, TypeAlias

from jcap_model.case import Case, Lane
from jcap_model.case.fields import LISTS, NUMERIC, Field
from jcap_model.case.records import names_in
from jcap_model.errors import refusal
from jcap_xl.inputs import schema
from jcap_xl.inputs.schema import Form, InputSheet, Table
from jcap_xl.inputs.values.numbers import is_dash
from jcap_xl.inputs.values.time_of_day import hour_as_text, is_time_of_day
from jcap_xl.inputs.weekly_cargo import in_weekly_figures

Entry: TypeAlias = str | float | None


class ExactFloat(float):
    """XlsxWriter formats numbers to 16 digits, one short of what some floats need."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)) if spec.upper() == ".16G" else super().__format__(spec)


def needs_cargo_sheet(case: Case) -> bool:
    """Whether a lane states something that the paper's sheets have no column for."""
    fields = schema.columns(Lane, "cargo")
    return any(getattr(lane, field.key) != field.default for lane in case.lanes for field in fields)


def table_rows(case: Case, table: Table) -> list[list[Entry]]:
    """The rows below a table's header, in the order of its fields. None is a blank cell."""
    return _rows(case, table, _records(case, table))


def cargo_rows(case: Case, lanes: Iterable[Lane]) -> list[list[Entry]]:
    """These lanes as rows of Cargo, even if the paper's sheets could hold them."""
    return _rows(case, schema.CARGO, map(_cargo_record, lanes))


def _rows(case: Case, table: Table, records: Iterable[Mapping[str, Any]]) -> list[list[Entry]]:
    quoted = {
        field: needs_quotes(name for key in field.sources for name in names_in(getattr(case, key)))
        for field in table.fields
    }
    return [
        [None if _is_default(f, record) else entry(f, _value(f, record), quoted[f]) for f in table.fields]
        for record in records
    ]


def form_values(case: Case, form: Form) -> dict[str, Entry]:
    """A form's values by field key. Run options take their defaults."""
    values = form.defaults() | _settings(case) | {"name": case.name}
    # An earlier JCAP warns of any figure that it does not read, even a 0.
    unused = [f for f in form.fields if f.since > 1 and f.kind in NUMERIC and _is_default(f, values)]
    return {f.key: None if f in unused else entry(f, _value(f, values)) for f in form.fields}


def folds_in_use(case: Case, sheet: InputSheet) -> set[str]:
    """The sheet's collapsible groups of fields in which the case has a value other than the default."""
    records = list(_records(case, sheet)) if isinstance(sheet, Table) else [_settings(case)]
    folded = (field for field in sheet.fields if field.fold)
    return {field.fold for field in folded if not all(_is_default(field, record) for record in records)}


def _records(case: Case, table: Table) -> Iterator[Mapping[str, Any]]:
    if table is schema.PORTS:
        usual = _usual_port_costs(case)
        for port in case.ports:
            yield {key: value for key, value in vars(port).items() if key not in usual or value != usual[key]}
    elif table is schema.CALLS:
        for service in case.services:
            for number, call in enumerate(service.calls, 1):
                yield vars(call) | {"service": service.service, "call": number}
    elif table is schema.HISTORY:
        for lane in case.lanes:
            weeks = zip_longest(lane.past_weeks, *lane.spot_history or ((),) * 7)
            for number, (total, *days) in enumerate(weeks, 1):
                yield vars(lane) | {"week": str(number), "spot_history": days, "past_weeks": total}
    elif table not in schema.LANE_TABLES:
        yield from map(vars, getattr(case, table.key))
    elif needs_cargo_sheet(case) == (table is schema.CARGO):
        yield from map(_cargo_record if table is schema.CARGO else vars, case.lanes)


def _cargo_record(lane: Lane) -> dict[str, Any]:
    if lane.customer and is_dash(lane.customer):
        raise refusal(
            f"Lane {lane.key.in_words()}", "On a sheet, a dash means no customer.", "Give it another name."
        )
    return vars(lane) | in_weekly_figures(lane)


def _settings(case: Case) -> dict[str, Any]:
    values = vars(case.settings) | _usual_port_costs(case)
    is_plain = values["confidence_basis"] == "day" and not needs_cargo_sheet(case)
    return values | {"confidence_basis": None} if is_plain else values


def _usual_port_costs(case: Case) -> dict[str, Any]:
    """The commonest value of each port cost goes on the Costs sheet, and only exceptions on Ports."""
    counts = {cost.key: Counter(getattr(port, cost.key) for port in case.ports) for cost in schema.PORT_COSTS}
    # A port with no value could not say so, if Costs had one.
    return {key: None if None in n else max(n, key=n.__getitem__, default=0) for key, n in counts.items()}


def _value(field: Field, record: Mapping[str, Any]) -> Any:
    key, _, day = field.key.partition(".")
    return record[key][int(day)] if day and key in record else record.get(field.key, field.default)


def _is_default(field: Field, record: Mapping[str, Any]) -> bool:
    return field.omittable and _value(field, record) == field.default


def needs_quotes(names: Iterable[str]) -> bool:
    """One name with a comma or the like could be misread in a list of any others."""
    return any(mark in name for name in names for mark in ',;"\n')


def entry(field: Field, value: Any, quoted: bool = False) -> Entry:
    """A value as it is typed in its cell."""
    if is_time_of_day(field) and (text := hour_as_text(value)):
        return text
    if field.shape in LISTS:
        return ", ".join('"' + v.replace('"', '""') + '"' if quoted else str(v) for v in value or ()) or None
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, float) and float(f"{value:.16G}") != value:
        return ExactFloat(value)
    return value

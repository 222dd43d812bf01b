"""A Case as the cells of the input sheets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import zip_longest
from typing import Any, TypeAlias

from jcap_model.case import Case
from jcap_xl.inputs import schema
from jcap_xl.inputs.fields import Field, Form, Table

Entry: TypeAlias = str | float | None


class ExactFloat(float):
    """XlsxWriter formats numbers to 16 digits, one short of what some floats need."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)) if spec.upper() == ".16G" else super().__format__(spec)


def table_rows(case: Case, table: Table) -> list[list[Entry]]:
    """The rows below a table's header, in the order of its fields. None is a blank cell."""
    return [[_entry(field, record) for field in table.fields] for record in _records(case, table)]


def form_values(case: Case, form: Form) -> dict[str, Entry]:
    """A form's values by field key. Run options take their defaults."""
    values = {field.key: field.default for field in form.fields}
    values |= vars(case.settings) | _usual_port_costs(case)
    values |= {"name": case.name, "format": schema.FORMAT_VERSION}
    return {field.key: _entry(field, values) for field in form.fields}


def _records(case: Case, table: Table) -> Iterator[Mapping[str, Any]]:
    if table is schema.PORTS:
        usual = _usual_port_costs(case)
        for port in case.ports:
            yield {key: value for key, value in vars(port).items() if value != usual.get(key)}
    elif table is schema.SERVICES:
        quoted = any(mark in ship.ship_type for ship in case.ship_types for mark in ',;"\n')
        for service in case.services:
            yield vars(service) | {
                "departure_days": _listed(service.departure_days or (), quoted=False),
                "ship_types": _listed(service.ship_types or (), quoted),
            }
    elif table is schema.CALLS:
        for service in case.services:
            for number, call in enumerate(service.calls, 1):
                yield vars(call) | {"service": service.service, "call": number}
    elif table is schema.SHIP_TYPES:
        yield from map(vars, case.ship_types)
    elif table is schema.HISTORY:
        for lane in case.lanes:
            for number, week in enumerate(zip_longest(*lane.spot_history or ()), 1):
                yield vars(lane) | {"week": str(number), "spot_history": week}
    else:
        for lane in case.lanes:
            yield vars(lane) | ({"spot_distribution": None} if lane.spot_distribution == "normal" else {})


def _usual_port_costs(case: Case) -> dict[str, float]:
    """The commonest value of each port cost goes on the Costs sheet, and only exceptions on Ports."""
    counts = {cost.key: Counter(getattr(port, cost.key) for port in case.ports) for cost in schema.PORT_COSTS}
    return {key: max(count, key=count.__getitem__, default=0) for key, count in counts.items()}


def _listed(names: Iterable[str], quoted: bool) -> str | None:
    return ", ".join('"' + name.replace('"', '""') + '"' if quoted else name for name in names) or None


def _entry(field: Field, record: Mapping[str, Any]) -> Entry:
    key, _, day = field.key.partition(".")
    value = record[key][int(day)] if day else record.get(key)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, float) and float(f"{value:.16G}") != value:
        return ExactFloat(value)
    return value

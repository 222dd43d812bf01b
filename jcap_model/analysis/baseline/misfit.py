"""A finding about an input that the week as sailed does not fit."""

from __future__ import annotations

from dataclasses import dataclass

from jcap_model.case import Case, Settings
from jcap_model.case.field_paths import FieldPath, record_name
from jcap_model.case.fields import fields_of
from jcap_model.case.records import TABLES
from jcap_model.errors import Finding

# An average week may be out by less, through rounding alone.
LEAST_EXCESS = 0.5


@dataclass(frozen=True, kw_only=True)
class Misfit(Finding):
    """Its size is the `teu` a week that it is about. For an overload, that is the worst leg's excess."""

    teu: float = 0


def misfit(case: Case, field: FieldPath, cause: str, cure: str, teu: float = 0, place: str = "") -> Misfit:
    place = place or input_name(case, field)
    return Misfit(place=place, cause=cause, cure=cure, field=field, teu=teu, is_warning=True)


def input_name(case: Case, field: FieldPath) -> str:
    """Such as `Capacity of 2800 TEU`, or `Fuel price`."""
    table, key = str(field[0]), str(field[-1])
    if table == "settings":
        return fields_of(Settings)[key].label
    if not field[2:]:
        return f"{TABLES[table].label} {record_name(case, field)}" if field[1:] else table.capitalize()
    record = fields_of(TABLES[table].record)[str(field[2])].record or TABLES[table].record
    return f"{fields_of(record)[key].label} {'at' if table == 'ports' else 'of'} {record_name(case, field)}"


def teu_in_words(teu: float) -> str:
    return f"{teu:,.0f} TEU" if teu >= 10 else f"{teu:.2g} TEU"

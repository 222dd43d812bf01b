"""Put a path into a case, such as ("lanes", 3, "contract", 0), into words."""

from __future__ import annotations

from typing import TypeAlias

from jcap_model.case.fields import BY_WEEKDAY, fields_of, name_keys
from jcap_model.case.records import TABLES, WEEKDAYS, Case, Lane
from jcap_model.words import shown

FieldPath: TypeAlias = tuple[str | int, ...]


def record_name(case: Case, field: FieldPath) -> str:
    """Such as `SHA → HKG`. Empty if the path is not within a record."""
    if len(field) < 2 or field[0] not in TABLES:
        return ""
    record = getattr(case, str(field[0]))[field[1]]
    names = (getattr(record, key) for key in name_keys(TABLES[str(field[0])].record))
    kind = [record.box_type, record.customer] if isinstance(record, Lane) else []
    ends = " → ".join(shown(name).strip('"') if isinstance(name, str) else "?" for name in names)
    return ", ".join([ends, *(shown(part).strip('"') for part in kind if isinstance(part, str))])


def place(case: Case, field: FieldPath) -> str:
    """Such as `Lane 4 (HKG → SHA), contract on Mon`. Records count from 1."""
    if len(field) < 2 or not isinstance(field[1], int):
        return ", ".join(map(str, field)).capitalize() or "Case"
    table = TABLES[str(field[0])]
    words = [f"{table.label} {field[1] + 1} ({record_name(case, field)})"]
    for step in field[2:]:
        if isinstance(step, str):
            words.append(step)
        elif words[-1] == "calls":
            words[-1] = f"call {step + 1}"
        elif words[-1] in (key for key, each in fields_of(table.record).items() if each.shape in BY_WEEKDAY):
            words[-1] += f" on {WEEKDAYS[step]}"
        else:
            words.append(f"entry {step + 1}")
    return ", ".join(words)

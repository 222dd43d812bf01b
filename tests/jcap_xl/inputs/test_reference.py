import json
import re
from dataclasses import fields

from jcap_model import (
    Call,
    Lane,
    Port,
    Service,
    Settings,
    ShipType,
    case_from_dict,
    solve,
)
from jcap_model.case.records import TABLES
from jcap_xl.inputs import schema
from tests.jcap_xl.inputs.reference import PAGE, current_page

FORMATS = PAGE.with_name("formats.md").read_text(encoding="utf-8")


def test_the_reference_page_is_not_stale():
    assert PAGE.read_text(encoding="utf-8") == current_page(), "run: python -m tests.jcap_xl.inputs.reference"


def test_every_field_of_a_case_has_a_cell_and_is_in_the_reference():
    declared = {field.key.partition(".")[0] for sheet in schema.INPUT_SHEETS for field in sheet.fields}
    wanted = {
        field.name for kind in (Settings, Port, ShipType, Service, Call, Lane) for field in fields(kind)
    }
    assert wanted - declared == {"calls"}
    tables = {"settings": Settings, "calls": Call} | {key: table.record for key, table in TABLES.items()}
    paths = {f"{table}.{field.name}" for table, record in tables.items() for field in fields(record)}
    assert paths - set(re.findall(r"`(\w+\.\w+)`", current_page())) == {"services.calls"}


def test_the_example_plan_is_the_example_cases_optimum():
    case, shown = map(json.loads, re.findall(r"```json\n(.*?)```", FORMATS, re.DOTALL))
    plan = solve(case_from_dict(case))
    assert type(plan).from_dict(plan.case, shown).profit == shown["profit"] == round(plan.profit, 2)
    assert shown.keys() == plan.to_dict().keys()

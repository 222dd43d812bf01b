"""A stated unit is converted and said once, or refused at its cell."""

import random
from pathlib import Path

import pytest

from jcap_model import load_case
from jcap_xl.inputs import schema
from tests.jcap_xl.inputs.sheets import HEADER, Sheets

RATES, SHIPS, CALLS, SPOT = "Freight rates", "Ship types", "Calls", "Spot demand"
CASES = Path(__file__).parents[3] / "cases"
VOYAGE = load_case(CASES / "voyage-4.json")
WORKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")


def conversions(sheets):
    return [warning for warning in sheets.warnings() if "were converted" in warning]


def rates_per_ffe(has_own_units=False):
    sheets = Sheets()
    for label in ("Spot rate", "Contract rate"):
        sheets.restate(RATES, label, 2)
        if not has_own_units:
            sheets.head(RATES, label, label)
    return sheets


@pytest.mark.parametrize(
    ("sheet", "label", "scale", "headings"),
    [
        (RATES, "Spot rate", 2, ["Spot rate ($/FFE)", "Spot rate USD/40'", "spot_rate_per_feu"]),
        (SHIPS, "Capacity", 0.5, ["Capacity [FEU]", "Capacity, forty-foot containers"]),
        (SHIPS, "Daily cost", 0.001, ["Daily cost (USD '000)", "Daily cost k$", "Daily cost in thousands"]),
        (SHIPS, "Daily cost", 7e-6, ["Weekly cost ($m)"]),
        (CALLS, "Dwell days", 24, ["Dwell hours", "Hours in port", "Dwell time (h)"]),
        (CALLS, "Sailing days", 1 / 7, ["Sailing time (weeks)"]),
        (CALLS, "Miles to next call", 1.852, ["Km to next call", "Miles to next call (km)"]),
        (SHIPS, "Design speed", 1.852, ["Design speed (km/h)"]),
        (SHIPS, "Fuel at sea", 1000 / 24, ["Fuel at sea (kg/h)"]),
        (SHIPS, "Ship draft", 1 / 0.3048, ["Ship draft (ft)"]),
        (SHIPS, "Suez fee", 0.001, ["Suez fee ($000)"]),
    ],
)
def test_a_unit_in_a_heading(sheet, label, scale, headings):
    for heading in headings:
        sheets = Sheets(VOYAGE if schema_field(sheet, label).added else None)
        sheets.restate(sheet, label, scale)
        place = sheets.head(sheet, label, heading)
        (said,) = conversions(sheets)
        assert said.startswith(place) and label in said


def schema_field(sheet, label):
    return next(
        f for each in schema.INPUT_SHEETS for f in each.fields if (each.sheet, f.label) == (sheet, label)
    )


@pytest.mark.parametrize(
    ("unit", "cause"),
    [
        ("$/tonne", "does not fit"),
        ("$/week", "does not fit"),
        ("per box", "20 or 40 foot"),
        ("local currency", "does not know"),
        ("per pallet", "does not know"),
        ("lakhs incl. BAF", "does not know"),
        ("XOF", "does not know"),
        ("x 100", "does not know"),
        ("all in for 40ft reefers", "does not know"),
        ("€/TEU", "two currencies: USD at Costs!C5 and EUR at Freight rates!C4"),
    ],
)
def test_a_unit_that_cannot_be_converted(unit, cause):
    sheets = Sheets()
    place = sheets.head(RATES, "Spot rate", f"Spot rate ({unit})")
    (fault,) = sheets.faults()
    assert fault.startswith(place) and cause in fault


@pytest.mark.parametrize(
    ("brackets", "remark", "scale"),
    [
        ("incl. BAF", "incl. BAF", 1),
        ("as per Anna's mail of 3/11, last year +5%", "as per Anna's mail", 1),
        ("incl. BAF/CAF and $50 ISPS", "incl. BAF/CAF", 1),
        ("mean of the last 3 months", "last 3 months", 1),
        ("$/FFE - provisional", "provisional", 2),
        ("$/FFE, excl. THC", "excl. THC", 2),
        ("all-in rate from sales, USD per FFE", "all-in rate from sales", 2),
    ],
)
def test_a_remark_in_a_heading_is_quoted(brackets, remark, scale):
    sheets = Sheets()
    sheets.restate(RATES, "Spot rate", scale)
    place = sheets.head(RATES, "Spot rate", f"Spot rate ({brackets})")
    (said,) = (warning for warning in sheets.warnings() if "taken for a remark" in warning)
    assert said.startswith(place) and remark in said


@pytest.mark.parametrize("row", [HEADER - 1, HEADER + 1], ids=["above", "below"])
def test_a_row_of_units(row):
    sheets = rates_per_ffe()
    sheets[RATES].insert(max(row - 1, HEADER - 1), [None, None, "$/FFE", "$/FFE"])
    assert len(conversions(sheets)) == 1


def test_a_unit_for_one_of_two_like_columns_is_not_guessed_for_the_other():
    sheets = rates_per_ffe()
    sheets.head(RATES, "Spot rate", "Spot rate ($/FFE)")
    (fault,) = sheets.faults()
    assert fault.startswith("Freight rates!D4: Contract rate has no unit")


@pytest.mark.parametrize(("heading", "units"), [("Unit", ("FFE", "TEU")), ("UoM code", (40, 20))])
def test_a_unit_column_holds_row_by_row(heading, units):
    sheets = Sheets()
    for label in ("Spot rate", "Contract rate"):
        for row, column in sheets.cells(RATES, label)[::2]:
            sheets.set(RATES, row, column, 2 * sheets.at(RATES, row, column))
    sheets.add_column(RATES, heading, *units * 6)
    assert len(conversions(sheets)) == 1
    place = sheets.put(RATES, heading, None, 2)
    assert [fault.partition(":")[0] for fault in sheets.faults()] == [place]


def test_a_title_counts_unless_a_heading_contradicts_it():
    sheets, contradicted = rates_per_ffe(), rates_per_ffe(has_own_units=True)
    for each in (sheets, contradicted):
        each.set(RATES, 1, 1, "Freight rates in USD per FFE")
    assert len(conversions(sheets)) == 1
    assert 'but C4 says "$/TEU"' in contradicted.faults()[0]


@pytest.mark.parametrize(
    ("sheet", "label", "change", "number_format"),
    [
        (RATES, "Spot rate", 2, '"$"#,##0" per 40ft"'),
        (SHIPS, "Daily cost", 0.001, "0.0k"),
        (CALLS, "Dwell days", lambda days: f"{24 * days} h", ""),
        (SHIPS, "Capacity", lambda teu: f"{teu // 2} FFE", ""),
    ],
)
def test_a_unit_in_a_cell_or_its_format(sheet, label, change, number_format):
    sheets = Sheets()
    sheets.restate(sheet, label, change, number_format)
    assert len(conversions(sheets)) == 1


def test_a_format_that_only_shows_thousands_changes_nothing():
    sheets = Sheets()
    sheets.restate(SHIPS, "Daily cost", 1, '#,##0.0,"k"')
    assert sheets.warnings() == []


def test_any_one_currency_will_do():
    sheets = Sheets()
    for rows in sheets.values():
        rows[:] = [
            [cell.replace("$", "€") if isinstance(cell, str) else cell for cell in row] for row in rows
        ]
    assert sheets.warnings() == []


def test_a_deviation_in_percent_is_a_share_of_its_mean():
    sheets = Sheets()
    for day in WORKDAYS:
        sheets.restate(SPOT, f"{day} SD", lambda _: 0.25, "0%")
    lanes = sheets.inputs().case.lanes
    assert [lane.spot_sd for lane in lanes] == [tuple(m / 4 for m in lane.spot_mean) for lane in lanes]


# For each declared unit, others with what a figure is multiplied by.
OTHER_UNITS = {
    "TEU": {"FFE": 0.5, "40ft": 0.5, "'000 TEU": 0.001},
    "days": {"hours": 24, "weeks": 1 / 7},
    "$/TEU": {"$/FFE": 2, "USD per FEU": 2, "$k/TEU": 0.001},
    "$/TEU/day": {"$/FFE/day": 2, "$/TEU/week": 7, "$/FFE/h": 2 / 24},
    "$/day": {"$000/day": 0.001, "USD/week": 7, "$m/day": 1e-6},
    "$/call": {"k$/call": 0.001},
    "$/transit": {"$m": 1e-6},
    "$/tonne": {"$/kg": 0.001},
    "tonnes/day": {"t/h": 1 / 24, "kg/day": 1000},
    "knots": {"km/h": 1.852},
    "miles": {"km": 1.852},
    "metres": {"feet": 1 / 0.3048},
}


def restated(case, seed):
    """Each column gets a random unit, stated in a random way."""
    sheets, draw = Sheets(case), random.Random(seed)
    for declared in schema.INPUT_SHEETS:
        for field in (field for field in declared.fields if field.unit in OTHER_UNITS):
            unit, scale = draw.choice(sorted(OTHER_UNITS[field.unit].items()))
            sheet, label, way = declared.sheet, field.label, draw.randrange(3)
            if way == 0:
                sheets.restate(sheet, label, scale, f'0.0 "{unit}"')
            elif way == 1 and "000" not in unit and unit[0] != "4":
                sheets.restate(sheet, label, lambda x, s=scale, u=unit: f"{x * s:.14e} {u}" if x else x)
            else:
                sheets.restate(sheet, label, scale)
                row, column = sheets.heading(sheet, label)
                if declared in schema.FORMS:
                    sheets.set(sheet, row, column + 2, unit)
                else:
                    sheets.head(sheet, label, f"{label} ({unit})")
    return sheets


@pytest.mark.parametrize("name", ["small-12", "voyage-2", "voyage-4"])
def test_a_case_restated_in_other_units_is_read_as_the_same_case(name):
    case = load_case(CASES / f"{name}.json")
    read = [restated(case, seed).inputs().case for seed in range(8)]
    assert read == [case] * 8


def test_a_remark_under_a_heading_is_quoted():
    sheets = Sheets()
    sheets[RATES].insert(HEADER, [None, None, "incl. BAF"])
    assert any('"incl. BAF" was taken for a remark' in warning for warning in sheets.warnings())

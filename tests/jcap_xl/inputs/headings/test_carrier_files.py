import pytest

from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.carrier_files import FileKind, kind_of, meaning_of


@pytest.mark.parametrize(
    ("headings", "kind"),
    [
        ("Booking,POL,POD,Cargo ready,Equipment,Qty", FileKind.BOOKINGS),
        ("Port of Loading,Port of Discharge,ETD,TEUs", FileKind.BOOKINGS),
        ("Origin,Destination,FFEPerWeek,Revenue_1,TransitTime", FileKind.WEEKLY_TOTALS),
        ("From,To,Volume (TEU)", FileKind.WEEKLY_TOTALS),
        ("Loop,Port,ETB (local),ETD (local)", FileKind.PROFORMA),
        ("Service,Port,ETA day,ETA time,ETD day,ETD time", FileKind.PROFORMA),
        ("UNLocode,name,Country,CostPerFULL", FileKind.LINERLIB_PORTS),
        ("Vessel class,Capacity FFE,TC rate daily (fixed Cost)", FileKind.LINERLIB_FLEET),
        ("fromUNLOCODe,ToUNLOCODE,Distance,Draft,IsPanama,IsSuez", FileKind.LINERLIB_DISTANCES),
        ("Origin,Destination,Owner", None),
    ],
)
def test_a_file_is_told_by_its_headings(headings, kind):
    assert kind_of([*headings.split(","), None, 3.0]) is kind


def test_no_input_sheet_is_taken_for_one():
    assert not any(kind_of(field.label for field in table.fields) for table in schema.TABLES)


def test_a_unit_in_brackets_counts():
    assert (meaning_of("Volume (FFE)"), meaning_of("Freight (USD)")) == ("ffe", "freight")

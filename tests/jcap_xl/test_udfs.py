"""Worksheet functions, from their VBA wrappers through xlwings' own UDF server."""

import importlib
import inspect
import io
import re
from dataclasses import replace
from types import SimpleNamespace

import pytest
import xlwings
from pyopenvba.interpreter._values import VBAErrorValue, VBAInt, error

from jcap_model import Distance, InputError, solve
from jcap_model.case.records import REPORTED
from jcap_xl import udfs
from jcap_xl.books.book import Block
from jcap_xl.excel import udf_arguments
from jcap_xl.inputs.schema import INPUT_SHEETS
from jcap_xl.template import vba
from tests.jcap_model.builders import choice_of_routes, each, one
from tests.jcap_xl.inputs.cargo import CASE as CARGO
from tests.jcap_xl.inputs.partners import CASE as PARTNERS
from tests.jcap_xl.inputs.partners import partners_book
from tests.jcap_xl.workbooks import workbook_of
from tests.stand_ins import back_ends
from tests.stand_ins.cells import input_cell
from tests.stand_ins.small_case import LARGE_SHIP_PROFIT, SMALL_SHIP_PROFIT

NAMES = ["JcapLanePaths", "JcapProfit", "JcapSpotLimit", "JcapWaitingDays"]


@pytest.fixture(scope="module", autouse=True)
def declared_as_on_windows():
    back_ends.windows()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(xlwings, "func", xlwings.udfs.xlfunc)
        patch.setattr(xlwings, "arg", xlwings.udfs.xlarg)
        importlib.reload(udfs)


@pytest.fixture(scope="module")
def generated():
    text = io.StringIO()
    xlwings.udfs.generate_vba_wrapper("jcap_xl.udfs", udfs, text, SimpleNamespace(Name="JCAP.xlsm"))
    return text.getvalue()


def sheets(excel):
    return [excel.sheet(own.sheet).Range("A:Z").target for own in udf_arguments.SHEET_ARGUMENTS.values()]


def choices(excel, *rows):
    excel.live.write([Block("Start", 70, 2, [["Service", "Day", "Ship"], *rows])])
    return excel.sheet("Start").Range("B70:D75").target


def test_wrappers_have_the_signatures_and_arguments_that_xlwings_generates(generated):
    ours = vba.module_source("JcapFunctions")
    signatures = re.findall(r"^Function (.+)", generated, re.MULTILINE)
    assert [signature.partition("(")[0] for signature in signatures] == NAMES
    assert sorted(re.findall(r"^Public Function (.+)\r", ours, re.MULTILINE)) == signatures
    calls = re.findall(r'CallUDF\("jcap_xl.udfs", (.+), ThisWorkbook, Application.Caller\)', generated)
    assert sorted(re.findall(r'= CallPython\((".+)\)\r', ours)) == calls
    assert 'CallUDF("jcap_xl.udfs", functionName, arguments, ThisWorkbook, Application.Caller)' in ours


@pytest.mark.parametrize("name", NAMES)
def test_help_text_is_the_docstring(name):
    description = " ".join(getattr(udfs, name).__doc__.split())
    assert len(description) <= 255
    assert f'Attribute {name}.VB_Description = "{description}"' in vba.module_source("JcapFunctions")


@pytest.mark.parametrize("function", [udfs.JcapProfit, udfs.JcapLanePaths])
def test_every_sheet_that_a_plan_depends_on_is_an_argument(function):
    names = list(inspect.signature(function).parameters)
    assert names[names.index("settings") :] == list(udf_arguments.SHEET_ARGUMENTS)
    assert set(udf_arguments.SHEET_ARGUMENTS.values()) == {s for s in INPUT_SHEETS if s.key not in REPORTED}


def test_spot_limit_and_waiting_days(windows):
    call = windows.model.run
    assert call("JcapSpotLimit", 290.0, 80.0, 0.95) == 158
    assert call("JcapSpotLimit", VBAInt(290), "80", "50%") == 290
    assert call("JcapSpotLimit", 10.0, 0.0, 0.9, "Poisson") == 6
    assert (
        call(
            "JcapSpotLimit",
            windows.cell(*input_cell(windows.live, "Spot demand", "Mon mean")).target,
            0.0,
            0.9,
        )
        == 70
    )
    assert [call("JcapWaitingDays", "saturday", day) for day in ("Sun", "Fri", "Sat")] == [1, 6, 7]


def test_bad_arguments_get_a_readable_answer(windows):
    for words, *call in [
        ("mean: The cell shows the error #N/A", "JcapSpotLimit", VBAErrorValue(2042), 1.0, 0.5),
        ("mean: It is blank", "JcapSpotLimit", windows.cell("Start", 99, 9).target, 1.0, 0.5),
        (
            "mean: It is several cells",
            "JcapSpotLimit",
            windows.sheet("Ports").Range("A1:B2").target,
            1.0,
            0.5,
        ),
        ("deviation: -1 is not a volume", "JcapSpotLimit", 1.0, -1.0, 0.5),
        ("confidence: It is 100%", "JcapSpotLimit", 1.0, 1.0, 1.0),
        ("distribution:", "JcapSpotLimit", 1.0, 1.0, 0.5, "gamma"),
        ("departure_day:", "JcapWaitingDays", "Mon", 3.0),
        ("settings: It is not a range", "JcapProfit", *["text"] * 10),
    ]:
        assert windows.model.run(*call).startswith(f"JCAP: {words}")


def test_profit_of_a_choice(windows):
    def profit(day, ship):
        return windows.model.run("JcapProfit", choices(windows, ["=1+1", day, ship]), *sheets(windows)[:-2])

    assert profit("Tue", "Large") == LARGE_SHIP_PROFIT
    assert profit("tuesday", "small") == SMALL_SHIP_PROFIT
    assert profit("Wed", "Large") == LARGE_SHIP_PROFIT - 150
    assert "Did you mean Large?" in profit("Tue", "Lrage")
    capacity = windows.cell(*input_cell(windows.live, "Ship types", "Capacity"))
    capacity.Value, capacity.NumberFormat = capacity.Value / 2, '0 "FFE"'
    assert profit("Tue", "Small") == SMALL_SHIP_PROFIT
    windows.cell(*input_cell(windows.live, "Contract demand", "Mon")).Value = 130.0
    assert profit("Tue", "Small").startswith("JCAP: ")


def test_numbers_of_ships_and_services_that_do_not_sail(open_in_excel, tmp_path):
    case = choice_of_routes()
    calls = tuple(replace(call, miles=None) for call in case.services[3].calls)
    case = one(
        each(one(case, "services", 3, calls=calls), "ports", locode="NLRTM"), "ports", 2, locode="DEHAM"
    )
    case = replace(case, distances=(Distance(origin="B", destination="C", miles=480),))
    (tmp_path / "voyages.xlsm").write_bytes(workbook_of(case))
    excel = open_in_excel(tmp_path / "voyages.xlsm")

    def profit(ships, ranges=11):
        rows = [["Cape", None, "Does not sail", None], ["Spare", None, None, 0]]
        rows += [["Suez", "Tue", "Ship", ships], ["Feeder", "Fri", "Ship", 1]]
        excel.live.write([Block("Start", 70, 2, rows)])
        chosen = excel.sheet("Start").Range("B70:E75").target
        return excel.model.run("JcapProfit", chosen, *sheets(excel)[:ranges])

    assert profit(2) == pytest.approx(solve(choice_of_routes()).profit)
    assert "needs 24 knots" in profit(1)
    assert "number of ships is not stated" in profit(None)
    assert "distances: It is missing" in profit(2, ranges=9)


def test_paths_of_a_lane(windows):
    paths = windows.model.run(
        "JcapLanePaths", "0123", "1-2", "Mon", choices(windows, ["=1+1", "Thu", "Large"]), *sheets(windows)
    )
    assert paths[:2] == [
        ["Path", "Transshipments", "Transit days", "Cost a TEU"],
        ["0123 → =1+1 → 1-2", 0, 5, 25],
    ]


def test_a_destination_may_come_with_a_box_type_and_a_customer():
    case = choice_of_routes()
    assert udf_arguments.destination("B", case) == ("B", None, None)
    assert udf_arguments.destination((("B", "40HC"),), case) == ("B", "40HC", None)
    assert udf_arguments.destination((("B", None, "Mill"),), case) == ("B", None, "Mill")
    for cells in ((("B",), ("A",)), (("B", 1, 2, 3),)):
        with pytest.raises(InputError, match="destination: It is"):
            udf_arguments.destination(cells, case)


def test_faults_in_the_ranges_are_named(windows):
    def profit(*rows, ranges=None):
        return windows.model.run("JcapProfit", choices(windows, *rows), *(ranges or sheets(windows)))

    assert "=1+1 has no row" in profit()
    assert "two rows" in profit(*[["=1+1", "Tue", "Large"]] * 2)
    header_only = sheets(windows)
    header_only[1] = (
        windows.sheet("Ports").Range(f"A1:Z{input_cell(windows.live, 'Ports', 'Port')[1]}").target
    )
    assert "1-2" in profit(ranges=header_only), "a port outside the range is not read"
    rate = windows.cell(*input_cell(windows.live, "Freight rates", "Spot rate"))
    rate.Value = "dear"
    assert f"Freight rates!{rate.Address.replace('$', '')}" in profit()


@pytest.mark.parametrize(
    ("system", "change", "words"),
    [
        ("Mac", lambda excel: None, "need Excel for Windows"),
        ("Windows", lambda excel: setattr(excel, "has_addin", False), "Install JCAP"),
        ("Windows", lambda excel: excel.files.clear(), "cannot find its Python"),
        ("Windows", lambda excel: excel.model.add_workbook(), "this workbook in front"),
        (
            "Windows",
            lambda excel: setattr(excel.cell(vba.CONFIG_SHEET, 1, 2), "Value", "other.exe"),
            "Check inputs",
        ),
    ],
)
def test_without_a_sound_link_the_cell_says_why(excel, change, words):
    change(excel)
    assert words in excel.model.run("JcapWaitingDays", "Mon", "Tue")
    assert not excel.udf_calls


def test_the_link_outlasts_a_change_of_workbook_and_is_remade_after_a_failure(windows, monkeypatch):
    def wait():
        return windows.model.run("JcapWaitingDays", "Mon", "Wed")

    def die(*arguments):
        raise error(462)

    with monkeypatch.context() as patch:
        patch.setattr(windows, "call_udf", die)
        assert "Python did not answer" in wait()
    assert wait() == 2
    windows.model.add_workbook()
    assert wait() == 2


def test_a_formula_takes_partners_in_and_never_leaves_them_out(open_in_excel, tmp_path):
    partners_book().save(tmp_path / "partners.xlsm")
    book = open_in_excel(tmp_path / "partners.xlsm").book
    ranges = {
        name: book.sheets[own.sheet].range("A:Z") for name, own in udf_arguments.SHEET_ARGUMENTS.items()
    }
    assert udf_arguments.case(ranges) == PARTNERS
    with pytest.raises(InputError, match=r"feeders: It is missing, and Feeders has rows.*'Fleet'!A:AZ"):
        udf_arguments.case(ranges | {"feeders": None})
    with pytest.raises(InputError, match="services: It leaves out Our ships"):
        udf_arguments.case(ranges | {"services": book.sheets["Services"].range("A:L")})

    rows = [["Shared", "Thu", "C", 3], ["Own", "Mon", "A", 2], ["Fortnightly", None, None, 0]]
    book.sheets["Start"].range("B70").value = rows
    theirs = udf_arguments.choices(book.sheets["Start"].range("B70:E75"), PARTNERS)[-1]
    assert (theirs.service, theirs.departure_day, theirs.ship_type) == ("Theirs", "Fri", None)


def test_a_formula_takes_cargo_in_and_never_leaves_it_out(open_in_excel, tmp_path):
    case = replace(CARGO, lanes=(replace(CARGO.lanes[0], contract=(9, 0, 0, 0, 0, 0, 0)), *CARGO.lanes[1:]))
    (tmp_path / "cargo.xlsm").write_bytes(workbook_of(case))
    book = open_in_excel(tmp_path / "cargo.xlsm").book
    ranges = {
        name: book.sheets[own.sheet].range("A:AZ") for name, own in udf_arguments.SHEET_ARGUMENTS.items()
    }
    assert udf_arguments.case(ranges) == case
    with pytest.raises(InputError, match="cargo: It is missing, and Cargo has rows"):
        udf_arguments.case(ranges | {"cargo": None})
    with pytest.raises(InputError, match="cargo: It leaves out Mon contract share"):
        udf_arguments.case(ranges | {"cargo": book.sheets["Cargo"].range("A:Z")})

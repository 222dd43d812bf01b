"""Links to empty cells show zeros. A row of nothing else is blank, and no real row is taken for one."""

import pytest

from jcap_xl.books.book import DAY_ZERO
from jcap_xl.inputs import schema
from tests.jcap_xl.inputs.editing import contract_text
from tests.jcap_xl.inputs.sheets import HEADER, Sheets


@pytest.mark.parametrize("name", [0, None])
def test_spare_rows_are_blank_on_every_sheet(name):
    sheets = Sheets()
    for declared in schema.INPUT_SHEETS:
        rows = sheets[declared.sheet]
        spare = [name, name, *[0] * (len(rows[HEADER - 1]) - 2)] if declared in schema.TABLES else [0, 0]
        rows[HEADER + 1 : HEADER + 1] = [list(spare)]
        rows += [list(spare), list(spare)]
    sheets.put("Spot history", "Week", DAY_ZERO)
    del sheets["Settings"][sheets.heading("Settings", "Weeks to simulate")[0] - 1]
    assert sheets.warnings() == []


def test_a_grid_may_have_spare_rows_columns_and_cells():
    sheets = Sheets()
    ports = [*(port.port for port in sheets.case.ports), 0]
    cells = {(lane.origin, lane.destination): contract_text(lane) for lane in sheets.case.lanes}
    sheets["Contract demand"] = [[0, *ports], *([a, *(cells.get((a, b), 0) for b in ports)] for a in ports)]
    assert sheets.warnings() == []
    sheets["Contract demand"][-1][1] = "1/2/3/4/5"
    assert 'no port "0"' in sheets.faults()[0]


def test_a_figure_with_no_ports_is_a_fault_that_a_spare_port_does_not_hide():
    sheets = Sheets()
    sheets["Ports"].append([0, 0, 0])
    sheets["Contract demand"].append([0, 0, 0, 15, 0, 0, 0, 0, 0])
    assert ['no port "0"' in fault for fault in sheets.faults()] == [True, True]


def test_a_week_without_cargo_counts_even_under_merged_ports():
    sheets = Sheets()
    sheets["Spot history"] += [["SHA", "HKG", None, 9], [None, None, None, 0], ["SHA", "HKG", 0, 0], [0] * 4]
    sheets.merge("Spot history", "A5:A6")
    sheets.merge("Spot history", "B5:B6")
    assert sheets.inputs().case.lanes[0].spot_history[0] == (9, 0, 0)


def test_a_port_and_a_service_may_be_named_0():
    sheets = Sheets()
    sheets["Ports"].append(["0"])
    sheets["Services"].append(["0"])
    sheets["Calls"] += [[0, 0, 0, 0, 0], [0, 1, "SHA", 1, 6]]
    sheets["Contract demand"].append([0] * 9)
    case = sheets.inputs().case
    assert case.services[-1].calls[0].port == "0" and case.lanes == sheets.case.lanes

"""Edits that must be refused. Each returns every cell at fault, with words that its message must have."""

from datetime import datetime

from tests.jcap_xl.inputs.editing import contract_text, examples, paste_grid, rates_text, spot_text


@examples(
    ("Freight rates", "Spot rate"),
    ("Freight rates", "Contract rate"),
    ("Calls", "Sailing days"),
    ("Costs", "Laden handling"),
)
def blank_that_is_not_zero(draft, sheet, label):
    return [(draft.put(sheet, label, None), " 0")]


def demand_with_no_row_of_rates(draft):
    draft["Freight rates"].delete_rows(draft.cell("Freight rates", "Origin").row)
    return [(draft.cell("Contract demand", "Origin"), "SHA → HKG", "no freight rates")]


@examples("#N/A", "#DIV/0!")
def error_value(draft, code):
    return [(draft.put("Contract demand", "Wed", code), code), (draft.put("Calls", "Port", code), code)]


def formula_with_no_stored_value(draft):
    return [(draft.put("Spot demand", "Mon mean", "=2*145"), "no stored value", "save")]


def number_turned_into_a_date(draft):
    return [
        (draft.put("Calls", "Dwell days", datetime(2024, 5, 1), number_format="d-mmm"), "date", "General"),
        (draft.put("Freight rates", "Spot rate", 550, number_format="dd/mm/yyyy"), "date"),
    ]


@examples(("Calls", "Port", 2), ("Contract demand", "Destination", 1), ("Freight rates", "Destination", 1))
def misspelt_port(draft, sheet, label, record):
    return [(draft.put(sheet, label, "SNI", record), "SNI", "Did you mean SIN?")]


def port_that_lost_its_leading_zero(draft):
    draft.replace_everywhere("SIN", "0123")
    return [(draft.put("Calls", "Port", 123, 2, "General"), "Did you mean 0123?")]


def lane_twice(draft):
    first, (again, *_) = draft.cell("Spot demand", "Origin"), draft.append("Spot demand", "sha", "HKG", 5)
    return [(again, f"row {first.row} and row {again.row}")]


def port_twice(draft):
    first, (again,) = draft.cell("Ports", "Port"), draft.append("Ports", "sha ")
    return [(again, f"row {first.row} and row {again.row}")]


def lane_from_a_port_to_itself(draft):
    cells = [draft.append(sheet, "SIN", "SIN", 5)[1] for sheet in ("Contract demand", "Freight rates")]
    return [(cell, "to itself", f"row {cell.row}") for cell in cells]


def negative_and_fractional_values(draft):
    return [
        (draft.put("Contract demand", "Mon", -5), "-5", "0 or more"),
        (draft.put("Contract demand", "Tue", 10.5), "10.5", "whole"),
        (draft.put("Spot demand", "Fri SD", "(80)", 3), "-80"),
        (draft.put("Costs", "Empty handling", -48), "-48"),
        (draft.put("Ports", "Laden handling", -1, 2), "SIN"),
        (draft.put("Ship types", "Capacity", 0), "above 0"),
        (draft.put("Freight rates", "Max transit days", 0), "transit limit is 0"),
        (draft.put("Settings", "Time limit", -1), "above 0"),
    ]


@examples(0, 1, "100%", 100, 1.2, "high")
def impossible_confidence(draft, value):
    return [(draft.put("Settings", "Confidence level ρ", value),)]


@examples(
    ("Freight rates", "Spot rate", "1.300"),
    ("Ship types", "Sailing cost", "21,400"),
    ("Costs", "Laden handling", "69,000"),
    ("Freight rates", "Max transshipments", "-"),
)
def ambiguous_spelling(draft, sheet, label, text):
    return [(draft.put(sheet, label, text), "could mean")]


def two_currencies(draft):
    draft.put("Freight rates", "Spot rate", "$550")
    return [(draft.put("Freight rates", "Contract rate", "€440"), "one currency")]


def service_with_one_call(draft):
    draft["Calls"].delete_rows(draft.cell("Calls", "Port", 1).row, 2)
    return [(draft.cell("Calls", "Service"), "Route 1", "only one call")]


def service_with_no_calls(draft):
    return [(draft.append("Services", "Route 3")[0], "no calls")]


def call_that_could_belong_to_either_service(draft):
    return [(draft.put("Calls", "Service", None, 3), "blank")]


def total_that_adds_nothing_up(draft):
    return [(draft.put("Calls", "Port", "Total", 5), "no port")]


def call_number_twice(draft):
    return [(draft.put("Calls", "Call", 1, 2), "both row")]


def unknown_ship_type_weekday_and_choice(draft):
    return [
        (draft.put("Services", "Allowed ship types", "3000 TEU, 4500 TEU"), "4500 TEU", "Ship types sheet"),
        (draft.put("Services", "Allowed departure days", "Mon, Caturday"), "caturday"),
        (draft.put("Settings", "Balance empties", "maybe"), "Yes or No"),
        (draft.put("Spot demand", "Distribution", "gamma"), "poisson"),
    ]


@examples("Ports", "Calls", "Contract demand", "Freight rates", "Costs", "Settings")
def missing_sheet(draft, name):
    del draft.workbook[name]
    return [(None, f"no sheet named {name}")]


def misspelt_sheet(draft):
    draft["Spot demand"].title = "Spot demnad"
    return [(None, "Spot demnad", "rename")]


@examples(("Calls", "Sailing days"), ("Contract demand", "Wed"))
def missing_column(draft, sheet, label):
    draft[sheet].delete_cols(draft.heading(sheet, label).column)
    return [
        (
            draft[sheet].cell(4, max(cell.column for cell in draft[sheet][4] if cell.value) + 1),
            f"no column headed {label}",
        )
    ]


def optional_column_under_another_name(draft):
    draft.put("Freight rates", "Max transit days", 20)
    heading = draft.heading("Freight rates", "Max transit days")
    heading.value = "Deadline"
    return [(heading, "Deadline", "Max transit days")]


def column_twice(draft):
    heading = draft.heading("Contract demand", "Notes")
    heading.value = "Monday"
    return [(heading, "Mon is also in")]


def misspelt_setting(draft):
    label = draft.heading("Settings", "Sailing cost basis")
    label.value = "Sailing basis"
    return [(label, "Sailing cost basis")]


def record_above_the_header(draft):
    draft["Contract demand"].move_range("A16:I16", rows=-13)
    return [(draft["Contract demand"]["A3"], "above the header")]


def newer_format(draft):
    del draft.workbook["Calls"]
    return [(draft.put("Settings", "Workbook format", 3), "newer release", "Upgrade")]


def faults_in_grids(draft):
    contract, spot = (
        paste_grid(draft, "Contract demand", contract_text),
        paste_grid(draft, "Spot demand", spot_text),
    )
    rates = paste_grid(draft, "Freight rates", rates_text)
    changes = [
        (contract["SHA", "HKG"], "120/220/220", "five or seven"),
        (contract["SIN", "HKG"], "1/2/3/-4/5", "-4"),
        (contract["SIN", "SIN"], "1/2/3/4/5", "to itself"),
        (spot["SHA", "SIN"], "(340, 14400)", "(290, 80^2)"),
        (rates["RTD", "SHA"], 1800, "550/440"),
        (rates["RTD", "SIN"], "1100/", "contract rate is missing"),
    ]
    for cell, value, _ in changes:
        cell.value = value
    return [(cell, words) for cell, _, words in changes]


def misspelt_port_in_a_grid(draft):
    heading = paste_grid(draft, "Contract demand", contract_text)["SHA", "SIN"].offset(-1, 0)
    heading.value = "SNI"
    return [(heading, "Did you mean SIN?")]


def another_currency_in_a_format_and_a_volume_merged_over_days(draft):
    first, last = (draft.cell("Contract demand", label) for label in ("Mon", "Fri"))
    draft["Contract demand"].merge_cells(f"{first.coordinate}:{last.coordinate}")
    rate = draft.put("Freight rates", "Spot rate", 1300, 1, "[$€-407]#,##0")
    return [(first, "for each cell or for all"), (rate, "two currencies", "Costs!")]


def two_columns_of_values(draft):
    heading = draft.heading("Costs", "Unit")
    heading.value = "Value"
    return [(heading, "Two columns could be the values")]


def placeholder_zero_with_no_stored_value(draft):
    draft.change_xml("Spot demand", "2*145</f><v></v>", "2*145</f><v>0</v>")
    return [(draft.put("Spot demand", "Mon mean", "=2*145"), "never calculated", "save")]

"""Where everything stands on the sheets that JCAP writes. The template formats what is declared here.

Rows and columns count from 1. Analysts' formulas point at these cells, so a released position never moves.
A table's columns name the fields that fill them: those of the model's tables, or ones that its page adds.
"""

from __future__ import annotations

from jcap_model.case import WEEKDAYS
from jcap_model.plan.accounts import COST_LINES, REVENUE_LINES, VOYAGE_LINES
from jcap_xl.results.layout_types import LEFT, Figure, ResultSheet, ResultTable, Style, columns
from jcap_xl.results.voyages import WHAT_IFS

TITLE_ROW, CAPTION_ROW, BANNER_ROW, NOTE_ROW = 1, 2, 3, 4

START = "Start"
START_BANNER, START_STATUS, START_NOTE = (9, 3), (10, 3), (11, 3)
START_LABELS = {(9, 2): "Results", (10, 2): "Last run"}

# Hidden working sheets.
STATE, SNAPSHOT, PLANS, CHART_DATA = "JCAP state", "JCAP snapshot", "JCAP plans", "JCAP charts"
WORKING_SHEETS = (STATE, SNAPSHOT, PLANS, CHART_DATA)

_WEEK = {day: day for day in WEEKDAYS}


def _figures(row: int, column: int, *figures: tuple[str, str, Style]) -> tuple[Figure, ...]:
    return tuple(
        Figure(f"JCAP_{name}", label, row + offset, column, style)
        for offset, (name, label, style) in enumerate(figures)
    )


def _money_lines(lines: tuple[str, ...]) -> list[tuple[str, str, Style]]:
    return [(line.title().replace(" ", ""), line, Style.MONEY) for line in lines]


# fmt: off
TILE_ROW, GAIN_ROW, ALERT_ROW, ACCOUNT_ROW, VOLUME_ROW, DECISION_ROW = 5, 7, 8, 9, 22, 29
TILES = {2: "Profit a week ($)", 3: "Revenue ($)", 4: "Costs ($)", 5: "Laden TEU", 6: "Ships", 8: "Plan"}
ACCOUNT = _figures(
    ACCOUNT_ROW + 1, 3,
    *_money_lines(REVENUE_LINES), ("Revenue", "Revenue", Style.MONEY),
    *_money_lines(COST_LINES), ("Costs", "Costs", Style.MONEY), ("Profit", "Profit", Style.MONEY),
)
VOLUMES = _figures(
    VOLUME_ROW + 1, 3,
    ("ContractTEU", "Contract", Style.COUNT), ("SpotTEU", "Spot", Style.COUNT),
    ("EmptyTEU", "Empty", Style.COUNT), ("TotalTEU", "All containers", Style.COUNT),
)
RUN = _figures(
    VOLUME_ROW + 1, 9,
    ("Confidence", "Confidence level ρ", Style.SHARE), ("PlanStatus", "Status", Style.ANY),
    ("Bound", "No plan earns more than ($)", Style.MONEY), ("Gap", "Gap", Style.PRECISE_SHARE),
    ("Seconds", "Time to solve", Style.SECONDS),
)
GAIN = _figures(
    DECISION_ROW + 1, 9,
    ("CurrentProfit", "Profit with today's set-up", Style.MONEY),
    ("GainFromShips", "Gain from ships", Style.MONEY),
    ("GainFromSchedules", "Gain from schedules", Style.MONEY), ("Gain", "Gain over today", Style.MONEY),
)
# Below the total, which must stay where released workbooks have it.
RATES_GAIN = _figures(GAIN[-1].row + 1, 9, ("GainFromRates", "Of which from spot rates", Style.MONEY))
# The account has no room for more lines, so its Sailing line takes in the voyage costs, and these itemise it.
VOYAGE_ROW, SAILING_IN_ALL = RATES_GAIN[-1].row + 2, "Sailing and voyage costs"
VOYAGE = _figures(
    VOYAGE_ROW + 1, 9, *_money_lines(VOYAGE_LINES), ("SailingPerTEU", "Sailing, by the TEU-day", Style.MONEY)
)
# It takes in any further costs too. They follow the voyage costs, in as many rows as there are.
SAILING_AND_OTHER, AS_IN_ACCOUNT = "Sailing and other costs", "In all, as in the account"
DECISIONS = ResultTable(
    columns(Style.NAME, 27, service="Service"),
    columns(Style.ANY, 15, ship_type="Ship type", departure_day="Departs"),
    columns(Style.COUNT, 15, ships="Ships"), columns(Style.SHARE, 15, peak_utilisation="Fullest leg"),
    row=DECISION_ROW,
)
SUMMARY = ResultSheet(
    "Summary", "Summary of the weekly plan",
    "What the week earns, and the ship type and departure day of each service.", (DECISIONS,),
    {
        **{(TILE_ROW, column): label for column, label in TILES.items()},
        **{(figure.row, figure.column - 1): figure.label for figure in ACCOUNT + VOLUMES + RUN},
        (ACCOUNT_ROW, 2): "From revenue to profit", (ACCOUNT_ROW, 3): "$ a week",
        (VOLUME_ROW, 2): "TEU a week", (VOLUME_ROW, 3): "Carried", (VOLUME_ROW, 4): "Offered",
        (VOLUME_ROW, 5): "Left behind", (VOLUME_ROW, 6): "Share carried", (VOLUME_ROW, 8): "This run",
    },
    least_width=9,
)
# Invisible markers in column A, which locate unlabelled rows after others are inserted.
SUMMARY_ROW_MARKS = {
    (row, 1): f"row {row}"
    for row in (
        *range(TILE_ROW + 1, ACCOUNT_ROW),
        *(each.row for each in ACCOUNT if each.label in ("Revenue", "Sailing")),
        *range(DECISION_ROW + 1, VOYAGE[-1].row + 2),
    )
}
KEY_FIGURES = {
    figure.name: (SUMMARY.name, figure.row, figure.column)
    for figure in ACCOUNT + VOLUMES + RUN + GAIN + RATES_GAIN + VOYAGE
}

BRIDGE_ROW, BRIDGE_END_ROW, BRIDGE_CHART_COLUMN = 9, 18, 4
BASELINE_TILES = "Profit a week ($)", "Revenue ($)", "Costs ($)", "Laden TEU", "Route known", "Actuals"
BASELINE = ResultSheet(
    "Baseline", "The week as sailed",
    "The average week with today's ships and the cargo on its real routes, against the actuals and the plan.",
    labels={(TILE_ROW, column): label for column, label in enumerate(BASELINE_TILES, LEFT)},
    optional=True, least_width=8,
)
BASELINE_DETAILS = ResultSheet(
    "Baseline details", "The week as sailed, in detail",
    "Each service and leg in an average week, and whatever the Baseline sheet has no room for.",
    optional=True, least_width=BASELINE.width,
)

SERVICE_ALERT_ROW = 5
SERVICE_RESULTS = ResultTable(
    columns(Style.NAME, 22, service="Service"), columns(Style.NAME, 13, ship_type="Ship type"),
    columns(Style.COUNT, 6, ships="Ships"), columns(Style.SHARE, 7, utilisation="Slots used"),
    columns(Style.MONEY, 11.5, Profit="Profit", Revenue="Revenue"),
    columns(Style.MONEY, 10.5, **{line: line for line in COST_LINES[:4]}, Ships="Ship costs"),
    voyage=(
        columns(Style.MONEY, 10.5, **{line: line for line in VOYAGE_LINES}),
        columns(Style.TENTHS, 7.5, speed="Speed (knots)"),
        columns(Style.COUNT, 8.5, fuel_tonnes="Fuel (tonnes)", co2_tonnes="CO₂ (tonnes)"),
        columns(Style.SIGNED, 11, **WHAT_IFS), columns(Style.TEXT, 48, note="Note"),
    ),
    row=7,
)
SERVICE_PROFIT = ResultSheet(
    "Service profit", "Profit of each service",
    "What each service earns in a week, and how that adds up to the Summary.", (SERVICE_RESULTS,),
    {
        (6, SERVICE_RESULTS.column_of("Profit")): "Its own profit and loss ($ a week)",
        (6, SERVICE_RESULTS.column_of("Speed (knots)")): "Speed, and a week's fuel",
        (6, SERVICE_RESULTS.column_of("One ship more")):
            "Change in the network's profit ($ a week), other services fixed",
    },
)

CALLS = ResultTable(
    columns(Style.NAME, 20, service="Service"), columns(Style.CENTRED, 6, call="Call"),
    columns(Style.NAME, 16, port="Port"), columns(Style.CENTRED, 9, arrival="Arrives", departure="Departs"),
    columns(Style.CENTRED, 10, arrival_day="Arrival day", departure_day="Departure day"),
    columns(Style.CENTRED, 9, **_WEEK),
)
SCHEDULE = ResultSheet(
    "Schedule", "Schedule",
    "Every call, every week. Arrival day and departure day count from the departure at the first call.",
    (CALLS,),
)

LEGS = ResultTable(
    columns(Style.NAME, 20, service="Service"), columns(Style.NAME, 17, ship_type="Ship type"),
    columns(Style.COUNT, 7, ships="Ships"), columns(Style.CENTRED, 7, call="Leg"),
    columns(Style.NAME, 15, from_port="From", to_port="To"),
    columns(Style.COUNT, 10, contract="Contract", spot="Spot", empty="Empty"),
    columns(Style.COUNT, 10, load="Load", capacity="Capacity"),
    columns(Style.SHARE, 14, utilisation="Slots used"), columns(Style.CENTRED, 7, full="Full"),
    voyage=(
        columns(Style.COUNT, 9, miles="Miles"),
        columns(Style.NAME, 12, miles_from="Miles from", canals="Canals"),
        columns(Style.TENTHS, 11.5, sailing_days="Days at sea"), columns(Style.TENTHS, 8, speed="Knots"),
        columns(Style.COUNT, 11, tonnes="Tonnes", tonne_limit="Tonne limit"),
        columns(Style.SHARE, 12.5, tonne_share="Tonnes used"),
        columns(Style.TENTHS, 10, plugs="Plugs", plug_limit="Plug limit"),
        columns(Style.SHARE, 11, plug_share="Plugs used"), columns(Style.NAME, 10, tightest="Tightest"),
    ),
    row=21,
)
CAPACITY = ResultSheet(
    "Capacity", "Capacity", "The ships on each service, and the TEU on board on each leg.", (LEGS,)
)

MAP_NOTE = (5, LEFT)
MAP = ResultSheet(
    "Map", "Map", "Each service along its sea route, with its full legs marked.", least_width=LEFT
)

PATHS = ResultTable(
    columns(Style.NAME, 12, origin="Origin", destination="Destination"),
    columns(Style.NAME, 9.5, kind="Cargo"), columns(Style.NAME, 50, path="Path"),
    columns(Style.COUNT, 6.5, **_WEEK), columns(Style.COUNT, 9.5, teu="Week"),
    columns(Style.DAYS, 8.5, least_wait="At origin, least", most_wait="At origin, most"),
    columns(Style.DAYS, 8.5, transshipment_wait="Between ships", fastest="Fastest", slowest="Slowest"),
    columns(Style.RATE, 10, unit_cost="Cost ($/TEU)"), columns(Style.MONEY, 13, margin="Margin ($)"),
)
ALLOCATION = ResultSheet(
    "Allocation", "Cargo allocation (the paper's Table 6)",
    "The path of every container. Waits and transit times vary with the day of collection.", (PATHS,),
    {
        (5, PATHS.column_of("Mon")): "TEU by day of collection",
        (5, PATHS.column_of("At origin, least")): "Days waited",
        (5, PATHS.column_of("Fastest")): "Transit days",
    },
)

LANE_RESULTS = ResultTable(
    columns(Style.NAME, 14, origin="Origin", destination="Destination"),
    columns(Style.COUNT, 11, contract_offered="Contract offered", contract_carried="Contract carried"),
    columns(Style.COUNT, 11, contract_shortfall="Contract shortfall"),
    columns(Style.COUNT, 9.5, spot_offered="Spot offered", spot_carried="Spot carried"),
    columns(Style.COUNT, 9.5, spot_rejected="Spot rejected"),
    columns(Style.MONEY, 14, revenue="Revenue ($)", cost="Cost ($)", margin="Margin ($)"),
    columns(Style.MONEY, 11, unit_margin="Margin ($/TEU)"), columns(Style.NAME, 26, note="Note"),
)
ADVISED_RATES = ResultTable(
    voyage=(
        columns(Style.NAME, 14, origin="Origin", destination="Destination"),
        columns(Style.RATE, 11, typed_spot_rate="Typed rate ($/TEU)", spot_rate="Advised rate ($/TEU)"),
        columns(Style.CHANGE, 9, change="Change"),
        columns(Style.COUNT, 12, typed_spot_offered="Offered at typed rate"),
        columns(Style.COUNT, 12, spot_offered="Offered at advised rate"),
        columns(Style.COUNT, 9.5, spot_carried="Spot carried"),
        columns(Style.SIGNED, 13, gain="Gain from repricing ($)"), columns(Style.NAME, 22, note="Note"),
    ),
    column=LANE_RESULTS.last_column + 2,
)
LANES = ResultSheet(
    "Lanes", "Lanes",
    "TEU and money a week. Spot offered is what can be counted on at ρ. Margin is before ships and empties.",
    (LANE_RESULTS, ADVISED_RATES), {(5, LEFT): "All lanes"},
)

BALANCES = ResultTable(
    columns(Style.NAME, 15, port="Port"),
    columns(Style.COUNT, 10, laden_in="Laden in", laden_out="Laden out"),
    columns(Style.SIGNED, 10, surplus="Surplus"),
    columns(Style.COUNT, 12, empties_in="Empties in", empties_out="Empties out"),
)
MOVES = ResultTable(
    columns(Style.NAME, 13, origin="From", destination="To"), columns(Style.COUNT, 8, teu="TEU"),
    columns(Style.RATE, 10, unit_cost="Cost ($/TEU)"), columns(Style.MONEY, 12, cost="Cost ($)"),
    columns(Style.NAME, 50, path="Path"),
    column=BALANCES.last_column + 2,
)
EMPTIES = ResultSheet(
    "Empties", "Empty containers",
    "TEU a week. A port that receives more laden boxes than it sends has a surplus of empties.",
    (BALANCES, MOVES), {(5, LEFT): "Ports", (5, MOVES.column): "Moves"},
)

# On sheets of stacked tables, column B is narrow, and headings and sentences run on from it across the sheet.
STACK_LABEL_COLUMN = 3
SWEEP_TABLE_ROW = 20
# These run down the sheet, with a column for each level.
SWEEP_LEVELS = {
    **columns(Style.SHARE, 0, confidence="Confidence level ρ"),
    **columns(Style.MONEY, 0, profit="Profit a week ($)"),
    **columns(Style.COUNT, 0, spot_offered="Spot TEU offered", spot_carried="Spot TEU carried"),
    **columns(Style.ANY, 0, status="Status"), **columns(Style.PRECISE_SHARE, 0, gap="Gap"),
}
SWEEP_LEVEL_STYLES = {row.header: row.style for row in SWEEP_LEVELS.values()}
# How many columns lie between a flow at the low level and the same flow at the high one.
SWEEP_FLOW_OFFSET = (2, 1)
SWEEP = ResultSheet(
    "Sweep", "Sweep of the confidence level ρ",
    "A higher ρ counts on less spot cargo: the plan earns less, and is surer to earn it.",
    labels={
        (5, LEFT): "Profit and spot cargo against ρ (the paper's Fig. 3)",
        (SWEEP_TABLE_ROW - 1, LEFT): "Decisions at each level, with changes marked (the paper's Table 7)",
    },
    optional=True, least_width=128,
)
PARTNERS = ResultSheet(
    "Partners", "Slot deals, feeders and ships",
    "The slots to buy and sell, the feeders to use, and the ships that we need.",
    optional=True, least_width=STACK_LABEL_COLUMN + 9,
)
BOXES = ResultSheet(
    "Boxes", "Boxes, leases and port moves",
    "Empties balance for each box type by itself. The Empties sheet has their paths.",
    optional=True, least_width=STACK_LABEL_COLUMN + 11,
)
TENDERS = ResultSheet(
    "Tenders", "Tenders", "All of a customer's tender rows are taken or declined together.",
    optional=True, least_width=STACK_LABEL_COLUMN + 8,
)
COMPARE = ResultSheet(
    "Compare", "Comparison of two plans",
    "The change in each line of profit, then the decisions and inputs that differ.",
    optional=True, least_width=7,
)
IMPORT_TEXT_WIDTH = 125
IMPORT = ResultSheet(
    "Import", "Import", "What the files gave, where every row and TEU went, and what is left for you to do.",
    optional=True, least_width=6,
)

RISKS = ResultTable(
    columns(Style.SHARE, 12, confidence="Confidence level ρ"),
    columns(Style.MONEY, 15, planned="Planned profit ($)", mean="Mean profit ($)"),
    columns(Style.MONEY, 11, standard_error="Standard error ($)"),
    columns(Style.MONEY, 15, p5="5th percentile ($)", p95="95th percentile ($)"),
    columns(Style.SHARE, 14.5, chance_short="Chance of less than planned"),
    columns(Style.SHARE, 7, utilisation="Slots used"),
    columns(Style.COUNT, 11.5, weeks="Weeks simulated"), columns(Style.ANY, 7, seed="Seed"),
    columns(Style.MONEY, 13.5, worst_tenth="Wary worst tenth ($)", hopeful_mean="Hopeful mean ($)"),
    columns(Style.MONEY, 15.5, hopeful_worst_tenth="Hopeful worst tenth ($)"),
    row=21,
)
RISK_TREND_COLUMN = 7
RISK = ResultSheet(
    "Risk", "Risk",
    "Weeks of random spot demand. A wary week books no more of it than the plan. A hopeful week, in the last "
    "two columns, carries the best part of all that turns up, as if known in advance.",
    (RISKS,), {(5, RISK_TREND_COLUMN): "The price of caution: profit against ρ"}, optional=True,
)

SETUPS_HEADLINE_ROW, SETUPS_TABLE_ROW, SETUPS_PLAN_NUMBER = 5, 22, (2, 1)
# These run down the sheet, with a column for each set-up.
SETUP_FIGURES = {
    **columns(Style.ANY, 0, number="Set-up", label="Known as"),
    **columns(Style.MONEY, 0, mean="Mean profit a week ($)"),
    **columns(Style.SIGNED, 0, mean_lead="    against the plan's"),
    **columns(Style.MARGIN, 0, mean_margin="    what chance could explain"),
    **columns(Style.MONEY, 0, worst_tenth="Mean of the worst tenth of weeks ($)"),
    **columns(Style.SIGNED, 0, worst_tenth_lead="    against the plan's"),
    **columns(Style.MARGIN, 0, worst_tenth_margin="    what chance could explain"),
    **columns(Style.COUNT, 0, changes="Services run otherwise than planned"),
}
SETUPS = ResultSheet(
    "Set-ups", "Which set-up?",
    "Ships and weekdays for an uncertain market, from the best on average to the best in bad weeks.",
    labels={(SETUPS_TABLE_ROW - 1, LEFT): "The short list"}, optional=True, least_width=10,
)

IMPROVE_HEADLINE_ROW, IMPROVE_TEXT_WIDTH = 5, 78
CHANGES = ResultTable(
    columns(Style.CENTRED, 6, change="No."), columns(Style.NAME, 76, description="Change"),
    columns(Style.SIGNED, 15, gain="Gain ($ a week)"),
    columns(Style.COUNT, 9, teu_won="TEU won", teu_lost="TEU lost"),
    columns(Style.SIGNED, 12, revenue="Revenue", fuel="Fuel", hire="Hire", ports="Ports", handling="Handling",
            other="Other"),
    columns(Style.SIGNED, 7, ships="Ships"),
    row=10,
)
IMPROVE_FIGURES = _figures(
    IMPROVE_HEADLINE_ROW + 1, CHANGES.column_of("Gain ($ a week)"),
    ("Before", "Profit a week before, with the best plan found for the rotations as typed ($)", Style.MONEY),
    ("After", "Profit a week after all the changes ($)", Style.MONEY), ("Gain", "Gain ($)", Style.SIGNED),
)
IMPROVE = ResultSheet(
    "Improve", "Better rotations",
    "Changes to the network itself. They are proposals: the inputs and the plan stay as they are until you "
    "adopt them.",
    (CHANGES,), {(figure.row, figure.column - 1): figure.label for figure in IMPROVE_FIGURES}, optional=True,
)

LANE_PRICES = ResultTable(
    columns(Style.NAME, 12, origin="Origin", destination="Destination"),
    columns(Style.RATE, 13, spot_rate="Spot rate", lowest_spot_rate="Lowest worth accepting"),
    columns(Style.COUNT, 10, spot_rejected="Spot TEU rejected"), columns(Style.NAME, 11, reason="Why"),
)
LEG_PRICES = ResultTable(
    columns(Style.NAME, 15, service="Service"), columns(Style.CENTRED, 5, call="Leg"),
    columns(Style.NAME, 10, from_port="From", to_port="To"),
    columns(Style.COUNT, 9, load="Load", capacity="Capacity"),
    columns(Style.RATE, 10, slot_value="One more slot"),
    column=LANE_PRICES.last_column + 2,
)
PORT_PRICES = ResultTable(
    columns(Style.NAME, 11, port="Port"), columns(Style.RATE, 11, empty_value="One empty box"),
    column=LEG_PRICES.last_column + 2,
)
PRICES = ResultSheet(
    "Prices", "What a slot is worth",
    "$ a TEU, with ships and weekdays fixed. The lowest rate counts displaced cargo and the empty's return.",
    (LANE_PRICES, LEG_PRICES, PORT_PRICES),
    {(5, LEFT): "Lanes", (5, LEG_PRICES.column): "Legs", (5, PORT_PRICES.column): "Ports"}, optional=True,
)
# The tables of Prices have no room to grow, so a case with kinds of cargo is shown this sheet in its place.
FLOORS = ResultTable(
    columns(Style.NAME, 12, origin="Origin", destination="Destination"),
    columns(Style.NAME, 8, box_type="Box type"), columns(Style.NAME, 14, customer="Customer"),
    columns(Style.RATE, 10, spot_rate="Spot rate ($/TEU)", lowest_spot_rate="Floor ($/TEU)"),
    columns(Style.RATE, 10, lowest_rate_per_box="Floor ($/box)"),
    columns(Style.COUNT, 9.5, spot_rejected="Spot TEU rejected"), columns(Style.NAME, 21, reason="Why"),
)
ROOM_PRICES = ResultTable(
    columns(Style.NAME, 15, service="Service"), columns(Style.CENTRED, 5, call="Leg"),
    columns(Style.NAME, 10, from_port="From", to_port="To"),
    columns(Style.RATE, 10, slot_value="One more slot", tonne_value="One more tonne"),
    columns(Style.RATE, 10, plug_value="One more plug"),
    column=FLOORS.last_column + 2,
)
EMPTY_PRICES = ResultTable(
    columns(Style.NAME, 11, port="Port"), columns(Style.NAME, 8, box_type="Box type"),
    columns(Style.RATE, 9, empty_value="Empty ($/TEU)", box_value="Empty ($/box)"),
    column=ROOM_PRICES.last_column + 2,
)
CARGO_PRICES = ResultSheet(
    "Cargo prices", "What to quote, and what a slot, tonne or plug is worth",
    "Ships, weekdays and tenders are fixed. A floor is the lowest rate worth accepting: it counts the "
    "cargo's slot, weight, plug and empty box.",
    (FLOORS, ROOM_PRICES, EMPTY_PRICES),
    {(5, LEFT): "Lanes", (5, ROOM_PRICES.column): "Legs ($)", (5, EMPTY_PRICES.column): "Ports"},
    optional=True,
)

SAVED = ResultTable(
    columns(Style.NAME, 30, name="Scenario"), columns(Style.NAME, 24, case="Case", saved="Saved"),
    columns(Style.SHARE, 9, confidence="ρ"), columns(Style.MONEY, 18, profit="Profit a week ($)"),
    columns(Style.NAME, 13, inputs="Inputs"),
    row=5,
)
SCENARIOS = ResultSheet(
    "Scenarios", "Saved scenarios", "Each holds a plan and all the inputs it was solved from.",
    (SAVED,), optional=True,
)

FINDINGS = ResultTable(
    columns(Style.NAME, 10, kind="Kind"), columns(Style.TEXT, 26, place="Where"),
    columns(Style.LINK, 10, link="Go to"), columns(Style.TEXT, 68, cause="Cause"),
    columns(Style.TEXT, 56, cure="Cure"),
    row=5,
)
CHECKS = ResultSheet(
    "Checks", "Checks", "A problem stands in the way of a plan. A warning is legal, but may be a mistake.",
    (FINDINGS,), optional=True,
)
# fmt: on

PLAN_SHEETS = (SUMMARY, SERVICE_PROFIT, MAP, SCHEDULE, CAPACITY, ALLOCATION, LANES, EMPTIES)
# In the order of their tabs.
RESULT_SHEETS = (
    *PLAN_SHEETS,
    BASELINE,
    BASELINE_DETAILS,
    BOXES,
    TENDERS,
    PARTNERS,
    SWEEP,
    RISK,
    SETUPS,
    IMPROVE,
    PRICES,
    CARGO_PRICES,
    COMPARE,
    SCENARIOS,
    IMPORT,
    CHECKS,
)

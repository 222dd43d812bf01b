"""From TEU a week, by lane or in a grid, to demand from Monday to Friday."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from jcap_model.errors import refusal
from jcap_model.words import percent
from jcap_xl.importing.cargo.demand import RATES, TEU_IN, CargoReader, Demand, answered_number, cargo_columns
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.questions import CONTRACT_SHARE
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.amounts import check_one_currency, without_per_week
from jcap_xl.importing.tables.columns import Body
from jcap_xl.importing.tables.files import ZEROS, RawTable, is_missing
from jcap_xl.inputs.headings.carrier_files import meaning_of
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import BOX, CURRENCY, SCALE, TIME, read_unit

WORKING_WEEK = np.array([0.2] * 5 + [0, 0])


def import_weekly_totals(tables: Sequence[RawTable], ports: Ports, staged: StagedImport) -> None:
    currencies: set[str] = set()
    rows = pd.concat([_read(table, ports, currencies, staged) for table in tables])
    place = tables[0].name
    check_one_currency(currencies, place, staged)
    if rows.empty:
        raise refusal(place, "No lane has a volume.", "Check the file.")
    _check_once_each(rows, staged)
    weeks = rows["week"].nunique()
    if weeks > 1:
        staged.assume(f"Demand is the mean of {weeks} weeks. A lane with no row in a week had 0.")
    share = _contract_share(place, staged)
    demand = Demand(staged, bool(rows[[*RATES, "max_transit_days"]].notna().any(axis=None)))
    for (origin, destination), lane in rows.groupby(["origin", "destination"], sort=False):
        teu = lane["teu"].to_numpy()
        priced = {key: float(teu[lane[key].notna()].sum()) for key in RATES}
        rates = {key: float(lane[key].sum()) / priced[key] if priced[key] else math.nan for key in RATES}
        days = WORKING_WEEK * teu.sum() / weeks
        demand.add(
            {"origin": origin, "destination": destination},
            (days * share).tolist(),
            (days * (1 - share)).tolist(),
            [0] * 7,
            rates | {"max_transit_days": float(lane["max_transit_days"].min())},
        )
    staged.assume(
        f"Volumes are a week's, spread evenly from Monday to Friday, {percent(share)} under contract."
    )
    if share < 1:
        staged.doubt(
            "Totals do not say how spot demand varies. Type its deviations, or ρ will change nothing."
        )


def _read(table: RawTable, ports: Ports, currencies: set[str], staged: StagedImport) -> pd.DataFrame:
    if table.grid:
        body = _unpivoted(table, table.grid.origin_column - 1, staged)
    else:
        for heading in filter(re.compile(r"(?i)\s*(month|quarter|period)\s*$").match, table.headings):
            if staged.answers.given(heading) is None:
                cure = f'Convert them to a week\'s. If they are, use --answer "{heading}=ignore".'
                raise refusal(table.name, f"Its figures seem to be those of a {heading.lower()}.", cure)
        more = ["week"], ["transit"], *([key] for key in RATES)
        body = Body(table, cargo_columns(table, staged, *more), staged)
    body.leave_out_non_data("origin", "destination")
    cargo, columns = CargoReader(body, staged), body.columns
    teu = cargo.teu()
    body.leave_out(~(teu > 0), "No volume")
    origin, destination = cargo.lanes(ports)
    frame = pd.DataFrame({"origin": origin, "destination": destination, "teu": teu, "row": body.row_numbers})
    frame["table"], frame["max_transit_days"] = table.name, np.nan
    frame["week"] = (
        [str(columns["week"].values[code]) for code in columns["week"].codes] if "week" in columns else ""
    )
    for rate in RATES:
        key = next((key for key in (rate, "freight", "rate") if key in columns), None)
        frame[rate] = cargo.freight(key, teu) if key else np.nan
    if transit := columns.get("transit"):
        days = cargo.amounts.read(transit, body.kept)
        unit = cargo.amounts.unit(transit, TIME, "transit")
        frame["max_transit_days"] = days * unit.get(TIME, 1) * unit.get(SCALE, 1)
        staged.assume(f"{transit.place}: the longest that the lane's cargo may take, waits included.")
    currencies |= cargo.amounts.currencies
    staged.tallies.append(body.tally(teu))
    return frame[body.kept]


def _unpivoted(grid: RawTable, side: int, staged: StagedImport) -> Body:
    """A row for each filled cell, numbered as the grid's row. The origins are in the column `side`."""
    rows = list(grid.rows())[grid.top :]
    corner = grid.headings[side]
    titles = [*grid.titles, corner, grid.label]
    stated = [read_unit(without_per_week(title)) for title in titles]
    if any(CURRENCY in each.unit or "/box" in each.unit or {"rate", "rates"} & set(title.lower().split())
           for title, each in zip(titles, stated, strict=True)):  # fmt: skip
        raise refusal(
            grid.name, "This grid seems to hold rates, not volumes.", "Give a row for each lane, with both."
        )
    if any("/time" in each.vague for each in stated):
        raise refusal(grid.name, "Its figures are not those of one week.", "Convert them.")
    cells = [
        (number, [row[side], heading, cell])
        for number, row in enumerate(rows, grid.top + 1)
        for heading, cell in zip(
            [*grid.headings, *[""] * len(row)][side + 1 :], row[side + 1 :], strict=False
        )
        if not is_missing(cell) and as_text(cell).lower() != "x"
        if not ZEROS.issuperset((row[side], heading, cell))
    ]
    is_turned = meaning_of(corner.replace("\\", "/").partition("/")[0]) == "destination"
    side_has, top_has = ("destination", "origin") if is_turned else ("origin", "destination")
    staged.assume(f"{grid.name} is a grid with {side_has}s down the side. Each filled cell counts as a row.")
    units = {each.unit.get(BOX) for each in stated} - {None}
    heading = next((name for name, size in TEU_IN.items() if units == {size}), "Volume")
    lines = [line for _, line in cells]
    table = replace(
        grid, rows=lines.__iter__, top=0, headings=["Side", "Top", heading], sample=[], separator="",
        titles=titles, formats={2: set().union(*grid.formats.values())},
    )  # fmt: skip
    body = Body(table, {side_has: 0, top_has: 1, "volume": 2}, staged)
    body.row_numbers[:] = [number for number, _ in cells]
    return body


def _check_once_each(rows: pd.DataFrame, staged: StagedImport) -> None:
    keys = ["origin", "destination", "week"]
    if not (again := rows[rows.duplicated(keys)]).empty:
        second = again.iloc[0]
        first = rows[(rows[keys] == second[keys]).all(axis=1)].iloc[0]
        text = (
            f"The lane {second['origin']} → {second['destination']} is also in "
            f"{first['table']}, row {first['row']}. "
            "If these are bookings, head their date Cargo ready. "
            "If they are parts of one week, shall they be added up?"
        )
        staged.answers.ask("repeated lanes", f"{second['table']}, row {second['row']}", text, "add")
        staged.assume("Rows of the same lane are added up.")


def _contract_share(place: str, staged: StagedImport) -> float:
    text = "Weekly totals do not tell contract from spot. What share is under contract?"
    answer = staged.answers.ask(CONTRACT_SHARE, place, text, "60%", is_open=True)
    number = answered_number(answer, "The contract share", 100)
    return number / 100 if "%" in answer or number > 1 else number

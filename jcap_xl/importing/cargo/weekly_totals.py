"""From TEU a week, by lane or in a grid, to demand from Monday to Friday."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jcap_model.errors import refusal
from jcap_model.words import listed, percent, shown
from jcap_xl.importing.cargo import grids, marks
from jcap_xl.importing.cargo.box_types import name_boxes
from jcap_xl.importing.cargo.demand import LANE, RATES, DemandSheets, LaneDemand
from jcap_xl.importing.cargo.freight import Freight, freight_columns
from jcap_xl.importing.cargo.labels import LabelTable
from jcap_xl.importing.cargo.routes import per_teu
from jcap_xl.importing.cargo.unread import ask_about_unread
from jcap_xl.importing.cargo.volumes import ENDS, Volumes, by_box_type, volume_columns
from jcap_xl.importing.cargo.weights import WEIGHTS, tonnes_by_row
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.questions import CONTRACT_SHARE, answered_number
from jcap_xl.importing.staging import StagedImport, Total
from jcap_xl.importing.tables.amounts import check_one_currency
from jcap_xl.importing.tables.columns import Body, ask_about, choose
from jcap_xl.importing.tables.contents import is_date, moment_in, numbers_in
from jcap_xl.importing.tables.header import week_columns
from jcap_xl.importing.tables.raw_table import ANSWERED, IGNORE, RawTable
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.headings.carrier_files import words_of
from jcap_xl.inputs.parsers.history import is_summary
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import SCALE, TIME

WORKING_WEEK = np.array([0.2] * 5 + [0, 0])
_LONGER_PERIOD = re.compile(
    r"(?i)(?:jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec|january|february|march|april|q[1-4]|fy)"
    r"(?:\W?\d{2,4})?|20[1-4]\d(?:\W?q[1-4])?"
)


def import_weekly_totals(tables: Sequence[RawTable], ports: Ports, staged: StagedImport) -> None:
    labels, sheets, currencies, place = LabelTable(), DemandSheets(staged), set[str](), tables[0].name
    rows = pd.concat([_read(table, ports, labels, sheets.has_kinds, currencies, staged) for table in tables])
    check_one_currency(currencies, place, staged)
    week, weeks = pd.factorize(rows["week"])
    rows = rows.assign(week=week)[rows["teu"] > 0]
    if rows.empty:
        raise refusal(place, "No lane has a volume.", "Check the file.")
    rows = _once_each(rows, labels, staged)
    if len(weeks) > 1:
        staged.assume(f"Demand is the mean of {len(weeks)} weeks. A lane with no row in a week had 0.")
    if rows["share"].isna().any():
        share = _contract_share(place, staged)
        staged.assume(f"{percent(share)} of the totals is under contract.")
        rows["share"] = rows["share"].fillna(share)
    rows = by_box_type(rows.rename(columns={"share": "contract"}), labels, ("teu", "tonnes", *RATES))
    rows = sheets.plain_where_on_paper(rows, labels)
    rows["box"] = name_boxes(rows, labels, staged)
    lanes = _lanes(rows, len(weeks), labels)
    sheets.stage(lanes, (), bool(rows[[*RATES, "max_transit_days"]].notna().any(axis=None)))
    _count_totals(rows, len(weeks), staged)
    staged.assume("Volumes are a week's, collected evenly from Monday to Friday.")
    if (rows["contract"] < 1).any() and not (sheets.has_kinds and len(weeks) > 1):
        staged.doubt(
            "Totals do not say how spot demand varies. Type its deviations, or ρ will change nothing."
        )


def _count_totals(rows: pd.DataFrame, weeks: int, staged: StagedImport) -> None:
    teu, share = rows["teu"], rows["contract"]
    staged.count(Total.TEU, teu.sum() / weeks)
    if rows["tonnes"].notna().any():
        staged.count(Total.TONNES, rows["tonnes"].sum() / weeks)
    if rows[list(RATES)].notna().any(axis=None):
        revenue = (rows["contract_rate"] * share).sum() + (rows["spot_rate"] * (1 - share)).sum()
        staged.count(Total.REVENUE, revenue / weeks)
    staged.count(Total.CONTRACT_SHARE, 100 * (teu * share).sum() / teu.sum())


def _lanes(rows: pd.DataFrame, weeks: int, labels: LabelTable) -> list[LaneDemand]:
    grouped = rows.groupby(list(LANE), sort=False)
    lane, count = grouped.ngroup().to_numpy(), grouped.ngroups
    contract, spot = (
        np.bincount(lane * weeks + rows["week"], rows["teu"] * share, count * weeks).reshape(count, weeks, 1)
        * WORKING_WEEK
        for share in (rows["contract"], 1 - rows["contract"])
    )
    figures = {key: per_teu(rows, key, lane, count) for key in RATES}
    figures["tonnes_per_teu"] = per_teu(rows, "tonnes", lane, count)
    figures["max_transit_days"] = grouped["max_transit_days"].min().to_numpy()
    return [
        LaneDemand(
            tuple(map(labels.__getitem__, key)), contract[at], spot[at],
            {name: float(values[at]) for name, values in figures.items()},
        )
        for at, key in enumerate(grouped.size().index)
    ]  # fmt: skip


def _read(
    table: RawTable,
    ports: Ports,
    labels: LabelTable,
    has_kinds: bool,
    currencies: set[str],
    staged: StagedImport,
) -> pd.DataFrame:
    """A row for each of the table's, with those of no volume too, as their weeks count."""
    body = _body(table, has_kinds, staged)
    columns = body.columns
    # A pivot table names each origin or week once, beside the first of its rows.
    for key in columns.keys() & {"origin", "week", "year"}:
        is_unnamed = columns[key].where(lambda cell: cell is None or cell == "")
        named, numbers = columns[key].codes[~is_unnamed], body.row_numbers[~is_unnamed]
        if not ((np.diff(named) == 0) & (np.diff(numbers) != 0)).any():
            body.fill_down(is_unnamed & ~columns["destination"].where(is_missing), [key])
    body.leave_out_non_data(*ENDS)
    for key in ("week", "year", "equipment", "contract_type"):
        if key in columns:
            body.leave_out(columns[key].where(is_summary), "A total")
    if "week" in columns:
        body.leave_out(columns["week"].where(is_missing), "No week")
    is_data = body.kept
    marks.leave_out_cancelled(body, staged)
    body.leave_out(marks.empties(body, staged), "An empty box, which is no demand")
    volumes = Volumes(body, is_data, labels, staged)
    body.leave_out(~(volumes.teu > 0), "A volume of 0")
    frame = pd.DataFrame(dict(zip(ENDS, volumes.lanes(ports), strict=True)))
    body.leave_out((frame["origin"] == frame["destination"]).to_numpy(), "From a port to itself")
    is_contract = marks.contracts(body, body.kept, staged)
    frame = frame.assign(
        teu=np.where(body.kept, volumes.teu, 0), table=table.name, row=body.row_numbers, week=_weeks(body),
        kind=columns["equipment"].codes if "equipment" in columns else 0, customer=0, max_transit_days=np.nan,
        mix=volumes.mixes() if has_kinds else 0, tonnes=tonnes_by_row(volumes, body.kept, staged),
        share=np.nan if is_contract is None else is_contract.astype(float),
    )  # fmt: skip
    for rate, other_share in zip(RATES, (0, 1), strict=True):
        money = next((key for key in (rate, "freight", "rate") if key in columns), None)
        frame[rate] = Freight(volumes, staged).by_row(money) if money else np.nan
        frame.loc[frame["share"] == other_share, rate] = np.nan
    if transit := columns.get("transit"):
        days = volumes.amounts.read(transit, body.kept)
        unit = volumes.amounts.unit(transit, TIME, "transit")
        frame["max_transit_days"] = days * unit.get(TIME, 1) * unit.get(SCALE, 1)
        staged.assume(f"{transit.place}: the longest that the lane's cargo may take, waits included.")
    currencies |= volumes.amounts.currencies
    staged.tallies.append(body.tally(volumes.teu))
    return frame[is_data]


def _body(table: RawTable, has_kinds: bool, staged: StagedImport) -> Body:
    if table.grid:
        return grids.by_cell(table, table.grid.origin_column - 1, staged)
    numbers = None
    if weeks := week_columns(table) or _added_up_weeks(table, staged):
        table, numbers = grids.by_week(table, weeks)
    _check_is_weekly(table, staged)
    ask_about_unread(table, staged)
    wanted = [
        ["week"],
        ["year"],
        ["transit"],
        *([key] for key in RATES),
        *marks.MARKS,
        *[WEIGHTS] * has_kinds,
    ]
    chosen = choose(table, wanted, staged) | volume_columns(table, staged) | freight_columns(table, staged)
    body = Body(table, chosen, staged)
    if numbers is not None:
        body.row_numbers[:] = numbers
    return body


def _added_up_weeks(table: RawTable, staged: StagedImport) -> list[int]:
    """The unread columns whose sum is the volume, if the analyst says that they are weeks."""
    parts = {at: found for at in table.unread() if (found := numbers_in(table, at)) is not None}
    totals = [numbers_in(table, at) for at in table.holding("teu", "ffe", "volume")]
    if len(parts) < 2 or not any(
        total is not None and np.allclose(np.nansum([*parts.values()], 0), np.nan_to_num(total))
        for total in totals
    ):
        return []
    headings = listed([shown(table.headings[at]) for at in parts])
    if not any(_LONGER_PERIOD.fullmatch(table.headings[at]) for at in parts):
        text = f"Its volume is the sum of {headings}. Are those weeks, or parts of one week?"
        if staged.answers.ask("columns", table.name, text, "weeks", "parts") == "weeks":
            return list(parts)
        for at in parts:
            table.meanings[at] = IGNORE, ANSWERED
    return []


def _check_is_weekly(table: RawTable, staged: StagedImport) -> None:
    volumes = [table.headings[at] for at in table.holding("teu", "ffe", "volume", "quantity")]
    if "week" in table.has or any("week" in words_of(heading) for heading in volumes):
        return
    periods = table.holding("period", "year")
    for heading in filter(re.compile(r"\b20[1-4]\d\b").search, volumes):
        raise refusal(
            table.name, f"{shown(heading)} seems to be a year's figures.", "Give a week's, headed TEU a week."
        )
    for at in table.unread():
        texts = [as_text(cell) for cell in table.values(at)]
        if _LONGER_PERIOD.fullmatch(table.headings[at]) or all(map(_LONGER_PERIOD.fullmatch, texts)):
            periods.append(at)
        elif "week" not in table.has and _numbers_weeks(table, at):
            ask_about(table, at, "Does it number the weeks?", ["week"], staged)
    for at in periods if "week" not in table.has else ():
        heading = table.headings[at]
        period = (
            heading.lower()
            if heading.lower() in ("year", "quarter", "month")
            else f"longer period, by {shown(heading)}"
        )
        cure = f'Convert them to a week\'s. If they are, use --answer "{heading}=ignore".'
        raise refusal(table.name, f"Its figures seem to be those of a {period}.", cure)


def _numbers_weeks(table: RawTable, at: int) -> bool:
    """Whether it holds small numbers that tell apart the rows of a lane."""
    ends = [table.cells(table.holding(end)[0]) for end in ENDS]
    is_small = all(re.fullmatch(r"(20\d\d\W?)?[0-5]?\d", as_text(cell)) for cell in table.values(at))
    return is_small and len(set(zip(*ends, table.cells(at), strict=True))) > len(set(zip(*ends, strict=True)))


def _weeks(body: Body) -> Any:
    """One label for each spelling of a week: 9, 09 and W9 are the same."""

    def label(cell: Any) -> str:
        if is_date(cell) and (moment := moment_in(cell)):
            return str(moment.day)
        numbers = re.findall(r"\d+", re.sub(r"[.,]0+$", "", as_text(cell)))
        return " ".join(str(int(number)) for number in numbers) or as_text(cell).casefold()

    if "week" not in body.columns:
        return ""
    parts = [
        body.columns[key].read(label, np.ones_like(body.kept), object)
        for key in ("year", "week")
        if key in body.columns
    ]
    return [" ".join(each) for each in zip(*parts, strict=True)]


def _once_each(rows: pd.DataFrame, labels: LabelTable, staged: StagedImport) -> pd.DataFrame:
    keys = [*ENDS, "week", "kind", "share"]
    group = rows.groupby(keys, dropna=False).ngroup().to_numpy()
    if not (again := pd.Index(group).duplicated()).any():
        return rows
    second = rows[again].iloc[0]
    first = rows[group == group[again][0]].iloc[0]
    text = (
        f"The lane {labels[second['origin']]} → {labels[second['destination']]} is also in "
        f"{first['table']}, row {first['row']}. If these are bookings, head their date Cargo ready. "
        "Otherwise, are they parts of one week, to add, or several weeks, whose mean counts?"
    )
    if (
        staged.answers.ask("repeated lanes", f"{second['table']}, row {second['row']}", text, "add", "mean")
        == "add"
    ):
        staged.assume("Rows of the same lane are added up.")
        return rows
    staged.assume("A lane has the mean of its rows.")
    return rows.assign(**{key: rows[key] / np.bincount(group)[group] for key in ("teu", "tonnes", *RATES)})


def _contract_share(place: str, staged: StagedImport) -> float:
    text = "Weekly totals do not tell contract from spot. What share is under contract?"
    answer = staged.answers.ask(CONTRACT_SHARE, place, text, "60%", is_open=True)
    number = answered_number(answer, "The contract share", 100)
    return number / 100 if "%" in answer or number > 1 else number

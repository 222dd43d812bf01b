"""From a row for each booking, box, charge, version or leg to the average week."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from jcap_model.errors import refusal
from jcap_model.words import counted
from jcap_xl.importing.cargo.box_types import name_boxes
from jcap_xl.importing.cargo.demand import LANE, RATES, DemandSheets, LaneDemand
from jcap_xl.importing.cargo.extract import CONTRACT, EMPTY, KINDS, Extract
from jcap_xl.importing.cargo.labels import LabelTable
from jcap_xl.importing.cargo.overlaps import leave_out_overlaps
from jcap_xl.importing.cargo.routes import per_teu, stage_as_sailed
from jcap_xl.importing.cargo.volumes import by_box_type
from jcap_xl.importing.cargo.weeks import as_date, whole_weeks
from jcap_xl.importing.cargo.weights import weight_classes
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.staging import StagedImport, Total
from jcap_xl.importing.tables.amounts import check_one_currency
from jcap_xl.importing.tables.raw_table import RawTable
from jcap_xl.inputs.contents import MOST_ROWS


def import_bookings(tables: Sequence[RawTable], ports: Ports, staged: StagedImport) -> None:
    labels, sheets, place = LabelTable(), DemandSheets(staged), tables[0].name
    extracts = [Extract(table, ports, labels, sheets.has_kinds, staged) for table in tables]
    check_one_currency({each for extract in extracts for each in extract.currencies}, place, staged)
    staged.progress("adding up the weeks")
    leave_out_overlaps(extracts, staged)
    weeks = whole_weeks(np.unique(np.concatenate([extract.days for extract in extracts])), place, staged)
    has_freight = any(extract.has_freight for extract in extracts)
    rows = pd.concat([_within(extracts.pop(0), weeks, staged) for _ in tables], ignore_index=True)
    if not (rows["kind"] != EMPTY).any():
        reasons = (each for tally in staged.tallies[-len(tables) :] for each in tally.left_out)
        why = max(reasons, key=lambda each: each.rows).why
        raise refusal(place, f"Every row was left out. The commonest reason: {why}.", "Check the file.")
    rows = sheets.plain_where_on_paper(by_box_type(rows, labels, ("teu", "freight", "tonnes")), labels)
    rows["box"] = name_boxes(rows, labels, staged)
    if sheets.has_kinds and not rows["customer"].any() and rows["tonnes"].notna().any():
        lane = rows.groupby([*LANE, rows["kind"] == EMPTY]).ngroup().to_numpy()
        rows["customer"] = weight_classes(rows, lane, len(weeks), labels)
    _stage_routes(rows, len(weeks), sheets.has_kinds, labels, staged)
    rows = rows[rows["kind"] != EMPTY] if (rows["kind"] == EMPTY).any() else rows
    _count_totals(rows, len(weeks), has_freight, staged)
    lanes = _lanes(rows, len(weeks), labels, place)
    sheets.stage(lanes, [as_date(7 * week + 1) for week in weeks], has_freight)
    staged.assume("A lane with no booking on a day had 0. A rate is the freight over the TEU.")


def _within(extract: Extract, weeks: np.ndarray, staged: StagedImport) -> pd.DataFrame:
    """Tally the table, and return its rows within these weeks."""
    body, frame = extract.body, extract.frame
    week, weekday = np.divmod(frame.pop("day").to_numpy(int) - 1, 7)
    body.leave_out(frame.index[~np.isin(week, weeks)].to_numpy(), "In a week that is only partly covered")
    frame = frame.assign(week=np.searchsorted(weeks, week).astype(np.int16), weekday=weekday.astype(np.int8))
    frame = frame[body.kept[frame.index]]
    body.leave_out(frame.index[frame["kind"] == EMPTY].to_numpy(), "An empty box, which is no demand")
    staged.tallies.append(body.tally(extract.teu))
    return frame


def _stage_routes(
    rows: pd.DataFrame, weeks: int, has_kinds: bool, labels: LabelTable, staged: StagedImport
) -> None:
    """Bookings that name no route replace none that was typed, and add no sheet beside the paper's."""
    typed = any(row["teu"] is None for row in staged.workbook.get("as_sailed", ()))
    if rows["services"].any() or rows["via"].any() or (has_kinds and not typed):
        stage_as_sailed(rows, KINDS, weeks, labels, staged)
    elif staged.workbook.get("as_sailed") and not typed:
        staged.tables["as_sailed"] = []


def _count_totals(rows: pd.DataFrame, weeks: int, has_freight: bool, staged: StagedImport) -> None:
    teu, freight = rows["teu"], rows["freight"]
    staged.count(Total.TEU, teu.sum() / weeks)
    if rows["tonnes"].notna().any():
        staged.count(Total.TONNES, rows["tonnes"].sum() / weeks)
    if has_freight:
        staged.count(Total.REVENUE, freight.sum() / weeks)
    staged.count(Total.CONTRACT_SHARE, 100 * teu[rows["kind"] == CONTRACT].sum() / teu.sum())
    if has_freight and (unpriced := int(freight.isna().sum())):
        staged.doubt(f"The rates leave out {counted(unpriced, 'row')} with no freight. Their TEU count.")
    if free := int((freight <= 0).sum()):
        staged.doubt(
            f"A freight of 0, in {counted(free, 'row')}, lowers the rates. Blank it if it is not known."
        )


def _lanes(rows: pd.DataFrame, weeks: int, labels: LabelTable, place: str) -> list[LaneDemand]:
    grouped = rows.groupby(list(LANE))
    lane, count = grouped.ngroup().to_numpy(), grouped.ngroups
    if count * weeks > MOST_ROWS["history"]:
        cause = (
            f"{count:,} lanes for {weeks:,} weeks are more than the {MOST_ROWS['history']:,} rows of "
            "Spot history."
        )
        raise refusal(place, cause, "Take fewer weeks, or one trade at a time.")
    kind = 2 * lane + rows["kind"].to_numpy()
    day = (kind * weeks + rows["week"].to_numpy()) * 7 + rows["weekday"].to_numpy()
    volumes = np.bincount(day, rows["teu"], 2 * count * weeks * 7).reshape(count, 2, weeks, 7)
    rates = per_teu(rows, "freight", kind, 2 * count).reshape(-1, 2).tolist()
    weights = per_teu(rows, "tonnes", lane, count).tolist()
    keys = grouped.size().index
    lanes = [
        LaneDemand(
            tuple(map(labels.__getitem__, key)), contract, spot,
            dict(zip(RATES, rate, strict=True)) | {"tonnes_per_teu": weight},
        )
        for key, (contract, spot), rate, weight in zip(keys, volumes, rates, weights, strict=True)
    ]  # fmt: skip
    return sorted(lanes, key=lambda each: [name or "" for name in each.key])

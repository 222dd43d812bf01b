"""From a row for each booking or box to contract demand, spot history and rates."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from jcap_model.errors import refusal
from jcap_model.words import counted, shown
from jcap_xl.importing.cargo import vocabulary
from jcap_xl.importing.cargo.demand import RATES, CargoReader, Demand, by_day, cargo_columns
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.amounts import check_one_currency
from jcap_xl.importing.tables.columns import Body, RawColumn, ask_about_unknown_columns, is_missing, sample_of
from jcap_xl.importing.tables.dates import date_order, read_schedule_time
from jcap_xl.importing.tables.files import RawTable
from jcap_xl.inputs.contents import MOST_ROWS
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import NO, as_text

DATES = ("date", "departure", "departure_day", "departure_time", "booked_on")
# So many weeks in a row with no booking more likely mean missing data than no demand.
LONG_GAP = 3
COUNT, LEAVE_OUT = "count", "leave out"
_HINTS = {
    "status": "status|cancel",
    "contract": r"contra[ct]|agreement|vertrag|kontrakt|\bspot\b",
    "quantity": r"quantity|\bcount\b|containers|boxes|units|pieces|pcs",
    "freight": "freight|revenue",
}


def import_bookings(tables: Sequence[RawTable], ports: Ports, staged: StagedImport) -> None:
    extracts: list[_Extract] = []
    for table in tables:
        extracts.append(_Extract(table, extracts, ports, staged))
    place = tables[0].name
    check_one_currency({each for extract in extracts for each in extract.currencies}, place, staged)
    staged.progress("adding up the weeks")
    days = [np.unique(extract.day[~np.isnan(extract.day)]).astype(int) for extract in extracts]
    weeks = _whole_weeks(np.unique(np.concatenate(days)), place, staged)
    for a, b in combinations(filter(len, days), 2):
        if min(a[-1], b[-1]) - max(a[0], b[0]) > 7 < max(abs(a[0] - b[0]), abs(a[-1] - b[-1])):
            staged.doubt("The extracts cover different periods. A lane that is in only one has 0 outside it.")
    frames = [extract.within(weeks, staged) for extract in extracts]
    bookings = pd.concat(frames)
    if bookings.empty:
        why = max((each for a in staged.tallies[-len(frames) :] for each in a.left_out), key=lambda x: x.rows)
        raise refusal(place, f"Every row was left out. The commonest reason: {why.why}.", "Check the file.")
    _add_up(bookings, weeks, any(extract.has_freight for extract in extracts), place, staged)


class _Extract:
    def __init__(
        self, table: RawTable, earlier: Sequence[_Extract], ports: Ports, staged: StagedImport
    ) -> None:
        self._staged = staged
        _find_status_column(table)
        has = {found[0] for found in table.meanings if found}
        is_sized = bool(has & {"teu", "ffe", "volume", "boxes"})
        skipped = {"quantity": is_sized, "freight": "rate" in has, "status": "cancelled" in has}
        ask_about_unknown_columns(
            table, {key: hint for key, hint in _HINTS.items() if not skipped.get(key)}, staged
        )
        more = DATES, ["status"], ["cancelled"], ["laden"], ["contract"], ["contract_type"]
        chosen = cargo_columns(table, staged, *more)
        if not chosen.keys() & set(DATES):
            cure = 'Head it Cargo ready, or name it with --answer "HEADING=date".'
            raise refusal(table.name, "Bookings need a column for their date.", cure)
        self.body = body = Body(table, chosen, staged)
        staged.progress(f"checking {table.name}")
        dates = next(body.columns[key] for key in DATES if key in chosen)
        body.leave_out_non_data("origin", "destination", dates)
        cargo = CargoReader(body, staged)
        self.day = self._days(dates)
        self._leave_out_repeats(earlier, "booking" in has)
        self._leave_out_by_status()
        self.teu = cargo.teu()
        body.leave_out(np.isnan(self.day), "No date")
        body.leave_out(np.isnan(self.teu), "No volume, or no type of container")
        body.leave_out(self.teu == 0, "A volume of 0")
        self.origin, self.destination = cargo.lanes(ports)
        self.is_contract = self._contracts()
        money = next((key for key in ("freight", "rate") if key in chosen), None)
        self.freight = cargo.freight(money, self.teu) if money else np.full(len(self.teu), np.nan)
        self.has_freight, self.currencies = money is not None, cargo.amounts.currencies
        body.columns.clear()

    def _days(self, column: RawColumn) -> np.ndarray:
        table = self.body.table
        dated = [at for at, found in enumerate(table.meanings) if found and found[0] in (*DATES, "arrival")]
        order = date_order([column], self._staged, [cell for at in dated for cell in sample_of(table, at)])

        by_hour: dict[Any, float | None] = {None: None}

        def day(cell: Any) -> float | None:
            hour = cell.partition(":")[0] if isinstance(cell, str) else cell
            if hour not in by_hour:
                moment = read_schedule_time(cell, order)
                if not (moment.is_date or is_missing(cell)):
                    raise Unreadable(f"{shown(cell)} is not a date.", "Write it as 2026-03-15.")
                by_hour[hour] = moment.day
            return by_hour[hour]

        return np.where(self.body.kept, column.read(day, self.body.kept), np.nan)

    def _leave_out_repeats(self, earlier: Sequence[_Extract], has_references: bool) -> None:
        """Two boxes of one booking may well look alike, so only rows that another file has are left out."""
        body, name = self.body, self.body.table.name
        for other in earlier:
            again = np.isin(body.fingerprints, other.body.fingerprints) & body.kept
            if has_references or (again == body.kept).all():
                body.leave_out(again, f"Also in {other.body.table.name}")
            elif again.any():
                rows = counted(again.sum(), "row")
                self._staged.doubt(f"{name} has {rows} that {other.body.table.name} has too. Both count.")
        if has_references and (repeats := int(pd.Index(body.fingerprints[body.kept]).duplicated().sum())):
            self._staged.doubt(f"{name} has {counted(repeats, 'row')} just like an earlier one. Each counts.")

    def _leave_out_by_status(self) -> None:
        body, answers = self.body, self._staged.answers

        def why(cell: Any) -> str:
            assert status
            text = as_text(cell)
            known = False if is_missing(cell) else vocabulary.is_cancelled(text)
            if known is not None and answers.given(text) is None:
                return "Cancelled" * known
            question = f"Does a booking with the status {shown(text)} count as demand?"
            answer = answers.ask(text, status.place_of(cell), question, COUNT, LEAVE_OUT)
            return "A status that you chose to leave out" * (answer == LEAVE_OUT)

        if status := body.columns.get("status"):
            reasons = status.read(why, body.kept, object)
            for reason in sorted(set(reasons[body.kept]) - {""}):
                body.leave_out(reasons == reason, reason)
        if flag := body.columns.get("cancelled"):
            is_set = flag.where(lambda cell: not is_missing(cell) and as_text(cell).lower() not in NO)
            body.leave_out(is_set, "Cancelled")
        if not (status or flag):
            self._staged.assume(f"{body.table.name} has no status, so no booking is taken as cancelled.")
        if laden := body.columns.get("laden"):
            is_empty = laden.where(lambda cell: as_text(cell).lower() in ("e", "empty", "mt", "mty"))
            body.leave_out(is_empty, "An empty box: JCAP plans those itself")

    def _contracts(self) -> np.ndarray:
        body = self.body
        is_contract = np.zeros(len(body.kept), bool)

        def of_type(cell: Any) -> bool | None:
            assert kind
            if is_missing(cell) or (known := vocabulary.is_contract(as_text(cell))) is not None:
                return None if is_missing(cell) else known
            text = f"Is cargo of the type {shown(as_text(cell))} contract or spot?"
            return (
                self._staged.answers.ask(as_text(cell), kind.place_of(cell), text, "contract", "spot")
                != "spot"
            )

        if reference := body.columns.get("contract"):
            is_contract = reference.where(
                lambda cell: not is_missing(cell) and vocabulary.is_contract(as_text(cell)) is not False
            )
        kind = body.columns.get("contract_type")
        # A column such as Product, or one beside a reference, is about something else unless it names spot.
        if kind and not any(vocabulary.is_contract(as_text(cell)) is False for cell in kind.values):
            kind = kind if not reference and "contract" in kind.heading.lower() else None
        if kind:
            stated = kind.read(of_type, body.kept)
            is_contract = np.where(np.isnan(stated), is_contract, stated == 1)
        if not is_contract.any():
            self._staged.doubt(f"{body.table.name} marks no booking as contract, so all its cargo is spot.")
        return is_contract

    def within(self, weeks: np.ndarray, staged: StagedImport) -> pd.DataFrame:
        """Tally the table, and return its rows within these weeks."""
        week, weekday = np.divmod(np.nan_to_num(self.day).astype(int) - 1, 7)
        self.body.leave_out(~np.isin(week, weeks), "In a week that is only partly covered")
        tally = self.body.tally(self.teu)
        staged.tallies.append(tally)
        if lost := sum(each.rows for each in tally.left_out if each.why.startswith(("No ", "From "))):
            staged.doubt(
                f"{tally.name}: {counted(lost, 'row')} with no date, volume or lane had to be left out."
            )
        columns = {key: vars(self)[key] for key in ("origin", "destination", "is_contract", "teu", "freight")}
        columns |= {"week": np.searchsorted(weeks, week), "weekday": weekday}
        return pd.DataFrame({key: column[self.body.kept] for key, column in columns.items()})


def _find_status_column(table: RawTable) -> None:
    if any(found and found[0] == "status" for found in table.meanings):
        return
    for at, found in enumerate(table.meanings):
        says = [] if found else [vocabulary.is_cancelled(as_text(cell)) for cell in set(sample_of(table, at))]
        if True in says and False in says and len(says) < 20:
            table.meanings[at] = "status", 0


def _whole_weeks(days: np.ndarray, place: str, staged: StagedImport) -> np.ndarray:
    """The weeks that the bookings cover in full, numbered from the calendar's first Monday."""
    if not len(days):
        raise refusal(place, "No booking has a date.", "Check the file.")
    week, weekday = np.divmod(days - 1, 7)
    runs = [days]
    if len(gaps := np.flatnonzero(np.diff(week) > LONG_GAP)):
        text = (
            f"There is no booking between {_day(days[gaps[0]])} and {_day(days[gaps[0] + 1])}. "
            "Do such empty weeks count, as weeks with no cargo?"
        )
        if staged.answers.ask("empty weeks", place, text, LEAVE_OUT, COUNT) == LEAVE_OUT:
            runs = np.split(days, gaps + 1)
    # An office that never books at the weekend has covered its week by Friday.
    usual = {*weekday.tolist(), *(range(5) if days[-1] - days[0] < 14 else ())}
    ranges = [
        np.arange(-((min(usual) + 1 - run[0]) // 7), (run[-1] - 1 - max(usual)) // 7 + 1) for run in runs
    ]
    weeks = np.concatenate(ranges)
    if not len(weeks):
        cause = (
            f"Its dates, from {_day(days[0])} to {_day(days[-1])}, cover no whole week from Monday to Sunday."
        )
        raise refusal(place, cause, "Export a longer period.")
    first, last = _day(7 * weeks[0] + 1), _day(7 * weeks[-1] + 7)
    staged.assume(
        f"Demand is that of {counted(len(weeks), 'whole week')}, from Monday {first} to Sunday {last}."
    )
    if empty := len(np.setdiff1d(weeks, week)):
        staged.doubt(
            f"The files have no booking at all in {counted(empty, 'week')}, counted as having no cargo."
        )
    if len(weeks) < 4:
        staged.doubt("Fewer than four weeks say little of how spot demand varies.")
    return weeks


def _day(ordinal: int) -> str:
    return date.fromordinal(ordinal).isoformat()


def _add_up(
    bookings: pd.DataFrame, weeks: np.ndarray, has_freight: bool, place: str, staged: StagedImport
) -> None:
    by_lane = bookings.groupby(["origin", "destination"])
    lane, lanes = by_lane.ngroup().to_numpy(), by_lane.size().index
    if len(lanes) * len(weeks) > MOST_ROWS["history"]:
        cause = (
            f"{len(lanes):,} lanes for {len(weeks):,} weeks are more than the "
            f"{MOST_ROWS['history']:,} rows of Spot history."
        )
        raise refusal(place, cause, "Take fewer weeks, or one trade at a time.")
    is_spot, teu, freight = (
        ~bookings["is_contract"].to_numpy(),
        bookings["teu"].to_numpy(),
        bookings["freight"].to_numpy(),
    )
    volumes = np.zeros((len(lanes), 2, len(weeks), 7))
    np.add.at(volumes, (lane, is_spot.astype(int), bookings["week"], bookings["weekday"]), teu)
    priced = ~np.isnan(freight)
    paid, carried = (
        np.bincount((2 * lane + is_spot)[priced], each[priced], 2 * len(lanes)) for each in (freight, teu)
    )
    rates = (paid / np.where(carried > 0, carried, np.nan)).reshape(-1, 2).tolist()
    if has_freight and not priced.all():
        staged.assume(
            f"The rates leave out {counted((~priced).sum(), 'row')} with no freight. Their TEU count."
        )
    if free := int((freight == 0).sum()):
        staged.doubt(
            f"A freight of 0, in {counted(free, 'row')}, lowers the rates. Blank it if it is not known."
        )
    demand, labels = Demand(staged, has_freight), [_day(7 * week + 1) for week in weeks]
    for (origin, destination), (contract, spot), rate in zip(lanes, volumes, rates, strict=True):
        ends = {"origin": origin, "destination": destination}
        sd = spot.std(axis=0, ddof=min(1, len(weeks) - 1)).tolist()
        demand.add(
            ends,
            contract.mean(axis=0).tolist(),
            spot.mean(axis=0).tolist(),
            sd,
            dict(zip(RATES, rate, strict=True)),
        )
        for label, week in zip(labels, spot.tolist(), strict=True) if spot.any() else ():
            staged.tables["history"].append(ends | {"week": label} | by_day("spot_history", week))
    staged.assume("Contract demand is each weekday's mean, rounded so that the week's total is kept.")
    staged.assume("A lane with no booking on a day had 0. A rate is the freight over the TEU.")

"""One table of bookings, read into a row for each consignment."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jcap_model.words import shown
from jcap_xl.importing.cargo import marks, repeats
from jcap_xl.importing.cargo.freight import Freight, freight_columns
from jcap_xl.importing.cargo.labels import LabelTable
from jcap_xl.importing.cargo.routes import route_columns, routes
from jcap_xl.importing.cargo.unread import ask_about_unread
from jcap_xl.importing.cargo.volumes import ENDS, Volumes, volume_columns
from jcap_xl.importing.cargo.weeks import EMPTY_WEEKS
from jcap_xl.importing.cargo.weights import WEIGHTS, tonnes_by_row
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.columns import Body, RawColumn, choose
from jcap_xl.importing.tables.contents import holds_dates, moment_in
from jcap_xl.importing.tables.dates import date_order, read_schedule_time
from jcap_xl.importing.tables.header import need
from jcap_xl.importing.tables.raw_table import RawTable
from jcap_xl.importing.vocabulary import is_missing, is_no_date
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import as_text

DATES = ("date", "departure", "departure_day", "departure_time", "booked_on")
KINDS = ("contract", "spot", "empty")
CONTRACT, SPOT, EMPTY = range(len(KINDS))


class Extract:
    """`frame` has the consignments, by their place in `body`. `day` and `teu` are for all the body's rows.

    Without `has_kinds`, the workbook has no place for box types and weights, and they are not read.
    """

    def __init__(
        self, table: RawTable, ports: Ports, labels: LabelTable, has_kinds: bool, staged: StagedImport
    ) -> None:
        self._staged = staged
        chosen = _columns(table, has_kinds, staged)
        dated = next(key for key in DATES if key in chosen)
        self.body = body = Body(table, chosen, staged, {dated: _to_the_hour})
        staged.progress(f"checking {table.name}")
        _complete_charges(body)
        body.leave_out_non_data(*ENDS, body.columns[dated])
        is_data, self.day = body.kept, self._days(body.columns[dated])
        self.days = np.unique(self.day[~np.isnan(self.day)]).astype(int)
        self.last_change = _last_change(body)
        repeats.leave_out_earlier_versions(body, staged)
        current = body.kept
        marks.leave_out_cancelled(body, staged)
        if not chosen.keys() & {"status", "cancelled"}:
            staged.assume("With no status in {}, no booking is taken as cancelled.", table.name)
        cancelled = current & ~body.kept
        volumes = Volumes(body, is_data, labels, staged)
        self.teu, self.has_freight = volumes.teu, bool(chosen.keys() & {"freight", "rate"})
        if not chosen.keys() & {"charge_code", "leg", "sequence"}:
            self._leave_out_incomplete()
        frame = self._frame(volumes, ports, labels, has_kinds)
        self.currencies = volumes.amounts.currencies
        frame = repeats.join_legs(repeats.join_charges(frame, body), body, labels, staged)
        self.teu[frame.index] = frame["teu"]
        self._leave_out_incomplete()
        body.leave_out(
            frame.index[frame["origin"] == frame["destination"]].to_numpy(), "From a port to itself"
        )
        self.frame = repeats.settle_other_repeats(frame[body.kept[frame.index]], body, cancelled, staged)
        body.columns.clear()

    def identities(self, keys: Sequence[str]) -> np.ndarray:
        """What tells each row from other bookings, or 0. A container's number alone comes round again."""
        line = repeats.line_of(self.body, *keys)
        return line if "booking" in keys else np.where(line, line + np.nan_to_num(self.day).astype(int), 0)

    def _leave_out_incomplete(self) -> None:
        self.body.leave_out(np.isnan(self.day), "No date")
        self.body.leave_out(np.isnan(self.teu), "No volume, or no type of container")
        self.body.leave_out(self.teu == 0, "A volume of 0")

    def _frame(self, volumes: Volumes, ports: Ports, labels: LabelTable, has_kinds: bool) -> pd.DataFrame:
        body, staged = self.body, self._staged
        columns = dict(zip(ENDS, volumes.lanes(ports), strict=True)) | routes(body, ports, labels, staged)
        is_empty, nothing = marks.empties(body, staged), np.zeros(len(body.kept), np.int32)
        is_contract = marks.contracts(body, body.kept & ~is_empty, staged)
        if is_contract is None or not is_contract.any():
            staged.doubt(
                "No booking is marked as contract in {}, so all that cargo is spot.", body.table.name
            )
        kind = np.where(
            is_empty, EMPTY, SPOT if is_contract is None else np.where(is_contract, CONTRACT, SPOT)
        )
        money = next((key for key in ("freight", "rate") if key in body.columns), None)
        customer = body.columns.get("customer")
        columns |= {
            "kind": kind.astype(np.int8),
            "day": self.day,
            "teu": self.teu,
            "mix": volumes.mixes() if has_kinds else nothing,
            "customer": labels.read(customer, _customer(staged), body.kept) if customer else nothing,
            "freight": Freight(volumes, staged).by_row(money) if money else np.full(len(nothing), np.nan),
            "tonnes": tonnes_by_row(volumes, ~is_empty, staged),
        }
        return pd.DataFrame(
            {key: own[body.kept] for key, own in columns.items()}, np.flatnonzero(body.kept), copy=False
        )

    def _days(self, column: RawColumn) -> np.ndarray:
        table = self.body.table
        others = [cell for at in table.holding(*DATES, "arrival") for cell in table.cells(at)]
        order = date_order([column], self._staged, others)
        counts_all_weeks = self._staged.answers.given(EMPTY_WEEKS) == marks.COUNT

        def day(cell: Any) -> float | None:
            if counts_all_weeks and "9999" in str(cell):
                raise Unreadable(f"The weeks up to {shown(str(cell))} are too many to count.", "Correct it.")
            if is_no_date(cell):
                return None
            if not (moment := read_schedule_time(cell, order)).is_date:
                raise Unreadable(f"{shown(cell)} is not a date.", "Write it as 2026-03-15.")
            return moment.day

        return np.where(self.body.kept, column.read(day, self.body.kept), np.nan)


def _columns(table: RawTable, has_kinds: bool, staged: StagedImport) -> dict[str, int]:
    if table.has.isdisjoint(DATES):
        need(
            table,
            "date",
            "the date of the cargo",
            [at for at in table.unread() if holds_dates(table, at)],
            staged,
        )
    ask_about_unread(table, staged)
    kinds = [WEIGHTS, ["customer"]] * has_kinds
    chosen = choose(table, [DATES, *marks.MARKS, *repeats.ROW_COLUMNS, *kinds], staged)
    return (
        chosen | volume_columns(table, staged) | freight_columns(table, staged) | route_columns(table, staged)
    )


def _to_the_hour(cell: Any) -> Any:
    """Only the day is needed, and a million times would each have to be read."""
    return cell[: cell.find(":")] + ":00" if type(cell) is str and ":" in cell else cell


def _complete_charges(body: Body) -> None:
    """A report may give a booking's details only beside its first charge."""
    if code := body.columns.get("charge_code"):
        rows = np.all(
            [*(body.columns[end].where(is_missing) for end in ENDS), ~code.where(is_missing)], axis=0
        )
        details = [key for key in body.columns if not re.match(r"freight|rate|charge\b", key)]
        body.fill_down(rows, [*body.references, *details])


def _last_change(body: Body) -> float:
    """The day of the latest change or the highest version, if the table has either; or else 0."""
    column = body.columns.get("changed_on") or body.columns.get("version")
    moments = map(
        moment_in, {_to_the_hour(cell) for cell in column.values if not is_no_date(cell)} if column else ()
    )
    return max((moment.day + (moment.time or 0) for moment in moments if moment and moment.day), default=0)


def _customer(staged: StagedImport) -> Any:
    spellings = {name.casefold(): name for name in staged.names("cargo", "customer")}
    return lambda cell: (
        None if is_missing(cell) else spellings.setdefault(as_text(cell).casefold(), as_text(cell))
    )

"""What bookings and weekly totals share: each row's lane, TEU and freight, and the tables of demand."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from jcap_model.errors import refusal
from jcap_model.words import shown
from jcap_xl.importing.cargo.vocabulary import counted_boxes, teu_of_box
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.staging import Row, StagedImport
from jcap_xl.importing.tables.amounts import Amounts, stated_in_titles, without_per_week
from jcap_xl.importing.tables.columns import Body, RawColumn, choose, is_missing
from jcap_xl.importing.tables.files import RawTable
from jcap_xl.inputs.headings.carrier_files import FileKind, words_of
from jcap_xl.inputs.values.numbers import Unreadable, read_number
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import BOX, CURRENCY, SCALE, read_unit

TEU_IN = {"TEU": 1.0, "FFE": 2.0}
RATES = ("contract_rate", "spot_rate")


def cargo_columns(table: RawTable, staged: StagedImport, *more: Sequence[str]) -> dict[str, int]:
    wanted = [["origin"], ["destination"], ["teu", "ffe"], ["quantity", "volume"], ["equipment"], ["unit"]]
    chosen = choose(table, [*wanted, ["freight", "rate"], ["currency"], *more], staged)
    if not chosen.keys() & {"teu", "ffe", "equipment"}:
        chosen |= {
            f"boxes {at}": at for at, found in enumerate(table.meanings) if found and found[0] == "boxes"
        }
    return chosen


class CargoReader:
    """Reads a table whose totals and notes have been left out."""

    def __init__(self, body: Body, staged: StagedImport) -> None:
        self.body, self._columns, self._staged = body, body.columns, staged
        self.amounts = Amounts(body, staged)
        self._rows = body.kept
        self._is_weekly = body.table.kind is not FileKind.BOOKINGS
        self._titles = stated_in_titles(body.table.titles)
        self._boxes: np.ndarray | None = None
        self.volume_unit: float | None = None

    def teu(self) -> np.ndarray:
        """Each row's TEU, or NaN. Rows already left out get theirs too, if it can be read."""
        columns, teu = self._columns, np.full(len(self._rows), np.nan)
        if stated := columns.get("teu") or columns.get("ffe"):
            teu = self._volume(stated, self._rows, TEU_IN["TEU" if "teu" in columns else "FFE"])
        rest, count = self._rows & np.isnan(teu), columns.get("quantity") or columns.get("volume")
        if by_type := [column for key, column in columns.items() if key.startswith("boxes")]:
            counts = np.array([self.amounts.read(column, rest, self.body.kept) for column in by_type])
            sizes = [[self._size(" ".join(words_of(column.heading)), column)] for column in by_type]
            self._boxes, teu = np.nansum(counts, axis=0), np.nansum(counts * sizes, axis=0)
        elif equipment := columns.get("equipment"):
            self._boxes = self._count(count, equipment)
            if not stated and "volume" in columns:
                text = "Does it count boxes of the row's type, TEU or FFE?"
                unit = self._staged.answers.ask("volume", columns["volume"].place, text, "boxes", *TEU_IN)
                if unit in TEU_IN:
                    return self._volume(columns["volume"], rest, TEU_IN[unit])
            sizes_of = self._sizes(equipment, rest)
            teu = np.where(rest, sizes_of * self._boxes, teu)
            if not count:
                self._boxes = equipment.read(_boxes_named, self._rows)
        elif count and stated:
            self._boxes = (
                self.amounts.read(count, self._rows, self.body.kept) if "quantity" in columns else None
            )
        elif count:
            teu = self._volume(count, rest)
        if stated and self._boxes is not None and (self.body.kept & (teu > 0) & (teu < self._boxes)).any():
            text = "Some rows have fewer TEU than boxes. Is it the volume of the whole row, or of one box?"
            if self._staged.answers.ask("volume per", stated.place, text, "row", "box") == "box":
                teu = np.where(rest, teu, teu * self._boxes)
        return np.where(self._rows, teu, np.nan)

    def _count(self, count: RawColumn | None, equipment: RawColumn) -> np.ndarray:
        if count is None:
            self._staged.assume(
                f"{equipment.table} has no quantity, so a row is one box unless it says 2 x 40HC."
            )
            return np.ones(len(self._rows))
        if any(counted_boxes(as_text(cell)) for cell in equipment.values):
            cause = f"It counts boxes, and so does {shown(count.heading)}."
            raise refusal(
                equipment.place, cause, f'Leave one out, as with --answer "{count.heading}=ignore".'
            )
        return self.amounts.read(count, self._rows, self.body.kept)

    def _sizes(self, equipment: RawColumn, rows: np.ndarray) -> np.ndarray:
        asked = {equipment.values[code] for code in np.unique(equipment.codes[rows & self.body.kept])}

        def size(cell: Any) -> float | None:
            if is_missing(cell):
                return None
            boxes = counted_boxes(as_text(cell)) or [(1, as_text(cell))]
            if cell not in asked:
                return sum(count * (teu_of_box(box) or math.nan) for count, box in boxes)
            return sum(count * self._size(box, equipment, cell) for count, box in boxes)

        return equipment.read(size, rows)

    def _size(self, box: str, column: RawColumn, cell: Any = None) -> float:
        answers = self._staged.answers
        if answers.given(box) is None and (size := teu_of_box(box)):
            return size
        place = column.place if cell is None else column.place_of(cell)
        text = f"How many TEU is a container of the type {shown(box)}?"
        return answered_number(answers.ask(box, place, text, "2", is_open=True), place, 4)

    def _volume(self, column: RawColumn, rows: np.ndarray, size: Any = None) -> np.ndarray:
        numbers = self.amounts.read(column, rows, self.body.kept)
        titles = [title for title in self._titles if CURRENCY not in read_unit(title).unit]
        unit = self.amounts.unit(column, BOX, "/time", also=titles if self._is_weekly else ())
        if "/time" in unit:
            raise refusal(column.place, "Its figures are not those of one week or booking.", "Convert them.")
        if size is None and unit.get(BOX, math.nan) > 0:
            size = unit[BOX]
        elif size is None and "unit" in self._columns:
            return numbers * self._sizes(self._columns["unit"], rows) * unit.get(SCALE, 1)
        elif size is None:
            named = {read_unit(without_per_week(title)).unit.get(BOX) for title in self.body.table.titles} - {
                None
            }
            text = "Are its figures TEU or FFE? Boxes of mixed sizes need a column for their type."
            is_clear = len(named) == 1 and BOX not in unit
            size = (
                named.pop()
                if is_clear
                else TEU_IN[self._staged.answers.ask("volume", column.place, text, *TEU_IN)]
            )
        self.volume_unit = float(size)
        if size != 1:
            self._staged.assume(f"{column.place}: an FFE is 2 TEU.")
        return numbers * float(size) * unit.get(SCALE, 1)

    def freight(self, key: str, teu: np.ndarray) -> np.ndarray:
        """Each row's total freight, or NaN where it has none."""
        column, kept = self._columns[key], self.body.kept
        numbers = self.amounts.read(column, kept)
        titles = [title for title in self._titles if CURRENCY in read_unit(title).unit]
        titles = [title for title in titles if self._is_weekly or not read_unit(title).vague]
        unit = self.amounts.unit(column, BOX, "/box", also=titles)
        if currency := self._columns.get("currency"):
            named = currency.read(as_text, kept & ~np.isnan(numbers), object)[kept & ~np.isnan(numbers)]
            for text in set(named) - {""}:
                self.amounts.currencies.add(str(read_unit(text).unit.get(CURRENCY, text.upper())))
        for_each = {"row": 1.0} | {name: teu / size for name, size in TEU_IN.items()}
        for_each |= {} if self._boxes is None else {"box": self._boxes}
        size = unit.get("/box", unit.get(BOX))
        is_total = bool({"total", "week"} & set(words_of(column.heading)))
        if size is None and key == "freight" and (is_total or not self._is_weekly):
            basis = "row"
        else:
            size = self.volume_unit if size is None and key != "freight" and self._is_weekly else size
            basis = {1.0: "TEU", 2.0: "FFE"}.get(size or 0, "box" if size else "")
            if basis not in for_each:
                text = "What is each amount for: the whole row, or one TEU, FFE or box of it?"
                basis = self._staged.answers.ask("freight per", column.place, text, *for_each)
        self._staged.assume(f"{column.place}: each amount is for one {basis}.")
        return numbers * for_each[basis] * unit.get(SCALE, 1)

    def lanes(self, ports: Ports) -> tuple[np.ndarray, np.ndarray]:
        """Each row's origin and destination. Rows that are no lane are left out."""
        ends = [self._columns["origin"], self._columns["destination"]]
        for column in ends:
            self.body.leave_out(column.where(_is_no_port), "No origin or no destination")
        origin, destination = (port_names(column, self.body.kept, ports) for column in ends)
        self.body.leave_out(origin == destination, "From a port to itself")
        return origin, destination


def _boxes_named(cell: Any) -> int:
    return sum(count for count, _ in counted_boxes(as_text(cell)) or [(1, "")])


def _is_no_port(cell: Any) -> bool:
    """NA and NULL may be ports' names on the input sheets, but in an extract only NA is."""
    return is_missing(cell) and cell != "NA"


def port_names(column: RawColumn, rows: np.ndarray, ports: Ports) -> np.ndarray:
    def name(cell: Any) -> str:
        if not as_text(cell):
            raise Unreadable(f"{shown(str(cell))} is not a port.", "Give its UN/LOCODE or its name.")
        return ports.name(as_text(cell), column.place)

    return column.read(name, rows, object)


def answered_number(answer: str, place: str, most: float) -> float:
    try:
        if 0 <= (number := read_number(answer).value) <= most:
            return number
    except Unreadable:
        pass
    raise refusal(place, f"The answer {shown(answer)} is no number from 0 to {most:g}.", "Give one that is.")


def whole_days(means: Sequence[float]) -> list[int]:
    """Rounded so that the week's total is kept: the days with the largest fractions go up."""
    days = [math.floor(mean + 1e-9) for mean in means]
    spare = math.floor(sum(means) + 0.5 + 1e-9) - sum(days)
    for day in sorted(range(len(days)), key=lambda day: round(days[day] - means[day], 9))[:spare]:
        days[day] += 1
    return days


def by_day(key: str, volumes: Sequence[float]) -> Row:
    return {f"{key}.{day}": round(volume, 6) for day, volume in enumerate(volumes)}


class Demand:
    """Collects the rows of demand and rates for each lane, and stages them."""

    def __init__(self, staged: StagedImport, has_rates: bool) -> None:
        self._staged, self._rates = staged, list[Row]()
        staged.tables |= {"contract": [], "spot": [], "history": []}
        (staged.tables if has_rates else staged.additions)["rates"] = self._rates
        staged.weekly_teu = {"Contract, before rounding": 0.0, "Contract": 0.0, "Spot, the mean": 0.0}

    def add(
        self, ends: Row, contract: Sequence[float], mean: Sequence[float], sd: Sequence[float], rates: Row
    ) -> None:
        """A rate of NaN is not known, and the lane keeps any that the workbook has."""
        tables, whole = self._staged.tables, whole_days(contract)
        tables["contract"].append(ends | by_day("contract", whole))
        tables["spot"].append(ends | by_day("spot_mean", mean) | by_day("spot_sd", sd))
        row = ends | {key: round(value, 2) for key, value in rates.items() if not math.isnan(value)}
        for key, volumes in zip(RATES, (whole, mean), strict=True):
            if not any(volumes):
                row.setdefault(key, None)
            elif key not in row:
                self._staged.doubt(
                    "Where the files give no freight for a lane, it keeps the workbook's rate."
                )
        self._rates.append(row)
        for key, volumes in zip(self._staged.weekly_teu, (contract, whole, mean), strict=True):
            self._staged.weekly_teu[key] += sum(volumes)

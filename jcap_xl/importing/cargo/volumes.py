"""What bookings and weekly totals share: each row's lane, TEU and types of box."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jcap_model.errors import refusal
from jcap_model.words import shown
from jcap_xl.importing.cargo.labels import LabelTable
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.questions import answered_number
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.amounts import Amounts, stated_in_titles, without_per_week
from jcap_xl.importing.tables.columns import Body, RawColumn, all_holding, choose
from jcap_xl.importing.tables.contents import box_in_heading, mostly
from jcap_xl.importing.tables.raw_table import RawTable
from jcap_xl.importing.vocabulary import Box, box_named, counted_boxes, is_missing, is_yes
from jcap_xl.inputs.headings.carrier_files import FileKind
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import BOX, CURRENCY, SCALE, read_unit

TEU_IN = {"TEU": 1.0, "FFE": 2.0}
MOST_BOXES = 200
ENDS = ("origin", "destination")
# The types of box in one row, each with its share of the row's TEU.
Mix = tuple[tuple[Box, float], ...]


def volume_columns(table: RawTable, staged: StagedImport) -> dict[str, int]:
    # A type such as HC or RF says nothing of the size, and completes a column that does.
    kinds = [at for at in table.holding("equipment") if mostly(table.values(at), _is_only_a_kind)]
    for at in kinds if len(kinds) < len(table.holding("equipment")) else ():
        table.meanings[at] = "box_kind", 0
    wanted = [["teu", "ffe"], ["quantity", "volume"], ["equipment"], ["box_kind"], ["reefer"], ["unit"]]
    chosen = choose(table, [*([end + part] for part in ("", "_country") for end in ENDS), *wanted], staged)
    return chosen if "equipment" in chosen else chosen | all_holding(table, "boxes")


def _is_only_a_kind(text: str) -> bool:
    return not any(map(str.isdigit, text)) and box_named(text) is None


class Volumes:
    """Reads a table whose totals and notes have been left out. `rows` are those that have a volume to read.

    `teu` is NaN where it is not known, and `boxes` is None if the table does not count them.
    """

    def __init__(self, body: Body, rows: np.ndarray, labels: LabelTable, staged: StagedImport) -> None:
        self.body, self._columns, self._labels, self._staged = body, body.columns, labels, staged
        self.amounts = Amounts(body, staged)
        self.is_weekly = body.table.kind is not FileKind.BOOKINGS
        self.titles = stated_in_titles(body.table.titles)
        self.boxes: np.ndarray | None = None
        self.unit_name = ""
        self._rows, self._by_type = rows, np.zeros((0, len(rows)))
        self.teu = np.where(rows, self._teu(), np.nan)

    def _teu(self) -> np.ndarray:
        columns, teu = self._columns, np.full(len(self._rows), np.nan)
        if stated := columns.get("teu") or columns.get("ffe"):
            teu = self._volume(stated, self._rows, TEU_IN["TEU" if "teu" in columns else "FFE"])
        rest, count = self._rows & np.isnan(teu), columns.get("quantity") or columns.get("volume")
        if by_type := self.body.of_kind("boxes"):
            counts = np.nan_to_num([self.amounts.read(each, self._rows, self.body.kept) for each in by_type])
            self._by_type = counts * [[box.teu] for box in self._types_across()]
            self.boxes, teu = counts.sum(axis=0), np.where(rest, self._by_type.sum(axis=0), teu)
        elif equipment := columns.get("equipment"):
            if not stated and "volume" in columns and "container" not in self.body.references:
                text = "Does it count boxes of the row's type, TEU or FFE?"
                place, scope = columns["volume"].place, columns["volume"].heading
                if (
                    unit := self._staged.answers.ask("volume", place, text, "boxes", *TEU_IN, scope=scope)
                ) in TEU_IN:
                    return self._volume(columns["volume"], rest, TEU_IN[unit])
            counts = self._count(count, equipment, bool(stated))
            teu = np.where(rest, self._sizes(equipment, rest) * counts, teu)
            if count or not stated or "container" in self.body.references:
                self.boxes = counts * equipment.read(_boxes_named, self._rows)
            if count and not stated:
                self.unit_name = "box"
        elif stated and "quantity" in columns:
            self.boxes = self._one_if_numbered(
                self.amounts.read(columns["quantity"], self._rows, self.body.kept)
            )
        elif count and not stated:
            teu = self._volume(count, rest)
        if stated and self.boxes is not None and (self.body.kept & (teu > 0) & (teu < self.boxes)).any():
            text = "Some rows have fewer TEU than boxes. Is it the volume of the whole row, or of one box?"
            if (
                self._staged.answers.ask("volume per", stated.place, text, "row", "box", scope=stated.heading)
                == "box"
            ):
                teu = np.where(rest, teu, teu * self.boxes)
        return teu

    def _count(self, count: RawColumn | None, equipment: RawColumn, has_teu: bool) -> np.ndarray:
        if count is None:
            if not (has_teu or "container" in self.body.references):
                self._staged.assume(
                    "With no quantity, a row of {} is one box unless it says 2 x 40HC.", equipment.table
                )
            return np.ones(len(self._rows))
        if any(counted_boxes(as_text(cell)) for cell in equipment.values):
            cause = f"It counts boxes, and so does {shown(count.heading)}."
            raise refusal(
                equipment.place, cause, f'Leave one out, as with --answer "{count.heading}=ignore".'
            )
        counts = self._one_if_numbered(self.amounts.read(count, self._rows, self.body.kept))
        if not self.is_weekly and np.mean(counts[self.body.kept] > MOST_BOXES) > 0.5:
            text = f"Most rows have over {MOST_BOXES}. Are those boxes, or packages in one box?"
            if (
                self._staged.answers.ask(
                    "quantity", count.place, text, "boxes", "packages", scope=count.heading
                )
                != "boxes"
            ):
                return np.ones(len(self._rows))
        return counts

    def _one_if_numbered(self, counts: np.ndarray) -> np.ndarray:
        """Beside a container's number, a quantity is of cartons, or of the whole booking's boxes."""
        if "container" not in self.body.references:
            return counts
        is_numbered = self.body.references["container"] != 0
        if (is_numbered & self.body.kept & (counts > 1)).any():
            words = "A row of {} that has a container's number is one box, whatever its quantity."
            self._staged.doubt(words, self.body.table.name)
        return np.where(is_numbered, 1, counts)

    def _types_across(self) -> list[Box]:
        return [
            self._box(box_in_heading(column.heading), column.place) for column in self.body.of_kind("boxes")
        ]

    def _sizes(self, equipment: RawColumn, rows: np.ndarray) -> np.ndarray:
        asked = {equipment.values[code] for code in pd.unique(equipment.codes[rows & self.body.kept])}

        def size(cell: Any) -> float | None:
            if is_missing(cell):
                return None
            if cell not in asked:
                return sum(
                    count * (box_named(name) or Box(None, math.nan)).teu for count, name in _parts(cell)
                )
            return sum(count * self._box(name, equipment.place_of(cell)).teu for count, name in _parts(cell))

        return equipment.read(size, rows)

    def _box(self, name: str, place: str, implied: float = math.nan) -> Box:
        """`implied` is its size by the file's own TEU, which is NaN if those do not show it."""
        answers, known = self._staged.answers, box_named(name)
        key = f"TEU a {name}" if answers.given(name) == "boxes" else name  # Its name is a heading too.
        typed = (
            Box(name, row["teu"])
            for row in self._staged.workbook.get("box_types", ())
            if row["box_type"] == name
        )
        found = next(typed, known) or (Box(name, implied) if implied > 0 else None)
        if found and answers.given(key) is None:
            return found
        text = f"How many TEU is a container of the type {shown(name)}?"
        size = answered_number(answers.ask(key, place, text, "2", is_open=True), place, 4)
        return Box(known.name if known else name, size)

    def _volume(self, column: RawColumn, rows: np.ndarray, size: Any = None) -> np.ndarray:
        numbers = self.amounts.read(column, rows, self.body.kept)
        titles = [title for title in self.titles if CURRENCY not in read_unit(title).unit]
        unit = self.amounts.unit(column, BOX, "/time", also=titles if self.is_weekly else ())
        if "/time" in unit:
            raise refusal(column.place, "Its figures are not those of one week or booking.", "Convert them.")
        if size is None and unit.get(BOX, math.nan) > 0:
            size = unit[BOX]
        elif size is None and "unit" in self._columns:
            return numbers * self._sizes(self._columns["unit"], rows) * unit.get(SCALE, 1)
        elif size is None:
            named = {read_unit(without_per_week(title)).unit.get(BOX) for title in self.body.table.titles}
            text = "Are its figures TEU or FFE? Boxes of mixed sizes need a column for their type."
            if len(named - {None}) == 1 and BOX not in unit:
                (size,) = named - {None}
            else:
                size = TEU_IN[
                    self._staged.answers.ask("volume", column.place, text, *TEU_IN, scope=column.heading)
                ]
        self.unit_name = "TEU" if size == 1 else "FFE"
        if size != 1:
            self._staged.assume("An FFE is 2 TEU, in {}.", column.place)
        return numbers * float(size) * unit.get(SCALE, 1)

    def mixes(self) -> np.ndarray:
        """The label of each kept row's `Mix`, or 0 for plain TEU."""
        body, labels = self.body, self._labels
        if len(self._by_type):
            kinds, group = np.unique(self._by_type.T, axis=0, return_inverse=True)
            types = self._types_across()
            return np.array([labels.number(_mix(zip(types, teu, strict=True))) for teu in kinds.tolist()])[
                group
            ]
        if not (equipment := self._columns.get("equipment")):
            return np.zeros(len(body.kept), np.int32)
        with np.errstate(all="ignore"):
            each = self.teu / (math.nan if self.boxes is None else self.boxes)

        def mix(cell: Any, kind: str | None, is_reefer: bool | None) -> Mix | None:
            if cell is None:
                return None
            sizes = pd.unique(each[body.kept & (equipment.codes == equipment.values.index(cell))])
            implied = float(sizes[0]) if len(sizes) == 1 else math.nan
            boxes = (
                (count, self._box(name, equipment.place_of(cell), implied)) for count, name in _parts(cell)
            )
            return _mix((_of_kind(box, kind, is_reefer), count * box.teu) for count, box in boxes)

        sizes = labels.read(equipment, lambda cell: None if is_missing(cell) else cell, body.kept) * body.kept
        kinds, reefers = np.zeros_like(sizes), np.zeros_like(sizes)
        if kind := self._columns.get("box_kind"):
            kinds = labels.read(kind, lambda cell: None if is_missing(cell) else as_text(cell), body.kept)
        if flag := self._columns.get("reefer"):
            question = "Is a box that is marked {} a reefer?"
            marks = flag.decide(body.kept, _is_marked, question, {"no": False, "yes": True}, self._staged)
            reefers = marks.astype(bool) * labels.number("reefer")
        return labels.combined(mix, sizes, kinds, reefers)

    def lanes(self, ports: Ports) -> list[np.ndarray]:
        """The labels of each row's origin and destination. Rows that lack one are left out."""
        for end in ENDS:
            self.body.leave_out(self._columns[end].where(ports.is_blank), "No origin or no destination")
        return [self._port(end, ports) for end in ENDS]

    def _port(self, end: str, ports: Ports) -> np.ndarray:
        column, labels, rows = self._columns[end], self._labels, self.body.kept

        def spelling(cell: Any) -> str:
            if not as_text(cell):
                raise Unreadable(f"{shown(str(cell))} is not a port.", "Give its UN/LOCODE or its name.")
            return as_text(cell)

        spelt = labels.read(column, spelling, rows) * rows
        ports.expect((labels[number] for number in pd.unique(spelt) if number), column.place)
        countries = np.zeros_like(spelt)
        if country := self._columns.get(f"{end}_country"):
            countries = labels.read(
                country, lambda cell: None if ports.is_blank(cell) else as_text(cell), rows
            )
        return labels.combined(
            lambda name, land: name and ports.name(name, column.place, land), spelt, countries
        )


def _parts(cell: Any) -> list[tuple[int, str]]:
    return counted_boxes(as_text(cell)) or [(1, as_text(cell))]


def _boxes_named(cell: Any) -> int:
    return sum(count for count, _ in _parts(cell))


def _mix(parts: Iterable[tuple[Box, float]]) -> Mix | None:
    teu: Counter[Box] = Counter()
    for box, amount in parts:
        teu[box] += amount  # type: ignore[assignment]
    return tuple((box, amount / teu.total()) for box, amount in teu.items() if amount) or None


def _of_kind(box: Box, kind: str | None, is_reefer: Any) -> Box:
    """The box, with what other columns add to its size."""
    if box.name is None or not box.is_known:
        return box
    if kind and (named := box_named(f"{box.name[:2]}' {kind}")) and box.name[2:] in ("GP", "HC"):
        box = named._replace(teu=box.teu)
    if is_reefer and not box.is_reefer and box.name:
        return box._replace(name=box.name[:2] + ("RH" if box.name.endswith("HC") else "RF"))
    return box


def _is_marked(cell: Any) -> bool | None:
    return False if is_missing(cell) else is_yes(as_text(cell))


def by_box_type(frame: pd.DataFrame, labels: LabelTable, shared: Sequence[str]) -> pd.DataFrame:
    """The rows with a `Box` in place of their `mix`. One with several is split, with its `shared` sums."""
    parts = pd.DataFrame(
        [
            (mix, labels.number(box if box.name else None), share)
            for mix in frame["mix"].unique().tolist()
            for box, share in labels[mix] or ((Box(None, 1), 1.0),)
        ],
        columns=["mix", "box", "share"],
    )
    if parts["mix"].is_unique:
        return frame.assign(box=frame.pop("mix").map(parts.set_index("mix")["box"]).astype(np.int32))
    frame = frame.merge(parts, on="mix")
    return frame.assign(**{key: frame[key] * frame["share"] for key in shared}).drop(columns=["mix", "share"])

"""What a row is, where a booking or a container stands on several: a version, a charge, a leg or a box.

Each function takes the kept rows as a frame, whose index is their place in the `Body`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jcap_model.words import counted, shown
from jcap_xl.importing.cargo.labels import LabelTable
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.amounts import Amounts
from jcap_xl.importing.tables.columns import REFERENCES, Body
from jcap_xl.importing.tables.dates import date_order, read_schedule_time
from jcap_xl.importing.vocabulary import is_no_date, is_superseded
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import as_text

ROW_COLUMNS = (
    ["booking"],
    ["container"],
    ["version", "changed_on"],
    ["leg", "sequence"],
    ["item"],
    ["charge_code"],
)
SEPARATE, VERSIONS, CHARGES = "separate", "versions", "charges"
EARLIER, JOINED_CHARGE = "An earlier version of a booking", "Another charge, added to its booking's freight"
LARGEST_BOX = 2.25


def line_of(body: Body, *keys: str) -> np.ndarray:
    """One number for rows that are alike in these references and columns."""
    line = np.zeros(len(body.kept), np.int64)
    for key in keys:
        if key in body.references or key in body.columns:
            line = line * 1_000_003 + (body.references[key] if key in REFERENCES else body.columns[key].codes)
    return line


def is_named(body: Body) -> np.ndarray:
    return np.any([np.zeros(len(body.kept)), *body.references.values()], axis=0)


def leave_out_earlier_versions(body: Body, staged: StagedImport) -> None:
    """A version's number holds for a whole booking, and a time of change for one of its rows."""
    rows = body.kept & is_named(body)
    if column := body.columns.get("version"):
        line = line_of(body, "booking" if "booking" in body.references else "container")
    elif column := body.columns.get("changed_on"):
        line = line_of(body, *REFERENCES, "equipment", "leg", "sequence", "item", "charge_code")
        if "container" not in body.references and not body.columns.keys() & {"quantity", "teu", "ffe"}:
            return  # Its rows may be single boxes of one booking, changed at different times.
    else:
        return
    rows &= pd.Index(line).duplicated(keep=False)
    if not rows.any():
        return
    order = date_order([column], staged) if "changed_on" in body.columns else ""

    def rank(cell: Any) -> float:
        if is_no_date(cell):
            return -1
        if order:
            moment = read_schedule_time(cell, order)
            return (moment.day or 0) + (moment.time or 0) - (moment.offset or 0)
        if (digits := as_text(cell).lstrip("vVrReE. ")).replace(".", "", 1).isdigit():
            return float(digits)
        if len(text := as_text(cell)) == 1:
            return ord(text.upper())
        raise Unreadable(f"{shown(cell)} is not a version's number.", "Number the versions of each booking.")

    ranks = pd.Series(column.read(rank, rows)[rows], np.flatnonzero(rows))
    body.leave_out(ranks.index[ranks < ranks.groupby(line[rows]).transform("max")].to_numpy(), EARLIER)


def join_charges(frame: pd.DataFrame, body: Body) -> pd.DataFrame:
    """The row with the largest amount stands for the boxes. If its charge repeats, so do the boxes."""
    if "charge_code" not in body.columns:
        return frame
    at = frame.index.to_numpy()
    rows = frame[["origin", "destination", "teu", "freight"]].assign(
        booking=line_of(body, *REFERENCES)[at],
        line=line_of(body, "equipment", "leg", "sequence")[at],
        day=np.where(is_named(body)[at], 0, frame["day"].fillna(0)),
        charge=body.columns["charge_code"].codes[at],
    )
    sized = rows[rows["teu"] > 0]
    line = sized.groupby(["booking", "line", "origin", "destination", "day"]).ngroup()
    main = sized["charge"].loc[sized["freight"].fillna(0).groupby(line).idxmax()].to_numpy()[line]
    sets = ((sized["charge"] == main) & ~(sized["freight"] < 0)).groupby(line).transform("sum")
    if "container" in body.references:
        sets = sets.where(body.references["container"][sized.index] == 0, 1)
    turn = np.minimum(sized.groupby([line, "charge"]).cumcount(), np.maximum(sets, 1) - 1)
    group = sized.groupby([line, turn]).ngroup().reindex(rows.index)
    # A charge with no boxes of its own, such as a fee for the bill of lading, joins its booking's first.
    booking = pd.Series(line_of(body, "booking" if "booking" in body.references else "container")[at], at)
    group = group.fillna(group.groupby(booking).transform("first").where(is_named(body)[at]))
    return _added_up(frame, group.dropna(), body)


def _added_up(frame: pd.DataFrame, group: pd.Series, body: Body) -> pd.DataFrame:
    rows = frame.loc[group.index]
    leading = rows["freight"].fillna(0).where(rows["teu"] > 0, -np.inf).groupby(group).idxmax().to_numpy()
    frame.loc[leading, "freight"] = rows["freight"].groupby(group).sum(min_count=1).to_numpy()
    frame.loc[leading, "tonnes"] = rows["tonnes"].groupby(group).max().to_numpy()
    return _without(frame, group.index.difference(leading), JOINED_CHARGE, body)


def _without(frame: pd.DataFrame, places: Any, why: str, body: Body) -> pd.DataFrame:
    body.leave_out(np.asarray(places, int), why)
    return frame[body.kept[frame.index]]


def join_legs(frame: pd.DataFrame, body: Body, labels: LabelTable, staged: StagedImport) -> pd.DataFrame:
    """Rows of the same boxes that join end to end are one journey."""
    line = pd.Series(line_of(body, *REFERENCES, "equipment")[frame.index], frame.index)
    rows = frame[is_named(body)[frame.index] & line.duplicated(keep=False)]
    if rows.empty:
        return frame
    rows = rows.assign(line=line[rows.index])
    numbers = body.columns.get("leg") or body.columns.get("sequence")
    rows["leg"] = Amounts(body, staged).read(numbers, body.kept)[rows.index] if numbers else np.nan
    if "booking" in body.references:
        turn = rows.groupby(["line", "leg" if numbers else "origin"], dropna=False).cumcount()
    elif numbers:  # A container comes round again, and each first leg begins another journey.
        by_date = rows.sort_values(["day", "leg"], kind="stable")
        turn = (by_date["leg"] == by_date["leg"].min()).groupby(by_date["line"]).cumsum().reindex(rows.index)
    else:
        by_date = rows.sort_values("day", kind="stable")
        last = by_date.groupby("line")[["destination", "day", "freight"]].shift()
        goes_on = (by_date["origin"] == last["destination"]) & (by_date["freight"] == last["freight"])
        turn = (
            (~goes_on & (by_date["day"] != last["day"])).groupby(by_date["line"]).cumsum().reindex(rows.index)
        )
    group = rows.groupby(["line", turn]).ngroup().to_numpy()
    rows = rows.iloc[np.lexsort((rows["leg"], group))]
    keys = ["origin", "destination", "teu", "day", "freight", "services", "via"]
    records, joined, later = list(rows[[*keys, "leg"]].itertuples()), {}, []
    for start, stop in zip(ends := [0, *np.cumsum(np.bincount(group)).tolist()], ends[1:], strict=False):
        if legs := _in_order_sailed(records[start:stop], "leg" in body.columns):
            joined[legs[0].Index] = _journey(legs, labels)
            later += [leg.Index for leg in legs[1:]]
    if joined:
        for key, values in zip(keys, zip(*joined.values(), strict=True), strict=True):
            frame.loc[list(joined), key] = np.array(values, frame[key].dtype)
        words = "In {}, a journey has its legs' freight once if each shows the same, and otherwise their sum."
        staged.assume(words, body.table.name)
    return _without(frame, later, "A later leg, joined to its first", body)


def _in_order_sailed(rows: Sequence[Any], is_numbered: bool) -> Sequence[Any]:
    """Empty unless they are the legs of one journey."""
    if len(rows) < 2 or len({row.teu for row in rows if row.teu > 0}) > 1:
        return []
    if len({(row.origin, row.destination) for row in rows}) == 1:  # Each leg shows the journey's ends.
        return rows if is_numbered and len({row.leg for row in rows}) == len(rows) else []
    leaving, reached = {row.origin: row for row in rows}, {row.destination for row in rows}
    legs = [row for row in rows if row.origin not in reached][:1]
    while legs and len(legs) < len(rows) and (onward := leaving.pop(legs[-1].destination, None)):
        legs.append(onward)
    return legs if len({leg.Index for leg in legs}) == len(rows) else []


def _journey(legs: Sequence[Any], labels: LabelTable) -> tuple[float, ...]:
    first, amounts = legs[0], [leg.freight for leg in legs if leg.freight == leg.freight]
    freight = amounts[0] if len(set(amounts)) == 1 else sum(amounts) if amounts else np.nan
    hubs = tuple(labels[leg.origin] for leg in legs[1:] if leg.origin != first.origin)
    ridden = [labels[leg.services] for leg in legs]
    services = tuple(name for names in ridden for name in names) if all(ridden) else ridden[0]
    return (
        first.origin, legs[-1].destination, np.nanmax([0, *(leg.teu for leg in legs)]), first.day, freight,
        labels.number(services), labels.number(hubs) if hubs else first.via,
    )  # fmt: skip


def settle_other_repeats(
    frame: pd.DataFrame, body: Body, cancelled: np.ndarray, staged: StagedImport
) -> pd.DataFrame:
    """Rows of one booking and type of box that no column explains. The `cancelled` may be later versions."""
    if not body.references or "charge_code" in body.columns:
        return frame
    line, named = line_of(body, *REFERENCES, "equipment"), is_named(body)
    if "booking" not in body.references:
        line = line * 1_000_003 + frame["day"].reindex(range(len(line))).fillna(0).to_numpy(np.int64)

    def repeated() -> pd.DataFrame:
        is_again = pd.Index(line[frame.index]).duplicated(keep=False) & named[frame.index]
        return frame[is_again].assign(line=line[frame.index[is_again]])

    if (status := body.columns.get("status")) and (
        is_old := status.where(lambda cell: is_superseded(as_text(cell)))
    ).any():
        rows = repeated()
        has_later = pd.Series(~is_old[rows.index], rows.index).groupby(rows["line"]).transform("any")
        frame = _without(frame, rows.index[is_old[rows.index] & has_later], EARLIER, body)
        if "booking" in body.references:  # An amendment may also have changed the type of box.
            whole = line_of(body, *REFERENCES)
            amended, others = (
                whole[frame.index[rows]] for rows in (is_old[frame.index], ~is_old[frame.index])
            )
            line = np.where(np.isin(whole, np.intersect1d(amended, others)), whole, line)
    if "item" in body.columns and len(rows := repeated()):
        # Items of the same boxes with different amounts may be charges.
        boxes, amounts = (len(rows.drop_duplicates(["line", "teu", *more])) for more in ((), ["freight"]))
        if boxes == amounts:
            line = line * 1_000_003 + body.columns["item"].codes
    if "container" in body.references and len(rows := repeated()):
        copies = rows.index[rows.duplicated() & (body.references["container"][rows.index] != 0)]
        frame = _without(frame, copies, "The same container of the same booking again", body)
    rows = repeated()
    if frame["teu"].max() <= LARGEST_BOX and "container" not in body.references and len(rows):
        kinds = rows.drop_duplicates(["line", "origin", "destination", "day", "freight"])
        if kinds["line"].is_unique:
            staged.assume("Each row of {} is one box, so like rows of a booking all count.", body.table.name)
            rows = rows[:0]
    gone = np.flatnonzero(cancelled & named)
    last_cancelled = pd.Series(gone, line[gone]).groupby(level=0).max().reindex(line[frame.index]).to_numpy()
    overtaken = frame.index[last_cancelled > frame.index]
    if not (len(rows) or len(overtaken)):
        return frame
    first = min([*rows.index[:1], *overtaken[:1]])
    other = body.row_numbers[np.flatnonzero(line == line[first])[-1]]
    text = (
        f"Its booking is also in row {other:,}, and "
        f"{counted(len(rows.index.union(overtaken)), 'row')} are like "
        "that. Are such rows separate boxes, versions of which the last counts, or charges for the "
        "same boxes?"
    )
    scope = body.heading(next(iter(body.references)))
    answer = staged.answers.ask(
        "repeated bookings", body.place(first), text, SEPARATE, VERSIONS, CHARGES, scope=scope
    )
    if answer == VERSIONS:
        return _without(
            frame, overtaken.union(rows.index[rows["line"].duplicated(keep="last")]), EARLIER, body
        )
    return _added_up(frame, rows["line"], body) if answer == CHARGES and len(rows) else frame

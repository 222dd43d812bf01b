"""The routes that bookings name, and the rows of As sailed."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jcap_model.case.names import Names
from jcap_xl.importing.cargo.labels import LabelTable
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.columns import Body, RawColumn, all_holding, choose
from jcap_xl.importing.tables.raw_table import RawTable
from jcap_xl.importing.vocabulary import is_missing, is_yes
from jcap_xl.inputs.values.spellings import as_text

# What stands between names, from the surest mark to the likeliest to be part of one.
_BETWEEN_NAMES = (r"\s+(?:-+>?|[>→/+|])\s+|\s*;\s*", r"\s*,\s*", r"\s*(?:-+>|[>→/+|])\s*")


def route_columns(table: RawTable, staged: StagedImport) -> dict[str, int]:
    return (
        choose(table, [["service"]], staged) | all_holding(table, "next_service") | all_holding(table, "via")
    )


def routes(body: Body, ports: Ports, labels: LabelTable, staged: StagedImport) -> dict[str, np.ndarray]:
    """The labels of each row's services and of its hubs, in the order sailed."""
    known = Names([*staged.names("services", "service"), *staged.names("feeders", "feeder")])

    def services(cell: Any, _: RawColumn) -> list[str]:
        if is_missing(cell) and known.find(as_text(cell)) != cell:
            return []
        return [known.find(name) or name for name in _names_in(as_text(cell), known.find)]

    def hubs(cell: Any, column: RawColumn) -> list[str]:
        text = as_text(cell)
        # Some such columns say only whether the cargo changed ship.
        if ports.is_blank(cell) or (
            not ports.is_listed(text) and (is_yes(text) is not None or text.lower() == "direct")
        ):
            return []
        return [ports.name(name, column.place) for name in _names_in(text, ports.is_one)]

    def joined(columns: list[RawColumn], names: Callable[[Any, RawColumn], list[str]]) -> np.ndarray:
        def read(column: RawColumn) -> np.ndarray:
            return labels.read(column, lambda cell: tuple(names(cell, column)) or None, body.kept)

        parts = [read(column) for column in columns] or [np.zeros(len(body.kept), np.int32)]
        if len(parts) == 1:
            return parts[0]
        return labels.combined(lambda *each: sum(filter(None, each), ()) or None, *parts)

    rides = [*body.of_kind("service"), *body.of_kind("next_service")]
    # A hub may have two columns, for its code and its name.
    via = labels.combined(
        lambda names: names and tuple(dict.fromkeys(names)), joined(body.of_kind("via"), hubs)
    )
    return {"services": joined(rides, services), "via": via}


def _names_in(
    text: str, is_known: Callable[[str], object], marks: Sequence[str] = _BETWEEN_NAMES
) -> list[str]:
    if not text or not marks or is_known(text):
        return [text] if text else []
    return [name for part in re.split(marks[0], text) for name in _names_in(part, is_known, marks[1:])]


def stage_as_sailed(
    rows: pd.DataFrame, kinds: tuple[str, ...], weeks: int, labels: LabelTable, staged: StagedImport
) -> None:
    keys = ["origin", "destination", "box", "customer", "kind", "services", "via"]
    grouped = rows.groupby(keys)
    group, count = grouped.ngroup().to_numpy(), grouped.ngroups
    by_day = (
        np.bincount(7 * group + rows["weekday"].to_numpy(), rows["teu"], 7 * count).reshape(-1, 7) / weeks
    )
    rates, weights = (per_teu(rows, key, group, count).tolist() for key in ("freight", "tonnes"))
    sailed = []
    for key, days, rate, weight in zip(grouped.size().index, by_day.tolist(), rates, weights, strict=True):
        origin, destination, box, customer, kind, services, via = key
        row = {
            "origin": labels[origin], "destination": labels[destination], "services": labels[services] or (),
            "via": labels[via] or (), "kind": kinds[kind], "teu": round(sum(days), 4),
            "box_type": labels[box], "customer": labels[customer],
            "rate": round(rate, 4) if rate == rate else None,
            "tonnes_per_teu": round(weight, 3) if weight == weight else None,
        }  # fmt: skip
        sailed.append(row | {f"share.{day}": round(teu, 4) or None for day, teu in enumerate(days)})
    staged.tables["as_sailed"] = sorted(sailed, key=lambda row: (row["origin"], row["destination"]))


def per_teu(rows: pd.DataFrame, key: str, group: np.ndarray, count: int) -> np.ndarray:
    """Each group's sum of this column over the TEU of the rows that have it. NaN if none has."""
    known = rows[key].notna().to_numpy()
    amount, teu = (np.bincount(group[known], rows[each].to_numpy()[known], count) for each in (key, "teu"))
    return amount / np.where(teu > 0, teu, np.nan)

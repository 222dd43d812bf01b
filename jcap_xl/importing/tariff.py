"""From a port tariff to the ports' costs and drafts, and the box types' handling factors."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jcap_model.errors import refusal
from jcap_model.words import shown
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.staging import Row, StagedImport
from jcap_xl.importing.tables.amounts import Amounts, check_one_currency
from jcap_xl.importing.tables.columns import Body, all_holding, ask_about, choose
from jcap_xl.importing.tables.contents import numbers_in
from jcap_xl.importing.tables.header import handling_in
from jcap_xl.importing.tables.raw_table import ANSWERED, RawTable
from jcap_xl.importing.vocabulary import box_named, is_missing
from jcap_xl.inputs.values.numbers import Unreadable
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import BOX, SCALE, TIME, currency_named

# The costs on Ports that each kind of handling gives.
_COSTS = {
    "laden": ("laden_handling",),
    "empty": ("empty_handling",),
    "transship": ("laden_transship_handling", "empty_transship_handling"),
    "laden transship": ("laden_transship_handling",),
    "empty transship": ("empty_transship_handling",),
}
_GENERAL = ("transship", "free_days")
_FREE_DAYS = ("free_days_export", "free_days_transship")
# A port's own ratio of a 40-foot lift to a 20-foot one may be this far from the factor without a word.
CLOSE = 0.02


def import_tariff(tables: Sequence[RawTable], ports: Ports, staged: StagedImport) -> None:
    """Call it after the cargo, whose box types get the factor."""
    cells = pd.concat([_read(table, ports, staged) for table in tables])
    cells = cells.drop_duplicates(["port", "what", "feet", "amount"])
    if (again := cells.duplicated(["port", "what", "feet"])).any():
        cell = cells[again].iloc[0]
        raise refusal(
            cell["place"], f"It gives {cell['port']} another figure than before.", "Keep one of the two."
        )
    by_size = cells.pivot(index=["port", "what"], columns="feet", values="amount").reindex(columns=[20, 40])
    ratios = (by_size[40] / by_size[20].where(by_size[20] > 0)).dropna()
    # With no rate for 20 feet, a 40-foot lift is two TEU's.
    ratio = float(ratios.median()) if len(ratios) else 2.0
    amounts = by_size[20].fillna(by_size[40] / ratio)
    rows: dict[str, Row] = {port: {"port": port} for port in sorted(cells["port"])}
    # The more exact figure is written last.
    for (port, what), amount in sorted(amounts.items(), key=lambda each: each[0][1] not in _GENERAL):
        keys = _FREE_DAYS if what == "free_days" else _COSTS.get(what, (what,))
        rows[port] |= dict.fromkeys(keys, round(float(amount), 4))
    staged.additions["ports"] = list(rows.values())
    kinds = set(cells["what"])
    if "transship" in kinds and "empty transship" not in kinds:
        staged.assume("The tariff's rate for a transshipment holds for empty boxes too.")
    if "free_days" in kinds:
        staged.assume("The tariff's free days hold for exports and in transshipment.")
    if len(ratios):
        _stage_factors(ratio, ratios, staged)


def _stage_factors(ratio: float, ratios: pd.Series, staged: StagedImport) -> None:
    staged.assume(
        f"Ports get the rates for 20 feet. A 40-foot lift costs {ratio:.3g} times as much, at the median."
    )
    furthest = (ratios / ratio - 1).groupby(level="port").agg(lambda own: max(own, key=abs))
    for port, off in furthest[furthest.abs() > CLOSE].sort_values(key=abs, ascending=False).items():
        words = (
            "A box type has one handling factor, and at these ports a 40-foot lift costs more or less "
            "than it gives: {}."
        )
        staged.doubt(words, f"{port} {off:+.0%}")
    if not (furthest.abs() > CLOSE).any():
        staged.assume(f"Every port's own ratio is within {CLOSE:.0%} of that.")
    rows = staged.additions.setdefault("box_types", [])
    rows += [{key: row[key] for key in ("box_type", "teu")} for row in staged.workbook.get("box_types", ())]
    is_on_paper = (
        any(staged.rows(key) for key in ("contract", "spot", "rates")) or "box_types" not in staged.workbook
    )
    if not is_on_paper and not any((row["teu"] or 0) >= 2 for row in rows):
        rows.append({"box_type": "40GP", "teu": 2})  # It keeps the factor for the types that come later.
    long = [row for row in rows if (row["teu"] or 0) >= 2]
    for row in long:
        row["handling_factor"] = round(ratio / row["teu"], 4)
    if not long:
        staged.doubt("The cargo has no box types, so every TEU pays the rate for 20 feet.")


def _read(table: RawTable, ports: Ports, staged: StagedImport) -> pd.DataFrame:
    """A row for each figure: its port, what it prices, and for which length of box."""
    others = choose(
        table,
        ([key] for key in ("port", "draft", "free_days", *_FREE_DAYS, "equipment", "currency")),
        staged,
    )
    priced = {
        at: found
        for at, heading in enumerate(table.headings)
        if at not in others.values() and table.rank(at) != ANSWERED and (found := handling_in(heading))
    }
    for at in table.unread():
        is_other = re.search(r"(?i)storage|day|reefer|\blat|\blon|\bid\b|\bno\b|45", table.headings[at])
        if at not in priced and not is_other and numbers_in(table, at) is not None:
            ask_about(table, at, "Is it a part of the cost of a call?", ["call_cost"], staged)
    others |= all_holding(table, "call_cost")
    body = Body(
        table,
        others | {f"{what.replace(' ', '_')}_handling {at}": at for at, (what, _) in priced.items()},
        staged,
    )
    body.leave_out_non_data("port", "port")
    amounts, port = Amounts(body, staged), body.columns["port"]
    ports.expect(map(as_text, port.values), port.place)
    names = port.read(lambda cell: ports.name(as_text(cell), port.place), body.kept, object)
    sizes = body.columns["equipment"].read(_feet, body.kept) if "equipment" in body.columns else None
    dues = {key: amounts.figures(key, "/call", "call") for key in all_holding(table, "call_cost")}
    figures: list[tuple[str, Any, np.ndarray]] = [
        ("max_draft", 20, amounts.metres("draft")),
        ("call_cost", 20, pd.DataFrame(dues, range(len(names))).sum(axis=1, min_count=1).to_numpy(float)),
    ]
    figures += [(key, 20, amounts.figures(key, TIME)) for key in ("free_days", *_FREE_DAYS)]
    for at, (what, length) in priced.items():
        column = body.columns[f"{what.replace(' ', '_')}_handling {at}"]
        numbers = amounts.read(column, body.kept)
        numbers = numbers * amounts.unit(column, BOX, "/box", "lift", "/lift", TIME, "/time", "mass").get(
            SCALE, 1
        )
        if "transship" in what and not re.search(r"(?i)lift|move", column.heading):
            text = "Is a rate for transshipment that of one lift, or of both the discharge and the loading?"
            numbers /= 1 + (
                staged.answers.ask("transshipment rate", column.place, text, "one lift", "both") == "both"
            )
        if length is None and sizes is None:
            text = "Is a handling rate with no size that of a TEU, or of a box of any size?"
            if staged.answers.ask("handling per", column.place, text, "TEU", "box") == "box":
                figures.append((what, 40, numbers))
        figures.append((what, length or (20 if sizes is None else sizes), numbers))
    if currency := body.columns.get("currency"):
        texts = {as_text(currency.values[code]) for code in currency.codes[body.kept]}
        amounts.currencies |= {currency_named(text) or text for text in texts if not is_missing(text)}
    check_one_currency(amounts.currencies, table.name, staged, "tariff")
    staged.tallies.append(body.tally())
    places = list(map(body.place, range(len(names))))
    frames = (
        pd.DataFrame({"port": names, "what": what, "feet": feet, "amount": numbers, "place": places})[
            body.kept
        ]
        for what, feet, numbers in figures
    )
    return pd.concat(frames).dropna()


def _feet(cell: Any) -> float:
    """NaN for a box that Ports has no rate for, such as a reefer."""
    if is_missing(cell):
        return 20
    if box := box_named(as_text(cell)):
        return 20 * box.teu if box.teu in (1, 2) and not box.is_reefer else np.nan
    raise Unreadable(f"{shown(cell)} is not a size of container.", "Write 20 or 40.")

"""From a fleet list to the rows of Fleet and Ship types."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from jcap_model.case.names import Names
from jcap_model.errors import refusal
from jcap_model.words import shown
from jcap_xl.importing.staging import Row, StagedImport, Total
from jcap_xl.importing.tables.amounts import Amounts, check_one_currency
from jcap_xl.importing.tables.columns import Body, ask_about_hinted, choose
from jcap_xl.importing.tables.contents import mostly, numbers_in
from jcap_xl.importing.tables.header import need
from jcap_xl.importing.tables.raw_table import BY_CONTENTS, RawTable
from jcap_xl.importing.vocabulary import is_missing, words_in
from jcap_xl.inputs.headings.carrier_files import words_of
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import BOX

OWNED, CHARTERED, PARTNERS = "owned", "chartered", "partner's"
_OWNERSHIP = {
    OWNED: r"own(?:ed)?|o|eigen\w*|propio|bareboat|bbc?|financial lease",
    CHARTERED: r"t ?c(?: in)?|c|(?:time )?charter(?:ed)?(?: in)?|hired|gechartert",
    PARTNERS: r"partner(?: s)?|third party",
}
# Each figure of a ship type: the parts of its unit, and which of a class's ships it is taken from.
_FIGURES = {
    "capacity": ((BOX,), "min"),
    "deadweight": (("mass",), "min"),
    "plugs": ((), "min"),
    "draft": ((), "max"),
    "design_speed": ((), "mean"),
    "min_speed": ((), "max"),
    "max_speed": ((), "min"),
    "fuel_at_sea": (("mass", "/time"), "mean"),
    "fuel_in_port": (("mass", "/time"), "mean"),
}
# Words in an unread heading that point to a figure, and the meanings that it could have.
_HINTS = (
    (r"hire|cost|rate|opex|day", ("hire",)),
    (r"consumption|fuel|bunker|foc", ("fuel_at_sea", "fuel_in_port")),
    (r"teu|capacity", ("capacity",)),
    (r"dwt|deadweight", ("deadweight",)),
    (r"reefer|plug", ("plugs",)),
)


def import_fleet(tables: Sequence[RawTable], staged: StagedImport) -> None:
    ships = pd.concat([_read(table, staged) for table in tables], ignore_index=True)
    if ships.empty:
        raise refusal(tables[0].name, "It lists no ship of ours.", "Check the file.")
    if (again := ships["ship"].str.casefold().duplicated()).any():
        ship = ships[again].iloc[0]
        raise refusal(
            ship["place"], f"The ship {shown(ship['ship'])} is listed twice.", "Keep one of its rows."
        )
    staged.tables["fleet"] = [_ship(ship) for ship in ships.to_dict("records")]
    for name, own in ships.groupby("ship_type", sort=False):
        staged.additions.setdefault("ship_types", []).append(_ship_type(str(name), own, staged))
    staged.count(Total.FLEET, int(ships["count"].sum()))
    if ships["hire"].notna().any():
        staged.count(Total.HIRE, (ships["hire"] * ships["count"]).sum())
    staged.assume(
        "An owned ship costs the same when idle. Any other has no idle cost, unless you type one on Fleet."
    )


def _ship(ship: Any) -> Row:
    row = {"ship": ship["ship"], "ship_type": ship["ship_type"], "count": int(ship["count"])}
    if not np.isnan(hire := ship["hire"]):
        row |= {"daily_cost": hire} | ({"idle_cost": hire} if ship["ownership"] == OWNED else {})
    return row


def _ship_type(name: str, ships: pd.DataFrame, staged: StagedImport) -> Row:
    row: Row = {"ship_type": name}
    for key, (_, which) in _FIGURES.items():
        if len(values := ships[key].dropna()):
            figure = float(values.agg(which))
            row[key] = round(figure) if key in ("capacity", "plugs") else round(figure, 3)
            if values.nunique() > 1:
                words = "Ships of one class differ, so it has their tightest limits and mean fuel: {}."
                staged.doubt(words, name)
    if "fuel_at_sea" in row and not staged.names("ship_types", "ship_type").find(name):
        row["sailing_cost"] = 0  # Its fuel is what sailing costs.
    if (priced := ships["hire"].notna() & (ships["count"] > 0)).any():
        row["daily_cost"] = round(float(np.average(ships["hire"][priced], weights=ships["count"][priced])), 2)
    return row


def _read(table: RawTable, staged: StagedImport) -> pd.DataFrame:
    body = _body(table, staged)
    columns, amounts = body.columns, Amounts(body, staged)
    ownership = np.full(len(body.kept), None)
    if column := columns.get("ownership"):
        choices = {word: word for word in _OWNERSHIP}
        question = "Is a ship that is marked {} owned, chartered or a partner's?"
        ownership = column.decide(
            body.kept & ~column.where(is_missing), _ownership, question, choices, staged
        )
        body.leave_out(ownership == PARTNERS, "A partner's ship")
    figures = {key: amounts.figures(key, *parts) for key, (parts, _) in _FIGURES.items() if parts}
    for key in ("plugs", "design_speed", "min_speed", "max_speed"):
        figures[key] = (
            amounts.read(columns[key], body.kept) if key in columns else np.full(len(body.kept), np.nan)
        )
    figures |= {"draft": amounts.metres("draft"), "hire": amounts.figures("hire", "/time")}
    ships = (
        pd.DataFrame(figures)
        .assign(ownership=ownership, count=amounts.figures("ships", "ship"))
        .fillna({"count": 1})
    )
    check_one_currency(amounts.currencies, table.name, staged, "hire")
    names, classes = (
        [as_text(cell) * (not is_missing(cell)) for cell in columns[key].texts()]
        if key in columns
        else [""] * len(ships)
        for key in ("vessel", "vessel_class")
    )
    known = Names([*staged.names("ship_types", "ship_type"), *filter(None, classes)])
    for at in np.flatnonzero(body.kept).tolist():
        if not (classes[at] or ships["capacity"][at] > 0):
            raise refusal(body.place(at), "The ship has neither a class nor a capacity.", "Give it one.")
        classes[at] = classes[at] or f"{ships['capacity'][at]:.0f} TEU"
        classes[at] = known.find(classes[at]) or classes[at]
        names[at] = names[at] or f"{classes[at]} {ownership[at] or ''}".strip()
    staged.tallies.append(body.tally())
    return ships.assign(ship=names, ship_type=classes, place=list(map(body.place, range(len(ships)))))[
        body.kept
    ]


def _body(table: RawTable, staged: StagedImport) -> Body:
    table.read_as(teu="capacity", quantity="ships", rate="hire", charter_rate="hire", reefer="plugs")
    for at in [*table.unread(), *table.holding("status", "operator")]:
        if "ownership" not in table.has and mostly(table.values(at), _ownership):
            table.meanings[at] = "ownership", BY_CONTENTS
    for word, meaning in (("type", "vessel_class"), ("name", "vessel")):
        for at in table.unread():
            if meaning not in table.has and words_of(table.headings[at]) == [word]:
                table.meanings[at] = meaning, BY_CONTENTS
    if table.has.isdisjoint(("vessel", "vessel_class")):
        need(table, "vessel", "each ship's name", [], staged)
    ask_about_hinted(table, _HINTS, lambda at: numbers_in(table, at) is not None, staged)
    wanted = ("vessel", "vessel_class", "ships", "ownership", "hire", *_FIGURES)
    body = Body(table, choose(table, ([key] for key in wanted), staged), staged)
    named = [key for key in ("vessel", "vessel_class") if key in body.columns]
    body.leave_out_non_data(named[0], named[-1])
    return body


def _ownership(cell: Any) -> str | None:
    return next(
        (kind for kind, words in _OWNERSHIP.items() if re.fullmatch(words, words_in(as_text(cell)))), None
    )

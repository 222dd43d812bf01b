"""Weekly totals that run across the page, by destination or by week, as a row for each cell."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from jcap_model.errors import refusal
from jcap_xl.importing.cargo.volumes import TEU_IN
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.amounts import without_per_week
from jcap_xl.importing.tables.columns import Body
from jcap_xl.importing.tables.raw_table import IGNORE, ZEROS, RawTable
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.headings.carrier_files import meaning_of, words_of
from jcap_xl.inputs.headings.finder import MENTIONS_TOTAL
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import BOX, CURRENCY, read_unit


def by_cell(grid: RawTable, side: int, staged: StagedImport) -> Body:
    """A row for each filled cell, numbered as the grid's row. The origins are in the column `side`."""
    rows = list(grid.rows())[grid.top :]
    corner = grid.headings[side]
    titles = [*grid.titles, corner, grid.label]
    stated = [read_unit(without_per_week(title)) for title in titles]
    if any(CURRENCY in each.unit or "/box" in each.unit or {"rate", "rates"} & set(title.lower().split())
           for title, each in zip(titles, stated, strict=True)):  # fmt: skip
        raise refusal(
            grid.name, "This grid seems to hold rates, not volumes.", "Give a row for each lane, with both."
        )
    if any("/time" in each.vague for each in stated):
        raise refusal(grid.name, "Its figures are not those of one week.", "Convert them.")
    cells = [
        (number, [row[side], heading, cell])
        for number, row in enumerate(rows, grid.top + 1)
        for heading, cell in zip(
            [*grid.headings, *[""] * len(row)][side + 1 :], row[side + 1 :], strict=False
        )
        if not is_missing(cell) and as_text(cell).lower() != "x"
        if not ZEROS.issuperset((row[side], heading, cell))
    ]
    is_turned = meaning_of(corner.replace("\\", "/").partition("/")[0]) == "destination"
    side_has, top_has = ("destination", "origin") if is_turned else ("origin", "destination")
    staged.assume(f"{grid.name} is a grid with {side_has}s down the side. Each filled cell counts as a row.")
    units = {each.unit.get(BOX) for each in stated} - {None}
    heading = next((name for name, size in TEU_IN.items() if units == {size}), "Volume")
    lines = [line for _, line in cells]
    table = replace(
        grid, rows=lines.__iter__, top=0, headings=["Side", "Top", heading], sample=[], separator="",
        titles=titles, formats={2: set().union(*grid.formats.values())},
    )  # fmt: skip
    body = Body(table, {side_has: 0, top_has: 1, "volume": 2}, staged)
    body.row_numbers[:] = [number for number, _ in cells]
    return body


def by_week(table: RawTable, weeks: list[int]) -> tuple[RawTable, np.ndarray]:
    """The table with a row for each week's cell, and the number of the file's row for each of those."""
    totals = table.holding("teu", "ffe", "volume", "quantity")
    totals += [at for at in table.unread() if MENTIONS_TOTAL.search(table.headings[at].lower())]
    said = table.has | {word for at in (*weeks, *totals) for word in words_of(table.headings[at])}
    unit = next((name for name in TEU_IN if name.lower() in said), "Volume")
    width = len(table.headings)
    padded = ([*row, *[""] * width][:width] for row in table.rows())
    rows = [
        (number, row)
        for number, row in enumerate(padded, 1)
        if number > table.top and not ZEROS.issuperset(row)
    ]
    lines = [[*row, table.headings[at], row[at]] for _, row in rows for at in weeks]
    meanings = [(IGNORE, 0) if at in (*weeks, *totals) else found for at, found in enumerate(table.meanings)]
    # An amount for all the weeks together cannot be told from one for each.
    meanings = [("rate", 0) if found and found[0] == "freight" else found for found in meanings]
    across = f"{table.headings[weeks[0]]} to {table.headings[weeks[-1]]}"
    long = replace(
        table, rows=lines.__iter__, top=0, sample=lines[:2000], separator="",
        headings=[*("" if at in weeks else text for at, text in enumerate(table.headings)), across, unit],
        meanings=[*meanings, ("week", 0), (unit.lower(), 0)],
    )  # fmt: skip
    return long, np.repeat([number for number, _ in rows], len(weeks))

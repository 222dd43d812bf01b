"""The rows of Box types for the containers that the files name."""

from __future__ import annotations

import numpy as np
import pandas as pd

from jcap_model.case.names import name_key
from jcap_xl.importing.cargo.labels import LabelTable
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.vocabulary import Box, box_named


def name_boxes(rows: pd.DataFrame, labels: LabelTable, staged: StagedImport) -> np.ndarray:
    """The label of each row's name on Box types, in place of that of its `Box`. New types are staged."""
    there = staged.workbook.get("box_types", ())
    # The workbook's 40' HC is the file's 45G1.
    names = {box.name: row["box_type"] for row in there if (box := box_named(row["box_type"] or ""))}
    spelt = {name_key(row["box_type"] or ""): row["box_type"] for row in there}
    teu = {labels[number]: total for number, total in rows.groupby("box")["teu"].sum().items()}

    def name(box: Box | None) -> str | None:
        if box is None or box.name is None:
            return None
        found = spelt.get(name_key(box.name)) or names.get(box.name)
        if not found:
            found = spelt[name_key(box.name)] = box.name
            alike = (row["handling_factor"] for row in there if row["teu"] == box.teu)
            row = {
                "box_type": found,
                "teu": box.teu,
                "reefer": box.is_reefer,
                "handling_factor": next(alike, 1),
            }
            staged.additions.setdefault("box_types", []).append(row)
            if not box.is_known:
                staged.doubt("JCAP does not know {}. Mark any that is a reefer on Box types.", found)
        staged.assume("The boxes are {}.", f"{found} of {box.teu:g} TEU ({teu[box] / box.teu:,.0f} of them)")
        return found

    numbers = labels.combined(name, rows["box"].to_numpy())
    staged.additions.get("box_types", []).sort(key=lambda row: row["box_type"])
    return numbers

"""Extracts that overlap. A booking that is in two of them counts as the later one has it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from jcap_model.words import counted
from jcap_xl.importing.cargo.extract import Extract
from jcap_xl.importing.staging import StagedImport

# A booking that is rolled moves by a week or two. Further apart, the same number may be another booking's.
DAYS_A_BOOKING_MOVES = 21


def leave_out_overlaps(extracts: Sequence[Extract], staged: StagedImport) -> None:
    """The later extract is that with later changes or dates, or failing that the one named later."""
    has_changes = all(each.last_change for each in extracts)
    in_order = sorted(extracts, key=lambda each: (each.last_change * has_changes, np.nanmax([0, *each.days])))
    for earlier, later in combinations(in_order, 2):
        keys = [key for key in earlier.body.references if key in later.body.references]
        if keys:
            _by_reference(earlier, later, keys, staged)
        elif len(earlier.body.fingerprints) and len(later.body.fingerprints):
            _by_whole_rows(earlier, later, staged)
    for a, b in combinations((each.days for each in extracts if len(each.days)), 2):
        if min(a[-1], b[-1]) - max(a[0], b[0]) > 7 < max(abs(a[0] - b[0]), abs(a[-1] - b[-1])):
            staged.doubt("The extracts cover different periods. A lane that is in only one has 0 outside it.")


def _by_reference(earlier: Extract, later: Extract, keys: Sequence[str], staged: StagedImport) -> None:
    old, new = (each.identities(keys) for each in (earlier, later))
    if not (again := np.isin(old, new[new != 0])).any():
        return
    names = [each.body.table.name for each in (earlier, later)]
    days = pd.Series(later.day).groupby(new).min().reindex(old[again]).to_numpy()
    if np.mean(abs(days - earlier.day[again]) > DAYS_A_BOOKING_MOVES) > 0.5:
        text = f"Its booking numbers are also in {names[1]}, with other dates. Are they the same bookings?"
        if staged.answers.ask("same numbers", names[0], text, "different", "same") == "different":
            return
    before, after = (
        each.frame["teu"].groupby(own[each.frame.index]).sum() for each, own in ((earlier, old), (later, new))
    )
    shared = np.unique(old[again])
    if changed := int((before.reindex(shared, fill_value=0) != after.reindex(shared, fill_value=0)).sum()):
        words = "Where extracts disagree, the later one counts: {}."
        staged.doubt(words, f"{names[1]} changes {counted(changed, 'booking')} of {names[0]}")
    earlier.body.leave_out(again, f"Also in {names[1]}")


def _by_whole_rows(earlier: Extract, later: Extract, staged: StagedImport) -> None:
    """Two boxes may well look alike, so without references only a whole copy of a file is told."""
    body, names = earlier.body, [each.body.table.name for each in (earlier, later)]
    again = np.isin(body.fingerprints, later.body.fingerprints) & body.kept
    if (again == body.kept).all():
        body.leave_out(again, f"Also in {names[1]}")
    elif again.any():
        text = (
            f"It has {counted(again.sum(), 'row')} that {names[1]} has too, and no booking numbers. "
            "Are they the same bookings, or different ones?"
        )
        if (
            staged.answers.ask("same rows", body.place(int(np.argmax(again))), text, "same", "different")
            == "same"
        ):
            body.leave_out(again, f"Also in {names[1]}")

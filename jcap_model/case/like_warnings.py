"""Make one finding of many like warnings, with a list by which each can still be found."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from jcap_model.errors import Finding
from jcap_model.words import listed

FEWEST, MOST_NAMED = 3, 12
# A longer list would not show in one cell.
MOST_PLACES = 250


def grouped(warnings: Iterable[Finding]) -> list[Finding]:
    """Warnings are alike if they have the same cure, and are about the same sheet or table."""
    groups: dict[object, list[Finding]] = defaultdict(list)
    for warning in warnings:
        is_placed = warning.cell or warning.field[1:]
        groups[(warning.cure, warning.sheet or warning.field[0]) if is_placed else warning].append(warning)
    return [finding for like in groups.values() for finding in _joined(like)]


def _joined(like: Sequence[Finding]) -> Sequence[Finding]:
    if len(like) < FEWEST:
        return like
    first, *others = like
    names = list(dict.fromkeys(match[1] for each in others if (match := re.search(r"\((.*)\)", each.place))))
    named = f": {listed(names, at_most=MOST_NAMED)}" if names else ""
    cause = (
        f"{first.cause} There are {len(others):,} more like it{named}. All {len(like):,} are {_places(like)}."
    )
    return [replace(first, cause=cause)]


def _places(like: Sequence[Finding]) -> str:
    if not like[0].cell:
        numbers = _runs(int(each.field[1]) + 1 for each in like if isinstance(each.field[1], int))
        table = str(like[0].field[0]).replace("_", " ")
        runs = [f"{a}" if a == b else f"{a} to {b}" for a, b in numbers]
        return f"in {table} {listed(runs, at_most=MOST_PLACES)}"
    rows = defaultdict(list)
    for each in like:
        column = (each.cell or "").rstrip("0123456789")
        rows[column].append(int((each.cell or "")[len(column) :]))
    areas = ((f"{column}{a}", f"{column}{b}") for column in rows for a, b in _runs(rows[column]))
    return "in " + listed([a if a == b else f"{a}:{b}" for a, b in areas], at_most=MOST_PLACES)


def _runs(numbers: Iterable[int]) -> list[tuple[int, int]]:
    runs = (
        [n for _, n in run] for _, run in groupby(enumerate(sorted(set(numbers))), lambda at: at[1] - at[0])
    )
    return [(run[0], run[-1]) for run in runs]

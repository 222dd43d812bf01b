"""Which call of a changed rotation is which of the old. Where a port is called twice, its neighbours tell."""

from __future__ import annotations

from collections.abc import Sequence

# The calls that must agree, from the surest match to the loosest.
NEIGHBOURS = ((-1, 0, 1), (0, 1), (-1, 0), (0,))


def around(ports: Sequence[str], at: int, steps: Sequence[int]) -> list[str]:
    return [ports[(at + step) % len(ports)] for step in steps]


def matched_calls(old: Sequence[str], new: Sequence[str]) -> list[int | None]:
    """The place among the old calls of each new one."""
    places: list[int | None] = [None] * len(new)
    for steps in NEIGHBOURS:
        for at in range(len(new)):
            alike = (each for each in range(len(old)) if around(old, each, steps) == around(new, at, steps))
            if places[at] is None:
                places[at] = next((each for each in alike if each not in places), None)
    return places

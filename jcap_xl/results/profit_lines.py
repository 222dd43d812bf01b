"""The lines of a plan's profit that have no place of their own on the released sheets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from jcap_model.plan import Plan
from jcap_model.plan.accounts import (
    COST_LINES,
    OTHER_REVENUE_LINES,
    REVENUE_LINES,
    UNROUTED_LINE,
    VOYAGE_LINES,
)
from jcap_model.words import listed

BY_THE_BOX = ("Feeders", "Other cargo costs")


def other_revenues(lines: Iterable[str]) -> list[str]:
    return [line for line in lines if line in OTHER_REVENUE_LINES]


def other_costs(lines: Iterable[str]) -> list[str]:
    """Whatever is not known to stand elsewhere, so that a new line cannot go missing."""
    placed = REVENUE_LINES + OTHER_REVENUE_LINES + COST_LINES + VOYAGE_LINES
    return [line for line in lines if line not in placed]


def in_order_of_account(lines: Mapping[str, float]) -> list[str]:
    """Revenues, the costs of the cargo, those of the voyages, and the rest."""
    costs = COST_LINES[: COST_LINES.index("Sailing") + 1]
    first = (*REVENUE_LINES, *OTHER_REVENUE_LINES, UNROUTED_LINE, *costs, *VOYAGE_LINES)
    return [line for line in dict.fromkeys((*first, *lines)) if line in lines]


def cost_notes(plan: Plan) -> list[str]:
    """Which of the other costs are in a box's own cost, for the sheets that show that."""
    costs = other_costs(plan.profit_lines)
    within = [line.lower() for line in costs if line in BY_THE_BOX]
    beyond = [line.lower() for line in costs if line not in BY_THE_BOX]
    parts = ("includes", within), ("leaves out", beyond)
    return [f"Cost {verb} {listed(lines, at_most=len(lines))}." for verb, lines in parts if lines]

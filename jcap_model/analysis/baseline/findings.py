"""Where the week as sailed does not fit the inputs, by how much, and which input to look at."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from jcap_model.analysis.baseline.misfit import LEAST_EXCESS, Misfit, misfit, teu_in_words
from jcap_model.analysis.baseline.overloads import overloads
from jcap_model.analysis.baseline.week import QUICKEST, Week
from jcap_model.case.field_paths import FieldPath
from jcap_model.plan.rules import Breach, operating_breaches
from jcap_model.words import listed

_LOOSEN = "If that really happened, loosen the rule, or no plan can match it."
_CURES = {
    "current_ship_type": "Check that ship type's figures, the number of ships, and the service's miles.",
    "capacity": "Check its capacity, and our slots.",
    "fleet": "Check the fleet list, and each service's current ships.",
}


def findings(week: Week) -> tuple[list[Misfit], bool]:
    """The findings, and whether the week's cargo went as no plan's could.

    A ship's capacity comes first, as no week can really exceed it. Then comes what changes the figures or
    overloads a leg, and then the other rules. Within each, the largest is first.
    """
    overloaded, broken = [*overloads(week)], [*_stranded_empties(week), *_breaches(week)]
    groups = (
        [*overloaded, *_unrouted(week), *_unpriced(week)],
        [*broken, *_unnamed_hubs(week)],
    )
    found = [each for group in groups for each in sorted(group, key=lambda each: -each.teu)]
    found.sort(key=lambda each: each.field[::2] != ("ship_types", "capacity"))
    return found, any(each.teu for each in (*overloaded, *broken))


def _unrouted(week: Week) -> Iterator[Misfit]:
    by_cause = defaultdict(list)
    for each in week.unrouted:
        by_cause[each.cause].append(each)
    for cause, rows in by_cause.items():
        teu, largest = sum(each.teu for each in rows), max(rows, key=lambda each: each.teu)
        revenue = sum(each.teu * each.consignment.rate for each in rows)
        size = f"{teu_in_words(teu)} a week, with revenue of {revenue:,.0f}, could not be routed. "
        yield misfit(week.case, largest.field, size * bool(teu) + cause, largest.cure, teu)


def _unpriced(week: Week) -> Iterator[Misfit]:
    unpriced: dict[int, float] = defaultdict(float)
    for each in week.laden:
        if each.row is not None and not each.rate and week.case.as_sailed[each.row].rate is None:
            unpriced[each.row] += sum(each.teu)
    if teu := sum(unpriced.values()):
        field = "as_sailed", max(unpriced, key=unpriced.__getitem__), "rate"
        cause = f"{teu_in_words(teu)} a week earn nothing, as neither their rows nor a lane give a rate."
        yield misfit(week.case, field, cause, "Type the rate that they earned.", teu)


def _unnamed_hubs(week: Week) -> Iterator[Misfit]:
    """Where some rows name their hubs, one that names none should have gone direct."""
    teu: dict[int, float] = defaultdict(float)
    for flow, routed, each in week.carried if any(row.via for row in week.case.as_sailed) else ():
        if routed == QUICKEST and each and each.row is not None and len(each.services) == 1 and not each.via:
            teu[each.row] += flow.teu
    if teu:
        worst = max(teu, key=teu.__getitem__)
        row, total, cure = week.case.as_sailed[worst], sum(teu.values()), "Check its calls, or name the hub."
        cause = (
            f"{teu_in_words(total)} a week name one service and no hub, yet had to change ship. "
            f"{row.services[0]} does not call at both {row.origin} and {row.destination}."
        )
        yield misfit(week.case, ("as_sailed", worst, "via"), cause, cure, total)


def _breaches(week: Week) -> Iterator[Misfit]:
    by_input: dict[FieldPath, list[Breach]] = defaultdict(list)
    for breach in operating_breaches(week.accounts):
        field = breach.field
        if field[0] == "lanes":
            field = "lanes", week.laden[int(field[1])].lane_number or 0, *field[2:]
        by_input[field].append(breach)
    for field, found in by_input.items():
        worst, teu = max(found, key=lambda each: each.size or 0), sum(each.teu for each in found)
        cause = f"{worst.cause}." + f" That rule is broken by {teu_in_words(teu)} a week." * bool(teu)
        yield misfit(week.case, field, cause, _CURES.get(str(field[-1]), _LOOSEN), teu)


def _stranded_empties(week: Week) -> Iterator[Misfit]:
    accounts, lacking = week.accounts, defaultdict[str, float](float)
    for (box_type, port), spare in accounts.surplus.items() if week.case.settings.balance_empties else ():
        if spare < -0.01 and (box_type, port) not in accounts.leased:
            lacking[port] -= spare
    if (teu := sum(lacking.values())) >= LEAST_EXCESS:
        ports = listed(sorted(lacking, key=lambda port: -lacking[port]), at_most=3)
        cause = f"{teu_in_words(teu)} a week find no room or no way back to {ports}, and are not costed."
        cure = "Check the capacities, or give a lease cost."
        yield misfit(week.case, ("settings", "balance_empties"), cause, cure, teu, place="Empties")

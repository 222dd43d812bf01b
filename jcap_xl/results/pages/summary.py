"""The Summary sheet and its chart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import jcap_model
from jcap_model.errors import Finding
from jcap_model.plan import Plan
from jcap_model.plan.accounts import COST_LINES, OTHER_REVENUE_LINES, REVENUE_LINES, VOYAGE_LINES
from jcap_model.words import counted, listed
from jcap_xl.books.book import Block
from jcap_xl.inputs.headings.unread import MARK_AS_OWN
from jcap_xl.results import layout
from jcap_xl.results.layout_types import LEFT, Figure
from jcap_xl.results.page import Page
from jcap_xl.results.pages.chart_data import WATERFALL, floating_bar, short_money
from jcap_xl.results.profit_lines import in_order_of_account, other_costs, other_revenues
from jcap_xl.results.voyages import estimate_alert, has_partners, services_of

# With more lines than bars, as many of these are merged as it takes, and then the smallest costs.
MERGED_BARS = (
    ("Handling", "Laden handling", "Empty handling"),
    ("Handling, storage", "Handling", "Storage"),
    ("Revenue", *REVENUE_LINES, *OTHER_REVENUE_LINES),
    ("Cargo costs", "Handling, storage", "Sailing"),
)
SMALLEST_COSTS = "All other costs"
AS_SAILED_LABELS = ("Profit as sailed", "Ships, speeds and slot deals", "Cargo routing and weekdays")
OURS_ALONE = "Ships, slots and costs are ours alone, without our partners'."


def summary_page(
    plan: Plan,
    gain: jcap_model.Gain | None,
    warnings: Sequence[Finding],
    repricing: jcap_model.Repricing | None = None,
) -> Page:
    services, fullest = services_of(plan), plan.legs.groupby("service")["tightest_share"].max()
    services["peak_utilisation"] = services["service"].map(fullest).fillna(services["peak_utilisation"])
    page = Page(layout.SUMMARY).fill(layout.DECISIONS, services)
    page.hidden.append(_waterfall(plan))
    teu, costs = plan.teu, plan.profit - plan.revenue
    ships = plan.services["our_ships"].sum()
    tiles = plan.profit, plan.revenue, -costs, teu["contract"] + teu["spot"], ships, _verdict(plan)
    for column, value in zip(layout.TILES, tiles, strict=True):
        page.put(layout.TILE_ROW + 1, column, value)

    amounts = plan.profit_lines | {"Revenue": plan.revenue, "Costs": costs, "Profit": plan.profit}
    _put_figures(page, layout.ACCOUNT, *(amounts[figure.label] for figure in layout.ACCOUNT))
    _put_further_lines(page, plan)
    if has_partners(plan.case):
        page.notes.append(OURS_ALONE)
    if plan.tenders:
        taken = f"{sum(is_taken for _, is_taken in plan.tenders):,} of {counted(len(plan.tenders), 'tender')}"
        page.notes.append(f"The plan takes {taken}: see the Tenders sheet. Offered leaves out any declined.")
    _put_figures(page, layout.VOLUMES, teu["contract"], teu["spot"], teu["empty"], sum(teu.values()))
    for figure, kind in zip(layout.VOLUMES, ("contract", "spot"), strict=False):
        offered = int(plan.lanes[f"{kind}_offered"].sum())
        share = teu[kind] / offered if offered else None
        page.put(figure.row, figure.column + 1, offered, offered - teu[kind], share)
    proof = ("no bound yet",) * 2 if plan.bound is None else (plan.bound, plan.gap)
    _put_figures(page, layout.RUN, plan.confidence, plan._standing, *proof, round(plan.seconds, 2))

    if gain is not None:
        _put_gain(page, gain)
    elif repricing is not None:
        page.put(layout.GAIN_ROW, LEFT, repricing.headline("${:,.0f}") + " See the Lanes sheet.")
    alerts = [] if any(choice.sails for choice in plan.choices) else ["No service sails in this plan."]
    if shortfall := int(plan.lanes["contract_shortfall"].sum()):
        alerts.append(f"{shortfall:,} TEU of contract cargo left behind: see the Lanes sheet.")
    unread = [f"{each.cause} {each.cure}" for each in warnings if each.cure == MARK_AS_OWN]
    if others := len(warnings) - len(unread):
        alerts.append(f"{counted(others, 'warning')} about the inputs: see the Checks sheet.")
    page.put(layout.ALERT_ROW, LEFT, " ".join([*alerts, *unread, estimate_alert(plan)]).strip())
    return page


def _put_further_lines(page: Page, plan: Plan) -> None:
    """The account's Revenue and Sailing take in the lines that it has no row for. A list itemises them."""
    lines, account = plan.profit_lines, {figure.label: figure for figure in layout.ACCOUNT}
    costs, revenues = other_costs(lines), other_revenues(lines)
    if not (costs or revenues or VOYAGE_LINES[0] in lines):
        return
    parts = [lines.get(line, 0.0) for line in (*VOYAGE_LINES, "Sailing")]
    label = layout.SAILING_AND_OTHER if costs else layout.SAILING_IN_ALL
    in_all = sum(parts) + sum(lines[line] for line in costs)
    page.put(account["Sailing"].row, LEFT, label, in_all)
    rows: list[tuple[Any, ...]] = [(label, "$ a week")]
    rows += zip((figure.label for figure in layout.VOYAGE), parts, strict=True)
    if costs:
        rows += [(layout.SAILING_IN_ALL, sum(parts)), *((line, lines[line]) for line in costs)]
    rows.append((layout.AS_IN_ACCOUNT, in_all))
    if revenues:
        rows += [(), ("Other revenue", "$ a week"), *((line, lines[line]) for line in revenues)]
        page.put(account["Revenue"].row, LEFT, f"Revenue, with {listed(revenues).lower()}")
    column = layout.VOYAGE[0].column - 1
    for number, row in enumerate(rows, layout.VOYAGE_ROW):
        page.put(number, column, *row)
    # Without a gain to fill it, there would be a hole above.
    page.put(layout.DECISION_ROW, column, "Against today", "not known")
    _put_figures(page, layout.GAIN, *[None] * len(layout.GAIN))


def account_bars(lines: dict[str, float]) -> dict[str, float]:
    """The lines of a profit, merged until a chart has room for them."""
    if len(lines) < WATERFALL.slots:
        return lines
    bars = {line: lines[line] for line in in_order_of_account(lines)}
    for name, kept, *merged in MERGED_BARS:
        if sum(map(bool, bars.values())) >= WATERFALL.slots:
            bars[kept] += sum(bars.pop(line, 0.0) for line in merged)
            bars = {name if line == kept else line: amount for line, amount in bars.items()}
    bars = {line: amount for line, amount in bars.items() if amount}
    if len(bars) >= WATERFALL.slots:
        costs = sorted((line for line in bars if bars[line] < 0), key=lambda line: -bars[line])
        bars[SMALLEST_COSTS] = sum(map(bars.pop, costs[: len(bars) - WATERFALL.slots + 2]))
    return bars


def _waterfall(plan: Plan) -> Block:
    points: list[tuple[Any, ...]] = []
    scale, level = max(plan.revenue, abs(plan.profit)), 0.0
    for line, amount in account_bars(plan.profit_lines).items():
        base, above, below = floating_bar(level, amount)
        level += amount
        bars = (above, None, None) if amount > 0 else (None, above, below)
        if amount or line != COST_LINES[-1]:
            points.append((f"{short_money(amount + 0.0, scale)}\n{line}", base, *bars, None))
        else:
            points.append((None,) * 6)  # Most cases have no penalties, and the gap sets profit apart.
    points.append((f"{short_money(plan.profit, scale)}\nProfit", None, None, None, None, plan.profit))
    return WATERFALL.block(points)


def _verdict(plan: Plan) -> str:
    if plan.gap is None:
        return "Best found"
    if plan.status == "optimal" and plan.gap < 1e-6:
        return "Proven optimal"
    if plan._stopped_short:
        return plan._standing.capitalize()
    return f"Gap {max(plan.gap, 1e-4):.2%}"


def _put_figures(page: Page, figures: tuple[Figure, ...], *values: Any) -> None:
    for figure, value in zip(figures, values, strict=True):
        page.put(figure.row, figure.column - 1, figure.label, value)


def gain_blocks(gain: jcap_model.Gain) -> list[Block]:
    """Only the cells of the gain, for a Summary that stays as it is otherwise."""
    page, column = Page(layout.SUMMARY), layout.GAIN[0].column - 1
    _put_gain(page, gain)
    page.put(layout.VOYAGE_ROW, column)
    rows = [row[column - 1 :] for row in page.rows[layout.DECISION_ROW - 1 : layout.VOYAGE_ROW - 1]]
    claim = page.rows[layout.GAIN_ROW - 1][LEFT - 1]
    return [
        Block(layout.SUMMARY.name, layout.GAIN_ROW, LEFT, [[claim]]),
        Block(layout.SUMMARY.name, layout.DECISION_ROW, column, [[*row, None, None][:2] for row in rows]),
    ]


def gain_in_words(total: float, other_demand: float | None) -> str:
    verb = "gains" if total > -0.5 else "loses"
    claim = f"The plan {verb} ${abs(total):,.0f} a week against the week as sailed"
    if abs(other_demand or 0) < 0.5:
        return f"{claim}."
    return f"{claim}, other demand aside."


def _put_gain(page: Page, gain: jcap_model.Gain) -> None:
    claim, note, column = "", gain.note, layout.GAIN[0].column - 1
    if gain.total is not None:
        page.put(layout.DECISION_ROW, column, "Against today", "$ a week")
        _put_figures(page, layout.GAIN, gain.current_profit, gain.from_ships, gain.from_schedules, gain.total)
        if gain.from_rates is not None:
            _put_figures(page, layout.RATES_GAIN, gain.from_rates)
        direction = "more" if gain.total > -0.5 else "less"
        claim = f"This plan earns ${abs(gain.total):,.0f} a week {direction} than today's set-up."
        claim += " The Lanes sheet has its spot rates." * bool(gain.from_rates)
        if gain.over_baseline:
            claim, note = gain_in_words(gain.total, gain.other_demand), f"{note} See Baseline.".strip()
            for figure, label in zip(layout.GAIN, AS_SAILED_LABELS, strict=False):
                page.put(figure.row, column, label)
        if gain.other_demand is not None:
            page.put(layout.VOYAGE_ROW - 1, column, "Other demand (no gain)", gain.other_demand)
    page.put(layout.GAIN_ROW, LEFT, f"{claim} {note}".strip())

"""The Baseline sheet, which keeps to one page, and the sheet of its details."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import jcap_model
from jcap_model import Finding
from jcap_model.analysis.baseline.bridge import END, NO_GAIN, START
from jcap_model.analysis.baseline.result import figure_label, step_label
from jcap_model.analysis.baseline.week import AS_NAMED
from jcap_model.case.lane_key import LaneKey
from jcap_model.words import counted
from jcap_xl.books.book import Block
from jcap_xl.results import layout
from jcap_xl.results.layout_types import LEFT, RowMark
from jcap_xl.results.page import Page, records
from jcap_xl.results.pages.chart_data import BRIDGE, floating_bar, short_money
from jcap_xl.results.pages.checks import link_to
from jcap_xl.results.pages.summary import account_bars, gain_in_words
from jcap_xl.results.profit_lines import in_order_of_account

Locate = Callable[[Finding], Finding]

DIFFERENCES_ON_THE_PAGE, FINDINGS_ON_THE_PAGE = 8, 4
MOST_ROWS_OF_DETAIL = 2_000
LETTERS_A_LINE = 165
# Where no profit is below 0, the chart's bars start this share of their range below the lowest.
FOOT_OF_THE_BARS = 0.6
FINER_FIGURES = "Figures by service or port would tell the inputs apart."
NO_PLAN = "Click Solve, for the bridge from this week to the plan."
NO_ACTUALS = (
    "Type or paste what Finance and Operations report on the Actuals sheet, and click Baseline again."
)


def baseline_pages(found: jcap_model.Baseline, locate: Locate, remarks: Sequence[str] = ()) -> list[Page]:
    page, details = Page(layout.BASELINE), Page(layout.BASELINE_DETAILS)
    findings = found.findings
    page.notes += remarks
    _put_head(page, found)
    if found.bridge is None:
        _put_account_chart(page, found)
    else:
        _put_bridge(page, found)
    page.put(layout.BRIDGE_END_ROW, LEFT)
    _say(page, " ".join(found.bridge_remarks))
    _put_differences(page, found, locate, DIFFERENCES_ON_THE_PAGE)
    _put_findings(page, findings, FINDINGS_ON_THE_PAGE)
    _put_account(page, found)
    _head(page, "How the week was put together")
    for sentence in found.basis:
        _say(page, sentence)

    details.put(layout.NOTE_ROW, LEFT)
    _put_services(details, found)
    _put_unrouted(details, found)
    if len(found.differences) > DIFFERENCES_ON_THE_PAGE:
        _put_differences(details, found, locate, MOST_ROWS_OF_DETAIL)
    if len(findings) > FINDINGS_ON_THE_PAGE:
        _put_findings(details, findings, MOST_ROWS_OF_DETAIL)
    _put_legs(details, found)
    return [page, details]


def _row(page: Page, mark: RowMark, *values: Any) -> None:
    page.put(len(page.rows) + 1, 1, mark.value, *values)


def _head(page: Page, *headers: str | None) -> None:
    page.put(len(page.rows) + 2, 1, RowMark.HEADER.value, *headers)


def _say(page: Page, text: str, is_aside: bool = True) -> None:
    for line in textwrap.wrap(text, LETTERS_A_LINE):
        page.put(len(page.rows) + 1, 1, RowMark.FLOW.value if is_aside else None, line)


def _say_how_many_more(page: Page, count: int, noun: str) -> None:
    if count > 0:
        where = f"on the {layout.BASELINE_DETAILS.name} sheet"
        where = where if page.sheet is layout.BASELINE else "in the file that jcap baseline --plan writes"
        _say(page, f"{counted(count, f'more {noun}')} {'is' if count == 1 else 'are'} {where}.")


def _put_head(page: Page, found: jcap_model.Baseline) -> None:
    laden, met = sum(found.routed.values()), found.differences["within"]
    checked = f"{met.sum():,} of {len(met):,} figures met" if len(met) else "Not checked"
    named = found.routed[AS_NAMED] / laden if laden else None
    tiles = found.profit, found.revenue, found.revenue - found.profit, laden, named, checked
    page.put(layout.TILE_ROW + 1, LEFT, *tiles)
    if found.plan is None:
        page.put(layout.GAIN_ROW, LEFT, NO_PLAN)
    elif found.gain is not None:
        page.put(
            layout.GAIN_ROW, LEFT, gain_in_words(found.gain, found.plan.profit - found.profit - found.gain)
        )
    alerts = [found.caveat, "" if len(met) and met.all() else found.verdict]
    if teu := found.unrouted["teu"].sum():
        alerts.append(f"{teu:,.0f} TEU a week could not be routed.")
    if found.findings:
        alerts.append(f"{counted(len(found.findings), 'finding')} about the inputs.")
    page.put(layout.ALERT_ROW, LEFT, " ".join(filter(None, alerts)))


def _put_bridge(page: Page, found: jcap_model.Baseline) -> None:
    """The profits are rounded before their differences are taken, so that the steps add up as shown."""
    assert found.bridge is not None
    profits = dict(zip(found.bridge["step"], found.bridge["profit"], strict=True))
    digits = 0 if found.revenue >= 1e4 else 6
    known = {step: round(profit, digits) for step, profit in profits.items() if profit == profit}
    amounts = {step: after - before for (_, before), (step, after) in pairwise(known.items())}
    amounts |= {START: known[START], END: known[END]}
    low, high = min(known.values()), max(known.values())
    foot = max(0.0, low - FOOT_OF_THE_BARS * (high - low)) if high > low else 0.0
    page.put(layout.BRIDGE_ROW, LEFT, "From the week to the plan", "$ a week")
    points: list[tuple[Any, ...]] = []
    for row, step in enumerate(profits, layout.BRIDGE_ROW + 1):
        is_total, amount = step in (START, END), amounts.get(step)
        mark = RowMark.TOTAL if is_total else RowMark.FLOW if step in NO_GAIN else RowMark.PLAIN
        page.put(row, 1, mark.value, step_label(step), "in the next" if amount is None else amount)
        if is_total:
            points.append((f"{short_money(known[step], abs(known[step]))}\n{step}", None, known[step] - foot))
        elif amount is not None:
            label = f"{'+' * (amount > 0)}{short_money(amount + 0.0, abs(amount))}\n{step}"
            points.append(_point(label, known[step] - amount - foot, amount, is_gain=step not in NO_GAIN))
    cut = f": the bars start at {short_money(foot, foot)}" if foot else ""
    page.put(layout.BRIDGE_ROW, layout.BRIDGE_CHART_COLUMN, f"Profit a week ($){cut}")
    page.hidden.append(_chart(points))


def _put_account_chart(page: Page, found: jcap_model.Baseline) -> None:
    page.put(layout.BRIDGE_ROW, LEFT, "From revenue to profit", "$ a week", "The week as sailed ($)")
    bars = {line: amount for line, amount in account_bars(found.profit_lines).items() if amount}
    points, level = [], 0.0
    for row, (line, amount) in enumerate(bars.items(), layout.BRIDGE_ROW + 1):
        page.put(row, 1, RowMark.PLAIN.value, line, amount)
        points.append(_point(f"{short_money(amount, found.revenue)}\n{line}", level, amount))
        level += amount
    page.put(layout.BRIDGE_ROW + len(bars) + 1, 1, RowMark.TOTAL.value, "Profit", level)
    page.hidden.append(_chart([*points, (f"{short_money(level, found.revenue)}\nProfit", None, level)]))


def _point(label: str, level: float, amount: float, is_gain: bool = True) -> tuple[Any, ...]:
    base, *parts = floating_bar(level, amount)
    colour = (0 if amount > 0 else 1) if is_gain else 2
    return label, base, None, *[None] * 2 * colour, *parts


def _chart(points: Sequence[tuple[Any, ...]]) -> Block:
    return BRIDGE.block([(*point, *[None] * (len(BRIDGE.series) + 1 - len(point))) for point in points])


def _put_differences(page: Page, found: jcap_model.Baseline, locate: Locate, most: int) -> None:
    if found.differences.empty:
        _head(page, "Model against actuals")
        _say(page, NO_ACTUALS)
        return
    _head(page, "Model against actuals, a week", "Model", "Actual", "Difference", "Share", "Verdict")
    for row in records(found.differences[:most]):
        label = figure_label(row["line"], row["service"], row["port"], row["unit"])
        verdict = f"{'Met' if row['within'] else 'Not met'}. {row['explanation']}".strip()
        link = link_to(locate(Finding(place="", cause="", cure="", field=row["field"])))
        figures = (row[key] for key in ("model", "actual", "difference", "share"))
        _row(page, RowMark.PLAIN if row["within"] else RowMark.DECISION, label, *figures, verdict, link)
    is_open = bool((found.differences["ways"] > 1).any())
    _say(page, f"{found.verdict} Nothing was fitted to them. {FINER_FIGURES * is_open}")
    _say_how_many_more(page, len(found.differences) - most, "figure")


def _put_findings(page: Page, findings: Sequence[Finding], most: int) -> None:
    _head(page, "Findings, and the inputs to look at")
    if not findings:
        _say(page, "None: the week fits the ships, and keeps every rule.")
    for finding in findings[:most]:
        # The link stands for the cell, which `place` has in front of the input's name.
        name = finding.place.partition(" (")[2].removesuffix(")") if finding.sheet else finding.place
        _row(page, RowMark.HEADING, name, *[None] * 5, link_to(finding))
        _say(page, f"{finding.cause} {finding.cure}", is_aside=False)
    _say_how_many_more(page, len(findings) - most, "finding")


def _put_account(page: Page, found: jcap_model.Baseline) -> None:
    sailed, planned = found.profit_lines, found.plan.profit_lines if found.plan else {}
    _head(page, "Profit and loss, $ a week", START, *([END, "Change", "Share"] if planned else ()))
    lines = [line for line in in_order_of_account(sailed | planned) if sailed.get(line) or planned.get(line)]
    rows = [(RowMark.PLAIN, line, sailed.get(line, 0.0), planned.get(line, 0.0)) for line in lines]
    for mark, line, before, after in (*rows, (RowMark.TOTAL, "Profit", found.profit, sum(planned.values()))):
        size = abs(before) if mark is RowMark.TOTAL else before  # A cost that grows has a share above 0.
        change = after, after - before, (after - before) / size if size else None
        _row(page, mark, line, before, *(change if planned else ()))


def _put_services(page: Page, found: jcap_model.Baseline) -> None:
    _head(page, "Services and feeders", "Laden TEU", "Empty TEU", "Profit ($)", "Fullest leg", "Today")
    fullest, choices = (
        found.legs.groupby("service")["tightest_share"].max(),
        {c.service: c for c in found.choices},
    )
    for row in records(found.services):
        name, today = row["service"], "A common feeder"
        if choice := choices.get(name):
            ships = f"{counted(choice.ships, 'ship')} of " if choice.ships else ""
            today = f"{ships}{choice.ship_type or 'A partner’s ship'}, leaving on {choice.departure_day}"
            today = today if choice.sails else "It does not sail"
        _row(
            page,
            RowMark.PLAIN,
            name,
            row["laden_teu"],
            row["empty_teu"],
            row["Profit"],
            fullest.get(name),
            today,
        )
    _say(page, "A box counts on each service that it rides. Its revenue and handling are shared by miles.")


def _put_unrouted(page: Page, found: jcap_model.Baseline) -> None:
    if not found.unrouted.empty:
        _head(page, "Cargo not routed", "Cargo", "TEU", "Revenue ($)", None, "Why")
        for row in records(found.unrouted[:MOST_ROWS_OF_DETAIL]):
            lane = LaneKey.from_dict({key: part for key, part in row.items() if isinstance(part, str)})
            figures = row["kind"], row["teu"], row["revenue"], None
            _row(page, RowMark.PLAIN, lane.in_words("→"), *figures, row["reason"])
        _row(page, RowMark.TOTAL, "In all", None, *found.unrouted[["teu", "revenue"]].sum())
        _say_how_many_more(page, len(found.unrouted) - MOST_ROWS_OF_DETAIL, "row")


def _put_legs(page: Page, found: jcap_model.Baseline) -> None:
    _head(page, "Legs", "Laden TEU", "Empty TEU", "Our slots", "Used", "Tightest limit")
    for leg in records(found.legs):
        label, share = f"{leg['service']}: {leg['from_port']} → {leg['to_port']}", leg["tightest_share"]
        figures = leg["contract"] + leg["spot"], leg["empty"], leg["capacity"], share
        _row(
            page,
            RowMark.DECISION if share > 1.0005 else RowMark.PLAIN,
            label,
            *figures,
            f"{leg['tightest']}s",
        )

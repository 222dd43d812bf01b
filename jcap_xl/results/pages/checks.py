"""The Checks sheet: faults, warnings and causes of infeasibility, each with a link to its cell."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime

from jcap_model.errors import Finding
from jcap_model.words import counted
from jcap_xl.books.addresses import quoted
from jcap_xl.books.book import Formula
from jcap_xl.results import layout
from jcap_xl.results.freshness.banners import signed
from jcap_xl.results.page import Page

PROBLEM, WARNING, ALL_CLEAR = "Problem", "Warning", "No problems"


def checks_page(findings: Sequence[Finding], time: datetime | None = None) -> Page:
    warnings = sum(finding.is_warning for finding in findings)
    problems = len(findings) - warnings
    tally = counted(problems, "problem") if problems else ALL_CLEAR
    tally += f" and {counted(warnings, 'warning') if warnings else 'no warnings'}"
    rows = (
        vars(finding) | {"kind": WARNING if finding.is_warning else PROBLEM, "link": link_to(finding)}
        for finding in sorted(findings, key=lambda finding: finding.is_warning)
    )
    return Page(layout.CHECKS, f"{tally}. {signed('Checked', time)}.").fill(layout.FINDINGS, rows)


def link_to(finding: Finding) -> Formula | None:
    if finding.sheet is None:
        return None
    label = finding.cell or "Sheet"
    target = f"#{quoted(finding.sheet)}!{finding.cell or 'A1'}".replace('"', '""')
    return Formula(f'=HYPERLINK("{target}","{label}")', label)

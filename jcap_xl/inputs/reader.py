"""The one reader of input sheets, for a workbook open in Excel and for a file alike."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from jcap_model.case import Case
from jcap_model.case.faults import find_faults
from jcap_model.case.field_paths import FieldPath, record_name
from jcap_model.case.fields import fields_of
from jcap_model.case.like_warnings import grouped
from jcap_model.case.records import format_of
from jcap_model.case.run_options import Options
from jcap_model.case.values import value_faults
from jcap_model.errors import Finding, InputError
from jcap_model.network.checks.voyages import voyage_faults
from jcap_model.network.checks.warnings import doubts
from jcap_model.words import percent
from jcap_xl.books.book import Book
from jcap_xl.inputs.assembly import Assembly
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.parsers.records import Record
from jcap_xl.inputs.report import Report


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """`locate` adds the sheet and cell to a finding about `case`."""

    case: Case
    options: Options
    warnings: list[Finding]
    locate: Callable[[Finding], Finding]


def read_inputs(book: Book, *, to_plan: bool = True) -> Inputs:
    """Raises InputError, with every fault. Unless they are `to_plan`, a service may break the rules."""
    report = Report()
    contents = Contents(book, report)
    assembly = Assembly(contents, report)
    options = _options(contents.settings, report)
    case = assembly.case
    faults = find_faults(case)
    if not (faults or report.has_faults) and (unsailable := voyage_faults(case, to_plan=to_plan)):
        placed = [_placed(assembly, each.field, each.cause, each.cure) for each in unsailable]
        raise InputError(placed + grouped(report.findings))
    for fault in faults:
        # A fault with no cell follows from a missing sheet or column, which is in the report already.
        if ref := assembly.cell_of(fault.field, or_nearby=False):
            report.fault(ref, fault.cause, fault.cure, record_name(case, fault.field))
    if report.has_faults:
        raise InputError(report.in_reading_order(book.sheet_names()))
    if faults:
        raise InputError([_locate(assembly, fault) for fault in faults])
    if format_of(case) > 1 and not contents.settings.cell_of("format"):
        cause = "There is no row labelled Workbook format, so an earlier JCAP would ignore some inputs."
        report.warn(contents.settings.near("format"), cause, f"Add it, with the value {format_of(case)}.")
    warnings = [_placed(assembly, *doubt, is_warning=True) for doubt in doubts(case)]
    return Inputs(
        case=case,
        options=options,
        warnings=grouped(report.findings + warnings),
        locate=partial(_locate, assembly),
    )


def _options(settings: Record, report: Report) -> Options:
    values = {key: settings.values[key] for key in fields_of(Options)}
    for key, field in fields_of(Options).items():
        for _, cause, cure in value_faults(field, values[key]):
            report.fault(settings.near(key), cause, cure)
            values[key] = None
    low, high = values["sweep_from"], values["sweep_to"]
    if low and high and low > high:
        cause = f"The sweep starts at {percent(low)}, above its end at {percent(high)}."
        report.fault(settings.near("sweep_from"), cause, "Put the lower level first.")
    return Options(**values)


def _placed(assembly: Assembly, at: FieldPath, cause: str, cure: str, is_warning: bool = False) -> Finding:
    name = record_name(assembly.case, at)
    return _locate(assembly, Finding(place=name, cause=cause, cure=cure, field=at, is_warning=is_warning))


def _locate(assembly: Assembly, finding: Finding) -> Finding:
    if finding.sheet or not finding.field:
        return finding
    try:
        ref = assembly.cell_of(finding.field, or_nearby=True)
    except (LookupError, ValueError):
        return finding  # It is about another case, such as a saved scenario's.
    if ref is None:
        return finding
    place = f"{ref} ({finding.place})" if finding.place else str(ref)
    return replace(finding, place=place, sheet=ref.sheet, cell=ref.cell)

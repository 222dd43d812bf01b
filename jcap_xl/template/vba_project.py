"""Put today's VBA and ribbon into a workbook, beside any of the analyst's."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Collection
from pathlib import Path

from pyopenvba import ExcelFile, PyOpenVBAError
from pyopenvba.cfb import CFB
from pyopenvba.vba import VBAModuleKind, VBAProject

from jcap_model.errors import refusal
from jcap_xl.books.disk import FileBook
from jcap_xl.books.disk.package import Package, parse_xml, xml_bytes
from jcap_xl.template import vba
from jcap_xl.template.manifest import module_mark

# Version 0xFFFF and no cache, so that every Excel compiles the source (MS-OVBA 2.3.4.1).
_NOT_COMPILED = bytes.fromhex("cc61ffff000000")
# The 2006 part, because openpyxl drops the later customUI14 when a colleague's script saves the file.
_RIBBON_PART = "customUI/customUI.xml"
_RIBBON_TYPE = "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"
# Ends each line that JCAP keeps in the workbook's own module, which it shares with the analyst.
_TAG = " ' Kept by JCAP"
_CODE_NAME = re.compile(rb'(sheetPr\b[^>]*?) codeName="[^"]*"')
_EVENT = re.compile(r"(?ms)^(Private Sub (\w+).*?)\n(.*?)^End Sub")
_PUBLIC = re.compile(r"^(?:Public )?(?:Static )?(?:Sub|Function) (\w+)", re.MULTILINE | re.IGNORECASE)


def with_macros(book: FileBook, marks: Collection[str] = ()) -> FileBook:
    """`marks` are the checksums of an earlier JCAP's modules, which are replaced. It is deterministic."""
    if not book.has_macros:  # Code names left over from an earlier project could clash with new ones.
        for part in map(book.part, book.tabs):
            book.package[part] = _CODE_NAME.sub(rb"\1", book.package[part], count=1)
    own_module = "".join(book.root.xpath("*/@codeName[local-name(..)='workbookPr']")) or "ThisWorkbook"
    with tempfile.TemporaryDirectory() as folder:
        before, after = Path(folder, "before.xlsm"), Path(folder, "after.xlsm")
        before.write_bytes(book.to_bytes(".xlsm"))
        try:
            with ExcelFile(before) as file:
                project = file.vba_project() if file.has_vba_project() else file.add_vba_project()
                is_locked = project.protection and project.protection.has_password
                changed = _update(project, own_module, marks)
                if changed and (is_locked or file.vba_signature().present):
                    cause = "It is signed or locked, and JCAP must change its own modules there."
                    cure = "In the VBA editor, lift that under Tools. Put it back after the upgrade."
                    raise refusal("VBA project", cause, cure)
                file.save(after)
        except PyOpenVBAError as error:
            cause = f"Its macros cannot be changed ({error})."
            raise book.package.fault(cause, "Save it again in Excel.") from error
        book = FileBook(after.read_bytes(), book.package.name)
    for part in book.package.related(book.main, "vbaProject") if changed else ():
        streams = CFB.from_bytes(book.package[part])
        streams.write_stream_in_storage("VBA", "_VBA_PROJECT", _NOT_COMPILED)
        book.package[part] = streams.to_bytes()
    _add_ribbon(book.package)
    return book


def _update(project: VBAProject, own_module: str, marks: Collection[str]) -> bool:
    """Returns whether anything changed."""
    today = {name: vba.module_source(name) for name in vba.MODULES}
    missing = {module_mark(name, source): name for name, source in today.items()}
    taken = {name.casefold() for name in (*today, *_PUBLIC.findall("\n".join(today.values())))}
    for module in list(project.modules):
        mark = module_mark(module.name, module.source)
        if missing.pop(mark, None):
            continue
        declared = _PUBLIC.findall(module.source) if module.kind is VBAModuleKind.standard else []
        if mark in marks:
            project.delete_module(module.name)
        elif module.name in today:
            cause = "It is JCAP's, and has been edited. Upgrading would lose the edits."
            cure = "Move them to a module of your own, and remove this one."
            raise refusal(f"VBA module {module.name}", cause, cure)
        elif clashes := [name for name in (module.name, *declared) if name.casefold() in taken]:
            raise refusal(f"VBA module {module.name}", f"JCAP needs its name {clashes[0]}.", "Rename that.")
        elif module.name == own_module and (merged := _with_events(module.source)) != module.source:
            module.source, module.dirty = merged, True
    for name in missing.values():
        project.add_module(name, today[name])
    return project.dir_structure_dirty or any(module.dirty for module in project.modules)


def _with_events(source: str) -> str:
    """A workbook has one procedure for each event, so JCAP's lines go at the top of the analyst's."""
    source = re.sub(f"(?m)^.*{_TAG}\r?\n", "", source)
    if not re.sub(r"(?m)^Attribute .*|\s", "", source):
        source = f"{source.rstrip()}\r\nOption Explicit\r\n"
    for header, name, body in _EVENT.findall(vba.source("ThisWorkbook.cls")):
        pattern = rf"(?im)^[ \t]*(?:Private |Public )?Sub {name}\((?:.* _\r?\n)*.*\n"
        if not re.search(pattern, source):
            source = f"{source.rstrip()}\r\n\r\n{header}\r\nEnd Sub\r\n"
        end = next(re.finditer(pattern, source)).end()
        source = source[:end] + "".join(f"{line}{_TAG}\r\n" for line in body.splitlines()) + source[end:]
    return source


def _add_ribbon(package: Package) -> None:
    """Put JCAP's tab, whose ids begin with "jcap", in every ribbon part: Excel reads only the newest."""
    ribbon = vba.source("customUI.xml").encode()
    if not package.related("", "extensibility"):
        package.link("", _RIBBON_TYPE, package.add(_RIBBON_PART, "application/xml", ribbon))
    for part in package.related("", "extensibility"):
        root = package.xml(part)
        namespace = root.tag[1:].partition("}")[0]
        today = parse_xml(re.sub(rb'xmlns="[^"]*"', f'xmlns="{namespace}"'.encode(), ribbon, count=1))
        by_id = {element.get("id"): element for element in today.iter() if element.get("id")}
        for tab in root.xpath("//*[local-name()='tab'][starts-with(@id, 'jcap')]"):
            for added in tab.xpath(".//*[not(starts-with(@id, 'jcap'))][starts-with(../@id, 'jcap')]"):
                by_id.get(added.getparent().get("id"), today.find(".//{*}group")).append(added)
            tab.getparent().remove(tab)
        if (tabs := root.find("{*}ribbon/{*}tabs")) is not None:
            tabs.extend(today[0][0])
        elif (bar := root.find("{*}ribbon")) is not None:
            bar.insert(len(bar) - len(bar.findall("{*}contextualTabs")), today[0][0])
        else:
            root.insert(len(root.findall("{*}commands")), today[0])
        package[part] = xml_bytes(root)

"""What a sheet has besides its cells: charts, pictures, shapes, buttons, colour rules, merges and links."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from copy import deepcopy
from typing import NamedTuple

from lxml import etree

from jcap_xl.books.disk.file_book import FileBook
from jcap_xl.books.disk.package import Element, child, local_name, parse_xml, place, xml_bytes

LINKS = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
_CANVASES = {"drawing": "drawing", "vmlDrawing": "legacyDrawing"}


class SheetObject(NamedTuple):
    """One object on a sheet. It has several `keys`, as programs differ in what they keep when saving."""

    holder: str
    element: Element
    keys: set[str]


class SheetObjects:
    """`roots` has the XML of the sheet, and of its drawing and its form buttons and notes, if any."""

    def __init__(self, book: FileBook, sheet: str) -> None:
        self.package, self.parts = book.package, {"sheet": book.part(sheet)}
        self.roots = {"sheet": book.worksheet(sheet).frame}
        for link in self.package.relationships(self.parts["sheet"]):
            pointer = self.roots["sheet"].find("{*}" + _CANVASES.get(link.kind, "none"))
            if pointer is not None and pointer.get(f"{LINKS}id") == link.id:
                self.parts[link.kind] = link.part
                # Excel leaves line breaks in a button's caption unclosed.
                self.roots[link.kind] = parse_xml(self.package[link.part].replace(b"<br>", b"<br/>"))
        self.items: list[SheetObject] = []
        for holder, root in self.roots.items():
            seen: Counter[str] = Counter()
            for element in root.iter() if holder == "sheet" else root:
                if keys := list(self._keys(holder, element)):
                    seen.update(keys)  # So that the analyst's copy of an object gets another key.
                    self.items.append(SheetObject(holder, element, {f"{key} {seen[key]}" for key in keys}))

    def remove(self, unwanted: list[SheetObject]) -> None:
        # Excel adds a second part to a form button and to a data bar, which it finds by an id.
        ids = {item.element.get("shapeId") or item.element.findtext(".//{*}id") for item in unwanted} - {None}
        bars = self.roots["sheet"].iterfind("{*}extLst//{*}cfRule")
        twins = [("sheet", bar) for bar in bars if bar.get("id") in ids]
        drawn = (item for item in self.items if item.holder == "drawing")
        twins += [item[:2] for item in drawn if item.element.find(".//{*}cNvPr").get("id") in ids]
        before = {holder: _links(root) for holder, root in self.roots.items()}
        for holder, element in dict.fromkeys([*(item[:2] for item in unwanted), *twins]):
            while (parent := element.getparent()) is not self.roots[holder] and _is_alone(element):
                element = parent
            parent.remove(element)
        for holder, root in self.roots.items():
            self.package.unlink(self.parts[holder], before[holder] - _links(root))

    def add(self, source: SheetObjects, items: list[SheetObject], format_of: Callable[[str], str]) -> None:
        """`format_of` gives this workbook's number for the format of a colour rule."""
        frame, whole = self.roots["sheet"], set(source.roots) - set(self.roots)
        for holder in sorted(whole):
            place(frame, self._copied(source, "sheet", child(source.roots["sheet"], _CANVASES[holder])))
        priority = max((int(rule.get("priority", 0)) for rule in frame.iter("{*}cfRule")), default=0)
        groups: dict[Element, Element] = {}
        drawn: Counter[str] = Counter()
        for holder, original, _ in (item for item in items if item.holder not in whole):
            element = self._copied(source, holder, original)
            if holder != "sheet":
                self._draw(holder, element, drawn[holder], source.roots[holder])
                drawn[holder] += 1
            elif local_name(element) == "cfRule":
                group = original.getparent()
                if group not in groups:
                    groups[group] = place(frame, etree.Element(group.tag, group.attrib))
                groups[group].append(element)
                element.set("priority", str(priority + int(element.get("priority"))))
                if element.get("dxfId"):
                    element.set("dxfId", format_of(element.get("dxfId")))
            else:
                child(frame, local_name(original.getparent())).append(element)
        for extension in source.roots["sheet"].iterfind("{*}extLst/*"):
            if (same := frame.find(f"{{*}}extLst/*[@uri='{extension.get('uri')}']")) is None:
                child(frame, "extLst").append(deepcopy(extension))
            else:
                same[0].extend(deepcopy(extension[0]))
        for merges in frame.iterfind("{*}mergeCells"):
            merges.set("count", str(len(merges)))
        for holder in set(self.roots) - {"sheet"}:
            self.package[self.parts[holder]] = xml_bytes(self.roots[holder])

    def _copied(self, source: SheetObjects, holder: str, original: Element) -> Element:
        """A copy of an element, with the charts and pictures that it leads to."""
        element, theirs, ours = deepcopy(original), source.parts[holder], self.parts[holder]
        for each in element.iter():
            for name, link in each.items():
                if name.startswith(LINKS):
                    each.set(name, self.package.adopt(source.package, theirs, link, ours))
        return element

    def _draw(self, holder: str, element: Element, position: int, canvas: Element) -> None:
        """It goes beneath the analyst's objects, under an id that none of them has."""
        root = self.roots[holder]
        if holder == "drawing":
            for shape in element.iter("{*}cNvPr"):
                shape.set("id", str(1 + max((int(e.get("id")) for e in root.iter("{*}cNvPr")), default=1)))
                root.insert(position, element)
            return
        numbers = map(int, re.findall(r"_x0000_s(\d+)", xml_bytes(root).decode()))
        element.set("id", f"_x0000_s{1 + max(numbers, default=1024)}")
        kind = f"{{*}}shapetype[@id='{element.get('type')[1:]}']"
        if root.find(kind) is None:
            root.append(deepcopy(canvas.find(kind)))
        buttons = [
            each for each in root.find(kind).itersiblings() if each.find(".//{*}FmlaMacro") is not None
        ]
        root.insert(root.index(buttons[position]) if position < len(buttons) else len(root), element)

    def _keys(self, holder: str, element: Element) -> Iterator[str]:
        name = local_name(element)
        if name in ("mergeCell", "hyperlink"):
            yield f"{name} {element.get('ref')}"
        elif name == "cfRule" and (cells := element.getparent().get("sqref")):
            formulas = "".join(formula.text or "" for formula in element.iterfind("{*}formula"))
            yield _plain(f"{element.get('type')} {cells.split(':')[0]} {formulas}").replace("true", "1")
        elif name in ("control", "shape"):
            macros = element.xpath(".//@macro | .//*[local-name()='FmlaMacro']/text()")
            yield from (f"button {_macro(macro)}" for macro in macros[:1])
        elif holder == "drawing" and (label := element.find(".//{*}cNvPr")) is not None:
            text = "".join(run.text or "" for run in element.iter("{*}t"))
            facts = [label.get("descr"), text, *map(_macro, element.xpath(".//@macro")[:1])]
            for link in self.package.relationships(self.parts["drawing"]):
                if link.kind == "chart" and link.id in _links(element):
                    facts.append(_plain(self.package.xml(link.part).findtext(".//{*}val//{*}f") or ""))
            kind = "picture" if element.find("{*}pic") is not None else "shape"
            yield from {f"{kind} {fact}" for fact in list(filter(None, facts)) or [label.get("name")]}


def _links(element: Element) -> set[str]:
    return {link for each in element.iter() for name, link in each.items() if name.startswith(LINKS)}


def _is_alone(element: Element) -> bool:
    return all(e is element or local_name(e) in ("sqref", "Fallback") for e in element.getparent())


def _macro(path: str) -> str:
    return re.split("[!.]", path)[-1]


def _plain(formula: str) -> str:
    return re.sub(r"[\s'$()]", "", formula).casefold()

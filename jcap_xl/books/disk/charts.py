"""Refresh the copy of its data that a chart keeps, which previews and other programs draw."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypeAlias

from lxml import etree

from jcap_xl.books.addresses import Area
from jcap_xl.books.book import Cell
from jcap_xl.books.disk.cell_xml import number_text, storable
from jcap_xl.books.disk.package import Element, Package, local_name, tag_like, xml_bytes

# The values of an area of a sheet, or None if nothing was written there.
ChangedValues: TypeAlias = Callable[[str, Area], list[list[Cell]] | None]

_CHART = "application/vnd.openxmlformats-officedocument.drawingml.chart+xml"
_CACHES = {
    "numRef": "numCache",
    "strRef": "strCache",
    "multiLvlStrRef": "multiLvlStrCache",
    "datalabelsRange": "dlblRangeCache",
}
_REFERENCE = re.compile(r"(?:'((?:[^']|'')+)'|([^'!\[(]+))!(.+)")


def refresh_charts(package: Package, changed_values: ChangedValues) -> None:
    for part in package.parts_of_type(_CHART):
        chart = package.xml(part)
        sources = list(chart.iter(*(f"{{*}}{name}" for name in _CACHES)))
        refreshed = [source for source in sources if _refresh(chart, source, changed_values)]
        if refreshed:
            package[part] = xml_bytes(chart)


def _refresh(chart: Element, source: Element, changed_values: ChangedValues) -> bool:
    formula = source.find("{*}f")
    match = _REFERENCE.fullmatch(formula.text or "") if formula is not None else None
    if not match or not (area := Area.parse(match[3])):
        return False
    rows = changed_values(match[2] or match[1].replace("''", "'"), area)
    if rows is None:
        return False
    name = _CACHES[local_name(source)]
    cache = source.find(f"{{*}}{name}")
    if cache is None:
        cache = etree.Element(tag_like(source, name))
        formula.addnext(cache)
    if name == "multiLvlStrCache":
        by_column = len(rows) >= len(rows[0]) or len(cache.findall("{*}lvl")) == len(rows[0])
        levels = [list(level) for level in zip(*rows, strict=True)] if by_column else rows
    else:
        levels = [[value for row in rows for value in row]]
    cache[:] = cache.findall("{*}formatCode")
    etree.SubElement(cache, tag_like(chart, "ptCount"), val=str(len(levels[0])))
    for level in reversed(levels):
        parent = etree.SubElement(cache, tag_like(chart, "lvl")) if name == "multiLvlStrCache" else cache
        _add_points(chart, parent, level, numbers_only=name == "numCache")
    return True


def _add_points(chart: Element, parent: Element, values: list[Cell], numbers_only: bool) -> None:
    for index, value in enumerate(values):
        if isinstance(value, float) or (isinstance(value, str) and not numbers_only):
            point = etree.SubElement(parent, tag_like(chart, "pt"), idx=str(index))
            text = storable(value) if isinstance(value, str) else number_text(value)
            etree.SubElement(point, tag_like(chart, "v")).text = text

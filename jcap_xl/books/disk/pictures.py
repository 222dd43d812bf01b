"""A picture in a sheet's drawing."""

from __future__ import annotations

from jcap_xl.books.book import Picture
from jcap_xl.books.disk.package import Element, Package, child, parse_xml

UNITS_A_POINT = 12_700
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.drawing+xml"
# The namespaces of drawings on a sheet, of their shapes and of links: ordinary, and in a Strict file.
_ORDINARY, _STRICT = (
    [
        f"{root}/drawingml{year}/spreadsheetDrawing",
        f"{root}/drawingml{year}/main",
        f"{root}/officeDocument{year}/relationships",
    ]
    for root, year in (("http://schemas.openxmlformats.org", "/2006"), ("http://purl.oclc.org/ooxml", ""))
)
_ANCHOR = """<xdr:oneCellAnchor xmlns:xdr="{0}" xmlns:a="{1}" xmlns:r="{2}"><xdr:from>\
<xdr:col>{column}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>{row}</xdr:row><xdr:rowOff>0</xdr:rowOff>\
</xdr:from><xdr:ext {size}/><xdr:pic><xdr:nvPicPr><xdr:cNvPr/>\
<xdr:cNvPicPr><a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr>\
<xdr:blipFill><a:blip r:embed="{link}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>\
<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>\
</xdr:spPr></xdr:pic><xdr:clientData/></xdr:oneCellAnchor>"""


def add_drawing(package: Package, sheet_part: str, frame: Element) -> str:
    spaces = _spaces(frame)
    empty = f'<xdr:wsDr xmlns:xdr="{spaces[0]}" xmlns:a="{spaces[1]}"/>'.encode()
    part = package.add("xl/drawings/drawing1.xml", _DRAWING_TYPE, empty)
    child(frame, "drawing").set(f"{{{spaces[2]}}}id", package.link(sheet_part, f"{spaces[2]}/drawing", part))
    return part


def replace_picture(package: Package, part: str, name: str, picture: Picture | None) -> None:
    with package.editing(part) as drawing:
        before, spaces = _images(drawing), _spaces(drawing)
        drawing[:] = [each for each in drawing if not _is_named(each, name)]
        # The analyst's copy of a picture shares its image.
        package.unlink(part, before - _images(drawing))
        if picture:
            image = package.add("xl/media/image1.png", "image/png", picture.png)
            anchor = _anchor(picture, package.link(part, f"{spaces[2]}/image", image), spaces)
            number = 1 + max((int(label.get("id")) for label in drawing.iter("{*}cNvPr")), default=1)
            anchor.find(".//{*}cNvPr").attrib.update(
                {"id": str(number), "name": name, "descr": picture.description}
            )
            drawing.insert(0, anchor)  # Beneath whatever the analyst has drawn on it.


def _spaces(element: Element) -> list[str]:
    return _STRICT if "purl.oclc.org" in element.tag else _ORDINARY


def _anchor(picture: Picture, link: str, spaces: list[str]) -> Element:
    size = 'cx="{}" cy="{}"'.format(*(round(length * UNITS_A_POINT) for length in picture.size))
    row, column = picture.top_left
    return parse_xml(_ANCHOR.format(*spaces, row=row - 1, column=column - 1, size=size, link=link).encode())


def _is_named(anchor: Element, name: str) -> bool:
    return any(label.get("name") == name for label in anchor.iterfind("{*}pic/{*}nvPicPr/{*}cNvPr"))


def _images(drawing: Element) -> set[str]:
    return set(drawing.xpath("//@*[local-name()='embed']"))

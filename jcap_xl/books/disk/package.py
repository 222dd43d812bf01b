"""The zip of XML parts that a workbook file is."""

from __future__ import annotations

import io
import posixpath
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import chain, count
from typing import Any, NamedTuple, TypeAlias
from urllib.parse import unquote

from lxml import etree

from jcap_model.errors import InputError, refusal

Element: TypeAlias = Any

LARGEST_UNPACKED_BYTES = 500 * 2**20
CONTENT_TYPES = "[Content_Types].xml"
SAVE_AGAIN = "Open it in Excel and save it as an .xlsm or .xlsx workbook."

_NO_RELATIONSHIPS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_DAMAGE = (etree.LxmlError, zipfile.BadZipFile, zlib.error, EOFError, ValueError, LookupError, OverflowError)
_ORDER = {
    "workbook": "bookViews sheets definedNames calcPr oleSize customWorkbookViews pivotCaches "
    "smartTagPr smartTagTypes webPublishing fileRecoveryPr webPublishObjects extLst",
    "worksheet": "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection "
    "protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells "
    "phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup "
    "headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags drawing "
    "legacyDrawing legacyDrawingHF drawingHF picture oleObjects controls AlternateContent "
    "webPublishItems tableParts extLst",
    "sheetPr": "tabColor outlinePr pageSetUpPr",
    "styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles "
    "colors extLst",
}


class Relationship(NamedTuple):
    id: str
    kind: str
    part: str


def parse_xml(data: bytes) -> Element:
    parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
    return etree.fromstring(data, parser)


def xml_bytes(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def is_on(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def tag_like(element: Element, name: str) -> str:
    """`name` in the element's namespace, which differs between ordinary and Strict files."""
    return etree.QName(etree.QName(element).namespace, name).text


def local_name(element: Element) -> str:
    return etree.QName(element).localname


def child(parent: Element, name: str) -> Element:
    """The first child of that name, made if there is none."""
    found = parent.find(f"{{*}}{name}")
    return found if found is not None else place(parent, etree.Element(tag_like(parent, name)))


def place(parent: Element, element: Element) -> Element:
    """Add a child where the schema wants it, since Excel rejects any other order."""
    order = _ORDER.get(local_name(parent), "").split()
    later = order[order.index(local_name(element)) + 1 :] if order else []
    parent.insert(
        next((at for at, each in enumerate(parent) if local_name(each) in later), len(parent)), element
    )
    return element


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._check_is_zip(data)
        with self.reporting_damage():
            try:
                self._parts = self._unpack(data)
            except RuntimeError as error:
                raise self.fault("It is encrypted or packed in an unknown way.", SAVE_AGAIN) from error
        self._spellings = {part.lower(): part for part in self._parts}

    def fault(self, cause: str, cure: str) -> InputError:
        return refusal(self.name, cause, cure)

    @contextmanager
    def reporting_damage(self, what: str = "The file") -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            cure = "Copy it again from where it came, or open it in Excel and let Excel repair it."
            raise self.fault(f"{what} is damaged or cut short.", cure) from error

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._spellings

    def __getitem__(self, part: str) -> bytes:
        return self._parts[self._spellings[part.lower()]]

    def __setitem__(self, part: str, data: bytes) -> None:
        self._parts[self._spellings.setdefault(part.lower(), part)] = data

    def xml(self, part: str) -> Element:
        return parse_xml(self[part])

    @contextmanager
    def editing(self, part: str) -> Iterator[Element]:
        root = self.xml(part)
        yield root
        self[part] = xml_bytes(root)

    def relationships(self, source: str) -> list[Relationship]:
        """A part's relationships, or with "" the package's. `kind` is the last word of the type."""
        if _relationships_part(source) not in self:
            return []
        folder = posixpath.dirname(source)
        return [
            Relationship(
                link.attrib["Id"],
                link.attrib["Type"].rpartition("/")[2],
                self._part_at(posixpath.join("/", folder, link.attrib["Target"])),
            )
            for link in self.xml(_relationships_part(source))
            if link.get("TargetMode") != "External"
        ]

    def related(self, source: str, kind: str) -> list[str]:
        return [link.part for link in self.relationships(source) if link.kind == kind and link.part in self]

    def link(self, source: str, type_uri: str, target: str, **more: str) -> str:
        """Returns the id of the new relationship. `target` is a part, unless `more` has a TargetMode."""
        if _relationships_part(source) not in self:
            self[_relationships_part(source)] = _NO_RELATIONSHIPS
        if "TargetMode" not in more:
            target = posixpath.relpath(f"/{target}", "/" + posixpath.dirname(source))
        with self.editing(_relationships_part(source)) as links:
            taken = {link.get("Id") for link in links}
            new_id = next(f"rId{number}" for number in count(1) if f"rId{number}" not in taken)
            attributes = {"Id": new_id, "Type": type_uri, "Target": target, **more}
            return etree.SubElement(links, tag_like(links, "Relationship"), attributes).get("Id")

    def add(self, like: str, content_type: str, data: bytes) -> str:
        """Store a new part under a name such as `like`, and return the name."""
        stem, suffix = posixpath.splitext(like)
        names = (f"{stem.rstrip('0123456789')}{number}{suffix}" for number in count(1))
        part = next(name for name in chain([like], names) if name not in self)
        self[part] = data
        self.set_content_type(part, content_type)
        return part

    def adopt(self, other: Package, its_source: str, link_id: str, source: str, **more: str) -> str:
        """Copy a relationship of another package, with all that it leads to. Returns the new id."""
        link = next(link for link in other.xml(_relationships_part(its_source)) if link.get("Id") == link_id)
        if link.get("TargetMode") == "External":
            return self.link(source, link.get("Type"), link.get("Target"), TargetMode="External", **more)
        old = next(each.part for each in other.relationships(its_source) if each.id == link_id)
        new = self.add(old, other._content_type(old), other[old])
        for inner in other.xml(_relationships_part(old)) if _relationships_part(old) in other else ():
            self.adopt(other, old, inner.get("Id"), new, Id=inner.get("Id"))
        return self.link(source, link.get("Type"), new, **more)

    def unlink(self, source: str, ids: Collection[str]) -> None:
        """Remove relationships, and the parts that nothing else leads to."""
        if ids:
            before = self._reached("", set())
            with self.editing(_relationships_part(source)) as links:
                links[:] = [link for link in links if link.get("Id") not in ids]
            for part in before - self._reached("", set()):
                self.set_content_type(part, None)
                for name in (part, _relationships_part(part)):
                    self._parts.pop(self._spellings.pop(name.lower(), ""), None)

    def remove_related(self, source: str, kind: str) -> None:
        self.unlink(source, [link.id for link in self.relationships(source) if link.kind == kind])

    def set_content_type(self, part: str, content_type: str | None) -> None:
        with self.editing(CONTENT_TYPES) as types:
            types[:] = [entry for entry in types if entry.get("PartName", "").lower() != f"/{part.lower()}"]
            if content_type:
                etree.SubElement(
                    types, tag_like(types, "Override"), PartName=f"/{part}", ContentType=content_type
                )

    def parts_of_type(self, content_type: str) -> list[str]:
        entries = [entry for entry in self.xml(CONTENT_TYPES) if entry.get("ContentType") == content_type]
        return [part for entry in entries if (part := self._part_at(entry.get("PartName", ""))) in self]

    def to_bytes(self) -> bytes:
        """The zip file. The same parts always give the same bytes."""
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for part, data in self._parts.items():
                entry = zipfile.ZipInfo(part)
                entry.create_system = 0
                archive.writestr(entry, data, zipfile.ZIP_DEFLATED, compresslevel=2)
        return packed.getvalue()

    def _part_at(self, path: str) -> str:
        part = posixpath.normpath(path).lstrip("/")
        return part if part in self else unquote(part)

    def _content_type(self, part: str) -> str:
        types = {each.get("PartName") or each.get("Extension"): each for each in self.xml(CONTENT_TYPES)}
        return types[f"/{part}" if f"/{part}" in types else part.rpartition(".")[2]].get("ContentType")

    def _reached(self, source: str, seen: set[str]) -> set[str]:
        for link in self.relationships(source):
            if link.part not in seen:
                seen.add(link.part)
                self._reached(link.part, seen)
        return seen

    def _check_is_zip(self, data: bytes) -> None:
        if data.startswith(_COMPOUND_FILE):
            if "EncryptedPackage".encode("utf-16-le") in data:
                cure = "Remove the password (File > Info > Protect Workbook), or click Solve within Excel."
                raise self.fault("It is protected by a password.", cure)
            raise self.fault("It is in the old .xls format.", SAVE_AGAIN)
        if not data.startswith(b"PK"):
            raise self.fault(
                "It is not an Excel workbook.", "Give an .xlsm or .xlsx workbook, or a .json case."
            )

    def _unpack(self, data: bytes) -> dict[str, bytes]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
            # zipfile never unpacks more than the size that an entry states.
            if (size := sum(entry.file_size for entry in entries)) > LARGEST_UNPACKED_BYTES:
                most = LARGEST_UNPACKED_BYTES // 2**20
                cause = f"Unpacked, it takes {size / 2**20:,.0f} MB, and JCAP reads at most {most} MB."
                raise self.fault(
                    cause, "Move large sheets of your own, or saved scenarios, to another workbook."
                )
            parts = {}
            for entry in entries:
                with archive.open(entry) as file:
                    parts[entry.filename.replace("\\", "/")] = file.read(entry.file_size + 1)
            return parts


def _relationships_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")

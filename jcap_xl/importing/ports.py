"""Which port a file means, by UN/LOCODE or by name, and the rows for those that are new."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache

from jcap_model.case.names import NEAR_MISS, Names, name_key
from jcap_model.network.sea_corrections import OTHER_CODES
from jcap_model.network.sea_routes import Position, known_ports, look_up
from jcap_model.words import listed, shown
from jcap_xl.importing.staging import Row, StagedImport
from jcap_xl.inputs.headings.carrier_files import folded

_CODE = r"[A-Z]{2} ?[A-Z2-9]{3}"
_WITH_CODE = re.compile(rf"({_CODE})\s*[-–(/:].*|.*[-–(/,]\s*({_CODE})\)?")
# The trade's names for ports that the table of positions may list under another.
_ALIASES = (
    "BEANR Antwerp Anvers, KRPUS Busan Pusan, ITGOA Genoa Genova, SEGOT Gothenburg Goteborg Goeteborg, "
    "MYPKG PortKlang PortKelang, DKCPH Copenhagen Kobenhavn, DKAAR Aarhus Arhus, PTLIS Lisbon Lisboa, "
    "ITNAP Naples Napoli, ITLIV Leghorn Livorno, GRPIR Piraeus Pireas, VNSGN HoChiMinh HoChiMinhCity Saigon, "
    "INNSA NhavaSheva JNPT, MAPTM TangierMed, USNYC NewYork, RULED StPetersburg SaintPetersburg, "
    "DZALG Algiers, FRDKK Dunkirk, FRFOS Fos, GBLGP LondonGateway, BEZEE Zeebrugge, NLVLI Flushing, "
    "INCCU Kolkata, CNTSN Xingang TianjinXingang"
)


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", folded(name).removeprefix("port of "))


@cache
def _codes_by_name() -> dict[str, set[str]]:
    codes = defaultdict(set)
    for code, entries in known_ports().items():
        for name, _ in entries:
            codes[_key(name)].add(code)
    for code, *names in map(str.split, _ALIASES.split(",")):
        for name in names:
            codes[_key(name)] |= _all_codes(code)
    return dict(codes)


def _all_codes(code: str) -> set[str]:
    """All UN/LOCODEs of the port that has this one."""
    usual = OTHER_CODES.get(code, code)
    return {usual, *(other for other, listed in OTHER_CODES.items() if listed == usual)}


def code_in(spelling: str) -> str | None:
    """Five letters are a UN/LOCODE only if it is a known one, and not also a port's name."""
    both = _WITH_CODE.fullmatch(spelling)
    code = (both[1] or both[2] if both else spelling).replace(" ", "").upper()
    if not re.fullmatch(_CODE, code) or spelling.istitle():
        return None
    is_known = code in known_ports() or code in _ALIASES
    return code if is_known and code.lower() not in _codes_by_name() else None


class Ports:
    """Starts from the rows of the Ports sheet. `added` has the rows for the rest."""

    def __init__(self, rows: Iterable[Row], staged: StagedImport) -> None:
        self._staged = staged
        self._rows = {name_key(row["port"]): row for row in rows if row["port"]}
        self._own = Names(row["port"] for row in self._rows.values())
        self._found: dict[str, str] = {}
        self.added: list[Row] = []

    def name(self, spelling: str, place: str) -> str:
        if spelling not in self._found:
            said = self._staged.answers.given(spelling) or spelling
            row = self._rows.get(name_key(said)) or self._same_place(said, place) or self._add(said)
            self._found[spelling] = row["port"]
            if name_key(row["port"]) != name_key(spelling):
                self._staged.assume(f"{shown(spelling)} is the port {row['port']}.")
        return self._found[spelling]

    def position(self, name: str) -> Position | None:
        row = self._rows[name_key(name)]
        if row.get("latitude") is not None and row.get("longitude") is not None:
            return Position(row["latitude"], row["longitude"])
        found = look_up(code) if (code := self._code(row)) else None
        return found[1] if found else None

    def _code(self, row: Row) -> str | None:
        return (row.get("locode") or "").replace(" ", "").upper() or code_in(row["port"])

    def _same_place(self, spelling: str, place: str) -> Row | None:
        code = code_in(spelling) or spelling.replace(" ", "").upper()
        rows = list(self._rows.values())
        found = [row for row in rows if self._code(row) == code or _key(row["port"]) == _key(spelling)]
        found = found or [row for row in rows if self._code(row) in _all_codes(code)]
        if not found and code_in(spelling):
            found = [row for row in rows if not self._code(row) and code in _codes_named(row["port"])]
            if len(found) == 1 and found[0] in self.added:
                found[0].update(_located(code))
        elif not found:
            found = [row for row in rows if self._code(row) in _codes_named(spelling)]
        if len(found) > 1:
            names = [row["port"] for row in found]
            text = f"Which port is {shown(spelling)}?"
            return found[names.index(self._staged.answers.ask(spelling, place, text, *names))]
        return found[0] if found else None

    def _add(self, spelling: str) -> Row:
        code = code_in(spelling)
        name = unicodedata.normalize("NFKC", spelling).rstrip(".,") or spelling
        row = {"port": code, **_located(code)} if code else {"port": name}
        self._rows[name_key(row["port"])] = row
        self.added.append(row)
        return row

    def finish(self) -> None:
        """Stage the new ports. One that resembles another stays new, as a similar name proves nothing."""
        rows = (row for table in self._staged.tables.values() for row in table)
        used = {row.get(key) for row in rows for key in ("port", "origin", "destination")}
        self._staged.additions["ports"] = self.added = [row for row in self.added if row["port"] in used]
        called = {row["port"] for row in self._staged.tables.get("calls", ())}
        if called and (apart := sorted(map(str, used - called - {None}))):
            self._staged.doubt(
                f"No imported service calls at {listed(apart)}. Does the schedule use other names?"
            )
        pairs = []
        names = [row["port"] for row in self._rows.values() if row["port"] in used or row not in self.added]
        for row in self.added:
            name = row["port"]
            if row.get("locode"):
                alike = self._own.find(name[2:])
            else:
                earlier = get_close_matches(name, names[: names.index(name)], 1, NEAR_MISS)
                alike = self._own.guess(name) or next(iter(earlier), None)
            pairs += [f"{name} and {alike}"] if alike else []
        if pairs:
            self._staged.doubt(
                f"These are taken for different ports: {listed(pairs, 'also')}. "
                "If they are one, undo the import, "
                "give the port its UN/LOCODE or the file's name on the Ports sheet, and import again."
            )


def _codes_named(spelling: str) -> set[str]:
    """A country may follow the name, as in "Manzanillo, MX"."""
    name, country = re.fullmatch(r"(.*?)(?:\s*[,(]\s*([A-Z]{2})\)?)?", spelling).groups()  # type: ignore[union-attr]
    return {code for code in _codes_by_name().get(_key(name), ()) if code.startswith(country or "")}


def _located(code: str) -> Row:
    found = look_up(code)
    place = {key: round(degrees, 4) for key, degrees in found[1]._asdict().items()} if found else {}
    return {"locode": code, **place}
